//! A0 admits every object and evicts the least popular. The C − 1 most popular stay for good, and the
//! last slot holds whichever other was requested last. Vanichpun and Makowski, equation (31).

use super::static_best::{choose, split};
use super::{Hint, Problem, Rate, Solved, Wanted};
use crate::workload::Detail;

pub fn solve<'a>(problem: &Problem<'a>, _: &mut Hint) -> Solved<'a> {
    let slots = problem.slots()?;
    if let Some(solved) = problem.trivial(slots) {
        return solved;
    }
    let held = choose(problem, (slots - 1.0) * problem.groups[0].space, |_| 1.0);
    // The others take turns in the last slot, each by its own popularity.
    let mut solution = split(&Problem { wanted: Wanted::EachGroup, ..*problem }, &held, Detail::Fine, |_| Rate::HIT);
    let pairs = solution.groups.iter().zip(&solution.rates);
    let rest: f64 = pairs.map(|(group, rate)| group.weight * group.p * rate.miss).sum();
    for (group, rate) in solution.groups.iter().zip(&mut solution.rates) {
        if rate.miss > 0.0 {
            *rate = Rate::from_odds(group.p, rest - group.p);
        }
    }
    Ok(solution)
}
