//! What is said of a learned cache.

use crate::engine::complete::complete;
use crate::engine::{Env, Plan, Results, Subject, Work, learning};
use crate::import::sample_cache::Site;
use crate::report::Report;
use crate::report::diagnosis::Diagnosis;
use crate::scenario::Scenario;
use crate::scenario::rules::Counters;
use crate::sim::NEVER;
use crate::tests::logs::*;
use crate::tests::proxy::{PLAIN, Proxy};
use crate::tests::{report_of, scenario};
use crate::view;
use crate::workload::TtlRule;

#[test]
fn a_warm_log_that_is_shorter_than_a_stay_only_estimates_what_memory_gains() {
    let last = |site: Site| site.log().lines().skip(37_000).map(|line| format!("{line}\n")).collect::<String>();
    let (log, with_twice) = (last(Site { size: 48 << 20, ..SITE }), last(Site { size: 96 << 20, ..SITE }));
    assert!(logged(&with_twice) > logged(&log) + 0.02, "memory is a limit of this cache");
    for now in ["now=auto", "now=48m"] {
        let report = explained(&log, now);
        assert!(report.answer.after.ends_with("what more memory would gain is an estimate."), "{:?}", report.answer);
        let Diagnosis { levers, advice, .. } = report.diagnosis.as_ref().unwrap();
        let said = [report.sentences().concat(), advice.concat()].concat();
        assert!(!said.contains("nothing") && !said.contains("needed only") && !said.contains("Half the"), "{said}");
        let (low, high) = levers.iter().find(|lever| lever.kind == "memory").and_then(|lever| lever.range).unwrap();
        assert!((low - 0.01..=high + 0.01).contains(&(logged(&with_twice) - logged(&log))), "{levers:?}");
        assert!(explained(&log, &format!("{now}&view=curve")).warnings.concat().contains("Other sizes are estimated"));
    }
}

#[test]
fn a_cold_log_without_evictions_says_so() {
    let report = explained(&Site { size: 1 << 40, ..SITE }.log(), "now=auto");
    assert!(report.details.concat().contains("No eviction shows") && report.answer.after.contains("gain nothing"));
}

#[test]
fn neither_a_sample_nor_a_server_that_evicts_is_said_to_have_had_room() {
    let log = Site { size: 1 << 40, ..SITE }.log();
    let (sampled, env) = opened(&log, "now=auto", 2 << 20);
    assert!(!report_of(&sampled, env).sentences().concat().contains("No eviction shows"));
    let (mut scenario, env) = opened(&log, "now=auto", 1 << 30);
    scenario.cache.counters = Some(Counters { hit_rate: logged(&log), has_evicted: Some(true), refuses_writes: false });
    let said = report_of(&scenario, env).sentences().concat();
    assert!(!said.contains("No eviction shows") && !said.contains("gain nothing"), "{said}");
}

#[test]
fn without_now_the_figures_are_called_ideal() {
    let report = explained(&SITE.log(), "view=curve&series=lru-exact");
    assert!(report.answer.before.starts_with("An ideal cache") && report.warnings[0].contains("Your cache"));
}

#[test]
fn keys_stay_text() {
    let log = Site { lines: 6000, ..SITE }.log().replace("/recipes/", &format!("/<b>\u{1b}[2J{}/", "長".repeat(60)));
    let report = explained(&log, "now=auto");
    let diagnosis = report.diagnosis.as_ref().unwrap();
    let text = crate::report::text::diagnosis(&report, diagnosis, true);
    assert!(!text.contains('\u{1b}') && text.lines().all(|line| unicode_width::UnicodeWidthStr::width(line) <= 100));
    assert!(!crate::chart::page::page(&report, diagnosis, None, ["<b>"; 2], true).contains("<b>"));
}

#[test]
fn a_close_call_between_idleness_and_eviction_is_marked_where_it_matters() {
    let log = Proxy { idle: 600, ..PLAIN }.log();
    // What has been idle for so long has expired, so that either way no hit is lost.
    let as_it_was = explained(&log, "now=auto");
    assert!(as_it_was.answer.text().contains("more memory would gain nothing"), "{:?}", as_it_was.sentences());
    assert!(!as_it_was.warnings.concat().contains("about equally"));
    let kept_longer = explained(&log, "now=auto&ttl-scale=20");
    assert!(kept_longer.answer.text().contains("does not tell whether more memory"), "{:?}", kept_longer.sentences());
    assert!(kept_longer.warnings.concat().contains("about equally"));
}

#[test]
fn a_cache_that_is_still_warming_up_says_so() {
    let is_marked = |proxy: Proxy| proxy.learned().warnings.concat().contains("still warming up");
    assert!(is_marked(Proxy { ttl: |_| 86_400, ..PLAIN }));
    assert!(!is_marked(PLAIN));
}

#[test]
fn staler_answers_come_with_a_caution_where_the_keys_are_real() {
    let advice = |report: crate::report::Report| report.diagnosis.unwrap().advice.concat();
    assert!(advice(explained(&SITE.log(), "now=24m")).contains("Never let a token"));
    assert!(!advice(explained(&SITE.log(), "now=24m&f=1000h&grace=inf")).contains("Never let a token"));
}

