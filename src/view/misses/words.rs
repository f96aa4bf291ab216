//! The headline, and the lines under it.

use super::parts::main_reason;
use crate::engine::{Kind, Plan, Value};
use crate::report::Sentence;
use crate::series::Series;
use crate::sim::{Breakdown, CacheStatus};
use crate::spelling::format;
use crate::view::{amount, learned};

fn reason(plan: &Plan, breakdown: &Breakdown) -> String {
    let Some(status) = main_reason(breakdown) else { return String::new() };
    let kind = match status {
        CacheStatus::NotCacheable => "for objects that are never stored",
        CacheStatus::FirstRequest if learned::hides_evictions(plan) => "a key's first request in this log",
        CacheStatus::FirstRequest => "first requests",
        CacheStatus::Invalidated => "for copies that were deleted",
        CacheStatus::Expired => "for copies that had expired",
        CacheStatus::Evicted | CacheStatus::Hit => "for copies that were evicted",
    };
    let misses = 1.0 - breakdown[CacheStatus::Hit];
    let subject = match breakdown[status] / misses {
        0.9995.. => "All misses are",
        0.5.. => "Most misses are",
        _ => "The commonest misses are",
    };
    let memory = match 100.0 * breakdown[CacheStatus::Evicted] {
        _ if learned::hides_evictions(plan) => "the log is too short to tell what more memory would gain".into(),
        _ if learned::rival_idle(plan).is_some() => "the log does not tell whether more memory would help".into(),
        _ if status == CacheStatus::Evicted && misses < 0.001 => "more memory is what helps".into(),
        ..0.05 => "more memory would gain nothing".into(),
        points if status == CacheStatus::Evicted => format!("more memory could gain up to {points:.1} points"),
        points => format!("more memory would gain at most {points:.1} points"),
    };
    format!(" {subject} {kind}, and {memory}.")
}

pub fn headline(plan: &Plan, series: Series, breakdown: &Breakdown) -> Sentence {
    let size = amount(plan, plan.capacity() as f64);
    let hit = breakdown[CacheStatus::Hit];
    let (subject, hit) = match (&plan.kind, learned::logged(plan)) {
        (Kind::Learned(_), Some(logged)) if learned::is_as_it_was(plan, series) => ("Your cache hit ".into(), logged),
        (Kind::Learned(_), _) => ("With these changes your cache would hit ".into(), hit),
        (_, Some(_)) if plan.cache.rules.is_empty() => (format!("An ideal cache of {size} would hit "), hit),
        _ => (format!("A cache of {size} hits "), hit),
    };
    let reason = match &plan.kind {
        Kind::Learned(learned) if !learned.explains_the_log() => {
            " The rules that were learned do not explain this log, so the reasons are rough.".into()
        }
        _ => reason(plan, breakdown),
    };
    Sentence::new(subject, format::percent(hit, 3), format!(".{reason}"))
}

pub fn details(plan: &Plan, series: Series, value: Option<Value>) -> Vec<String> {
    let (entry, policy) = (series.entry(), series.policy().label());
    vec![match plan.kind {
        Kind::Learned(_) => return learned::account(plan, value.filter(|_| !learned::is_as_it_was(plan, series))),
        _ if value.is_some_and(|value| !value.settled) => {
            format!("This comes from a simulation of {policy} that has not settled.")
        }
        Kind::Trace | Kind::Rules(_) => format!("This is your log replayed under {policy}, from an empty cache."),
        Kind::Law if series.is_simulated() => format!("This comes from a simulation of {policy}."),
        Kind::Law => {
            format!("This comes from the formula “{}”. The Curve view shows how far to trust it.", entry.label)
        }
    }]
}
