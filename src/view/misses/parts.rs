//! The hits and the five reasons for a miss: their names, meanings and colours.

use crate::report::Colour;
use crate::report::diagnosis::Part;
use crate::sim::ruled::{Fate, Fates};

/// Evictions lie next to the hits, because memory moves the line between the two.
pub const ORDER: [Fate; 6] =
    [Fate::Hit, Fate::Evicted, Fate::Expired, Fate::Invalidated, Fate::FirstRequest, Fate::NotCacheable];

pub fn part(fate: Fate, share: f64) -> Part {
    let (id, label, colour, about) = match fate {
        Fate::Hit => ("hit", "hit", Colour::Blue, "The cache answered."),
        Fate::Evicted => (
            "evicted",
            "evicted",
            Colour::Orange,
            "It would have hit with unlimited room. This is the most that memory can buy.",
        ),
        Fate::Expired => {
            ("expired", "expired", Colour::Green, "Its copy had outlived its TTL, or had been idle for too long.")
        }
        Fate::Invalidated => {
            ("invalidated", "invalidated", Colour::Indigo, "Its copy had been deleted by a write or a purge.")
        }
        Fate::FirstRequest => (
            "first_request",
            "first request",
            Colour::Grey,
            "The object had not been requested before, or not often enough to be stored.",
        ),
        Fate::NotCacheable => {
            ("not_cacheable", "never stored", Colour::Pink, "The cache does not store such responses.")
        }
    };
    Part { id, label, about, colour, share }
}

pub fn of(fates: &Fates) -> Vec<Part> {
    ORDER.map(|fate| part(fate, fates[fate as usize])).into()
}

/// `None` if next to nothing misses.
pub fn main_reason(fates: &Fates) -> Option<Fate> {
    let largest = ORDER[1..].iter().max_by(|&&a, &&b| fates[a as usize].total_cmp(&fates[b as usize]));
    largest.copied().filter(|&fate| fates[fate as usize] > 1e-9)
}
