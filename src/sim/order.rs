//! Held objects in order of a priority, for policies that evict the lowest. O(log C) a change.

use std::collections::BTreeSet;

use super::Request;
use super::store::{Queue, Slot, Store};
use super::sums::Sums;

/// A value, and what breaks its ties.
pub type Priority = (u64, u64);

/// Positive floats are ordered as their bits are. Of equally popular objects the later rank goes first.
pub fn by_popularity(request: &Request) -> Priority {
    (request.p.to_bits(), !request.key)
}

#[derive(Default)]
pub struct Order {
    sorted: BTreeSet<(Priority, Slot)>,
    /// With the space that each takes.
    by_slot: Vec<(Priority, u64)>,
    /// Built once an object is so much larger than the others that adding them up one by one is slow.
    sums: Option<Sums>,
}

const LONGEST_SCAN: usize = if cfg!(test) { 3 } else { 32 };

impl Order {
    pub fn set(&mut self, slot: Slot, priority: Priority) {
        let space = self.by_slot.get(slot as usize).map_or(0, |known| known.1);
        self.place(slot, priority, space);
    }

    fn place(&mut self, slot: Slot, priority: Priority, space: u64) {
        if self.by_slot.len() <= slot as usize {
            self.by_slot.resize(slot as usize + 1, ((0, 0), 0));
        }
        self.remove(slot);
        self.by_slot[slot as usize] = (priority, space);
        self.sorted.insert((priority, slot));
        if let Some(sums) = &mut self.sums {
            sums.insert((priority, slot), space);
        }
    }

    pub fn remove(&mut self, slot: Slot) {
        let key = (self.by_slot[slot as usize].0, slot);
        if self.sorted.remove(&key)
            && let Some(sums) = &mut self.sums
        {
            sums.remove(key);
        }
    }

    /// Takes out the lowest object if its value is at most `limit`.
    pub fn pop_up_to(&mut self, limit: u64) -> Option<Slot> {
        let &(_, slot) = self.sorted.first().filter(|(priority, _)| priority.0 <= limit)?;
        self.remove(slot);
        Some(slot)
    }

    /// Whether objects of a lower value than `value` can make room for the request.
    pub fn yields_to(&mut self, store: &Store, request: &Request, value: u64) -> bool {
        if let Some(sums) = &self.sums {
            return store.room() + sums.below(value) >= request.space;
        }
        let mut room = store.room();
        let mut lower = self.sorted.iter().take_while(|(priority, _)| priority.0 < value);
        for _ in 0..LONGEST_SCAN {
            if room >= request.space {
                return true;
            }
            let Some(&(_, slot)) = lower.next() else { return false };
            room += store[slot].space;
        }
        let sums = self.sums.insert(Sums::default());
        self.sorted.iter().for_each(|&key| sums.insert(key, store[key.1].space));
        self.yields_to(store, request, value)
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
            && let Some(slot) = self.pop_up_to(u64::MAX)
        {
            store.remove(slot);
            evicted(slot);
        }
        let slot = store.insert(Queue::Main, request);
        self.place(slot, priority, request.space);
        slot
    }
}
