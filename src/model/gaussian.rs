//! LRU with X(t) taken as Gaussian, so that P(T_C < t) = Φ((m(t) − C)/σ(t)) and h = E[1 − e^(−pT_C)].
//! Fricker, Robert and Roberts, Proposition 2, equation (6), integrated by parts.

use super::distinct::Distinct;
use super::numerics::normal_density;
use super::{Hint, Problem, Rate, Solved};

/// The sweep ends this many standard deviations from the mean.
const WIDEST: f64 = 8.0;

pub fn solve<'a>(problem: &Problem<'a>, _: &mut Hint) -> Solved<'a> {
    let slots = problem.slots()?;
    if let Some(solved) = problem.trivial(slots) {
        return solved;
    }
    let distinct = Distinct::new(problem.groups);
    let mut sums = vec![Rate { hit: 0.0, miss: 0.0 }; problem.groups.len()];
    distinct.sweep(slots, distinct.time_of(slots), 1.0, |snapshot, dt, _| {
        let variance = snapshot.variance().max(1e-200);
        let z = snapshot.excess(slots) / variance.sqrt();
        let variance_slope: f64 =
            snapshot.trials.iter().map(|trial| trial.weight * trial.flow * (trial.no - trial.yes)).sum();
        let chance =
            dt * normal_density(z) * (snapshot.flow() / variance.sqrt() - z * variance_slope / (2.0 * variance));
        for (sum, trial) in sums.iter_mut().zip(&snapshot.trials) {
            sum.hit += chance * trial.yes;
            sum.miss += chance * trial.no;
        }
        z.abs() < WIDEST
    });
    problem.with(sums.into_iter().map(|sum| Rate::from_odds(sum.hit, sum.miss)).collect())
}
