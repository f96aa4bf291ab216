//! q-LRU admits a missed object with probability q: h = qa / (1 − a + qa), a = 1 − e^(−pT).
//! Martina, Garetto and Leonardi, "A unified approach to the performance analysis of caching systems".

use wide::f64x4;

use super::numerics::{all, lanes, seen_and_unseen};
use super::solver::{self, Presence};
use super::{Hint, Problem, Solved};

pub fn solve<'a>(problem: &Problem<'a>, hint: &mut Hint) -> Solved<'a> {
    let q = all(problem.admission);
    let presence = |_: usize, x: f64x4| {
        let (seen, unseen) = seen_and_unseen(x);
        let scale = f64x4::ONE / (unseen + q * seen);
        Presence { inside: q * seen * scale, outside: unseen * scale, slope: x * unseen * scale * q * scale }
    };
    let intensities = lanes(problem.groups, |group| group.p);
    problem.with(solver::fill(problem.groups, &intensities, problem.capacity, hint, presence).rates)
}
