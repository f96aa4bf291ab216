//! Features together: known cases, and random ones. `HITCURVE_COMBINATIONS` sets how many are drawn.

use rand::RngExt;

use crate::Size;
use crate::engine::plan::Plan;
use crate::series::{self, Series};
use crate::spelling::format;
use crate::tests::*;
use crate::workload::{Rng, seeded};

fn any_link(rng: &mut Rng) -> String {
    let mut pick = |options: &[&'static str]| one_of(rng, options);
    let law = pick(&[
        "alpha=0.4&n=3000",
        "alpha=0.8&n=1e4",
        "alpha=1.3&n=1e5",
        "alpha=0.9&n=1e9",
        "rho=0.998&n=5000",
        "hot=200&share=0.7&n=2e4",
        "classes=a:3:zipf:0.9:5000:1kB;b:1:geometric:0.995:2000:3kB:2000",
        "classes=a:9:zipf:0.7:9000:1kB;b:1:zipf:1:50:1GB",
    ]);
    let size = if law.starts_with("classes") {
        pick(&["c=400kB", "c=2MB", "c=600"])
    } else {
        pick(&["c=150", "c=900", "size=5kB&c=2MB", "size=300B&server=redis&c=1200kB"])
    };
    let time = pick(&["", "", "f=300", "f=20s&rate=500", "f=1+9*rank", "idle=400", "idle=900&f=2500"]);
    let locality = pick(&["", "", "", "life=4000", "burst=0.4&gap=300", "life=2e4&burst=0.2"]);
    let looping = if law.starts_with("classes") { "" } else { pick(&["", "", "loop=40", "loop=5000", "loop=inf"]) };
    let reading = pick(&["", "", "metric=bytes", "rank=20", "y=miss", "target=0.4"]);
    [law, size, time, locality, looping, reading].join("&")
}

/// What `docs/models.md` gives as a formula's largest error for caches of a hundred objects or more.
fn documented_error(series: Series, link: &str) -> f64 {
    match series.name() {
        _ if series.is_exact() => 0.001,
        "lru-coupon" if link.contains("f=") => 0.15,
        "lru-asymptotic" => 0.25,
        "2lru-che" => 0.03,
        _ if link.contains("rank=") => 0.03,
        _ => 0.012,
    }
}

#[test]
fn slow_random_combinations_are_right_or_say_why_not() {
    let count = std::env::var("HITCURVE_COMBINATIONS").map_or(24, |count| count.parse().unwrap());
    let formulas: Vec<Series> =
        Series::all().filter(|series| !series.is_simulated() && series.policy() != series::Policy::Any).collect();
    let mut faults = Vec::new();
    for seed in 0..count {
        let mut rng = seeded(seed, 0);
        let link = any_link(&mut rng);
        let drawn = one_of(&mut rng, &formulas);
        for formula in [Series::named("lru-che").unwrap(), drawn] {
            faults.extend(disagreement(&link, formula).map(|fault| format!("{link}: {fault}")));
        }
        let view = one_of(&mut rng, &["curve", "curve", "objects", "warmup", "levels", "why"]);
        let report = report(&format!("{link}&view={view}&points=3&requests=2e4&zoom=100,300&series={}", drawn.name()));
        let said = report.sentences().concat();
        assert!(
            !said.contains('…') && !said.contains("NaN") && report.details.len() <= 2,
            "{link}&view={view}: {said}"
        );
        if view == "curve" && !report.answer.stressed.is_empty() {
            let mut on_chart = report.figures[0].lines.iter().filter_map(|line| line.at_cursor);
            assert!(on_chart.any(|point| format::percent(point.y, 3) == report.answer.stressed), "{link}: {said}");
        }
    }
    assert!(faults.is_empty(), "{faults:#?}");
}

fn disagreement(link: &str, formula: Series) -> Option<String> {
    let (name, simulation) = (formula.name(), formula.policy().simulation()?.name());
    let scenario = scenario(&format!("{link}&y=hit&series={name},{simulation},fresh-bound"));
    let table = scenario.curve(&[Plan::of(&scenario).capacity()]).unwrap();
    let cell = |name: &str| table.rows[0][table.columns.iter().position(|column| column == name)?];
    let has_note = |name: &str| table.notes.iter().any(|note| note.starts_with(&format!("{name}: ")));
    for name in [name, simulation] {
        assert!(cell(name).is_some() || has_note(name), "{link}: {name} is blank without a reason");
    }
    let (low, high) = (cell(&format!("{simulation}_low"))?, cell(&format!("{simulation}_high"))?);
    let margin = (high - low) / 2.0 + documented_error(formula, link);
    if cell("fresh-bound").is_some_and(|bound| low - (high - low) / 2.0 - 0.003 > bound) {
        return Some(format!("{simulation} is above the bound"));
    }
    let value = cell(name).filter(|_| !has_note(name))?;
    // The best static choice allows for sizes and freshness, and LP goes by popularity alone.
    let may_be_higher = name == "static" && (link.contains("classes") || link.contains("f="));
    let may_be_lower = may_be_higher && link.contains("rank=");
    let is_off = (value < low - margin && !may_be_lower) || (value > high + margin && !may_be_higher);
    is_off.then(|| format!("{name} gives {value}, and {simulation} {low} to {high}"))
}

/// Whether the series reaches the target at the size that is named for it, if one is.
fn size_holds(link: &str, series: &str, target: f64) -> bool {
    let scenario = scenario(&format!("{link}&y=hit&series={series}"));
    let Ok(Size::Reached(size) | Size::AtMost(size)) = scenario.size(series, target) else { return true };
    scenario.curve(&[size]).unwrap().rows[0][1].is_some_and(|hit| hit >= target - 1e-9)
}

#[test]
fn slow_a_size_is_checked_before_it_is_given() {
    for (link, series, target) in [
        ("alpha=0.8&n=1e3&life=500", "sim-lirs", 0.33),
        ("alpha=0.8&n=1e3&life=500", "sim-2lru", 0.33),
        ("alpha=0.8&n=1e3&idle=500", "sim-qlru", 0.5),
    ] {
        assert!(size_holds(&format!("{link}&requests=2e4"), series, target), "{link} {series}");
    }
}

#[test]
fn slow_random_sizes_reach_their_targets_and_random_miniatures_match_full_runs() {
    let count = std::env::var("HITCURVE_COMBINATIONS").map_or(12, |count| count.parse::<u64>().unwrap() / 2);
    let all: Vec<Series> = Series::all().collect();
    let policies = ["lru", "fifo", "random", "clock", "arc", "slru", "wtinylfu", "lirs", "s3fifo", "2lru"];
    for seed in 0..count {
        let mut rng = seeded(seed, 2);
        let (link, series) = (any_link(&mut rng), one_of(&mut rng, &all).name());
        let target = rng.random_range(0.05..0.5);
        assert!(size_holds(&format!("{link}&requests=5e3"), series, target), "{link} {series} {target}");

        let mut pick = |options: &[&'static str]| one_of(&mut rng, options);
        let law = pick(&["alpha=0.6&n=2e5", "alpha=0.9&n=1e6", "hot=5000&share=0.6&n=3e5"]);
        let locality = pick(&["burst=0.5&gap=20", "burst=0.7&gap=5000", "life=3e4", "life=2e5&burst=0.3"]);
        let time = pick(&["", "f=3000", "idle=8000", "f=20s&rate=40"]);
        let name = format!("sim-{}", pick(&policies));
        let link = format!("{law}&{locality}&{time}&c=12000&series={name}");
        let ends = |link: &str| values(link, [&format!("{name}_low"), &format!("{name}_high")]);
        let ([low, high], [full_low, full_high]) = (ends(&link), ends(&format!("{link}&requests=5e5")));
        assert!(low <= full_high + 0.002 && full_low <= high + 0.002, "{link}: {low} to {high}, in full {full_low}");
    }
}
