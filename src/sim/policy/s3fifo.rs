//! S3-FIFO tries new objects in a small queue, a tenth of the cache. Those that hit twice there, or
//! return while a ghost queue still has their name, enter the main queue, a CLOCK that counts to 3.
//! Yang et al., "FIFO queues are all you need for cache eviction". As in the authors' libCacheSim,
//! what overflows the small queue while the cache first fills goes to the main one, and an object larger than
//! the small queue is refused.

use std::collections::VecDeque;

use super::{Insides, Lane, MissCounter, Policy, Queue, Request, Setup, Shortcut, Slot, Store};

const SMALL: Queue = Queue::Second;
const HITS_TO_STAY: u8 = 2;
const MOST_HITS: u8 = 3;

pub struct S3Fifo {
    small_capacity: u64,
    ghost_capacity: u64,
    has_filled: bool,
}

impl S3Fifo {
    fn evict_from_small(&self, store: &mut Store) {
        while store.used(SMALL) > 0 {
            let oldest = store.oldest(SMALL);
            if std::mem::take(&mut store[oldest].mark) >= HITS_TO_STAY {
                store.make_newest(oldest, Queue::Main);
                continue;
            }
            store.make_newest(oldest, Queue::Ghost);
            while store.used(Queue::Ghost) > self.ghost_capacity {
                store.remove(store.oldest(Queue::Ghost));
            }
            return;
        }
    }
}

/// ⌊0.9 C⌋
fn ghost_capacity(capacity: u64) -> u64 {
    capacity - capacity.div_ceil(10)
}

fn evict_from_main(store: &mut Store) {
    loop {
        let oldest = store.oldest(Queue::Main);
        if store[oldest].mark == 0 {
            return store.remove(oldest);
        }
        store[oldest].mark -= 1;
        store.make_newest(oldest, Queue::Main);
    }
}

impl Policy for S3Fifo {
    const SHORTCUT: Option<Shortcut> = Some(count_misses);

    fn new(setup: &Setup) -> Self {
        Self {
            small_capacity: (setup.capacity / 10).max(1),
            ghost_capacity: ghost_capacity(setup.capacity),
            has_filled: false,
        }
    }

    #[inline]
    fn touch(&mut self, store: &mut Store, slot: Slot, _: &Request) {
        store[slot].mark = MOST_HITS.min(store[slot].mark + 1);
    }

    #[inline]
    fn admit(&mut self, store: &mut Store, ghost: Option<Slot>, request: &Request) {
        if request.space > self.small_capacity {
            return;
        }
        if let Some(ghost) = ghost {
            store.remove(ghost);
        }
        while store.lacks_room(request) {
            self.has_filled = true;
            if store.used(Queue::Main) > store.capacity - self.small_capacity || store.used(SMALL) == 0 {
                evict_from_main(store);
            } else {
                self.evict_from_small(store);
            }
        }
        let overflows = !self.has_filled && store.used(SMALL) >= self.small_capacity;
        store.insert(if ghost.is_some() || overflows { Queue::Main } else { SMALL }, request);
    }

    fn insides(&self, store: &Store) -> Insides {
        Insides::of([
            Lane::of(store, SMALL, "small", "it reached the end of the small queue with under two hits"),
            Lane::of(store, Queue::Main, "main", "it reached the end of the main queue with no hits left"),
            Lane::of(store, Queue::Ghost, "ghost", ""),
        ])
        .marked("hits")
    }
}

/// An object's state in the flat form is its hits so far if it is held, and otherwise one of these.
const ABSENT: u8 = u8::MAX;
const GHOST: u8 = u8::MAX - 1;

/// Names leave the ghost queue lazily: an object's `returns` says how many of its oldest entries are void.
struct Flat {
    /// Each object's state and returns.
    states: Vec<(u8, u8)>,
    small: VecDeque<u32>,
    main: VecDeque<u32>,
    ghosts: VecDeque<u32>,
    live_ghosts: usize,
    capacity: usize,
    main_capacity: usize,
    ghost_capacity: usize,
    has_filled: bool,
}

impl Flat {
    fn admit(&mut self, object: u32) {
        let (state, returns) = &mut self.states[object as usize];
        let is_returning = std::mem::replace(state, 0) == GHOST;
        *returns += u8::from(is_returning);
        self.live_ghosts -= usize::from(is_returning);
        if *returns == u8::MAX || self.ghosts.len() > 4 * self.capacity {
            self.ghosts.retain(|&ghost| !is_void(&mut self.states[ghost as usize].1));
        }
        while self.small.len() + self.main.len() == self.capacity {
            self.has_filled = true;
            if self.main.len() > self.main_capacity || self.small.is_empty() {
                self.evict_from_main()
            } else {
                self.evict_from_small()
            }
        }
        let overflows = !self.has_filled && self.small.len() + self.main_capacity >= self.capacity;
        if is_returning || overflows { &mut self.main } else { &mut self.small }.push_back(object);
    }

    fn evict_from_main(&mut self) {
        while let Some(oldest) = self.main.pop_front() {
            let state = &mut self.states[oldest as usize].0;
            *state = state.checked_sub(1).unwrap_or(ABSENT);
            if *state == ABSENT {
                return;
            }
            self.main.push_back(oldest);
        }
    }

    fn evict_from_small(&mut self) {
        while let Some(oldest) = self.small.pop_front() {
            let state = &mut self.states[oldest as usize].0;
            if std::mem::take(state) < HITS_TO_STAY {
                *state = GHOST;
                self.ghosts.push_back(oldest);
                self.live_ghosts += 1;
                break;
            }
            self.main.push_back(oldest);
        }
        while self.live_ghosts > self.ghost_capacity
            && let Some(ghost) = self.ghosts.pop_front()
        {
            let (state, returns) = &mut self.states[ghost as usize];
            if !is_void(returns) {
                *state = ABSENT;
                self.live_ghosts -= 1;
            }
        }
    }
}

/// Whether an object's oldest ghost entry is void, which this uses up.
fn is_void(returns: &mut u8) -> bool {
    returns.checked_sub(1).map(|fewer| *returns = fewer).is_some()
}

fn count_misses(objects: usize, capacity: u32) -> MissCounter {
    let (capacity, [small, main, ghosts]) = (capacity as usize, Default::default());
    let main_capacity = capacity - (capacity / 10).max(1);
    let mut cache = Flat {
        states: vec![(ABSENT, 0); objects],
        small,
        main,
        ghosts,
        live_ghosts: 0,
        capacity,
        main_capacity,
        ghost_capacity: ghost_capacity(capacity as u64) as usize,
        has_filled: false,
    };
    Box::new(move |requests| {
        std::hint::black_box(requests.iter().fold(0, |all, &object| all ^ cache.states[object as usize].0));
        let mut misses = 0;
        for &object in requests {
            let state = &mut cache.states[object as usize].0;
            if *state <= MOST_HITS {
                *state = MOST_HITS.min(*state + 1);
            } else {
                misses += 1;
                cache.admit(object);
            }
        }
        misses
    })
}
