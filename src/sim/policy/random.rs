//! Random evicts any held object with equal chance.

use rand::RngExt;

use super::{Mixing, Policy, Queue, Request, Setup, Slot, Store};
use crate::workload::{Rng, seeded};

pub struct Random {
    held: Vec<Slot>,
    rng: Rng,
}

impl Policy for Random {
    const MIXING: Mixing = Mixing::Gradual;

    fn new(setup: &Setup) -> Self {
        Self { held: Vec::new(), rng: seeded(setup.seed, u64::MAX) }
    }

    fn admit(&mut self, store: &mut Store, _: Option<Slot>, request: &Request) {
        while store.lacks_room(request) {
            // Drawn as a u32, because usize has a different width in the browser.
            let victim = self.rng.random_range(0..self.held.len() as u32);
            store.remove(self.held.swap_remove(victim as usize));
        }
        self.held.push(store.insert(Queue::Main, request));
    }
}
