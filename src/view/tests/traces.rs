//! What is said of a trace, with sampling, time, a warm-up and a fitted model.

use std::sync::Arc;

use rand::RngExt;

use super::*;
use crate::engine::runner::Runner;
use crate::engine::trace_fit;
use crate::engine::work::{Results, Work};
use crate::import::{self, Options};

fn keys(link: &str, count: usize) -> Vec<u64> {
    let mut requests = Vec::new();
    crate::sim::Source::new(&scenario(link).workload(), 3, false, 0).fill(&mut requests, count);
    requests.iter().map(|request| request.key).collect()
}

fn lines(keys: &[u64]) -> String {
    keys.iter().map(|key| format!("k{key}\n")).collect()
}

/// A thousand requests a second, stamped to so many decimals.
fn timed(keys: &[u64], decimals: usize) -> String {
    let step = 10f64.powi(decimals as i32);
    let row =
        |(index, key): (usize, &u64)| format!("{:.decimals$},k{key}\n", (index as f64 / 1000.0 * step).floor() / step);
    "time,key\n".to_string() + &keys.iter().enumerate().map(row).collect::<String>()
}

struct Opened {
    scenario: Scenario,
    env: Env,
}

fn open(text: &str, memory: u64) -> Opened {
    let imported = import::read(text.as_bytes(), "", &Options::with_memory(memory)).unwrap();
    Opened { scenario: Scenario::default().with(|own| own.use_data(imported.data)), env: imported.trace.map(Arc::new) }
}

impl Opened {
    fn with(&self, link: &str) -> Scenario {
        let (scenario, faults) = link::read_onto(self.scenario.clone(), link);
        assert_eq!(faults, []);
        scenario
    }

    fn table(&self, link: &str) -> csv::Table {
        let scenario = self.with(link);
        tables::Context::quiet(self.env.clone()).curve(&scenario, Some(&[scenario.capacity()])).unwrap()
    }

    fn row(&self, link: &str) -> Vec<f64> {
        self.table(link).rows[0][1..].iter().map(|cell| cell.unwrap()).collect()
    }

    fn report(&self, link: &str) -> Report {
        report_of(&self.with(link), self.env.clone())
    }
}

#[test]
fn sampling_keeps_the_hot_keys_and_states_its_own_error() {
    for (alpha, memory, link) in
        [(1.0, 8_000_000, "c=10000&series=lru-che"), (1.2, 4_000_000, "c=10000&f=100&series=sim-lru")]
    {
        let text = lines(&keys(&format!("alpha={alpha}"), 3_000_000));
        let (whole, sampled) = (open(&text, u64::MAX).row(link), open(&text, memory));
        let estimate = sampled.row(link);
        assert_close(estimate[0], whole[0], 0.005, link);
        if let [_, low, high] = estimate[..] {
            assert!((low..=high).contains(&whole[0]), "{estimate:?}");
            let mut context = tables::Context::quiet(sampled.env.clone());
            let size = context.size(&sampled.scenario, series::Series::named("lru-exact").unwrap(), 0.5);
            assert!(matches!(size, Ok(Size::AtMost(48..))), "{size:?}");
        }
    }
}

#[test]
fn freshness_on_a_trace_counts_first_requests_once_and_doubts_coarse_stamps() {
    let keys = keys("alpha=0.8&n=2e4", 200_000);
    let fine = open(&timed(&keys, 3), u64::MAX);
    for (f, tolerance) in [("201s", 1e-6), ("60s", 0.003), ("1s", 0.003)] {
        let row = fine.row(&format!("c=20000&f={f}&series=sim-lru,lru-che,fresh-bound"));
        assert_close(row[1], row[0], tolerance, f);
        assert_close(row[2], row[0], tolerance, f);
    }
    assert!(fine.table("f=1s").notes.iter().all(|note| !note.contains("coarse")));
    let coarse = open(&timed(&keys, 0), u64::MAX);
    let said = coarse.report("f=1s&points=2&series=sim-lru,lru-che").sentences().concat();
    assert!(said.contains("too coarse") && !said.contains("loop"), "{said}");
    assert!(coarse.table("idle=2s").notes.concat().contains("too coarse"));
}

