//! The cache that holds the most popular objects for good: the limit of LFU and of LP.
//! With freshness each of them reaches its bound (Poojary et al. on freshness, Theorem 3).

use super::lru_sized::Lattice;
use super::numerics::bisect;
use super::{Hint, Problem, Rate, Solution, Solved, Wanted, fresh_bound, knapsack};
use crate::workload::{Detail, Freshness, Group, Segment};

pub fn solve<'a>(problem: &Problem<'a>, _: &mut Hint) -> Solved<'a> {
    let sized = problem.workload.common_space().is_none();
    if let Some(solution) = sized.then(|| knapsack::solve(problem)).flatten() {
        return Ok(solution);
    }
    let worth = |segment: &Segment| if problem.for_bytes { segment.size as f64 } else { 1.0 };
    let held = choose(problem, problem.capacity, worth);
    Ok(split(problem, &held, Detail::Quick, fresh_bound::of))
}

/// Whether the last object may be cut to fit, which makes the result an upper bound.
pub fn is_bound(problem: &Problem) -> bool {
    problem.workload.common_space().is_none() && Lattice::new(problem).is_none()
}

/// How many objects of each segment fill `capacity`, by falling hits·worth/space.
pub fn choose(problem: &Problem, capacity: f64, worth: impl Fn(&Segment) -> f64) -> Vec<f64> {
    let segments = problem.workload.segments();
    let capacity = problem.workload.common_space().map_or(capacity, |space| capacity - capacity % space as f64);
    if let [only] = segments {
        return vec![(capacity / only.space as f64).min(only.count as f64)];
    }
    let above = |segment: &Segment, density: f64| {
        let fits = segment.space as f64 <= capacity;
        if fits { earning_above(segment, density * segment.space as f64 / worth(segment)) as f64 } else { 0.0 }
    };
    let space_above = |density: f64| segments.iter().map(|s| above(s, density) * s.space as f64).sum::<f64>();
    let (low, high) = bisect(-350.0, 50.0, 56, |log_density| space_above(log_density.exp()) <= capacity);
    // The objects between the two ends of the bracket are tied, and share what room is left.
    let (low, high) = (low.exp(), high.exp());
    let mut room = capacity - space_above(high);
    // Objects that earn nothing, or too little for a float, fill what is left.
    let is_last = low < 1e-150;
    let at_most = |segment: &Segment, density: f64| {
        if is_last && segment.space as f64 <= capacity { segment.count as f64 } else { above(segment, density) }
    };
    let with_ties = |segment: &Segment| {
        let tied = (at_most(segment, low) - above(segment, high)).min(room / segment.space as f64).max(0.0);
        room -= tied * segment.space as f64;
        above(segment, high) + tied
    };
    segments.iter().map(with_ties).collect()
}

/// How many of a segment's objects would earn over `hits` a request if they were held: p·Lp/(1 + Lp).
fn earning_above(segment: &Segment, hits: f64) -> u64 {
    let at_life = |life: f64| segment.count_above(0.5 * hits + (hits * (0.25 * hits + 1.0 / life)).sqrt());
    match segment.freshness {
        // The life at the last object held decides, and follows from a guess at that object.
        Freshness::ByRank { .. } => (0..4).fold(segment.count, |count, _| at_life(segment.life(count.max(1) as f64))),
        _ => at_life(segment.life(1.0)),
    }
}

/// Groups that break after the `held` first objects of each segment. Those get `rate`; the rest miss.
pub(super) fn split<'a>(problem: &Problem, held: &[f64], detail: Detail, rate: fn(&Group) -> Rate) -> Solution<'a> {
    let workload = problem.workload;
    let (mut groups, mut rates) = (Vec::with_capacity(512), Vec::with_capacity(512));
    let partly = |group: &Group, part: f64| {
        let whole = rate(group);
        Rate { hit: whole.hit * part, miss: whole.miss + whole.hit * (1.0 - part) }
    };
    for (segment, &held) in workload.segments().iter().zip(held) {
        let (whole, touched) = (held as u64, held.ceil() as u64);
        let start = groups.len();
        for (first, last, part) in [(1, whole, 1.0), (whole + 1, touched, held.fract())] {
            segment.push_groups(first, last, detail, &mut groups);
            rates.extend(groups[rates.len()..].iter().map(|group| partly(group, part)));
        }
        // One group can stand for all that miss, unless their share is too small to be had by subtraction.
        let missed = segment.mass - groups[start..].iter().map(|group| group.weight * group.p).sum::<f64>();
        if problem.wanted == Wanted::Overall && missed > 0.01 * segment.mass {
            let objects = (segment.count - touched) as f64;
            groups.push(Group { p: missed / objects, weight: objects, ..workload.probe(segment.first_key) });
        } else {
            segment.push_groups(touched + 1, segment.count, detail, &mut groups);
        }
        rates.resize(groups.len(), Rate::MISS);
    }
    for &key in problem.probes {
        let index = workload.segments().partition_point(|segment| segment.first_key <= key) - 1;
        let before = (key - workload.segments()[index].first_key) as f64;
        groups.push(workload.probe(key));
        rates.push(partly(&workload.probe(key), (held[index] - before).clamp(0.0, 1.0)));
    }
    Solution { groups: groups.into(), rates }
}
