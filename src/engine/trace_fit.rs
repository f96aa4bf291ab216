//! Fits the model with locality to the user's trace, as a job.

use std::sync::Arc;

use super::simulate::NO_TRACE;
use super::work::{Env, Job, Partial, STEP, Work, job_key};
use crate::data::TraceFacts;
use crate::model::locality_fit::{self, LocalityFit, Replayed};
use crate::sim::replay::{FEWEST_SAMPLED, Units};
use crate::sim::stack::StackPass;
use crate::workload::Locality;

const SIZES: usize = 24;
/// The model is meant for caches of some size, and a fit needs a trace of some length.
const SMALLEST_SIZE: f64 = 10.0;
const FEWEST_OBJECTS: u64 = 100;
const FEWEST_REPEATS: u64 = 500;

pub struct TraceFit {
    pub model: LocalityFit,
    /// Cache sizes in objects, and LRU's hit rate on the trace at each.
    pub sizes: Vec<f64>,
    pub hit_rates: Vec<f64>,
}

/// `None` while it is being worked out.
pub fn ask(facts: &TraceFacts, work: &mut Work) -> Option<Result<TraceFit, String>> {
    let (requests, objects) = (facts.requests as f64, facts.objects as f64);
    let smallest = if facts.sampling < 1.0 { FEWEST_SAMPLED / facts.sampling } else { SMALLEST_SIZE };
    if facts.objects < FEWEST_OBJECTS || facts.requests < facts.objects + FEWEST_REPEATS || objects < 4.0 * smallest {
        return Some(Err("the trace has too few objects, or too few repeated requests".into()));
    }
    let size = |step: usize| (smallest * (objects / smallest).powf(step as f64 / (SIZES - 1) as f64)).round();
    let sizes: Vec<f64> = (0..SIZES).map(size).collect();
    let (key, all) = (job_key("locality fit", &[facts.requests, facts.objects, facts.seen_once]), sizes.clone());
    let partial = work.ask(key, move |env| job(env, requests, objects, all))?;
    if let Some(reason) = &partial.note {
        return Some(Err(reason.clone()));
    }
    let (&[alpha, n, life, burst, gap, error], hit_rates) = partial.numbers.split_first_chunk()?;
    let model = LocalityFit { alpha, n: n as u64, locality: Locality { life, burst, gap }, error };
    Some(Ok(TraceFit { model, sizes, hit_rates: hit_rates.to_vec() }))
}

fn job(env: &Env, requests: f64, objects: f64, sizes: Vec<f64>) -> Job {
    let Some(trace) = env.clone() else { return Job::refused(NO_TRACE) };
    let mut pass = None;
    // The largest memory puts it last, where the pass that it needs has mostly been made already.
    Job::new(u64::from(u32::MAX), move || {
        let capacities: Vec<u64> = sizes.iter().map(|&size| size as u64).collect();
        let units = Units { by_bytes: false, of_bytes: false, warm_up: 0.0 };
        let pass = pass.get_or_insert_with(|| StackPass::new(Arc::clone(&trace), units, &capacities));
        pass.advance(4 * STEP);
        if pass.progress() < 1.0 {
            return Partial { progress: 0.9 * pass.progress(), ..Partial::default() };
        }
        let hit_rates: Vec<f64> = pass.miss_rates().into_iter().map(|miss| (1.0 - miss).max(0.0)).collect();
        let LocalityFit { alpha, n, locality, error } =
            locality_fit::fit(&Replayed { requests, objects, sizes: &sizes, hit_rates: &hit_rates });
        Partial::of_numbers(
            [&[alpha, n as f64, locality.life, locality.burst, locality.gap, error], &hit_rates[..]].concat(),
        )
    })
}
