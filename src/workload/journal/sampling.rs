//! Which keys a journal keeps when it cannot keep all. Keys that differ only in their query stay or go together, so
//! that the sample still shows what a shorter key would gain.

use hashbrown::{HashMap, HashSet};
use xxhash_rust::xxh3::xxh3_64;

use crate::workload::Parameters;

/// A path with over one key in so many, such as `/index.php`, is too large a part of the log to stay or go whole.
const KEYS_A_WIDE_PATH: usize = 200;
/// It must have so many keys too.
const FEWEST_IN_A_WIDE_PATH: usize = 50;

#[derive(Default)]
pub struct Sampling {
    pub halvings: u32,
    /// Their keys go by the query too, less its tracking parameters.
    wide_paths: HashSet<u64>,
    untracked: Parameters,
}

fn hash_of_path(key: &[u8]) -> u64 {
    xxh3_64(&Parameters::None.filter(key, false))
}

impl Sampling {
    pub fn halve<'a>(&mut self, keys: impl ExactSizeIterator<Item = &'a [u8]>) {
        if self.halvings == 0 {
            let wide = FEWEST_IN_A_WIDE_PATH.max(keys.len() / KEYS_A_WIDE_PATH);
            let mut counts: HashMap<u64, usize> = HashMap::new();
            keys.for_each(|key| *counts.entry(hash_of_path(key)).or_default() += 1);
            self.wide_paths = counts.into_iter().filter(|&(_, keys)| keys > wide).map(|(path, _)| path).collect();
            self.untracked = Parameters::untracked();
        }
        self.halvings += 1;
    }

    /// Keys with the same lot stay or go together.
    pub fn lot(&self, key: &[u8]) -> u64 {
        let path = hash_of_path(key);
        if self.wide_paths.contains(&path) { xxh3_64(&self.untracked.filter(key, false)) } else { path }
    }

    #[inline]
    pub fn keeps(&self, key: &[u8]) -> bool {
        self.halvings == 0 || self.lot(key).trailing_zeros() >= self.halvings
    }
}
