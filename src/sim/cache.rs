//! The one trait behind which every policy sits, and what all caches do alike.

use super::Insides;
use super::store::{Slot, Store};
use super::timer::Timer;

/// A time or a life that never comes to an end, yet can be added to.
pub const NEVER: u64 = 1 << 62;

#[derive(Clone, Copy, Debug)]
pub struct Request {
    pub key: u64,
    /// Its place in the popularity law, from 0. The same as its key, unless objects are replaced by new ones.
    pub rank: u64,
    /// The capacity that the object takes.
    pub space: u64,
    /// Its bytes, for the byte hit rate.
    pub size: u64,
    pub now: u64,
    /// When a copy fetched now stops serving.
    pub expires: u64,
    /// Its popularity, for policies that know it.
    pub p: f64,
    /// The position of its next request, for policies that know the future.
    pub next_use: u64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    Hit,
    Miss,
    /// A miss on a copy that was held, but too old.
    Stale,
    /// Served before it reached this level.
    Upstream,
}

#[derive(Clone, Copy, Debug)]
pub struct Setup {
    pub capacity: u64,
    /// About how many objects that is.
    pub objects_held: u64,
    /// If keys are below a number small enough to index an array by them, that number.
    pub dense_keys: Option<usize>,
    pub seed: u64,
    /// q-LRU's q.
    pub admission: f64,
    /// An object leaves this long after its last request, by the clock of `Request::now`.
    pub idle: u64,
    /// How long past its expiry a copy is still served, while it is fetched again.
    pub grace: u64,
    /// How far that clock moves in a second, for policies that read the time.
    pub ticks_per_second: f64,
}

impl Setup {
    /// For objects of one size that never go idle.
    pub fn of(capacity: u64) -> Self {
        Self {
            capacity,
            objects_held: capacity,
            dense_keys: None,
            seed: 1,
            admission: 0.5,
            idle: NEVER,
            grace: 0,
            ticks_per_second: 10.0,
        }
    }
}

/// How a policy forgets its start, which decides how long a simulation warms up.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mixing {
    /// As soon as the cache is full.
    WhenFull,
    /// Over a few times an object's stay.
    Gradual,
    /// In no time that can be told beforehand. A twin that starts with the most popular objects, each
    /// requested `repeats` times, shows whether the run has settled.
    Slow { repeats: u8 },
}

/// A policy decides what to keep. Look-up, freshness and oversize objects are handled for it.
pub trait Policy: Sized + 'static {
    const MIXING: Mixing = Mixing::Slow { repeats: 3 };
    const KNOWS_POPULARITY: bool = false;
    const KNOWS_FUTURE: bool = false;
    /// Whether it always admits, and evicts what was requested longest ago.
    const IS_LRU: bool = false;
    /// Whether its result depends on the request rate.
    const READS_CLOCK: bool = false;
    /// If an expired copy is deleted, which frees its room: after what further share of its life.
    const DELETES_EXPIRED_AFTER: Option<f64> = None;
    /// The same decisions in flat arrays, for the commonest replay. Following links through a large cache
    /// waits on memory at every step, and this is several times quicker.
    const SHORTCUT: Option<Shortcut> = None;
    /// Whether its memory grows with the objects seen, and not only with the capacity.
    const REMEMBERS_ALL: bool = false;
    /// The policy that it tends to, to serve as the twin if that is not itself.
    const LIMIT: Option<Build> = None;

    fn new(setup: &Setup) -> Self;

    fn insides(&self, store: &Store) -> Insides;

    /// Puts an object into a twin, where requests alone might not. Returns whether it did.
    fn plant(&mut self, _store: &mut Store, _request: &Request) -> bool {
        false
    }

    /// For a policy whose state goes round in long cycles, how many it has finished.
    fn cycles(&self) -> Option<u64> {
        None
    }

    /// A request for a held object, fresh or just fetched again.
    fn touch(&mut self, _store: &mut Store, _slot: Slot, _request: &Request) {}

    /// A held copy was stale and has been fetched again. Comes before `touch`.
    fn renew(&mut self, _store: &mut Store, _slot: Slot, _request: &Request) {}

    /// A held object is about to be removed, and not by the policy's choice.
    fn forget(&mut self, _store: &Store, _slot: Slot) {}

    /// A request for an object that is not held, but fits an empty cache. `ghost` is its entry, if the
    /// policy kept its name.
    fn admit(&mut self, store: &mut Store, ghost: Option<Slot>, request: &Request);
}

