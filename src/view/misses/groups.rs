//! The table of a log's groups of keys.

use super::parts::{main_reason, part};
use crate::engine::{Plan, RealCache};
use crate::report::diagnosis::KeyGroup;
use crate::sim::{Breakdown, CacheStatus, NEVER};
use crate::sorting::LeanSort;
use crate::spelling::format;
use crate::workload::{TICKS_PER_SECOND, TtlRule};

/// `timeless` has each group's hit rate if nothing expired, and is empty if nothing does.
pub fn rows(plan: &Plan, by_group: &[(f64, Breakdown)], timeless: &[f64]) -> Vec<KeyGroup> {
    let Some(RealCache { learned, what_if, .. }) = plan.real_cache() else { return Vec::new() };
    let findings = &learned.findings;
    let mut rows = Vec::new();
    for (place, (group, (share, breakdown))) in findings.groups.iter().zip(by_group).enumerate() {
        if *share == 0.0 {
            continue;
        }
        let is_overruled =
            group.is_corrected || TtlRule::for_key(&what_if.rules, &group.name, &group.example).is_some();
        let ttl = what_if.ttl_of(group.ttl, &group.name, &group.example);
        let ttl = if ttl >= NEVER { f64::INFINITY } else { ttl as f64 / TICKS_PER_SECOND };
        let is_unknown = what_if.follows_findings && !is_overruled && !findings.has_written_ttls;
        let kept_for = match ttl {
            0.0 => "never".into(),
            f64::INFINITY if is_unknown => "longer than the log".into(),
            f64::INFINITY => "no limit".into(),
            seconds => format::duration(seconds),
        };
        let cost_of_expiry = timeless
            .get(place)
            .map_or(breakdown[CacheStatus::Expired], |hit| (hit - breakdown[CacheStatus::Hit]).max(0.0));
        let reason = main_reason(breakdown, cost_of_expiry).map(|status| part(status, share * breakdown[status]));
        rows.push(KeyGroup {
            name: group.name.clone(),
            share: *share,
            hit: breakdown[CacheStatus::Hit],
            ttl,
            kept_for,
            is_overruled,
            reason,
        });
    }
    let misses = |row: &KeyGroup| row.share * (1.0 - row.hit);
    rows.sort_short(|a, b| misses(b).total_cmp(&misses(a)));
    rows
}
