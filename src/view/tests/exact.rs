//! Exact LRU with freshness, and SIEVE's formula.

use super::*;
use crate::testing::reference;

#[test]
fn lru_with_freshness_meets_the_reference() {
    for row in reference("exact-freshness.csv") {
        let link = ["alpha", "n", "c", "f", "grace"].map(|key| format!("{key}={}", row.text(key))).join("&");
        for (column, rank) in [("lru-exact", ""), ("rank1", "1"), ("rank4", "4")] {
            assert_close(hit(&format!("{link}&rank={rank}"), "lru-exact"), row.number(column), 1e-9, (column, &row));
        }
    }
}

/// The other exact method shares no code with this one. A grace that outlasts every stay makes the two meet.
#[test]
fn with_a_long_grace_it_is_the_exact_value_without_freshness() {
    for link in [
        "alpha=1&n=1e12&c=128",
        "alpha=0.1&n=1500&c=128",
        "alpha=0&n=1700&c=128",
        "alpha=0.5&n=150&c=128",
        "alpha=1.5&n=1e6&c=100",
        "alpha=2&n=1e4&c=1",
        "rho=0.98&n=1e4&c=77",
        "hot=20&share=0.9&n=1e9&c=40",
        "classes=a:3:zipf:0.9:5000:1kB;b:1:geometric:0.9:400:1kB&c=64",
    ] {
        for rank in ["", "3", "140"] {
            let link = format!("{link}&rank={rank}");
            assert_close(hit(&format!("{link}&f=2000&grace=6000"), "lru-exact"), hit(&link, "lru-exact"), 1e-8, link);
        }
    }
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
fn sieve_meets_the_reference() {
    for row in reference("sieve.csv").iter().filter(|row| row.number("c") >= 10.0) {
        let own = hit(&["alpha", "n", "c"].map(|key| format!("{key}={}", row.text(key))).join("&"), "sieve-che");
        assert_close(own, row.number("sieve-che"), 5e-6, row);
        assert_close(own, row.number("simulated"), 0.01, row);
    }
    for link in ["c=3", "n=100&c=95", "rho=0.9&c=20", "alpha=3", "f=100"] {
        assert_eq!(
            scenario(&format!("{link}&series=sieve-che")).curve(&[scenario(link).capacity()]).unwrap().rows[0][1],
            None
        );
    }
}

#[test]
fn sieve_has_a_value_between_lru_and_the_best_at_any_size() {
    for alpha in [0.0, 0.01, 0.2, 0.5, 0.8, 1.0, 1.3, 2.0] {
        for n in [20u64, 100, 10_000, 100_000_000, 1_000_000_000_000] {
            let sizes: Vec<u64> =
                (0..40).map(|step| 10 << step).filter(|&size| size < n - 10).chain([n - 10]).collect();
            let scenario = scenario(&format!("alpha={alpha}&n={n}&series=lru-che,sieve-che,static"));
            let alone = sizes.iter().flat_map(|&size| scenario.curve(&[size]).unwrap().rows);
            for row in scenario.curve(&sizes).unwrap().rows.into_iter().chain(alone) {
                let [lru, sieve, best] = [1, 2, 3].map(|column| row[column].unwrap_or(f64::NAN));
                assert!(lru - 0.005 <= sieve && sieve <= best + 0.002, "α = {alpha}, N = {n}: {row:?}");
            }
        }
    }
}
