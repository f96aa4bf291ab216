//! Bursts and turnover: the formula, the simulations, and what is said of them.

use super::*;
use crate::testing::{Row, reference};

fn link_of(row: &Row) -> String {
    ["alpha", "n", "life", "burst", "gap", "c"].map(|key| format!("{key}={}", row.text(key))).join("&")
}

#[test]
fn the_formula_matches_the_reference_and_the_simulation() {
    for row in reference("locality.csv") {
        assert_close(hit(&link_of(&row), "lru-che"), row.number("lru-che"), 1e-5, &row);
        assert_close(hit(&link_of(&row), "sim-lru"), row.number("lru-che"), 0.005, &row);
    }
}

#[test]
fn it_works_with_sizes_ranks_targets_and_an_idle_timeout() {
    let law = "alpha=0.9&n=10000&life=3000&burst=0.4&gap=200";
    let mix = "classes=a:3:zipf:0.9:5000:1kB;b:1:zipf:0.7:400:9kB&c=900kB&life=5000&burst=0.3&metric=bytes";
    let huge = "alpha=1&n=1e12&c=1e8&life=1e10&burst=0.2&gap=1e7";
    for link in [&format!("{law}&c=300&rank=30"), &format!("{law}&c=3000&idle=700"), &format!("{law}&c=1e6"), mix, huge]
    {
        assert_close(hit(link, "sim-lru"), hit(link, "lru-che"), 0.008, link);
    }
    let Ok(Size::Reached(size)) = scenario(law).size("lru-che", 0.5) else { panic!() };
    assert!(
        hit(&format!("{law}&c={}", size - 1), "lru-che") < 0.5 && hit(&format!("{law}&c={size}"), "lru-che") >= 0.5
    );
    let Ok(Size::Unreachable { cap }) = scenario(law).size("lru-che", 0.99) else { panic!() };
    assert_close(cap, hit(&format!("{law}&c=1e9"), "lru-che"), 1e-9, "new objects always miss");
}

#[test]
fn at_its_defaults_nothing_changes() {
    assert_eq!(hit("life=inf&burst=0&gap=7&n=1e4&c=100", "sim-lru"), hit("n=1e4&c=100", "sim-lru"));
    assert_close(hit("life=1e15&burst=1e-12", "lru-che"), hit("", "lru-che"), 1e-8, "in the limit");
}

#[test]
fn every_policy_runs_with_locality_and_none_beats_belady() {
    let link = "alpha=0.8&n=3000&c=100&life=2000&burst=0.3&requests=40000";
    let best = hit(link, "sim-belady");
    for policy in series::Policy::simulated() {
        let name = format!("sim-{}", policy.name());
        let [fresh, stale] = [hit(link, &name), hit(&format!("{link}&f=50"), &name)];
        // One that knows the popularities fills up with objects that have died.
        let may_never_hit = policy.simulation().unwrap().spec().unwrap().knows_popularity;
        assert!(fresh <= best && stale < best && (stale > 0.0 || may_never_hit), "{name}: {fresh}, {stale}");
    }
}

#[test]
fn a_simulation_answers_where_no_formula_holds_and_nothing_is_called_exact() {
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
