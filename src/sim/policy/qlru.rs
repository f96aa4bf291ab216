//! q-LRU is LRU that admits a missed object only with probability q.

use rand::RngExt;

use super::{Insides, Lru, Policy, Request, Setup, Slot, Store};
use crate::workload::{Rng, seeded};

pub struct QLru {
    admission: f64,
    rng: Rng,
}

impl Policy for QLru {
    fn new(setup: &Setup) -> Self {
        Self { admission: setup.admission, rng: seeded(setup.seed, u64::MAX) }
    }

    fn plant(&mut self, store: &mut Store, request: &Request) -> bool {
        Lru.admit(store, None, request);
        true
    }

    fn touch(&mut self, store: &mut Store, slot: Slot, request: &Request) {
        Lru.touch(store, slot, request);
    }

    fn admit(&mut self, store: &mut Store, _: Option<Slot>, request: &Request) {
        if self.rng.random::<f64>() < self.admission {
            Lru.admit(store, None, request);
        }
    }

    fn insides(&self, store: &Store) -> Insides {
        Lru.insides(store)
    }
}
