//! A trace in memory: four bytes a request, a byte or two for its time, and no keys but those of its journal.

use std::sync::OnceLock;

use super::blocks::Block;
use super::journal::Journal;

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
    /// Bytes requested in the file, with each object at its largest size. An estimate if that changes in a sample.
    pub bytes: f64,
    /// From the first request to the last, if the trace has times.
    pub seconds: Option<f64>,
    /// The share of the keys that is stored: 1 unless the trace was too large.
    pub sampling: f64,
    /// Of a sampled trace, the count and the size of each key that is left out and has `hot_floor` requests or more.
    pub(super) hot_left_out: Vec<(u64, u64)>,
    pub hot_floor: u64,
    /// The step of its time stamps in ticks: a second, or a tenth, a hundredth or a thousandth of one.
    pub resolution: u64,
    /// Kept where the cache that wrote the log may be learned.
    pub journal: Option<Journal>,
    pub(super) next_uses: OnceLock<Vec<u32>>,
    /// For each k, the requests that are not for one of the k objects requested last; once counted.
    pub beyond_recent: OnceLock<Vec<u32>>,
}

/// What the time of a request is counted in.
#[derive(Clone, Copy, PartialEq)]
pub enum Clock {
    Ticks,
    /// Its position in the whole file, sampled or not.
    Requests,
}

/// A place in a trace.
#[derive(Default)]
pub struct Cursor {
    block: usize,
    index: usize,
    gap_at: usize,
    time: u64,
}

impl Trace {
    pub fn stored_requests(&self) -> usize {
        self.blocks.iter().map(|block| block.objects.len()).sum()
    }

    /// How many of the file's first so many requests are stored. A sample need not be spread evenly over the file.
    pub fn stored_before(&self, position: u64) -> usize {
        if self.sampling == 1.0 || position == 0 {
            return position as usize;
        }
        let (mut cursor, mut positions, mut stored) = (Cursor::default(), Vec::new(), 0);
        loop {
            let read = self.read(&mut cursor, 1 << 12, Some((Clock::Requests, &mut positions))).len();
            let before = positions[..read].partition_point(|&own| own <= position);
            stored += before;
            if read == 0 || before < read {
                return stored;
            }
        }
    }

    /// The share of the stored requests that `served` of them are.
    pub fn share_read(&self, served: usize) -> f64 {
        let stored = self.stored_requests();
        if served >= stored { 1.0 } else { served as f64 / stored as f64 }
    }

    pub fn size_of(&self, object: u32) -> u64 {
        self.sizes.get(object as usize).copied().unwrap_or(1)
    }

    /// Up to `most` further requests; none at the end. Their times go to the vector, and the same clock
    /// must be given on every call.
    pub fn read(&self, cursor: &mut Cursor, most: usize, times: Option<(Clock, &mut Vec<u64>)>) -> &[u32] {
        let Some(block) = self.blocks.get(cursor.block) else { return &[] };
        let objects = &block.objects[cursor.index..block.objects.len().min(cursor.index + most)];
        if let Some((clock, times)) = times {
            times.clear();
            times.extend(objects.iter().map(|_| {
                cursor.time += match clock {
                    Clock::Ticks => block.gaps.read(&mut cursor.gap_at),
                    Clock::Requests => 1 + block.skips.read(&mut cursor.gap_at),
                };
                cursor.time
            }));
        }
        cursor.index += objects.len();
        if cursor.index == block.objects.len() {
            *cursor = Cursor { block: cursor.block + 1, time: cursor.time, ..Cursor::default() };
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
}
