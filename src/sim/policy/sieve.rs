//! SIEVE's hand moves from old objects to new, and leaves the ones it spares where they are.
//! Zhang et al., "SIEVE is Simpler than LRU".

use std::hint::{black_box, select_unpredictable};

use super::{Insides, Lp, MissCounter, Policy, Queue, Request, Setup, Shortcut, Slot, Store};
use crate::sim::cache::{Build, build};

pub struct Sieve {
    hand: Option<Slot>,
    /// How often the hand has come round.
    sweeps: u64,
}

impl Policy for Sieve {
    const SHORTCUT: Option<Shortcut> = Some(count_misses);
    // A sweep undoes any priming, so the twin is the best that the hand could leave behind.
    const LIMIT: Option<Build> = Some(build::<Lp>);

    fn new(_: &Setup) -> Self {
        Self { hand: None, sweeps: 0 }
    }

    fn cycles(&self) -> Option<u64> {
        Some(self.sweeps)
    }

    #[inline]
    fn touch(&mut self, store: &mut Store, slot: Slot, _: &Request) {
        store[slot].mark = 1;
    }

    fn forget(&mut self, store: &Store, slot: Slot) {
        if self.hand == Some(slot) {
            self.hand = store.newer(slot);
        }
    }

    #[inline]
    fn admit(&mut self, store: &mut Store, _: Option<Slot>, request: &Request) {
        while store.lacks_room(request) {
            let slot = self.hand.unwrap_or_else(|| store.oldest(Queue::Main));
            self.hand = store.newer(slot);
            self.sweeps += u64::from(self.hand.is_none());
            if std::mem::take(&mut store[slot].mark) == 0 {
                store.remove(slot);
            }
        }
        store.insert(Queue::Main, request);
    }

    fn insides(&self, store: &Store) -> Insides {
        let next = self.hand.or_else(|| (store.used(Queue::Main) > 0).then(|| store.oldest(Queue::Main)));
        let insides = Insides::heap(store, "the hand found it unmarked").marked("requested since the hand last passed");
        Insides { hand: next.map(|slot| store[slot].key), ..insides }
    }
}

#[derive(Clone, Copy, PartialEq)]
enum State {
    Absent,
    Held,
    Visited,
}

/// The queue in an array, oldest first: up to `passed` what the hand has spared, and from `hand` to `end` the rest.
struct Flat {
    states: Vec<State>,
    queue: Vec<u32>,
    passed: usize,
    hand: usize,
    end: usize,
    capacity: usize,
}

impl Flat {
    /// Makes room at the end for so many objects, by closing the gap that evictions have left.
    fn reserve(&mut self, more: usize) {
        self.queue.resize(self.queue.len().max(2 * self.capacity + more), 0);
        if self.end + more > self.queue.len() {
            self.queue.copy_within(self.hand..self.end, self.passed);
            (self.hand, self.end) = (self.passed, self.passed + self.end - self.hand);
        }
    }

    fn evict(&mut self) {
        loop {
            let oldest = self.queue[self.hand];
            let is_spared = self.states[oldest as usize] == State::Visited;
            self.states[oldest as usize] = if is_spared { State::Held } else { State::Absent };
            self.queue[self.passed] = oldest;
            (self.passed, self.hand) = (self.passed + usize::from(is_spared), self.hand + 1);
            if self.hand == self.end {
                (self.passed, self.hand, self.end) = (0, 0, self.passed);
            }
            if !is_spared {
                return;
            }
        }
    }

    fn is_full(&self) -> bool {
        self.passed + self.end - self.hand == self.capacity
    }

    /// Returns whether it is a miss.
    fn serve(&mut self, object: u32) -> bool {
        if self.states[object as usize] != State::Absent {
            self.states[object as usize] = State::Visited;
            return false;
        }
        if self.is_full() {
            self.evict();
        }
        (self.states[object as usize], self.queue[self.end]) = (State::Held, object);
        self.end += 1;
        true
    }

    /// Serves requests to a full cache until the hand is at an object to spare, and returns how many. Hits and
    /// misses are too evenly mixed for a branch, so both are worked out.
    fn serve_plain(&mut self, requests: &[u32]) -> usize {
        let (states, queue) = (&mut self.states[..], &mut self.queue[..]);
        let (mut hand, ahead) = (self.hand, self.end - self.hand);
        let is_special = |&object: &u32| {
            let (is_miss, oldest) = (states[object as usize] == State::Absent, queue[hand]);
            if states[oldest as usize] == State::Visited {
                return true;
            }
            states[select_unpredictable(is_miss, oldest, object) as usize] = State::Absent;
            states[object as usize] = select_unpredictable(is_miss, State::Held, State::Visited);
            queue[hand + ahead] = object;
            hand += usize::from(is_miss);
            false
        };
        let served = requests.iter().position(is_special).unwrap_or(requests.len());
        (self.hand, self.end) = (hand, hand + ahead);
        served
    }
}

fn count_misses(objects: usize, capacity: u32) -> MissCounter {
    let states = vec![State::Absent; objects];
    let mut cache = Flat { states, queue: Vec::new(), passed: 0, hand: 0, end: 0, capacity: capacity as usize };
    Box::new(move |mut requests| {
        black_box(requests.iter().fold(0, |all, &object| all ^ cache.states[object as usize] as u8));
        cache.reserve(requests.len());
        let mut misses = 0;
        while let Some((&first, rest)) = requests.split_first() {
            misses += u64::from(cache.serve(first));
            let hand = cache.hand;
            let served = if cache.is_full() && cache.end - hand > 1 { cache.serve_plain(rest) } else { 0 };
            misses += (cache.hand - hand) as u64;
            requests = &rest[served..];
        }
        misses
    })
}
