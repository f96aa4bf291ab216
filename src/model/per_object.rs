//! Che's first approximation: each object has its own time, with itself left out of the sum.
//! Fricker, Robert and Roberts, section III-A.

use super::che::Clock;
use super::{Hint, Problem, Rate, Solved, Wanted};
use crate::workload::Group;

pub fn solve<'a>(problem: &Problem<'a>, _: &mut Hint) -> Solved<'a> {
    let mut others = problem.groups.to_vec();
    others.push(problem.groups[0]);
    let mut hint = Hint::default();
    problem.with_each(|group| {
        if problem.capacity <= 0.0 || (problem.wanted == Wanted::Probes && group.weight > 0.0) {
            return Rate::MISS;
        }
        others[problem.groups.len()] = Group { weight: -1.0, ..*group };
        // Where one object has nearly all the requests, subtracting it would leave only rounding.
        let own = problem
            .groups
            .iter()
            .position(|other| other.weight == 1.0 && other.p == group.p && other.space == group.space);
        if let Some(own) = own {
            others[own].weight = 0.0;
            others[problem.groups.len()].weight = 0.0;
        }
        let time = Clock::Che.fill(&others, problem.capacity, &mut hint).time;
        if let Some(own) = own {
            others[own].weight = 1.0;
        }
        Rate::within(group.p * time)
    })
}
