//! Numbers the keys of a stream of requests, and samples by key hash to stay within a memory limit
//! (Waldspurger et al., "Efficient MRC Construction with SHARDS").

use std::cell::OnceCell;

use hashbrown::HashTable;
use serde::{Deserialize, Serialize};

use super::TICKS_PER_SECOND;
use super::trace::{BLOCK, Block, Trace};

/// A request as a reader delivers it.
#[derive(Clone, Copy)]
pub struct Record {
    /// A well-mixed hash of the key.
    pub key: u64,
    pub size: u64,
    pub ticks: u64,
}

/// Requests touched by the rule for sizes: an object takes its largest size, and 1 byte at least.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct SizeRepairs {
    pub changed: u64,
    pub zero: u64,
}

/// An object's hash and number, in 12 bytes where a tuple would be padded to 16.
#[derive(Clone, Copy)]
#[repr(C, packed(4))]
struct Entry {
    key: u64,
    object: u32,
}

/// The table's entry at its emptiest and while it grows, with a size, a count and a replay's index.
const BYTES_PER_OBJECT: u64 = 60;
const PENDING: usize = 1024;

pub struct TraceBuilder {
    has_sizes: bool,
    has_times: bool,
    memory_limit: u64,
    /// Requests wait here so that their look-ups run back to back, where cache misses overlap.
    pending: Vec<Record>,
    numbers: HashTable<Entry>,
    sizes: Vec<u64>,
    blocks: Vec<Block>,
    /// A key is kept if it has none of these bits.
    sampling_mask: u64,
    requests: u64,
    bytes: f64,
    first_ticks: u64,
    latest_ticks: u64,
    stored_ticks: u64,
    pub repairs: SizeRepairs,
    /// Requests whose time was earlier than one before them. They take that later time.
    pub out_of_order: u64,
}

impl TraceBuilder {
    pub fn new(has_sizes: bool, has_times: bool, memory_limit: u64) -> Self {
        Self {
            has_sizes,
            has_times,
            // Positions in a trace are 32 bits wide.
            memory_limit: memory_limit.min(15 << 30),
            pending: Vec::with_capacity(PENDING),
            numbers: HashTable::new(),
            sizes: Vec::new(),
            blocks: Vec::new(),
            sampling_mask: 0,
            requests: 0,
            bytes: 0.0,
            first_ticks: 0,
            latest_ticks: 0,
            stored_ticks: 0,
            repairs: SizeRepairs::default(),
            out_of_order: 0,
        }
    }

    #[inline]
    pub fn push(&mut self, record: Record) {
        if self.requests == 0 {
            (self.first_ticks, self.stored_ticks) = (record.ticks, record.ticks);
        }
        self.requests += 1;
        self.bytes += record.size.max(1) as f64;
        self.repairs.zero += u64::from(self.has_sizes && record.size == 0);
        self.out_of_order += u64::from(record.ticks < self.latest_ticks);
        self.latest_ticks = self.latest_ticks.max(record.ticks);
        if record.key & self.sampling_mask == 0 {
            self.pending.push(Record { ticks: self.latest_ticks, ..record });
            if self.pending.len() == PENDING {
                self.flush();
            }
        }
    }

    /// Stores the waiting requests, which brings `repairs` up to date.
    pub fn flush(&mut self) {
        let mut objects = [0; PENDING];
        for (record, object) in self.pending.iter().zip(&mut objects) {
            let next = Entry { key: record.key, object: self.numbers.len() as u32 };
            let entry = self.numbers.entry(record.key, |entry| entry.key == record.key, |entry| entry.key);
            *object = entry.or_insert(next).get().object;
        }
        if self.has_sizes {
            self.sizes.resize(self.numbers.len(), 0);
            for (record, &object) in self.pending.iter().zip(&objects) {
                let (known, size) = (&mut self.sizes[object as usize], record.size.max(1));
                self.repairs.changed += u64::from(*known != 0 && *known != size);
                *known = size.max(*known);
            }
        }
        for (record, object) in self.pending.drain(..).zip(objects) {
            let gap = record.ticks - std::mem::replace(&mut self.stored_ticks, record.ticks);
            store(&mut self.blocks, object, self.has_times.then_some(gap));
        }
        while self.memory() > self.memory_limit && self.sampling_mask.count_ones() < 20 {
            self.halve();
        }
    }

    fn memory(&self) -> u64 {
        let stored = self.blocks.iter().map(|block| (4 * block.objects.len() + block.gaps.len()) as u64);
        stored.sum::<u64>() + BYTES_PER_OBJECT * self.numbers.len() as u64
    }

    fn halve(&mut self) {
        // The table indexes by a hash's lowest and highest bits, so sampling takes the middle ones.
        self.sampling_mask = (self.sampling_mask << 1) | (1 << 32);
        let mut renumbered = vec![u32::MAX; self.numbers.len()];
        self.numbers.retain(|entry| entry.key & self.sampling_mask == 0);
        self.numbers.iter().for_each(|entry| renumbered[entry.object as usize] = 0);
        for (number, slot) in renumbered.iter_mut().filter(|slot| **slot == 0).enumerate() {
            *slot = number as u32;
        }
        self.numbers.iter_mut().for_each(|entry| entry.object = renumbered[entry.object as usize]);
        let mut kept = renumbered.iter();
        self.sizes.retain(|_| kept.next() != Some(&u32::MAX));

        let mut gap = 0;
        for block in std::mem::take(&mut self.blocks) {
            let mut at = 0;
            for &object in &block.objects {
                gap += block.read_gap(&mut at);
                if renumbered[object as usize] != u32::MAX {
                    store(&mut self.blocks, renumbered[object as usize], self.has_times.then_some(gap));
                    gap = 0;
                }
            }
        }
        self.stored_ticks -= gap;
    }

    pub fn finish(mut self) -> Trace {
        self.flush();
        let mut counts = vec![0; self.numbers.len()];
        drop(self.numbers);
        for &object in self.blocks.iter().flat_map(|block| &block.objects) {
            counts[object as usize] += 1;
        }
        if self.has_sizes && self.sampling_mask == 0 {
            self.bytes = counts.iter().zip(&self.sizes).map(|(&count, &size)| f64::from(count) * size as f64).sum();
        }
        let seconds = (self.latest_ticks - self.first_ticks) as f64 / TICKS_PER_SECOND;
        Trace {
            blocks: self.blocks,
            counts,
            sizes: self.sizes,
            requests: self.requests,
            bytes: self.bytes,
            seconds: self.has_times.then_some(seconds),
            sampling: 1.0 / f64::from(1 << self.sampling_mask.count_ones()),
            next_uses: OnceCell::new(),
            beyond_recent: OnceCell::new(),
        }
    }
}

#[inline]
fn store(blocks: &mut Vec<Block>, object: u32, gap: Option<u64>) {
    if blocks.last().is_none_or(|block| block.objects.len() == BLOCK) {
        let gaps = Vec::with_capacity(if gap.is_some() { BLOCK } else { 0 });
        blocks.push(Block { objects: Vec::with_capacity(BLOCK), gaps });
    }
    let last = blocks.len() - 1;
    blocks[last].objects.push(object);
    if let Some(gap) = gap {
        blocks[last].push_gap(gap);
    }
}
