//! LP knows the popularities, and admits an object only in place of less popular ones.

use super::{Insides, Lane, Policy, Request, Setup, Slot, Store};
use crate::sim::order::{Order, by_popularity};

pub struct Lp(Order);

impl Policy for Lp {
    const KNOWS_POPULARITY: bool = true;

    fn new(_: &Setup) -> Self {
        Self(Order::default())
    }

    fn forget(&mut self, _: &Store, slot: Slot) {
        self.0.remove(slot);
    }

    fn admit(&mut self, store: &mut Store, _: Option<Slot>, request: &Request) {
        let priority = by_popularity(request);
        if self.0.yields_to(store, request, priority.0) {
            self.0.admit(store, request, priority, drop);
        }
    }

    fn insides(&self, store: &Store) -> Insides {
        Insides::of([Lane::ranked(store, self.0.ranked(), "it is the least popular")])
    }
}
