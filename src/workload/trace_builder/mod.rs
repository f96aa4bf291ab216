//! Numbers the keys of a stream of requests, and stores them as a trace.

mod sampling;

use std::sync::OnceLock;

use hashbrown::HashMap;
use serde::{Deserialize, Serialize};

use super::blocks::{Block, Part, merge, open_block};
use super::disorder::{Disorder, Ordering};
use super::heavy::Heavy;
use super::numberer::{Batch, Numberer};
use super::numbering::{Numbering, hash};
use super::trace::Trace;
use super::{Alike, TICKS_PER_SECOND};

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

/// Requests wait in a batch, so that their look-ups run back to back, where cache misses overlap.
const SHORT_BATCH: usize = 512;
/// For another core, which takes a while to wake.
const LONG_BATCH: usize = 32 * SHORT_BATCH;
/// Sampling must know each batch's objects before the next, so the other core stops this far from the memory limit.
const HEADROOM: u64 = 32 << 20;

pub struct TraceBuilder {
    has_sizes: bool,
    has_times: bool,
    memory_limit: u64,
    pending: Batch,
    batch_length: usize,
    has_second_core: bool,
    /// Empty while the numberer has it.
    numbers: Numbering,
    numberer: Option<Numberer>,
    /// In the requests that are stored.
    objects: usize,
    sizes: Vec<u64>,
    /// The size of every request so far, or 0 once they have differed.
    common_size: Option<u64>,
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
            pending: Batch::default(),
            batch_length: SHORT_BATCH,
            has_second_core: Numberer::has_a_core(),
            numbers: Numbering::default(),
            numberer: None,
            objects: 0,
            sizes: Vec::new(),
            common_size: None,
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
        self.pending.records.push(record);
        if self.pending.records.len() == self.batch_length {
            self.pass_on();
        }
    }

    #[inline]
    pub fn extend<T>(&mut self, mut items: &[T], record: impl Fn(&T) -> Record) {
        while !items.is_empty() {
            let (now, later) = items.split_at(items.len().min(self.batch_length - self.pending.records.len()));
            self.pending.records.extend(now.iter().map(&record));
            if self.pending.records.len() == self.batch_length {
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
        if let Some(first) = self.pending.records.first().filter(|_| self.is_new_part) {
            (self.first_ticks, self.stored_ticks, self.latest_ticks) = (first.ticks, first.ticks, first.ticks);
            self.is_new_part = false;
        }
        let (mut bytes, mut zero, mut latest) = (0, 0, self.latest_ticks);
        for (record, position) in self.pending.records.iter_mut().zip(self.requests - self.part_start..) {
            bytes = record.size.saturating_add(bytes);
            zero += u64::from(record.size == 0);
            if record.ticks < latest {
                self.disorder.note(position, record.ticks, latest, self.memory_limit);
            }
            latest = latest.max(record.ticks);
            record.ticks = latest;
        }
        // A few requests of each batch show how fine the stamps are.
        for record in self.pending.records.chunks(SHORT_BATCH).flat_map(|short| short.iter().step_by(37)) {
            while self.resolution > 1 && !record.ticks.is_multiple_of(self.resolution) {
                self.resolution /= 10;
            }
        }
        self.requests += self.pending.records.len() as u64;
        self.bytes += bytes as f64 + zero as f64;
        self.repairs.zero += if self.has_sizes { zero } else { 0 };
        self.latest_ticks = latest;
    }

    /// A full batch goes to the other core, if the file is long enough for that and memory is ample.
    fn pass_on(&mut self) {
        let is_long = self.requests - self.part_start >= LONG_BATCH as u64;
        if !(self.has_second_core && is_long && self.sampling_mask == 0 && self.memory() + HEADROOM < self.memory_limit)
        {
            return self.flush();
        }
        self.tally();
        self.batch_length = LONG_BATCH;
        let numberer = self.numberer.get_or_insert_with(|| Numberer::start(std::mem::take(&mut self.numbers)));
        if let Some(numbered) = numberer.exchange(std::mem::take(&mut self.pending)) {
            self.store(numbered, &[]);
        }
    }

    /// Stores every request so far, which brings `repairs` up to date.
    fn flush(&mut self) {
        self.tally();
        self.heavy.advance(self.requests);
        let skips = if self.sampling_mask == 0 { Vec::new() } else { self.sample() };
        let mut latest = std::mem::take(&mut self.pending);
        if let Some((numbers, earlier)) = self.numberer.take().map(Numberer::finish) {
            (self.numbers, self.batch_length) = (numbers, SHORT_BATCH);
            earlier.into_iter().for_each(|batch| self.store(batch, &[]));
        }
        latest.number(&mut self.numbers);
        if !latest.records.is_empty() {
            self.store(latest, &skips);
            while self.memory() > self.memory_limit && self.sampling_mask.count_ones() < 20 {
                self.halve();
            }
        }
    }

    /// The batch's memory then serves for the next.
    fn store(&mut self, mut batch: Batch, skips: &[u64]) {
        self.objects = batch.known;
        if self.has_sizes {
            self.note_sizes(&batch);
        }
        let block = open_block(&mut self.blocks, batch.objects.len(), self.has_times);
        block.objects.extend_from_slice(&batch.objects);
        skips.iter().for_each(|&skip| block.skips.push(skip));
        for records in batch.records.chunks(SHORT_BATCH).filter(|_| self.has_times) {
            let last = records[records.len() - 1].ticks;
            let mut before = std::mem::replace(&mut self.stored_ticks, last);
            let is_short = last - before < 0x80;
            let gaps = records.iter().map(|record| record.ticks - std::mem::replace(&mut before, record.ticks));
            if is_short {
                block.gaps.0.extend(gaps.map(|gap| gap as u8))
            } else {
                gaps.for_each(|gap| block.gaps.push(gap))
            }
        }
        batch.records.clear();
        self.pending = batch;
    }

    fn note_sizes(&mut self, Batch { records, objects, known, .. }: &Batch) {
        // While every request has one size, as in a block trace, there is nothing to look up.
        let Some(first) = records.first() else { return };
        let common = *self.common_size.get_or_insert(first.size.max(1));
        if common != 0 && records.iter().all(|record| record.size.max(1) == common) {
            return self.sizes.resize(*known, common);
        }
        self.common_size = Some(0);
        self.sizes.resize(*known, 0);
        for (records, objects) in records.chunks(SHORT_BATCH).zip(objects.chunks(SHORT_BATCH)) {
            std::hint::black_box(objects.iter().fold(0, |all, &object| all ^ self.sizes[object as usize]));
            for (record, &object) in records.iter().zip(objects) {
                let (known, size) = (&mut self.sizes[object as usize], record.size.max(1));
                self.repairs.changed += u64::from(*known != 0 && *known != size);
                *known = size.max(*known);
            }
        }
    }

    /// Counted in single bytes, which stay in the processor's cache, with a list of their overflows.
    fn counts(&self) -> Vec<u32> {
        let (mut low_bytes, mut overflows) = (vec![0u8; self.objects], Vec::new());
        for block in self.all_blocks() {
            for &object in &block.objects {
                let count = &mut low_bytes[object as usize];
                *count = count.wrapping_add(1);
                if *count == 0 {
                    overflows.push(object);
                }
            }
        }
        let mut counts: Vec<u32> = low_bytes.into_iter().map(u32::from).collect();
        overflows.into_iter().for_each(|object| counts[object as usize] += 256);
        counts
    }

    pub fn finish(mut self) -> Trace {
        self.end_part();
        let counts = self.counts();
        if self.has_sizes && !self.written.is_empty() {
            for (key, object) in self.numbers.iter() {
                let size = &mut self.sizes[object as usize];
                let written = self.written.get(&key).copied().filter(|written| written > size);
                self.repairs.changed += u64::from(written.is_some());
                *size = written.unwrap_or(*size);
            }
        }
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
