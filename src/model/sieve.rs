//! SIEVE in the long run. The hand crosses the old objects quickly, and evicts the d of them that had no request in its
//! last round. It then trails the head by a queue of new objects, which each hit there shortens, at the rate κ for each
//! place.
//!
//! With x = p/κ, an object outlasts the hand's crossing with the chance z, and is promoted with the chance y:
//!
//! b = Γ(d + 2)·Γ(x + 2)/Γ(d + x + 2), b′ = (1 + x − (d + 1 + x)·b)/((x − 1)·d), a = 1 − exp(−p²s),
//! z = a(1 − b′)/(a(1 − b′) + b), y = (1 − z)·a, H = ψ(d + 2) − ψ(2).
//!
//! Newton's method finds s, d and κ from Σ (z + y) = C − 1, Σ y = d and κ = Σ (1 − z − y)p² / Σ (1 − z − y)p.
//! The hit rate is Σ pz + (1 + 1/d − 1/H)·Σ py + κd/H, and a round takes H/κ requests.
//!
//! `sim-sieve` starts cold, because a run that starts from z is nearer but settles no sooner: at α = 0.8, N = 2·10⁵
//! and C = 10⁴ it sinks from the formula's 50.6% to 49.7% over 4·10⁷ requests.

use wide::f64x4;

use super::che::Clock;
use super::numerics::{all, seen_and_unseen};
use super::queues::{self, Queues, Shares, product};
use super::{Hint, Problem, Solved};
use crate::workload::Shape;

const FEWEST_SLOTS: f64 = 10.0;
const STEEPEST: f64 = 2.0;

/// It is given only where it has been checked against simulations.
pub fn refusal(problem: &Problem) -> Option<&'static str> {
    let is_checked = match problem.workload.segments() {
        [only] => matches!(only.shape, Shape::Flat | Shape::Power(..=STEEPEST)),
        _ => false,
    };
    if !is_checked {
        return Some("it has been checked only for Zipf laws with α up to 2");
    }
    let objects = problem.workload.objects() as f64;
    let is_small = problem.slots().is_ok_and(|slots| (1.0..FEWEST_SLOTS).contains(&slots.min(objects - slots)));
    is_small.then_some("it is left out where under 10 objects are in the cache, or out of it")
}

/// What Stirling's series adds to (x − ½)·ln x − x, for x ≥ 6.
#[inline(always)]
fn stirling(x: f64x4) -> f64x4 {
    let (inverse, square) = (f64x4::ONE / x, f64x4::ONE / (x * x));
    inverse
        * (all(1.0 / 12.0) - square * (all(1.0 / 360.0) - square * (all(1.0 / 1260.0) - square * all(1.0 / 1680.0))))
}

/// Γ(a + 4 + x)/Γ(a + 4) as a logarithm, and the factor that brings it down to Γ(a + x)/Γ(a). No large terms cancel.
#[inline(always)]
fn rising(a: f64, x: f64x4) -> (f64x4, f64x4) {
    let (shifted, ratio) = (all(a + 4.0), x / all(a + 4.0));
    let sum = f64x4::ONE + ratio;
    let ln_1p = sum.ln() - ((sum - f64x4::ONE) - ratio) / sum;
    let log =
        (shifted + x - all(0.5)) * ln_1p + x * all((a + 4.0).ln() - 1.0) + stirling(shifted + x) - stirling(shifted);
    let lower = |step: f64| all(a + step) / (all(a + step) + x);
    (log, lower(0.0) * lower(1.0) * lower(2.0) * lower(3.0))
}

