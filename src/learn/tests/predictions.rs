//! A cache learned from the log of a plain one that knows nothing of our simulator.

use crate::import::sample_cache::Site;
use crate::library::tables;
use crate::report::diagnosis::Diagnosis;
use crate::scenario::rules;
use crate::series;
use crate::tests::logs::*;
use crate::tests::*;

#[test]
fn it_finds_the_rules_and_the_size() {
    let (scenario, env) = opened(&SITE.log(), "now=auto", 1 << 30);
    let learned = tables::Context::quiet(env.clone()).plan(&scenario).unwrap();
    assert_close(learned.size_now() as f64 / SITE.size as f64, 1.0, 0.1, "size");
    let report = report_of(&scenario, env);
    assert!(report.answer.text().starts_with("Your cache hit") && !is_doubted(&report), "{:?}", report.sentences());
    let Diagnosis { groups, .. } = report.diagnosis.unwrap();
    let kept = |start: &str| &groups.iter().find(|group| group.name.starts_with(start)).expect(start).kept_for;
    let expected = ["1 min", "10 s", "never", "never", "longer than the log"];
    assert_eq!(["/recipes", "/api", "/search", "/basket", "/images"].map(kept), expected);
}

#[test]
fn it_predicts_what_another_cache_would_log() {
    let log = SITE.log();
    for (change, other) in [
        ("c=48MiB", Site { size: 48 << 20, ..SITE }),
        ("c=12MiB", Site { size: 12 << 20, ..SITE }),
        ("ttl-scale=4", Site { ttl_scale: 4, ..SITE }),
    ] {
        assert_close(hit_of(&explained(&log, &format!("now=24m&{change}"))), logged(&other.log()), 0.01, change);
    }
}

#[test]
fn a_warm_log_is_predicted_too() {
    let late = |site: Site| site.log().lines().skip(15_000).map(|line| format!("{line}\n")).collect::<String>();
    for (change, size) in [("c=48MiB", 48 << 20), ("c=12MiB", 12 << 20)] {
        let predicted = hit_of(&explained(&late(SITE), &format!("now=24m&{change}")));
        assert_close(predicted, logged(&late(Site { size, ..SITE })), 0.015, change);
    }
}

#[test]
fn a_spoiled_log_is_doubted() {
    let log = SITE.log();
    let each = |keep: fn(usize, &str) -> Option<String>| {
        log.lines().enumerate().filter_map(|(place, line)| Some(keep(place, line)? + "\n")).collect::<String>()
    };
    let sampled = each(|place, line| (place % 10 == 0).then(|| line.into()));
    let purged = each(|place, line| Some(if place % 4 == 0 { line.replace(" HIT", " MISS") } else { line.into() }));
    for (name, spoiled) in [("sampled", sampled), ("purged", purged)] {
        for now in ["now=24m", "now=auto"] {
            let report = explained(&spoiled, &format!("{now}&c=48MiB"));
            assert!(is_doubted(&report), "{name}, {now}: {:?}", report.sentences());
            assert!(report.details[0].starts_with("Expect "), "{name}: {:?}", report.details);
            let Diagnosis { levers, advice, .. } = report.diagnosis.unwrap();
            assert!(levers.is_empty() && advice.len() == 1 && advice[0].contains("do not explain"), "{advice:?}");
        }
    }
}

#[test]
fn typed_rules_are_not_checked_against_the_log() {
    let report = explained(&Site { nodes: 6, ..SITE }.log(), "c=24MiB&grace=1min");
    assert!(report.diagnosis.is_some() && !is_doubted(&report), "{:?}", report.sentences());
}

#[test]
fn slow_steady_eviction_does_not_pass_for_an_idle_timeout() {
    // Among these are the sizes at which an object stays one, two and three minutes.
    for mebibytes in (10..=40).step_by(3) {
        let report = explained(&Site { size: mebibytes << 20, ..SITE }.log(), "now=auto");
        let is_marked = report.warnings.concat().contains("about equally");
        assert!(is_marked || !report.details.concat().contains("idle"), "{mebibytes}: {:?}", report.sentences());
    }
}

#[test]
fn a_log_too_large_for_memory_is_learned_from_a_sample() {
    let site = Site { lines: 250_000, size: 128 << 20, ..SITE };
    let (scenario, env) = opened(&site.log(), "now=128m&c=256MiB", 4 << 20);
    let report = report_of(&scenario, env);
    assert!(report.warnings.concat().contains("1 key in"), "{:?}", report.sentences());
    assert_close(hit_of(&report), logged(&Site { size: 256 << 20, ..site }.log()), 0.03, report.sentences());
}

#[test]
fn rules_serve_a_log_without_verdicts() {
    let log = SITE.log();
    let plain = log.replace(" HIT", "").replace(" MISS", "").replace(" EXPIRED", "");
    let (mut scenario, env) = opened(&plain, "c=24MiB&server=nginx", 1 << 30);
    for rule in ["/recipes/*=1min", "/api/*=10s", "/search*=never", "/basket/*=never", "/nowhere/*=1s"] {
        scenario.add_rule(rules::rule(rule).unwrap());
    }
    let report = report_of(&scenario, env);
    assert_close(hit_of(&report), logged(&log), 0.01, "an origin's log");
    assert_eq!(report.warnings, ["No key of this log matches the rule for “/nowhere/*”."]);
    assert!(!scenario.to_link().contains("recipes"));
}

#[test]
fn every_policy_runs_under_the_rules() {
    let log = Site { lines: 6000, size: 4 << 20, ..SITE }.log();
    let (scenario, env) = opened(&log, "view=curve&now=4m&min-uses=2&grace=5s", 1 << 30);
    let mut context = tables::Context::quiet(env);
    let all = series::Series::all().filter(|series| series.is_simulated()).collect();
    let learned = context.plan(&scenario.with(|each| each.plot.series = Some(all))).unwrap();
    let table = context.curve(&learned, Some(&[4 << 20, 1 << 40])).unwrap();
    let cell = |row: usize, name: &str| {
        table.rows[row][table.columns.iter().position(|column| column == name).unwrap()].unwrap()
    };
    for name in learned.shown_series().iter().map(|series| series.name()) {
        assert!(cell(0, name) > 0.0 && cell(0, name) <= cell(1, "yours") + 0.01, "{name}");
        assert!(cell(0, &format!("{name}_origin")) >= 1.0 - cell(0, name), "{name}");
    }
}
