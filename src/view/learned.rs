//! What the views say of a cache that was learned from its log: how well that went, and where to doubt it.

use super::amount;
use crate::engine::{Kind, Plan, RealCache, Value};
use crate::learn::{KeyGroup, Learned, SizeEstimate, WhatIf};
use crate::report::diagnosis::tenths;
use crate::scenario::View;
use crate::series::Series;
use crate::sim::NEVER;
use crate::spelling::format::{self, percent};
use crate::workload::TICKS_PER_SECOND;

/// A hit rate that rises by this much from the whole log to its second half is still warming up.
const COLD_START: f64 = 0.035;
/// A TTL shows its effect once the log is so many times as long.
const FEWEST_LIVES: u64 = 2;
/// A size shows its effect once the server has enforced it so many times.
const FEWEST_ROUNDS: u64 = 3;

/// Almost any rules explain a log of fewer requests.
const FEWEST_REQUESTS: u64 = 50;

/// Why nothing may be concluded from the rules that were learned, as the start of a sentence.
pub fn unexplained(plan: &Plan) -> Option<String> {
    let Kind::Learned(learned) = &plan.kind else { return None };
    match plan.trace()?.requests {
        few @ ..FEWEST_REQUESTS => {
            Some(format!("The log has only {} to learn from", format::counted(few as f64, "request")))
        }
        _ => (!learned.explains_the_log()).then(|| "The rules that were learned do not explain this log".into()),
    }
}

/// The hit rate by the log's own verdicts.
pub fn logged(plan: &Plan) -> Option<f64> {
    let of_trace = || plan.trace()?.real_hit_rate;
    plan.learned().and_then(|learned| learned.findings.logged).or_else(of_trace)
}

/// Whether nothing differs from the cache that wrote the log.
pub fn is_as_it_was(plan: &Plan, series: Series) -> bool {
    let (Kind::Learned(learned), Some(cache)) = (&plan.kind, plan.real_cache()) else { return false };
    let has_same_rules = cache.what_if == WhatIf::as_learned(&learned.findings, plan.capacity_unit());
    has_same_rules && series.entry().is_learned && plan.capacity() == plan.size_now()
}

fn size(plan: &Plan, learned: &Learned) -> Option<String> {
    let spell = |size: u64| amount(plan, format::round(plan.in_own_unit(size) as f64, 2));
    match learned.estimate {
        SizeEstimate::Given => None,
        SizeEstimate::Estimated { low, high } => {
            let is_filtered = plan.own_data().is_some_and(|data| data.options.iter().any(|(name, _)| name == "where"));
            let subject = if is_filtered { "The part of it that these rows take" } else { "Its size" };
            Some(format!("{subject} seems to be {} ({} to {}).", spell(learned.size), spell(low), spell(high)))
        }
        SizeEstimate::NeverFilled { .. } if hides_evictions(plan) || unexplained(plan).is_some() => {
            Some("Its size is unknown.".into())
        }
        SizeEstimate::NeverFilled { used } => Some(format!(
            "It never filled: {} would have done. Its size is unknown, and is taken to be ample.",
            spell(used)
        )),
    }
}

/// What was learned that no control and no table shows at first.
fn habits(learned: &Learned) -> Vec<String> {
    let (idle, uses) = (learned.findings.idle, learned.findings.min_uses);
    let idle = (idle < NEVER).then(|| format!("It drops what is idle for {}.", length(idle)));
    idle.into_iter().chain((uses > 1).then(|| format!("It stores an object after {uses} requests."))).collect()
}

fn length(ticks: u64) -> String {
    format::duration(ticks as f64 / TICKS_PER_SECOND)
}

/// Rounded down, so that 100.0% means every request.
fn agreement(learned: &Learned) -> String {
    tenths((1000.0 * learned.agreement).floor() / 1000.0)
}

