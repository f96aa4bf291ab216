//! A trace in memory: four bytes a request, a byte or two for its time, and no keys.

use std::cell::OnceCell;

use hashbrown::HashMap;

use super::blocks::Block;
use super::{Run, Table};

/// Times are kept to the millisecond.
pub const TICKS_PER_SECOND: f64 = 1000.0;

pub struct Trace {
    pub(super) blocks: Vec<Block>,
    /// Requests for each stored object. Objects are numbered from 0 as they first appear.
    pub counts: Vec<u32>,
    /// Bytes for each stored object; empty without sizes.
    pub sizes: Vec<u64>,
    /// Requests in the file, stored or not.
    pub requests: u64,
    /// Bytes requested in the file. What was not stored counts at the sizes on its own rows.
    pub bytes: f64,
    /// From the first request to the last, if the trace has times.
    pub seconds: Option<f64>,
    /// The share of the keys that is stored: 1 unless the trace was too large.
    pub sampling: f64,
    pub(super) next_uses: OnceCell<Vec<u32>>,
    /// For each k, the requests that are not for one of the k objects requested last; once counted.
    pub beyond_recent: OnceCell<Vec<u32>>,
}

/// A place in a trace.
#[derive(Default)]
pub struct Cursor {
    block: usize,
    index: usize,
    gap_at: usize,
    ticks: u64,
}

impl Trace {
    fn stored_requests(&self) -> usize {
        self.blocks.iter().map(|block| block.objects.len()).sum()
    }

    /// The share of the stored requests that `served` of them are.
    pub fn share_read(&self, served: usize) -> f64 {
        let stored = self.stored_requests();
        if served >= stored { 1.0 } else { served as f64 / stored as f64 }
    }

    pub fn size_of(&self, object: u32) -> u64 {
        self.sizes.get(object as usize).copied().unwrap_or(1)
    }

    /// Up to `most` further requests; none at the end. Their times go to `ticks`, which must be
    /// given on every call or on none.
    pub fn read(&self, cursor: &mut Cursor, most: usize, ticks: Option<&mut Vec<u64>>) -> &[u32] {
        let Some(block) = self.blocks.get(cursor.block) else { return &[] };
        let objects = &block.objects[cursor.index..block.objects.len().min(cursor.index + most)];
        if let Some(ticks) = ticks {
            ticks.clear();
            ticks.extend(objects.iter().map(|_| {
                cursor.ticks += block.read_gap(&mut cursor.gap_at);
                cursor.ticks
            }));
        }
        cursor.index += objects.len();
        if cursor.index == block.objects.len() {
            *cursor = Cursor { block: cursor.block + 1, ticks: cursor.ticks, ..Cursor::default() };
        }
        objects
    }

    /// For each request, the position of the next one for its object, or `u32::MAX`.
    pub fn next_uses(&self) -> &[u32] {
        self.next_uses.get_or_init(|| {
            let mut upcoming = vec![u32::MAX; self.counts.len()];
            let mut next = vec![0; self.stored_requests()];
            let backwards = self.blocks.iter().rev().flat_map(|block| block.objects.iter().rev());
            for (position, &object) in (0..next.len()).rev().zip(backwards) {
                next[position] = std::mem::replace(&mut upcoming[object as usize], position as u32);
            }
            next
        })
    }

    /// Its own frequencies as a law, scaled up to the whole file if it is sampled.
    pub fn frequencies(&self, spectrum: &[(u64, u64)]) -> Table {
        let run = |count: u64, size: Option<u64>, objects: u64| Run { popularity: count as f64, size, objects };
        let first_size = self.sizes.first().copied();
        if self.sizes.iter().all(|&size| Some(size) == first_size) {
            return Table::new(spectrum.iter().map(|&(count, objects)| run(count, first_size, objects)).collect());
        }
        let mut alike: HashMap<(u32, u64), u64> = HashMap::new();
        for (&count, &size) in self.counts.iter().zip(&self.sizes) {
            *alike.entry((count, size)).or_default() += 1;
        }
        let runs =
            alike.into_iter().map(|((count, size), objects)| run(count.into(), Some(size), self.scaled(objects)));
        let mut runs: Vec<Run> = runs.collect();
        // The map's order is random, and merging sums floats.
        runs.sort_unstable_by_key(|run| (run.popularity.to_bits(), run.size));
        Table::new(runs)
    }

    /// How many objects were requested how often, as (requests, objects), the rarest first.
    pub fn spectrum(&self) -> Vec<(u64, u64)> {
        let (mut rare, mut frequent) = ([0; 1024], Vec::new());
        for &count in &self.counts {
            match rare.get_mut(count as usize) {
                Some(objects) => *objects += 1,
                None => frequent.push(count),
            }
        }
        frequent.sort_unstable();
        let frequent = frequent.chunk_by(|a, b| a == b).map(|same| (u64::from(same[0]), same.len() as u64));
        let all = (0..).zip(rare).filter(|&(_, objects)| objects > 0).chain(frequent);
        all.map(|(count, objects)| (count, self.scaled(objects))).collect()
    }

    fn scaled(&self, objects: u64) -> u64 {
        (objects as f64 / self.sampling) as u64
    }
}
