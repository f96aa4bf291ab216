//! How long it takes until m different objects have been seen, T_m: its moments, its law, and simulations of it.

use serde::{Deserialize, Serialize};

pub use crate::model::coupon::{Waiting, tail_bounds, uniform_tail_bounds};

use super::job::{Env, Job, Partial, STEP, Task};
use super::subject::Case;
use super::value::Value;
use super::work::Work;
use crate::model::che::Clock;
use crate::model::{Distinct, coupon, fill_time, fresh_bound, oversize};
use crate::sim::fill::Fills;
use crate::workload::Group;

const SIMULATED_REQUESTS: f64 = 2e7;
const FEWEST_RUNS: f64 = 100.0;
/// A histogram is shown once it has so many runs.
const FEWEST_SHOWN: usize = 30;
/// With more groups the exact law takes too long.
const MOST_GROUPS: usize = 1500;

/// The requests until an empty cache is full, by the CT approximation. Infinite if it never fills.
pub fn fill_time(case: &Case) -> f64 {
    oversize::fill(Clock::Fagin, case.subject.quick(), case.capacity as f64).time
}

/// The space that fresh copies take in the long run, if they expire before enough have come to fill the cache.
pub fn space_of_fresh(case: &Case) -> Option<f64> {
    let groups = oversize::without(case.subject.quick(), case.capacity as f64);
    let space =
        |share: fn(&Group) -> f64| groups.iter().map(|group| group.weight * group.space * share(group)).sum::<f64>();
    let at_most = space(|group| if group.life.is_finite() { -(-group.p * group.life).exp_m1() } else { 1.0 });
    (case.subject.workload.goes_stale() && at_most < case.capacity as f64)
        .then(|| space(|group| fresh_bound::of(group).hit))
}

/// The hit rate after so many requests to an empty cache, if it evicted nothing.
pub fn unevicted(case: &Case, requests: f64) -> Value {
    fill_time::unevicted(case.subject.quick(), requests, case.capacity as f64).into()
}

/// T_m's mean and standard deviation.
#[derive(Serialize)]
pub struct Moments {
    pub case: Case,
    pub m: f64,
}

impl Job for Moments {
    type Output = Waiting;

    fn start(self, _: &Env) -> Task<Waiting> {
        Task::once(move || coupon::waiting_time(self.case.subject.fine(), self.m))
    }
}

/// A quick estimate of those two, for choosing axes. The deviation is that of the objects seen, over their rate.
pub fn estimate(here: &Case, m: f64) -> (f64, f64) {
    let distinct = Distinct::new(here.subject.quick());
    let snapshot = distinct.at(distinct.time_of(m - 0.5));
    (snapshot.time.max(m), (snapshot.variance() / snapshot.flow().powi(2) - snapshot.time).max(0.25).sqrt())
}

/// P(T_m > r) for each r.
#[derive(Serialize)]
struct Survivals {
    case: Case,
    m: usize,
    requests: Vec<u64>,
}

impl Job for Survivals {
    type Output = Vec<f64>;

    fn start(self, _: &Env) -> Task<Vec<f64>> {
        Task::each(self.requests, move |&r| fill_time::survival(self.case.subject.fine(), self.m, r))
    }
}

/// `None` if the cache is too large for the exact law.
pub fn survivals(here: &Case, m: f64, requests: &[f64], work: &mut Work) -> Option<Partial<Vec<f64>>> {
    let is_short = requests.iter().all(|&r| r <= fill_time::LONGEST);
    let job = Survivals { case: here.clone(), m: m as usize, requests: requests.iter().map(|&r| r as u64).collect() };
    (m <= fill_time::MOST_SLOTS && is_short && here.subject.quick().len() <= MOST_GROUPS).then(|| work.ask(job))
}

#[derive(Serialize, Deserialize)]
pub struct Histogram {
    pub runs: f64,
    pub counts: Vec<f64>,
}

/// Fills an empty cache many times, and counts the runs that end between each two `edges`.
#[derive(Serialize)]
pub struct FillTimes {
    pub case: Case,
    /// About how many requests a run takes.
    pub mean: f64,
    pub edges: Vec<f64>,
}

impl Job for FillTimes {
    type Output = Histogram;

    fn start(self, _: &Env) -> Task<Histogram> {
        let runs = (SIMULATED_REQUESTS / self.mean).min(20_000.0);
        if runs < FEWEST_RUNS {
            return Task::refused("filling this cache a hundred times would take too long");
        }
        let subject = &self.case.subject;
        let mut fills = Fills::new(&subject.workload, self.case.capacity, runs as usize, subject.seed);
        Task::new(16 * self.mean as u64, move || {
            fills.advance(STEP);
            let within = |bin: &[f64]| {
                fills.times.iter().filter(|&&time| bin[0] < time as f64 && time as f64 <= bin[1]).count() as f64
            };
            let histogram =
                Histogram { runs: fills.times.len() as f64, counts: self.edges.windows(2).map(within).collect() };
            Partial::new((fills.times.len() >= FEWEST_SHOWN).then_some(histogram), fills.progress())
        })
    }
}
