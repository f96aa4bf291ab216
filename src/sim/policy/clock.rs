//! CLOCK is FIFO that spares, once, an object requested since the hand last passed (Corbató).

use super::{Insides, Mixing, Policy, Queue, Request, Setup, Slot, Store};

pub struct Clock;

impl Policy for Clock {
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
        store.insert(Queue::Main, request);
    }

    fn insides(&self, store: &Store) -> Insides {
        Insides::queue(store, "it came to the front unmarked").marked("requested since it was last spared")
    }
}
