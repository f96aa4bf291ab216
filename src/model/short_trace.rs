//! Freshness in a trace of finite length.
//!
//! An object's first request is a fetch, and starts its first life; and no copy goes stale after the trace's end. So
//! each object gets the life at which the steady-state formulas, with the first request counted apart, give the right
//! number of fetches for an infinite cache.

use crate::workload::{Freshness, Workload};

/// Up to this many fetches are summed exactly.
const MOST_TERMS: f64 = 8.0;

/// The mean number of fetches for `count` requests at random times, if a life is `share` of the trace.
fn fetches(count: f64, share: f64) -> f64 {
    let terms = count.min(1.0 / share);
    if terms > MOST_TERMS {
        let hits_a_life = count * share;
        return count / (1.0 + hits_a_life - share) + 0.5 * (hits_a_life / (1.0 + hits_a_life)).powi(2);
    }
    // There are more than k fetches if more than k requests fall in what k lives leave of the trace.
    let more_than = |k: u32| {
        let taken = f64::from(k) * share;
        let (mut exactly, mut at_most) = (taken.powf(count), 0.0);
        for fallen in (0..=k).map(f64::from) {
            at_most += exactly;
            exactly *= (count - fallen) / (fallen + 1.0) * (1.0 - taken) / taken;
        }
        (1.0 - at_most).max(0.0)
    };
    1.0 + (1..terms.ceil() as u32).map(more_than).sum::<f64>()
}

/// For a workload of a trace's own frequencies.
pub fn with_effective_lives(workload: Workload, requests: f64) -> Workload {
    workload.with_freshness(|segment| {
        let (count, life) = (segment.top * requests, segment.life(1.0));
        if life >= requests {
            return Freshness::Forever;
        }
        if count < 1.5 || life == 0.0 {
            return segment.freshness;
        }
        let later_fetches = (fetches(count, life / requests) - 1.0).max(1e-9);
        let effective = ((count - 1.0) / later_fetches - 1.0) / segment.top;
        if let Freshness::Timed(_) = segment.freshness {
            return Freshness::Timed(effective.clamp(0.0, 1e15));
        }
        Freshness::Uniform(1 + effective.clamp(1.0, 1e15).round() as u64)
    })
}
