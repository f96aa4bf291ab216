//! From a log's journal to the rules of the cache that wrote it, and how well they explain it. Knows no files and no
//! words.

mod aliases;
mod analysis;
mod groups;
mod histories;
mod look_aside;
mod size;
#[cfg(test)]
mod tests;
mod ttl;
mod what_if;

use std::sync::Arc;

use serde::{Deserialize, Serialize};

pub use analysis::{Analysis, Findings, KeyGroup};
pub use size::SizeEstimate;
pub use what_if::{CapacityUnit, WhatIf, ticks};

use crate::server::Server;
use crate::sim::{Counts, Memory, NEVER, ReplayStats, ServerReplay, Setup, Spec};
use crate::workload::{Journal, TtlRule};
use size::Search;

/// The rules explain a log if the replay's hit rate is this near to its own, and so many verdicts agree.
const LARGEST_GAP: f64 = 0.02;
const LEAST_AGREEMENT: f64 = 0.88;

/// Until it is fitted, nginx's manager is taken to be halfway through its sleep when the log begins. In ticks.
const USUAL_PHASE: u64 = 5000;
/// A changed cache may err further than the one that was checked, so the gap counts this many times.
const GAP_MARGIN: f64 = 1.5;

/// A real cache, and the replay that checks it.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Learned {
    pub findings: Findings,
    pub server: Option<Server>,
    pub size: u64,
    pub estimate: SizeEstimate,
    pub phase: u64,
    /// The share of the requests on which the replay and the log agree.
    pub agreement: f64,
    /// An idle timeout that explains the log about as well as a full cache does, whichever of the two was taken.
    pub rival_idle: Option<u64>,
    /// The replay's shares of misses, fetches and missed bytes: over the whole log, and over its second half.
    baseline: [[f64; 3]; 2],
}

/// What is counted against a cache.
#[derive(Clone, Copy)]
pub enum Loss {
    Misses,
    Fetches,
    MissedBytes,
}

pub fn analyse(journal: &Journal) -> Arc<Analysis> {
    journal.derived(|| Analysis::of(journal))
}

fn losses(counts: Counts, weight: f64) -> [f64; 3] {
    let requests = counts.requests.max(1.0);
    [weight * counts.misses / requests, weight * counts.fetches / requests, counts.missed_bytes / counts.bytes.max(1.0)]
}

impl Learned {
    /// Finds what `size` leaves open, and replays the log as it was, under the server's own policy.
    pub fn of(
        journal: &Journal,
        corrections: &[TtlRule],
        server: Option<Server>,
        size: Option<u64>,
        unit: CapacityUnit,
        spec: Spec,
        setup: Setup,
    ) -> Self {
        let analysis = analyse(journal);
        let findings = analysis.findings.corrected(corrections);
        let memory = Memory { model: unit.storage_model(server), size: size.unwrap_or(0), phase: USUAL_PHASE };
        let fit = |idle: u64| {
            let as_it_was = WhatIf { idle, ..WhatIf::as_learned(&findings, unit) };
            let search = Search::new(&analysis.log, |log| as_it_was.plain_config(log), setup);
            let (memory, estimate) = match size {
                Some(_) => (Memory { phase: search.phase(memory), ..memory }, SizeEstimate::Given),
                None => search.size(memory),
            };
            (search.disagreement(memory), as_it_was, memory, estimate)
        };
        // Under steady traffic LRU evicts at a steady age, which can pass for an idle timeout.
        let mut fits = vec![fit(NEVER)];
        fits.extend((analysis.findings.idle < NEVER).then(|| fit(analysis.findings.idle)));
        fits.sort_by(|a, b| a.0.total_cmp(&b.0));
        let is_close = fits.get(1).is_some_and(|other| is_close_call(fits[0].0, other.0));
        let (_, as_it_was, memory, estimate) = fits.swap_remove(0);
        let size_was_open = size.is_none();
        let size = if estimate == SizeEstimate::Given { memory.size } else { two_digits(memory.size) };
        let config = Arc::new(as_it_was.plain_config(&analysis.log));
        let stats =
            ServerReplay::new(Arc::clone(&analysis.log), config, Memory { size, ..memory }, spec, setup).finish();
        let agreement = 1.0 - stats.disagreements / stats.whole.requests.max(1.0);
        let mut learned =
            Self { findings, size, estimate, phase: memory.phase, agreement, ..Self::unchecked(journal, server) };
        learned.rival_idle = (is_close && size_was_open).then_some(learned.findings.idle);
        learned.findings.idle = as_it_was.idle;
        learned.baseline = learned.shares(&stats, 0.0);
        learned
    }

    /// For a log that only the user's own rules are applied to.
    pub fn unchecked(journal: &Journal, server: Option<Server>) -> Self {
        let findings = analyse(journal).findings.clone();
        Self { findings, server, phase: USUAL_PHASE, agreement: 1.0, ..Self::default() }
    }

    fn shares(&self, stats: &ReplayStats, warm_up: f64) -> [[f64; 3]; 2] {
        let weight = if self.findings.sampling < 1.0 {
            self.findings.miss_worth * stats.whole.requests / (1.0 - warm_up)
        } else {
            1.0
        };
        [losses(stats.whole, weight), losses(stats.second_half, weight)]
    }

    /// The hit rate of the replay that checks it.
    pub fn replayed(&self) -> f64 {
        (1.0 - self.baseline[0][Loss::Misses as usize]).max(0.0)
    }

    pub fn knows_size(&self) -> bool {
        !matches!(self.estimate, SizeEstimate::NeverFilled { .. })
    }

    pub fn gap(&self) -> f64 {
        self.findings.logged.map_or(0.0, |logged| self.replayed() - logged)
    }

    pub fn explains_the_log(&self) -> bool {
        self.gap().abs() <= LARGEST_GAP && self.agreement >= LEAST_AGREEMENT
    }

    /// A warm log does not show what another cache would have held at its start, so there only the change over its
    /// second half counts.
    pub fn predict(&self, stats: &ReplayStats, loss: Loss, what_if: &WhatIf) -> f64 {
        let [whole, late] = self.shares(stats, what_if.warm_up).map(|shares| shares[loss as usize]);
        let [before, late_before] = self.baseline.map(|shares| shares[loss as usize]);
        let goes_by_change = what_if.follows_findings && self.findings.is_warm && what_if.warm_up == 0.0;
        (if goes_by_change { before + late - late_before } else { whole }).clamp(0.0, 1.0)
    }

    /// How far a prediction may be off either way, where that is more than usual.
    pub fn doubt(&self, what_if: &WhatIf) -> f64 {
        let is_unexplained = what_if.follows_findings && !self.explains_the_log();
        // False hits and false misses cancel in the gap, so half of all disagreements is a second measure.
        let unexplained = (GAP_MARGIN * self.gap().abs()).max((1.0 - self.agreement) / 2.0);
        (if is_unexplained { unexplained } else { 0.0 }) + self.findings.sampling_error
    }
}

/// Whether the log cannot tell two explanations apart: the rival has under half as many disagreements again as the
/// best. A request in a thousand is allowed too, for where both fit all but perfectly.
fn is_close_call(best: f64, rival: f64) -> bool {
    rival < 1.5 * best + 0.001
}

/// Rounded, because an estimate is no surer than that.
fn two_digits(size: u64) -> u64 {
    let unit = 10u64.pow(size.max(1).ilog10().saturating_sub(1));
    (size + unit / 2) / unit * unit
}
