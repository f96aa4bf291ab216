//! memcached 1.6 passes new items through a hot queue to a cold one, and evicts from that. An item that is read twice
//! becomes active and moves to a warm queue. The limits are the defaults in the server's `doc/new_lru.txt`. The
//! server's background thread is taken to keep up with the requests.

use super::{BySlot, Insides, Lane, Policy, Queue, Request, Setup, Slot, Store};

const HOT: Queue = Queue::Window;
const WARM: Queue = Queue::Main;
const COLD: Queue = Queue::Second;

/// A queue's largest share of the cache, and its oldest item's age as a multiple of the cold queue's.
const LIMITS: [(Queue, f64, f64); 2] = [(HOT, 0.2, 0.2), (WARM, 0.4, 2.0)];

const UNREAD: u8 = 0;
const READ: u8 = 1;
const ACTIVE: u8 = 2;

pub struct Memcached {
    /// When each item was stored, or last became active.
    times: BySlot<u64>,
}

impl Memcached {
    fn age_of_oldest(&self, store: &Store, queue: Queue, now: u64) -> f64 {
        (now - self.times.get(store.oldest(queue))) as f64
    }

    fn balance(&self, store: &mut Store, now: u64) {
        for (queue, share, age_factor) in LIMITS {
            while store.used(queue) > 0 {
                let oldest = store.oldest(queue);
                let is_too_old = store.used(COLD) > 0
                    && self.age_of_oldest(store, queue, now) > age_factor * self.age_of_oldest(store, COLD, now);
                if store[oldest].mark == ACTIVE {
                    store[oldest].mark = READ;
                    store.make_newest(oldest, WARM);
                } else if is_too_old || store.used(queue) as f64 > share * store.capacity as f64 {
                    store.make_newest(oldest, COLD);
                } else {
                    break;
                }
            }
        }
    }
}

impl Policy for Memcached {
    const DELETES_EXPIRED_AFTER: Option<f64> = Some(0.0);

    fn new(_: &Setup) -> Self {
        Self { times: BySlot::default() }
    }

    fn touch(&mut self, store: &mut Store, slot: Slot, request: &Request) {
        match store[slot].mark {
            UNREAD => store[slot].mark = READ,
            READ => {
                self.times.set(slot, request.now);
                if store[slot].queue == COLD {
                    store.make_newest(slot, WARM);
                } else {
                    store[slot].mark = ACTIVE;
                }
            }
            _ => {}
        }
    }

    fn admit(&mut self, store: &mut Store, _: Option<Slot>, request: &Request) {
        self.balance(store, request.now);
        while store.lacks_room(request) {
            store.remove(store.oldest_of(&[COLD, HOT, WARM]));
        }
        self.times.set(store.insert(HOT, request), request.now);
    }

    fn insides(&self, store: &Store) -> Insides {
        let lanes = [(HOT, "hot"), (WARM, "warm"), (COLD, "cold")];
        Insides::of(lanes.map(|(queue, name)| Lane::of(store, queue, name, "it was the oldest of the coldest")))
            .marked("reads")
    }
}
