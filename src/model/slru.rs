//! Segmented LRU, with 80% of the cache protected. With a = 1 − e^(−pT₁) and b = e^(pT₂) − 1, an object is on
//! probation for a share a/(1 + ab) of the time, and protected for ab/(1 + ab).

use wide::f64x4;

use super::che::Clock;
use super::numerics::{all, seen_and_unseen};
use super::queues::{self, Queues, Shares, product};
use super::{Hint, Problem, Solved};

const PROTECTED: f64 = 0.8;

#[inline(always)]
fn shares(p: f64x4, [probation, protected]: [f64; 2]) -> Shares<2> {
    let (returns, leaves) = seen_and_unseen(product(p, probation));
    let (stays, drops) = seen_and_unseen(product(p, protected));
    let scale = f64x4::ONE / (drops + returns * stays).fast_max(all(1e-300));
    Shares { inside: [returns * drops * scale, returns * stays * scale], outside: leaves * drops * scale }
}

pub fn solve<'a>(problem: &Problem<'a>, hint: &mut Hint) -> Solved<'a> {
    let lru = Clock::Che.fill(problem.groups, problem.capacity, hint);
    if lru.time == 0.0 || lru.time.is_infinite() {
        return problem.with(lru.rates);
    }
    let queues = Queues::new(problem.groups);
    let times = queues::times([0.25 * lru.time, 2.0 * lru.time], |times| {
        let ([probation, protected], outside) = queues.sums(|p| shares(p, times));
        let balance = (protected / probation * (1.0 - PROTECTED) / PROTECTED).ln();
        [queues.excess(probation + protected, outside, problem.capacity), balance]
    })?;
    problem.with(queues.rates(|p| shares(p, times)))
}
