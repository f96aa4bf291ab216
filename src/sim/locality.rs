//! Turns independent requests into ones with locality, at a constant cost for each.

use rand::RngExt;

use crate::workload::{Locality, Rng, Sampler, Segment, Workload};

pub struct Bursts {
    workload: Workload,
    /// The ranks whose repeat is still to come. Delays are exponential, so each is as likely to be next.
    waiting: Vec<u64>,
}

impl Bursts {
    /// Starts with as many repeats waiting as a long run has.
    pub fn new(workload: &Workload, sampler: &Sampler, rng: &mut Rng) -> Self {
        let mut workload = workload.clone();
        // A loop's requests count towards the delay, and do not pass through here.
        workload.locality.gap *= 1.0 - workload.looped().map_or(0.0, |looped| looped.mass.min(0.999));
        Self::waiting_in(workload, sampler, rng)
    }

    fn waiting_in(workload: Workload, sampler: &Sampler, rng: &mut Rng) -> Self {
        let Locality { burst, gap, .. } = workload.locality;
        let waiting = (0..(burst * gap).round() as u64).map(|_| rank_of(sampler.draw(rng))).collect();
        Self { workload, waiting }
    }

    pub fn restarted(&self, sampler: &Sampler, rng: &mut Rng) -> Self {
        Self::waiting_in(self.workload.clone(), sampler, rng)
    }

    /// How many times the mean rate of requests it is at present.
    pub fn pace(&self) -> f64 {
        let Locality { burst, gap, .. } = self.workload.locality;
        self.waiting.len() as f64 / gap + 1.0 - burst
    }

    /// A segment, and a place in it from 1.
    #[inline]
    pub fn draw(&mut self, sampler: &Sampler, rng: &mut Rng) -> (&Segment, u64) {
        let Locality { burst, gap, .. } = self.workload.locality;
        // In these units each waiting repeat comes at rate 1, and new requests at (1 − β)g.
        let waiting = self.waiting.len() as f64;
        let chosen = rng.random::<f64>() * (waiting + (1.0 - burst) * gap);
        let rank =
            if chosen < waiting { self.waiting.swap_remove(chosen as usize) } else { rank_of(sampler.draw(rng)) };
        if rng.random::<f64>() < burst {
            self.waiting.push(rank);
        }
        let segment = self.workload.segment_of(rank);
        (segment, rank - segment.first_key + 1)
    }
}

fn rank_of((segment, place): (&Segment, u64)) -> u64 {
    segment.first_key + place - 1
}

/// The object that has a rank at some time. A hash of the rank says when it is replaced, so there is no state.
#[inline]
pub fn object_at(rank: u64, now: u64, life: f64) -> u64 {
    let hash = xxhash_rust::xxh3::xxh3_64(&rank.to_le_bytes());
    let phase = (hash >> 11) as f64 / (1u64 << 53) as f64;
    hash.wrapping_add((now as f64 / life + phase) as u64)
}
