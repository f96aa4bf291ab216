//! Che and CT for caches that are small beside their objects. Hasslinger et al., section III.

use super::che::Clock;
use super::numerics::gcd;
use super::{Hint, Problem, Rate, Solved, oversize, renewal};
use crate::workload::Group;

#[derive(Clone, Copy, PartialEq)]
pub enum Correction {
    /// Objects larger than the cache are left out.
    Oversize,
    /// The mean unused space is taken off the capacity as well.
    UnusedSpace,
}

pub fn solve<'a>(problem: &Problem<'a>, hint: &mut Hint, clock: Clock, correction: Correction) -> Solved<'a> {
    let fitting = oversize::without(problem.groups, problem.capacity);
    let mut filled = clock.fill_in(problem.workload, &fitting, problem.capacity, hint);
    if correction == Correction::UnusedSpace && filled.time > 0.0 && filled.time.is_finite() {
        let unused = unused_space(&fitting, &filled.rates, problem.capacity);
        filled = clock.fill(&fitting, problem.capacity - unused, &mut Hint::default());
    }
    let mut rates = renewal::with_freshness(&fitting, filled);
    oversize::as_misses(problem.groups, problem.capacity, &mut rates);
    problem.with(rates)
}

/// The paper iterates a chain in which entering and evicted sizes are independent draws from the sizes
/// of misses. That is a renewal process, so the gap has the law P(size > j)/E[size] on the sizes'
/// lattice, and its mean needs no iteration.
fn unused_space(groups: &[Group], rates: &[Rate], capacity: f64) -> f64 {
    let (mut first, mut second, mut unit) = (0.0, 0.0, 0);
    for (group, rate) in groups.iter().zip(rates).filter(|(group, _)| group.weight > 0.0) {
        let bytes = group.weight * group.p * rate.miss * group.space;
        first += bytes;
        second += bytes * group.space;
        unit = gcd(unit, group.space as u64);
    }
    let unit = unit as f64;
    if first > 0.0 { (second / first - unit) / 2.0 + capacity % unit } else { 0.0 }
}
