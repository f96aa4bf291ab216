//! LRU evicts the object that was requested longest ago.

use super::{Mixing, Policy, Queue, Request, Setup, Slot, Store};

pub struct Lru;

impl Policy for Lru {
    const MIXING: Mixing = Mixing::WhenFull;

    fn new(_: &Setup) -> Self {
        Self
    }

    #[inline]
    fn touch(&mut self, store: &mut Store, slot: Slot, _: &Request) {
        store.make_newest(slot, Queue::Main);
    }

    #[inline]
    fn admit(&mut self, store: &mut Store, _: Option<Slot>, request: &Request) {
        store.make_room(request);
        store.insert(Queue::Main, request);
    }
}
