//! Segmented LRU puts new objects on probation. A hit protects an object, and the protected ones take up to 80% of
//! the cache. Karedla, Love and Wherry, "Caching strategies to improve disk system performance".

use super::{Insides, Lane, Policy, Queue, Request, Setup, Slot, Store};

pub const PROBATION: Queue = Queue::Second;
pub const PROTECTED: Queue = Queue::Main;

pub struct Slru {
    protected_capacity: u64,
}

impl Slru {
    pub fn of(capacity: u64) -> Self {
        Self { protected_capacity: capacity - capacity.div_ceil(5) }
    }
}

impl Policy for Slru {
    fn new(setup: &Setup) -> Self {
        Self::of(setup.capacity)
    }

    #[inline]
    fn touch(&mut self, store: &mut Store, slot: Slot, _: &Request) {
        store.make_newest(slot, PROTECTED);
        while store.used(PROTECTED) > self.protected_capacity {
            store.make_newest(store.oldest(PROTECTED), PROBATION);
        }
    }

    #[inline]
    fn admit(&mut self, store: &mut Store, _: Option<Slot>, request: &Request) {
        while store.lacks_room(request) {
            store.remove(store.oldest_of(&[PROBATION, PROTECTED]));
        }
        store.insert(PROBATION, request);
    }

    fn insides(&self, store: &Store) -> Insides {
        Insides::of([
            Lane::of(store, PROBATION, "probation", "it was the oldest on probation"),
            Lane::of(store, PROTECTED, "protected", "it was the oldest, and none was on probation"),
        ])
    }
}
