//! An LRU cache behind others. It sees λ = p·(1 − h₁): Fricker, Robert and Roberts, section II-B.

use wide::f64x4;

use super::numerics::{all, lanes, seen_and_unseen};
use super::solver::{self, Presence};
use super::{Hint, Rate, Solution, oversize};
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

    /// The misses behind k LRU caches, each with the characteristic time T₁ in its own requests.
    ///
    /// A cache that has just missed an object cannot miss it again within T₁. Its misses are taken as a
    /// renewal process: that silence, then an exponential wait that keeps their rate at λ. The object is
    /// in the second level if any cache missed it within T₂, and hits if one did before this miss.
    pub fn behind_lru(&self, capacity: f64, first_time: f64, caches: f64) -> Rate {
        // Objects that as good as never miss take no room, and would put T₂ out of range.
        let is_requested = |group: &&Group| group.p > 1e-200;
        let requested: Vec<Group> = self.groups.iter().filter(is_requested).copied().collect();
        let intensities = lanes(&requested, |group| group.p);
        let caches = all(caches);
        // For one cache with x/k misses due in T₂: how many of them the silence covers, and the rest
        // at the faster rate of the wait.
        let parts = |index: usize, x: f64x4| {
            let (own, silence) = (x / caches, intensities[index] * all(first_time * self.share));
            let silent = own.fast_min(silence);
            (silent, (own - silent) / (f64x4::ONE - silence))
        };
        let presence = |index: usize, x: f64x4| {
            let (silent, waited) = parts(index, x);
            let (inside, outside) = seen_and_unseen((waited - (-silent).ln_1p()) * caches);
            Presence { inside, outside, slope: outside * x / (f64x4::ONE - silent) }
        };
        let time = solver::fill(
            &oversize::without(&requested, capacity),
            &intensities,
            capacity,
            &mut Hint::default(),
            presence,
        )
        .time;
        let hits = intensities.iter().enumerate().flat_map(|(index, &intensity)| {
            let (silent, waited) = parts(index, intensity * time);
            (waited * caches - (-silent).ln_1p() * (caches - f64x4::ONE)).to_array().map(Rate::within)
        });
        let mut rates: Vec<Rate> = if time.is_finite() { hits.collect() } else { vec![Rate::HIT; requested.len()] };
        oversize::as_misses(&requested, capacity, &mut rates);
        Solution { rates, groups: requested.into() }.overall()
    }
}
