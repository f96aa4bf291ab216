//! Jobs on the user's trace.

use std::collections::VecDeque;
use std::sync::Arc;

use serde::Serialize;

use super::budget::BYTES_PER_ENTRY;
use super::sampled::Estimator;
use crate::engine::job::{Env, Job, NO_TRACE, Partial, STEP, Task};
use crate::engine::subject::{Case, Focus};
use crate::engine::value::{Value, Values};
use crate::model::Rate;
use crate::series::Policy;
use crate::sim::Spec;
use crate::sim::policy::Lru;
use crate::sim::replay::{Count, Expiry, FEWEST_SAMPLED, Replay, Units};
use crate::sim::stack::StackPass;
use crate::spelling::format;
use crate::workload::Trace;

/// A trace is far quicker to replay than requests are to draw.
const TRACE_STEP: u64 = 4 * STEP;
/// Byte capacities below the largest object each need a replay. They get this many requests in all.
const MOST_REPLAYED: f64 = 3e8;
const THINNING: u32 = 32;
pub const WINDOWS: u64 = 50;

fn units(case: &Case, focus: Focus) -> Units {
    let warm_up = case.subject.replayed.map_or(0.0, |replayed| replayed.warm_up);
    Units {
        by_bytes: case.subject.by_bytes,
        of_bytes: focus == Focus::Bytes && case.subject.workload.sizes_differ(),
        warm_up,
    }
}

fn expiry(case: &Case) -> Expiry {
    case.subject.replayed.map_or(Expiry::Never, |replayed| replayed.expiry)
}

fn memory(trace: &Trace, case: &Case) -> u64 {
    let objects = trace.counts.len() as f64;
    (4.0 * objects + BYTES_PER_ENTRY * objects.min(2.0 * case.capacity as f64)) as u64 + 1
}

/// Why a sampled trace cannot tell about this cache.
fn too_small(trace: &Trace, case: &Case) -> Option<String> {
    let mean_space = if case.subject.by_bytes { trace.bytes / trace.requests as f64 } else { 1.0 };
    let smallest = FEWEST_SAMPLED * mean_space / trace.sampling;
    (trace.sampling < 1.0 && case.capacity > 0 && (case.capacity as f64) < smallest).then(|| {
        format!("the sample says too little about caches under {}", format::spoken(format::round(smallest, 2)))
    })
}

/// A pass over the trace: after each step its progress, and its miss rates once that is 1.
type Pass = Box<dyn FnMut() -> (f64, Vec<f64>)>;

fn replay_pass(trace: &Arc<Trace>, spec: Spec, case: &Case, focus: Focus) -> Pass {
    let (trace, case, mut replay) = (Arc::clone(trace), case.clone(), None);
    let expiry = expiry(&case);
    Box::new(move || {
        let replay = replay
            .get_or_insert_with(|| Replay::new(Arc::clone(&trace), spec, case.setup(), units(&case, focus), expiry));
        replay.advance(TRACE_STEP);
        (replay.progress(), vec![replay.miss_rate()])
    })
}

/// Runs passes one after another. Each comes with the places of its results among the values, which go case by case,
/// and within a case focus by focus.
fn passes(
    trace: &Trace,
    cases: Vec<Case>,
    foci: &[Focus],
    memory: u64,
    note: Option<String>,
    mut passes: VecDeque<(Vec<usize>, Pass)>,
) -> Task<Values> {
    let mut values = vec![None; cases.len() * foci.len()];
    let (estimator, foci) = (Estimator::new(trace), foci.to_vec());
    let value = move |place: usize, miss: f64| match &estimator {
        Some(estimator) => estimator.estimate(&cases[place / foci.len()], foci[place % foci.len()], miss),
        None => Value::from(Rate { hit: 1.0 - miss, miss }),
    };
    let count = passes.len() as f64;
    Task::new(memory, move || {
        let mut under_way = 0.0;
        if let Some((places, pass)) = passes.front_mut() {
            let (progress, miss_rates) = pass();
            if progress < 1.0 {
                under_way = progress;
            } else {
                for (&place, miss) in places.iter().zip(miss_rates) {
                    values[place] = Some(value(place, miss));
                }
                passes.pop_front();
            }
        }
        let progress = if passes.is_empty() { 1.0 } else { (count - passes.len() as f64 + under_way) / count };
        Partial { note: note.clone(), ..Partial::of_values(values.clone(), progress) }
    })
}

/// The hit rate of each focus on the whole trace.
#[derive(Serialize)]
pub struct TraceReplay {
    pub policy: Policy,
    pub case: Case,
    pub foci: Vec<Focus>,
}

impl Job for TraceReplay {
    type Output = Values;

    fn start(self, env: &Env) -> Task<Values> {
        let Some(trace) = env else { return Task::refused(NO_TRACE) };
        let Self { policy, case, foci } = &self;
        if let Some(reason) = too_small(trace, case) {
            return Task::refused(reason);
        }
        let each = (0..).zip(foci).map(|(place, &focus)| (vec![place], replay_pass(trace, policy.spec(), case, focus)));
        passes(trace, vec![case.clone()], foci, memory(trace, case), None, each.collect())
    }
}