pub trait Cache {
    /// Replaces `outcomes` with one for each request.
    fn serve(&mut self, requests: &[Request], outcomes: &mut Vec<Outcome>);

    /// Each held object's key and when its copy expires.
    fn held(&self) -> Vec<(u64, u64)>;

    /// When the copy of an object expires, if it is held.
    fn expiry(&self, _key: u64) -> Option<u64> {
        None
    }

    fn insides(&self) -> Insides {
        Insides::default()
    }

    /// Makes an object look popular, by requesting it `repeats` times if need be.
    fn prime(&mut self, _request: &Request, _repeats: u8) {}

    fn cycles(&self) -> Option<u64> {
        None
    }

    /// For a caller that keeps the rules itself, and leaves only the choice of victims to the policy. Requests an
    /// object, which `is_fetched` if it is held or not. Adds to `gone` the keys that were evicted, or not admitted.
    fn place(&mut self, _request: &Request, _is_fetched: bool, _gone: &mut Vec<u64>) {}

    fn delete(&mut self, _key: u64) {}

    /// Panics unless a recount from scratch agrees with the state.
    #[cfg(test)]
    fn validate(&self) {}
}

pub type Build = fn(&Setup) -> Box<dyn Cache>;

/// Counts the misses among a trace's next requests, for objects of one slot that never go stale.
pub type MissCounter = Box<dyn FnMut(&[u32]) -> u64>;
/// From the number of objects, and a capacity from 1 to that number.
pub type Shortcut = fn(usize, u32) -> MissCounter;

/// A policy as a value.
#[derive(Clone, Copy)]
pub struct Spec {
    pub build: Build,
    pub twin: Build,
    /// Whether the twin is another policy, which knows the popularities.
    pub has_limit: bool,
    pub shortcut: Option<Shortcut>,
    pub mixing: Mixing,
    pub knows_popularity: bool,
    pub knows_future: bool,
    pub is_lru: bool,
    pub reads_clock: bool,
    pub remembers_all: bool,
}

impl Spec {
    pub const fn of<P: Policy>() -> Self {
        Self {
            build: build::<P>,
            twin: match P::LIMIT {
                Some(limit) => limit,
                None => build::<P>,
            },
            has_limit: P::LIMIT.is_some(),
            shortcut: P::SHORTCUT,
            mixing: P::MIXING,
            knows_popularity: P::KNOWS_POPULARITY,
            knows_future: P::KNOWS_FUTURE,
            is_lru: P::IS_LRU,
            reads_clock: P::READS_CLOCK,
            remembers_all: P::REMEMBERS_ALL,
        }
    }
}

pub fn build<P: Policy>(setup: &Setup) -> Box<dyn Cache> {
    if crate::RUNS_SLOW_WORK { Box::new(Driver::<P>::new(setup)) } else { Box::new(Shown(Driver::<P>::new(setup))) }
}

/// The little of a cache that the page's Step through needs, so that it does not fetch the rest for every policy.
struct Shown<P>(Driver<P>);

impl<P: Policy> Cache for Shown<P> {
    fn serve(&mut self, requests: &[Request], outcomes: &mut Vec<Outcome>) {
        // A walk has no idle timeout, so only a policy that deletes what has expired has a timer.
        if P::DELETES_EXPIRED_AFTER.is_some() {
            return self.0.serve(requests, outcomes);
        }
        outcomes.clear();
        for request in requests {
            outcomes.push(self.0.request(request));
        }
    }

    fn held(&self) -> Vec<(u64, u64)> {
        self.0.held()
    }

    fn insides(&self) -> Insides {
        self.0.insides()
    }
}

pub(super) struct Driver<P> {
    store: Store,
    policy: P,
    grace: u64,
    idle: u64,
    /// For objects that leave at a time, and not only to make room.
    timer: Option<Timer>,
}

