//! The TTL that a server's counts of expired and evicted objects point to.

use crate::engine::observed;
use crate::engine::plan::Plan;
use crate::engine::subject::Subject;
use crate::import::statistics::Statistics;
use crate::model::numerics::bisect;
use crate::scenario::{Limit, Scenario};
use crate::spelling::format;

/// The share of the copies that live out a TTL, under the law that fits the hit rate with that TTL.
fn share_expiring(scenario: &Scenario, seconds: f64) -> Option<f64> {
    let tried = scenario.with(|tried| {
        (tried.traffic.seen[0].ttl, tried.traffic.assumed) = (Some(Limit::Seconds(seconds)), Default::default());
    });
    let tried = Plan::of(&tried);
    let fitted = observed::resolved(&tried).ok()?;
    let here = Subject::new(&fitted).sized(fitted.capacity());
    let (stay, ttl) = (here.time(), seconds * fitted.request_rate()?);
    let (mut fetched, mut expiring) = (0.0, 0.0);
    for group in here.subject.quick() {
        let unrequested = (-group.p * stay).exp();
        let survives =
            if ttl <= stay { 1.0 } else { (1.0 - unrequested) * (-group.p * unrequested * (ttl - stay)).exp() };
        let fetches = group.weight * group.p * unrequested.max(1.0 / (1.0 + group.p * ttl));
        fetched += fetches;
        expiring += fetches * survives;
    }
    Some(expiring / fetched)
}

/// In seconds. `None` where hardly anything expires.
pub fn estimate(statistics: &Statistics, scenario: &Scenario) -> Option<f64> {
    let (objects, seconds) = statistics.objects.zip(statistics.seconds).filter(|_| statistics.has_expiry())?;
    let gone = statistics.expired + statistics.evicted.unwrap_or(0.0);
    // A server that refused writes was full then, although it may have emptied since.
    let growth = statistics
        .peak
        .zip(statistics.used)
        .filter(|_| statistics.refused > 0.0)
        .map_or(1.0, |(peak, used)| peak / used);
    let fresh = (objects - statistics.pinned()) * growth * statistics.program.fresh_share;
    // By Little's law this is how long a copy stays, which eviction makes shorter than the TTL.
    let stay = (fresh * seconds / gone).clamp(0.001, 1e8);
    let share = statistics.expired / gone;
    let is_too_long = |log_ttl: f64| share_expiring(scenario, log_ttl.exp()).is_some_and(|own| own < share);
    let ttl = if share > 0.9 { stay } else { bisect(stay.ln(), (50.0 * stay).ln(), 10, is_too_long).0.exp() };
    Some(format::round(ttl, 2))
}