/// A first rough value, from one object in `THINNING`.
#[derive(Serialize)]
pub struct Draft {
    pub policy: Policy,
    pub case: Case,
    pub focus: Focus,
}

impl Job for Draft {
    type Output = Value;

    fn start(self, env: &Env) -> Task<Value> {
        let Self { policy, case, focus } = self;
        let Some(trace) = env.clone() else { return Task::refused(NO_TRACE) };
        if case.setup().objects_held as f64 * trace.sampling < FEWEST_SAMPLED * f64::from(THINNING) {
            return Task::refused("the cache is too small for a draft");
        }
        let (units, expiry, mut replay) = (units(&case, focus), expiry(&case), None);
        Task::new(0, move || {
            let start = || Replay::thinned(Arc::clone(&trace), policy.spec(), case.setup(), units, expiry, THINNING);
            let replay = replay.get_or_insert_with(start);
            replay.advance(4 * TRACE_STEP);
            let value = Value { settled: false, ..Rate::from_miss(replay.miss_rate()).into() };
            Partial::new((replay.progress() >= 1.0).then_some(value), replay.progress())
        })
    }
}

/// The hit rate within each of `WINDOWS` equal parts of the trace.
#[derive(Serialize)]
pub struct Timeline {
    pub policy: Policy,
    pub case: Case,
    pub focus: Focus,
}

impl Job for Timeline {
    type Output = Values;

    fn start(self, env: &Env) -> Task<Values> {
        let (spec, Self { case, focus, .. }) = (self.policy.spec(), self);
        let Some(trace) = env.clone() else { return Task::refused(NO_TRACE) };
        if let Some(reason) = too_small(&trace, &case) {
            return Task::refused(reason);
        }
        let units = Units { warm_up: 0.0, ..units(&case, focus) };
        let (mut replay, mut values, mut served, mut before) = (None, Vec::new(), 0, Count::default());
        Task::new(memory(&trace, &case), move || {
            let start = || Replay::new(Arc::clone(&trace), spec, case.setup(), units, expiry(&case));
            let replay = replay.get_or_insert_with(start);
            let end = trace.stored_requests() as u64 * (values.len() as u64 + 1) / WINDOWS;
            let step = (end - served).min(TRACE_STEP);
            replay.advance(step);
            served += step;
            if served == end {
                let count = replay.count();
                let (misses, requests) = (count.misses - before.misses, count.requests - before.requests);
                values.push((requests > 0.0).then(|| Rate::from_miss(misses / requests).into()));
                before = count;
            }
            Partial::of_values(values.clone(), values.len() as f64 / WINDOWS as f64)
        })
    }
}

/// LRU at every case, in one pass for each focus.
#[derive(Serialize)]
pub struct StackCount {
    pub cases: Vec<Case>,
    pub foci: Vec<Focus>,
}

impl Job for StackCount {
    type Output = Values;

    fn start(self, env: &Env) -> Task<Values> {
        let Self { cases, foci } = self;
        let Some(trace) = env else { return Task::refused(NO_TRACE) };
        let mut note = cases.iter().find_map(|case| too_small(trace, case));
        let mut wanted: Vec<usize> =
            (0..cases.len()).filter(|&index| too_small(trace, &cases[index]).is_none()).collect();
        wanted.sort_by_key(|&index| cases[index].capacity);
        let largest = if cases[0].subject.by_bytes { trace.sizes.iter().copied().max().unwrap_or(1) } else { 0 };
        let bypassing =
            wanted.partition_point(|&index| (cases[index].capacity as f64 * trace.sampling) < largest as f64);
        let (bypassing, stacked) = wanted.split_at(bypassing);
        let stride =
            (bypassing.len() as f64 * trace.requests as f64 * trace.sampling / MOST_REPLAYED).ceil().max(1.0) as usize;
        if stride > 1 {
            note = Some("caches smaller than the largest object need a replay each, so only some are given".into());
        }

        let mut all: VecDeque<(Vec<usize>, Pass)> = VecDeque::new();
        for (offset, &focus) in foci.iter().enumerate() {
            let place = |index: &usize| index * foci.len() + offset;
            let capacities: Vec<u64> = stacked.iter().map(|&index| cases[index].capacity).collect();
            let (shared, units, mut pass) = (Arc::clone(trace), units(&cases[0], focus), None);
            let step = move || {
                let pass = pass.get_or_insert_with(|| StackPass::new(Arc::clone(&shared), units, &capacities));
                pass.advance(TRACE_STEP);
                (pass.progress(), pass.miss_rates())
            };
            if !stacked.is_empty() {
                all.push_back((stacked.iter().map(place).collect(), Box::new(step)));
            }
            for index in bypassing.iter().step_by(stride) {
                all.push_back((vec![place(index)], replay_pass(trace, Spec::of::<Lru>(), &cases[*index], focus)));
            }
        }
        passes(trace, cases, &foci, 0, note, all)
    }
}
