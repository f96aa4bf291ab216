//! Fits the model with locality to the user's trace, as a job.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::job::{Awaited, Env, Job, NO_TRACE, Partial, STEP, Task};
use super::work::Work;
use crate::data::TraceFacts;
use crate::model::locality_fit::{self, LocalityFit, Replayed};
use crate::sim::replay::{FEWEST_SAMPLED, Units};
use crate::sim::stack::StackPass;

const SIZES: usize = 24;
/// The model is meant for caches of some size, and a fit needs a trace of some length.
const SMALLEST_SIZE: f64 = 10.0;
const FEWEST_OBJECTS: u64 = 100;
const FEWEST_REPEATS: u64 = 500;

#[derive(Serialize, Deserialize)]
pub struct TraceFit {
    pub model: LocalityFit,
    /// Cache sizes in objects, and at each LRU's hit rate on the trace and by the model.
    pub sizes: Vec<f64>,
    pub hit_rates: Vec<f64>,
    pub modelled: Vec<f64>,
}

pub fn ask(facts: &TraceFacts, work: &mut Work) -> Awaited<TraceFit> {
    let (requests, objects) = (facts.requests as f64, facts.objects as f64);
    let smallest = if facts.sampling < 1.0 { FEWEST_SAMPLED / facts.sampling } else { SMALLEST_SIZE };
    if facts.objects < FEWEST_OBJECTS || facts.requests < facts.objects + FEWEST_REPEATS || objects < 4.0 * smallest {
        return Some(Err("the trace has too few objects, or too few repeated requests".into()));
    }
    let size = |step: usize| (smallest * (objects / smallest).powf(step as f64 / (SIZES - 1) as f64)).round();
    work.ask(FitTrace { requests, objects, sizes: (0..SIZES).map(size).collect() }).finished()
}

#[derive(Serialize)]
struct FitTrace {
    requests: f64,
    objects: f64,
    sizes: Vec<f64>,
}

impl Job for FitTrace {
    type Output = TraceFit;

    fn start(self, env: &Env) -> Task<TraceFit> {
        let Some(trace) = env.clone() else { return Task::refused(NO_TRACE) };
        let (Self { requests, objects, sizes }, mut pass) = (self, None);
        // The largest memory puts it last, where the pass that it needs has mostly been made already.
        Task::new(u64::from(u32::MAX), move || {
            let capacities: Vec<u64> = sizes.iter().map(|&size| size as u64).collect();
            let units = Units { by_bytes: false, of_bytes: false, warm_up: 0.0 };
            let pass = pass.get_or_insert_with(|| StackPass::new(Arc::clone(&trace), units, &capacities));
            pass.advance(4 * STEP);
            if pass.progress() < 1.0 {
                return Partial::new(None, 0.9 * pass.progress());
            }
            let hit_rates: Vec<f64> = pass.miss_rates().into_iter().map(|miss| (1.0 - miss).max(0.0)).collect();
            let model = locality_fit::fit(&Replayed { requests, objects, sizes: &sizes, hit_rates: &hit_rates });
            Partial::done(TraceFit {
                model,
                sizes: sizes.clone(),
                hit_rates,
                modelled: model.hit_rates(requests, &sizes),
            })
        })
    }
}
