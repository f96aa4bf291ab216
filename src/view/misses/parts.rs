//! The hits and the five reasons for a miss: their names, meanings and colours.

use crate::engine::reasons::Expiry;
use crate::report::Colour;
use crate::report::diagnosis::Part;
use crate::sim::{Breakdown, CacheStatus};

/// Evictions lie next to the hits, because memory moves the line between the two.
pub const ORDER: [CacheStatus; 6] = [
    CacheStatus::Hit,
    CacheStatus::Evicted,
    CacheStatus::Expired,
    CacheStatus::Invalidated,
    CacheStatus::FirstRequest,
    CacheStatus::NotCacheable,
];

pub fn part(status: CacheStatus, share: f64) -> Part {
    let (id, label, colour, about) = match status {
        CacheStatus::Hit => ("hit", "hit", Colour::Blue, "The cache answered."),
        CacheStatus::Evicted => (
            "evicted",
            "evicted",
            Colour::Orange,
            "It would have hit with unlimited room. This is the most that memory can buy.",
        ),
        CacheStatus::Expired => {
            ("expired", "expired", Colour::Green, "Its copy had outlived its TTL, or had been idle for too long.")
        }
        CacheStatus::Invalidated => {
            ("invalidated", "invalidated", Colour::Indigo, "Its copy had been deleted by a write or a purge.")
        }
        CacheStatus::FirstRequest => (
            "first_request",
            "first request",
            Colour::Grey,
            "The object had not been requested before, or not often enough to be stored.",
        ),
        CacheStatus::NotCacheable => {
            ("not_cacheable", "never stored", Colour::Pink, "The cache does not store such responses.")
        }
    };
    Part { id, label, about, colour, share, evicted_anyway: 0.0 }
}

pub fn of(breakdown: &Breakdown, expiry: Expiry) -> Vec<Part> {
    let mut parts: Vec<Part> = ORDER.map(|status| part(status, breakdown[status])).into();
    for (part, _) in parts.iter_mut().zip(ORDER).filter(|(_, status)| *status == CacheStatus::Expired) {
        part.evicted_anyway = (part.share - expiry.cost).max(0.0);
    }
    parts
}

/// `None` if next to nothing misses. A copy counts as expired even if it was evicted long before, so between those two
/// reasons it is not their shares that decide, but what each costs alone.
pub fn main_reason(breakdown: &Breakdown, cost_of_expiry: f64) -> Option<CacheStatus> {
    let largest = ORDER[1..].iter().max_by(|&&a, &&b| breakdown[a].total_cmp(&breakdown[b]));
    match largest.copied().filter(|&status| breakdown[status] > 1e-9)? {
        CacheStatus::Expired if breakdown[CacheStatus::Evicted] > cost_of_expiry => Some(CacheStatus::Evicted),
        status => Some(status),
    }
}
