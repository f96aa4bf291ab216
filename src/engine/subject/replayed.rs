//! How the user's trace is replayed.

use serde::Serialize;

use crate::data::TraceFacts;
use crate::engine::plan::Plan;
use crate::scenario::Limit;
use crate::sim::replay::Expiry;
use crate::workload::Freshness;

#[derive(Clone, Copy, Serialize)]
pub struct Replayed {
    pub requests: u64,
    pub expiry: Expiry,
    /// The idle timeout, if it goes by the trace's own times.
    pub idle_seconds: Option<f64>,
    /// The first share of the trace, which is not counted.
    pub warm_up: f64,
    /// The largest object's size.
    pub largest: u64,
}

impl Replayed {
    pub(super) fn new(plan: &Plan, trace: &TraceFacts) -> Self {
        // A request rate that the user gives overrules the trace's times.
        let has_own_times = trace.seconds.is_some() && plan.traffic.rate.is_none();
        let in_own_seconds = |limit: Limit| match limit {
            Limit::Seconds(seconds) if has_own_times => Some(seconds),
            _ => None,
        };
        let idle_seconds = in_own_seconds(plan.cache.idle);
        let expiry = match (in_own_seconds(plan.cache.f), plan.freshness(plan.cache.f)) {
            (Some(seconds), _) => Expiry::Seconds(seconds),
            (_, Freshness::Uniform(requests)) => Expiry::Requests(requests),
            // Nothing expires, but the idle timeout needs the replay to go by the clock.
            _ if idle_seconds.is_some() => Expiry::Seconds(f64::INFINITY),
            _ => Expiry::Never,
        };
        let warm_up = plan.simulation.warm_up;
        Self { requests: trace.tabled_requests, expiry, idle_seconds, warm_up, largest: trace.largest }
    }

    pub(super) fn goes_by_clock(self) -> bool {
        matches!(self.expiry, Expiry::Seconds(_))
    }
}
