//! A trace run whole through one policy, from a cold cache.

use std::rc::Rc;

use super::cache::{MissCounter, NEVER};
use super::{BATCH, Cache, Outcome, Request, Setup, Spec};
use crate::workload::{Clock, Cursor, TICKS_PER_SECOND, Trace};

/// A sampled trace says too little about a cache that would hold fewer of the sampled objects.
pub const FEWEST_SAMPLED: f64 = 128.0;

/// How long a copy of a trace's object serves.
#[derive(Clone, Copy, Debug, PartialEq)]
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
}

impl Units {
    /// The miss rate of the whole file, from the misses of the stored sample.
    ///
    /// Scaling the misses, and not the sample's own rate, keeps out the noise of whether a few very
    /// popular keys were sampled: they hardly miss. Where they do, the result may exceed 1.
    pub(super) fn miss_rate(self, trace: &Trace, misses: f64) -> f64 {
        let all = if self.of_bytes { trace.bytes } else { trace.requests as f64 };
        misses / trace.sampling / all
    }
}

pub struct Replay {
    trace: Rc<Trace>,
    spec: Spec,
    cache: Box<dyn Cache>,
    /// Stands in for the cache where it applies.
    shortcut: Option<MissCounter>,
    units: Units,
    expiry: Expiry,
    cursor: Cursor,
    served: usize,
    misses: f64,
    times: Vec<u64>,
    requests: Vec<Request>,
    outcomes: Vec<Outcome>,
}

impl Replay {
    pub fn new(trace: Rc<Trace>, spec: Spec, setup: Setup, units: Units, expiry: Expiry) -> Self {
        let capacity = (setup.capacity as f64 * trace.sampling).round() as u64;
        let objects_held = (setup.objects_held as f64 * trace.sampling).round() as u64;
        let cache = (spec.build)(&Setup { capacity, objects_held, dense_keys: Some(trace.counts.len()), ..setup });
        let is_plain = expiry == Expiry::Never && !units.by_bytes && !units.of_bytes && capacity > 0;
        let objects = trace.counts.len();
        let shortcut =
            spec.shortcut.filter(|_| is_plain).map(|shortcut| shortcut(objects, capacity.min(objects as u64) as u32));
        let (times, requests, outcomes) = Default::default();
        Self {
            trace,
            spec,
            cache,
            shortcut,
            units,
            expiry,
            cursor: Cursor::default(),
            served: 0,
            misses: 0.0,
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
        for _ in 0..budget.div_ceil(BATCH as u64) {
            let objects =
                trace.read(&mut self.cursor, BATCH, self.shortcut.is_none().then_some((clock, &mut self.times)));
            if objects.is_empty() {
                return;
            }
            if let Some(count_misses) = &mut self.shortcut {
                self.misses += count_misses(objects) as f64;
                self.served += objects.len();
                continue;
            }
            self.requests.clear();
            self.requests.extend(objects.iter().enumerate().map(|(index, &object)| {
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
            self.cache.serve(&self.requests, &mut self.outcomes);
            let pairs = self.requests.iter().zip(&self.outcomes);
            self.misses +=
                pairs.map(|(request, &outcome)| request.size * u64::from(outcome != Outcome::Hit)).sum::<u64>() as f64;
            self.served += objects.len();
        }
    }

    /// Meaningful once the progress is 1.
    pub fn miss_rate(&self) -> f64 {
        self.units.miss_rate(&self.trace, self.misses)
    }
}
