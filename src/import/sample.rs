//! A made-up access log, for trying the page without a file.

use std::fmt::Write;

use rand::RngExt;

use crate::workload::{Freshness, Law, Sampler, Workload, seeded};

pub const NAME: &str = "sample.log";
const LINES: usize = 200_000;
const LINES_A_SECOND: usize = 50;
/// This share of requests repeats one of the last `RECENT`, as when a link is passed around.
const ECHO: f64 = 0.15;
const RECENT: usize = 2000;

/// So many seconds into March 2026, as an access log has it.
pub(super) fn local_time(second: usize) -> String {
    let (day, hour) = (1 + second / 86_400, second / 3600 % 24);
    format!("{day:02}/Mar/2026:{hour:02}:{:02}:{:02} +0000", second / 60 % 60, second % 60)
}

pub fn log() -> String {
    let sampler = Sampler::new(&Workload::of(Law::Zipf { alpha: 0.85, n: 100_000 }, Freshness::Forever));
    let (mut rng, mut ranks, mut log) = (seeded(1, 0), Vec::with_capacity(LINES), String::new());
    for line in 0..LINES {
        let echoed = (line >= RECENT && rng.random::<f64>() < ECHO)
            .then(|| ranks[line - 1 - rng.random_range(0..RECENT as u32) as usize]);
        let rank: u64 = echoed.unwrap_or_else(|| sampler.draw(&mut rng).1);
        ranks.push(rank);
        let id = rank.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 32;
        let (folder, ending, smallest) =
            [("img", "jpg", 20_000), ("api/items", "json", 500), ("articles", "html", 8000)][(id % 3) as usize];
        let (second, bytes) = (line / LINES_A_SECOND, smallest + (id >> 8) % (4 * smallest));
        let time = local_time(9 * 3600 + second);
        _ = writeln!(
            log,
            "192.0.2.{} - - [{time}] \"GET /{folder}/{id:08x}.{ending} HTTP/1.1\" 200 {bytes}",
            rng.random_range(1..255u32)
        );
    }
    log
}
