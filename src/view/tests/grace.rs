//! Grace and the scale of the TTLs, for laws; and why such a cache misses.

use super::*;
use crate::testing::reference;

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
fn a_formula_without_grace_is_withheld() {
    let table = scenario("n=1e4&f=500&grace=50&series=random-che,static,lru-coupon").curve(&[100]).unwrap();
    assert_eq!(table.rows[0][1..4], [None; 3]);
    assert!(table.notes.iter().all(|note| note.ends_with("does not hold with grace")), "{:?}", table.notes);
}

#[test]
fn the_scale_reaches_every_ttl() {
    assert_eq!(hit("n=1e4&f=500&ttl-scale=4", "lru-che"), hit("n=1e4&f=2000", "lru-che"));
    let mix = |ttl: u64| format!("classes=a:1:zipf:0.9:5000:1kB:{ttl};b:1:zipf:1:400:1kB&c=500");
    assert_eq!(hit(&format!("{}&ttl-scale=0.5", mix(800)), "lru-che"), hit(&mix(400), "lru-che"));
}

#[test]
fn a_law_s_misses_are_split_by_its_bounds() {
    let link = "alpha=0.9&n=1e5&c=2000&f=20000";
    let diagnosis = report(&format!("{link}&view=misses")).diagnosis.unwrap();
    let share = |id: &str| diagnosis.parts.iter().find(|part| part.id == id).unwrap().share;
    let (real, bound) = (hit(link, "lru-che"), hit(link, "fresh-bound"));
    assert_close(share("expired"), 1.0 - bound, 1e-9, "expired");
    assert_close(share("evicted"), bound - real, 1e-9, "evicted");
    assert_eq!(share("first_request"), 0.0);
    assert!(diagnosis.levers.len() >= 2);
    for lever in &diagnosis.levers {
        let (key, value) = &lever.flag;
        assert_close(hit(&format!("{link}&{key}={value}"), "lru-che") - real, lever.gain, 1e-9, lever);
    }
}

#[test]
fn turnover_gives_first_requests() {
    for link in ["n=1000&alpha=0&c=5000&life=9000", "n=1000&alpha=0&c=500&life=9000&f=3000"] {
        let parts = report(&format!("{link}&view=misses")).diagnosis.unwrap().parts;
        // Each rank is requested nine times in a life.
        assert_close(parts.iter().find(|part| part.id == "first_request").unwrap().share, 1.0 / 9.0, 0.002, link);
        assert_close(parts.iter().map(|part| part.share).sum(), 1.0, 1e-9, link);
    }
}
