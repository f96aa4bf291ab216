//! Numbers the keys of a stream of requests, and stores them as a trace.

mod counter;
mod sampling;

use std::sync::OnceLock;

use hashbrown::HashMap;
use serde::{Deserialize, Serialize};

use super::blocks::{Block, Part, merge, open_block};
use super::disorder::{Disorder, Ordering};
use super::heavy::Heavy;
use super::numberer::{Batch, Numberer};
use super::numbering::{Numbering, Spread, hash};
use super::trace::Trace;
use super::{Alike, TICKS_PER_SECOND};
use counter::Counter;

/// A request as a reader delivers it.
#[derive(Clone, Copy)]
pub struct Record {
    /// The object's own number, or a hash of its name.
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

/// Requests wait in a batch, so that each step runs over many, and cache misses overlap.
const SHORT_BATCH: usize = 512;
/// For another core, which takes a while to wake.
const LONG_BATCH: usize = 32 * SHORT_BATCH;
/// Sampling must know each batch's objects before the next, so the other core stops this far from the memory limit.
const HEADROOM: u64 = 32 << 20;

pub struct TraceBuilder {
    has_sizes: bool,
    has_times: bool,
    memory_limit: u64,
    pending: Vec<Record>,
    batch: Batch,
    has_second_core: bool,
    /// Empty while the numberer has it.
    numbers: Numbering,
    numberer: Option<Numberer>,
    /// Counts the stored requests.
    counter: Counter,
    sizes: Vec<u64>,
    first_size: Option<u64>,
    sizes_differ: bool,
    written: HashMap<u64, u64>,
    blocks: Vec<Block>,
    /// The files before the one in hand.
    earlier: Vec<Part>,
    /// A key is kept if its hash has none of these bits.
    sampling_mask: u64,
    heavy: Heavy,
    /// Requests left out since the last one stored.
    skipped: u64,
    resolution: u64,
    requests: u64,
    is_new_part: bool,
    bytes: f64,
    first_ticks: u64,
    latest_ticks: u64,
    stored_ticks: u64,
    pub repairs: SizeRepairs,
    /// Whether the times are sure enough to sort by.
    pub may_sort: bool,
    disorder: Disorder,
    /// Requests in the files before the one in hand.
    part_start: u64,
    pub ordering: Ordering,
}

impl TraceBuilder {
    pub fn new(has_sizes: bool, has_times: bool, memory_limit: u64) -> Self {
        Self {
            has_sizes,
            has_times,
            // Positions in a trace are 32 bits wide.
            memory_limit: memory_limit.min(15 << 30),
            pending: Vec::new(),
            batch: Batch::default(),
            has_second_core: Numberer::has_a_core(),
            numbers: Numbering::default(),
            numberer: None,
            counter: Counter::default(),
            sizes: Vec::new(),
            first_size: None,
            sizes_differ: false,
            written: HashMap::new(),
            blocks: Vec::new(),
            earlier: Vec::new(),
            sampling_mask: 0,
            heavy: Heavy::new(memory_limit),
            skipped: 0,
            resolution: TICKS_PER_SECOND as u64,
            requests: 0,
            is_new_part: true,
            bytes: 0.0,
            first_ticks: 0,
            latest_ticks: 0,
            stored_ticks: 0,
            repairs: SizeRepairs::default(),
            may_sort: true,
            disorder: Disorder::default(),
            part_start: 0,
            ordering: Ordering::default(),
        }
    }

    #[inline]
    pub fn push(&mut self, record: Record) {
        self.pending.push(record);
        if self.pending.len() == SHORT_BATCH {
            self.pass_on();
        }
    }

    #[inline]
    pub fn extend<T>(&mut self, mut items: &[T], record: impl Fn(&T) -> Record) {
        while !items.is_empty() {
            let (now, later) = items.split_at(items.len().min(SHORT_BATCH - self.pending.len()));
            self.pending.extend(now.iter().map(&record));
            if self.pending.len() == SHORT_BATCH {
                self.pass_on();
            }
            items = later;
        }
    }

    /// Sizes that writes give, where the writes themselves are no requests.
    pub fn note_written(&mut self, written: &[(u64, u64)]) {
        for &(key, size) in written.iter().filter(|(key, _)| hash(*key) & self.sampling_mask == 0) {
            let known = self.written.entry(key).or_default();
            *known = size.max(*known);
        }
    }

