//! A fleet of LRU caches in each of its layouts, by formula and by simulation.

use std::rc::Rc;

use serde::{Deserialize, Serialize};

pub use crate::model::fleet::{Fleet, Flows};

use super::job::{Env, Job, Task};
use super::simulate;
use super::simulate::budget::{self, Budget, FEWEST_LARGEST};
use super::subject::Case;
use super::value::Value;
use crate::sim::hierarchy::{Hierarchy, Routing};
use crate::sim::policy::Lru;
use crate::sim::steady::{Measured, Schedule, Steady};
use crate::sim::{Cells, Setup, Source, Spec};
use crate::workload::{Freshness, Miniature, Segment};

const LRU: Spec = Spec::of::<Lru>();
/// How many objects the smallest cache of a miniature holds, at each attempt.
const HELD: [f64; 3] = [512.0, 4096.0, 32_768.0];
/// The formulas must agree on it and the real fleet to within this.
const LARGEST_GAP: f64 = 0.002;
const LONGEST_MEASURED: u64 = 1 << 24;

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub enum Layout {
    Separate,
    Hashed,
    /// Separate caches in front of one of this capacity.
    Shielded(u64),
}

impl Layout {
    pub fn flows(self, fleet: &Fleet, caches: u64) -> Flows {
        match self {
            Self::Separate => fleet.separate(caches as f64),
            Self::Hashed => fleet.hashed(caches as f64),
            Self::Shielded(second) => fleet.shielded(caches as f64, second as f64, true),
        }
    }

    fn second_capacity(self) -> u64 {
        if let Self::Shielded(second) = self { second } else { 0 }
    }
}

impl Case {
    /// Caches that are each this one.
    pub fn fleet(&self) -> Fleet<'_> {
        Fleet::new(self.subject.quick(), self.capacity as f64)
    }
}

/// What a simulation found.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Simulated {
    /// The misses of these are the requests that pass the first level, and those that reach the origin.
    pub first: Value,
    pub overall: Value,
    /// The hit rate of the requests that reach the second level, once some have.
    pub second: Option<Value>,
}

#[derive(Clone, Serialize)]
pub struct FleetRun {
    pub each: Case,
    pub caches: u64,
    pub layout: Layout,
}

/// A run, and how its figures stand for the real fleet's.
struct StandIn {
    run: FleetRun,
    /// The share of the objects that it has, unless it has all.
    scale: Option<f64>,
    /// What one of its misses is worth, and how far off the formulas say that it is.
    worth: f64,
    gap: f64,
}

impl FleetRun {
    fn flows(&self) -> Flows {
        self.layout.flows(&self.each.fleet(), self.caches)
    }

    fn in_miniature(&self, held: f64) -> Option<StandIn> {
        let (subject, second) = (&self.each.subject, self.layout.second_capacity());
        let smallest = subject.at(if second > 0 { second.min(self.each.capacity) } else { self.each.capacity });
        let (fill_time, really_held) = budget::filling(&smallest);
        let scale = Some(held / budget::rounded(really_held)).filter(|&scale| scale < 1.0 && really_held >= 1.0)?;
        let shrunk = |capacity: u64| (capacity as f64 * scale).round() as u64;
        let largest = subject.workload.largest_within(second.max(self.each.capacity))?;
        // Each cache must see enough of even the hottest objects within a TTL.
        let stay = subject.quick().iter().map(|group| group.life / self.caches as f64).fold(fill_time, f64::min);
        let miniature = Miniature::new(&subject.workload, scale, budget::rounded(stay.max(1.0)), true)?;
        let run = Self {
            each: subject.in_miniature(&miniature).at(shrunk(self.each.capacity)),
            layout: if second > 0 { Layout::Shielded(shrunk(second)) } else { self.layout },
            ..*self
        };
        let (worth, real, small) = (miniature.pace / scale, self.flows(), run.flows());
        let gap = (worth * small.passed - real.passed).abs().max((worth * small.origin - real.origin).abs());
        let is_sound = gap <= LARGEST_GAP && shrunk(smallest.capacity) as f64 >= FEWEST_LARGEST * largest as f64;
        is_sound.then_some(StandIn { run, scale: Some(scale), worth, gap })
    }

