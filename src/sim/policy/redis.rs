//! Redis 7.0 and Valkey do not keep their keys in order. To evict one they sample five, add those to a pool of the
//! sixteen best victims so far, and take the pool's best. The settings are the defaults of `redis.conf`.

use rand::RngExt;

use super::{BySlot, Insides, Mixing, Policy, Queue, Request, Setup, Slot, Store};
use crate::sim::bag::Bag;
use crate::workload::Rng;

const SAMPLES: usize = 5;
const POOL: usize = 16;
const FIRST_COUNT: u8 = 5;
const LOG_FACTOR: f64 = 10.0;

/// What the server records of a key's use.
pub trait Usage: Copy + Default + 'static {
    const MIXING: Mixing;
    fn new(second: u64) -> Self;
    fn touched(self, second: u64, rng: &mut Rng) -> Self;
    /// The higher, the sooner it is evicted.
    fn idleness(self, second: u64) -> u64;
}

/// For `allkeys-lru`: the second of the last request.
#[derive(Clone, Copy, Default)]
pub struct LastUse(u64);

impl Usage for LastUse {
    const MIXING: Mixing = Mixing::Gradual;

    fn new(second: u64) -> Self {
        Self(second)
    }

    fn touched(self, second: u64, _: &mut Rng) -> Self {
        Self(second)
    }

    fn idleness(self, second: u64) -> u64 {
        second - self.0
    }
}

/// For `allkeys-lfu`: a count that rises ever more reluctantly, and loses one for each minute without a request.
#[derive(Clone, Copy, Default)]
pub struct LogCount {
    count: u8,
    minute: u64,
}

impl LogCount {
    fn decayed(self, second: u64) -> u8 {
        u64::from(self.count).saturating_sub(second / 60 - self.minute) as u8
    }
}

impl Usage for LogCount {
    const MIXING: Mixing = Mixing::Slow { repeats: 3 };

    fn new(second: u64) -> Self {
        Self { count: FIRST_COUNT, minute: second / 60 }
    }

    fn touched(self, second: u64, rng: &mut Rng) -> Self {
        let count = self.decayed(second);
        let chance = 1.0 / (f64::from(count.saturating_sub(FIRST_COUNT)) * LOG_FACTOR + 1.0);
        Self { count: count.saturating_add(u8::from(rng.random::<f64>() < chance)), minute: second / 60 }
    }

    fn idleness(self, second: u64) -> u64 {
        u64::from(u8::MAX - self.decayed(second))
    }
}

pub type RedisLru = Redis<LastUse>;
pub type RedisLfu = Redis<LogCount>;

pub struct Redis<U> {
    keys: Bag,
    usage: BySlot<U>,
    /// Keys by rising idleness, as it was when they were sampled. Some may have left since.
    pool: Vec<(u64, u64)>,
    ticks_per_second: f64,
}

impl<U: Usage> Redis<U> {
    fn second(&self, request: &Request) -> u64 {
        (request.now as f64 / self.ticks_per_second) as u64
    }

    fn sample(&mut self, store: &Store, second: u64) {
        let slot = self.keys.draw();
        let idleness = self.usage.get(slot).idleness(second);
        let place = self.pool.partition_point(|&(other, _)| other < idleness);
        if self.pool.len() < POOL {
            self.pool.insert(place, (idleness, store[slot].key));
        } else if place > 0 {
            self.pool[..place].rotate_left(1);
            self.pool[place - 1] = (idleness, store[slot].key);
        }
    }

    fn victim(&mut self, store: &Store, second: u64) -> Slot {
        loop {
            (0..SAMPLES).for_each(|_| self.sample(store, second));
            while let Some((_, key)) = self.pool.pop() {
                if let Some(slot) = store.find(key) {
                    return slot;
                }
            }
        }
    }
}

impl<U: Usage> Policy for Redis<U> {
    const MIXING: Mixing = U::MIXING;
    const READS_CLOCK: bool = true;
    // It finds expired keys by sampling, and real servers hold about a quarter more keys than are fresh.
    const DELETES_EXPIRED_AFTER: Option<f64> = Some(0.3);

    fn new(setup: &Setup) -> Self {
        let ticks_per_second = setup.ticks_per_second;
        Self { keys: Bag::new(setup.seed), usage: BySlot::default(), pool: Vec::new(), ticks_per_second }
    }

    fn touch(&mut self, _: &mut Store, slot: Slot, request: &Request) {
        let second = self.second(request);
        self.usage.set(slot, self.usage.get(slot).touched(second, &mut self.keys.rng));
    }

    /// To the server an expired key is gone, so what is fetched is a new one.
    fn renew(&mut self, _: &mut Store, slot: Slot, request: &Request) {
        self.usage.set(slot, U::new(self.second(request)));
    }

    fn forget(&mut self, _: &Store, slot: Slot) {
        self.keys.remove(slot);
    }

    fn admit(&mut self, store: &mut Store, _: Option<Slot>, request: &Request) {
        let second = self.second(request);
        while store.lacks_room(request) {
            let victim = self.victim(store, second);
            self.keys.remove(victim);
            store.remove(victim);
        }
        let slot = store.insert(Queue::Main, request);
        self.keys.insert(slot);
        self.usage.set(slot, U::new(second));
    }

    fn insides(&self, store: &Store) -> Insides {
        Insides::heap(store, "it was the least used of a sample")
    }
}
