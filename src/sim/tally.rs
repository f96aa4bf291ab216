//! Counts of hits in batches, and 95% intervals from the scatter between the batches.
//!
//! Neighbouring requests are correlated, so a binomial interval would be wrong. Batches that are long
//! beside the cache's memory are nearly independent.

use std::ops::Range;

use super::{Outcome, Request};

/// Ranges of keys that are counted apart.
#[derive(Clone)]
pub struct Cells {
    /// Where each cell but the first begins.
    starts: Vec<u64>,
}

impl Cells {
    /// Cells from which each of these ranges can be put together.
    pub fn covering(ranges: &[Range<u64>], objects: u64) -> Self {
        let ends = ranges.iter().flat_map(|range| [range.start, range.end]);
        let mut starts: Vec<u64> = ends.filter(|&key| key > 0 && key < objects).collect();
        starts.sort_unstable();
        starts.dedup();
        Self { starts }
    }

    pub fn count(&self) -> usize {
        self.starts.len() + 1
    }

    #[inline]
    pub fn of(&self, key: u64) -> usize {
        self.starts.partition_point(|&start| start <= key)
    }

    pub fn spanning(&self, keys: &Range<u64>) -> Range<usize> {
        self.of(keys.start)..self.of(keys.end - 1) + 1
    }
}

#[derive(Clone, Copy, Default)]
pub struct Count {
    /// Requests that reached the cache, and those of them that hit.
    pub requests: f64,
    pub hits: f64,
    pub bytes: f64,
    pub hit_bytes: f64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Estimate {
    pub value: f64,
    pub half_width: f64,
}

pub struct Tally {
    cells: usize,
    counts: Vec<Count>,
}

impl Tally {
    pub const BATCHES: usize = 32;

    pub fn new(cells: usize) -> Self {
        Self { cells, counts: vec![Count::default(); cells * Self::BATCHES] }
    }

    #[inline]
    pub fn add(&mut self, batch: usize, cell: usize, request: &Request, outcome: Outcome) {
        let count = &mut self.counts[batch * self.cells + cell];
        if outcome == Outcome::Upstream {
            return;
        }
        let hit = f64::from(u8::from(outcome == Outcome::Hit));
        count.requests += 1.0;
        count.hits += hit;
        count.bytes += request.size as f64;
        count.hit_bytes += hit * request.size as f64;
    }

    /// Each batch's `part` of the counts in some cells.
    pub fn per_batch(&self, batches: Range<usize>, cells: &Range<usize>, part: impl Fn(&Count) -> f64) -> Vec<f64> {
        batches.map(|batch| self.counts[batch * self.cells..][cells.clone()].iter().map(&part).sum()).collect()
    }

    /// `None` until there are a few batches and requests to judge by.
    pub fn hit_rate(&self, batches: Range<usize>, cells: &Range<usize>, of_bytes: bool) -> Option<Estimate> {
        let requests: f64 = self.per_batch(batches.clone(), cells, |count| count.requests).iter().sum();
        let hits = self.per_batch(batches.clone(), cells, |count| if of_bytes { count.hit_bytes } else { count.hits });
        let all = self.per_batch(batches, cells, |count| if of_bytes { count.bytes } else { count.requests });
        // With no miss, or no hit, there is no scatter; then 3/n is the 95% limit.
        let estimate = Estimate::of_ratio(&hits, &all).filter(|_| requests >= 30.0)?;
        Some(Estimate { half_width: estimate.half_width.max(3.0 / requests), ..estimate })
    }
}

impl Estimate {
    /// Σ parts / Σ wholes, from one pair a batch.
    pub fn of_ratio(parts: &[f64], wholes: &[f64]) -> Option<Self> {
        let (batches, whole) = (parts.len() as f64, wholes.iter().sum::<f64>());
        if batches < 4.0 || whole <= 0.0 {
            return None;
        }
        let value = parts.iter().sum::<f64>() / whole;
        let squares: f64 =
            parts.iter().zip(wholes).map(|(part, whole)| part - value * whole).map(|gap| gap * gap).sum();
        let error = (squares * batches / (batches - 1.0)).sqrt() / whole;
        Some(Self { value, half_width: student_975(batches - 1.0) * error })
    }
}

/// Student's quantile by the Cornish–Fisher series: within 1% from 3 degrees of freedom.
fn student_975(freedom: f64) -> f64 {
    1.959964 + (2.372272 + (2.822499 + 2.555850 / freedom) / freedom) / freedom
}
