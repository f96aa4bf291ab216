//! LRU evicts the object that was requested longest ago.

use super::{Insides, MissCounter, Mixing, Policy, Queue, Request, Setup, Shortcut, Slot, Store};

pub struct Lru;

impl Policy for Lru {
    const MIXING: Mixing = Mixing::WhenFull;
    const IS_LRU: bool = true;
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

/// Requests whose evictions are made together.
const STRETCH: usize = 256;

/// A bit for each request says whether it is still its object's latest. The objects whose latest request came after
/// that of the last one evicted are held. Requests count from 1, and those to come have their bits already.
struct Flat {
    is_latest: Vec<u64>,
    evicted_up_to: usize,
    capacity: u64,
    evictions: u64,
}

impl Flat {
    /// The request of the so-manyth object to be evicted from now on, if none is requested again.
    fn victim(&self, count: u64) -> usize {
        let (mut word, mut passed) = ((self.evicted_up_to + 1) / 64, count as u32 - 1);
        let mut bits = self.is_latest[word] & u64::MAX << ((self.evicted_up_to + 1) % 64);
        while bits.count_ones() <= passed {
            (word, passed) = (word + 1, passed - bits.count_ones());
            bits = self.is_latest[word];
        }
        64 * word + (0..passed).fold(bits, |bits, _| bits & (bits - 1)).trailing_zeros() as usize
    }

    /// Makes the evictions that are due after so many misses in all.
    fn catch_up(&mut self, misses: u64) {
        let due = misses.saturating_sub(self.capacity) - self.evictions;
        if due > 0 {
            (self.evicted_up_to, self.evictions) = (self.victim(due), self.evictions + due);
        }
    }

    /// Takes for each request the time of the one before for its object. Only an object that is about to be evicted
    /// needs the evictions up to date, so hits and misses, which are hard to predict, take no branch.
    fn serve(&mut self, earlier: &[u32], mut misses: u64) -> u64 {
        let at_risk_up_to = self.victim(earlier.len() as u64);
        let mut gone_up_to = self.evicted_up_to;
        for time in earlier.iter().map(|&time| time as usize) {
            if time.wrapping_sub(gone_up_to + 1) < at_risk_up_to.saturating_sub(gone_up_to) {
                self.catch_up(misses);
                gone_up_to = self.evicted_up_to;
            }
            misses += u64::from(time <= gone_up_to);
            // The bits of what is gone are no longer read, and one of them is nearer at hand than the others.
            let place = time.max(gone_up_to);
            self.is_latest[place / 64] &= !(1 << (place % 64));
        }
        self.catch_up(misses);
        misses
    }
}

fn count_misses(objects: usize, capacity: u32) -> MissCounter {
    let mut cache = Flat { is_latest: Vec::new(), evicted_up_to: 0, capacity: capacity.into(), evictions: 0 };
    let (mut latest, mut earlier, mut now, mut misses) = (vec![0; objects], Vec::new(), 0, 0);
    Box::new(move |requests| {
        earlier.clear();
        let timed = requests.iter().zip(now as u32 + 1..);
        earlier.extend(timed.map(|(&object, time)| std::mem::replace(&mut latest[object as usize], time)));
        now += requests.len();
        cache.is_latest.resize(now / 64 + 1, u64::MAX);
        let before = misses;
        misses = earlier.chunks(STRETCH).fold(misses, |misses, stretch| cache.serve(stretch, misses));
        misses - before
    })
}