/// The check against the log, and the size. `prediction` is the value of a what-if.
pub fn account(plan: &Plan, prediction: Option<Value>) -> Vec<String> {
    let Kind::Learned(learned) = &plan.kind else { return Vec::new() };
    let Some(logged) = learned.findings.logged else { return Vec::new() };
    let range = prediction
        .and_then(|value| Some((value.hit, value.interval?)))
        .map(|(hit, (low, high))| format!("Expect a hit rate of {}.", format::range(low, hit, high, 1.0)));
    let check = format!(
        "Replayed as it was, it hits {} against the log's {}, and agrees with the log on {} of requests.",
        percent(learned.replayed(), 3),
        percent(logged, 3),
        agreement(learned),
    );
    range.into_iter().chain([check]).chain(size(plan, learned)).chain(habits(learned)).collect()
}

fn mismatch(learned: &Learned, what_if: &WhatIf) -> Option<String> {
    let logged = learned.findings.logged.filter(|_| !learned.explains_the_log())?;
    let size = if learned.estimate == SizeEstimate::Given { "the size or the server may be wrong, " } else { "" };
    let is_corrected = learned.findings.groups.iter().any(|group| group.is_corrected);
    let ttl = if is_corrected { "a TTL that you corrected may not be the real one, " } else { "" };
    let doubt = format::points(learned.doubt(what_if).min(1.0));
    Some(format!(
        "The rules do not explain this log: it shows {} hits, its replay has {}, and they agree on {} of requests. As \
         for the cause, {ttl}{size}it may hold several cache nodes, it may be a sample, or Vary or purges may be at \
         work. Any prediction may be off by {doubt} or more.",
        percent(logged, 3),
        percent(learned.replayed(), 3),
        agreement(learned),
    ))
}

fn shortness(learned: &Learned, what_if: &WhatIf) -> Option<String> {
    let findings = &learned.findings;
    let span = length(findings.span);
    let ttls = findings.groups.iter().map(|group| what_if.ttl_of(group.ttl, &group.name, &group.example));
    let outlasts = ttls.filter(|&ttl| ttl < NEVER).any(|ttl| ttl * FEWEST_LIVES > findings.span);
    let manager = learned.server.and_then(|server| Some((server.label(), server.model().storage.manager?.period)));
    if let Some((server, period)) = manager.filter(|(_, period)| (1..FEWEST_ROUNDS * period).contains(&findings.span)) {
        let period = length(period);
        return Some(format!(
            "The long run will differ: {server} enforces its size only every {period}, and the log covers just {span}."
        ));
    }
    let rise = findings.logged.map_or(0.0, |logged| findings.logged_late - logged);
    if what_if.follows_findings && what_if.warm_up == 0.0 && findings.sampling == 1.0 && rise > COLD_START {
        let late = percent(findings.logged_late, 3);
        return Some(format!(
            "The long run will differ: the cache was still warming up, and hit {late} in the log's second half."
        ));
    }
    outlasts
        .then(|| format!("The long run will differ: the log covers {span}, which is too short for some of the TTLs."))
}

/// For a log that shows what its cache did, and is replayed without that.
pub fn ideal_notice(plan: &Plan, remedy: &str) -> Option<String> {
    plan.own_data().filter(|_| matches!(plan.kind, Kind::Trace | Kind::Rules(_)))?.cache?;
    let own = logged(plan).map(|logged| format!(", which by the log hit {}", percent(logged, 3)));
    Some(format!(
        "These figures are for an ideal cache, not for yours{}. To learn yours from the log, {remedy}.",
        own.unwrap_or_default()
    ))
}

