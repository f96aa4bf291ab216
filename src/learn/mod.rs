//! From a log's journal to the rules of the cache that wrote it, what is wrong with that cache, and how well both
//! explain the log. Knows no files and no scenarios.

mod aliases;
mod analysis;
mod causes;
mod cost;
mod findings;
mod groups;
mod guarded;
mod histories;
mod inquiry;
mod items;
mod look_aside;
mod own_ttls;
mod prediction;
mod room;
mod short_log;
mod size;
mod summary;
mod tally;
#[cfg(test)]
mod tests;
mod ttl;
mod warmth;
mod what_if;

use std::sync::Arc;

use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::xxh3_64;

pub use analysis::Analysis;
pub use causes::Cause;
pub use findings::{Findings, KeyGroup, Premises, TtlEvidence};
pub use prediction::{Loss, anchored, miss_rate};
pub use room::{Fullness, Room, SizeEvidence, Told};
pub use what_if::{CapacityUnit, WhatIf, ticks};

use crate::server::Mend;
use crate::sim::{ReplayStats, Setup, Spec};
use crate::workload::{Journal, TtlRule};
use cost::SickCache;

/// The rules explain a log if the replay's hit rate is this near to its own, so many verdicts agree, and no more than
/// this share of the requests missed for no known reason.
const LARGEST_GAP: f64 = 0.02;
const LEAST_AGREEMENT: f64 = 0.88;
const MOST_UNEXPLAINED: f64 = 0.05;

/// A real cache, and the replay that checks it.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Learned {
    pub premises: Premises,
    pub findings: Findings,
    pub room: Room,
    pub causes: Vec<Cause>,
    /// The share of the requests on which the replay and the log agree.
    pub agreement: f64,
    /// The replay's shares of misses, fetches and missed bytes: over the whole log, and over its second half.
    baseline: [[f64; 3]; 2],
    /// The share that it evicted, by each `Weight`.
    evicted: [f64; 2],
    /// That replay, if it was under LRU, whose result depends on no seed.
    under_lru: Option<ReplayStats>,
}

pub fn analyse(journal: &Journal, premises: &Premises) -> Arc<Analysis> {
    let name = xxh3_64(&postcard::to_allocvec(premises).unwrap_or_default());
    journal.derived(name, || Analysis::of(journal, premises))
}

impl Learned {
    /// Fits the size, replays the log as it was under the server's own policy, and then once without each cause.
    pub fn of(
        journal: &Journal,
        premises: Premises,
        corrections: &[TtlRule],
        told: Told,
        unit: CapacityUnit,
        spec: Spec,
        setup: Setup,
    ) -> Self {
        let analysis = analyse(journal, &premises);
        let mut findings = analysis.findings.corrected(corrections);
        let room = Room::find(&analysis, &WhatIf::as_learned(&findings, unit), told, setup);
        findings.idle = room.idle;
        let cache =
            SickCache { analysis: &analysis, findings: &findings, room: &room, server: told.server, spec, setup };
        let rules = WhatIf::as_learned(&findings, unit);
        let memory = room.memory(told.server, &rules, room.size, false);
        let likely = cache.explained_by(rules, memory);
        let (causes, stats) = (cache.causes(journal, &likely), likely.stats);
        for (group, replayed) in findings.groups.iter_mut().zip(&stats.by_group) {
            group.replayed_misses = replayed.map(miss_rate);
        }

        let agreement = 1.0 - stats.disagreements / stats.whole.requests.max(1.0);
        let evicted = [0, 1].map(|weight| prediction::evicted(&stats, weight));
        let mut learned = Self { premises, findings, room, causes, agreement, evicted, ..Self::default() };
        learned.baseline = learned.shares(&stats, 0.0);
        learned.under_lru = spec.is_lru.then_some(stats);
        learned
    }

    /// For a log that only the user's own rules are applied to.
    pub fn unchecked(journal: &Journal, premises: Premises) -> Self {
        Self { findings: analyse(journal, &premises).findings.clone(), premises, agreement: 1.0, ..Self::default() }
    }

    /// The replay that checked it, if one under LRU with these rules and this setting would be the same.
    pub fn known_replay(&self, what_if: &WhatIf, setting: u64) -> Option<&ReplayStats> {
        let (Self { premises, findings, room, .. }, stats) = (self, self.under_lru.as_ref()?);
        let never_fills =
            |setting: u64| room.memory(premises.server, what_if, setting, false).holds(stats.peak, findings.sampling);
        // Under a limit on keys, room is counted in another unit at some settings.
        let has_one_unit = !matches!(room.evidence, SizeEvidence::LimitedByKeys { .. });
        let is_alike = setting == room.size || (has_one_unit && never_fills(setting) && never_fills(room.size));
        (is_alike && what_if.is_as_learned(findings)).then_some(stats)
    }

    /// The cause that a change would take away, if the cache has it and the change is safe here.
    pub fn mended_by(&self, mend: Mend) -> Option<&Cause> {
        self.causes.iter().find(|cause| cause.remedy.as_ref().is_some_and(|remedy| remedy.mend == mend))
    }

    /// The hit rate of the replay that checks it.
    pub fn replayed(&self) -> f64 {
        self.replayed_by(Loss::Misses)
    }

    pub fn replayed_by(&self, loss: Loss) -> f64 {
        (1.0 - self.baseline[0][loss as usize]).max(0.0)
    }

    pub fn gap(&self) -> f64 {
        self.findings.logged.map_or(0.0, |[logged, _]| self.replayed() - logged)
    }

    /// The share of the requests that missed for no known reason, if it is too large to trust the rules.
    pub fn too_much_unexplained(&self) -> Option<f64> {
        Some(self.findings.unexplained[0]).filter(|&share| share > MOST_UNEXPLAINED)
    }

    pub fn explains_the_log(&self) -> bool {
        let (gap, unexplained) = (self.gap(), self.findings.unexplained[0]);
        // The replay hits where the log's misses are unexplained. A few of those are usual, and are shown as such.
        let is_near = (-LARGEST_GAP..=LARGEST_GAP + unexplained.min(LARGEST_GAP / 2.0)).contains(&gap);
        !self.premises.is_diagnosed || (is_near && self.agreement >= LEAST_AGREEMENT && unexplained <= MOST_UNEXPLAINED)
    }
}
