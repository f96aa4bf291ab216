//! Several first-level caches in front of one shared cache. Each request goes to one of them at random.

use rand::RngExt;

use super::{Cache, Outcome, Request};
use crate::workload::{Rng, seeded};

pub struct Hierarchy {
    first: Vec<Box<dyn Cache>>,
    second: Box<dyn Cache>,
    rng: Rng,
    scratch: Vec<Outcome>,
}

impl Hierarchy {
    pub fn new(first: Vec<Box<dyn Cache>>, second: Box<dyn Cache>, seed: u64) -> Self {
        Self { first, second, rng: seeded(seed, u64::MAX - 1), scratch: Vec::new() }
    }
}

impl Cache for Hierarchy {
    /// The outcomes are the second level's.
    fn serve(&mut self, requests: &[Request], outcomes: &mut Vec<Outcome>) {
        outcomes.clear();
        for request in requests.chunks(1) {
            let edge = self.rng.random_range(0..self.first.len() as u32);
            self.first[edge as usize].serve(request, &mut self.scratch);
            if self.scratch[0] == Outcome::Hit {
                outcomes.push(Outcome::Upstream);
            } else {
                self.second.serve(request, &mut self.scratch);
                outcomes.push(self.scratch[0]);
            }
        }
    }

    fn held(&self) -> Vec<(u64, u64)> {
        self.second.held()
    }
}
