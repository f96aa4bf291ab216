//! CLOCK. An object that is requested during a round of the hand gets another, so a stay lasts e^(pT) rounds of T on
//! average: h = y / (1 + y), with y = pT·e^(pT).

use wide::f64x4;

use super::numerics::{lanes, seen_and_unseen};
use super::solver::{self, Presence};
use super::{Hint, Problem, Solved};

pub fn solve<'a>(problem: &Problem<'a>, hint: &mut Hint) -> Solved<'a> {
    let presence = |_: usize, x: f64x4| {
        let unseen = seen_and_unseen(x).1;
        let scale = f64x4::ONE / (x + unseen);
        let (inside, outside) = (x * scale, unseen * scale);
        Presence { inside, outside, slope: inside * outside * (f64x4::ONE + x) }
    };
    let intensities = lanes(problem.groups, |group| group.p);
    problem.with(solver::fill(problem.groups, &intensities, problem.capacity, hint, presence).rates)
}
