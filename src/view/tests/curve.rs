//! The Curve view's answer, and what stands round it.

use crate::Scenario;
use crate::import::sample_cache::Site;
use crate::series;
use crate::spelling::{format, parse};
use crate::tests::*;

#[test]
fn the_answer_says_how_far_to_trust_it() {
    let report = report("hot=1&share=0.845&n=1e9&c=1&series=lru-che&points=5&rate=100&target=50%25");
    assert_eq!(report.answer.text(), "A cache of 1 object hits 63.2% of requests under LRU.");
    assert_eq!(report.details[1], "This approximation is 8.2 percentage points below the exact value.");
    assert_eq!([tile(&report, "origin"), tile(&report, "stays")], ["36.8 a second", "16.3 ms"]);
    assert_close(y_near(figure(&report, "errors"), "lru-che", 1.0), -0.0825, 3e-4, "error pane");
}

#[test]
fn the_answer_tells_twice_and_half_and_the_change_from_a_pin() {
    let report = report("c=2000&series=lru-che&errors=off&pin=c%3D1000");
    assert_eq!(report.details[0], "Twice the size hits 51.2%, and half the size 40.3%.");
    assert_eq!([tile(&report, "against the pin"), tile(&report, "Load")], ["+5.4 points", "9% less"]);
}

#[test]
fn the_chosen_policy_gives_the_answer_and_the_race_ranks_it() {
    let chosen = plan("alpha=0.9&n=20000&c=1000&points=5&errors=off").choosing(series::Policy::S3Fifo);
    assert!(chosen.get("series").unwrap().starts_with("s3fifo-che,sim-s3fifo,lru-che"));
    let report = report_of(&chosen, None);
    assert!(report.answer.text().ends_with("under S3-FIFO."));
    let names: Vec<&str> = report.facts[0].rows.iter().map(|row| row[0].as_str()).collect();
    assert_eq!(names, ["S3-FIFO", "LRU", "Random"]);
    let needed = parse::count(report.facts[0].rows[0][3].split(' ').next().unwrap(), 1, 20_000).unwrap();
    assert_close(
        hit(&format!("alpha=0.9&n=20000&c={needed}"), "lru-exact"),
        hit("alpha=0.9&n=20000", "s3fifo-che"),
        0.001,
        needed,
    );
    assert_close(
        y_near(figure(&report, "lead"), "s3fifo-che", 1000.0),
        hit("alpha=0.9&n=20000", "s3fifo-che") - hit("alpha=0.9&n=20000", "lru-exact"),
        1e-9,
        "lead",
    );
}

#[test]
fn it_agrees_with_a_simulation_and_gives_way_to_one() {
    for link in ["alpha=1&n=1e9&c=128&f=2000", "alpha=3&n=1e4&c=20&f=900&grace=40", "alpha=0.8&n=100&c=30&f=1+rank"] {
        assert_close(hit(link, "lru-exact"), hit(link, "sim-lru"), 0.003, link);
    }
    let within = report("n=1e4&c=50&f=300&requests=2e4&points=9&series=lru-che");
    assert!(within.details[1].contains("the exact value"), "{:?}", within.details);
    let ids: Vec<&str> = figure(&within, "errors").lines.iter().map(|line| &line.id[..]).collect();
    assert_eq!(ids, ["lru-che", "lru-che_simulated"]);
    assert!(report("n=1e4&c=500&f=300&requests=2e4&points=3").details[1].contains("simulation"));
}

#[test]
fn slow_a_simulation_answers_where_no_formula_holds_and_nothing_is_called_exact() {
    for rest in
        ["f=500&series=lru-che", "series=lru-exact", "series=s3fifo-che,lru-che", "series=static", "series=lru-che"]
    {
        let report = report(&format!("alpha=0.8&n=3000&c=100&life=2000&points=3&{rest}"));
        assert!(
            report.answer.stressed.ends_with('%') && report.details[1].contains("simulation"),
            "{rest}: {:?}",
            report.details
        );
        assert!(
            !report.sentences().concat().contains("exact")
                && !report.figures.iter().any(|figure| figure.title.contains("exact"))
        );
    }
    assert!(report("view=why&n=100&c=9&life=2000&series=lru-che").warnings[0].contains("locality"));
}

