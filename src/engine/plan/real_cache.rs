//! The cache that a log is replayed through: what was learned of it, with whatever the user has changed.

use std::sync::Arc;

use serde::Serialize;

use super::{Kind, Plan};
use crate::engine::value::Value;
use crate::learn::{CapacityUnit, Learned, Loss, WhatIf, ticks};
use crate::model::Rate;
use crate::scenario::Limit;
use crate::series::{Policy, Series};
use crate::sim::{NEVER, ReplayStats};
use crate::workload::Parameters;

/// A doubt below this is no more than any prediction has.
const USUAL_DOUBT: f64 = 0.005;
/// More than any server spends on an object beside its bytes.
const MOST_OVERHEAD: f64 = 5000.0;

#[derive(Serialize)]
pub struct RealCache {
    pub learned: Arc<Learned>,
    pub what_if: WhatIf,
    own_policy: Policy,
}

impl RealCache {
    /// A setting at which nothing is evicted. A class of pages may need a whole one for a single object.
    pub fn room_for_all(&self, bytes: f64, objects: u64) -> f64 {
        let model = self.what_if.unit.storage_model(self.learned.server);
        let pages = model.page.map_or(0, |page| 64 * page);
        2.0 * bytes + MOST_OVERHEAD * objects as f64 + (model.overhead + pages) as f64
    }

    pub fn policy(&self, series: Series) -> Policy {
        if series.entry().is_learned { self.own_policy } else { series.policy() }
    }

    pub fn value(&self, stats: &ReplayStats, loss: Loss) -> Value {
        let rate = Rate::from_miss(self.learned.predict(stats, loss, &self.what_if));
        let doubt = self.learned.doubt(&self.what_if);
        let interval = (doubt > USUAL_DOUBT).then(|| ((rate.hit - doubt).max(0.0), (rate.hit + doubt).min(1.0)));
        Value { interval, ..rate.into() }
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
        let what_if = WhatIf {
            ttl: given(cache.f),
            rules: cache.rules.clone(),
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
