//! From a replay with something changed to what the real cache would do.

use super::{Findings, Learned, SizeEvidence, WhatIf};
use crate::server::Mend;
use crate::sim::{Breakdown, CacheStatus, Counts, NEVER, ReplayStats, Weight};

/// A changed cache may err further than the one that was checked, so the gap counts this many times.
const GAP_MARGIN: f64 = 1.5;
/// The cost of a cause that is only inferred is mostly right to within this share of it, or else these points.
const ERROR_OF_INFERRED: (f64, f64) = (0.25, 0.015);

/// What is counted against a cache.
#[derive(Clone, Copy, PartialEq)]
pub enum Loss {
    Misses,
    Fetches,
    MissedBytes,
}

impl Loss {
    pub fn weight(self) -> Weight {
        if self == Self::MissedBytes { Weight::Bytes } else { Weight::Requests }
    }
}

fn losses(counts: Counts, weight: f64) -> [f64; 3] {
    let requests = counts.requests.max(1.0);
    [weight * counts.misses / requests, weight * counts.fetches / requests, counts.missed_bytes / counts.bytes.max(1.0)]
}

pub fn miss_rate(counts: Breakdown) -> f64 {
    1.0 - counts[CacheStatus::Hit] / counts.iter().sum::<f64>().max(1.0)
}

/// Bends a replay's miss rates so that the cache as it was, which the replay gives as `replayed`, has the `logged` one.
/// None and all stay as they are.
pub fn anchored(miss: f64, replayed: f64, logged: f64) -> f64 {
    match miss - replayed {
        change if change.abs() < 1e-12 => logged,
        change if change < 0.0 => miss * logged / replayed,
        _ => 1.0 - (1.0 - miss) * (1.0 - logged) / (1.0 - replayed).max(1e-12),
    }
}

impl Learned {
    pub(super) fn shares(&self, stats: &ReplayStats, warm_up: f64) -> [[f64; 3]; 2] {
        let weight = if self.findings.sampling < 1.0 {
            self.findings.miss_worth * stats.whole.requests / (1.0 - warm_up)
        } else {
            1.0
        };
        [losses(stats.whole, weight), losses(stats.second_half, weight)]
    }

    /// A warm log does not show what another cache would have held at its start, so there only the change over its
    /// second half counts.
    fn by_replay(&self, stats: &ReplayStats, loss: Loss, what_if: &WhatIf) -> f64 {
        let [whole, late] = self.shares(stats, what_if.warm_up).map(|shares| shares[loss as usize]);
        let [before, late_before] = self.baseline.map(|shares| shares[loss as usize]);
        let goes_by_change = what_if.follows_findings && self.findings.is_warm && what_if.warm_up == 0.0;
        let share = match goes_by_change {
            // A flush may be in either half, so the halves do not compare. The replay lacks copies from before the
            // log, so the better of its two figures is the nearer.
            true if what_if.mends.contains(&Mend::Flush) => late.min(whole),
            true => before + late - late_before,
            false => whole,
        };
        share.clamp(0.0, 1.0)
    }

    /// Where the size's effect is read off the popularity law: the misses that the law gives at a setting and at the
    /// present one, and the doublings between the two.
    pub fn by_law(&self, setting: u64) -> Option<([f64; 2], f64)> {
        let SizeEvidence::ByLaw { curve, .. } = &self.room.evidence else { return None };
        let times = setting.clamp(1, NEVER) as f64 / self.room.size.max(1) as f64;
        Some(([times, 1.0].map(|times| curve.misses_at(times)), times.log2()))
    }

    /// `unseen` is the change in misses that evictions from before the log would bring, which no replay shows.
    pub fn predict(&self, stats: &ReplayStats, loss: Loss, what_if: &WhatIf, unseen: f64) -> f64 {
        let counted = if loss == Loss::Fetches { Loss::Misses } else { loss };
        let Some(logged) = self.findings.logged.filter(|_| what_if.follows_findings) else {
            return self.by_replay(stats, loss, what_if);
        };
        let (weight, miss) = (loss.weight() as usize, self.by_replay(stats, counted, what_if));
        let refreshes = self.by_replay(stats, loss, what_if) - miss;
        // A smaller cache evicts within the log too, and those misses must not count twice.
        let seen = if unseen > 0.0 { evicted(stats, weight).min(unseen) } else { 0.0 };
        let replayed = self.baseline[0][counted as usize];
        let gap = 1.0 - logged[weight] - replayed;
        // What is unexplained misses at any size. The rest of the gap is the size's, and goes with the evictions.
        let lasting = gap.clamp(0.0, self.findings.unexplained[weight]);
        let left =
            if self.evicted[weight] > 0.0 { (evicted(stats, weight) / self.evicted[weight]).min(1.0) } else { 1.0 };
        let miss = anchored(miss, replayed, replayed + lasting + left * (gap - lasting)) + unseen - seen;
        (miss + refreshes).clamp(0.0, 1.0)
    }

    /// The share that a mended cache might hit beyond its replay, with copies from before the log.
    pub fn unseen_past(&self, stats: &ReplayStats, loss: Loss, what_if: &WhatIf) -> f64 {
        let may_remember =
            what_if.mends.iter().any(|&mend| self.mended_by(mend).is_some_and(|cause| cause.may_cost_more));
        let weight = loss.weight() as usize;
        let all: f64 = stats.by_group.iter().flat_map(|group| group[weight]).sum();
        if may_remember { lasting_first_requests(&self.findings, stats, weight) / all.max(1.0) } else { 0.0 }
    }

    /// How far a prediction may be off either way, where that is more than usual.
    pub fn doubt(&self, what_if: &WhatIf) -> f64 {
        let is_unexplained = what_if.follows_findings && !self.explains_the_log();
        // False hits and false misses cancel in the gap, so half of all disagreements is a second measure.
        let unexplained = (GAP_MARGIN * self.gap().abs()).max((1.0 - self.agreement) / 2.0);
        // How many hidden copies there are, and which of them each request met, is drawn.
        let merged = what_if.mends.iter().filter(|mend| matches!(mend, Mend::Vary | Mend::Route));
        let inferred = merged.filter_map(|&mend| self.mended_by(mend)).filter(|cause| cause.to_be_sure.is_some());
        let of_copies: f64 =
            inferred.map(|cause| (ERROR_OF_INFERRED.0 * cause.shares[0]).max(ERROR_OF_INFERRED.1)).sum();
        (if is_unexplained { unexplained.max(self.findings.unexplained[0]) } else { 0.0 })
            + of_copies
            + self.findings.sampling_error
    }
}

/// Those of the groups whose copies last so long that one from before the log could have answered.
pub(super) fn lasting_first_requests(findings: &Findings, stats: &ReplayStats, weight: usize) -> f64 {
    let lasting = findings.groups.iter().zip(&stats.by_group).filter(|(group, _)| group.ttl > findings.span / 2);
    lasting.map(|(_, replayed)| replayed[weight][CacheStatus::FirstRequest]).sum()
}

pub(super) fn evicted(stats: &ReplayStats, weight: usize) -> f64 {
    let groups = || stats.by_group.iter().map(|group| group[weight]);
    groups().map(|group| group[CacheStatus::Evicted]).sum::<f64>() / groups().flatten().sum::<f64>().max(1.0)
}
