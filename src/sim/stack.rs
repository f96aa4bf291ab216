//! LRU's misses at every cache size in one pass (Mattson et al., "Evaluation techniques for storage
//! hierarchies"). A request hits if its object and those requested since its last request fit together.

use std::sync::Arc;

use super::BATCH;
use super::depths::Depths;
use super::replay::{Count, Units, batch_length};
use crate::workload::{Cursor, Trace};

const UNSEEN: u32 = u32::MAX;

enum Histogram {
    /// Requests by depth in objects; index 0 is for first requests. The trace keeps the result, so that
    /// any other size is answered without another pass.
    EveryDepth(Vec<u32>),
    /// For each capacity, what hits in it and in no smaller one; then what never does.
    ByCapacity(Vec<f64>),
}

/// By bytes it is exact for capacities that hold the largest object; smaller caches bypass some.
pub struct StackPass {
    trace: Arc<Trace>,
    units: Units,
    /// Rising, and scaled to the stored sample.
    capacities: Vec<u64>,
    histogram: Histogram,
    cursor: Cursor,
    served: usize,
    uncounted: Option<usize>,
    positions: Vec<u32>,
    depths: Depths,
}

impl StackPass {
    /// `capacities` must rise.
    pub fn new(trace: Arc<Trace>, units: Units, capacities: &[u64]) -> Self {
        let counts_objects = !units.by_bytes && !units.of_bytes && units.warm_up == 0.0;
        let objects = if counts_objects && trace.beyond_recent.get().is_some() { 0 } else { trace.counts.len() };
        Self {
            capacities: capacities.iter().map(|&capacity| (capacity as f64 * trace.sampling).round() as u64).collect(),
            histogram: if counts_objects {
                Histogram::EveryDepth(vec![0; objects + 1])
            } else {
                Histogram::ByCapacity(vec![0.0; capacities.len() + 1])
            },
            units,
            cursor: Cursor::default(),
            served: 0,
            uncounted: None,
            positions: vec![UNSEEN; objects],
            depths: Depths::new(2 * objects + 2 * BATCH, units.by_bytes),
            trace,
        }
    }

    fn known(&self) -> Option<&Vec<u32>> {
        self.trace.beyond_recent.get().filter(|_| matches!(self.histogram, Histogram::EveryDepth(_)))
    }

    pub fn progress(&self) -> f64 {
        if self.known().is_some() { 1.0 } else { self.trace.share_read(self.served) }
    }

    pub fn advance(&mut self, budget: u64) {
        if self.known().is_none() {
            self.read(budget);
        }
        if let (Histogram::EveryDepth(counts), true) = (&self.histogram, self.progress() >= 1.0) {
            let mut beyond = self.served as u32;
            let after_each = counts[1..].iter().map(|count| {
                beyond -= count;
                beyond
            });
            self.trace.beyond_recent.get_or_init(|| std::iter::once(self.served as u32).chain(after_each).collect());
        }
    }

    fn read(&mut self, budget: u64) {
        let trace = Arc::clone(&self.trace);
        let uncounted = *self.uncounted.get_or_insert_with(|| self.units.uncounted(&trace));
        let (mut earlier, mut sizes, mut depths) = ([UNSEEN; BATCH], [1; BATCH], [0; BATCH]);
        for _ in 0..budget.div_ceil(BATCH as u64) {
            if !self.depths.has_room_for(BATCH) {
                self.depths.close_gaps(self.positions.iter_mut().filter(|position| **position != UNSEEN));
            }
            let objects = trace.read(&mut self.cursor, batch_length(self.served, uncounted), None);
            if objects.is_empty() {
                return;
            }
            // Each kind of scattered access has a loop of its own, in which they overlap.
            for ((&object, earlier), position) in objects.iter().zip(&mut earlier).zip(self.depths.end()..) {
                *earlier = std::mem::replace(&mut self.positions[object as usize], position as u32);
            }
            if self.units.by_bytes || self.units.of_bytes {
                objects.iter().zip(&mut sizes).for_each(|(&object, size)| *size = trace.size_of(object));
            }
            let depths = &mut depths[..objects.len()];
            for ((depth, earlier), size) in depths.iter_mut().zip(earlier).zip(sizes) {
                *depth = if earlier == UNSEEN { 0 } else { self.depths.take(earlier as usize) };
                self.depths.push(if self.units.by_bytes { size } else { 1 });
            }
            match &mut self.histogram {
                _ if self.served < uncounted => {}
                Histogram::EveryDepth(counts) => depths.iter().for_each(|&depth| counts[depth as usize] += 1),
                Histogram::ByCapacity(sums) => {
                    for (&depth, size) in depths.iter().zip(sizes) {
                        let smallest = self.capacities.partition_point(|&capacity| capacity < depth || depth == 0);
                        sums[smallest] += if self.units.of_bytes { size as f64 } else { 1.0 };
                    }
                }
            }
            self.served += objects.len();
        }
    }

    /// One for each capacity. Meaningful once the progress is 1.
    pub fn miss_rates(&self) -> Vec<f64> {
        let misses = |(index, &capacity): (usize, &u64)| match &self.histogram {
            Histogram::ByCapacity(sums) => sums[index + 1..].iter().sum(),
            Histogram::EveryDepth(_) => {
                self.known().map_or(0.0, |beyond| f64::from(beyond[capacity.min(beyond.len() as u64 - 1) as usize]))
            }
        };
        let requests = match &self.histogram {
            Histogram::ByCapacity(sums) => sums.iter().sum(),
            Histogram::EveryDepth(_) => self.trace.stored_requests() as f64,
        };
        let rate = |misses: f64| self.units.miss_rate(&self.trace, Count { misses, requests });
        self.capacities.iter().enumerate().map(misses).map(rate).collect()
    }
}
