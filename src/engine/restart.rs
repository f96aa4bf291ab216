//! What the origin gets after a share of an LRU cache is emptied, as when one node of a hashed fleet restarts.

use serde::Serialize;

pub use crate::model::refill::STEPS_A_TTL;

use super::job::{Env, Job, Partial, Task};
use super::simulate::budget;
use super::simulate::startup::Startups;
use super::subject::Case;
use super::value::{Value, Values};
use crate::model::numerics::bisect;
use crate::model::refill::Refill;
use crate::series::Policy;
use crate::workload::Miniature;

/// A simulation gives a mean for each of so many equal parts of the time.
pub const BINS: usize = 40;
/// A run may have so many requests. A longer one is made in miniature, with about so many fetches.
const LONGEST_RUN: f64 = 4e6;
const LONGEST_IN_FULL: f64 = 5e5;
const FETCHES_IN_MINIATURE: f64 = 5e4;
const FEWEST_HELD: f64 = 1024.0;

/// Times are in requests, and loads are shares of the requests.
pub struct Restart<'a> {
    refill: Refill<'a>,
    lost: f64,
    pub steady: f64,
}

impl<'a> Restart<'a> {
    pub fn new(case: &'a Case, lost: f64) -> Self {
        let refill = Refill::new(case.subject.quick(), case.capacity as f64);
        Self { steady: refill.steady(), refill, lost }
    }

    /// The objects on the other nodes go on as they were.
    fn mixed(&self, from_empty: f64) -> f64 {
        self.steady + self.lost * (from_empty - self.steady)
    }

    /// Without the waves.
    pub fn load(&self, time: f64) -> f64 {
        self.mixed(self.refill.miss_rate(time))
    }

    /// The time between two waves, if there are any.
    pub fn period(&self) -> Option<f64> {
        self.refill.period()
    }

    /// The mean load in each step, of which `STEPS_A_TTL` make a period.
    pub fn waves(&self, period: f64, steps: usize) -> Vec<f64> {
        self.refill.waves(period, steps).into_iter().map(|from_empty| self.mixed(from_empty)).collect()
    }

    /// When the load first falls to a level that is above the steady one.
    pub fn time_to(&self, level: f64) -> f64 {
        if self.load(0.0) <= level {
            return 0.0;
        }
        // By the first expiry it is below the steady load.
        let latest = self.period().unwrap_or(1e30);
        bisect(-10.0, latest.ln(), 26, |log_time| self.load(log_time.exp()) <= level).1.exp()
    }

    /// The fetches until then, by the midpoint rule in the logarithm of the time.
    pub fn fetches_until(&self, time: f64) -> f64 {
        const RATIO: f64 = 0.8;
        let ends = std::iter::successors(Some(time), |end| Some(RATIO * end)).take(50);
        ends.map(|end| (1.0 - RATIO) * end * self.load((1.0 + RATIO) / 2.0 * end)).sum()
    }
}

/// The hit rate of an LRU cache in each of `BINS` parts of the time since it was empty.
#[derive(Serialize)]
pub struct Refills {
    pub case: Case,
    /// In requests.
    pub span: f64,
}

impl Refills {
    /// With the requests that it has for each real one, and what one of its misses is worth.
    fn stand_in(&self) -> Option<(Case, f64, f64)> {
        let Self { case, span } = self;
        if *span <= LONGEST_IN_FULL {
            return Some((case.clone(), 1.0, 1.0));
        }
        let (restart, (fill_time, held)) = (Restart::new(case, 1.0), budget::filling(case));
        let fetches = restart.fetches_until(*span).max(1.0);
        let largest = case.subject.workload.largest_within(case.capacity)?;
        let least = (FEWEST_HELD / held).max(budget::FEWEST_LARGEST * largest as f64 / case.capacity as f64);
        let scale = 1.0 / budget::rounded(0.5 / (FETCHES_IN_MINIATURE / fetches).max(least).min(1.0));
        // The hottest objects are slowed down to ten requests in a bin, and twenty in a stay or more.
        let lives = case.subject.quick().iter().map(|group| group.life.max(1.0));
        let stay = lives.fold((10.0 * span / BINS as f64).min(5.0 * fill_time), f64::min);
        let miniature = Miniature::new(&case.subject.workload, scale, budget::rounded(stay / 2.0), true)?;
        let small = case.subject.in_miniature(&miniature).at((case.capacity as f64 * scale).round() as u64);
        Some((small, miniature.pace, miniature.pace / scale))
    }
}

impl Job for Refills {
    type Output = Values;

    fn start(self, env: &Env) -> Task<Values> {
        let fits = |(_, pace, _): &(Case, f64, f64)| (BINS as f64..=LONGEST_RUN).contains(&(self.span * pace));
        let Some((case, pace, worth)) = self.stand_in().filter(fits) else {
            return Task::refused("this time has too many requests to simulate, or too few");
        };
        let ends = (1..=BINS).map(|bin| (self.span * pace * bin as f64 / BINS as f64).round() as u64).collect();
        let Task { mut step, memory } = Startups { policy: Policy::Lru, case, ends }.start(env);
        let real = move |value: &Option<Value>| {
            let (value, hit) = ((*value)?, |hit: f64| (1.0 - worth * (1.0 - hit)).max(0.0));
            let interval = value.interval.map(|(low, high)| (hit(low), hit(high)));
            Some(Value { hit: hit(value.hit), miss: 1.0 - hit(value.hit), interval, ..value })
        };
        Task::new(memory, move || -> Partial<Values> {
            step().and_then(|values| Some(values.iter().map(real).collect()))
        })
    }
}
