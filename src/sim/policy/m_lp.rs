//! M-LP is LP that first drops the copies that can no longer hit. Poojary et al. on freshness, section VI.

use super::{Insides, Lane, Policy, Request, Setup, Slot, Store};
use crate::sim::order::{Order, by_popularity};

pub struct MLp {
    by_popularity: Order,
    by_expiry: Order,
}

impl Policy for MLp {
    const KNOWS_POPULARITY: bool = true;

    fn new(_: &Setup) -> Self {
        Self { by_popularity: Order::default(), by_expiry: Order::default() }
    }

    fn renew(&mut self, _: &mut Store, slot: Slot, request: &Request) {
        self.by_expiry.set(slot, (request.expires, 0));
    }

    fn forget(&mut self, _: &Store, slot: Slot) {
        self.by_popularity.remove(slot);
        self.by_expiry.remove(slot);
    }

    fn admit(&mut self, store: &mut Store, _: Option<Slot>, request: &Request) {
        while let Some(spent) = self.by_expiry.pop_up_to(request.now + 1) {
            self.by_popularity.remove(spent);
            store.remove(spent);
        }
        let priority = by_popularity(request);
        if self.by_popularity.yields_to(store, request, priority.0) {
            let slot = self.by_popularity.admit(store, request, priority, |evicted| self.by_expiry.remove(evicted));
            self.by_expiry.set(slot, (request.expires, 0));
        }
    }

    fn insides(&self, store: &Store) -> Insides {
        Insides::of([Lane::ranked(store, self.by_popularity.ranked(), "it was stale, or else the least popular")])
    }
}
