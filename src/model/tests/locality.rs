//! Bursts and turnover: the formula against its reference and the simulations.

use crate::Size;
use crate::tests::*;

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
