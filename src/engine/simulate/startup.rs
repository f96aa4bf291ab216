//! Many runs from an empty cache, as a job.

use super::budget::BYTES_PER_ENTRY;
use crate::engine::subject::Case;
use crate::engine::work::{Job, Partial, STEP, Value};
use crate::sim::startup::Startup;
use crate::sim::{Source, Spec};

/// Requests over all of a policy's runs, unless the scenario says.
const USUAL_REQUESTS: u64 = 16_000_000;

pub fn job(spec: Spec, case: Case, ends: Vec<u64>) -> Job {
    let length = ends[ends.len() - 1];
    let runs = (case.subject.requests.unwrap_or(USUAL_REQUESTS) / length).clamp(8, 20_000);
    let entries = if spec.remembers_all || spec.knows_future { length } else { length.min(case.capacity) };
    let mut startup = None;
    Job::new((BYTES_PER_ENTRY * entries as f64) as u64, move || {
        let startup = startup.get_or_insert_with(|| {
            let foresight = if spec.knows_future { length as usize } else { 0 };
            let source = Source::new(&case.subject.workload, case.subject.seed, spec.knows_popularity, foresight);
            Startup::new(source, spec, case.setup(), ends.clone(), runs)
        });
        startup.advance(STEP);
        let values =
            startup.hit_rates(case.subject.of_bytes).into_iter().map(|estimate| estimate.map(Value::from)).collect();
        Partial { values, progress: startup.progress(), ..Partial::default() }
    })
}
