//! The formulas by their series' names, against references, closed forms and simulations.

use crate::tests::*;
use crate::view::lessons;

#[test]
fn fricker_table_1() {
    let mix = lessons::examples().find(|place| place.step().id == "fricker-table-1").unwrap();
    let mix = &mix.step().link;
    for (c, lru, random) in [("1GB", 0.103676, 0.086193), ("1TB", 0.328035, 0.308756), ("100TB", 0.721055, 0.685723)] {
        let [own_lru, own_random] = values(&format!("{mix}&c={c}"), ["lru-che", "random-che"]);
        assert_close(own_lru, lru, 1e-6, c);
        assert_close(own_random, random, 1e-6, c);
    }
}

#[test]
fn a_mix_of_alike_classes_is_one_class() {
    let [mixed] = values("classes=a:1:zipf:0:300:1B;b:2:zipf:0:600:1B&c=90&series=static", ["static"]);
    assert_close(mixed, 0.1, 1e-12, "ties share the room");
}

#[test]
fn classes_add_up_to_the_whole() {
    let link = "classes=a:3:zipf:0.9:5000:1kB;b:1:geometric:0.99:400:20kB:500&c=2MB&series=lru-che,static,sim-lru";
    for series in ["lru-che", "static"] {
        let names = ["", "_class1", "_class2", "_part1", "_part2"].map(|suffix| format!("{series}{suffix}"));
        let [all, first, second, part1, part2] = values(link, names.each_ref().map(String::as_str));
        assert_close(0.75 * first + 0.25 * second, all, 1e-8, series);
        assert_close(part1 + part2, 1.0, 1e-12, series);
    }
    let [formula, simulated, formula_bytes, simulated_bytes] =
        values(link, ["lru-che_class2", "sim-lru_class2", "lru-che_bytes", "sim-lru_bytes"]);
    assert_close(formula, simulated, 0.005, "class");
    assert_close(formula_bytes, simulated_bytes, 0.005, "bytes");
}

#[test]
fn the_best_static_choice_allows_for_freshness() {
    assert_close(
        hit("classes=Live:70:zipf:0:1000:1kB:10;Img:30:zipf:0:1000:2kB&c=1000kB", "static"),
        0.15,
        0.001,
        "static",
    );
}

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
fn slow_with_a_long_grace_it_is_the_exact_value_without_freshness() {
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
fn sieve_meets_the_reference() {
    for row in reference("sieve.csv").iter().filter(|row| row.number("c") >= 10.0) {
        let own = hit(&["alpha", "n", "c"].map(|key| format!("{key}={}", row.text(key))).join("&"), "sieve-che");
        assert_close(own, row.number("sieve-che"), 5e-6, row);
        assert_close(own, row.number("simulated"), 0.01, row);
    }
    for link in ["c=3", "n=100&c=95", "rho=0.9&c=20", "alpha=3", "f=100"] {
        assert_eq!(
            scenario(&format!("{link}&series=sieve-che")).curve(&[plan(link).capacity()]).unwrap().rows[0][1],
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

#[test]
fn queue_formulas_match_the_reference() {
    let names = ["clock-che", "s3fifo-che", "slru-che"];
    for row in reference("queues.csv") {
        let link =
            format!("alpha={}&n={}&c={}&series={}", row.text("alpha"), row.text("n"), row.text("c"), names.join(","));
        for (name, hit) in names.into_iter().zip(values(&link, names)) {
            assert_close(hit, row.number(name), 1e-5, (name, &row));
        }
    }
}

#[test]
fn grace_hides_the_wait_and_saves_no_fetch() {
    for row in reference("grace-simulated.csv") {
        let link = ["alpha", "n", "c", "f", "grace"].map(|key| format!("{key}={}", row.text(key))).join("&");
        for series in ["lru-che", "lru-ct", "sim-lru"] {
            let [hit, origin] = values(&format!("{link}&series={series}"), [series, &format!("{series}_origin")]);
            assert_close(hit, row.number("hit_rate"), 0.003, (series, &row));
            assert_close(origin, row.number("origin"), 0.003, (series, &row));
        }
    }
}

#[test]
fn a_cache_that_never_evicts_has_the_closed_form() {
    let slots = 1.0 - 0.9f64.powi(4) / (1.0 + 0.1 * 5.0);
    assert_close(hit("alpha=0&n=10&c=10&f=6&grace=4", "fresh-bound"), slots, 1e-12, "in requests");
    assert_close(hit("alpha=0&n=10&c=10&f=6&grace=4", "sim-lru"), slots, 0.003, "simulated");
    let seconds = 1.0 - (-0.25f64).exp() / 1.5;
    for (series, tolerance) in [("fresh-bound", 1e-12), ("sim-lru", 0.003)] {
        assert_close(hit("alpha=0&n=10&c=10&rate=1&f=5s&grace=2.5s", series), seconds, tolerance, series);
    }
}

#[test]
fn with_endless_grace_the_ttl_no_longer_matters() {
    assert_close(hit("n=1e9&c=1e5&f=300&grace=inf", "lru-che"), hit("n=1e9&c=1e5", "lru-che"), 1e-12, "Che");
}

#[test]
fn an_idle_timeout_caps_the_characteristic_time() {
    assert_close(hit("alpha=0&n=1000&c=900&idle=500", "lru-che"), 1.0 - (-0.5f64).exp(), 1e-12, "Che");
    assert_close(hit("alpha=0&n=10&c=10&idle=3", "sim-fifo"), 1.0 - 0.9f64.powi(3), 0.004, "a simulation");
    assert_eq!(hit("idle=1e9", "lru-che"), hit("", "lru-che"));
    for link in [
        "alpha=0.8&n=1e4&c=2000&idle=1500",
        "alpha=0.8&n=1e4&c=2000&idle=1500&f=4000",
        "alpha=1&n=1e12&c=1e9&idle=1min&rate=1e7",
    ] {
        assert_close(hit(link, "sim-lru"), hit(link, "lru-che"), 0.004, link);
    }
    let Ok(crate::Size::Unreachable { cap }) = scenario("alpha=0&n=1000&idle=500").size("sim-sieve", 0.5) else {
        panic!()
    };
    assert_close(cap, 1.0 - 0.999f64.powi(500), 1e-9, "the cap");
}
