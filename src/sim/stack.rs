//! LRU's misses at every cache size in one pass (Mattson et al., "Evaluation techniques for storage
//! hierarchies"). A request hits if its object and those requested since its last request fit together.

use std::rc::Rc;

use super::BATCH;
use super::replay::Units;
use crate::workload::{Cursor, Trace};

const UNSEEN: u32 = u32::MAX;
/// Each level of `Depths` sums 16 cells of the one below: two cache lines.
const FAN_BITS: usize = 4;

/// The space taken at each position of a time line, with sums from any position on.
struct Depths {
    levels: Vec<Vec<u64>>,
}

impl Depths {
    fn new(mut level: Vec<u64>) -> Self {
        let mut levels = Vec::new();
        loop {
            level.resize(level.len().next_multiple_of(1 << FAN_BITS), 0);
            let above: Vec<u64> = level.chunks(1 << FAN_BITS).map(|cells| cells.iter().sum()).collect();
            levels.push(std::mem::replace(&mut level, above));
            if level.len() == 1 {
                return Self { levels };
            }
        }
    }

    #[inline]
    fn add(&mut self, mut position: usize, space: u64) {
        for level in &mut self.levels {
            level[position] += space;
            position >>= FAN_BITS;
        }
    }

    /// Empties a position, and returns the space at it and after it.
    #[inline]
    fn take(&mut self, mut position: usize, space: u64) -> u64 {
        let mut depth = space;
        for level in &mut self.levels {
            level[position] -= space;
            let (start, within) = (position & !15, position & 15);
            // A masked sum of fixed length has no branch to mispredict.
            depth +=
                level[start..start + 16].iter().zip(&LATER[15 - within..]).map(|(cell, mask)| cell & mask).sum::<u64>();
            position >>= FAN_BITS;
        }
        depth
    }
}

/// Sixteen zeros and then ones: a window on it selects the cells after one.
static LATER: [u64; 32] = {
    let mut masks = [0; 32];
    let mut index = 16;
    while index < 32 {
        masks[index] = u64::MAX;
        index += 1;
    }
    masks
};

enum Histogram {
    /// Requests by depth in objects; index 0 is for first requests. The trace keeps the result, so that
    /// any other size is answered without another pass.
    EveryDepth(Vec<u32>),
    /// For each capacity, what hits in it and in no smaller one; then what never does.
    ByCapacity(Vec<f64>),
}

/// By bytes it is exact for capacities that hold the largest object; smaller caches bypass some.
pub struct StackPass {
    trace: Rc<Trace>,
    units: Units,
    /// Rising, and scaled to the stored sample.
    capacities: Vec<u64>,
    histogram: Histogram,
    cursor: Cursor,
    served: usize,
    positions: Vec<u32>,
    depths: Depths,
    next_position: usize,
}

impl StackPass {
    /// `capacities` must rise.
    pub fn new(trace: Rc<Trace>, units: Units, capacities: &[u64]) -> Self {
        let counts_objects = !units.by_bytes && !units.of_bytes;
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
            positions: vec![UNSEEN; objects],
            depths: Depths::new(vec![0; 2 * objects + 2 * BATCH]),
            next_position: 0,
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
        let trace = Rc::clone(&self.trace);
        let mut earlier = [UNSEEN; BATCH];
        for _ in 0..budget.div_ceil(BATCH as u64) {
            if self.next_position + BATCH > self.depths.levels[0].len() {
                self.close_gaps();
            }
            let objects = trace.read(&mut self.cursor, BATCH, None);
            if objects.is_empty() {
                return;
            }
            // First the scattered reads alone, so that they overlap.
            for ((&object, earlier), position) in objects.iter().zip(&mut earlier).zip(self.next_position..) {
                *earlier = std::mem::replace(&mut self.positions[object as usize], position as u32);
            }
            for (&object, earlier) in objects.iter().zip(earlier) {
                let space = if self.units.by_bytes { trace.size_of(object) } else { 1 };
                let depth = if earlier == UNSEEN { u64::MAX } else { self.depths.take(earlier as usize, space) };
                self.depths.add(self.next_position, space);
                self.next_position += 1;
                match &mut self.histogram {
                    Histogram::EveryDepth(counts) => counts[if earlier == UNSEEN { 0 } else { depth as usize }] += 1,
                    Histogram::ByCapacity(sums) => {
                        let smallest = self.capacities.partition_point(|&capacity| capacity < depth);
                        sums[smallest] += if self.units.of_bytes { trace.size_of(object) as f64 } else { 1.0 };
                    }
                }
            }
            self.served += objects.len();
        }
    }

    /// Renumbers the positions in use from 0, so that memory follows the objects and not the requests.
    fn close_gaps(&mut self) {
        let mut spaces = std::mem::take(&mut self.depths.levels).swap_remove(0);
        let mut renumbered = vec![0; self.next_position];
        self.next_position = 0;
        for (position, number) in renumbered.iter_mut().enumerate() {
            *number = self.next_position as u32;
            let space = std::mem::take(&mut spaces[position]);
            spaces[self.next_position] = space;
            self.next_position += usize::from(space > 0);
        }
        for position in self.positions.iter_mut().filter(|position| **position != UNSEEN) {
            *position = renumbered[*position as usize];
        }
        self.depths = Depths::new(spaces);
    }

    /// One for each capacity. Meaningful once the progress is 1.
    pub fn miss_rates(&self) -> Vec<f64> {
        let misses = |(index, &capacity): (usize, &u64)| match &self.histogram {
            Histogram::ByCapacity(sums) => sums[index + 1..].iter().sum(),
            Histogram::EveryDepth(_) => {
                self.known().map_or(0.0, |beyond| f64::from(beyond[capacity.min(beyond.len() as u64 - 1) as usize]))
            }
        };
        self.capacities.iter().enumerate().map(misses).map(|misses| self.units.miss_rate(&self.trace, misses)).collect()
    }
}
