use proptest::prelude::*;

use crate::chart::export::Sheet;
use crate::engine::plan::Plan;
use crate::engine::runner::Runner;
use crate::engine::value::Value;
use crate::engine::work::{Results, Work};
use crate::scenario::{Scenario, link};
use crate::series;
use crate::sim::Outcome;
use crate::tests::*;
use crate::view;
use crate::view::manual::methods;

#[test]
fn warm_up_shows_hasslinger_figure_1() {
    let report = report("view=warmup&requests=4e6");
    assert_eq!(report.answer.stressed, "1,501 requests");
    let curves = figure(&report, "warmup");
    for policy in ["sim-lru", "sim-fifo", "sim-random", "sim-lfu"] {
        assert_close(y_near(curves, policy, 1200.0), y_near(curves, "unevicted", 1200.0), 0.02, policy);
    }
    for (policy, level, tolerance) in [
        ("sim-lru", 0.4031, 0.003),
        ("sim-fifo", 0.3669, 0.003),
        ("sim-random", 0.3669, 0.003),
        ("sim-lfu", 0.51, 0.005),
    ] {
        assert_close(y_near(curves, policy, 5e4), level, tolerance, policy);
    }
}

#[test]
fn the_convergence_time_is_exact_for_a_small_cache() {
    let report = report("view=warmup&alpha=1&n=1e6&c=10&series=sim-lru&requests=1e4");
    let [exact, simulated] = &figure(&report, "convergence").lines[..] else { panic!() };
    assert_close(exact.points.iter().map(|point| point.y).sum(), 1.0, 2e-3, "total");
    for (exact, simulated) in exact.points.iter().zip(&simulated.points) {
        assert_close(exact.y, simulated.y, 2.0 * (simulated.interval.unwrap().1 - simulated.y), exact.x);
    }
}

#[test]
fn independence_fails_behind_one_cache_and_holds_behind_many() {
    for (edges, least_gap, most_gap) in [(1, 0.03, 1.0), (50, 0.0, 0.005)] {
        let report = report(&format!("view=levels&alpha=0.8&n=3000&c=100&c2=300&edges={edges}&requests=4e5"));
        let [independent, correlated, simulated] =
            ["independent", "correlated", "simulated"].map(|line| y_near(figure(&report, "second"), line, 300.0));
        assert!((least_gap..most_gap).contains(&(independent - simulated).abs()), "{edges}: {independent} {simulated}");
        assert_close(correlated, simulated, 0.01, edges);
    }
}

#[test]
fn verdicts_name_their_ground() {
    let verdict = |rest: &str| figure(&report(&format!("view=levels&requests=2e5&{rest}")), "sorted").caption.clone();
    assert!(verdict("alpha=2&n=1000&c=10").ends_with("majorised by the requests, by exact miss probabilities."));
    assert!(verdict("alpha=1.5&n=20&c=14&policy=climb").ends_with("majorises the other, by simulation."));
    assert!(verdict("alpha=0.01&n=20&c=14&policy=climb").contains("too close to call"));
}

#[test]
fn every_formula_is_explained() {
    for series in series::Series::all().filter(|series| !series.is_simulated()) {
        let methods = methods::methods(&plan(&format!("series={}", series.name())), &Results::new());
        assert!(methods.len() == 2 && !methods[1].formulas.concat().contains('$'), "{}", series.name());
    }
    assert!(
        methods::methods(&Plan::of(&Scenario::default()), &Results::new())[1].formulas[0].contains("<mn>1,501.4</mn>")
    );
}

