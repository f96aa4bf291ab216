//! LIRS keeps, in 99% of the cache, the objects whose last two requests were closest together. The others pass
//! through the rest. Jiang and Zhang, "LIRS: An Efficient Low Inter-reference Recency Set Replacement Policy".
//!
//! The paper's stack is implicit here: an object is on it if it was requested after the oldest of the kept ones.

use super::{BySlot, Insides, Lane, Policy, Queue, Request, Setup, Slot, Store};

const KEPT: Queue = Queue::Main;
const PASSING: Queue = Queue::Second;

pub struct Lirs {
    kept_capacity: u64,
    latest: BySlot<u64>,
    clock: u64,
}

impl Lirs {
    fn is_on_stack(&self, store: &Store, slot: Slot) -> bool {
        store.used(KEPT) > 0 && self.latest.get(slot) > self.latest.get(store.oldest(KEPT))
    }

    fn place(&mut self, store: &mut Store, slot: Slot, is_kept: bool) {
        self.clock += 1;
        self.latest.set(slot, self.clock);
        store.make_newest(slot, if is_kept { KEPT } else { PASSING });
        while store.used(KEPT) > self.kept_capacity {
            store.make_newest(store.oldest(KEPT), PASSING);
        }
    }
}

impl Policy for Lirs {
    fn new(setup: &Setup) -> Self {
        Self {
            kept_capacity: setup.capacity.saturating_sub((setup.capacity / 100).max(1)),
            latest: BySlot::default(),
            clock: 0,
        }
    }

    #[inline]
    fn touch(&mut self, store: &mut Store, slot: Slot, _: &Request) {
        let is_kept = store[slot].queue == KEPT || self.is_on_stack(store, slot);
        self.place(store, slot, is_kept);
    }

    fn admit(&mut self, store: &mut Store, ghost: Option<Slot>, request: &Request) {
        let has_returned = ghost.is_some_and(|ghost| self.is_on_stack(store, ghost));
        if let Some(ghost) = ghost {
            store.remove(ghost);
        }
        while store.lacks_room(request) {
            let victim = store.oldest_of(&[PASSING, KEPT]);
            if self.is_on_stack(store, victim) {
                store.make_newest(victim, Queue::Ghost);
            } else {
                store.remove(victim);
            }
        }
        // The paper's stack has no bound. This one names as many evicted objects as the cache holds.
        while store.used(Queue::Ghost) > store.capacity {
            store.remove(store.oldest(Queue::Ghost));
        }
        let is_kept = has_returned || store.used(KEPT) + request.space <= self.kept_capacity;
        let slot = store.insert(PASSING, request);
        self.place(store, slot, is_kept);
    }

    fn insides(&self, store: &Store) -> Insides {
        Insides::of([
            Lane::of(store, PASSING, "passing", "it did not return soon enough to be kept"),
            Lane::of(store, KEPT, "kept", "it was the oldest, and none was passing"),
            Lane::of(store, Queue::Ghost, "ghost", ""),
        ])
    }
}