#[test]
fn an_idle_timeout_is_not_a_freshness_limit() {
    let text = std::fs::read_to_string(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/logs/idle-timeout.csv")).unwrap();
    let opened = open(&text, u64::MAX);
    assert_eq!(opened.row("idle=100s&series=sim-lru,sim-sieve"), [0.9, 0.9]);
    assert_eq!(opened.row("f=100s&series=sim-lru"), [0.5]);
    assert_eq!(opened.row("idle=80s&series=sim-lru"), [0.0]);
    assert_eq!(opened.row("idle=100s&f=100s&series=sim-lru"), [0.5]);
}

#[test]
fn a_warm_up_is_left_out_of_the_count() {
    let keys = keys("alpha=0.7&n=5000", 20_000);
    let (mut list, mut hits) = (Vec::new(), [0.0; 50]);
    for (index, key) in keys.iter().enumerate() {
        hits[index / 400] += f64::from(u8::from(list.contains(key)));
        list.retain(|held| held != key);
        list.insert(0, *key);
        list.truncate(1500);
    }
    let (opened, link) =
        (open(&lines(&keys), u64::MAX), "c=1500&warm-up=30%25&points=2&series=lru-exact,sim-lru,lru-che");
    let (row, expected) = (opened.row(link), hits[15..].iter().sum::<f64>() / 14_000.0);
    assert_close(row[0], expected, 1e-12, "counted");
    assert_close(row[1], expected, 1e-12, "replayed");
    // One short trace is noisy, so the formula is held against the steady state of the law that made it.
    assert_close(row[2], hit("alpha=0.7&n=5000&c=1500", "lru-exact"), 0.005, "shuffled");
    let report = opened.report(link);
    for (point, hits) in figure(&report, "timeline").lines[0].points.iter().zip(hits) {
        assert_close(point.y, hits / 400.0, 1e-12, point.x);
    }
    assert!(
        report.details[1].ends_with("leaving out its first 30%.")
            && report.tiles.iter().all(|tile| !tile.label.contains("most"))
    );
}

#[test]
fn the_fit_follows_a_trace_with_locality_and_prefers_the_simpler_model() {
    for (law, has_locality) in [("alpha=0.9&n=5000&life=20000&burst=0.4&gap=50", true), ("alpha=0.8&n=20000", false)] {
        let opened = open(&lines(&keys(law, 300_000)), u64::MAX);
        let facts = opened.scenario.own_data().unwrap().trace.as_ref().unwrap();
        let fit = tables::Context::quiet(opened.env.clone())
            .complete(|work| trace_fit::ask(facts, work))
            .unwrap()
            .unwrap()
            .model;
        assert!(fit.error < 0.01 && fit.locality.is_some() == has_locality, "{fit:?}");

        let mut results = Results::new();
        let mut work = Work::new(&results);
        trace_fit::ask(facts, &mut work);
        let mut runner = Runner::default();
        runner.assign(work, &opened.env, |_| true);
        assert!(view::fit_on_sliders(&opened.scenario, &results).is_none());
        results.extend(std::iter::from_fn(|| runner.step()));
        let (moved, notice) = view::fit_on_sliders(&opened.scenario, &results).unwrap();
        assert!(notice.contains("no forecast") && !moved.to_link().contains("data"));
        assert_close(hit(&moved.to_link(), "lru-che"), hit(law, "lru-che"), 0.01, moved.to_link());
    }
}

#[test]
fn a_loop_or_distinct_keys_get_no_confident_fit() {
    let looping: Vec<u64> = (0..20_000).map(|index| index % 1000).collect();
    let report = open(&lines(&looping), u64::MAX).report("c=900&points=2&series=lru-exact,lru-che");
    assert!(figure(&report, "locality").caption.contains("cannot follow"));
    let distinct = open(&lines(&(0..5000).collect::<Vec<u64>>()), u64::MAX);
    assert!(figure(&distinct.report("points=2&series=lru-exact"), "fit").caption.contains("no fit"));
    assert!(view::fit_on_sliders(&distinct.scenario, &Results::new()).is_none());
    let table = "key,count\na,240\nb,240\nc,240\nd,240\ne,8\nf,8\ng,8\nh,8\ni,8\n";
    assert!(figure(&open(table, u64::MAX).report("c=2&points=2&series=lru-che"), "fit").caption.contains("poorly"));
}

#[test]
fn a_draft_is_near_the_whole_replay() {
    let opened = open(&lines(&keys("alpha=0.8&n=3e5", 1_000_000)), u64::MAX);
    let case = crate::engine::subject::Subject::new(&opened.scenario).at(40_000);
    let spec = series::Series::named("sim-arc").unwrap().spec().unwrap();
    let draft = tables::Context::quiet(opened.env.clone()).complete(|work| {
        let case = crate::engine::subject::Subject::new(&opened.scenario).at(40_000);
        work.ask(1, move |env| {
            crate::engine::simulate::draft(env, spec, &case, crate::engine::subject::Focus::Requests)
        })?
        .values[0]
    });
    let draft = draft.filter(|value| !value.settled).unwrap();
    assert_close(draft.hit, opened.row(&format!("c={}&series=sim-arc", case.capacity))[0], 0.02, "draft");
}

#[track_caller]
fn assert_sample_agrees(text: &str, link: &str) {
    let (whole, sampled) = (open(text, u64::MAX).row(link)[0], open(text, 2_500_000).table(link));
    let cell = |suffix: &str| sampled.rows[0][sampled.columns.iter().position(|name| name.ends_with(suffix)).unwrap()];
    let (low, high) = (cell("_low").unwrap(), cell("_high").unwrap());
    assert!((low..=high).contains(&whole) && high - low < 0.12, "{link}: {whole} is not in {low}..{high}");
}

#[test]
fn a_sample_counts_bytes_as_the_whole_does_when_sizes_change() {
    let row = |(index, key): (usize, &u64)| format!("k{key},{}\n", if index % 3 == 0 { 90_000 } else { 300 });
    let rows: String = keys("alpha=1.1&n=3e5", 700_000).iter().enumerate().map(row).collect();
    assert_sample_agrees(&format!("key,size\n{rows}"), "c=1GB&metric=bytes&series=sim-lru");
}

#[test]
fn a_sample_s_warm_up_ends_where_the_file_s_does() {
    let later: Vec<u64> = keys("alpha=0.6&n=2e5", 400_000).iter().map(|key| key + (1 << 40)).collect();
    let text = lines(&keys("alpha=1.6&n=1e5", 400_000)) + &lines(&later);
    for series in ["sim-lru", "lru-exact"] {
        assert_sample_agrees(&text, &format!("c=20000&warm-up=0.5&series={series}"));
    }
}

/// `HITCURVE_COMBINATIONS` sets how many are drawn.
#[test]
fn random_combinations_with_sampling_stay_within_their_stated_error() {
    let count = std::env::var("HITCURVE_COMBINATIONS").map_or(6, |count| count.parse::<u64>().unwrap() / 4);
    let mut outside = Vec::new();
    for seed in 0..count {
        let mut rng = crate::workload::seeded(seed, 1);
        let mut pick = |options: &[&'static str]| options[rng.random_range(0..options.len() as u32) as usize];
        let law = pick(&[
            "alpha=0.7&n=2e5",
            "alpha=1&n=1e6",
            "alpha=1.15&n=1e8",
            "alpha=0.8&n=2e5&burst=0.4&gap=3000",
            "alpha=0.9&n=1e5&life=1e5",
        ]);
        let link = [
            pick(&["c=8000", "c=20000", "c=40MB", "c=40MB&metric=bytes"]),
            pick(&["", "", "f=200", "f=30000", "idle=20000", "warm-up=0.3"]),
            pick(&["series=sim-lru", "series=sim-sieve", "series=sim-s3fifo", "series=sim-arc"]),
        ]
        .join("&");
        let sizes_change = seed % 2;
        let row = |(index, key): (usize, &u64)| {
            format!("s{seed}k{key},{}\n", 1000 + (key + sizes_change * index as u64) % 7 * 1000)
        };
        let text = "key,size\n".to_string() + &keys(law, 600_000).iter().enumerate().map(row).collect::<String>();
        let (whole, sampled) = (open(&text, u64::MAX).row(&link)[0], open(&text, 2_500_000).table(&link));
        let cell = |suffix: &str| {
            sampled.rows[0][sampled.columns.iter().position(|name| name.ends_with(suffix)).unwrap()].unwrap()
        };
        let (low, high) = (cell("_low"), cell("_high"));
        assert!(
            (whole - (low + high) / 2.0).abs() < 1.5 * (high - low),
            "{law} {link}: {whole} is far from {low}..{high}"
        );
        outside
            .extend((!(low..=high).contains(&whole)).then(|| format!("{law} {link}: {whole} is not in {low}..{high}")));
    }
    assert!(outside.len() as u64 <= 1 + count / 10, "{outside:#?}");
}

#[test]
fn a_replay_gives_objects_the_size_that_the_user_gives() {
    let opened = open(&lines(&keys("alpha=0.8&n=1e4", 30_000)), u64::MAX);
    let series = "series=lru-exact,sim-fifo";
    assert_eq!(opened.row(&format!("size=1kB&c=200kB&{series}")), opened.row(&format!("c=200&{series}")));
}
