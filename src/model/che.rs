//! LRU by one characteristic time T, chosen so that Σ hᵢ = C.
//!
//! Che: hᵢ = 1 − e^(−pᵢT); Fricker, Robert and Roberts, equations (1), (2) and, with sizes, (5).
//! CT (Fagin): hᵢ = 1 − (1−pᵢ)^T; Hasslinger et al., equations (8), (9) and (15).

use wide::f64x4;

use super::numerics::{all, lanes};
use super::solver::{self, Filled};
use super::{Hint, Problem, Rate, Solved, locality, looping, renewal};
use crate::workload::{Group, Workload};

#[derive(Clone, Copy)]
pub enum Clock {
    /// Requests arrive in continuous time.
    Che,
    /// One request a slot.
    Fagin,
}

impl Clock {
    /// The chance of no request in a time t is e^(−t) to this power.
    pub fn intensity(self, p: f64) -> f64 {
        if let Self::Fagin = self { -(-p.min(1.0 - f64::EPSILON)).ln_1p() } else { p }
    }

    /// The clock for a grace or an idle timeout. Where requests come at random times, a length of time is no number
    /// of slots.
    pub fn for_times_of(self, workload: &Workload) -> Self {
        if workload.has_random_arrivals { Self::Che } else { self }
    }

    /// The time and the rates, for copies that never go stale.
    pub fn fill(self, groups: &[Group], capacity: f64, hint: &mut Hint) -> Filled {
        let mut intensities = lanes(groups, |group| group.p);
        if let Self::Fagin = self {
            // Nearly every p is small enough for three terms of −ln(1 − p).
            let is_small = |p: f64x4| p.simd_lt(all(1e-5)).all();
            let exact = |p: f64| self.intensity(p);
            intensities.iter_mut().for_each(|p| {
                *p = if is_small(*p) {
                    *p + *p * *p * (*p * all(1.0 / 3.0) + all(0.5))
                } else {
                    f64x4::from_array(p.to_array().map(exact))
                }
            });
        }
        solver::fill(
            groups,
            &intensities,
            capacity,
            hint,
            #[inline(always)]
            |_, x| solver::window(x),
        )
    }

    pub fn time(self, groups: &[Group], capacity: f64) -> f64 {
        self.fill(groups, capacity, &mut Hint::default()).time
    }

    /// Fills with the workload's loop, its locality and its idle timeout, which caps the time.
    pub fn fill_in(self, workload: &Workload, groups: &[Group], capacity: f64, hint: &mut Hint) -> Filled {
        if let Some(looped) = workload.looped() {
            // The rates are for the loop alone. With more, only the time is of use.
            let filled = looping::lru(groups, looped, capacity, hint);
            let locality = Some(workload.locality).filter(|locality| locality.is_some());
            let time = locality.map_or(filled.time, |locality| looping::lru_time(groups, looped, locality, capacity));
            return Filled { time: time.min(workload.idle), ..filled };
        }
        if workload.locality.is_some() {
            return locality::fill(groups, workload.locality, workload.idle, capacity, hint);
        }
        let filled = self.fill(groups, capacity, hint);
        if filled.time <= workload.idle {
            return filled;
        }

        let clock = self.for_times_of(workload);
        let rates = groups.iter().map(|group| Rate::within(clock.intensity(group.p) * workload.idle));
        Filled { time: workload.idle, rates: rates.collect() }
    }

    fn solve<'a>(self, problem: &Problem<'a>, hint: &mut Hint) -> Solved<'a> {
        let filled = self.fill_in(problem.workload, problem.groups, problem.capacity, hint);
        let clock = self.for_times_of(problem.workload);
        problem.with(renewal::with_grace(problem.groups, filled, problem.workload.grace, clock))
    }
}

pub fn che<'a>(problem: &Problem<'a>, hint: &mut Hint) -> Solved<'a> {
    Clock::Che.solve(problem, hint)
}

pub fn ct<'a>(problem: &Problem<'a>, hint: &mut Hint) -> Solved<'a> {
    Clock::Fagin.solve(problem, hint)
}
