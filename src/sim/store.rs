//! A cache's entries: an index by key, and five linked queues in one arena.

use std::ops::{Index, IndexMut};

use hashbrown::HashMap;

use super::{BATCH, Request, Setup};

pub type Slot = u32;

/// Objects in `Main`, `Second` and `Window` are held. Ghost queues keep only names.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Queue {
    Main,
    Second,
    Window,
    Ghost,
    SecondGhost,
}

const QUEUES: [Queue; 5] = [Queue::Main, Queue::Second, Queue::Window, Queue::Ghost, Queue::SecondGhost];

#[derive(Clone, Copy)]
pub struct Entry {
    pub key: u64,
    pub space: u64,
    pub expires: u64,
    newer: Slot,
    older: Slot,
    pub queue: Queue,
    /// The policy's own: a reference bit or a small count.
    pub mark: u8,
}

enum Slots {
    /// 0 stands for none, as the first slots are the queues' own.
    Dense(Vec<Slot>),
    Hashed(HashMap<u64, Slot>),
}

pub struct Store {
    pub capacity: u64,
    /// Each queue is a ring through the entry of its own number.
    entries: Vec<Entry>,
    free: Vec<Slot>,
    slots: Slots,
    used: [u64; QUEUES.len()],
    /// While someone wants to know, the keys that have been removed or made ghosts.
    departures: Option<Vec<u64>>,
}

impl Store {
    pub fn new(setup: &Setup) -> Self {
        let ring = |queue: Queue| Entry {
            key: 0,
            space: 0,
            expires: 0,
            newer: queue as Slot,
            older: queue as Slot,
            queue,
            mark: 0,
        };
        Self {
            capacity: setup.capacity,
            entries: QUEUES.map(ring).to_vec(),
            free: Vec::new(),
            slots: setup.dense_keys.map_or_else(|| Slots::Hashed(HashMap::new()), |keys| Slots::Dense(vec![0; keys])),
            used: [0; QUEUES.len()],
            departures: None,
        }
    }

    /// Reads a batch's entries in loops without branches, where the memory accesses overlap.
    #[inline]
    pub fn prefetch(&self, requests: &[Request]) {
        if let (Slots::Dense(slots), true) = (&self.slots, self.entries.len() > 1 << 12) {
            let mut found = [0; BATCH];
            found.iter_mut().zip(requests).for_each(|(slot, request)| *slot = slots[request.key as usize]);
            std::hint::black_box(found.iter().take(requests.len()).fold(0, |all, &slot| all ^ self[slot].older));
        }
    }

    #[inline]
    pub fn find(&self, key: u64) -> Option<Slot> {
        match &self.slots {
            Slots::Dense(slots) => Some(slots[key as usize]).filter(|&slot| slot != 0),
            Slots::Hashed(slots) => slots.get(&key).copied(),
        }
    }

    #[inline]
    pub fn is_held(&self, slot: Slot) -> bool {
        matches!(self[slot].queue, Queue::Main | Queue::Second | Queue::Window)
    }

    /// Whether a slot that once had an object has one now.
    pub fn holds(&self, slot: Slot) -> bool {
        self.is_held(slot) && self.find(self[slot].key) == Some(slot)
    }

    #[inline]
    pub fn used(&self, queue: Queue) -> u64 {
        self.used[queue as usize]
    }

    #[inline]
    pub fn room(&self) -> u64 {
        self.capacity - self.used(Queue::Main) - self.used(Queue::Second) - self.used(Queue::Window)
    }

    #[inline]
    pub fn lacks_room(&self, request: &Request) -> bool {
        self.room() < request.space
    }

    /// The queue must not be empty.
    #[inline]
    pub fn oldest(&self, queue: Queue) -> Slot {
        self[queue as Slot].newer
    }

    #[inline]
    pub fn newer(&self, slot: Slot) -> Option<Slot> {
        Some(self[slot].newer).filter(|&newer| newer as usize >= QUEUES.len())
    }

    /// Adds the requested object as the newest of a queue.
    #[inline(always)]
    pub fn insert(&mut self, queue: Queue, request: &Request) -> Slot {
        let entry = Entry {
            key: request.key,
            space: request.space,
            expires: request.expires,
            newer: 0,
            older: 0,
            queue,
            mark: 0,
        };
        let slot = self.free.pop().unwrap_or(self.entries.len() as Slot);
        match self.entries.get_mut(slot as usize) {
            Some(reused) => *reused = entry,
            None => self.entries.push(entry),
        }
        match &mut self.slots {
            Slots::Dense(slots) => slots[request.key as usize] = slot,
            Slots::Hashed(slots) => _ = slots.insert(request.key, slot),
        }
        self.link(slot, queue, queue as Slot);
        slot
    }

