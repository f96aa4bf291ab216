//! What became of a replay's requests.

use std::ops::{Index, IndexMut};

use serde::{Deserialize, Serialize};

/// A hit, or the reason for a miss.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CacheStatus {
    Hit,
    NotCacheable,
    FirstRequest,
    Invalidated,
    Expired,
    Evicted,
}

/// What a share is of.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Weight {
    Requests,
    Bytes,
}

/// Requests, or shares of them, by their `CacheStatus`.
pub type Breakdown = [f64; 6];

impl Index<CacheStatus> for Breakdown {
    type Output = f64;

    fn index(&self, status: CacheStatus) -> &f64 {
        &self[status as usize]
    }
}

impl IndexMut<CacheStatus> for Breakdown {
    fn index_mut(&mut self, status: CacheStatus) -> &mut f64 {
        &mut self[status as usize]
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Counts {
    pub requests: f64,
    pub misses: f64,
    /// Misses, and hits on a stale copy.
    pub fetches: f64,
    pub bytes: f64,
    pub missed_bytes: f64,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct ReplayStats {
    pub whole: Counts,
    pub second_half: Counts,
    /// Requests that hit here and missed in the log, or the other way round.
    pub disagreements: f64,
    /// The most room that was in use at once, at the scale of the whole log.
    pub peak: f64,
    /// For each group, by each `Weight`.
    pub by_group: Vec<[Breakdown; 2]>,
}

impl Counts {
    #[inline]
    pub(super) fn add(&mut self, size: u32, is_miss: bool, is_fetch: bool) {
        let (size, miss) = (f64::from(size), f64::from(u8::from(is_miss)));
        self.requests += 1.0;
        self.misses += miss;
        self.fetches += f64::from(u8::from(is_fetch));
        self.bytes += size;
        self.missed_bytes += miss * size;
    }
}