fn any_link() -> impl Strategy<Value = String> {
    let pick = |options: &'static [&'static str]| prop::sample::select(options);
    let parts = [
        pick(&[
            "view=curve",
            "view=curve",
            "view=objects",
            "view=warmup",
            "view=levels",
            "view=why",
            "view=misses",
            "view=map",
            "view=step&step=30",
        ]),
        pick(&[
            "alpha=0",
            "alpha=1",
            "alpha=5",
            "rho=1e-300",
            "rho=0.5",
            "rho=1",
            "hot=3&share=0.999999",
            "classes=a:1:zipf:1:1:9B;b:1e-9:geometric:0.1:1e12:1TB:5",
        ]),
        pick(&["n=1", "n=2", "n=50", "n=1e12"]),
        pick(&["c=0", "c=1", "c=3", "c=99.9%25", "c=100%25", "c=1e18", "size=7&c=5B", "size=1TB&c=1e18B"]),
        pick(&["f=inf", "f=inf", "f=1", "f=1e15", "f=1+rank", "f=1ms&rate=1e12"]),
        pick(&["x=c", "x=alpha", "x=n", "x=f", "scale=linear", "scale=log&x=alpha", "zoom=0,1e-9", "zoom=1e25,1e30"]),
        pick(&[
            "y=miss&yscale=log",
            "rank=1,2",
            "target=1",
            "target=0.5",
            "metric=bytes",
            "pin=rho%3D0.9",
            "life=1",
            "life=1e15&burst=0.99&gap=1e15",
            "burst=0.5&x=life",
            "idle=1&x=burst",
            "idle=1e15",
            "loop=1&loop-share=1",
            "loop=inf&loop-share=1&target=0.5",
            "loop=inf&rank=1",
            "loop=1e12&loop-share=1e-9&life=9",
            "loop=7&burst=0.5&target=0.9",
            "seen=1:0.999",
            "seen=3:0.2,1e18:0.5",
            "server=redis",
            "server=memcached&size=1MB&c=1GB",
            "policy=climb",
            "policy=a0&edges=1000",
        ]),
        pick(&[
            "",
            "",
            "rate=1e-6&y=origin&origin-limit=1e12&target=1e-6/s&lost=1e-9",
            "rate=100&y=latency&hit-time=0&miss-time=0&origin-limit=50&assume=alpha",
            "y=latency&hit-time=1s&miss-time=1ms&target=2ms&solve=f&grace=inf",
            "rate=1e12&y=cost&size=1&memory-price=0&miss-price=0&assume=alpha&yscale=log",
            "rate=9&y=cost&size=1kB&memory-price=1e12&miss-price=3&origin-limit=1e-6&target=5/s&solve=f&c2=0",
        ]),
    ];
    (parts, prop::collection::vec(0..series::Series::all().count(), 1..4)).prop_map(|(parts, series)| {
        let names: Vec<&str> = series
            .into_iter()
            .filter_map(|index| series::Series::all().nth(index))
            .map(|series| series.name())
            .collect();
        format!("{}&series={}&points=7&requests=1000", parts.join("&"), names.join(","))
    })
}

proptest! {
    #![proptest_config(cases(400))]

    #[test]
    fn slow_every_view_survives_every_corner(link in any_link()) {
        let scenario = link::read(&link).0;
        let (mut results, mut runner) = (Results::new(), Runner::default());
        let mut work = Work::new(&results);
        view::report(&scenario, &mut work);
        runner.assign(work, &None, |_| true);
        // Enough for the formulas, and for the simulations to start.
        for (key, partial) in std::iter::from_fn(|| runner.step()).take(60).scan(0, |slow, step| {
            *slow += u32::from(step.1.progress < 0.05);
            (*slow < 4).then_some(step)
        }) {
            results.insert(key, partial);
        }
        let report = view::report(&scenario, &mut Work::new(&results));
        let mut text = format!("{:?}", (&report.answer, &report.details, &report.facts, methods::methods(&Plan::of(&scenario), &results)));
        for figure in &report.figures {
            prop_assert!([&figure.x, &figure.y].iter().all(|axis| axis.min < axis.max && axis.max.is_finite()), "{:?} {:?}", figure.x, figure.y);
            prop_assert!(figure.lines.iter().flat_map(|line| line.all_points()).all(|point| point.y.is_finite()));
            text += &Sheet::new(figure, "", Default::default()).to_svg();
        }
        prop_assert!(!text.contains("NaN") && !text.contains("inf%"), "{}", text.split("<svg").next().unwrap());
    }
}

const OVERSIZE: &str = "classes=Pages:90:zipf:0.8:1e6:10kB;Video:10:zipf:0.8:100:1GB&c=100MB&requests=1e5&points=3";

