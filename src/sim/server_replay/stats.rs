//! What became of a replay's requests.

use std::ops::{Index, IndexMut};

use serde::{Deserialize, Serialize};

use super::Event;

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

/// Requests and their bytes.
type Amounts = [u64; 2];

/// What a replay has counted in a part of the log. The sums are left for the end.
#[derive(Clone)]
pub(super) struct Counter {
    /// For each group, by `CacheStatus`.
    by_group: Vec<[Amounts; 6]>,
    fetches: u64,
    pub disagreements: u64,
}

impl Counter {
    pub fn new(groups: usize) -> Self {
        Self { by_group: vec![Default::default(); groups], fetches: 0, disagreements: 0 }
    }

    #[inline]
    pub fn add(&mut self, event: &Event, group: u16, status: CacheStatus, is_fetch: bool) {
        let [requests, bytes] = &mut self.by_group[usize::from(group)][status as usize];
        *requests += 1;
        *bytes += u64::from(event.bytes);
        self.fetches += u64::from(is_fetch);
        let is_hit = status == CacheStatus::Hit;
        self.disagreements += u64::from(event.verdict().is_some_and(|verdict| verdict.is_hit() != is_hit));
    }
}

impl Counts {
    fn of(counters: &[Counter]) -> Self {
        let groups = || counters.iter().flat_map(|counter| &counter.by_group);
        let all = |weight: usize| groups().flatten().map(|amounts| amounts[weight]).sum::<u64>();
        let hits = |weight: usize| groups().map(|group| group[CacheStatus::Hit as usize][weight]).sum::<u64>();
        let [requests, bytes] = [0, 1].map(|weight| all(weight) as f64);
        let [misses, missed_bytes] = [0, 1].map(|weight| (all(weight) - hits(weight)) as f64);
        let fetches = counters.iter().map(|counter| counter.fetches as f64).sum();
        Self { requests, misses, fetches, bytes, missed_bytes }
    }
}

impl ReplayStats {
    pub(super) fn of(halves: &[Counter; 2], peak: f64) -> Self {
        let [early, late] = halves;
        let group = |(early, late): (&[Amounts; 6], &[Amounts; 6])| {
            [0, 1].map(|weight| std::array::from_fn(|status| (early[status][weight] + late[status][weight]) as f64))
        };
        Self {
            whole: Counts::of(halves),
            second_half: Counts::of(&halves[1..]),
            disagreements: (early.disagreements + late.disagreements) as f64,
            peak,
            by_group: early.by_group.iter().zip(&late.by_group).map(group).collect(),
        }
    }
}
