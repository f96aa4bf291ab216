//! Tests of the generator, which do not run the product.

use std::collections::HashMap;

use crate::cache::{Answer, Verdict};
use crate::case::Case;
use crate::disease::KINDS;
use crate::format::path;

/// The requests that hit with no fresh copy, and those that missed one so lately used that LRU must still hold it.
/// It goes by the URL's text, and keeps no cache of its own.
fn impossible_verdicts(case: &Case, answers: &[Answer]) -> usize {
    // For each URL, when its copy arrives and expires, and the bytes asked for before its last use.
    let mut copies: HashMap<String, (f64, f64, u64)> = HashMap::new();
    let (mut asked, mut impossible) = (0, 0);
    for Answer { request, verdict, .. } in answers {
        let copy = copies.entry(path(&case.site, request.address)).or_insert((f64::MIN, f64::MIN, 0));
        let (arrives, expires, asked_before) = *copy;
        let (now, hit) = (request.time, *verdict == Verdict::Hit);
        let usable = now < expires + case.settings.grace;
        let surely_held = usable && now >= arrives && asked - asked_before <= case.settings.bytes;
        impossible += usize::from(if hit { !usable } else { surely_held });
        if let Some(ttl) = request.ttl.filter(|_| !hit || now >= expires) {
            let end = now + request.fetch_seconds;
            (copy.0, copy.1) = (end, expires.max(end + ttl));
        }
        copy.2 = asked;
        asked += request.bytes;
    }
    impossible
}

#[test]
fn a_healthy_twin_hits_what_is_fresh_and_lately_used_and_nothing_stale() {
    for (kind, seed) in KINDS.into_iter().zip(0..) {
        let case = Case::draw(seed, &[kind]);
        assert_eq!(impossible_verdicts(&case, &case.run(&[])), 0, "{case}");
        // The others change the URLs, or what may be stored and how fast it comes, and the cache then does right.
        let breaks_the_rule = ["vary", "nodes", "flush", "passes", "keys"].contains(&kind);
        assert!(!breaks_the_rule || impossible_verdicts(&case, &case.run(&case.diseases)) > 0, "{case}");
    }
}

#[test]
fn a_seed_gives_one_log_whose_lines_show_its_hit_rate() {
    for seed in 0..12 {
        let case = Case::draw(seed, &[]);
        let (log, hit_rate) = case.log();
        let hits = log.lines().filter(|line| line.contains("HIT") || line.contains("\" hit ")).count();
        assert_eq!(log.lines().count() as u64, case.site.lines, "{case}");
        assert_eq!(hits as f64 / case.site.lines as f64, hit_rate, "{case}");
        assert!(log == Case::draw(seed, &[]).log().0, "{case}");
    }
}
