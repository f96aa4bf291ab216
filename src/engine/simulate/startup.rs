//! Many runs from an empty cache, as a job.

use serde::Serialize;

use super::budget::BYTES_PER_ENTRY;
use crate::engine::job::{Env, Job, Partial, STEP, Task};
use crate::engine::subject::Case;
use crate::engine::value::{Value, Values};
use crate::series::Policy;
use crate::sim::Source;
use crate::sim::startup::Startup;

/// Requests over all of a policy's runs, unless the scenario says.
const USUAL_REQUESTS: u64 = 16_000_000;

/// The hit rate of the requests up to each of `ends`, from the end before it.
#[derive(Serialize)]
pub struct Startups {
    pub policy: Policy,
    pub case: Case,
    pub ends: Vec<u64>,
}

impl Job for Startups {
    type Output = Values;

    fn start(self, _: &Env) -> Task<Values> {
        let (spec, Self { case, ends, .. }) = (self.policy.spec(), self);
        let length = ends[ends.len() - 1];
        let runs = (case.subject.requests.unwrap_or(USUAL_REQUESTS) / length).clamp(8, 20_000);
        let entries = if spec.remembers_all || spec.knows_future { length } else { length.min(case.capacity) };
        let mut startup = None;
        Task::new((BYTES_PER_ENTRY * entries as f64) as u64, move || {
            let startup = startup.get_or_insert_with(|| {
                let foresight = if spec.knows_future { length as usize } else { 0 };
                let source = Source::new(&case.subject.workload, case.subject.seed, spec.knows_popularity, foresight);
                Startup::new(source, spec, case.setup(), ends.clone(), runs)
            });
            startup.advance(STEP);
            let values = startup
                .hit_rates(case.subject.of_bytes)
                .into_iter()
                .map(|estimate| estimate.map(Value::from))
                .collect();
            Partial::of_values(values, startup.progress())
        })
    }
}
