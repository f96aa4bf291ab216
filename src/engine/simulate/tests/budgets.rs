//! A simulation runs long enough for its interval, or says that it could not.

use crate::series::Series;
use crate::tests::*;

#[test]
fn slow_intervals_cover_the_exact_value_95_times_in_100() {
    // Batches from far longer than the cache's memory to shorter than it.
    let links = [
        ("alpha=0.8&n=100&c=20&requests=8000", "lru"),
        ("alpha=1&n=2000&c=500&requests=16000", "lru"),
        ("alpha=1.2&n=500&c=50&requests=16000", "random"),
    ];
    for (link, policy) in links {
        let [exact] = values(&format!("{link}&series={policy}-exact"), [&format!("{policy}-exact")]);
        let covers = |seed: &u32| {
            let [low, high] = values(
                &format!("{link}&seed={seed}&series=sim-{policy}"),
                [&format!("sim-{policy}_low"), &format!("sim-{policy}_high")],
            );
            (low..=high).contains(&exact)
        };
        // At 95%, fewer than 367 of 400 is three standard deviations short; all 400 would be far too wide.
        let covered = (0..400).filter(covers).count();
        assert!((367..400).contains(&covered), "{link}: {covered}");
    }
}

#[test]
fn a_run_that_cannot_settle_says_so() {
    let table = scenario("alpha=2&n=1e9&series=sim-lru&requests=1000").curve(&[100_000]).unwrap();
    assert!(table.rows[0][1].is_none() && table.notes[0].contains("steady state"), "{table:?}");
    for (policy, link) in [("climb", "alpha=0.8&n=1e5&c=2000"), ("lfu", "alpha=0.4&n=1e6&c=2000")] {
        let scenario = scenario(&format!("{link}&series=sim-{policy}"));
        let table = scenario.curve(&[2000]).unwrap();
        assert!(table.notes[0].contains("not settled"), "{table:?}");
    }
}

#[test]
fn belady_looks_far_enough_ahead_in_a_huge_catalogue() {
    for link in ["alpha=0.8&n=1e12&c=300", "alpha=0.6&n=1e8&c=100", "alpha=0.8&n=1e12&c=1e7"] {
        assert!(hit(link, "sim-belady") > hit(link, "static"), "{link}");
    }
}

#[test]
fn slow_a_slow_policy_s_interval_covers_a_long_run() {
    let slow =
        |series: &Series| series.spec().is_some_and(|spec| matches!(spec.mixing, crate::sim::Mixing::Slow { .. }));
    for series in Series::all().filter(slow).map(Series::name) {
        let link = format!("alpha=0.8&n=2000&c=100&q=0.01&rate=100&series={series}");
        let [low, high] = values(&link, [&format!("{series}_low"), &format!("{series}_high")]);
        let long = hit(&format!("{link}&requests=4e6&seed=2"), series);
        // The long run has an error of its own, and one interval in twenty misses by a little.
        assert!((low - 0.0015..=high + 0.0015).contains(&long), "{series}: {long} is not in {low}..{high}");
    }
    for (link, series, steady) in
        [("c=1000", "sim-sieve", 0.511), ("alpha=0.8&n=1e4&c=1000&q=0.001", "sim-qlru", 0.559)]
    {
        let names = ["_low", "_high", "_settled"].map(|suffix| format!("{series}{suffix}"));
        let [low, high, settled] = values(&format!("{link}&series={series}"), names.each_ref().map(String::as_str));
        assert!(settled == 0.0 && (low..=high).contains(&steady), "{series}");
    }
}
