//! LRU's exact hit rate. Object i misses if C others are requested before it is again, so
//! missᵢ = E[exp(−pᵢ·Tᵢ)], Tᵢ being the time when the C-th other object appears. The integral form is
//! from Flajolet, Gardy and Thimonier, "Birthday paradox, coupon collectors, caching algorithms and
//! self-organizing search"; `spectrum` evaluates it quickly.

use super::che::Clock;
use super::distinct::{Distinct, Heading};
use super::numerics::NEGLIGIBLE;
use super::spectrum::Spectrum;
use super::{Hint, Problem, Rate, Solved, Wanted, lru_sized, lru_stale};
use crate::workload::Group;

/// Miss rates below this are reported as 0.
const SMALLEST: f64 = 1e-260;

pub fn solve<'a>(problem: &Problem<'a>, hint: &mut Hint) -> Solved<'a> {
    // With endless grace every copy that is held is served.
    if problem.workload.goes_stale() && problem.workload.grace.is_finite() {
        return lru_stale::solve(problem, hint);
    }
    let Ok(slots) = problem.slots() else { return lru_sized::solve(problem) };
    if let Some(solved) = problem.trivial(slots) {
        return solved;
    }
    let groups = problem.groups;
    let start = Clock::Che.fill(groups, (slots - 0.5) * groups[0].space, hint).time;
    let first_wanted = match problem.wanted {
        Wanted::Overall => {
            let overall = overall(groups, slots, start);
            return problem.with_each(|_| overall);
        }
        Wanted::Probes => groups.len() - problem.probes.len(),
        Wanted::EachGroup => 0,
    };
    let mut rates = vec![Rate::MISS; first_wanted];
    rates.extend(each(groups, first_wanted, slots, start));
    problem.with(rates)
}

fn overall(groups: &[Group], slots: f64, start: f64) -> Rate {
    let mut miss = 0.0;
    Distinct::around(groups, start).sweep(slots, start, 0.0, |snapshot, dt, _| {
        let term = dt * Spectrum::new(&snapshot.trials, slots - 1.0).pair_flow();
        miss += term;
        term > NEGLIGIBLE * miss
    });
    Rate::from_miss(miss)
}

fn each(groups: &[Group], first: usize, slots: f64, start: f64) -> Vec<Rate> {
    let mut sums = vec![Rate { hit: 0.0, miss: 0.0 }; groups.len() - first];
    let decay = groups[first..].iter().map(|group| group.p).fold(0.0, f64::max);
    Distinct::new(groups).sweep(slots, start, decay, |snapshot, dt, heading| {
        let spectrum = Spectrum::precise(&snapshot.trials, slots - 1.0);
        let mut matters = false;
        for (trial, sum) in snapshot.trials[first..].iter().zip(&mut sums) {
            let chance = dt * spectrum.without(trial).flow;
            sum.hit += chance * trial.yes;
            sum.miss += chance * trial.no;
            // A popular object's misses come from the rare cases in which its time is very short.
            let at_stake = if heading == Heading::Earlier { sum.miss } else { sum.hit };
            matters |= chance > (NEGLIGIBLE * at_stake).max(SMALLEST);
        }
        matters
    });
    sums.into_iter().map(|sum| Rate::from_odds(sum.hit, sum.miss)).collect()
}