/// Curve replays a plain log's keys alone, and Misses knows what each request was. Each says where that matters.
pub fn unanswerable(plan: &Plan) -> Option<String> {
    let is_grouped_in_misses = !plan.has_rules()
        && plan.own_data()?.cache.is_none()
        && plan.with(|misses| misses.view = View::Misses).needs_keys();
    let share = plan.replayed().filter(|_| is_grouped_in_misses)?.unanswerable;
    let (here, other) = if plan.view == View::Misses {
        ("they never hit", "Curve lets them")
    } else {
        ("they can hit", "Misses does not let them")
    };
    (share >= 0.0005).then(|| {
        format!("POSTs, writes and errors are {} of the requests. Here {here}, and {other}.", percent(share, 2))
    })
}

/// Whether the log is too short to tell what another size would do.
pub fn hides_evictions(plan: &Plan) -> bool {
    matches!(&plan.kind, Kind::Learned(learned) if learned.findings.is_shorter_than_a_stay)
}

/// An idle timeout that explains the log as well as a full cache does, if a copy could outlive it.
pub fn rival_idle(plan: &Plan) -> Option<u64> {
    let RealCache { learned, what_if, .. } = plan.real_cache()?;
    let idle = learned.rival_idle?;
    let outlives = |ttl: u64| ttl.saturating_add(what_if.grace) > idle;
    let mut ttls = learned.findings.groups.iter().map(|group| what_if.ttl_of(group.ttl, &group.name, b""));
    (!what_if.rules.is_empty() || ttls.any(outlives)).then_some(idle)
}

/// Reasons to doubt a replay under rules.
pub fn warnings(plan: &Plan) -> Vec<String> {
    let mut warnings = Vec::new();
    let Some(RealCache { learned, what_if, .. }) = plan.real_cache() else { return warnings };
    let findings = &learned.findings;
    warnings.extend(mismatch(&learned, &what_if).filter(|_| what_if.follows_findings));
    warnings.extend(shortness(&learned, &what_if));
    if hides_evictions(plan) {
        let warning = "The cache keeps copies from before the log began, so a first request here may have missed \
            because of an earlier eviction. Figures for other sizes may be far off; a longer log would tell.";
        warnings.push(warning.into());
    }
    if let Some(idle) = rival_idle(plan).map(length) {
        warnings.push(format!(
            "A full cache and an idle timeout of {idle} explain this log about equally, and only the first would gain \
             from memory. Give the cache's size to tell them apart."
        ));
    }
    let has_unknown_ttl = findings.groups.iter().any(|group| group.ttl >= NEVER && !group.is_corrected);
    let usual_grace = learned.server.map_or(0, |server| server.model().storage.usual_grace);
    let has_less_grace = what_if.grace < findings.grace || (plan.cache.grace.is_some() && what_if.grace < usual_grace);
    if what_if.follows_findings && has_unknown_ttl && has_less_grace {
        let warning = "Less grace may cost more than this. Grace can hide a short TTL from the log, so give the \
            real one for any group that is kept “longer than the log”.";
        warnings.push(warning.into());
    }
    let is_newly_stored = |group: &&KeyGroup| group.ttl == 0 && what_if.ttl_of(0, &group.name, &group.example) > 0;
    let newly_stored: Vec<&str> = findings.groups.iter().filter(is_newly_stored).map(|group| &*group.name).collect();
    if what_if.follows_findings && !newly_stored.is_empty() {
        warnings.push(format!(
            "This stores {}, which your cache does not. Such pages are often private.",
            format::listed(&newly_stored)
        ));
    }
    if findings.sampling < 1.0 {
        let (one_in, error) = (format::count(1.0 / findings.sampling), format::points(findings.sampling_error));
        warnings.push(format!("The log is large, so this goes by 1 key in {one_in}, and is good to about {error}."));
    }
    let is_stray = |name: &&String| findings.groups.iter().all(|group| group.name != **name);
    let strays = plan.cache.corrections.iter().map(|correction| &correction.pattern).filter(is_stray);
    warnings.extend(strays.map(|name| format!("This log has no group “{name}” to correct.")));
    warnings
        .extend(plan.unmatched_rules.iter().map(|rule| format!("No key of this log matches the rule for “{rule}”.")));
    warnings
}