impl<P: Policy> Driver<P> {
    pub fn new(setup: &Setup) -> Self {
        let timer = (setup.idle < NEVER || P::DELETES_EXPIRED_AFTER.is_some()).then(Timer::default);
        Self { store: Store::new(setup), policy: P::new(setup), grace: setup.grace, idle: setup.idle, timer }
    }

    fn set_deadline(&self, timer: &mut Timer, request: &Request) {
        if let Some(slot) = self.store.find(request.key) {
            let life = request.expires.saturating_sub(request.now) as f64;
            let expiry = P::DELETES_EXPIRED_AFTER
                .map_or(NEVER, |share| NEVER.min(self.store[slot].expires + self.grace.max((share * life) as u64)));
            timer.set(slot, expiry.min(request.now + self.idle));
        }
    }

    fn request_with_timer(&mut self, timer: &mut Timer, request: &Request) -> Outcome {
        while let Some(slot) = timer.next_due(request.now) {
            if self.store.holds(slot) {
                self.policy.forget(&self.store, slot);
                self.store.remove(slot);
            }
        }
        let outcome = self.request(request);
        self.set_deadline(timer, request);
        outcome
    }

    #[inline]
    pub fn request(&mut self, request: &Request) -> Outcome {
        let Self { store, policy, grace, .. } = self;
        match store.find(request.key) {
            Some(slot) if store.is_held(slot) => {
                let stale = request.now >= store[slot].expires;
                let is_served = request.now < store[slot].expires + *grace;
                if stale {
                    store[slot].expires = request.expires;
                    policy.renew(store, slot, request);
                }
                policy.touch(store, slot, request);
                if is_served { Outcome::Hit } else { Outcome::Stale }
            }
            ghost => {
                if request.space <= store.capacity {
                    policy.admit(store, ghost, request);
                }
                Outcome::Miss
            }
        }
    }
}

impl<P: Policy> Cache for Driver<P> {
    fn serve(&mut self, requests: &[Request], outcomes: &mut Vec<Outcome>) {
        self.store.prefetch(requests);
        outcomes.clear();
        if let Some(mut timer) = self.timer.take() {
            outcomes.extend(requests.iter().map(|request| self.request_with_timer(&mut timer, request)));
            self.timer = Some(timer);
        } else {
            outcomes.extend(requests.iter().map(|request| self.request(request)));
        }
    }

    fn prime(&mut self, request: &Request, repeats: u8) {
        if !self.policy.plant(&mut self.store, request) {
            for _ in 0..repeats {
                self.request(request);
            }
        }
        if let Some(mut timer) = self.timer.take() {
            self.set_deadline(&mut timer, request);
            self.timer = Some(timer);
        }
    }

    fn cycles(&self) -> Option<u64> {
        self.policy.cycles()
    }

    fn place(&mut self, request: &Request, is_fetched: bool, gone: &mut Vec<u64>) {
        let Self { store, policy, .. } = self;
        match store.find(request.key) {
            Some(slot) if store.is_held(slot) => {
                if is_fetched {
                    store[slot].expires = request.expires;
                    policy.renew(store, slot, request);
                }
                store.noting_departures(gone, |store| policy.touch(store, slot, request));
            }
            ghost if request.space <= store.capacity => {
                store.noting_departures(gone, |store| policy.admit(store, ghost, request));
                gone.push(request.key);
            }
            _ => gone.push(request.key),
        }
        // A policy may take an object out only to put it back elsewhere.
        gone.retain(|&key| !store.find(key).is_some_and(|slot| store.is_held(slot)));
    }

    fn expiry(&self, key: u64) -> Option<u64> {
        self.store.find(key).filter(|&slot| self.store.is_held(slot)).map(|slot| self.store[slot].expires)
    }

    fn delete(&mut self, key: u64) {
        if let Some(slot) = self.store.find(key).filter(|&slot| self.store.is_held(slot)) {
            self.policy.forget(&self.store, slot);
            self.store.remove(slot);
        }
    }

    fn insides(&self) -> Insides {
        self.policy.insides(&self.store)
    }

    fn held(&self) -> Vec<(u64, u64)> {
        self.store.held().map(|slot| (self.store[slot].key, self.store[slot].expires)).collect()
    }

    #[cfg(test)]
    fn validate(&self) {
        self.store.validate();
    }
}
