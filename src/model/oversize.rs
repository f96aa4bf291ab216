//! An object that is larger than the cache bypasses it: it takes no room, and never hits.

use super::che::Clock;
use super::solver::Filled;
use super::{Hint, Model, Problem, Rate, Solved};
use crate::workload::Group;

/// The same groups, in which those larger than `largest` stand for no objects.
pub fn without(groups: &[Group], largest: f64) -> Vec<Group> {
    groups
        .iter()
        .map(|group| Group { weight: if group.space <= largest { group.weight } else { 0.0 }, ..*group })
        .collect()
}

pub fn as_misses(groups: &[Group], largest: f64, rates: &mut [Rate]) {
    for (_, rate) in groups.iter().zip(rates).filter(|(group, _)| group.space > largest) {
        *rate = Rate::MISS;
    }
}

pub fn fill(clock: Clock, groups: &[Group], capacity: f64) -> Filled {
    let mut filled = clock.fill(&without(groups, capacity), capacity, &mut Hint::default());
    as_misses(groups, capacity, &mut filled.rates);
    filled
}

/// For a model that gives a rate for each of the problem's own groups.
pub fn solve<'a>(model: Model, problem: &Problem<'a>, hint: &mut Hint) -> Solved<'a> {
    if problem.groups.iter().all(|group| group.space <= problem.capacity) {
        return model(problem, hint);
    }
    let fitting = without(problem.groups, problem.capacity);
    let mut rates = model(&Problem { groups: &fitting, ..*problem }, hint)?.rates;
    as_misses(problem.groups, problem.capacity, &mut rates);
    problem.with(rates)
}
