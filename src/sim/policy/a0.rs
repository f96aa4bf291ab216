//! A0 knows the popularities. It admits every object and evicts the least popular.

use super::{Insides, Lane, Policy, Request, Setup, Slot, Store};
use crate::sim::order::{Order, by_popularity};

pub struct A0(Order);

impl Policy for A0 {
    const KNOWS_POPULARITY: bool = true;

    fn new(_: &Setup) -> Self {
        Self(Order::default())
    }

    fn forget(&mut self, _: &Store, slot: Slot) {
        self.0.remove(slot);
    }

    fn admit(&mut self, store: &mut Store, _: Option<Slot>, request: &Request) {
        self.0.admit(store, request, by_popularity(request), drop);
    }

    fn insides(&self, store: &Store) -> Insides {
        Insides::of([Lane::ranked(store, self.0.ranked(), "it is the least popular")])
    }
}
