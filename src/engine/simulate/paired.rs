//! Miniatures that vouch for each other: ever larger ones are run until two in a row agree.

use crate::engine::job::{Partial, Task};
use crate::engine::value::{Value, Values};

/// Two scales agree if they differ by no more than their intervals and this.
const LARGEST_GAP: f64 = 0.001;

fn half_width(value: Value) -> f64 {
    value.interval.map_or(0.0, |(low, high)| (high - value.hit).min(value.hit - low))
}

fn is_scaled(run: &Partial<Values>) -> bool {
    run.values().iter().flatten().any(|value| value.scale.is_some_and(|scale| scale < 1.0))
}

fn pairs<'a>(smaller: &'a Partial<Values>, larger: &'a Partial<Values>) -> impl Iterator<Item = (Value, Value)> + 'a {
    smaller.values().iter().zip(larger.values()).filter_map(|(smaller, larger)| smaller.zip(*larger))
}

fn agree(smaller: &Partial<Values>, larger: &Partial<Values>) -> bool {
    pairs(smaller, larger).all(|(smaller, larger)| {
        // A larger run that has not settled is marked already, and a still larger one would settle less.
        let gap = (smaller.hit - larger.hit).abs();
        gap <= half_width(smaller).hypot(half_width(larger)) + LARGEST_GAP || !larger.settled
    })
}

/// The larger run's values, with intervals that allow for as much change again as there was from the smaller.
fn widened(smaller: &Partial<Values>, mut larger: Partial<Values>) -> Partial<Values> {
    for (smaller, larger) in smaller.values().iter().zip(larger.output.iter_mut().flatten()) {
        if let (Some(smaller), Some(Value { hit, interval: Some((low, high)), .. })) = (smaller, larger) {
            let change = (*hit - smaller.hit).abs();
            (*low, *high) = ((*low - change).max(0.0), (*high + change).min(1.0));
        }
    }
    larger
}

/// Hollow points to show meanwhile.
fn provisional(mut run: Partial<Values>, progress: f64) -> Partial<Values> {
    run.output.iter_mut().flatten().flatten().for_each(|value| value.settled = false);
    Partial { progress, ..run }
}

/// `runs` goes from the smallest miniature to the full size.
pub fn task(mut runs: impl Iterator<Item = Task<Values>> + 'static) -> Task<Values> {
    let Some(mut running) = runs.next() else { return Task::refused("there is nothing to run") };
    let mut earlier: Option<Partial<Values>> = None;
    Task::new(4 * running.memory, move || {
        let run = (running.step)();
        match &earlier {
            None if !run.is_done() && !is_scaled(&run) => return Partial { progress: 0.9 * run.progress, ..run },
            None if !run.is_done() => return provisional(run.clone(), 0.2 * run.progress),
            Some(earlier) if !run.is_done() => return provisional(earlier.clone(), 0.2 + 0.7 * run.progress),
            Some(_) if run.output.is_none() => {
                return Partial::refusal(
                    "with locality or a loop a miniature needs a larger one to bear it out, which would take too long",
                );
            }
            Some(earlier) if is_scaled(&run) && agree(earlier, &run) => return widened(earlier, run),
            _ => {}
        }
        let Some(larger) = is_scaled(&run).then(|| runs.next()).flatten() else { return run };
        (running, earlier) = (larger, Some(run.clone()));
        provisional(run, 0.2)
    })
}
