//! Several LRU caches in front of a shared one, by formula and by simulation.

use super::simulate;
use super::simulate::budget::{self, Budget};
use super::subject::Case;
use super::work::{Job, Partial, Value, Work, job_key};
use crate::model::che::Clock;
use crate::model::second_level::MissStream;
use crate::model::{Rate, Solution, oversize};
use crate::sim::hierarchy::Hierarchy;
use crate::sim::policy::Lru;
use crate::sim::steady::{Schedule, Steady};
use crate::sim::{Cells, Setup, Source, Spec};

const LRU: Spec = Spec::of::<Lru>();

/// A first level of `edges` caches, solved.
pub struct FirstLevel {
    pub rate: Rate,
    time: f64,
    edges: f64,
    misses: Option<MissStream>,
}

impl FirstLevel {
    pub fn new(case: &Case, edges: u64) -> Self {
        let groups = case.subject.quick();
        let filled = oversize::fill(Clock::Che, groups, case.capacity as f64);
        let solution = Solution { groups: groups.into(), rates: filled.rates };
        Self {
            rate: solution.overall(),
            time: if filled.time.is_finite() { filled.time } else { 0.0 },
            edges: edges as f64,
            misses: MissStream::new(&solution),
        }
    }

    /// The second level's rate, as if its requests were independent and allowing that they are not.
    pub fn second(&self, capacity: f64) -> [Rate; 2] {
        self.misses.as_ref().map_or([Rate::HIT; 2], |misses| {
            [misses.independent(capacity), misses.behind_lru(capacity, self.time, self.edges)]
        })
    }
}

/// Its values are the second level's hit rate and the origin's share of the requests.
pub fn simulated<'a>(here: &Case, edges: u64, c2: f64, work: &mut Work<'a>) -> Option<&'a Partial> {
    let here = here.clone();
    work.ask(job_key("hierarchy", &[&here.words()[..], &[edges, c2 as u64]].concat()), move |_| {
        match budget(&here, edges, c2) {
            Err(reason) => Job::refused(reason),
            Ok(budget) => {
                let all = 0..here.subject.workload.objects();
                let start = move || {
                    let first = (0..edges).map(|_| (LRU.build)(&Setup { dense_keys: None, ..here.setup() })).collect();
                    let hierarchy =
                        Hierarchy::new(first, (LRU.build)(&here.subject.at(c2 as u64).setup()), here.subject.seed);
                    Steady::new(
                        Source::new(&here.subject.workload, here.subject.seed, false, 0),
                        Box::new(hierarchy),
                        None,
                        budget.schedule,
                        Cells::covering(&[], 1),
                    )
                };
                simulate::run(budget, start, move |run| {
                    [run.hit_rate(&all, false), run.miss_share(&all)].map(|measured| measured.map(Value::from)).into()
                })
            }
        }
    })
}

/// The first level fills, each cache from its own part of the requests, and then the second.
fn budget(here: &Case, edges: u64, c2: f64) -> Result<Budget, String> {
    let alone = |capacity: u64| budget::steady(LRU, &here.subject.at(capacity), 1.0);
    let (first, second) = (alone(here.capacity)?, alone(c2 as u64)?);
    // The second level is as slow as one cache of both sizes together, or a little quicker.
    let both = alone((c2 as u64).saturating_add(here.capacity))?;
    let warm_up = edges * first.schedule.warm_up + both.schedule.warm_up;
    let memory = edges * first.memory + second.memory;
    if warm_up as f64 > budget::LONGEST_WARM_UP || memory as f64 > budget::MOST_HELD * budget::BYTES_PER_ENTRY {
        return Err("filling every cache would take too long, or too much memory".into());
    }
    // The second level sees only what misses the first, so it gets one long round.
    let measured = here.subject.requests.unwrap_or((4 * both.schedule.measured).max(1 << 20));
    let schedule = Schedule {
        warm_up,
        measured,
        longest: 0,
        memory: both.schedule.memory.max(edges * first.schedule.memory),
        ..both.schedule
    };
    Ok(Budget { schedule, foresight: 0, memory })
}
