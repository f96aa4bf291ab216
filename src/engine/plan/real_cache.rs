//! The cache that a log is replayed through: what was learned of it, with whatever the user has changed.

use std::sync::Arc;

use serde::Serialize;

use super::{Kind, Plan};
use crate::engine::value::{ERROR_A_DOUBLING, Value};
use crate::learn::{CapacityUnit, Fullness, Learned, Loss, SizeEvidence, WhatIf, ticks};
use crate::model::Rate;
use crate::scenario::Limit;
use crate::series::{Policy, Series};
use crate::server::{Mend, Server};
use crate::sim::{Lock, NEVER, ReplayStats};
use crate::workload::{Parameters, TtlRules};

/// A doubt below this is no more than any prediction has.
const USUAL_DOUBT: f64 = 0.005;
/// More than any server spends on an object beside its bytes.
const MOST_OVERHEAD: f64 = 5000.0;
/// The popularity law is followed up to so many times the present size.
const BEYOND_A_SHORT_LOG: f64 = 64.0;

#[derive(Serialize)]
pub struct RealCache {
    pub learned: Arc<Learned>,
    pub what_if: WhatIf,
    own_policy: Policy,
}

impl RealCache {
    /// A setting at which nothing is evicted. A class of pages may need a whole one for a single object.
    pub fn room_for_all(&self, bytes: f64, objects: u64) -> f64 {
        let model = self.what_if.unit.storage_model(self.learned.premises.server);
        let pages = model.page.map_or(0, |page| 64 * page);
        let in_log = (2.0 * bytes + MOST_OVERHEAD * objects as f64) / self.learned.room.scale.min(1.0);
        // A log that is shorter than a copy stays shows only a part of the catalogue.
        let by_law = self.learned.by_law(1).map_or(0.0, |_| BEYOND_A_SHORT_LOG * self.learned.room.size as f64);
        (in_log + (model.overhead + pages) as f64).max(by_law)
    }

    pub fn policy(&self, series: Series) -> Policy {
        if series.entry().is_learned { self.own_policy } else { series.policy() }
    }

    /// Whether the answer at this size depends on a size or a TTL that the log leaves open.
    pub fn goes_beyond_the_log(&self, capacity: u64) -> bool {
        let Learned { findings, room, .. } = &*self.learned;
        let has_other_rules = !self.what_if.is_as_learned(findings);
        let has_open_size = matches!(room.evidence, SizeEvidence::NoEviction { .. }) && !room.is_given;
        let has_open_ttl = findings.groups.iter().any(|group| group.shortest_ttl(findings.span).is_some());
        let is_larger = capacity > room.size && !has_open_size;
        self.what_if.follows_findings
            && ((has_other_rules && has_open_size) || ((has_other_rules || is_larger) && has_open_ttl))
    }

    /// The change in misses that only the popularity law shows: the likeliest, and the two ends of its band.
    fn unseen(&self, capacity: u64) -> [f64; 3] {
        let Some(([then, now], doublings)) = self.learned.by_law(capacity) else { return [0.0; 3] };
        let factor = (ERROR_A_DOUBLING * doublings.abs()).exp();
        let [far, near] =
            if then < now { [then / factor, now.min(then * factor)] } else { [then * factor, now.max(then / factor)] };
        match self.learned.room.fullness() {
            Some(Fullness::Full) => [then - now, far - now, near - now],
            Some(Fullness::Filling) if then < now => [0.0, far - now, 0.0],
            _ => [then - now, far - now, 0.0],
        }
    }

    pub fn value(&self, stats: &ReplayStats, cautious: Option<&ReplayStats>, loss: Loss, capacity: u64) -> Value {
        let hit = |stats: &ReplayStats, unseen: f64| 1.0 - self.learned.predict(stats, loss, &self.what_if, unseen);
        let unseen = self.unseen(capacity);
        let rate = Rate::from_miss(self.learned.predict(stats, loss, &self.what_if, unseen[0]));
        let possible =
            unseen.map(|unseen| hit(stats, unseen)).into_iter().chain(cautious.map(|stats| hit(stats, unseen[0])));
        let (low, high) = possible.fold((rate.hit, rate.hit), |(low, high), own| (low.min(own), high.max(own)));
        let past = self.learned.unseen_past(stats, loss, &self.what_if);
        let doubt = self.learned.doubt(&self.what_if);
        let (low, high) = ((low - doubt).max(0.0), (high + doubt + past).min(1.0));
        Value { interval: (high - low > 2.0 * USUAL_DOUBT).then_some((low, high)), ..rate.into() }
    }
}

impl Plan {
    pub fn capacity_unit(&self) -> CapacityUnit {
        if self.objects_take_bytes() { CapacityUnit::Bytes } else { CapacityUnit::Objects }
    }

    fn in_ticks(&self, span: Limit) -> u64 {
        match span {
            Limit::Seconds(seconds) => ticks(seconds),
            requests => ticks(self.in_requests(requests) / self.request_rate().unwrap_or(1.0)),
        }
    }

    /// The query's parameters that the user has chosen for the key.
    fn chosen_parameters(&self) -> Option<Parameters> {
        let of_file = self.own_data()?.options.iter().find(|(name, _)| name == "query").map(|(_, text)| text);
        Parameters::parse(self.cache.query.as_ref().or(of_file)?).ok()
    }

    /// `None` unless a log is replayed under rules.
    pub fn real_cache(&self) -> Option<RealCache> {
        let (learned, cache) = (Arc::clone(self.learned()?), &self.cache);
        let mut what_if = WhatIf::as_learned(&learned.findings, self.capacity_unit());
        if let Kind::Rules(_) = self.kind {
            (what_if.follows_findings, what_if.min_uses, what_if.idle) = (false, 1, NEVER);
        }
        let given = |limit: Limit| (limit != Limit::NONE).then(|| self.in_ticks(limit));
        let mends: Vec<Mend> = cache.mends.iter().copied().filter(|&mend| learned.mended_by(mend).is_some()).collect();
        let lock = match learned.premises.server {
            _ if !mends.contains(&Mend::Lock) => Lock::None,
            Some(Server::Nginx) => Lock::WaitOrStale,
            _ => Lock::Wait,
        };
        let what_if = WhatIf {
            lock,
            mends,
            ttl: given(cache.f),
            rules: TtlRules::new(&cache.rules, |name| learned.findings.groups.iter().any(|group| group.name == name)),
            ttl_scale: cache.ttl_scale,
            grace: self.in_ticks(self.grace()),
            min_uses: cache.min_uses.unwrap_or(what_if.min_uses),
            idle: given(cache.idle).unwrap_or(what_if.idle),
            parameters: self.chosen_parameters().unwrap_or(what_if.parameters),
            warm_up: self.simulation.warm_up,
            ..what_if
        };
        Some(RealCache { learned, what_if, own_policy: cache.own_policy })
    }
}
