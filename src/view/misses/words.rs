//! The headline, and the lines under it.

use super::parts::main_reason;
use crate::engine::work::Value;
use crate::report::Sentence;
use crate::scenario::Scenario;
use crate::series::{Series, Trust};
use crate::sim::server_replay::{Breakdown, CacheStatus};
use crate::spelling::format;
use crate::view::{amount, learned};

fn reason(scenario: &Scenario, breakdown: &Breakdown) -> String {
    let Some(status) = main_reason(breakdown) else { return String::new() };
    let kind = match status {
        CacheStatus::NotCacheable => "for objects that are never stored",
        CacheStatus::FirstRequest if learned::hides_evictions(scenario) => "a key's first request in this log",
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
        _ if learned::hides_evictions(scenario) => "the log is too short to tell what more memory would gain".into(),
        _ if learned::rival_idle(scenario).is_some() => "the log does not tell whether more memory would help".into(),
        _ if status == CacheStatus::Evicted && misses < 0.001 => "more memory is what helps".into(),
        ..0.05 => "more memory would gain nothing".into(),
        points if status == CacheStatus::Evicted => format!("more memory could gain up to {points:.1} points"),
        points => format!("more memory would gain at most {points:.1} points"),
    };
    format!(" {subject} {kind}, and {memory}.")
}

pub fn headline(scenario: &Scenario, series: Series, breakdown: &Breakdown) -> Sentence {
    let size = amount(scenario, scenario.capacity() as f64);
    let hit = breakdown[CacheStatus::Hit];
    let (subject, hit) = match learned::logged(scenario) {
        Some(logged) if learned::is_as_it_was(scenario, series) => ("Your cache hit ".into(), logged),
        _ if scenario.learns() => ("With these changes your cache would hit ".into(), hit),
        Some(_) if scenario.cache.rules.is_empty() => (format!("An ideal cache of {size} would hit "), hit),
        _ => (format!("A cache of {size} hits "), hit),
    };
    let is_trusted = !scenario.learns() || scenario.learned().is_some_and(|learned| learned.explains_the_log());
    let reason = if is_trusted {
        reason(scenario, breakdown)
    } else {
        " The rules that were learned do not explain this log, so the reasons are rough.".into()
    };
    Sentence::new(subject, format::percent(hit, 3), format!(".{reason}"))
}

pub fn details(scenario: &Scenario, series: Series, value: Option<Value>) -> Vec<String> {
    if scenario.learns() {
        let is_changed = !learned::is_as_it_was(scenario, series);
        return learned::account(scenario, value.filter(|_| is_changed));
    }
    let policy = series.policy().label();
    vec![match series.entry().trust {
        _ if value.is_some_and(|value| !value.settled) => {
            format!("This comes from a simulation of {policy} that has not settled.")
        }
        _ if scenario.replays() => format!("This is your log replayed under {policy}, from an empty cache."),
        Trust::Sampled => format!("This comes from a simulation of {policy}."),
        _ => {
            format!("This comes from the formula “{}”. The Curve view shows how far to trust it.", series.entry().label)
        }
    }]
}
