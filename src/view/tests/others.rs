//! Families and pins, and the words that say what a figure is of.

use crate::engine::{Plan, Results, Work};
use crate::import::sample_cache::Site;
use crate::library::tables::Context;
use crate::report::{Figure, Line, Report};
use crate::scenario::{Measure, Scenario, link};
use crate::tests::logs::{SITE, opened};
use crate::tests::*;
use crate::view::{self, conditions, pins};

fn main_of(report: &Report) -> &Figure {
    figure(report, "curve")
}

fn each<'a>(figure: &'a Figure, part: impl Fn(&'a Line) -> &'a str) -> Vec<&'a str> {
    figure.lines.iter().map(part).collect()
}

fn pinned(link: &str, changes: &[&str]) -> Scenario {
    let mut scenario = scenario(link);
    for change in changes {
        pins::pin(&mut scenario, &Results::new());
        let (key, value) = change.split_once('=').unwrap();
        scenario.set(key, value).unwrap();
    }
    scenario
}

#[test]
fn each_member_of_a_family_is_the_curve_of_its_own_scenario() {
    for (base, key, values) in [
        ("n=1e4", "alpha", ["0.6", "0.8", "1.3"]),
        ("alpha=0.8", "n", ["100", "1e4", "1e9"]),
        ("n=1e4&rate=50", "f", ["10s", "5min", "inf"]),
        ("n=1e4&f=500", "ttl-scale", ["0.5", "2", "8"]),
        ("n=1e4&size=1kB&seen=1MB:0.6&c=1MB", "n", ["5000", "1e5", "1e7"]),
        ("n=1e4", "loop", ["none", "50", "inf"]),
    ] {
        let sizes = [10, 300, 2_000_000];
        let family = scenario(&format!("{base}&series=lru-che&each={key}:{}", values.join(","))).curve(&sizes).unwrap();
        for value in values {
            let alone = scenario(&format!("{base}&series=lru-che&{key}={value}")).curve(&sizes).unwrap();
            let column = family.columns.iter().position(|name| *name == format!("lru-che_{key}_{value}")).unwrap();
            assert!(family.rows.iter().zip(&alone.rows).all(|(one, other)| one[column] == other[1]), "{key}={value}");
        }
    }
}

#[test]
fn a_family_is_named_by_its_values_and_the_axis_has_room_for_all() {
    let report = report("n=1e4&c=100&series=lru-che&errors=off&each=n:100,1e4,1e6");
    let main = main_of(&report);
    assert_eq!(each(main, |line| &line.id), ["lru-che_n_100", "lru-che_n_1e4", "lru-che_n_1e6"]);
    assert_eq!(each(main, |line| line.tag.as_deref().unwrap()), ["N = 100", "N = 10,000", "N = 1,000,000"]);
    assert_eq!(main.x.max, 1e6);
    assert_close(y_near(main, "lru-che_n_1e6", 100.0), hit("n=1e6&c=100", "lru-che"), 1e-12, "at the cursor");

    // The answer is for the sliders, so they have a point unless the family has their curve.
    let report = crate::tests::report("alpha=0.7&series=lru-che&errors=off&each=alpha:0.6,1");
    assert_eq!(
        each(main_of(&report), |line| &line.label),
        ["LRU, Che, α = 0.6", "LRU, Che, α = 1", "LRU, Che, α = 0.7"]
    );
    assert_eq!(main_of(&report).lines[2].all_points().count(), 1);
}

#[test]
fn every_member_has_a_name_of_its_own() {
    let tags = |link: &str| {
        let report = report(&format!("n=1e4&errors=off&{link}"));
        main_of(&report).lines.iter().filter_map(|line| line.tag.clone()).collect::<Vec<_>>().join("; ")
    };
    assert_eq!(tags("f=99&each=ttl-scale:0.5,1,4"), "TTLs × 0.5; TTLs × 1; TTLs × 4");
    assert_eq!(tags("each=life:1e4,inf"), "popular for 10,000 requests; popular for ever");
    assert_eq!(tags("each=gap:5,50"), "gap = 5; gap = 50");
    assert_eq!(tags("seen=100:0.5&each=f:500,inf"), "F = 500; F = ∞");
}

#[test]
fn a_family_leaves_out_the_usual_series_and_keeps_those_that_were_named() {
    let columns = |link: &str| scenario(link).curve(&[10]).unwrap().columns.join(" ");
    assert_eq!(columns("each=alpha:0.6,0.8,1"), "c lru-che_alpha_0.6 lru-che_alpha_0.8 lru-che_alpha_1");
    assert_eq!(columns("each=f:9,inf&series=lru-ct,static"), "c lru-ct_f_9 lru-ct_f_inf static");
    let simulated = columns("n=99&requests=1e4&each=alpha:1&series=sim-lru");
    assert_eq!(simulated, "c sim-lru_alpha_1 sim-lru_alpha_1_low sim-lru_alpha_1_high");
}

