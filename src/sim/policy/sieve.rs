//! SIEVE's hand moves from old objects to new, and leaves the ones it spares where they are.
//! Zhang et al., "SIEVE is Simpler than LRU".

use super::{Policy, Queue, Request, Setup, Slot, Store};

pub struct Sieve {
    hand: Option<Slot>,
}

impl Policy for Sieve {
    fn new(_: &Setup) -> Self {
        Self { hand: None }
    }

    #[inline]
    fn touch(&mut self, store: &mut Store, slot: Slot, _: &Request) {
        store[slot].mark = 1;
    }

    #[inline]
    fn admit(&mut self, store: &mut Store, _: Option<Slot>, request: &Request) {
        while store.lacks_room(request) {
            let slot = self.hand.unwrap_or_else(|| store.oldest(Queue::Main));
            self.hand = store.newer(slot);
            if std::mem::take(&mut store[slot].mark) == 0 {
                store.remove(slot);
            }
        }
        store.insert(Queue::Main, request);
    }
}
