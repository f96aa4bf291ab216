//! Everything that a cache's log says of each request and write, with the keys' text. A `Trace` is enough to replay an
//! ideal cache; this is what a real one is learned from.

mod columns;
mod entry;
mod quotes;
mod sampling;

use std::any::Any;
use std::sync::{Arc, Mutex, PoisonError};

pub use columns::{Column, MOST_COLUMNS, Meaning};
pub use entry::{Action, Entry, Notes, Response};

use super::disorder::sort_by_time;
use super::numbering::{Numbering, Spread};
use super::{Parameters, TICKS_PER_SECOND, Verdict};
use columns::Values;
use quotes::Quotes;
use sampling::Sampling;

/// Keys are cut to so many bytes, which is enough to tell their group.
pub const LONGEST_KEY: usize = 400;
/// An entry, and the event that is made of it.
const BYTES_PER_ENTRY: u64 = 72;
/// An object in the table of keys, here and in a replay, without its key.
const BYTES_PER_OBJECT: u64 = 96;
/// Lines that are kept as they were written take one part in so many of the memory, and no more than so many bytes.
const PARTS_FOR_QUOTES: u64 = 16;
const MOST_QUOTED: u64 = 32 << 20;
/// Memory is short when the keys are halved, so they are numbered anew in batches.
const RENUMBERED_AT_ONCE: usize = 4096;

#[derive(Clone, Copy)]
pub struct Object {
    key: u64,
    text_start: u32,
    text_length: u16,
}

/// Of the whole file, sampled or not.
#[derive(Clone, Copy, Default)]
pub struct Totals {
    pub requests: u64,
    pub hits: u64,
    pub revalidated: u64,
    /// Whether any verdict says that a copy had outlived its TTL.
    pub names_expiry: bool,
}

type Derived = (u64, Arc<dyn Any + Send + Sync>);

pub struct Journal {
    /// In the order of time.
    pub entries: Vec<Entry>,
    /// They name no key, and so stand apart.
    pub flushes: Vec<Entry>,
    pub objects: Vec<Object>,
    texts: Vec<u8>,
    pub columns: Vec<(Column, Values)>,
    quotes: Quotes,
    /// The application stores what it has missed, and the log shows that.
    pub is_look_aside: bool,
    pub has_whole_seconds: bool,
    /// What the user has said of the query. The keys here have all of it.
    pub parameters: Parameters,
    pub totals: Totals,
    /// The name of the file in hand, if it is not the first.
    pub later_file: Option<String>,
    sampling: Sampling,
    numbering: Numbering,
    memory_limit: u64,
    derived: Mutex<Option<Derived>>,
}

fn text_of<'a>(object: &Object, texts: &'a [u8]) -> &'a [u8] {
    &texts[object.text_start as usize..][..usize::from(object.text_length)]
}

impl Totals {
    fn add(&mut self, action: Action) {
        self.requests += u64::from(matches!(action, Action::Read(_) | Action::Other));
        if let Action::Read(Some(verdict)) = action {
            self.hits += u64::from(verdict.is_hit());
            self.revalidated += u64::from(verdict == Verdict::Revalidated);
            self.names_expiry |= verdict.shows_copy() && verdict != Verdict::Hit;
        }
    }
}

impl Journal {
    pub fn new(is_look_aside: bool, parameters: Parameters, memory_limit: u64) -> Self {
        let (entries, flushes, objects, texts, columns, totals, sampling, numbering, derived) = Default::default();
        Self {
            entries,
            flushes,
            objects,
            texts,
            columns,
            quotes: Quotes::new(MOST_QUOTED.min(memory_limit / PARTS_FOR_QUOTES)),
            is_look_aside,
            has_whole_seconds: false,
            parameters,
            totals,
            later_file: None,
            sampling,
            numbering,
            // Places in the keys' text are 32 bits wide.
            memory_limit: memory_limit.min(u32::MAX.into()),
            derived,
        }
    }

    pub fn text(&self, object: usize) -> &[u8] {
        text_of(&self.objects[object], &self.texts)
    }

    pub fn has_queries(&self) -> bool {
        memchr::memchr(b'?', &self.texts).is_some()
    }

    /// The entry's line as it was written, if that was kept.
    pub fn quote(&self, entry: &Entry) -> Option<&[u8]> {
        self.quotes.get(entry.line)
    }

    /// The place of the first column with this meaning.
    pub fn column(&self, meaning: Meaning) -> Option<usize> {
        self.columns.iter().position(|(column, _)| column.meaning == meaning)
    }

    /// The share of the keys that it has.
    pub fn sampling(&self) -> f64 {
        1.0 / f64::from(1 << self.sampling.halvings)
    }

    /// Objects with the same lot are in a sample together or not at all.
    pub fn lot(&self, object: usize) -> u64 {
        self.sampling.lot(self.text(object))
    }

    /// `None` if there is no room for a further column.
    fn place_of(&mut self, column: &Column) -> Option<usize> {
        let known = self.columns.iter().position(|(known, _)| known == column);
        if known.is_none() && self.columns.len() < MOST_COLUMNS {
            self.columns.push((column.clone(), Values::default()));
            return Some(self.columns.len() - 1);
        }
        known
    }

