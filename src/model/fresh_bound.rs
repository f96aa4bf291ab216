//! The hit rate of an infinite cache, which no policy exceeds: h = Lp / (1 + Lp), L = F − 1.
//! Poojary et al. on freshness, Theorems 1 and 2. With a grace G the miss rate is (1 − p)^G times that.

use super::{Hint, Problem, Rate, Solved, che};
use crate::workload::Group;

pub fn of(group: &Group) -> Rate {
    if group.life.is_finite() { Rate::from_odds(group.life * group.p, 1.0) } else { Rate::HIT }
}

pub fn solve<'a>(problem: &Problem<'a>, _: &mut Hint) -> Solved<'a> {
    if problem.workload.idle.is_finite() {
        return che::ct(&Problem { capacity: f64::INFINITY, ..*problem }, &mut Hint::default());
    }
    let grace = problem.workload.grace;
    if grace == 0.0 {
        return problem.with_each(of);
    }
    let clock = che::Clock::Fagin.for_times_of(problem.workload);
    problem.with_each(|group| {
        let (fresh, in_grace) = (of(group), Rate::within(clock.intensity(group.p).max(f64::MIN_POSITIVE) * grace));
        Rate { hit: fresh.hit + fresh.miss * in_grace.hit, miss: fresh.miss * in_grace.miss }
    })
}
