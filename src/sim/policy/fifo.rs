//! FIFO evicts the object that entered first. A copy that is fetched again keeps its place.

use super::{Mixing, Policy, Queue, Request, Setup, Slot, Store};

pub struct Fifo;

impl Policy for Fifo {
    const MIXING: Mixing = Mixing::Gradual;

    fn new(_: &Setup) -> Self {
        Self
    }

    #[inline]
    fn admit(&mut self, store: &mut Store, _: Option<Slot>, request: &Request) {
        store.make_room(request);
        store.insert(Queue::Main, request);
    }
}
