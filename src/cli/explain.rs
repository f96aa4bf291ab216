//! Prints why a cache misses and what would help: for a person, or as JSON.

use clap::ArgMatches;
use serde_json::{Map, Value, json};

use super::arguments::given;
use super::before;
use crate::Error;
use crate::engine::{Focus, Kind, Plan, reasons};
use crate::library::command::SWEEP;
use crate::library::tables::{Context, checked};
use crate::report::diagnosis::{Cause, Diagnosis, KeyGroup, Lever, Part, Shift, Unranked};
use crate::report::{Report, text};
use crate::scenario::{Capacity, Scenario};
use crate::spelling::shell;
use crate::view;

pub fn run(
    context: &mut Context,
    scenario: &Scenario,
    matches: &ArgMatches,
    notes: &mut Vec<String>,
) -> Result<String, Error> {
    let mut scenario = scenario.clone();
    if scenario.trace().is_some() && scenario.cache.now.is_none() && super::value(matches, "c").is_none() {
        // The default size says nothing of this log.
        scenario.cache.c = Plan::of(&scenario).telling_size();
    }
    let plan = context.plan(&scenario)?;
    let report = in_words(context, &scenario)?;
    let diagnosis = report.diagnosis.as_ref().ok_or_else(|| Error::new(report.answer.text()))?;
    let comparison = before::compare(matches, &scenario, diagnosis, notes)?;
    if !matches.get_flag("json") {
        let changes = comparison.iter().map(|comparison| text::comparison(comparison) + "\n");
        return Ok(changes.chain([text::diagnosis(&report, diagnosis, matches.get_flag("lines"))]).collect());
    }
    notes.extend(report.sentences());
    let mut json = as_json(&plan, diagnosis, matches);
    json["comparison"] = comparison.as_ref().map_or(Value::Null, before::as_json);
    Ok(format!("{json:#}\n"))
}

/// The report without its chart, which would take a replay or a simulation for each of its sizes.
pub fn in_words(context: &mut Context, scenario: &Scenario) -> Result<Report, Error> {
    checked(&Plan::of(scenario))?;
    Ok(context.complete(|work| {
        work.is_text_only = true;
        view::report(scenario, work)
    }))
}

/// Every flag that `curve` needs for the same cache, but for the files.
fn flags(plan: &Plan, matches: &ArgMatches) -> Vec<(String, String)> {
    let mut flags = given(matches);
    flags.retain(|(name, _)| {
        !["file", "before", "before-now", "now", "metric", "rank"].contains(&name.as_str())
            && !SWEEP.contains(&name.as_str())
    });
    if reasons::focus(plan) == Focus::Bytes {
        flags.push(("metric".into(), "bytes".into()));
    }
    for key in ["now", "c"].into_iter().filter(|&key| key == "now" || plan.cache.c != Capacity::Now) {
        flags.extend(plan.get(key).map(|text| (key.into(), text)));
    }
    flags
}

fn as_json(plan: &Plan, diagnosis: &Diagnosis, matches: &ArgMatches) -> Value {
    let misses: Map<String, Value> =
        diagnosis.parts[1..].iter().map(|Part { id, share, .. }| ((*id).into(), json!(share))).collect();
    let group = |group: &KeyGroup| {
        let reason = group.reason.as_ref().map(|part| part.id);
        let KeyGroup { name, share, hit, ttl, kept_for, .. } = group;
        json!({ "name": name, "share": share, "hit": hit, "ttl": ttl, "kept_for": kept_for, "reason": reason })
    };
    let lever = |Lever { kind, what, gain, range, origin, shifts, price, recipe, flag: (name, text) }: &Lever| {
        let mut flags = flags(plan, matches);
        flags.retain(|(other, _)| other != name || *name == "rule");
        flags.push(((*name).into(), text.clone()));
        let flags: Vec<String> = flags.iter().flat_map(|(name, text)| shell::flag(name, text)).collect();
        let [before, after] = [|shift: &Shift| shift.before, |shift: &Shift| shift.after].map(|read| {
            shifts.iter().map(|shift| (shift.id.into(), json!(read(shift)))).collect::<Map<String, Value>>()
        });
        json!({
            "what": what, "gain": gain, "origin": origin,
            "setting": recipe.as_ref().map_or("", |recipe| recipe.setting),
            "price": price, "flags": flags,
            "before": before, "after": after, "kind": kind,
            "recipe": recipe.as_ref().map(|recipe| recipe.text()),
            "caution": recipe.as_ref().map(|recipe| &recipe.caution),
            "gain_low": range.map(|range| range.0), "gain_high": range.map(|range| range.1),
        })
    };
    let cause = |Cause { kind, what, evidence, lines, share, least_share, may_cost_more }: &Cause| {
        let mut cause = json!({
            "kind": kind, "what": what, "evidence": evidence, "share": share,
            "share_low": least_share, "share_high": (!may_cost_more).then_some(share),
        });
        if matches.get_flag("lines") {
            cause["lines"] = json!(lines);
        }
        cause
    };
    let unranked = |Unranked { what, why }: &Unranked| json!({ "what": what, "why": why });
    let learned = if let Kind::Learned(learned) = &plan.kind { Some(learned) } else { None };
    json!({
        "hit": diagnosis.parts[0].share,
        "logged": diagnosis.logged,
        "logged_low": diagnosis.logged_range.map(|[low, _]| low),
        "logged_high": diagnosis.logged_range.map(|[_, high]| high),
        "revalidated": learned.map(|learned| learned.findings.revalidated),
        "replayed": learned.map(|learned| learned.replayed()),
        "causes": diagnosis.causes.iter().map(cause).collect::<Vec<_>>(),
        "unexplained": diagnosis.unexplained,
        "counted": diagnosis.counted,
        "agreement": learned.map(|learned| learned.agreement),
        "explained": learned.map(|learned| learned.explains_the_log()),
        "server": plan.server().map(|server| server.model().name),
        "now": learned.filter(|learned| learned.room.knows_size()).map(|_| plan.size_now()),
        "unit": if plan.by_bytes() { "bytes" } else { "objects" },
        "misses": misses,
        "evicted_anyway": diagnosis.parts.iter().map(|part| part.evicted_anyway).sum::<f64>(),
        "limit": diagnosis.limit,
        "groups": diagnosis.groups.iter().map(group).collect::<Vec<_>>(),
        "levers": diagnosis.levers.iter().map(lever).collect::<Vec<_>>(),
        "unranked": diagnosis.unranked.iter().map(unranked).collect::<Vec<_>>(),
    })
}
