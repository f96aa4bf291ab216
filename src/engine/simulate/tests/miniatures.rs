//! Simulations in miniature.

use crate::tests::*;

#[test]
fn a_miniature_s_interval_holds_the_exact_value_or_the_formula_s() {
    let links = [
        "alpha=0.8&n=1e9&c=1e7",
        "alpha=1&n=1e12&c=1e9",
        "alpha=1.1&n=1e9&c=1e7",
        "rho=0.999999&n=1e9&c=1e6",
        "hot=1e6&share=0.5&n=1e9&c=2e6",
    ];
    let pairs = [("lru", "lru-exact"), ("random", "random-exact"), ("clock", "clock-che"), ("s3fifo", "s3fifo-che")];
    for (link, (policy, formula)) in links.into_iter().flat_map(|link| pairs.map(|pair| (link, pair))) {
        let names = ["", "_low", "_high", "_scale"].map(|suffix| format!("sim-{policy}{suffix}"));
        let [hit, low, high, scale] =
            values(&format!("{link}&series=sim-{policy}"), names.each_ref().map(String::as_str));
        let [expected] = values(&format!("{link}&series={formula}"), [formula]);
        assert!(scale < 0.01, "{link}");
        // Half as much again as the 95% interval, as there are twenty of them.
        assert_close(hit, expected, 0.75 * (high - low), (link, policy));
    }
}

#[test]
fn slow_a_miniature_agrees_with_a_full_run_where_there_is_no_formula() {
    for (link, policy) in [("", "arc"), ("", "wtinylfu"), ("", "lirs"), ("&f=3e5", "slru"), ("&f=1+9*rank", "m-lru")] {
        let (link, name) = (format!("alpha=0.7&n=3e5&c=2e4&series=sim-{policy}{link}"), format!("sim-{policy}"));
        let [small, scale] = values(&link, [&name, &format!("{name}_scale")]);
        let [full] = values(&format!("{link}&requests=1e6"), [&name]);
        assert!(scale < 1.0);
        assert_close(small, full, 0.004, link);
    }
}

#[test]
fn a_cache_that_holds_few_of_its_largest_objects_is_not_scaled() {
    let link = "classes=a:9:zipf:0.8:1e6:1kB;b:1:zipf:0.8:100:10MB&series=sim-lru&c=1B";
    let table = scenario(link).curve(&[50_000_000]).unwrap();
    assert!(table.rows[0][1].is_some() && !table.columns.contains(&"sim-lru_scale".into()), "{table:?}");
}

#[test]
fn a_miniature_with_locality_holds_the_full_size_s_value() {
    for (link, name, full) in [
        ("alpha=0.5&n=1e8&c=1e7&burst=0.5&f=10000", "sim-lru", 0.500),
        ("alpha=0.6&n=1e8&c=1e6&burst=0.8&gap=100&life=10000", "sim-lru", 0.792),
        ("alpha=0.8&n=1e6&burst=0.6&gap=2000&c=50000", "sim-arc", 0.742),
        ("alpha=1.2&n=1e6&life=1e5&c=5000", "sim-wtinylfu", 0.773),
    ] {
        let names = ["", "_low", "_high"].map(|suffix| format!("{name}{suffix}"));
        let [hit, low, high] = values(&format!("{link}&series={name}"), names.each_ref().map(String::as_str));
        assert!(high - low < 0.05 && (hit - full).abs() < 0.02, "{link}: {hit}");
        assert!((low - 0.002..=high + 0.002).contains(&full), "{link}: {low} to {high}");
    }
}
