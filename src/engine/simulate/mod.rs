//! Simulations as jobs. The formulas choose their lengths, which `sim` itself does not know.

pub mod budget;
mod paired;
mod sampled;
mod scaled;
pub mod startup;
#[cfg(test)]
mod tests;
mod traces;

use std::ops::Range;

use serde::Serialize;

pub use traces::{Draft, StackCount, Timeline, TraceReplay, WINDOWS};

use super::job::{Env, Job, Partial, STEP, Task};
use super::subject::{Case, Focus};
use super::value::Values;
use crate::model::static_best;
use crate::series::Policy;
use crate::sim::steady::{Settling, Steady};
use crate::sim::{Cache, Cells, Mixing, Source, Spec, request_for};
use crate::workload::Turns;
use budget::Budget;
use scaled::Scaled;

/// The hit rate of each focus in the steady state, from a miniature where that is sound.
#[derive(Serialize)]
pub struct Simulation {
    pub policy: Policy,
    pub case: Case,
    pub foci: Vec<Focus>,
}

impl Job for Simulation {
    type Output = Values;

    fn start(self, _: &Env) -> Task<Values> {
        let (spec, Self { case, foci, .. }) = (self.policy.spec(), self);
        let mut ladder = Scaled::ladder(spec, &case, &foci);
        if !scaled::needs_a_second(spec, &case) {
            return steady_at(ladder.next(), spec, &case, &foci);
        }
        paired::task(ladder.map(Some).chain([None]).map(move |scaled| steady_at(scaled, spec, &case, &foci)))
    }
}

/// `None` stands for the full size.
fn steady_at(scaled: Option<Scaled>, spec: Spec, real: &Case, foci: &[Focus]) -> Task<Values> {
    let case = scaled.as_ref().map_or(real, |scaled| &scaled.case).clone();
    let workload = &case.subject.workload;
    let last_key =
        |focus: &Focus| if matches!(focus, Focus::Object { .. }) { workload.ranks() } else { workload.objects() };
    let counted = |focus: &Focus| {
        Some(focus.keys(workload))
            .filter(|keys| !keys.is_empty() && keys.end <= last_key(focus) && !matches!(focus, Focus::Part(_)))
    };
    let wanted: Vec<(Option<Range<u64>>, bool)> =
        foci.iter().map(|focus| (counted(focus), *focus == Focus::Bytes)).collect();
    let ranges: Vec<Range<u64>> = wanted.iter().filter_map(|(keys, _)| keys.clone()).collect();
    let rarest = foci.iter().map(|focus| budget::effective_share(&case, *focus)).fold(1.0, f64::min);
    let mut budget = match budget::steady(spec, &case, rarest) {
        Ok(budget) => budget,
        Err(reason) => return Task::refused(reason),
    };
    if let Some(scaled) = &scaled {
        budget.schedule.precision /= scaled.worth();
        // SIEVE and LFU near their limit more slowly the larger the cache is, which a miniature does not show.
        if spec.has_limit
            && scaled.scale < 1.0
            && !workload.locality.has_turnover()
            && budget.schedule.settling == Settling::Shown
        {
            budget.schedule.settling = Settling::Never;
        }
    }
    steady_with(spec, &case, &ranges, budget, move |run| {
        let value = |(focus, (keys, of_bytes)): (usize, &(Option<Range<u64>>, bool))| {
            let measured = run.hit_rate(keys.as_ref()?, *of_bytes)?;
            Some(scaled.as_ref().map_or(measured.into(), |scaled| scaled.value(focus, measured)))
        };
        let values: Values = wanted.iter().enumerate().map(value).collect();
        values.iter().any(Option::is_some).then_some(values)
    })
}

/// A steady-state run that counts `ranges` apart, and whatever `read` takes from it.
pub fn steady_with<T: 'static>(
    spec: Spec,
    case: &Case,
    ranges: &[Range<u64>],
    budget: Budget,
    read: impl Fn(&Steady) -> Option<T> + 'static,
) -> Task<T> {
    let (case, cells) = (case.clone(), Cells::covering(ranges, case.subject.workload.objects()));
    let start = move || {
        let needs_p = spec.knows_popularity || spec.has_limit;
        let source = Source::new(&case.subject.workload, case.subject.seed, needs_p, budget.foresight);
        let twin = if let Mixing::Slow { repeats } = spec.mixing { Some(primed(spec, &case, repeats)) } else { None };
        Steady::new(source, (spec.build)(&case.setup()), twin, budget.schedule, cells.clone())
    };
    run(budget, start, read)
}

/// Starts only at its first step, so that a job that waits its turn holds no memory.
pub fn run<T: 'static>(
    budget: Budget,
    start: impl Fn() -> Steady + 'static,
    read: impl Fn(&Steady) -> Option<T> + 'static,
) -> Task<T> {
    let mut steady = None;
    Task::new(budget.memory, move || {
        let run = steady.get_or_insert_with(&start);
        run.advance(STEP);
        match read(run) {
            None if run.progress() >= 1.0 => {
                Partial::refusal("there were too few such requests in this run to measure")
            }
            output => Partial::new(output, run.progress()),
        }
    })
}

/// A cache that starts with the most popular objects.
fn primed(spec: Spec, case: &Case, repeats: u8) -> Box<dyn Cache> {
    let held = static_best::choose(&case.problem(&[]), case.capacity as f64, |segment| segment.space as f64);
    // With locality or a loop a policy no longer tends to the most popular objects.
    let build = if case.subject.workload.has_order() { spec.build } else { spec.twin };
    let mut cache = build(&case.setup());
    for (segment, held) in
        case.subject.workload.segments().iter().zip(held).filter(|(segment, _)| segment.turns != Turns::Scan)
    {
        for place in 1..=(held as u64).min(budget::MOST_HELD_WITH_TWIN as u64) {
            cache.prime(&request_for(segment, place, 0, true), repeats);
        }
    }
    cache
}
