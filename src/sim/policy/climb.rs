//! CLIMB keeps a list. A hit swaps the object with the one above it; a miss replaces the last.

use super::{Insides, Mixing, Policy, Queue, Request, Setup, Slot, Store};

pub struct Climb;

impl Policy for Climb {
    // Repeated requests would reorder the twin's list.
    const MIXING: Mixing = Mixing::Slow { repeats: 1 };

    fn new(_: &Setup) -> Self {
        Self
    }

    fn touch(&mut self, store: &mut Store, slot: Slot, _: &Request) {
        if let Some(above) = store.newer(slot) {
            store.place_below(above, Queue::Main, slot);
        }
    }

    fn admit(&mut self, store: &mut Store, _: Option<Slot>, request: &Request) {
        store.make_room(request);
        let last = store.oldest(Queue::Main);
        let slot = store.insert(Queue::Main, request);
        store.place_below(slot, Queue::Main, last);
    }

    fn insides(&self, store: &Store) -> Insides {
        Insides::queue(store, "it was last in the list")
    }
}
