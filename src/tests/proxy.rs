//! A plain cache with ample room that writes a log, and knows nothing of our simulator.

use std::collections::HashMap;

use super::assert_close;
use super::logs::{explained, hit_of, is_doubted, logged};
use crate::report::Report;
use crate::workload::{Freshness, Law, Sampler, Workload, seeded};

const LINES: u64 = 60_000;
const LINES_A_SECOND: u64 = 20;

/// Times are in seconds.
#[derive(Clone, Copy)]
pub struct Proxy {
    /// From an object's rank and the line's number.
    pub path: fn(u64, u64) -> String,
    pub ttl: fn(u64) -> u64,
    pub min_uses: u64,
    pub idle: u64,
    pub keeps_query: bool,
}

#[derive(Default)]
struct Known {
    uses: u64,
    last_use: u64,
    fresh_until: u64,
}

pub const PLAIN: Proxy =
    Proxy { path: |rank, _| format!("/page/{rank}"), ttl: |_| 60, min_uses: 1, idle: u64::MAX, keeps_query: true };

impl Proxy {
    pub fn log(self) -> String {
        let sampler = Sampler::new(&Workload::of(Law::Zipf { alpha: 0.8, n: 8000 }, Freshness::Forever));
        let (mut rng, mut cache) = (seeded(5, 0), HashMap::<String, Known>::new());
        let line = |line: u64| {
            let (rank, now) = (sampler.draw(&mut rng).1, line / LINES_A_SECOND);
            let path = (self.path)(rank, line);
            let key = if self.keeps_query { &path } else { path.split('?').next().unwrap() };
            let known = cache.entry(key.into()).or_default();
            if now - known.last_use >= self.idle {
                known.uses = 0;
            }
            let verdict = match known.uses >= self.min_uses {
                true if now <= known.fresh_until => "HIT",
                true => "EXPIRED",
                false => "MISS",
            };
            if verdict != "HIT" {
                known.fresh_until = now + (self.ttl)(rank);
            }
            (known.uses, known.last_use) = (known.uses + 1, now);
            let (time, bytes) =
                (format!("01/Mar/2026:00:{:02}:{:02} +0000", now / 60, now % 60), 900 + rank * 7919 % 50_000);
            format!("192.0.2.1 - - [{time}] \"GET {path} HTTP/1.1\" 200 {bytes} \"-\" \"curl/8\" {verdict}\n")
        };
        (0..LINES).map(line).collect()
    }

    /// The report on its log, which must be explained and have its hit rate.
    pub fn learned(self) -> Report {
        let log = self.log();
        let report = explained(&log, "now=auto");
        assert!(!is_doubted(&report), "{:?}", report.sentences());
        assert_close(hit_of(&report), logged(&log), 0.005, report.sentences());
        report
    }

    /// The lever with this flag must promise what the other proxy gains.
    pub fn assert_gain(self, report: &Report, flag: (&str, &str), other: Self) {
        let levers = &report.diagnosis.as_ref().unwrap().levers;
        let lever = levers.iter().find(|lever| (lever.flag.0, &*lever.flag.1) == flag);
        let lever = lever.unwrap_or_else(|| panic!("{levers:?}"));
        assert_close(lever.gain, logged(&other.log()) - logged(&self.log()), 0.005, flag);
    }
}
