//! Held objects by a priority, for policies that evict the lowest. O(log C) a change.

use super::Request;
use super::store::{BySlot, Queue, Slot, Store};
use super::sums::Sums;
use crate::sorting::LeanSort;

/// A value, and what breaks its ties.
pub type Priority = (u64, u64);

/// Positive floats are ordered as their bits are. Of equally popular objects the later rank goes first.
pub fn by_popularity(request: &Request) -> Priority {
    (request.p.to_bits(), !request.key)
}

/// A binary heap that knows where each slot is. A changed priority mostly moves its object a step or two.
#[derive(Default)]
pub struct Order {
    heap: Vec<(Priority, Slot)>,
    places: BySlot<Option<u32>>,
    spaces: BySlot<u64>,
    /// Built once an object is so much larger than the others that adding them up one by one is slow.
    sums: Option<Sums>,
}

const LONGEST_SCAN: usize = if cfg!(test) { 3 } else { 32 };

impl Order {
    /// From the lowest priority up.
    pub fn ranked(&self) -> Vec<Slot> {
        let mut all = self.heap.clone();
        all.sort_short(Ord::cmp);
        all.into_iter().map(|(_, slot)| slot).collect()
    }

    pub fn set(&mut self, slot: Slot, priority: Priority) {
        let place = self.places.get(slot).map_or(self.heap.len(), |place| place as usize);
        if let Some(sums) = &mut self.sums {
            if let Some(&former) = self.heap.get(place) {
                sums.remove(former);
            }
            sums.insert((priority, slot), self.spaces.get(slot));
        }
        if place == self.heap.len() {
            self.heap.push((priority, slot));
        }
        self.settle((priority, slot), place);
    }

    pub fn remove(&mut self, slot: Slot) {
        let Some(place) = self.places.get(slot).map(|place| place as usize) else { return };
        self.places.set(slot, None);
        let removed = self.heap.swap_remove(place);
        if let Some(&moved) = self.heap.get(place) {
            self.settle(moved, place);
        }
        if let Some(sums) = &mut self.sums {
            sums.remove(removed);
        }
    }

    /// Puts an entry into the heap, starting from a place whose content is no longer needed.
    fn settle(&mut self, entry: (Priority, Slot), mut place: usize) {
        while place > 0 && entry.0 < self.heap[(place - 1) / 2].0 {
            let parent = (place - 1) / 2;
            self.put(self.heap[parent], place);
            place = parent;
        }
        while let Some(child) = self.lower_child(place).filter(|&child| self.heap[child].0 < entry.0) {
            self.put(self.heap[child], place);
            place = child;
        }
        self.put(entry, place);
    }

    #[inline]
    fn lower_child(&self, place: usize) -> Option<usize> {
        let left = 2 * place + 1;
        let on_left = self.heap.get(left)?;
        Some(left + usize::from(self.heap.get(left + 1).is_some_and(|on_right| on_right.0 < on_left.0)))
    }

    #[inline]
    fn put(&mut self, entry: (Priority, Slot), place: usize) {
        self.heap[place] = entry;
        self.places.set(entry.1, Some(place as u32));
    }

    /// Takes out the lowest object if its value is at most `limit`.
    pub fn pop_up_to(&mut self, limit: u64) -> Option<Slot> {
        let &(_, slot) = self.heap.first().filter(|(priority, _)| priority.0 <= limit)?;
        self.remove(slot);
        Some(slot)
    }

    /// Whether objects of a lower value than `value` can make room for the request.
    pub fn yields_to(&mut self, store: &Store, request: &Request, value: u64) -> bool {
        if let Some(sums) = &self.sums {
            return store.room() + sums.below(value) >= request.space;
        }
        let (mut lacking, mut scanned) = (request.space.saturating_sub(store.room()), 0);
        self.scan(0, value, &mut lacking, &mut scanned);
        if lacking == 0 || scanned < LONGEST_SCAN {
            return lacking == 0;
        }
        let sums = self.sums.insert(Sums::default());
        self.heap.iter().for_each(|&entry| sums.insert(entry, store[entry.1].space));
        self.yields_to(store, request, value)
    }

    /// Takes the space of the objects under `value`, from a place down, off what is lacking.
    fn scan(&self, place: usize, value: u64, lacking: &mut u64, scanned: &mut usize) {
        let Some(&(priority, slot)) = self.heap.get(place) else { return };
        if priority.0 < value && *lacking > 0 && *scanned < LONGEST_SCAN {
            *lacking = lacking.saturating_sub(self.spaces.get(slot));
            *scanned += 1;
            self.scan(2 * place + 1, value, lacking, scanned);
            self.scan(2 * place + 2, value, lacking, scanned);
        }
    }

    /// Evicts the lowest objects until the request fits, telling `evicted` of each, and inserts it.
    pub fn admit(
        &mut self,
        store: &mut Store,
        request: &Request,
        priority: Priority,
        mut evicted: impl FnMut(Slot),
    ) -> Slot {
        let mut last_victim = None;
        while store.lacks_room(request)
            && let Some(&(_, victim)) = self.heap.first()
        {
            store.remove(victim);
            evicted(victim);
            if store.lacks_room(request) {
                self.remove(victim);
            } else {
                last_victim = Some(victim);
            }
        }
        let slot = store.insert(Queue::Main, request);
        // The newcomer starts from the last victim's place, because it is often the next to go.
        if let Some(victim) = last_victim {
            self.places.set(victim, None);
            self.places.set(slot, Some(0));
        }
        self.spaces.set(slot, request.space);
        self.set(slot, priority);
        slot
    }
}