    /// Ends one file's requests. Where there are times, `finish` merges the files by them.
    pub fn end_part(&mut self) {
        self.flush();
        if !self.is_new_part {
            let blocks = std::mem::take(&mut self.blocks);
            let mut part = Part { blocks, first_ticks: self.first_ticks, last_ticks: self.latest_ticks };
            let requests = self.requests - std::mem::replace(&mut self.part_start, self.requests);
            // A sample no longer has each request's position.
            let room = self.may_sort.then_some(if self.sampling_mask == 0 { self.memory_limit } else { 0 });
            std::mem::take(&mut self.disorder).settle(&mut part, requests, self.resolution, room, &mut self.ordering);
            self.earlier.push(part);
            self.is_new_part = true;
        }
    }

    fn all_blocks(&self) -> impl Iterator<Item = &Block> {
        self.earlier.iter().flat_map(|part| &part.blocks).chain(&self.blocks)
    }

    /// Counts the waiting requests, sampled or not, and makes their times rise.
    fn tally(&mut self) {
        if let Some(first) = self.pending.first().filter(|_| self.is_new_part) {
            (self.first_ticks, self.stored_ticks, self.latest_ticks) = (first.ticks, first.ticks, first.ticks);
            self.is_new_part = false;
        }
        let (mut bytes, mut zero, mut latest) = (0, 0, self.latest_ticks);
        for (record, position) in self.pending.iter_mut().zip(self.requests - self.part_start..) {
            bytes = record.size.saturating_add(bytes);
            zero += u64::from(record.size == 0);
            if record.ticks < latest {
                self.disorder.note(position, record.ticks, latest, self.memory_limit);
            }
            latest = latest.max(record.ticks);
            record.ticks = latest;
        }
        // A few requests of each batch show how fine the stamps are.
        for record in self.pending.iter().step_by(37) {
            while self.resolution > 1 && !record.ticks.is_multiple_of(self.resolution) {
                self.resolution /= 10;
            }
        }
        self.requests += self.pending.len() as u64;
        self.bytes += bytes as f64 + zero as f64;
        self.repairs.zero += if self.has_sizes { zero } else { 0 };
        self.latest_ticks = latest;
    }

    /// Moves the waiting requests to the batch, which leaves only their keys to the numberer.
    fn pack(&mut self) {
        self.tally();
        self.heavy.advance(self.requests);
        if self.sampling_mask != 0 {
            self.sample();
        }
        let Some((first, last)) = self.pending.first().zip(self.pending.last()) else { return };
        let Batch { keys, sizes, block, .. } = &mut self.batch;
        if self.has_sizes {
            // While every request has one size, as in a block trace, there is nothing to look up.
            let common = *self.first_size.get_or_insert(first.size.max(1));
            self.sizes_differ = self.sizes_differ || self.pending.iter().any(|record| record.size.max(1) != common);
            if self.sizes_differ {
                sizes.resize(keys.len(), common);
                sizes.extend(self.pending.iter().map(|record| record.size.max(1)));
            }
        }
        if self.has_times {
            let mut before = std::mem::replace(&mut self.stored_ticks, last.ticks);
            let is_short = last.ticks - before < 0x80;
            let gaps = self.pending.iter().map(|record| record.ticks - std::mem::replace(&mut before, record.ticks));
            if is_short {
                block.gaps.0.extend(gaps.map(|gap| gap as u8))
            } else {
                gaps.for_each(|gap| block.gaps.push(gap))
            }
        }
        keys.extend(self.pending.iter().map(|record| Spread::of(record.key)));
        self.pending.clear();
    }

    /// The batch grows and goes to the other core, if the file is long enough for that and memory is ample.
    fn pass_on(&mut self) {
        let is_long = self.requests - self.part_start >= LONG_BATCH as u64;
        let may_share = self.has_second_core && is_long && self.sampling_mask == 0;
        let is_under_way = !self.batch.keys.is_empty();
        if !(is_under_way || may_share && self.memory() + HEADROOM < self.memory_limit) {
            return self.flush();
        }
        self.pack();
        if self.batch.keys.len() < LONG_BATCH {
            return;
        }
        let numberer = self.numberer.get_or_insert_with(|| Numberer::start(std::mem::take(&mut self.numbers)));
        if let Some(numbered) = numberer.exchange(std::mem::take(&mut self.batch)) {
            self.store(numbered);
        }
    }