#[test]
fn slow_every_view_leaves_oversize_objects_out() {
    let warm_up = report(&format!("{OVERSIZE}&view=warmup&series=sim-lru"));
    assert_eq!(warm_up.answer.stressed, "13,451 requests");
    assert!(warm_up.details[0].contains("20.9%"));
    let fleet = report(&format!("{OVERSIZE}&view=levels&c2=500MB"));
    assert_eq!(fleet.answer.stressed, "20.9%");
    assert_close(
        fleet.arrangements[2].origin,
        1.0 - y_near(figure(&fleet, "fleet"), "sim-shielded", 4.0),
        0.01,
        "two levels",
    );
    assert_eq!(report(&format!("{OVERSIZE}&errors=off")).answer.stressed, "20.9%");
    assert_eq!(report(&format!("{OVERSIZE}&view=objects&series=lru-che")).answer.stressed, "13,451 requests");
    let never =
        report("view=warmup&classes=Pages:99.999:zipf:0.8:1000:10kB;Backups:0.001:zipf:0:1000:1TB&c=1GB&requests=1e4");
    assert!(never.answer.text().contains("never fills"));
}

#[test]
fn two_levels_take_the_second_size_that_its_box_shows() {
    for room in ["server=redis&size=100B", "reserved=6MiB&size=100B"] {
        let link = format!("view=levels&alpha=0.8&n=1e6&c=8MiB&{room}");
        let answer = |link: &str| view::report(&scenario(link), &mut Work::new(&Results::new())).answer;
        assert_eq!(answer(&link), answer(&format!("{link}&c2=80MiB")), "{room}");
    }
}

#[test]
fn a_cache_whose_copies_expire_first_is_warm_after_one_ttl_and_is_not_called_full() {
    let link = "view=warmup&alpha=0.8&n=1e6&f=5000&series=sim-lru&requests=2e6";
    for size in ["c=2e5", "c=2e6", "server=redis&size=100B&c=64MiB"] {
        let report = report(&format!("{link}&{size}"));
        assert_eq!(report.answer.stressed, "5,000 requests");
        assert!(!report.sentences().concat().contains("is full") && report.figures.len() == 1, "{size}");
        let curves = figure(&report, "warmup");
        assert_close(y_near(curves, "sim-lru", 7000.0), y_near(curves, "sim-lru", 1e5), 0.025, size);
    }
    assert!(report(&format!("{link}&c=1000")).answer.before.ends_with("is full after about "));
}

#[test]
fn a_stay_is_said_to_be_stale_by_the_ttls_that_the_classes_have() {
    let note = |classes: &str| {
        let report = report(&format!("classes={classes}&c=5000&rate=10&f=1s&series=lru-che&errors=off&points=2"));
        report.tiles.into_iter().find(|tile| tile.label.contains("stays")).unwrap().note
    };
    assert_eq!(note("a:1:zipf:1:1e5:1kB:1d;b:1:zipf:1:1e5:1kB:2d"), "after its last request");
    assert_eq!(note("a:1:zipf:1:1e5:1kB:1d;b:1:zipf:1:1e5:1kB:30s"), "but some are stale after 30 s");
    assert_eq!(note("a:1:zipf:1:1e5:1kB;b:1:zipf:1:1e5:1kB"), "but it is stale after 1 s");
}

#[test]
fn the_map_s_point_goes_where_it_is_put() {
    for rest in [
        "f=500",
        "f=1min&rate=10&ttl-scale=7",
        "f=500&ttl-scale=0.1",
        "seen=100:0.4,1000:0.7",
        "seen=100:0.4&f=1e4",
        "seen=1MB:0.4&size=1kB&c=2MB&x=n&x2=f",
    ] {
        let moved = view::map::point::moved(&plan(&format!("view=map&{rest}")), [Some(0.6), Some(0.7)]);
        let figure = view::report(&moved, &mut Work::new(&Results::new())).figures.remove(0);
        let (x, y) = figure.field.as_ref().unwrap().point.unwrap();
        assert_close(figure.x.place(x), 0.6, 0.01, rest);
        assert_close(figure.y.place(y), 0.7, 0.01, rest);
    }
}

#[test]
fn the_best_split_follows_from_first_principles() {
    // With equal popularity a shared cache of 400 hits 40%, and four caches of 100 hit 10%.
    let report = report("view=levels&alpha=0&n=1000&c=50&edges=4&c2=200&hop=1&requests=2e4");
    let split = figure(&report, "split");
    assert_close(y_near(split, "origin", 0.0), 0.6, 1e-6, "all shared");
    assert_close(y_near(split, "origin", 1.0), 0.9, 1e-6, "none shared");
    assert!(split.caption.contains("load is lowest with everything in the second level (60.0%)"), "{}", split.caption);
    assert!(split.caption.contains("delay is lowest with everything in the first level (90.0%)"), "{}", split.caption);
}
