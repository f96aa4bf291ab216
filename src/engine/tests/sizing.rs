//! The search for the size that reaches a target.

use crate::spelling::parse;
use crate::tests::*;
use crate::{Scenario, Size};

#[test]
fn the_size_for_a_target_is_the_smallest() {
    for (link, series) in [
        ("alpha=0.8&n=1e12", "lru-che"),
        ("rho=0.9&n=100", "lru-exact"),
        ("alpha=1&n=1e5&f=1e5&size=1kB&c=1MB", "random-che"),
        ("alpha=1&n=300", "sim-lru"),
    ] {
        let scenario = scenario(&format!("{link}&series={series}"));
        let Ok(Size::Reached(size)) = scenario.size(series, 0.7) else { panic!("{link}") };
        let rows = scenario.curve(&[size - 1, size]).unwrap().rows;
        assert!(rows[0][1] < Some(0.7) && rows[1][1] >= Some(0.7 - 1e-12), "{link}: {rows:?}");
    }
    assert_eq!(scenario("alpha=0&n=1000").size("static", 0.1), Ok(Size::Reached(100)));
    assert_eq!(scenario("rho=0.5&n=5000").size("lru-che", 1.0), Ok(Size::Reached(5000)));
    let Ok(Size::Unreachable { cap }) = scenario("alpha=0&n=100&f=101").size("lru-che", 0.6) else { panic!() };
    assert_close(cap, 0.5, 1e-12, "cap");
}

#[test]
fn a_server_s_size_for_a_target_is_its_memory_setting() {
    let link = "server=memcached&size=100B&c=1GB&alpha=0.8&n=1e6";
    let Ok(Size::Reached(memory)) = scenario(link).size("lru-che", 0.6) else { panic!() };
    assert_eq!(memory % (1 << 20), 0, "memcached takes whole pages");
    let [less, enough] = [memory - 1, memory].map(|memory| hit(&format!("{link}&c={memory}B"), "lru-che"));
    assert!(less < 0.6 && enough >= 0.6);
    let objects = report(&format!("{link}&c=8MiB&view=objects&series=lru-che")).answer.text();
    assert!(objects.contains("43,688 objects"), "8 pages of 5,461 chunks of 192 bytes: {objects}");
    assert!(Scenario::from_link("server=memcached&size=2MB").unwrap_err().message().contains("stores no value"));
    assert!(Scenario::from_link("server=redis&classes=a:1:zipf:1:9:9B").unwrap_err().message().contains("one size"));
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
