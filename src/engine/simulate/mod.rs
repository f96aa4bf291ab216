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

pub use traces::{NO_TRACE, WINDOWS, draft, replay, stack, timeline};

use super::subject::{Case, Focus};
use super::work::{Job, Partial, STEP, Value};
use crate::model::static_best;
use crate::sim::steady::{Settling, Steady};
use crate::sim::{Cache, Cells, Mixing, Source, Spec, request_for};
use budget::Budget;
use scaled::Scaled;

/// The hit rate of each focus in the steady state, from a miniature where that is sound.
pub fn steady(spec: Spec, real: &Case, foci: Vec<Focus>) -> Job {
    let mut ladder = Scaled::ladder(spec, real, &foci);
    if !scaled::needs_a_second(spec, real) {
        return steady_at(ladder.next(), spec, real, &foci);
    }
    let real = real.clone();
    paired::job(ladder.map(Some).chain([None]).map(move |scaled| steady_at(scaled, spec, &real, &foci)))
}

/// `None` stands for the full size.
fn steady_at(scaled: Option<Scaled>, spec: Spec, real: &Case, foci: &[Focus]) -> Job {
    let case = scaled.as_ref().map_or(real, |scaled| &scaled.case).clone();
    let workload = &case.subject.workload;
    let counted = |focus: &Focus| {
        Some(focus.keys(workload))
            .filter(|keys| !keys.is_empty() && keys.end <= workload.objects() && !matches!(focus, Focus::Part(_)))
    };
    let wanted: Vec<(Option<Range<u64>>, bool)> =
        foci.iter().map(|focus| (counted(focus), *focus == Focus::Bytes)).collect();
    let ranges: Vec<Range<u64>> = wanted.iter().filter_map(|(keys, _)| keys.clone()).collect();
    let rarest = foci.iter().map(|focus| budget::effective_share(&case, *focus)).fold(1.0, f64::min);
    let mut budget = match budget::steady(spec, &case, rarest) {
        Ok(budget) => budget,
        Err(reason) => return Job::refused(reason),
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
        wanted.iter().enumerate().map(value).collect()
    })
}

/// A steady-state run that counts `ranges` apart, and whatever `read` takes from it.
pub fn steady_with(
    spec: Spec,
    case: &Case,
    ranges: &[Range<u64>],
    budget: Budget,
    read: impl Fn(&Steady) -> Vec<Option<Value>> + 'static,
) -> Job {
    let (case, cells) = (case.clone(), Cells::covering(ranges, case.subject.workload.objects()));
    let start = move || {
        let source = Source::new(
            &case.subject.workload,
            case.subject.seed,
            spec.knows_popularity || spec.has_limit,
            budget.foresight,
        );
        let twin = if let Mixing::Slow { repeats } = spec.mixing { Some(primed(spec, &case, repeats)) } else { None };
        Steady::new(source, (spec.build)(&case.setup()), twin, budget.schedule, cells.clone())
    };
    run(budget, start, read)
}

/// Starts only at its first step, so that a job that waits its turn holds no memory.
pub fn run(
    budget: Budget,
    start: impl Fn() -> Steady + 'static,
    read: impl Fn(&Steady) -> Vec<Option<Value>> + 'static,
) -> Job {
    let mut steady = None;
    Job::new(budget.memory, move || {
        let run = steady.get_or_insert_with(&start);
        run.advance(STEP);
        let (values, progress) = (read(run), run.progress());
        let note = (progress >= 1.0 && values.iter().all(Option::is_none))
            .then(|| "there were too few such requests in this run to measure".into());
        Partial { values, progress, note, ..Partial::default() }
    })
}

/// A cache that starts with the most popular objects.
fn primed(spec: Spec, case: &Case, repeats: u8) -> Box<dyn Cache> {
    let held = static_best::choose(&case.problem(&[]), case.capacity as f64, |segment| segment.space as f64);
    // With locality a policy no longer tends to the most popular objects.
    let build = if case.subject.workload.locality.is_some() { spec.build } else { spec.twin };
    let mut cache = build(&case.setup());
    for (segment, held) in case.subject.workload.segments().iter().zip(held) {
        for place in 1..=(held as u64).min(budget::MOST_HELD_WITH_TWIN as u64) {
            cache.prime(&request_for(segment, place, 0, true), repeats);
        }
    }
    cache
}