const TWO_SIZES: &str =
    "classes=small:9:zipf:0.8:1e5:1kB;large:1:zipf:1.2:2000:1MB&c=50MB&points=2&errors=off&requests=1e4";

#[test]
fn the_best_static_choice_is_the_best_in_each_metric() {
    for metric in ["requests", "bytes"] {
        let table = report(&format!("{TWO_SIZES}&series=lru-che,static&metric={metric}")).facts.remove(0);
        for column in [1, 2] {
            let [lru, best] = [0, 1].map(|row| parse::fraction(&table.rows[row][column]).unwrap());
            assert!(best > lru, "{table:?}");
        }
    }
}

#[test]
fn a_byte_hit_rate_says_so_in_every_view() {
    let link = format!("{TWO_SIZES}&metric=bytes&target=0.3&pin=c%3D5&series=lru-che");
    let of_bytes = format::percent(hit(&link, "lru-che"), 3);
    for view in ["curve", "map", "warmup", "misses", "levels"] {
        let sentences = report(&format!("{link}&view={view}")).sentences();
        let with_it: Vec<&String> = sentences.iter().filter(|sentence| sentence.contains(&of_bytes)).collect();
        assert!(with_it.iter().all(|sentence| sentence.contains("byte")), "{with_it:?}");
        assert!(!with_it.is_empty() || sentences[0].contains(" requests"), "{sentences:?}");
    }
}

#[test]
fn a_pin_draws_what_it_announces() {
    let pinned = |scenario: &Scenario, env| {
        let report = report_of(scenario, env);
        let main = &report.figures[0];
        let lines = main.lines.iter().filter(|line| line.id.starts_with("pinned-") && !line.points.is_empty());
        let ids: Vec<String> = lines.map(|line| line.id.clone()).collect();
        assert_eq!(report.warnings.iter().any(|warning| warning.contains("not drawn")), ids.is_empty());
        (ids.join(" "), report)
    };
    let with_pin = |scenario: Scenario| scenario.with(|now| now.pins[0] = Some(Box::new(scenario.clone())));
    let of_law =
        |series: &str| with_pin(scenario(&format!("n=1000&c=50&points=3&requests=1e4&errors=off&series={series}")));
    assert_eq!(pinned(&of_law("sim-arc"), None).0, "pinned-sim-arc");
    assert_eq!(pinned(&of_law("lru-che,sim-lru,sim-arc"), None).0, "pinned-lru-che pinned-sim-arc");

    let (learned, env) = logs::opened(&Site { lines: 8000, ..logs::SITE }.log(), "view=curve&now=24m", 1 << 30);
    let changed = with_pin(learned).with(|changed| changed.cache.ttl_scale = 4.0);
    let (ids, report) = pinned(&changed, env);
    assert!(ids == "pinned-yours" && tile(&report, "against the pin").starts_with('+'));
    let (ids, report) = pinned(&scenario("series=lru-che&size=1kB&c=1MB").with(|law| law.pins = changed.pins), None);
    assert!(ids.is_empty() && report.warnings[0].contains("no longer open"), "{:?}", report.warnings);
}

#[test]
fn a_trace_with_a_ttl_is_answered_by_its_replay_and_not_by_its_shuffled_requests() {
    // A key comes again after 50 requests, by when its copy is stale. In random order many would hit.
    let keys: String = (0..2000).map(|request| format!("k{}\n", request % 50)).collect();
    let (scenario, env) = logs::opened(&keys, "view=curve&c=100&f=40&errors=off", 1 << 30);
    let report = report_of(&scenario, env);
    assert_eq!(report.answer.stressed, "0%");
    assert!(y_near(&report.figures[0], "lru-che", 100.0) > 0.3);
}
