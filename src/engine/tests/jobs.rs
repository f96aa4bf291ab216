//! Which jobs a question asks for, and which of them outlast a change.

use crate::engine::work::{Results, Work};
use crate::testing::*;
use crate::view;

#[test]
fn moving_along_the_axis_keeps_the_curve_and_drops_the_point() {
    let jobs = |link: &str| {
        let results = Results::new();
        let mut work = Work::new(&results);
        view::report(&scenario(link), &mut work);
        work.keys()
    };
    let before = jobs("c=1234");
    let kept = |link: &str| jobs(link).iter().filter(|key| before.contains(key)).count();
    assert_eq!(kept("c=2345"), before.len() - 3, "the simulation and the two exact values at C go");
    for other in ["alpha=1.01", "n=999999", "f=1e15", "seed=2"] {
        assert_eq!(kept(&format!("c=1234&{other}")), 0, "{other}");
    }
}

#[test]
fn jobs_that_results_call_for_are_run() {
    let said =
        report("alpha=0.8&n=1000&c=100&f=300&series=lru-exact,lru-coupon&target=0.3&points=3").sentences().concat();
    assert!(!said.contains('…'), "{said}");
}