#[test]
fn a_corrected_ttl_is_a_fact_about_the_cache_and_enters_the_check() {
    let log = Proxy { ttl: |_| 60, ..PLAIN }.log();
    let corrected = |seconds: f64, name: &str| {
        let (mut scenario, env) = opened(&log, "now=auto", 1 << 30);
        scenario.add_correction(TtlRule { pattern: name.into(), seconds });
        report_of(&scenario, env)
    };
    let group = explained(&log, "now=auto").diagnosis.unwrap().groups.remove(0).name;
    let (near, far) = (corrected(61.0, &group), corrected(5.0, &group));
    assert_eq!(near.diagnosis.as_ref().unwrap().groups[0].ttl, 61.0);
    assert!(near.answer.before.starts_with("Your cache hit") && !is_doubted(&near));
    assert_eq!(far.answer.stressed, near.answer.stressed);
    assert!(far.warnings[0].contains("a TTL that you corrected"), "{:?}", far.warnings);
    assert!(corrected(5.0, "/other").warnings.concat().contains("no group “/other”"));
}

#[test]
fn a_log_of_one_line_is_too_short_to_learn_from() {
    let report = explained(SITE.log().lines().next().unwrap(), "now=auto");
    assert!(report.answer.after.contains("only 1 request"), "{:?}", report.answer);
    assert!(!report.sentences().concat().contains("never filled") && report.diagnosis.unwrap().levers.is_empty());
}

#[test]
fn curve_and_misses_both_say_what_they_do_with_posts() {
    let plain = PLAIN.log().replace(" HIT", "").replace(" MISS", "").replace(" EXPIRED", "");
    let line = |(place, line): (usize, &str)| line.replace("GET", if place % 20 == 0 { "POST" } else { "GET" }) + "\n";
    let with_posts: String = plain.lines().enumerate().map(line).collect();
    let views =
        |log: &str| ["view=curve&series=lru-exact", "view=misses"].map(|view| explained(log, &format!("c=500&{view}")));
    let [curve, misses] = views(&plain);
    assert_eq!(curve.answer.stressed, misses.answer.stressed);
    assert!(!curve.details.concat().contains("POST"));
    let [curve, misses] = views(&with_posts);
    assert_ne!(curve.answer.stressed, misses.answer.stressed);
    assert!(curve.details.concat().contains("5% of the requests. Here they can hit"), "{:?}", curve.details);
    assert!(misses.details.concat().contains("5% of the requests. Here they never hit"), "{:?}", misses.details);
}

/// With the results of the jobs that it took.
fn in_words(scenario: &Scenario, env: &Env) -> (Report, Results) {
    let mut results = Results::new();
    let report = complete(env, &mut results, &mut |_| {}, |work| {
        work.is_text_only = true;
        view::report(scenario, work)
    });
    (report, results)
}

#[test]
fn the_words_need_no_replay_for_the_chart() {
    let (scenario, env) = opened(&SITE.log(), "now=auto&points=13", 1 << 30);
    let (words, results) = in_words(&scenario, &env);
    let mut with_chart = Work::new(&results);
    view::report(&scenario, &mut with_chart);
    assert!(with_chart.keys().len() >= results.len() + 10);
    let whole = report_of(&scenario, env);
    assert_eq!((words.sentences(), words.diagnosis), (whole.sentences(), whole.diagnosis));
}

#[test]
fn slow_a_simulation_that_stands_in_for_a_formula_runs_only_for_what_is_said() {
    let (words, results) =
        in_words(&scenario("view=misses&alpha=2.01&n=1e12&rate=0.01&life=1d&series=sieve-che"), &None);
    assert!(words.details.concat().contains("a simulation of SIEVE") && words.figures.is_empty());
    // This size, twice and half of it, and two other policies.
    assert_eq!(results.len(), 5);
}

#[test]
fn the_replay_that_checked_a_cache_stands_in_only_where_it_is_the_same() {
    for (size, sizes_alike) in [(SITE.size, 1), (1 << 40, 3)] {
        let (scenario, env) = opened(&Site { size, ..SITE }.log(), "now=auto", 1 << 30);
        let (mut results, mut known) = (Results::new(), 0);
        let plan = complete(&env, &mut results, &mut |_| {}, |work| learning::plan(&scenario, work)).unwrap().unwrap();
        // A rule for no key changes nothing, but has to be replayed.
        let replayed = plan.with(|same| same.add_rule(TtlRule { pattern: "/nowhere".into(), seconds: 1.0 }));
        for capacity in [plan.capacity() / 64, plan.capacity(), 2 * plan.capacity(), NEVER] {
            let stats = |plan: &Plan, work: &mut Work| {
                let case = Subject::new(plan).at(capacity);
                learning::replay(case.subject.real_cache.as_ref()?, plan.first_series(), &case, work).output
            };
            let Some(at_once) = stats(&plan, &mut Work::new(&Results::new())) else { continue };
            assert_eq!(Some(at_once), complete(&env, &mut results, &mut |_| {}, |work| stats(&replayed, work)));
            known += 1;
        }
        assert_eq!(known, sizes_alike);
    }
}