#[test]
fn a_family_that_cannot_be_drawn_is_refused_with_the_reason() {
    for (link, reason) in [
        ("each=alpha", "a key and its values"),
        ("each=colour:1,2", "is not one of"),
        ("each=alpha:", "takes values"),
        ("each=alpha:1,9", "alpha cannot be “9”"),
        ("each=n:1,000", "commas separate values"),
        ("each=n:1,2,3,4,5,6,7,8,9", "up to 8"),
        ("each=c:1,2", "along the x axis"),
        ("x=alpha&each=alpha:1,2", "along the x axis"),
        ("rho=0.9&each=alpha:1,2", "has no alpha"),
        ("each=f:5min,1h", "needs a request rate"),
        ("seen=100:0.5&each=alpha:1,2", "decides alpha"),
    ] {
        let (scenario, faults) = link::read(link);
        assert!(faults[0].to_string().contains(reason) && scenario.plot.each.is_none(), "{link}: {faults:?}");
    }
}

#[test]
fn pins_are_named_by_what_differs_and_survive_a_link() {
    let four = pinned("alpha=0.6&n=1e4&errors=off", &["alpha=0.8", "f=500", "grace=50", "alpha=1", "alpha=2"]);
    assert_eq!(four.pinned().count(), 4);
    assert_eq!(link::read(&four.to_link()), (four.clone(), Vec::new()));
    let names = ["α = 0.6, F = ∞", "α = 0.8, F = ∞", "α = 0.8, F = 500", "α = 0.8, F = 500, grace of 50 requests"];
    assert_eq!(pins::pin_names(&four), names);

    let two = pinned("alpha=0.6&n=1e4&series=lru-che&errors=off", &["alpha=0.8", "alpha=1"]);
    let report = report_of(&two, None);
    let main = main_of(&report);
    assert_eq!(each(main, |line| &line.id), ["lru-che", "pinned-lru-che", "pinned2-lru-che"]);
    assert_eq!(each(main, |line| line.tag.as_deref().unwrap()), ["α = 1", "α = 0.6", "α = 0.8"]);
    let gain = hit("alpha=1&n=1e4", "lru-che") - hit("alpha=0.8&n=1e4", "lru-che");
    assert_eq!(tile(&report, "against α = 0.8"), crate::spelling::format::signed_points(gain));

    let chips = conditions::all(&Plan::of(&two));
    let without_first = two.with(|fewer| chips[0].removal.apply(fewer));
    assert_eq!(each(main_of(&report_of(&without_first, None)), |line| &line.id), ["lru-che", "pinned2-lru-che"]);
    assert_eq!(pins::pin_names(&pinned("n=1e4", &["loop=inf"])), ["no loop"]);
    assert_eq!(pins::pin_names(&pinned("n=1e4&f=9", &["grace=5"])), ["without grace of 5 requests"]);
    assert_eq!(pins::pin_names(&pinned("rate=5&origin-limit=9", &["y=origin"])), ["LRU, Che"]);
    assert_eq!(pins::pin_names(&pinned("n=1e4", &["series=sim-arc"])), ["LRU, Che"]);
}

#[test]
fn a_pinned_trace_keeps_its_own_curve_beside_the_next_file() {
    let open = |lines| opened(&Site { lines, ..SITE }.log(), "view=curve&c=50&series=sim-lru&errors=off", 1 << 30);
    let ((mut first, first_env), (mut second, second_env)) = (open(3000), open(6000));
    let mut results = Results::new();
    let alone = crate::engine::complete::complete(&first_env, &mut results, &mut |_| {}, |work: &mut Work| {
        view::report(&first, work)
    });
    pins::pin(&mut first, &results);
    second.pins = first.pins_for_next_file();

    let both = Context::quiet(second_env.clone()).report(&second).unwrap();
    let (before, after) = (y_near(main_of(&alone), "sim-lru", 50.0), y_near(main_of(&both), "sim-lru", 50.0));
    assert!(before != after && y_near(main_of(&both), "pinned-sim-lru", 50.0) == before);
    assert_eq!(tile(&both, "against the pin"), crate::spelling::format::signed_points(after - before));
    assert!(pins::pin_names(&second)[0].ends_with("(earlier)"));

    let misses = report_of(&second.with(|other| other.plot.y = Measure::Miss), second_env.clone());
    assert_eq!(y_near(main_of(&misses), "pinned-sim-lru", 50.0), 1.0 - before);
    second.set("x", "f").unwrap();
    assert!(report_of(&second, second_env).warnings.concat().contains("they show its hit rate against “Cache size C"));
}

