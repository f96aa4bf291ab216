//! S3-FIFO tries new objects in a small queue, a tenth of the cache. Those that hit twice there, or
//! return while a ghost queue still has their name, enter the main queue, a CLOCK that counts to 3.
//! Yang et al., "FIFO queues are all you need for cache eviction". As in the authors' libCacheSim,
//! what overflows the small queue while the cache first fills goes to the main one.

use super::{Policy, Queue, Request, Setup, Slot, Store};

const SMALL: Queue = Queue::Second;
const HITS_TO_STAY: u8 = 2;
const MOST_HITS: u8 = 3;

pub struct S3Fifo {
    small_capacity: u64,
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
            while store.used(Queue::Ghost) > store.capacity - self.small_capacity {
                store.remove(store.oldest(Queue::Ghost));
            }
            return;
        }
    }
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
    fn new(setup: &Setup) -> Self {
        Self { small_capacity: (setup.capacity / 10).max(1), has_filled: false }
    }

    #[inline]
    fn touch(&mut self, store: &mut Store, slot: Slot, _: &Request) {
        store[slot].mark = MOST_HITS.min(store[slot].mark + 1);
    }

    #[inline]
    fn admit(&mut self, store: &mut Store, ghost: Option<Slot>, request: &Request) {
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
}
