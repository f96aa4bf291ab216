//! CLIMB's exact hit rate. The list (i₁ … i_C) has a probability proportional to Π p(i_k)^(C−k+1):
//! Vanichpun and Makowski, equation (47).
//!
//! The sum K over all lists is built object by object, over the 2^C sets of positions filled so far.
//! An object misses with probability (K without it) / K.

use super::{Hint, Problem, Rate, Solved};
use crate::workload::Group;

pub const MOST_SLOTS: usize = 12;
/// The most popular objects are placed one at a time. The rest enter through power sums, which
/// alternate in sign and are safe only for objects that seldom hold a position.
const HEAD: usize = 48;

/// A sum over lists, for each set of filled positions.
type Sums = Vec<f64>;

pub fn solve<'a>(problem: &Problem<'a>, _: &mut Hint) -> Solved<'a> {
    let slots = problem.slots()?;
    if let Some(solved) = problem.trivial(slots) {
        return solved;
    }
    if slots > MOST_SLOTS as f64 {
        return Err(format!("it works only for caches of up to {MOST_SLOTS} objects"));
    }
    let (head, tail) = peel(problem.groups);
    let scales = Scales::new(&head, slots as usize);
    let full = (1 << slots as usize) - 1;

    // suffixes[i] sums over the tail and the head from object i on.
    let mut suffixes = vec![scales.tail_sums(&tail)];
    for (index, &p) in head.iter().enumerate().rev() {
        suffixes.push(scales.with_object(&suffixes[suffixes.len() - 1], index, p));
    }
    suffixes.reverse();
    let all = &suffixes[0];
    let mut prefix = vec![0.0; full + 1];
    prefix[0] = 1.0;
    let mut head_misses = Vec::new();
    for (index, &p) in head.iter().enumerate() {
        let without: f64 = (0..=full).map(|set| prefix[set] * suffixes[index + 1][full ^ set]).sum();
        head_misses.push(scales.left_out(index) * without / all[full]);
        prefix = scales.with_object(&prefix, index, p);
    }
    problem.with_each(|group| match head.iter().position(|&p| p <= group.p) {
        Some(index) => Rate::from_miss(head_misses[index]),
        None => {
            // Dividing the object's factor 1 + Σ xₖ out of K gives Σ (−1)^|S| |S|! x^S.
            let products = scales.products(group.p);
            let hit: f64 =
                (1..=full).map(|set| -signed_factorial(set.count_ones()) * products[set] * all[full ^ set]).sum();
            Rate::from_odds(hit, all[full] - hit)
        }
    })
}

/// The probabilities of the most popular single objects, and the groups that remain.
fn peel(groups: &[Group]) -> (Vec<f64>, Vec<Group>) {
    let mut tail: Vec<Group> = groups.iter().filter(|group| group.weight > 0.0).copied().collect();
    tail.sort_by(|a, b| b.p.total_cmp(&a.p));
    let mut head = Vec::new();
    for group in &mut tail {
        while group.weight >= 1.0 && head.len() < HEAD {
            head.push(group.p);
            group.weight -= 1.0;
        }
    }
    tail.retain(|group| group.weight > 0.0);
    (head, tail)
}

/// (−1)ⁿ n!
fn signed_factorial(n: u32) -> f64 {
    (1..=n).map(|k| -f64::from(k)).product()
}

/// Logarithmic scales for positions and for the top objects that make every factor at most 1 and the
/// likeliest list exactly 1. Unscaled, a list's weight would be as small as p⁷⁸.
struct Scales {
    positions: Vec<f64>,
    objects: Vec<f64>,
}

impl Scales {
    fn new(head: &[f64], slots: usize) -> Self {
        let mut objects = vec![0.0; slots];
        for k in (0..slots - 1).rev() {
            objects[k] = objects[k + 1] + (slots - k - 1) as f64 * (head[k] / head[k + 1]).ln();
        }
        let positions = (0..slots).map(|k| (slots - k) as f64 * head[k].ln() - objects[k]).collect();
        Self { positions, objects }
    }

    fn left_out(&self, index: usize) -> f64 {
        self.objects.get(index).map_or(1.0, |scale| (-scale).exp())
    }

    fn placed(&self, index: usize, p: f64) -> Vec<f64> {
        let (slots, own) = (self.positions.len(), self.objects.get(index).copied().unwrap_or(0.0));
        (0..slots).map(|k| ((slots - k) as f64 * p.ln() - self.positions[k] - own).exp()).collect()
    }

    fn with_object(&self, sums: &Sums, index: usize, p: f64) -> Sums {
        let left_out = self.left_out(index);
        let mut next: Sums = sums.iter().map(|sum| sum * left_out).collect();
        for (position, factor) in self.placed(index, p).into_iter().enumerate() {
            let bit = 1 << position;
            (0..sums.len()).filter(|set| set & bit == 0).for_each(|set| next[set | bit] += factor * sums[set]);
        }
        next
    }

    /// For each set of positions, the product of a tail object's factors.
    fn products(&self, p: f64) -> Sums {
        let mut products = vec![1.0];
        for factor in self.placed(HEAD, p) {
            let with_it: Vec<f64> = products.iter().map(|product| product * factor).collect();
            products.extend(with_it);
        }
        products
    }

    /// exp(Σ weight·ln(1 + Σ xₖ)), where xₖ² = 0.
    fn tail_sums(&self, tail: &[Group]) -> Sums {
        let sets = 1usize << self.positions.len();
        let mut logs = vec![0.0; sets];
        for group in tail {
            logs.iter_mut().zip(self.products(group.p)).for_each(|(log, product)| *log += group.weight * product);
        }
        (1..sets).for_each(|set| logs[set] *= signed_factorial(set.count_ones() - 1));
        let mut sums = vec![0.0; sets];
        sums[0] = 1.0;
        for set in 1..sets {
            let lowest = set & set.wrapping_neg();
            let others = set ^ lowest;
            let subsets = std::iter::successors(Some(others), |&subset| (subset > 0).then(|| (subset - 1) & others));
            sums[set] = subsets.map(|subset| logs[subset | lowest] * sums[others ^ subset]).sum();
        }
        sums
    }
}