/// z and y.
#[inline(always)]
fn shares(p: f64x4, [s, d, kappa]: [f64; 3]) -> Shares<2> {
    let x = product(p, 1.0 / kappa).fast_min(all(1e4));
    // b′ is 0/0 at x = 1.
    let x = x + ((x - f64x4::ONE).abs().simd_lt(all(1e-6)) & all(2e-6));
    let ((up, up_factor), (down, down_factor)) = (rising(2.0, x), rising(d + 2.0, x));
    let b = seen_and_unseen((down - up).fast_max(f64x4::ZERO)).1 * up_factor / down_factor;
    let b_prime = (f64x4::ONE + x - (all(d + 1.0) + x) * b) / ((x - f64x4::ONE) * all(d));
    let (a, not_a) = seen_and_unseen(product(p * p, s));
    let kept = a * (f64x4::ONE - b_prime).fast_max(f64x4::ZERO);
    let gone = b / (kept + b);
    Shares { inside: [kept / (kept + b), gone * a], outside: gone * not_a }
}

/// ψ(d + 2) − ψ(2).
fn harmonic(d: f64) -> f64 {
    let digamma = |x: f64| {
        let shifted = x + 8.0;
        let square = 1.0 / (shifted * shifted);
        shifted.ln()
            - 0.5 / shifted
            - square * (1.0 / 12.0 - square / 120.0)
            - (0..8).map(|step| 1.0 / (x + f64::from(step))).sum::<f64>()
    };
    digamma(d + 2.0) - digamma(2.0)
}

/// s, d and κ, where the cache is neither empty nor whole.
fn state(problem: &Problem, queues: &Queues, slots: f64, hint: &mut Hint) -> Result<[f64; 3], String> {
    let space = problem.groups[0].space;
    let lru = Clock::Che.fill(problem.groups, slots * space, &mut Hint::default());
    let moment = |power: i32| {
        problem
            .groups
            .iter()
            .zip(&lru.rates)
            .map(|(group, rate)| group.weight * rate.miss * group.p.powi(power))
            .sum::<f64>()
    };
    let d = 0.5 * slots.min(queues.total / space - slots + 1.0).sqrt();
    let rough = [d / moment(2), d, moment(2) / moment(1)];
    let residuals = |state: [f64; 3]| {
        let ([z, y, first, second], outside) = queues.sums(|p| {
            let Shares { inside: [z, y], outside } = shares(p, state);
            Shares { inside: [z, y, outside * p, outside * p * p], outside }
        });
        [
            queues.excess(z + y, outside, (slots - 1.0) * space),
            (y / space / state[1]).ln(),
            (second / first / state[2]).ln(),
        ]
    };
    // Along a curve, the solution is off the rough guess by much the same factors as the last one was.
    let near = hint.factors.map(|factors| queues::times(std::array::from_fn(|at| rough[at] * factors[at]), residuals));
    let state = near.filter(Result::is_ok).unwrap_or_else(|| queues::times(rough, residuals))?;
    hint.factors = Some(std::array::from_fn(|at| state[at] / rough[at]));
    Ok(state)
}

/// How many requests a round of the hand takes.
pub fn round(problem: &Problem) -> Option<f64> {
    let slots = problem.slots().ok().filter(|&slots| refusal(problem).is_none() && problem.trivial(slots).is_none())?;
    let [_, d, kappa] = state(problem, &Queues::new(problem.groups), slots, &mut Hint::default()).ok()?;
    Some(harmonic(d) / kappa)
}

pub fn solve<'a>(problem: &Problem<'a>, hint: &mut Hint) -> Solved<'a> {
    let slots = problem.slots()?;
    if let Some(solved) = problem.trivial(slots) {
        return solved;
    }
    let queues = Queues::new(problem.groups);
    let state = state(problem, &queues, slots, hint)?;
    let ([_, d, kappa], harmonic) = (state, harmonic(state[1]));
    // The d hits of a round that promote an object fall on those outside, in proportion to p².
    let ([pull], _) = queues.sums(|p| Shares { inside: [shares(p, state).outside * p * p], outside: f64x4::ZERO });
    let promoting = all(kappa * d / harmonic * problem.groups[0].space / pull);
    problem.with(queues.rates(|p| {
        let Shares { inside: [z, y], outside } = shares(p, state);
        let gained = (y * all(1.0 / d - 1.0 / harmonic) + outside * p * promoting).fast_min(outside);
        Shares { inside: [z, y + gained], outside: outside - gained }
    }))
}
