//! What each cause costs, which is what a replay gains without it. The cured cache may need more room or a longer TTL
//! than the log has shown, or hold more than the log has keys, so a cost may be a range.

use std::cell::LazyCell;
use std::sync::Arc;

use hashbrown::HashSet;

use super::causes::{Cause, Cost, Suspect, keys};
use super::{Analysis, Findings, Room, SizeEvidence, WhatIf, prediction, warmth};
use crate::server::Server;
use crate::sim::{EventLog, Memory, ReplayStats, ServerReplay, Setup, Spec};
use crate::workload::Journal;

/// A cause is named if it makes this share of the requests miss, or of the bytes.
const LEAST_COST: [f64; 2] = [0.01, 0.1];
/// A share of the requests that is too small to sway a cost.
const NEGLIGIBLE: f64 = 0.02;

pub struct SickCache<'a> {
    pub analysis: &'a Analysis,
    pub findings: &'a Findings,
    pub room: &'a Room,
    pub server: Option<Server>,
    pub spec: Spec,
    pub setup: Setup,
}

/// Rules and a size that explain the log, and its replay under them.
pub struct Explanation {
    rules: WhatIf,
    memory: Memory,
    pub stats: ReplayStats,
}

fn is_costly(cause: &Cause) -> bool {
    cause.shares.iter().zip(LEAST_COST).any(|(&share, least)| share >= least)
}

impl SickCache<'_> {
    fn replay(&self, log: &Arc<EventLog>, rules: &WhatIf, memory: Memory) -> ReplayStats {
        ServerReplay::new(Arc::clone(log), Arc::new(rules.plain_config(log)), memory, self.spec, self.setup).finish()
    }

    pub fn explained_by(&self, rules: WhatIf, memory: Memory) -> Explanation {
        Explanation { stats: self.replay(&self.analysis.log, &rules, memory), rules, memory }
    }

    /// With the least room and the shortest TTLs that the log allows, unless it shows them all.
    fn cautious(&self, likely: &Explanation) -> Option<Explanation> {
        let (rules, mut memory) = (likely.rules.with_shortest_ttls(self.findings), likely.memory);
        if !self.room.knows_size() {
            memory.size = memory.size.min(memory.model.overhead + likely.stats.peak.ceil() as u64);
        }
        (rules != likely.rules || memory.size != likely.memory.size).then(|| self.explained_by(rules, memory))
    }

    fn gain(&self, sick: &ReplayStats, cured: &ReplayStats, is_late: bool) -> [f64; 2] {
        let [before, after] =
            [sick, cured].map(|stats| if is_late && self.findings.is_warm { stats.second_half } else { stats.whole });
        let worth = self.findings.miss_worth * sick.whole.requests / before.requests.max(1.0);
        let bytes = (before.missed_bytes - after.missed_bytes) / before.bytes.max(1.0);
        [worth * (before.misses - after.misses), bytes].map(|share| share.max(0.0))
    }

    /// Whether the cured cache might have answered many of the replay's first requests with copies from before the log.
    fn may_remember_more(&self, cured: &ReplayStats) -> bool {
        let first_requests = prediction::lasting_first_requests(self.findings, cured, 0);
        let has_room = prediction::evicted(cured, 0) < NEGLIGIBLE;
        let has_past = warmth::began_with_copies(&self.analysis.log);
        self.findings.is_shorter_than_a_stay
            || (has_past && has_room && first_requests > NEGLIGIBLE * cured.whole.requests)
    }

    /// `cured` replays the log without the cause, under either explanation.
    fn priced(
        &self,
        suspect: &Suspect,
        likely: &Explanation,
        cautious: &Option<Explanation>,
        cured: impl Fn(&Explanation) -> ReplayStats,
    ) -> Cause {
        let is_late = !matches!(suspect.cost, Cost::Replayed(_));
        let likely_cured = cured(likely);
        let shares = self.gain(&likely.stats, &likely_cured, is_late);
        let other = cautious.as_ref().map_or(shares, |own| self.gain(&own.stats, &cured(own), is_late));
        Cause {
            shares,
            least_shares: [0, 1].map(|weight| shares[weight].min(other[weight])),
            may_cost_more: suspect.needs_long_log && self.may_remember_more(&likely_cured),
            ..suspect.cause.clone()
        }
    }

    /// The costliest first.
    pub fn causes(&self, journal: &Journal, likely: &Explanation) -> Vec<Cause> {
        let Self { analysis, findings, room, server, .. } = *self;
        let of_keys = match room.evidence {
            SizeEvidence::LimitedByKeys { fitted, keys } => {
                Some(keys::suspect(journal, &analysis.log, server, [room.size, fitted], keys))
            }
            _ => None,
        };
        // It takes a replay, which a healthy cache or a counted cause does not need.
        let cautious = LazyCell::new(|| self.cautious(likely));
        let priced = |suspect: &Suspect| match &suspect.cost {
            Cost::Counted([misses, bytes]) => {
                let shares = [findings.miss_worth * misses, bytes / likely.stats.whole.bytes.max(1.0)];
                Cause { shares, least_shares: shares, ..suspect.cause.clone() }
            }
            Cost::Replayed(cure) | Cost::ReplayedLate(cure) => {
                let mut cured = EventLog::clone(&analysis.log);
                cure(journal, &mut cured);
                let cured = Arc::new(cured);
                self.priced(suspect, likely, &cautious, |own| self.replay(&cured, &own.rules, own.memory))
            }
            Cost::ReplayedInWholeSize => self.priced(suspect, likely, &cautious, |own| {
                let whole = Memory { model: own.rules.unit.storage_model(server), size: room.size, ..own.memory };
                self.replay(&analysis.log, &own.rules, whole)
            }),
        };
        let mut causes: Vec<Cause> = analysis.suspects.iter().chain(&of_keys).map(priced).collect();
        // One that is only inferred, and seems to cost nothing, may be chance.
        causes.retain(|cause| is_costly(cause) || (cause.may_cost_more && cause.to_be_sure.is_none()));
        // Hidden variants beside logged ones have the same cure, so they would count twice.
        let mut kinds = HashSet::new();
        causes.sort_by(|a, b| b.shares[0].total_cmp(&a.shares[0]));
        causes.retain(|cause| kinds.insert(cause.kind.clone()));
        causes
    }
}
