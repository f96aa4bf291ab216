//! What is counted beside the keys, for the notes and the warnings.

use crate::workload::Run;
use hashbrown::HashMap;

#[derive(Default)]
pub struct Tally {
    /// Requests in the file, whether they count or not.
    pub seen: u64,
    pub other_ops: u64,
    /// Requests of a web log that no cache would store, by their method or their status.
    pub unstorable: u64,
    /// Responses with the status 206.
    pub partial: u64,
    /// URLs that end in a question mark.
    pub cut_queries: u64,
    /// Of the requests that count, those that the log says were hits; if it says.
    pub real_hits: Option<u64>,
    /// Lines that could not be read.
    pub unreadable: u64,
    /// Requests beyond the first of their row.
    pub expanded: u64,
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
        if let Some(hits) = other.real_hits {
            *self.real_hits.get_or_insert(0) += hits;
        }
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