    #[inline(always)]
    pub fn remove(&mut self, slot: Slot) {
        self.unlink(slot);
        let key = self[slot].key;
        if let Some(departures) = &mut self.departures {
            departures.push(key);
        }
        match &mut self.slots {
            Slots::Dense(slots) => slots[key as usize] = 0,
            Slots::Hashed(slots) => _ = slots.remove(&key),
        }
        self.free.push(slot);
    }

    pub fn noting_departures(&mut self, keys: &mut Vec<u64>, change: impl FnOnce(&mut Self)) {
        self.departures = Some(std::mem::take(keys));
        change(self);
        *keys = self.departures.take().unwrap_or_default();
    }

    /// The oldest entry of the first of these queues that has any. One of them must.
    #[inline]
    pub fn oldest_of(&self, queues: &[Queue]) -> Slot {
        self.oldest(queues.iter().copied().find(|&queue| self.used(queue) > 0).unwrap_or(queues[0]))
    }

    /// Removes the oldest entries of `Main` until the request fits.
    #[inline(always)]
    pub fn make_room(&mut self, request: &Request) {
        while self.lacks_room(request) {
            self.remove(self.oldest(Queue::Main));
        }
    }

    #[inline]
    pub fn make_newest(&mut self, slot: Slot, queue: Queue) {
        self.place_below(slot, queue, queue as Slot);
    }

    /// Moves an entry to just older than `above`.
    #[inline]
    pub fn place_below(&mut self, slot: Slot, queue: Queue, above: Slot) {
        if let (Queue::Ghost | Queue::SecondGhost, Some(departures)) = (queue, &mut self.departures) {
            departures.push(self.entries[slot as usize].key);
        }
        self.unlink(slot);
        self.link(slot, queue, above);
    }

    #[inline]
    fn link(&mut self, slot: Slot, queue: Queue, newer: Slot) {
        let older = std::mem::replace(&mut self[newer].older, slot);
        self[older].newer = slot;
        let entry = &mut self.entries[slot as usize];
        (entry.newer, entry.older, entry.queue) = (newer, older, queue);
        self.used[queue as usize] += entry.space;
    }

    #[inline]
    fn unlink(&mut self, slot: Slot) {
        let Entry { newer, older, queue, space, .. } = self[slot];
        self[newer].older = older;
        self[older].newer = newer;
        self.used[queue as usize] -= space;
    }

    /// The oldest first.
    pub fn members(&self, queue: Queue) -> impl Iterator<Item = Slot> {
        std::iter::successors(self.newer(queue as Slot), |&slot| self.newer(slot))
    }

    pub fn held(&self) -> impl Iterator<Item = Slot> {
        self.members(Queue::Window).chain(self.members(Queue::Second)).chain(self.members(Queue::Main))
    }

    #[cfg(test)]
    pub fn validate(&self) {
        let mut linked = 0;
        for queue in QUEUES {
            for slot in self.members(queue) {
                assert_eq!(self[slot].queue, queue);
                assert_eq!(self[self[slot].older].newer, slot);
                assert_eq!(self.find(self[slot].key), Some(slot));
                linked += 1;
            }
            assert_eq!(self.members(queue).map(|slot| self[slot].space).sum::<u64>(), self.used(queue));
        }
        assert_eq!(linked + self.free.len() + QUEUES.len(), self.entries.len());
        assert!(self.used(Queue::Main) + self.used(Queue::Second) + self.used(Queue::Window) <= self.capacity);
        assert!(self.used.iter().sum::<u64>() <= 3 * self.capacity, "ghosts follow the capacity");
    }
}

impl Index<Slot> for Store {
    type Output = Entry;

    #[inline]
    fn index(&self, slot: Slot) -> &Entry {
        &self.entries[slot as usize]
    }
}

impl IndexMut<Slot> for Store {
    #[inline]
    fn index_mut(&mut self, slot: Slot) -> &mut Entry {
        &mut self.entries[slot as usize]
    }
}

/// A policy's own value for each slot.
#[derive(Default)]
pub struct BySlot<T>(Vec<T>);

impl<T: Copy + Default> BySlot<T> {
    #[inline]
    pub fn get(&self, slot: Slot) -> T {
        self.0.get(slot as usize).copied().unwrap_or_default()
    }

    #[inline]
    pub fn set(&mut self, slot: Slot, value: T) {
        if self.0.len() <= slot as usize {
            self.0.resize(slot as usize + 1, T::default());
        }
        self.0[slot as usize] = value;
    }
}
