//! MRU evicts the object that was requested last. In a loop that is the one which is needed last.

use crate::sim::cache::{Policy, Request, Setup};
use crate::sim::insides::Insides;
use crate::sim::store::{Queue, Slot, Store};

/// Its queue has the latest object at the end from which the store evicts.
pub struct Mru;

fn put_first(store: &mut Store, slot: Slot) {
    let first = store.oldest(Queue::Main);
    if first != slot {
        store.place_below(slot, Queue::Main, first);
    }
}

impl Policy for Mru {
    fn new(_: &Setup) -> Self {
        Self
    }

    fn touch(&mut self, store: &mut Store, slot: Slot, _: &Request) {
        put_first(store, slot);
    }

    fn admit(&mut self, store: &mut Store, _: Option<Slot>, request: &Request) {
        store.make_room(request);
        let slot = store.insert(Queue::Main, request);
        put_first(store, slot);
    }

    fn insides(&self, store: &Store) -> Insides {
        Insides::queue(store, "it was requested last")
    }
}
