//! The model that is fitted to the user's trace.

use crate::engine::plan::Plan;
use crate::engine::runner::Runner;
use crate::engine::trace_fit;
use crate::engine::work::{Results, Work};
use crate::library::tables;
use crate::tests::traces::*;
use crate::tests::*;
use crate::view;

#[test]
fn the_fit_follows_a_trace_with_locality_and_prefers_the_simpler_model() {
    for (law, has_locality) in [("alpha=0.9&n=5000&life=20000&burst=0.4&gap=50", true), ("alpha=0.8&n=20000", false)] {
        let opened = open(&lines(&keys(law, 300_000)), u64::MAX);
        let facts = opened.scenario.own_data().unwrap().trace.as_ref().unwrap();
        let fit = tables::Context::quiet(opened.env.clone())
            .complete(|work| trace_fit::ask(facts, work))
            .unwrap()
            .unwrap()
            .model;
        assert!(fit.error < 0.01 && fit.locality.is_some() == has_locality, "{fit:?}");

        let mut results = Results::new();
        let mut work = Work::new(&results);
        trace_fit::ask(facts, &mut work);
        let mut runner = Runner::default();
        runner.assign(work, &opened.env, |_| true);
        assert!(view::fit_on_sliders(&Plan::of(&opened.scenario), &results).is_none());
        results.extend(std::iter::from_fn(|| runner.step()));
        let (moved, notice) = view::fit_on_sliders(&Plan::of(&opened.scenario), &results).unwrap();
        assert!(notice.contains("no forecast") && !moved.to_link().contains("data"));
        assert_close(hit(&moved.to_link(), "lru-che"), hit(law, "lru-che"), 0.01, moved.to_link());
    }
}

#[test]
fn a_loop_or_distinct_keys_get_no_confident_fit() {
    let looping: Vec<u64> = (0..20_000).map(|index| index % 1000).collect();
    let report = open(&lines(&looping), u64::MAX).report("c=900&points=2&series=lru-exact,lru-che");
    assert!(figure(&report, "locality").caption.contains("cannot follow"));
    let distinct = open(&lines(&(0..5000).collect::<Vec<u64>>()), u64::MAX);
    assert!(figure(&distinct.report("points=2&series=lru-exact"), "fit").caption.contains("no fit"));
    assert!(view::fit_on_sliders(&Plan::of(&distinct.scenario), &Results::new()).is_none());
    let table = "key,count\na,240\nb,240\nc,240\nd,240\ne,8\nf,8\ng,8\nh,8\ni,8\n";
    assert!(figure(&open(table, u64::MAX).report("c=2&points=2&series=lru-che"), "fit").caption.contains("poorly"));
}
