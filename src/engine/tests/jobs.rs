//! Which jobs a question asks for, and which of them outlast a change.

use crate::engine::job::name_of;
use crate::engine::simulate::{Draft, Timeline};
use crate::engine::subject::{Focus, Subject};
use crate::engine::work::{Results, Work};
use crate::series::Policy;
use crate::tests::*;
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

#[test]
fn a_job_is_named_by_its_type_and_by_every_field() {
    let case = |link: &str| Subject::new(&plan(link)).at(10);
    let draft = |policy, case, focus| name_of(&Draft { policy, case, focus });
    let usual = draft(Policy::Lru, case(""), Focus::Requests);
    assert_eq!(usual, draft(Policy::Lru, case("y=miss&points=9&mode=embed"), Focus::Requests));
    assert_ne!(usual, name_of(&Timeline { policy: Policy::Lru, case: case(""), focus: Focus::Requests }));
    assert_ne!(usual, draft(Policy::Fifo, case(""), Focus::Requests));
    assert_ne!(usual, draft(Policy::Lru, case(""), Focus::Bytes));
    for other in
        ["alpha=0.9", "size=1kB", "f=9", "idle=9", "burst=0.1", "q=0.2", "rate=9", "metric=bytes", "requests=1e4"]
    {
        assert_ne!(usual, draft(Policy::Lru, case(other), Focus::Requests), "{other}");
    }
}

#[test]
fn dragging_the_map_s_point_keeps_its_grid() {
    let results = Results::new();
    let jobs = |link: &str| {
        let mut work = Work::new(&results);
        view::report(&scenario(&format!("view=map&{link}")), &mut work);
        work.keys()
    };
    assert_eq!(jobs("c=10&f=100").len(), 1);
    assert_eq!(jobs("c=10&f=100"), jobs("c=500&f=7000"));
    assert_ne!(jobs("c=10&f=100"), jobs("c=10&f=100&alpha=0.9"));
}
