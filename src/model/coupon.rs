//! The coupon collector's waiting time T_m, the number of requests until m distinct objects are seen,
//! and the LRU hit rate that Poojary et al. build on it.

use serde::{Deserialize, Serialize};

use super::distinct::{Distinct, Snapshot};
use super::numerics::{NEGLIGIBLE, normal_cdf};
use super::solver::others;
use super::spectrum::Spectrum;
use super::{Hint, Problem, Rate, Solved, fresh_bound};
use crate::workload::Group;

/// In requests.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Waiting {
    pub mean: f64,
    pub deviation: f64,
}

impl Waiting {
    /// The chance that it takes under so many requests, by a Gaussian with these moments.
    pub fn gaussian_below(&self, requests: f64) -> f64 {
        normal_cdf((requests - self.mean) / self.deviation.max(1e-9))
    }
}

/// Moments of a Poisson time, about a time near their mean to keep the variance precise.
#[derive(Clone, Copy, Default)]
struct Moments([f64; 3]);

impl Moments {
    /// Adds a node, and says whether it mattered.
    fn add(&mut self, chance: f64, offset: f64) -> bool {
        let terms = [chance, chance * offset, chance * offset * offset];
        self.0.iter_mut().zip(terms).for_each(|(sum, term)| *sum += term);
        chance > NEGLIGIBLE * self.0[0] || terms[2] > NEGLIGIBLE * self.0[2]
    }

    /// Counting requests keeps the mean and takes the clock's own variance, which equals it, away.
    fn in_requests(self, origin: f64) -> Waiting {
        let (shift, square) = (self.0[1] / self.0[0], self.0[2] / self.0[0]);
        let mean = origin * (1.0 + shift);
        Waiting { mean, deviation: origin * (square - shift * shift - mean / origin / origin).max(0.0).sqrt() }
    }
}

/// T_m for 1 ≤ m ≤ N.
pub fn waiting_time(groups: &[Group], m: f64) -> Waiting {
    let start = Distinct::new(groups).time_of(m - 0.5);
    let mut moments = Moments::default();
    Distinct::around(groups, start).sweep(m, start, 0.0, |snapshot, dt, _| {
        moments.add(dt * spectrum(snapshot, m).flow(), snapshot.time / start - 1.0)
    });
    moments.in_requests(start)
}

/// T_c(i) for each of the last `probes` groups: the wait for m objects other than i, for m < N.
pub fn waiting_times_without(groups: &[Group], probes: usize, m: f64) -> Vec<Waiting> {
    let distinct = Distinct::new(groups);
    let start = distinct.time_of(m - 0.5);
    let mut moments = vec![Moments::default(); probes];
    distinct.sweep(m, start, 0.0, |snapshot, dt, _| {
        let spectrum = spectrum(snapshot, m);
        let trials = &snapshot.trials[groups.len() - probes..];
        let pairs = trials.iter().zip(&mut moments);
        pairs.fold(false, |matters, (trial, moments)| {
            moments.add(dt * spectrum.without(trial).flow, snapshot.time / start - 1.0) | matters
        })
    });
    moments.into_iter().map(|moments| moments.in_requests(start)).collect()
}

fn spectrum(snapshot: &Snapshot, m: f64) -> Spectrum {
    Spectrum::precise(&snapshot.trials, m - 1.0)
}

/// h = 1 − (1−p)^(t−1) with t = E[T_{C+1}] − 1: the coupon collector paper, equations (5) and (6).
/// With freshness, the smaller of that and the bound: the freshness paper, equation (9).
pub fn solve<'a>(problem: &Problem<'a>, _: &mut Hint) -> Solved<'a> {
    let slots = problem.slots()?;
    if slots < 1.0 {
        return problem.with_each(|_| Rate::MISS);
    }
    let everything_fits = slots >= super::objects(problem.groups);
    let window =
        if everything_fits { f64::INFINITY } else { (waiting_time(problem.groups, slots + 1.0).mean - 2.0).max(0.0) };
    problem.with_each(|group| {
        let intensity = if group.p < 0.5 { -(-group.p).ln_1p() } else { -others(group.p).ln() };
        let own = if everything_fits { Rate::HIT } else { Rate::within(intensity * window) };
        let bound = fresh_bound::of(group);
        Rate { hit: own.hit.min(bound.hit), miss: own.miss.max(bound.miss) }
    })
}

/// Bounds on P(T_m < (1−δ)·mean) and P(T_m > (1+δ)·mean) for Zipf: the coupon collector paper's
/// Theorems 2 to 4. The upper one holds only as n grows.
pub fn tail_bounds(alpha: f64, n: f64, m: f64, delta: f64) -> (f64, f64) {
    let scale = n.powf((1.0 - alpha) / 2.0) * m.powf((1.0 + alpha) / 2.0);
    let (lower, upper) = if alpha < 1.0 {
        (m / 16.0, scale * delta.powf(1.5))
    } else if alpha == 1.0 {
        (m / 16.0, m * (n.ln() / m.max(2.0).ln()).sqrt() * delta.powf(1.5))
    } else {
        (m / 8.0, scale * delta)
    };
    ((-lower * delta * delta).exp(), (-upper).exp())
}

/// The bounds for equally popular objects: Theorem 6 of Poojary, Moharir and Jagannathan's paper on freshness.
pub fn uniform_tail_bounds(n: f64, m: f64, delta: f64) -> (f64, f64) {
    ((-m / 2.0 * delta * delta).exp(), (-(n / m).sqrt() * delta.powf(1.5)).exp())
}
