//! SIEVE's hand moves from old objects to new, and leaves the ones it spares where they are.
//! Zhang et al., "SIEVE is Simpler than LRU".

use std::collections::VecDeque;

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

/// The queue in two parts: what the hand has passed, and what is still ahead of it.
fn count_misses(objects: usize, capacity: u32) -> MissCounter {
    let (mut states, mut passed, mut ahead) = (vec![State::Absent; objects], VecDeque::new(), VecDeque::<u32>::new());
    Box::new(move |requests| {
        std::hint::black_box(requests.iter().fold(0, |all, &object| all ^ states[object as usize] as u8));
        let mut misses = 0;
        for &object in requests {
            if states[object as usize] != State::Absent {
                states[object as usize] = State::Visited;
                continue;
            }
            misses += 1;
            while passed.len() + ahead.len() == capacity as usize
                && let Some(oldest) = ahead.pop_front()
            {
                if std::mem::replace(&mut states[oldest as usize], State::Absent) == State::Visited {
                    states[oldest as usize] = State::Held;
                    passed.push_back(oldest);
                }
                if ahead.is_empty() {
                    std::mem::swap(&mut passed, &mut ahead);
                }
            }
            states[object as usize] = State::Held;
            ahead.push_back(object);
        }
        misses
    })
}
