//! An LRU cache behind others. It sees λ = p·(1 − h₁): Fricker, Robert and Roberts, section II-B.

use super::che::Clock;
use super::{Hint, Rate, Solution};
use crate::workload::Group;

/// The requests that pass the first level, as a law of their own.
pub struct MissStream {
    /// With probabilities normalised over the misses.
    pub groups: Vec<Group>,
    /// Its share of all requests.
    pub share: f64,
}

impl MissStream {
    /// `None` if nothing misses.
    pub fn new(first_level: &Solution) -> Option<Self> {
        let share = first_level.overall().miss;
        let pairs = first_level.groups.iter().zip(&first_level.rates);
        (share > 0.0).then(|| Self {
            groups: pairs.map(|(group, rate)| Group { p: group.p * rate.miss / share, ..*group }).collect(),
            share,
        })
    }

    /// The second level's hit rate if the stream were independent requests.
    pub fn independent(&self, capacity: f64) -> Rate {
        self.behind_lru(capacity, 0.0, 1.0)
    }

    /// The same behind `caches` LRU caches, each with the characteristic time `first_time` in its own
    /// requests. A cache that has just missed an object cannot miss it again within that time, so its
    /// part of the stream counts only for the rest of T₂: h₂ = 1 − exp(−λ·max(0, T₂ − T₁)) for one cache.
    pub fn behind_lru(&self, capacity: f64, first_time: f64, caches: f64) -> Rate {
        // Objects that as good as never miss take no room, and would put T₂ out of range.
        let requested: Vec<Group> = self.groups.iter().filter(|group| group.p > 1e-200).copied().collect();
        let time = Clock::Che.fill(&requested, capacity, &mut Hint::default()).time;
        let silence = first_time * caches * self.share;
        let window = if time.is_finite() { time - time.min(silence) / caches } else { time };
        let rates = requested.iter().map(|group| Rate::within(group.p * window)).collect();
        Solution { groups: requested.into(), rates }.overall()
    }
}
