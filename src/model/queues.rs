//! Caches of several queues. Each has a characteristic time, chosen so that it is just full.

use wide::f64x4;

use super::Rate;
use super::numerics::{all, lanes};
use crate::workload::Group;

const TOLERANCE: f64 = 1e-8;
const NUDGE: f64 = 1e-5;
/// In the logarithm of a time.
const LONGEST_STEP: f64 = 3.0;

/// Four groups' chances to be in each queue, and to be out of the cache.
pub struct Shares<const QUEUES: usize> {
    pub inside: [f64x4; QUEUES],
    pub outside: f64x4,
}

pub struct Queues {
    pub intensities: Vec<f64x4>,
    spaces: Vec<f64x4>,
    pub total: f64,
    groups: usize,
}

impl Queues {
    pub fn new(groups: &[Group]) -> Self {
        let spaces = lanes(groups, |group| group.weight * group.space);
        let total = spaces.iter().sum::<f64x4>().reduce_add().round();
        Self { intensities: lanes(groups, |group| group.p), spaces, total, groups: groups.len() }
    }

    /// The space in each queue, and out of the cache.
    pub fn sums<const QUEUES: usize>(&self, shares: impl Fn(f64x4) -> Shares<QUEUES>) -> ([f64; QUEUES], f64) {
        let (mut inside, mut outside) = ([f64x4::ZERO; QUEUES], f64x4::ZERO);
        for (&p, &space) in self.intensities.iter().zip(&self.spaces) {
            let here = shares(p);
            inside.iter_mut().zip(here.inside).for_each(|(sum, share)| *sum += space * share);
            outside += space * here.outside;
        }
        (inside.map(f64x4::reduce_add), outside.reduce_add())
    }

    /// The logarithm of how much too full the cache is. Near a full one, the objects left out tell that better.
    pub fn excess(&self, held: f64, outside: f64, capacity: f64) -> f64 {
        (held / outside * (self.total - capacity) / capacity).ln()
    }

    /// The first two queues are the ones that hold objects.
    pub fn rates<const QUEUES: usize>(&self, shares: impl Fn(f64x4) -> Shares<QUEUES>) -> Vec<Rate> {
        let four = |&p: &f64x4| {
            let here = shares(p);
            let (hits, misses) = ((here.inside[0] + here.inside[1]).to_array(), here.outside.to_array());
            [0, 1, 2, 3].map(|lane| Rate { hit: hits[lane], miss: misses[lane] })
        };
        self.intensities.iter().flat_map(four).take(self.groups).collect()
    }
}

/// Times are bounded, because shares multiply them by 0.
#[inline(always)]
pub fn product(p: f64x4, time: f64) -> f64x4 {
    (p * all(time)).fast_min(all(1e30))
}

/// Solves `matrix · x = right`, with the right side as each row's last entry.
fn eliminate<const K: usize>(mut rows: [([f64; K], f64); K]) -> [f64; K] {
    for column in 0..K {
        let pivot = (column..K).max_by(|&a, &b| rows[a].0[column].abs().total_cmp(&rows[b].0[column].abs()));
        rows.swap(column, pivot.unwrap_or(column));
        let (leading, right) = rows[column];
        for (_, row) in rows.iter_mut().enumerate().filter(|(index, _)| *index != column) {
            let factor = row.0[column] / leading[column];
            row.0.iter_mut().zip(leading).for_each(|(entry, lead)| *entry -= factor * lead);
            row.1 -= factor * right;
        }
    }
    std::array::from_fn(|index| rows[index].1 / rows[index].0[index])
}

/// The times at which every residual is 0, by Newton's method in their logarithms.
pub fn times<const K: usize>(start: [f64; K], residuals: impl Fn([f64; K]) -> [f64; K]) -> Result<[f64; K], String> {
    let size = |residuals: &[f64; K]| residuals.iter().map(|value| value * value).sum::<f64>().sqrt();
    let (mut times, mut here) = (start, residuals(start));
    for _ in 0..200 {
        if size(&here) < TOLERANCE {
            return Ok(times);
        }
        let nudged: [[f64; K]; K] = std::array::from_fn(|which| {
            residuals(std::array::from_fn(|index| times[index] * if index == which { NUDGE.exp() } else { 1.0 }))
        });
        let step =
            eliminate(std::array::from_fn(|row| (nudged.map(|moved| (moved[row] - here[row]) / NUDGE), -here[row])));
        let longest = step.iter().fold(LONGEST_STEP, |longest, part| longest.max(part.abs()));
        let try_share = |halvings: i32| {
            let next = std::array::from_fn(|index| {
                times[index] * (step[index] * LONGEST_STEP / longest / 2f64.powi(halvings)).exp()
            });
            Some((next, residuals(next))).filter(|(_, there)| size(there) < size(&here))
        };
        let Some(better) = (0..20).find_map(try_share) else { break };
        (times, here) = better;
    }
    if size(&here) < 1e-5 {
        Ok(times)
    } else {
        Err("its equations have no solution for so small a cache and so steep a law".into())
    }
}