#[test]
fn a_pinned_trace_that_is_gone_has_a_range_at_another_size() {
    let open = |lines| opened(&Site { lines, ..SITE }.log(), "view=curve&c=50&series=lru-exact&points=100", 1 << 30);
    let ((mut first, first_env), (mut second, second_env)) = (open(3000), open(6000));
    let mut results = Results::new();
    crate::engine::complete::complete(&first_env, &mut results, &mut |_| {}, |work| view::report(&first, work));
    pins::pin(&mut first, &results);
    second.pins = first.pins_for_next_file();
    for size in ["77", "333"] {
        [&mut first, &mut second].into_iter().for_each(|scenario| scenario.set("c", size).unwrap());
        let truth = y_near(main_of(&report_of(&first, first_env.clone())), "lru-exact", size.parse().unwrap());
        let both = report_of(&second, second_env.clone());
        let pinned = main_of(&both).lines.iter().find(|line| line.id == "pinned-lru-exact").unwrap();
        let (low, high) = pinned.at_cursor.unwrap().interval.unwrap();
        assert!(low - 1e-12 <= truth && truth <= high + 1e-12 && high - low < 0.05, "{low} {truth} {high}");
    }
}

#[test]
fn a_trace_is_replayed_where_a_ttl_leaves_its_count_without_a_curve() {
    let drawn = |link: &str| {
        let link = format!("view=curve&c=50&series=lru-exact&points=8&{link}");
        let (scenario, env) = opened(&Site { lines: 3000, ..SITE }.log(), &link, 1 << 30);
        let report = report_of(&scenario, env);
        let lines = main_of(&report).lines.iter().filter(|line| line.points.len() > 3);
        lines.map(|line| line.id.clone()).collect::<Vec<_>>()
    };
    assert_eq!(drawn("each=f:10s,1min,inf"), ["sim-lru_f_10s", "sim-lru_f_1min", "lru-exact_f_inf"]);
    assert_eq!(drawn("x=f"), ["sim-lru"]);
}

#[test]
fn a_subtitle_changes_with_every_key_that_changes_its_figure() {
    let subtitle = |link: &str, has_marker: bool| {
        let report = view::report(&scenario(link), &mut Work::folded(&Results::new()));
        view::parameters(&plan(link), &report.figures[0], has_marker)
    };
    let costs = "size=1kB&rate=5&hit-time=1ms&miss-time=9ms&memory-price=1&miss-price=1&y=cost";
    for (base, changes) in [
        (
            "size=1kB&rate=5&burst=0.1&loop=9",
            "alpha=0.5 rho=0.5 hot=3 n=99 size=2kB c=7 f=9 rate=6 rank=2 metric=bytes server=redis idle=50 ttl-scale=2 \
             grace=5 life=1e4 burst=0.2 gap=7 loop=inf loop-share=0.5 requests=1e4 seed=4 q=0.5 reserved=1kB assume=alpha",
        ),
        ("hot=3", "share=0.5"),
        ("seen=100:0.5&n=1e5", "seen=100:0.6"),
        ("size=1kB&server=redis", "key-size=9B"),
        (
            "classes=a:1:zipf:1:9:1kB",
            "shares=bytes classes=a:2:zipf:1:9:1kB classes=a:1:zipf:2:9:1kB classes=a:1:zipf:1:8:1kB \
             classes=a:1:zipf:1:9:2kB classes=a:1:zipf:1:9:1kB:50",
        ),
        (costs, "origin-limit=9 hit-time=2ms miss-time=8ms memory-price=2 miss-price=2"),
        ("view=levels", "edges=9 c2=5000 hop=0.1 policy=random"),
        ("view=warmup&rate=5", "lost=0.5"),
        ("view=step", "slots=2 seed=2 f=3 alpha=2 sequence=ABC"),
    ] {
        for change in changes.split(' ') {
            assert_ne!(subtitle(base, true), subtitle(&format!("{base}&{change}"), true), "{change}");
        }
    }
    assert_eq!(subtitle("view=why&f=9&burst=0.5", true), subtitle("view=why", true));
    assert_eq!(subtitle("alpha=0.8", true), "Zipf α = 0.8, N = 1,000,000, C = 1,000 objects, F = ∞");
    assert_eq!(subtitle("alpha=0.8", false), "Zipf α = 0.8, N = 1,000,000, F = ∞");
}
