//! What each cause costs, which is what a replay gains without it.

use std::sync::Arc;

use hashbrown::HashSet;

use super::causes::{Cause, Cost, keys};
use super::{Analysis, Findings, Room, SizeEvidence, WhatIf};
use crate::server::Server;
use crate::sim::{EventLog, Memory, ReplayStats, ServerReplay, Setup, Spec};
use crate::workload::Journal;

/// A cause is named if it makes this share of the requests miss, or of the bytes.
const LEAST_COST: [f64; 2] = [0.01, 0.1];

pub struct SickCache<'a> {
    pub analysis: &'a Analysis,
    pub findings: &'a Findings,
    pub room: &'a Room,
    pub server: Option<Server>,
    pub spec: Spec,
    pub setup: Setup,
}

fn is_costly(cause: &Cause) -> bool {
    cause.shares.iter().zip(LEAST_COST).any(|(&share, least)| share >= least)
}

impl SickCache<'_> {
    pub fn replay(&self, log: &Arc<EventLog>, rules: &WhatIf, memory: Memory) -> ReplayStats {
        ServerReplay::new(Arc::clone(log), Arc::new(rules.plain_config(log)), memory, self.spec, self.setup).finish()
    }

    fn gain(&self, sick: &ReplayStats, cured: &ReplayStats, is_late: bool) -> [f64; 2] {
        let [before, after] =
            [sick, cured].map(|stats| if is_late && self.findings.is_warm { stats.second_half } else { stats.whole });
        let worth = self.findings.miss_worth * sick.whole.requests / before.requests.max(1.0);
        let bytes = (before.missed_bytes - after.missed_bytes) / before.bytes.max(1.0);
        [worth * (before.misses - after.misses), bytes].map(|share| share.max(0.0))
    }

    /// The costliest first. `sick` is the replay of the log as it was, under those `rules`.
    pub fn causes(&self, journal: &Journal, rules: &WhatIf, sick: &ReplayStats) -> Vec<Cause> {
        let Self { analysis, findings, room, server, .. } = *self;
        let memory = room.memory(server, rules.unit, room.size, false);
        let mut causes = Vec::new();
        for suspect in &analysis.suspects {
            let shares = match &suspect.cost {
                Cost::Counted([misses, bytes]) => [findings.miss_worth * misses, bytes / sick.whole.bytes.max(1.0)],
                Cost::Replayed(cure) | Cost::ReplayedLate(cure) => {
                    let mut cured = EventLog::clone(&analysis.log);
                    cure(journal, &mut cured);
                    let is_late = matches!(suspect.cost, Cost::ReplayedLate(_));
                    self.gain(sick, &self.replay(&Arc::new(cured), rules, memory), is_late)
                }
            };
            let cause = Cause { shares, ..suspect.cause.clone() };
            let is_cost_unknown = suspect.needs_long_log && findings.is_shorter_than_a_stay && !is_costly(&cause);
            causes.push(Cause { is_cost_unknown, ..cause });
        }
        if let SizeEvidence::LimitedByKeys { fitted, keys } = room.evidence {
            let cause = keys::cause(journal, &analysis.log, server, [room.size, fitted], keys);
            let by_bytes = Memory { model: rules.unit.storage_model(server), size: room.size, ..memory };
            causes.push(Cause { shares: self.gain(sick, &self.replay(&analysis.log, rules, by_bytes), true), ..cause });
        }
        causes.retain(|cause| is_costly(cause) || cause.is_cost_unknown);
        // Hidden variants beside logged ones have the same cure, so they would count twice.
        let mut kinds = HashSet::new();
        causes.sort_by(|a, b| b.shares[0].total_cmp(&a.shares[0]));
        causes.retain(|cause| kinds.insert(cause.kind.clone()));
        causes
    }
}
