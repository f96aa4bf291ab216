//! LRU with freshness. Going stale leaves LRU's order alone, so T stays; each fetch starts a cycle
//! that ends when the copy is evicted or stale. With g the miss rate without freshness, a cycle serves
//!
//! R = Σ_{0 ≤ j < L/T} (−pg)ʲ (L−jT)ʲ / j! · (1 + p(L−jT)/(j+1))
//!
//! requests on average, and h = 1 − 1/R.

use super::Rate;
use super::solver::Filled;
use crate::workload::Group;

/// The series alternates. Past this pgL it would lose more digits than its limit, 1/g, is off by.
const LARGEST_ARGUMENT: f64 = 16.0;
const MOST_TERMS: usize = 80;

pub fn with_freshness(groups: &[Group], filled: Filled) -> Vec<Rate> {
    let Filled { time, mut rates } = filled;
    let mut series = Series { life: f64::NAN, time, terms: Vec::new() };
    for (group, rate) in groups.iter().zip(&mut rates) {
        let argument = group.p * rate.miss * group.life;
        if group.life.is_finite() && rate.hit > 0.0 && argument <= LARGEST_ARGUMENT {
            let renewed = Rate::from_odds(series.hits_per_fetch(group, argument), 1.0);
            if renewed.hit < rate.hit || renewed.miss > rate.miss {
                *rate = renewed;
            }
        }
    }
    rates
}

/// The parts of the terms that do not depend on p, computed on demand for groups of the same L.
struct Series {
    life: f64,
    time: f64,
    /// (1 − jT/L)ʲ/j! and (L−jT)/(j+1), for j from 1.
    terms: Vec<(f64, f64)>,
}

impl Series {
    /// R − 1.
    fn hits_per_fetch(&mut self, group: &Group, argument: f64) -> f64 {
        if group.life != self.life {
            self.life = group.life;
            self.terms.clear();
        }
        let mut sum = group.p * self.life;
        let mut power = 1.0;
        for j in 1..MOST_TERMS {
            let left = self.life - j as f64 * self.time;
            if left <= 0.0 {
                break;
            }
            if self.terms.len() < j {
                let factorial: f64 = (1..=j).map(|factor| factor as f64).product();
                self.terms.push(((left / self.life).powi(j as i32) / factorial, left / (j + 1) as f64));
            }
            let (shrink, reach) = self.terms[j - 1];
            power *= -argument;
            let term = power * shrink * (1.0 + group.p * reach);
            sum += term;
            if term.abs() < 1e-15 * sum.abs() {
                break;
            }
        }
        sum
    }
}
