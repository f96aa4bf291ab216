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

/// A bit for each object says whether it is held, and a ring has the latest to enter. The ring starts full of a number
/// that is no object's.
fn count_misses(objects: usize, capacity: u32) -> MissCounter {
    let capacity = capacity as usize;
    let (mut held, mut ring) = (vec![0u64; objects / 64 + 1], vec![objects as u32; (capacity + 1).next_power_of_two()]);
    let mut entries = capacity;
    Box::new(move |requests| {
        let (mask, mut end) = (ring.len() - 1, entries);
        for &object in requests {
            // Hits and misses are too evenly mixed for a branch, so a hit flips no bit.
            let is_miss = !held[object as usize / 64] >> (object % 64) & 1;
            for flipped in [object, ring[(end - capacity) & mask]] {
                held[flipped as usize / 64] ^= is_miss << (flipped % 64);
            }
            ring[end & mask] = object;
            end += is_miss as usize;
        }
        (end - std::mem::replace(&mut entries, end)) as u64
    })
}
