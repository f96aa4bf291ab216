//! Times in seconds, and the scale of the TTLs, as the formulas get them.

use crate::tests::*;

#[test]
fn a_time_is_a_number_of_requests_at_the_rate() {
    assert_eq!(values("f=2min&rate=50&series=lru-che", ["lru-che"]), values("f=6000&series=lru-che", ["lru-che"]));
}

#[test]
fn a_ttl_in_seconds_is_not_rounded_to_requests() {
    let quiet = "alpha=0&n=10&c=10&rate=0.002778";
    for (series, tolerance) in [("lru-che", 1e-5), ("fresh-bound", 1e-5), ("random-che", 1e-5), ("sim-lru", 0.003)] {
        assert_close(hit(&format!("{quiet}&f=5min"), series), 1.0 / 13.0, tolerance, series);
    }
    for series in ["lru-che", "fresh-bound", "sim-fifo"] {
        assert_close(hit(&format!("{quiet}&idle=5min"), series), 1.0 - (-1.0f64 / 12.0).exp(), 0.003, series);
    }
}

#[test]
fn the_scale_reaches_every_ttl() {
    assert_eq!(hit("n=1e4&f=500&ttl-scale=4", "lru-che"), hit("n=1e4&f=2000", "lru-che"));
    let mix = |ttl: u64| format!("classes=a:1:zipf:0.9:5000:1kB:{ttl};b:1:zipf:1:400:1kB&c=500");
    assert_eq!(hit(&format!("{}&ttl-scale=0.5", mix(800)), "lru-che"), hit(&mix(400), "lru-che"));
}

#[test]
fn ct_counts_a_grace_and_an_idle_timeout_in_time_and_not_in_slots() {
    // Each of two objects comes every 20 s. One fetch serves 1.15 requests, and waits unless it is within the grace.
    let exact = 1.0 - (-0.5f64).exp() / 1.15;
    assert_close(hit("alpha=0&n=2&f=3s&rate=0.1&grace=10s&c=18", "lru-ct"), exact, 1e-9, "grace");
    assert_close(hit("alpha=0&n=2&idle=10s&rate=0.1&c=18", "lru-ct"), 1.0 - (-0.5f64).exp(), 1e-9, "idle");
    for rest in ["f=3s&grace=10s", "f=30s&grace=5s", "f=20s&idle=15s"] {
        let link = format!("alpha=1&n=8&c=5&rate=0.1&{rest}");
        assert_close(hit(&link, "lru-ct"), hit(&link, "sim-lru"), 0.005, rest);
    }
}
