//! S3-FIFO, with small, main and ghost queues of 0.1 C, 0.9 C and 0.9 C.
//!
//! An object's cycle, in units of 1/p: 1 outside; pTₛ in the small queue, which it leaves for the main one with the
//! chance u of two requests there; v as a ghost, which is also its chance to be recalled; and (u + v)·pTₘ·R in the
//! main queue, where R is the mean number of rounds that it gets.

use wide::f64x4;

use super::che::Clock;
use super::numerics::{all, seen_and_unseen};
use super::queues::{self, Queues, Shares, product};
use super::{Hint, Problem, Solved, oversize};

const SMALL: f64 = 0.1;
const GHOST: f64 = 0.9;
/// A ghost time that stands for ∞.
const ENDLESS: f64 = 1e300;

#[inline(always)]
fn shares(p: f64x4, [small, main, ghost]: [f64; 3]) -> Shares<3> {
    let in_small = product(p, small);
    let (once, never) = seen_and_unseen(in_small);
    let promoted = (once - in_small * never).fast_max(f64x4::ZERO);
    let recalled = never * (f64x4::ONE + in_small) * seen_and_unseen(product(p, ghost)).0;
    // The chances of no request in a round, of two, and of two or more. R has a₀³ below the line.
    let x = product(p, main).fast_min(all(200.0));
    let (some, none) = seen_and_unseen(x);
    let (two, several) = (none * x * x * all(0.5), some - none * x);
    let rounds = none * none + several * (none + several) + (several - two) * none;
    let unit = none * none * none;
    let times = [in_small * unit, (promoted + recalled) * x * rounds, recalled * unit];
    let scale = f64x4::ONE / (unit + times[0] + times[1] + times[2]);
    Shares { inside: [times[0] * scale, times[1] * scale, times[2] * scale], outside: (unit + times[2]) * scale }
}

pub fn solve<'a>(problem: &Problem<'a>, hint: &mut Hint) -> Solved<'a> {
    let capacity = problem.capacity;
    let largest = (SMALL * capacity).floor().max(1.0);
    let groups = oversize::without(problem.groups, largest);
    let lru = Clock::Che.fill(&groups, capacity, hint);
    let mut rates = lru.rates;
    if lru.time > 0.0 && lru.time.is_finite() {
        let queues = Queues::new(&groups);
        let residuals = |times: [f64; 3]| {
            let ([small, main, ghost], outside) = queues.sums(|p| shares(p, times));
            let balance = (small / main * (1.0 - SMALL) / SMALL).ln();
            [queues.excess(small + main, outside, capacity), balance, (ghost / (GHOST * capacity)).ln()]
        };
        let start = [0.15 * lru.time, 0.8 * lru.time, 1.2 * lru.time];
        let without_ghost_limit = || {
            let [small, main] = queues::times([start[0], start[1]], |[small, main]| {
                let [excess, balance, _] = residuals([small, main, ENDLESS]);
                [excess, balance]
            })
            .ok()?;
            Some([small, main, ENDLESS]).filter(|&times| residuals(times)[2] <= 0.0)
        };
        // At most half of the objects outside are ghosts, so among few objects their queue may never fill.
        let endless = if queues.total < 4.0 * capacity { without_ghost_limit() } else { None };
        let times = endless.map_or_else(|| queues::times(start, residuals), Ok)?;
        rates = queues.rates(|p| shares(p, times));
    }
    oversize::as_misses(problem.groups, largest, &mut rates);
    problem.with(rates)
}
