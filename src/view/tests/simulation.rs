use super::*;
use crate::testing::reference;

#[test]
fn freshness_policies_match_the_reference_and_stay_under_the_bound() {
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
fn intervals_cover_the_exact_value_95_times_in_100() {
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
fn one_seed_gives_one_result() {
    let run = |seed: u32| values(&format!("n=1e4&c=100&requests=1e4&seed={seed}&series=sim-random"), ["sim-random"]);
    assert_eq!(run(1), run(1));
    assert_ne!(run(1), run(2));
}

#[test]
fn a_sampled_trace_is_within_a_point_on_average() {
    for (alpha, seed) in [0.6, 0.8, 1.1].into_iter().flat_map(|alpha| [(alpha, "a"), (alpha, "b"), (alpha, "c")]) {
        let mut requests = Vec::new();
        crate::sim::Source::new(&crate::testing::zipf(alpha, 300_000), 3, false, 0).fill(&mut requests, 1_500_000);
        let text: String = requests.iter().map(|request| format!("{seed}{}\n", request.key)).collect();
        let [exact, estimated] = [u64::MAX, 2_400_000].map(|memory| {
            let imported =
                crate::import::read(text.as_bytes(), "", &crate::import::Options::with_memory(memory)).unwrap();
            assert_eq!(imported.data.trace.as_ref().unwrap().sampling <= 0.125, memory < u64::MAX);
            let mut scenario = scenario("series=lru-exact");
            scenario.use_data(imported.data);
            let mut context = tables::Context::quiet(imported.trace.map(std::sync::Arc::new));
            context.curve(&scenario, Some(&(0..19).map(|power| 1 << power).collect::<Vec<u64>>())).unwrap().rows
        });
        let errors: Vec<f64> = exact.iter().zip(&estimated).filter_map(|(a, b)| Some((a[1]? - b[1]?).abs())).collect();
        assert!(errors.len() >= 7 && errors.iter().sum::<f64>() < 0.01 * errors.len() as f64, "α {alpha}: {errors:?}");
    }
}

#[test]
fn belady_looks_far_enough_ahead_in_a_huge_catalogue() {
    for link in ["alpha=0.8&n=1e12&c=300", "alpha=0.6&n=1e8&c=100", "alpha=0.8&n=1e12&c=1e7"] {
        assert!(hit(link, "sim-belady") > hit(link, "static"), "{link}");
    }
}

#[test]
fn arc_does_not_depend_on_the_unit_of_sizes() {
    let in_unit = |unit: &str| {
        hit(&format!("classes=a:3:zipf:0.9:900:2{unit};b:1:zipf:0.5:90:9{unit}&c=400{unit}&requests=5e4"), "sim-arc")
    };
    assert_eq!(in_unit("B"), in_unit("MiB"));
}

#[test]
fn an_unsettled_simulation_bounds_the_size_for_a_target() {
    let size = |series: &str| {
        let report = report(&format!("alpha=0.8&n=1e12&target=0.3&points=2&series={series}"));
        tile(&report, "Size needed to hit 30%").to_string()
    };
    let objects = |text: &str| parse::count(text.trim_end_matches(" objects"), 1, u64::MAX).unwrap();
    let sieve = objects(size("sim-sieve").strip_prefix("at most ").unwrap());
    assert!((objects(&size("static"))..objects(&size("lru-che"))).contains(&sieve), "{sieve}");
}
