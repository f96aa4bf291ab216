//! Random replacement, which is FIFO's hit rate too while copies never go stale (Gelenbe).

use super::numerics::{lanes, seen_and_unseen};
use super::solver::{self, Filled, others};
use super::spectrum::{Spectrum, Trial};
use super::{Hint, Problem, Rate, Solved, Wanted};
use crate::workload::Group;

/// hᵢ = pT / (1 − p + pT), with Σ hᵢ = C: Fricker, Robert and Roberts, equations (8) and (9).
pub fn fill(groups: &[Group], capacity: f64, hint: &mut Hint) -> Filled {
    let chunk = chunk_share(groups);
    solver::fill(groups, &lanes(groups, |group| group.p / others(chunk * group.p)), capacity, hint, solver::odds)
}

/// With sizes the paper applies the formula to chunks, so the p of 1 − p is one chunk's share of the
/// traffic. This is that share over the object's, for chunks the size of the smallest object.
fn chunk_share(groups: &[Group]) -> f64 {
    if groups.iter().all(|group| group.space == groups[0].space) {
        return 1.0;
    }
    let smallest = groups.iter().map(|group| group.space).fold(f64::INFINITY, f64::min);
    (smallest / groups.iter().map(|group| group.weight * group.p * group.space).sum::<f64>()).min(1.0)
}

/// With freshness a copy is evicted at the rate ε = (1−p)/T, and serves H = p(1 − e^(−εL))/ε hits.
pub fn che<'a>(problem: &Problem<'a>, hint: &mut Hint) -> Solved<'a> {
    if let Some(looped) = problem.workload.looped() {
        return problem.with(super::looping::random(problem.groups, looped, problem.capacity, hint).rates);
    }
    let Filled { time, mut rates } = fill(problem.groups, problem.capacity, hint);
    if time > 0.0 && problem.workload.goes_stale() {
        let (chunk, groups) = (chunk_share(problem.groups), problem.groups);
        let mut evictions = lanes(groups, |group| (others(chunk * group.p) * group.life / time).clamp(1e-300, 1e300));
        evictions.iter_mut().for_each(|evictions| *evictions = seen_and_unseen(*evictions).0 / *evictions);
        for ((group, rate), survival) in groups.iter().zip(&mut rates).zip(bytemuck::cast_slice::<_, f64>(&evictions)) {
            if group.life.is_finite() {
                *rate = Rate::from_odds(group.p * group.life * survival, 1.0);
            }
        }
    }
    problem.with(rates)
}

/// A set of C objects is cached with a probability proportional to the product of their p. That is
/// the law of independent trials with odds pτ, given that C of them succeed, for any τ.
pub fn exact<'a>(problem: &Problem<'a>, hint: &mut Hint) -> Solved<'a> {
    let slots = problem.slots()?;
    if let Some(solved) = problem.trivial(slots) {
        return solved;
    }
    let groups = problem.groups;
    let filled = solver::fill(groups, &lanes(groups, |group| group.p), slots * groups[0].space, hint, solver::odds);
    let trial = |(group, rate): (&Group, &Rate)| Trial {
        weight: group.weight,
        yes: rate.hit,
        no: rate.miss,
        flow: group.p * rate.miss,
    };
    let trials: Vec<Trial> = groups.iter().zip(&filled.rates).map(trial).collect();
    let spectrum = Spectrum::new(&trials, slots);
    if problem.wanted == Wanted::Overall {
        let overall = Rate::from_miss(spectrum.flow() / spectrum.probability());
        return problem.with_each(|_| overall);
    }
    let own = |trial: &Trial| Rate::from_miss(trial.no * spectrum.without(trial).probability / spectrum.probability());
    problem.with(trials.iter().map(own).collect())
}
