//! How long it takes until C different objects have been seen: its moments, its law, and simulations of it.

use super::subject::Case;
use super::work::{Job, Partial, STEP, Work, job_key};
use crate::model::{Distinct, coupon, fill_time};
use crate::sim::fill::Fills;

const SIMULATED_REQUESTS: f64 = 2e7;
const FEWEST_RUNS: f64 = 100.0;

/// T_m's mean and standard deviation, once they are known.
pub fn moments(here: &Case, m: f64, work: &mut Work) -> Option<(f64, f64)> {
    let subject = here.subject.clone();
    let numbers = work.numbers(job_key("waiting", &[subject.fingerprint(), m as u64]), move || {
        let waiting = coupon::waiting_time(subject.fine(), m);
        vec![waiting.mean, waiting.deviation]
    })?;
    Some((numbers[0], numbers[1]))
}

/// A quick estimate of the same, for choosing axes: X's spread divided by its speed.
pub fn estimate(here: &Case, m: f64) -> (f64, f64) {
    let distinct = Distinct::new(here.subject.quick());
    let snapshot = distinct.at(distinct.time_of(m - 0.5));
    (snapshot.time.max(m), (snapshot.variance() / snapshot.flow().powi(2) - snapshot.time).max(0.25).sqrt())
}

/// P(T_m > r) for each r so far. `None` if the cache is too large for the exact law.
pub fn survivals(here: &Case, m: f64, requests: &[f64], work: &mut Work) -> Option<Vec<f64>> {
    if m > fill_time::MOST_SLOTS
        || requests.iter().any(|&r| r > fill_time::LONGEST)
        || here.subject.quick().len() > 1500
    {
        return None;
    }
    let (subject, requests): (_, Vec<u64>) = (here.subject.clone(), requests.iter().map(|&r| r as u64).collect());
    let key = job_key("survival", &[&[subject.fingerprint(), m as u64][..], &requests].concat());
    let job = move |_: &_| {
        Job::each(requests, move |&r, partial| partial.numbers.push(fill_time::survival(subject.fine(), m as usize, r)))
    };
    Some(work.ask(key, job).map_or(Vec::new(), |partial| partial.numbers.clone()))
}

/// Its numbers are the runs so far, and then how many of them ended in each bin.
pub fn fills(start: impl Fn(usize) -> Fills + 'static, mean: f64, edges: Vec<f64>) -> Job {
    let runs = (SIMULATED_REQUESTS / mean).min(20_000.0);
    if runs < FEWEST_RUNS {
        return Job::refused("filling this cache a hundred times would take too long");
    }
    let mut fills = start(runs as usize);
    Job::new(16 * mean as u64, move || {
        fills.advance(STEP);
        let within = |bin: &[f64]| {
            fills.times.iter().filter(|&&time| bin[0] < time as f64 && time as f64 <= bin[1]).count() as f64
        };
        let numbers = std::iter::once(fills.times.len() as f64)
            .chain(edges.windows(2).map(within))
            .filter(|_| fills.times.len() >= 30);
        Partial { numbers: numbers.collect(), progress: fills.progress(), ..Partial::default() }
    })
}
