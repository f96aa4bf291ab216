//! LEH evicts the copy with the fewest expected hits, p times the slots it has left, if the new object
//! expects more. A spent copy expects none, so it goes first. Poojary et al. on freshness, section VI.

use super::{Insides, Policy, Queue, Request, Setup, Slot, Store};
use crate::sim::tournament::{Falling, Tournament};

pub struct Leh(Tournament);

fn expected_hits(request: &Request) -> Falling {
    Falling { rate: request.p, end: request.expires - 1, key: request.key }
}

impl Policy for Leh {
    const KNOWS_POPULARITY: bool = true;

    fn new(_: &Setup) -> Self {
        Self(Tournament::new())
    }

    fn renew(&mut self, _: &mut Store, slot: Slot, request: &Request) {
        self.0.set(slot, Some(expected_hits(request)));
    }

    fn forget(&mut self, _: &Store, slot: Slot) {
        self.0.set(slot, None);
    }

    fn admit(&mut self, store: &mut Store, _: Option<Slot>, request: &Request) {
        let new = expected_hits(request);
        while store.lacks_room(request) {
            let weaker = self.0.lowest(request.now).filter(|(_, held)| held.at(request.now) < new.at(request.now));
            let Some((victim, _)) = weaker else { return };
            self.0.set(victim, None);
            store.remove(victim);
        }
        self.0.set(store.insert(Queue::Main, request), Some(new));
    }

    fn insides(&self, store: &Store) -> Insides {
        Insides::heap(store, "it could expect the fewest hits")
    }
}
