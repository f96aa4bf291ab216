//! What is counted beside the keys, for the notes and the warnings.

use super::verdicts::UnknownWords;
use crate::import::cell::calendar::Calendar;
use crate::workload::{Notes, Run};
use hashbrown::HashMap;

#[derive(Default)]
pub struct Tally {
    /// Requests in the file, whether they count or not.
    pub seen: u64,
    pub other_ops: u64,
    /// Requests of a web log that no cache would store, by their method or their status.
    pub unstorable: u64,
    /// Requests for a part of an object, which count as for the whole.
    pub partial: u64,
    /// URLs that end in a question mark.
    pub cut_queries: u64,
    /// Requests that the “ops” option does not count.
    pub left_out: u64,
    /// The keys and sizes of a key-value store's writes among those.
    pub written: Vec<(u64, u64)>,
    /// For the journal, if one is kept.
    pub notes: Notes,
    /// Of the requests that count, those of which the log says what the cache did, and those that hit.
    pub with_verdict: u64,
    pub real_hits: u64,
    pub unknown_words: UnknownWords,
    /// Lines that could not be read.
    pub unreadable: u64,
    /// Requests beyond the first of their row.
    pub expanded: u64,
    /// What the dates have shown of their order, for the next file.
    pub calendar: Option<Calendar>,
}

impl Tally {
    pub fn add(&mut self, other: Self) {
        self.seen += other.seen;
        self.other_ops += other.other_ops;
        self.unstorable += other.unstorable;
        self.partial += other.partial;
        self.cut_queries += other.cut_queries;
        self.unreadable += other.unreadable;
        self.expanded += other.expanded;
        self.calendar = other.calendar.or(self.calendar);
        self.left_out += other.left_out;
        self.with_verdict += other.with_verdict;
        self.real_hits += other.real_hits;
        self.unknown_words.add(other.unknown_words);
    }
}

/// A popularity table while it is read.
#[derive(Default)]
pub struct Objects {
    /// Count and size by key.
    pub by_key: HashMap<u64, (f64, u64)>,
    pub rows: u64,
    pub zero_sizes: u64,
}

impl Objects {
    pub fn runs(self, has_sizes: bool) -> Vec<Run> {
        let run = |(popularity, size): (f64, u64)| Run { popularity, size: has_sizes.then_some(size), objects: 1 };
        let mut runs: Vec<Run> = self.by_key.into_values().map(run).collect();
        // The map's order is random, and merging sums floats.
        runs.sort_unstable_by_key(|run| (run.popularity.to_bits(), run.size));
        runs
    }
}
