//! Belady's policy knows the future. It admits every object and evicts the one needed last, which is
//! optimal for objects of one size that never go stale.

use super::{Insides, Lane, Mixing, Policy, Request, Setup, Slot, Store};
use crate::sim::order::{Order, Priority};

pub struct Belady(Order);

fn by_next_use(request: &Request) -> Priority {
    (!request.next_use, request.key)
}

impl Policy for Belady {
    const MIXING: Mixing = Mixing::Gradual;
    const KNOWS_FUTURE: bool = true;

    fn new(_: &Setup) -> Self {
        Self(Order::default())
    }

    fn touch(&mut self, _: &mut Store, slot: Slot, request: &Request) {
        self.0.set(slot, by_next_use(request));
    }

    fn forget(&mut self, _: &Store, slot: Slot) {
        self.0.remove(slot);
    }

    fn admit(&mut self, store: &mut Store, _: Option<Slot>, request: &Request) {
        self.0.admit(store, request, by_next_use(request), drop);
    }

    fn insides(&self, store: &Store) -> Insides {
        Insides::of([Lane::ranked(store, self.0.ranked(), "it will be needed last")])
    }
}
