//! LRU's exact hit rate with freshness and grace. Staleness leaves LRU's order alone, so an object's fetches are a
//! renewal process. With k(g) the chance that its next request comes g later and finds it:
//!
//! u(0) = 1, u(t) = Σ k(g)·u(t − g), R = Σ_{t ≤ L} u(t), and h = 1 − (1 − s)/R,
//!
//! where s is the chance that the request which ends the cycle falls within the grace.
//! k(g) = p·Q(g − 1), with Q from `outlasting`, and s = Σ_{t ≤ L} u(t) · Σ_{L < t + g ≤ L + G} k(g).

use std::borrow::Cow;

use wide::f64x4;

use super::outlasting::{self, COMMON_A_SLOT, SINGLE_A_SLOT};
use super::{Hint, Problem, Rate, Solution, Solved, fresh_bound};
use crate::workload::{Detail, Freshness, Group, Shape, Workload};

const MOST_SLOTS: f64 = 128.0;
/// In requests: the longest life, and the longest with its grace.
const LONGEST_LIFE: f64 = 2048.0;
const LONGEST_WITH_GRACE: f64 = 8192.0;
const MOST_SEGMENTS: usize = 500;

/// Why there is no exact value for copies that go stale, if there is none.
pub fn refusal(problem: &Problem) -> Option<&'static str> {
    let workload = problem.workload;
    if !workload.goes_stale() || workload.grace.is_infinite() {
        return None;
    }
    let Ok(slots) = problem.slots() else { return Some("with freshness it needs objects of one size") };
    if slots < 1.0 || slots >= workload.objects() as f64 {
        return None;
    }
    let lives = workload.segments().iter().map(|segment| segment.life(segment.count as f64));
    let longest = lives.fold(0.0, f64::max);
    if workload.has_random_arrivals {
        return Some("it needs F as a whole number of requests");
    }
    let is_within = slots <= MOST_SLOTS && longest < LONGEST_LIFE && longest + workload.grace <= LONGEST_WITH_GRACE;
    if !is_within {
        return Some("with freshness it is worked out for C up to 128, F up to 2,048 and a grace up to 6,000");
    }
    (workload.segments().len() > MOST_SEGMENTS).then_some("with freshness it takes too long for so large a table")
}

/// Groups in which the first objects of each segment stand alone.
fn with_singles(workload: &Workload, singles: u64) -> Vec<Group> {
    let mut groups = Vec::new();
    for segment in workload.segments() {
        let singles = match segment.freshness {
            Freshness::ByRank { .. } => segment.count,
            _ if segment.shape == Shape::Flat => 0,
            _ => singles.min(segment.count),
        };
        segment.push_groups(1, singles, Detail::Every, &mut groups);
        segment.push_groups(singles + 1, segment.count, Detail::Fine, &mut groups);
    }
    groups
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    let ((fours, rest), (other_fours, other_rest)) = (a.as_chunks::<4>(), b.as_chunks::<4>());
    let sum: f64x4 = fours.iter().zip(other_fours).map(|(&a, &b)| f64x4::from_array(a) * f64x4::from_array(b)).sum();
    sum.reduce_add() + rest.iter().zip(other_rest).map(|(a, b)| a * b).sum::<f64>()
}

fn renewed(group: &Group, outlasts: &[f64], grace: usize) -> Rate {
    let life = group.life as usize;
    let length = outlasts.iter().rposition(|&chance| chance > 1e-13).map_or(0, |last| last + 1);
    // k, from the longest gap to the shortest, and its sums from the shortest.
    let gaps: Vec<f64> = outlasts[..length].iter().rev().map(|chance| group.p * chance).collect();
    let mut within = vec![0.0];
    gaps.iter().rev().for_each(|gap| within.push(within[within.len() - 1] + gap));
    let mut finds = vec![1.0];
    for age in 1..=life {
        let reach = age.min(length);
        finds.push(dot(&finds[age - reach..], &gaps[length - reach..]));
        if age > length && finds[age].abs() < 1e-16 * finds[1] {
            break;
        }
    }
    let in_grace = |(age, find): (usize, &f64)| {
        find * (within[(life + grace - age).min(length)] - within[(life - age).min(length)])
    };
    let served_stale: f64 = finds.iter().enumerate().map(in_grace).sum();
    Rate::from_odds(finds[1..].iter().sum::<f64>() + served_stale, 1.0 - served_stale)
}

pub fn solve<'a>(problem: &Problem<'a>, hint: &mut Hint) -> Solved<'a> {
    if let Some(reason) = refusal(problem) {
        return Err(reason.into());
    }
    let (workload, slots) = (problem.workload, problem.slots()?);
    if slots < 1.0 {
        return problem.with_each(|_| Rate::MISS);
    }
    if slots >= workload.objects() as f64 {
        return fresh_bound::solve(problem, hint);
    }
    let mut groups = with_singles(workload, COMMON_A_SLOT * slots as u64 + 8);
    groups.extend(problem.probes.iter().map(|&key| workload.probe(key)));
    let longest = groups.iter().map(|group| group.life).fold(0.0, f64::max) + workload.grace;
    let popularities: Vec<f64> = groups.iter().map(|group| group.p).collect();
    let catalogue = with_singles(workload, SINGLE_A_SLOT * slots as u64 + 8);
    let chances = outlasting::chances(&catalogue, slots as usize, &popularities, longest as usize);
    let rates = groups.iter().zip(&chances).map(|(group, own)| renewed(group, own, workload.grace as usize)).collect();
    Ok(Solution { groups: Cow::Owned(groups), rates })
}
