//! FIFO evicts the object that entered first. A copy that is fetched again keeps its place.

use super::{Insides, MissCounter, Mixing, Policy, Queue, Request, Setup, Shortcut, Slot, Store};

pub struct Fifo;

impl Policy for Fifo {
    const MIXING: Mixing = Mixing::Gradual;
    const SHORTCUT: Option<Shortcut> = Some(count_misses);

    fn new(_: &Setup) -> Self {
        Self
    }

    #[inline]
    fn admit(&mut self, store: &mut Store, _: Option<Slot>, request: &Request) {
        store.make_room(request);
        store.insert(Queue::Main, request);
    }

    fn insides(&self, store: &Store) -> Insides {
        Insides::queue(store, "it came in first")
    }
}

/// An object is held until `capacity` others have entered after it.
fn count_misses(objects: usize, capacity: u32) -> MissCounter {
    let (mut entered, mut entries) = (vec![0; objects], capacity);
    Box::new(move |requests| {
        let before = entries;
        for &object in requests {
            let entered = &mut entered[object as usize];
            let misses = entries - *entered >= capacity;
            entries += u32::from(misses);
            *entered = std::hint::select_unpredictable(misses, entries, *entered);
        }
        u64::from(entries - before)
    })
}
