//! M-LRU is LRU that first drops the copies that can no longer hit. Poojary et al. on freshness, section VI.

use super::{Insides, Lru, Mixing, Policy, Queue, Request, Setup, Slot, Store};
use crate::sim::order::Order;

pub struct MLru {
    by_expiry: Order,
}

impl Policy for MLru {
    const MIXING: Mixing = Mixing::Gradual;

    fn new(_: &Setup) -> Self {
        Self { by_expiry: Order::default() }
    }

    fn touch(&mut self, store: &mut Store, slot: Slot, request: &Request) {
        Lru.touch(store, slot, request);
    }

    fn renew(&mut self, _: &mut Store, slot: Slot, request: &Request) {
        self.by_expiry.set(slot, (request.expires, 0));
    }

    fn forget(&mut self, _: &Store, slot: Slot) {
        self.by_expiry.remove(slot);
    }

    fn admit(&mut self, store: &mut Store, _: Option<Slot>, request: &Request) {
        while let Some(spent) = self.by_expiry.pop_up_to(request.now + 1) {
            store.remove(spent);
        }
        while store.lacks_room(request) {
            let oldest = store.oldest(Queue::Main);
            self.by_expiry.remove(oldest);
            store.remove(oldest);
        }
        self.by_expiry.set(store.insert(Queue::Main, request), (request.expires, 0));
    }

    fn insides(&self, store: &Store) -> Insides {
        Insides::queue(store, "it was stale, or else requested longest ago")
    }
}
