//! Random evicts any held object with equal chance.

use super::{Insides, Mixing, Policy, Queue, Request, Setup, Slot, Store};
use crate::sim::bag::Bag;

pub struct Random(Bag);

impl Policy for Random {
    const MIXING: Mixing = Mixing::Gradual;

    fn new(setup: &Setup) -> Self {
        Self(Bag::new(setup.seed))
    }

    fn forget(&mut self, _: &Store, slot: Slot) {
        self.0.remove(slot);
    }

    fn admit(&mut self, store: &mut Store, _: Option<Slot>, request: &Request) {
        while store.lacks_room(request) {
            let victim = self.0.draw();
            self.0.remove(victim);
            store.remove(victim);
        }
        self.0.insert(store.insert(Queue::Main, request));
    }

    fn insides(&self, store: &Store) -> Insides {
        Insides::heap(store, "it was drawn by lot")
    }
}
