//! CLOCK is FIFO that spares, once, an object requested since the hand last passed (Corbató).

use super::{Insides, Mixing, Policy, Queue, Request, Setup, Slot, Store};

/// A new object's reference bit is `FIRST_BIT`.
pub struct SecondChance<const FIRST_BIT: u8>;

/// As caches have it: an object must be requested again to be spared.
pub type Clock = SecondChance<0>;

/// As textbooks on paging have it: the request that loads a page counts too.
pub type ClockSet = SecondChance<1>;

impl<const FIRST_BIT: u8> Policy for SecondChance<FIRST_BIT> {
    const MIXING: Mixing = Mixing::Gradual;

    fn new(_: &Setup) -> Self {
        Self
    }

    fn touch(&mut self, store: &mut Store, slot: Slot, _: &Request) {
        store[slot].mark = 1;
    }

    fn admit(&mut self, store: &mut Store, _: Option<Slot>, request: &Request) {
        while store.lacks_room(request) {
            let oldest = store.oldest(Queue::Main);
            if std::mem::take(&mut store[oldest].mark) == 0 {
                store.remove(oldest);
            } else {
                store.make_newest(oldest, Queue::Main);
            }
        }
        let slot = store.insert(Queue::Main, request);
        store[slot].mark = FIRST_BIT;
    }

    fn insides(&self, store: &Store) -> Insides {
        let marks =
            ["the reference bit, which is 0 for a new object", "the reference bit, which is 1 for a new object"];
        let queue = Insides::queue(store, "the hand found its bit at 0").marked(marks[usize::from(FIRST_BIT)]);
        Insides { hand: queue.lanes[0].entries.first().map(|entry| entry.0), ..queue }
    }
}
