//! A trace run whole through one policy, from a cold cache.

use std::sync::Arc;

use serde::Serialize;

use super::cache::{MissCounter, NEVER};
use super::server_replay::scrambled;
use super::{BATCH, Cache, Outcome, Request, Setup, Spec};
use crate::workload::{Clock, Cursor, TICKS_PER_SECOND, Trace};

/// A sampled trace says too little about a cache that would hold fewer of the sampled objects.
pub const FEWEST_SAMPLED: f64 = 128.0;

/// How long a copy of a trace's object serves.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub enum Expiry {
    Never,
    Requests(u64),
    Seconds(f64),
}

/// What misses are counted in.
#[derive(Clone, Copy)]
pub struct Units {
    /// Whether objects take their size in the cache.
    pub by_bytes: bool,
    /// Whether the byte hit rate is asked for.
    pub of_bytes: bool,
    /// The share of the trace, from its start, that only warms the cache up.
    pub warm_up: f64,
}

impl Units {
    /// The miss rate of the whole file, from the misses of the stored sample.
    ///
    /// Scaling the misses, and not the sample's own rate, keeps out the noise of whether a few very
    /// popular keys were sampled: they hardly miss. Where they do, the result may exceed 1.
    pub(super) fn miss_rate(self, trace: &Trace, Count { misses, requests }: Count) -> f64 {
        if trace.sampling == 1.0 && requests > 0.0 {
            return misses / requests;
        }
        let all = if self.of_bytes { trace.bytes } else { trace.requests as f64 };
        misses / trace.sampling / (all * (1.0 - self.warm_up))
    }

    /// How many stored requests are not counted.
    pub(super) fn uncounted(self, trace: &Trace) -> usize {
        trace.stored_before((self.warm_up * trace.requests as f64) as u64)
    }
}

/// In requests, or in bytes.
#[derive(Clone, Copy, Default)]
pub struct Count {
    pub misses: f64,
    pub requests: f64,
}

/// How many requests to read next, so that no batch straddles the end of the warm-up.
pub(super) fn batch_length(served: usize, uncounted: usize) -> usize {
    if served < uncounted { BATCH.min(uncounted - served) } else { BATCH }
}

/// What the requests go to.
enum Target {
    Cache(Box<dyn Cache>),
    Shortcut(MissCounter),
}

pub struct Replay {
    trace: Arc<Trace>,
    spec: Spec,
    target: Target,
    units: Units,
    expiry: Expiry,
    cursor: Cursor,
    served: usize,
    uncounted: usize,
    count: Count,
    /// Only one object in so many is served, as in a miniature.
    thinning: u32,
    times: Vec<u64>,
    requests: Vec<Request>,
    outcomes: Vec<Outcome>,
}

impl Replay {
    pub fn new(trace: Arc<Trace>, spec: Spec, setup: Setup, units: Units, expiry: Expiry) -> Self {
        Self::thinned(trace, spec, setup, units, expiry, 1)
    }

    /// A rough replay of one object in `thinning`, a power of two, in a cache that is as much smaller. Waldspurger et
    /// al., "Cache Modeling and Optimization using Miniature Simulations".
    pub fn thinned(trace: Arc<Trace>, spec: Spec, setup: Setup, units: Units, expiry: Expiry, thinning: u32) -> Self {
        let scaled = |amount: u64| (amount as f64 * trace.sampling / f64::from(thinning)).round() as u64;
        let (capacity, objects_held) = (scaled(setup.capacity), scaled(setup.objects_held));
        let dense_keys = (thinning == 1).then_some(trace.counts.len());
        let is_timeless = expiry == Expiry::Never && setup.idle == NEVER;
        let is_plain = is_timeless && !units.by_bytes && !units.of_bytes && capacity > 0 && thinning == 1;
        let objects = trace.counts.len();
        let target = match spec.shortcut.filter(|_| is_plain) {
            Some(shortcut) => Target::Shortcut(shortcut(objects, capacity.min(objects as u64) as u32)),
            None => Target::Cache((spec.build)(&Setup { capacity, objects_held, dense_keys, ..setup })),
        };
        let (times, requests, outcomes) = Default::default();
        Self {
            uncounted: units.uncounted(&trace),
            thinning,
            trace,
            spec,
            target,
            units,
            expiry,
            cursor: Cursor::default(),
            served: 0,
            count: Count::default(),
            times,
            requests,
            outcomes,
        }
    }

    pub fn progress(&self) -> f64 {
        self.trace.share_read(self.served)
    }

    pub fn advance(&mut self, budget: u64) {
        let trace = &*self.trace;
        let life = match self.expiry {
            Expiry::Never => NEVER,
            Expiry::Requests(limit) => limit,
            Expiry::Seconds(seconds) => ((seconds * TICKS_PER_SECOND).round() as u64).clamp(1, NEVER),
        };
        let clock = if matches!(self.expiry, Expiry::Seconds(_)) { Clock::Ticks } else { Clock::Requests };
        let sized = self.units.by_bytes || self.units.of_bytes;
        let next_uses = if self.spec.knows_future { trace.next_uses() } else { &[] };
        let end = self.served.saturating_add(budget.min(u32::MAX.into()) as usize);
        while self.served < end {
            if self.served == self.uncounted {
                self.count = Count::default();
            }
            let length = batch_length(self.served, self.uncounted).min(end - self.served);
            let times = matches!(self.target, Target::Cache(_)).then_some((clock, &mut self.times));
            let objects = trace.read(&mut self.cursor, length, times);
            if objects.is_empty() {
                return;
            }
            let cache = match &mut self.target {
                Target::Cache(cache) => cache,
                Target::Shortcut(count_misses) => {
                    self.count.misses += count_misses(objects) as f64;
                    self.count.requests += objects.len() as f64;
                    self.served += objects.len();
                    continue;
                }
            };
            self.requests.clear();
            let is_served = |&(_, &object): &(usize, &u32)| (scrambled(object) >> 24) & (self.thinning - 1) == 0;
            self.requests.extend(objects.iter().enumerate().filter(is_served).map(|(index, &object)| {
                let size = if sized { trace.size_of(object) } else { 1 };
                let now = self.times[index];
                Request {
                    key: u64::from(object),
                    rank: u64::from(object),
                    space: if self.units.by_bytes { size } else { 1 },
                    size: if self.units.of_bytes { size } else { 1 },
                    now,
                    expires: NEVER.min(now + life),
                    p: if self.spec.knows_popularity { f64::from(trace.counts[object as usize]) } else { 0.0 },
                    next_use: next_uses.get(self.served + index).map_or(NEVER, |&next| u64::from(next)),
                }
            }));
            cache.serve(&self.requests, &mut self.outcomes);
            let pairs = self.requests.iter().zip(&self.outcomes);
            let missed: u64 = pairs.map(|(request, &outcome)| request.size * u64::from(outcome != Outcome::Hit)).sum();
            let size = |&object: &u32| trace.size_of(object);
            let requested = if self.units.of_bytes { objects.iter().map(size).sum() } else { objects.len() as u64 };
            self.count.misses += missed as f64 * f64::from(self.thinning);
            self.count.requests += requested as f64;
            self.served += objects.len();
        }
    }

    pub fn count(&self) -> Count {
        self.count
    }

    /// Meaningful once the progress is 1.
    pub fn miss_rate(&self) -> f64 {
        self.units.miss_rate(&self.trace, self.count)
    }
}
