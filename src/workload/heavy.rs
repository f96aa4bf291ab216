//! Counts the most requested of the keys that sampling leaves out, by lossy counting (Manku and Motwani,
//! "Approximate Frequency Counts over Data Streams"). A key that is requested steadily is counted exactly.

use hashbrown::HashMap;

#[derive(Clone, Copy)]
struct Counted {
    count: u64,
    size: u64,
    /// The round in which counting began. It cannot have had more requests than that before.
    since: u64,
}

pub struct Heavy {
    keys: HashMap<u64, Counted>,
    /// Requests in a round. A key is forgotten when it has had under one request a round.
    round_length: u64,
    round: u64,
}

impl Heavy {
    pub fn new(memory_limit: u64) -> Self {
        Self { keys: HashMap::new(), round_length: (memory_limit / 128).clamp(1 << 13, 1 << 16), round: 0 }
    }

    /// A key whose requests so far are known, as it leaves the sample.
    pub fn adopt(&mut self, key: u64, count: u64, size: u64) {
        if count > self.round {
            self.keys.insert(key, Counted { count, size, since: 0 });
        }
    }

    #[inline]
    pub fn add(&mut self, key: u64, size: u64) {
        let counted = self.keys.entry(key).or_insert(Counted { count: 0, size, since: self.round });
        counted.count += 1;
        counted.size = counted.size.max(size);
    }

    /// `requests` is how many the trace has had in all.
    pub fn advance(&mut self, requests: u64) {
        let round = requests / self.round_length;
        if round > self.round {
            self.round = round;
            self.keys.retain(|_, counted| counted.count + counted.since > round);
        }
    }

    /// Every key with this many requests or more is known, sampled or not.
    pub fn floor(&self) -> u64 {
        3 * (self.round + 1)
    }

    /// The count and the size of each such key.
    pub fn hottest(&self) -> Vec<(u64, u64)> {
        let hot = self.keys.values().filter(|counted| counted.count >= self.floor());
        let mut hottest: Vec<(u64, u64)> = hot.map(|counted| (counted.count, counted.size.max(1))).collect();
        hottest.sort_unstable();
        hottest
    }
}
