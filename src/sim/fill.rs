//! How many requests it takes to fill an empty cache: the coupon collector's waiting time, by simulation.

use hashbrown::HashSet;

use crate::workload::{Rng, Sampler, Workload, seeded};

pub struct Fills {
    sampler: Sampler,
    rng: Rng,
    capacity: u64,
    runs: usize,
    seen: HashSet<u64>,
    taken: u64,
    requests: u64,
    /// One for each finished run.
    pub times: Vec<u64>,
}

impl Fills {
    /// The objects that fit the cache must take at least `capacity`.
    pub fn new(workload: &Workload, capacity: u64, runs: usize, seed: u64) -> Self {
        let (sampler, rng) = (Sampler::new(workload), seeded(seed, 0));
        Self { sampler, rng, capacity, runs, seen: HashSet::new(), taken: 0, requests: 0, times: Vec::new() }
    }

    pub fn progress(&self) -> f64 {
        self.times.len() as f64 / self.runs as f64
    }

    pub fn advance(&mut self, budget: u64) {
        for _ in 0..budget {
            if self.times.len() == self.runs {
                return;
            }
            let (segment, place) = self.sampler.draw(&mut self.rng);
            self.requests += 1;
            if segment.space <= self.capacity && self.seen.insert(segment.first_key + place) {
                self.taken += segment.space;
            }
            if self.taken >= self.capacity {
                self.times.push(std::mem::take(&mut self.requests));
                self.taken = 0;
                self.seen.clear();
            }
        }
    }
}