    /// The first level fills, each cache from its own part of the requests, and then the second.
    fn budget(&self) -> Result<Budget, String> {
        let Self { each, caches, layout } = self;
        let alone = |capacity: u64| budget::steady(LRU, &each.subject.at(capacity), 1.0);
        let in_own_requests = |segment: &Segment| match segment.freshness {
            Freshness::Forever | Freshness::ByRank { .. } => segment.freshness,
            uniform => Freshness::Timed(uniform.life(1.0) / *caches as f64),
        };
        let own = each.subject.of_workload(each.subject.workload.clone().with_freshness(in_own_requests));
        let (first, second) = (budget::steady(LRU, &own.at(each.capacity), 1.0)?, layout.second_capacity());
        // Behind the first level, a cache is as slow as one of both sizes together, or a little quicker.
        let whole = alone(if *layout == Layout::Hashed {
            each.capacity.saturating_mul(*caches)
        } else {
            second.saturating_add(each.capacity)
        })?;
        let warm_up = caches * first.schedule.warm_up + whole.schedule.warm_up;
        let memory = caches * first.memory + alone(second)?.memory;
        if warm_up as f64 > budget::LONGEST_WARM_UP || memory as f64 > budget::MOST_HELD * budget::BYTES_PER_ENTRY {
            return Err("filling every cache would take too long, or too much memory".into());
        }
        // The second level sees only what misses the first, so it gets one long round.
        let measured = each.subject.requests.unwrap_or((4 * whole.schedule.measured).clamp(1 << 20, LONGEST_MEASURED));
        let remembers = whole.schedule.memory.max(caches * first.schedule.memory);
        let schedule = Schedule { warm_up, measured, longest: 0, memory: remembers, ..whole.schedule };
        Ok(Budget { schedule, foresight: 0, memory })
    }

    fn begin(&self, schedule: Schedule) -> Steady {
        let (each, subject) = (&self.each, Rc::clone(&self.each.subject));
        let first = (0..self.caches).map(|_| (LRU.build)(&Setup { dense_keys: None, ..each.setup() })).collect();
        let second = (LRU.build)(&subject.at(self.layout.second_capacity()).setup());
        let routing = if self.layout == Layout::Hashed { Routing::ByHash } else { Routing::AtRandom };
        let hierarchy = Hierarchy::new(first, second, routing, subject.seed);
        let source = Source::new(&subject.workload, subject.seed, false, 0);
        Steady::new(source, Box::new(hierarchy), None, schedule, Cells::covering(&[], 1))
    }
}

impl Job for FleetRun {
    type Output = Simulated;

    fn start(self, _: &Env) -> Task<Simulated> {
        let may_shrink = self.each.subject.requests.is_none();
        let small = HELD.into_iter().filter(|_| may_shrink).find_map(|held| self.in_miniature(held));
        let StandIn { run, scale, worth, gap } =
            small.unwrap_or(StandIn { run: self, scale: None, worth: 1.0, gap: 0.0 });
        let budget = match run.budget() {
            Ok(budget) => budget,
            Err(reason) => return Task::refused(reason),
        };
        let as_misses = move |share: Measured| {
            let hit = |share: f64| (1.0 - share).clamp(0.0, 1.0);
            let (value, low, high) =
                (hit(worth * share.value), hit(worth * share.high + gap), hit(worth * share.low - gap));
            Value { scale, ..Measured { value, low, high, ..share }.into() }
        };
        let all = 0..run.each.subject.workload.objects();
        simulate::run(
            budget,
            move || run.begin(budget.schedule),
            move |steady| {
                let (first, overall) = (as_misses(steady.reached_share(&all)?), as_misses(steady.miss_share(&all)?));
                Some(Simulated { first, overall, second: steady.hit_rate(&all, false).map(Value::from) })
            },
        )
    }
}
