//! LRU evicts the object that was requested longest ago.

use std::hint::select_unpredictable;

use super::{Insides, MissCounter, Mixing, Policy, Queue, Request, Setup, Shortcut, Slot, Store};

pub struct Lru;

impl Policy for Lru {
    const MIXING: Mixing = Mixing::WhenFull;
    const SHORTCUT: Option<Shortcut> = Some(count_misses);

    fn new(_: &Setup) -> Self {
        Self
    }

    #[inline]
    fn touch(&mut self, store: &mut Store, slot: Slot, _: &Request) {
        store.make_newest(slot, Queue::Main);
    }

    #[inline]
    fn admit(&mut self, store: &mut Store, _: Option<Slot>, request: &Request) {
        store.make_room(request);
        store.insert(Queue::Main, request);
    }

    fn insides(&self, store: &Store) -> Insides {
        Insides::queue(store, "it was requested longest ago")
    }
}

/// An object is held if its latest request came after that of the last one evicted. A bit for each
/// request says whether it is still its object's latest.
fn count_misses(objects: usize, mut room: u32) -> MissCounter {
    let (mut latest, mut is_latest, mut earlier) = (vec![0; objects], Vec::<u64>::new(), Vec::new());
    let (mut now, mut evicted_up_to) = (0, 0);
    Box::new(move |requests| {
        earlier.clear();
        earlier.extend(
            requests
                .iter()
                .zip(now as u32 + 1..)
                .map(|(&object, time)| std::mem::replace(&mut latest[object as usize], time) as usize),
        );
        now += requests.len();
        is_latest.resize(now / 64 + 2, u64::MAX);
        let mut misses = 0;
        for &time in &earlier {
            // Hits and misses are too evenly mixed for a branch, so both are worked out.
            let is_miss = time <= evicted_up_to;
            is_latest[select_unpredictable(is_miss, 0, time / 64)] &= !(u64::from(!is_miss) << (time % 64));
            misses += u64::from(is_miss);
            if room > 0 {
                room -= u32::from(is_miss);
                continue;
            }
            let mut oldest = evicted_up_to + 1;
            while is_latest[oldest / 64] >> (oldest % 64) == 0 {
                oldest = (oldest | 63) + 1;
            }
            oldest += (is_latest[oldest / 64] >> (oldest % 64)).trailing_zeros() as usize;
            evicted_up_to = select_unpredictable(is_miss, oldest, oldest - 1);
        }
        misses
    })
}
