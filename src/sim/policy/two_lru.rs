//! 2-LRU passes every request through an LRU list of names as long as the cache, and admits an object
//! only if its name was there.

use super::{Insides, Lane, Lru, Policy, Request, Setup, Slot, Store};
use crate::sim::Outcome;
use crate::sim::cache::{Cache, Driver};

pub struct TwoLru {
    names: Driver<Lru>,
}

impl Policy for TwoLru {
    fn new(setup: &Setup) -> Self {
        Self { names: Driver::new(setup) }
    }

    fn touch(&mut self, store: &mut Store, slot: Slot, request: &Request) {
        self.names.request(request);
        Lru.touch(store, slot, request);
    }

    fn admit(&mut self, store: &mut Store, _: Option<Slot>, request: &Request) {
        if self.names.request(request) != Outcome::Miss {
            Lru.admit(store, None, request);
        }
    }

    fn insides(&self, store: &Store) -> Insides {
        let names = self.names.insides().lanes.into_iter().map(|lane| Lane { name: "names", is_ghost: true, ..lane });
        let held = Lru.insides(store).lanes.into_iter().map(|lane| Lane { name: "cache", ..lane });
        Insides::of(held.chain(names).collect::<Vec<Lane>>())
    }
}
