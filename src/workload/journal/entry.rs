//! One line of a cache's log: as a reader delivers it, and as it is kept.

use super::columns::{Column, MOST_COLUMNS};
use crate::workload::Verdict;

const LONGEST_LINE: usize = 400;
const LONGEST_END: usize = 100;
const MOST_IN_A_BATCH: usize = if cfg!(test) { 1 << 11 } else { 1 << 17 };

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Action {
    /// With what the cache did, if the log says.
    Read(Option<Verdict>),
    /// A request that no cache answers, such as a POST.
    Other,
    Store,
    /// A write that keeps the key's TTL, such as one that adds to a list.
    Amend,
    /// Only gives the key a TTL, or takes it away.
    Expire,
    /// A delete or a purge.
    Delete,
    Evict,
    /// Empties the whole cache, or one of its databases.
    Flush,
}

/// What a status says of the object.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Response {
    #[default]
    Whole,
    /// A HEAD, a 304 or a range, whose size is not the object's.
    Part,
    Redirect,
    NotFound,
}

/// Times are in ticks.
#[derive(Clone, Copy)]
pub struct Entry {
    pub ticks: u64,
    pub object: u32,
    /// Its line's place among those that the journal was given.
    pub line: u32,
    pub bytes: u32,
    /// The TTL that it sets, or its response's max-age. `NO_TTL` if it names none.
    pub ttl: u32,
    /// Its value's number in each further column.
    pub values: [u16; MOST_COLUMNS],
    /// 0 if the log does not say.
    pub duration: u16,
    pub action: Action,
    pub response: Response,
}

impl Entry {
    pub const NO_TTL: u32 = u32::MAX;

    pub fn new(ticks: u64, action: Action, bytes: u64) -> Self {
        let (bytes, values, response) = (bytes.min(u32::MAX.into()) as u32, Default::default(), Response::Whole);
        Self { ticks, object: 0, line: 0, bytes, ttl: Self::NO_TTL, values, duration: 0, action, response }
    }

    pub fn own_ttl(&self) -> Option<u32> {
        Some(self.ttl).filter(|&ttl| ttl != Self::NO_TTL)
    }
}

/// Texts, end to end.
#[derive(Default)]
pub struct Texts {
    pub bytes: Vec<u8>,
    ends: Vec<u32>,
}

impl Texts {
    /// Ends the text whose bytes were appended last.
    pub fn end(&mut self) {
        self.ends.push(self.bytes.len() as u32);
    }

    pub fn push(&mut self, text: &[u8]) {
        self.bytes.extend_from_slice(text);
        self.end();
    }

    pub fn count(&self) -> usize {
        self.ends.len()
    }

    pub fn get(&self, place: usize) -> &[u8] {
        let start = place.checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.bytes[start as usize..self.ends[place] as usize]
    }
}

/// A batch of lines.
#[derive(Default)]
pub struct Notes {
    /// Each with its key's hash. Its `line` is a place in `lines`, and it has no numbers for its object and values yet.
    pub entries: Vec<(u64, Entry)>,
    /// For each entry its key, and then its cell in each of the `columns`.
    pub cells: Texts,
    pub columns: Vec<Column>,
    pub lines: Texts,
}

impl Notes {
    /// Whether the journal must take them before any more are added. Only rows that stand for many requests make so
    /// many in one chunk, and only the journal keeps to a limit on memory.
    #[inline]
    pub fn is_full(&self) -> bool {
        self.entries.len() >= MOST_IN_A_BATCH
    }

    /// Whether the latest entry's line has yet to be quoted.
    #[inline]
    pub fn lacks_line(&self) -> bool {
        self.entries.last().is_some_and(|(_, entry)| entry.line as usize == self.lines.count())
    }

    /// Makes room for lines of so many bytes in all, so that they are not moved again and again.
    pub fn reserve(&mut self, bytes: usize) {
        self.lines.bytes.reserve(bytes);
        self.cells.bytes.reserve(bytes);
    }

    /// Keeps the line of the latest entries. A long one keeps its two ends, since a verdict often stands last.
    pub fn quote(&mut self, line: &[u8]) {
        if line.len() <= LONGEST_LINE {
            return self.lines.push(line);
        }
        let (start, end) = (&line[..LONGEST_LINE - LONGEST_END], &line[line.len() - LONGEST_END..]);
        self.lines.push(&[start, "…".as_bytes(), end].concat());
    }
}
