//! The policies over long runs, against references, bounds and each other.

use crate::series;
use crate::tests::*;

#[test]
fn slow_freshness_policies_match_the_reference_and_stay_under_the_bound() {
    let names = ["sim-lru", "sim-lp", "sim-m-lru", "sim-m-lp", "sim-leh", "sim-random"];
    for row in reference("freshness-simulated.csv") {
        let link = format!(
            "alpha={}&n={}&c={}&f={}&requests=2e6",
            row.text("alpha"),
            row.text("n"),
            row.text("c"),
            row.text("f")
        );
        let [bound] = values(&format!("{link}&series=fresh-bound"), ["fresh-bound"]);
        for name in names {
            let [hit, low] = values(&format!("{link}&series={name}"), [name, &format!("{name}_low")]);
            assert_close(hit, row.number(name), 0.002, (name, &row));
            assert!(low <= bound);
        }
    }
}

#[test]
fn simulations_agree_with_the_formulas() {
    let small = "alpha=0.9&n=60&c=8";
    let exact = [
        ("lru", "lru-exact"),
        ("fifo", "random-exact"),
        ("random", "random-exact"),
        ("climb", "climb-exact"),
        ("a0", "a0-exact"),
        ("lp", "static"),
        ("lfu", "static"),
    ];
    let others = [
        ("alpha=0.8&n=1e12&c=1000", "lru", "lru-exact", 0.0),
        ("rho=0.9&n=100&c=16&rank=16", "lru", "lru-exact", 0.0),
        ("alpha=0.8&n=100&c=100&f=1+3*rank", "fifo", "fresh-bound", 0.0),
        ("classes=a:5:zipf:0:50:1B;b:5:zipf:1:5:30B&c=70B", "lru", "lru-exact", 0.0),
        ("alpha=0.8&n=5000&c=200&q=0.2", "qlru", "qlru-che", 0.002),
        ("alpha=0.8&n=5000&c=200", "2lru", "2lru-che", 0.01),
    ];
    for (link, policy, formula, model_error) in
        exact.map(|(policy, formula)| (small, policy, formula, 0.0)).into_iter().chain(others)
    {
        let name = format!("sim-{policy}");
        let [expected, hit, high] =
            values(&format!("{link}&series={formula},{name}"), [formula, &name, &format!("{name}_high")]);
        assert_close(hit, expected, 2.0 * (high - hit) + model_error, (link, policy));
    }
}

#[test]
fn no_policy_beats_belady() {
    let policies: Vec<String> = series::Policy::simulated().map(|policy| format!("sim-{}", policy.name())).collect();
    let table =
        scenario(&format!("alpha=0.8&n=300&requests=50000&series={}", policies.join(","))).curve(&[30]).unwrap();
    let hits = &table.rows[0][1..=policies.len()];
    assert!(
        hits[..policies.len() - 1].iter().all(|hit| hit.unwrap() + 0.02 < hits[policies.len() - 1].unwrap()),
        "{table:?}"
    );
}

#[test]
fn arc_does_not_depend_on_the_unit_of_sizes() {
    let in_unit = |unit: &str| {
        hit(&format!("classes=a:3:zipf:0.9:900:2{unit};b:1:zipf:0.5:90:9{unit}&c=400{unit}&requests=5e4"), "sim-arc")
    };
    assert_eq!(in_unit("B"), in_unit("MiB"));
}

#[test]
fn one_seed_gives_one_result() {
    let run = |seed: u32| values(&format!("n=1e4&c=100&requests=1e4&seed={seed}&series=sim-random"), ["sim-random"]);
    assert_eq!(run(1), run(1));
    assert_ne!(run(1), run(2));
}

#[test]
fn slow_every_policy_runs_with_locality_and_none_beats_belady() {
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
