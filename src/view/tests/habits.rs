//! A server's less common habits, learned from the log of a cache with ample room that has one of them.

use std::collections::HashMap;

use super::learning::{explained, hit_of, is_doubted, logged};
use super::*;
use crate::workload::{Freshness, Law, Sampler, Workload, seeded};

const LINES: u64 = 60_000;
const LINES_A_SECOND: u64 = 20;

/// Times are in seconds.
#[derive(Clone, Copy)]
struct Proxy {
    /// From an object's rank and the line's number.
    path: fn(u64, u64) -> String,
    ttl: fn(u64) -> u64,
    min_uses: u64,
    idle: u64,
    keeps_query: bool,
}

#[derive(Default)]
struct Known {
    uses: u64,
    last_use: u64,
    fresh_until: u64,
}

const PLAIN: Proxy =
    Proxy { path: |rank, _| format!("/page/{rank}"), ttl: |_| 60, min_uses: 1, idle: u64::MAX, keeps_query: true };

impl Proxy {
    fn log(self) -> String {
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
    fn learned(self) -> Report {
        let log = self.log();
        let report = explained(&log, "now=auto");
        assert!(!is_doubted(&report), "{:?}", report.sentences());
        assert_close(hit_of(&report), logged(&log), 0.005, report.sentences());
        report
    }

    /// The lever with this flag must promise what the other proxy gains.
    fn assert_gain(self, report: &Report, flag: (&str, &str), other: Self) {
        let levers = &report.diagnosis.as_ref().unwrap().levers;
        let lever = levers.iter().find(|lever| (lever.flag.0, &*lever.flag.1) == flag);
        let lever = lever.unwrap_or_else(|| panic!("{levers:?}"));
        assert_close(lever.gain, logged(&other.log()) - logged(&self.log()), 0.005, flag);
    }
}

#[test]
fn storing_on_a_later_request_is_learned() {
    let proxy = Proxy { min_uses: 3, ttl: |_| 600, ..PLAIN };
    let report = proxy.learned();
    assert!(report.details.concat().contains("It stores an object after 3 requests."), "{:?}", report.details);
    proxy.assert_gain(&report, ("min-uses", "1"), Proxy { min_uses: 1, ..proxy });
}

#[test]
fn an_idle_timeout_is_learned() {
    let proxy = Proxy { idle: 120, ttl: |_| 600, ..PLAIN };
    let report = proxy.learned();
    assert!(report.details.concat().contains("It drops what is idle for 2 min"), "{:?}", report.details);
    proxy.assert_gain(&report, ("idle", "8min"), Proxy { idle: 480, ..proxy });
}

#[test]
fn a_less_usual_idle_timeout_does_not_pass_for_a_full_cache() {
    for (idle, min_uses, length) in
        [(30, 1, "30 s"), (90, 1, "90 s"), (240, 1, "4 min"), (300, 2, "5 min"), (1500, 1, "25 min")]
    {
        let report = Proxy { idle, min_uses, ttl: |_| 86_400, ..PLAIN }.learned();
        let sentences = report.sentences().concat();
        let (is_found, is_marked) = (format!("idle for {length}"), format!("idle timeout of {length}"));
        assert!(sentences.contains(&is_found) || sentences.contains(&is_marked), "{sentences}");
    }
}

#[test]
fn a_close_call_between_idleness_and_eviction_is_marked_where_it_matters() {
    let log = Proxy { idle: 600, ..PLAIN }.log();
    // What has been idle for so long has expired, so that either way no hit is lost.
    let as_it_was = explained(&log, "now=auto");
    assert!(as_it_was.answer.text().contains("more memory would gain nothing"), "{:?}", as_it_was.sentences());
    assert!(!as_it_was.warnings.concat().contains("about equally"));
    let kept_longer = explained(&log, "now=auto&ttl-scale=20");
    assert!(kept_longer.answer.text().contains("does not tell whether more memory"), "{:?}", kept_longer.sentences());
    assert!(kept_longer.warnings.concat().contains("about equally"));
}

#[test]
fn an_unusual_ttl_is_learned_to_the_second() {
    let ttls: [fn(u64) -> u64; 4] = [|_| 13, |_| 77, |_| 420, |_| 660];
    for ttl in ttls {
        assert_eq!(Proxy { ttl, ..PLAIN }.learned().diagnosis.unwrap().groups[0].ttl, ttl(0) as f64);
    }
}

#[test]
fn keys_of_one_shape_with_two_ttls_become_two_groups() {
    let report = Proxy { ttl: |rank| if rank % 2 == 0 { 10 } else { 300 }, ..PLAIN }.learned();
    let mut ttls: Vec<f64> = report.diagnosis.unwrap().groups.iter().map(|group| group.ttl).collect();
    ttls.sort_by(f64::total_cmp);
    assert_eq!(ttls, [10.0, 300.0]);
}

#[test]
fn a_site_of_many_sections_has_few_groups() {
    fn path(rank: u64, _: u64) -> String {
        let letter = |number: u64| char::from(b'a' + (number % 13) as u8);
        format!("/section{}{}/{rank}", letter(rank), letter(rank / 13))
    }
    let groups = Proxy { path, ..PLAIN }.learned().diagnosis.unwrap().groups;
    assert!((10..=45).contains(&groups.len()), "{} groups", groups.len());
    assert_close(groups.iter().map(|group| group.share).sum(), 1.0, 1e-9, "their shares");
}

#[test]
fn a_parameter_that_changes_nothing_is_offered_for_dropping() {
    let proxy = Proxy { path: |rank, line| format!("/page/{rank}?campaign={}", line % 7), ..PLAIN };
    proxy.assert_gain(&proxy.learned(), ("query", "drop:campaign"), Proxy { keeps_query: false, ..proxy });
}

#[test]
fn a_parameter_that_may_be_a_credential_stays_in_the_key() {
    let paths: [fn(u64, u64) -> String; 3] = [
        |rank, line| format!("/page/{rank}?signature={:x}", (line % 5).wrapping_mul(0x9E37_79B9_7F4A_7C15)),
        |rank, line| format!("/page/{rank}?t={}", line % 7),
        |rank, line| format!("/page/{rank}?token={}&utm_source={}", line % 3, line % 5),
    ];
    let dropped = paths.map(|path| {
        let levers = explained(&Proxy { path, ..PLAIN }.log(), "now=auto").diagnosis.unwrap().levers;
        levers.into_iter().find(|lever| lever.flag.0 == "query").map(|lever| lever.flag.1)
    });
    assert_eq!(dropped, [None, None, Some("drop:utm_source".into())]);
}

#[test]
fn a_cache_that_is_still_warming_up_says_so() {
    let is_marked = |proxy: Proxy| proxy.learned().warnings.concat().contains("still warming up");
    assert!(is_marked(Proxy { ttl: |_| 86_400, ..PLAIN }));
    assert!(!is_marked(PLAIN));
}

#[test]
fn no_lever_stores_what_the_cache_does_not() {
    // The public pages' group is `/*`, which as a pattern also matches the private ones.
    let path = |rank: u64, _| if rank % 3 == 0 { format!("/account/{rank}") } else { format!("/{rank}") };
    let log = Proxy { path, ttl: |_| 10, ..PLAIN }.log();
    let never_stored = |line: &str| match line.rsplit_once(' ') {
        Some((request, _)) if line.contains("/account/") => format!("{request} MISS\n"),
        _ => format!("{line}\n"),
    };
    let diagnosis = explained(&log.lines().map(never_stored).collect::<String>(), "now=auto").diagnosis.unwrap();
    let groups: Vec<(&str, f64)> = diagnosis.groups.iter().map(|group| (&*group.name, group.ttl)).collect();
    assert!(groups.contains(&("/*", 10.0)) && groups.contains(&("/account/*", 0.0)), "{groups:?}");
    let flags: Vec<&str> = diagnosis.levers.iter().map(|lever| lever.flag.0).collect();
    assert_eq!(flags, ["grace"]);
}