    pub fn add(&mut self, Notes { entries, cells, columns, lines }: &Notes) {
        let places: Vec<Option<usize>> = columns.iter().map(|column| self.place_of(column)).collect();
        // Each node may have written a file of its own.
        let file = self.later_file.clone().and_then(|name| {
            let place = self.place_of(&Column { name: "file".into(), meaning: Meaning::File })?;
            Some((place, self.columns[place].1.number(name.as_bytes())))
        });
        let first_line = self.quotes.next_line();
        (0..lines.count()).for_each(|line| self.quotes.push(lines.get(line)));
        let mut keys = Vec::with_capacity(entries.len());
        for (&(key, mut entry), first_cell) in entries.iter().zip((0..).step_by(1 + columns.len())) {
            self.totals.add(entry.action);
            let text = cells.get(first_cell);
            if entry.action != Action::Flush && !self.sampling.keeps(text) {
                continue;
            }
            entry.line = entry.line.saturating_add(first_line);
            for (place, cell) in places.iter().zip(first_cell + 1..).filter_map(|(place, cell)| place.zip(Some(cell))) {
                entry.values[place] = self.columns[place].1.number(cells.get(cell));
            }
            file.into_iter().for_each(|(place, number)| entry.values[place] = number);
            if entry.action == Action::Flush {
                self.flushes.push(entry);
            } else {
                keys.push((key, text));
                self.entries.push(entry);
            }
        }
        let objects = self.number(&keys);
        self.entries.iter_mut().rev().zip(objects.into_iter().rev()).for_each(|(entry, object)| entry.object = object);
        while self.memory() > self.memory_limit && self.sampling.halvings < 20 {
            self.halve();
        }
    }

    /// Each key's object, which is added if the key is new. A key comes with its text.
    fn number(&mut self, keys: &[(u64, &[u8])]) -> Vec<u32> {
        let spread: Vec<Spread> = keys.iter().map(|&(key, _)| Spread::of(key)).collect();
        let mut numbers = vec![0; keys.len()];
        self.numbering.number(&spread, &mut numbers);
        for (&(key, text), &number) in keys.iter().zip(&numbers) {
            if number as usize == self.objects.len() {
                self.objects.push(Object { key, text_start: self.texts.len() as u32, text_length: text.len() as u16 });
                self.texts.extend_from_slice(text);
            }
        }
        numbers
    }

    fn memory(&self) -> u64 {
        BYTES_PER_ENTRY * self.entries.len() as u64
            + BYTES_PER_OBJECT * self.objects.len() as u64
            + self.texts.len() as u64
            + self.quotes.bytes.min(self.memory_limit / PARTS_FOR_QUOTES)
    }

    fn halve(&mut self) {
        let (objects, texts) = (std::mem::take(&mut self.objects), std::mem::take(&mut self.texts));
        self.sampling.halve(objects.iter().map(|object| text_of(object, &texts)));
        self.numbering = Numbering::default();
        let mut renumbered: Vec<Option<u32>> = Vec::with_capacity(objects.len());
        for batch in objects.chunks(RENUMBERED_AT_ONCE) {
            let keys = batch.iter().map(|object| (object.key, text_of(object, &texts)));
            let kept: Vec<_> = keys.map(|key| Some(key).filter(|(_, text)| self.sampling.keeps(text))).collect();
            let mut numbers = self.number(&kept.iter().flatten().copied().collect::<Vec<_>>()).into_iter();
            renumbered.extend(kept.iter().map(|key| key.and_then(|_| numbers.next())));
        }
        self.entries
            .retain_mut(|entry| renumbered[entry.object as usize].map(|object| entry.object = object).is_some());
    }

    /// Puts the entries in order. Times in whole seconds are spread evenly over their second.
    pub fn finish(&mut self) {
        self.numbering = Numbering::default();
        for entries in [&mut self.entries, &mut self.flushes] {
            if !entries.is_sorted_by_key(|entry| entry.ticks) {
                sort_by_time(entries, |entry| entry.ticks);
            }
        }
        let second = TICKS_PER_SECOND as u64;
        self.has_whole_seconds = self.entries.iter().all(|entry| entry.ticks.is_multiple_of(second));
        if self.ticks() > 0 && self.has_whole_seconds {
            for same in self.entries.chunk_by_mut(|a, b| a.ticks == b.ticks) {
                let count = same.len() as u64;
                same.iter_mut().zip(0..).for_each(|(entry, place)| entry.ticks += place * second / count);
            }
        }
    }

    /// From the first entry to the last.
    pub fn ticks(&self) -> u64 {
        self.entries.last().zip(self.entries.first()).map_or(0, |(last, first)| last.ticks - first.ticks)
    }

    /// What is worked out from it once, for all the jobs that need it. Only the latest is kept, under its `name`.
    pub fn derived<T: Any + Send + Sync>(&self, name: u64, work_out: impl FnOnce() -> T) -> Arc<T> {
        let mut latest = self.derived.lock().unwrap_or_else(PoisonError::into_inner);
        let known = latest.take().filter(|known| known.0 == name).and_then(|known| known.1.downcast().ok());
        let value: Arc<T> = known.unwrap_or_else(|| Arc::new(work_out()));
        *latest = Some((name, Arc::clone(&value) as _));
        value
    }
}