    /// Stores every request so far, which brings `repairs` up to date.
    fn flush(&mut self) {
        self.pack();
        let mut latest = std::mem::take(&mut self.batch);
        if let Some((numbers, earlier)) = self.numberer.take().map(Numberer::finish) {
            self.numbers = numbers;
            earlier.into_iter().for_each(|batch| self.store(batch));
        }
        if !latest.keys.is_empty() {
            latest.number(&mut self.numbers);
            self.store(latest);
            while self.memory() > self.memory_limit && self.sampling_mask.count_ones() < 20 {
                self.halve();
            }
        }
    }

    fn store(&mut self, mut batch: Batch) {
        let Block { objects, gaps, skips } = &batch.block;
        if !batch.sizes.is_empty() {
            self.note_sizes(&batch);
        }
        self.counter.add(objects, batch.known);
        let block = open_block(&mut self.blocks, objects.len(), self.has_times);
        block.objects.extend_from_slice(objects);
        block.gaps.0.extend_from_slice(&gaps.0);
        block.skips.0.extend_from_slice(&skips.0);
        batch.clear();
        self.batch = batch;
    }

    /// Lists the objects that came while every request had one size.
    fn fill_sizes(&mut self) {
        if let Some(common) = self.first_size {
            self.sizes.resize(self.counter.objects(), common);
        }
    }

    fn note_sizes(&mut self, Batch { sizes, block, known, .. }: &Batch) {
        self.fill_sizes();
        self.sizes.resize(*known, 0);
        for (sizes, objects) in sizes.chunks(SHORT_BATCH).zip(block.objects.chunks(SHORT_BATCH)) {
            std::hint::black_box(objects.iter().fold(0, |all, &object| all ^ self.sizes[object as usize]));
            for (&size, &object) in sizes.iter().zip(objects) {
                let known = &mut self.sizes[object as usize];
                self.repairs.changed += u64::from(*known != 0 && *known != size);
                *known = size.max(*known);
            }
        }
    }

    pub fn finish(mut self) -> Trace {
        self.end_part();
        if self.has_sizes && !self.written.is_empty() {
            self.fill_sizes();
            for (key, object) in self.numbers.iter() {
                let size = &mut self.sizes[object as usize];
                let written = self.written.get(&key).copied().filter(|written| written > size);
                self.repairs.changed += u64::from(written.is_some());
                *size = written.unwrap_or(*size);
            }
        }
        // The table's memory serves for what follows.
        self.numbers = Numbering::default();
        self.fill_sizes();
        let counts = self.counter.counts();
        if self.has_sizes && self.sampling_mask == 0 {
            self.bytes = counts.iter().zip(&self.sizes).map(|(&count, &size)| f64::from(count) * size as f64).sum();
        }
        let first = self.earlier.iter().map(|part| part.first_ticks).min().unwrap_or(0);
        let last = self.earlier.iter().map(|part| part.last_ticks).max().unwrap_or(0);
        let seconds = (last - first) as f64 / TICKS_PER_SECOND;
        let mut trace = Trace {
            blocks: merge(self.earlier, self.has_times, self.sampling_mask != 0),
            counts,
            sizes: self.sizes,
            requests: self.requests,
            bytes: self.bytes,
            seconds: self.has_times.then_some(seconds),
            sampling: 1.0 / f64::from(1 << self.sampling_mask.count_ones()),
            hot_left_out: self.heavy.hottest(),
            hot_floor: self.heavy.floor(),
            resolution: self.resolution,
            journal: None,
            next_uses: OnceLock::new(),
            beyond_recent: OnceLock::new(),
        };
        if self.sampling_mask != 0 && self.repairs.changed > 0 && !trace.counts.is_empty() {
            let bytes = |alike: &Alike| alike.count as f64 * alike.objects as f64 * alike.size as f64;
            trace.bytes = trace.census().iter().map(bytes).sum();
        }
        trace
    }
}
