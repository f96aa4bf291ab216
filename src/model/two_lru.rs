//! 2-LRU admits an object only if its name is in a filter list as long as the cache:
//! h = a₁a₂ / (1 + a₁ − a₂), aₖ = 1 − e^(−pTₖ), with T₁ the filter's own time.
//! Martina, Garetto and Leonardi, "A unified approach to the performance analysis of caching systems".

use wide::f64x4;

use super::che::Clock;
use super::numerics::{all, lanes, seen_and_unseen};
use super::solver::{self, Presence};
use super::{Hint, Problem, Solved};

pub fn solve<'a>(problem: &Problem<'a>, hint: &mut Hint) -> Solved<'a> {
    let intensities = lanes(problem.groups, |group| group.p);
    let filter_time = all(Clock::Che.time(problem.groups, problem.capacity).min(1e300));
    let in_filter: Vec<f64x4> = intensities.iter().map(|&p| seen_and_unseen(p * filter_time).0).collect();
    let presence = |index: usize, x: f64x4| {
        let (named, (seen, unseen)) = (in_filter[index], seen_and_unseen(x));
        let scale = f64x4::ONE / (named + unseen).fast_max(all(1e-300));
        let outside = unseen * (f64x4::ONE + named) * scale;
        Presence { inside: named * seen * scale, outside, slope: x * outside * (named * scale) }
    };
    problem.with(solver::fill(problem.groups, &intensities, problem.capacity, hint, presence).rates)
}
