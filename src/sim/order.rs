//! Held objects in order of a priority, for policies that evict the lowest. O(log C) a change.

use std::collections::BTreeSet;

use super::Request;
use super::store::{Queue, Slot, Store};

/// A value, and what breaks its ties.
pub type Priority = (u64, u64);

/// Positive floats are ordered as their bits are. Of equally popular objects the later rank goes first.
pub fn by_popularity(request: &Request) -> Priority {
    (request.p.to_bits(), !request.key)
}

#[derive(Default)]
pub struct Order {
    sorted: BTreeSet<(Priority, Slot)>,
    by_slot: Vec<Priority>,
}

impl Order {
    pub fn set(&mut self, slot: Slot, priority: Priority) {
        if self.by_slot.len() <= slot as usize {
            self.by_slot.resize(slot as usize + 1, (0, 0));
        }
        self.remove(slot);
        self.by_slot[slot as usize] = priority;
        self.sorted.insert((priority, slot));
    }

    pub fn remove(&mut self, slot: Slot) {
        self.sorted.remove(&(self.by_slot[slot as usize], slot));
    }

    /// Takes out the lowest object if its value is at most `limit`.
    pub fn pop_up_to(&mut self, limit: u64) -> Option<Slot> {
        self.sorted.first().filter(|(priority, _)| priority.0 <= limit)?;
        self.sorted.pop_first().map(|(_, slot)| slot)
    }

    /// Whether objects of a lower value than `value` can make room for the request.
    pub fn yields_to(&self, store: &Store, request: &Request, value: u64) -> bool {
        let mut room = store.room();
        let mut lower = self.sorted.iter().take_while(|(priority, _)| priority.0 < value);
        while room < request.space {
            let Some(&(_, slot)) = lower.next() else { return false };
            room += store[slot].space;
        }
        true
    }

    /// Evicts the lowest objects until the request fits, telling `evicted` of each, and inserts it.
    pub fn admit(
        &mut self,
        store: &mut Store,
        request: &Request,
        priority: Priority,
        mut evicted: impl FnMut(Slot),
    ) -> Slot {
        while store.lacks_room(request)
            && let Some((_, slot)) = self.sorted.pop_first()
        {
            store.remove(slot);
            evicted(slot);
        }
        let slot = store.insert(Queue::Main, request);
        self.set(slot, priority);
        slot
    }
}
