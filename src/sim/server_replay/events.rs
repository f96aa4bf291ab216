//! A log as reads, writes and deletes of numbered objects: the form in which it is replayed.

use crate::workload::Verdict;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Operation {
    /// With what the real cache did, if that is known.
    Read(Option<Verdict>),
    /// A request that goes past the cache.
    Pass,
    /// A write that follows no miss.
    Overwrite,
    Delete,
}

#[derive(Clone, Copy, Debug)]
pub struct Event {
    pub ticks: u64,
    pub object: u32,
    pub operation: Operation,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Item {
    pub size: u32,
    pub key_size: u16,
    pub group: u16,
    /// How long the real cache kept it fresh: 0 if it never stored it, and `NEVER` without a limit.
    pub ttl: u64,
    /// If the real cache had it when the log began: how old it was at its first request.
    pub first_age: Option<u64>,
}

#[derive(Debug, Default)]
pub struct EventLog {
    pub events: Vec<Event>,
    pub items: Vec<Item>,
    pub groups: usize,
    /// The share of the log's keys that it has.
    pub sampling: f64,
}

/// Stands in for a random draw that is the same in every run. It is Knuth's multiplicative hash.
pub fn scrambled(object: u32) -> u32 {
    object.wrapping_mul(0x9E37_79B9)
}

impl Event {
    pub fn is_request(self) -> bool {
        matches!(self.operation, Operation::Read(_) | Operation::Pass)
    }
}

impl EventLog {
    /// One key in `thinning`.
    pub fn thinned(&self, thinning: u32) -> Self {
        let (mut items, mut numbers) = (Vec::new(), Vec::with_capacity(self.items.len()));
        for (&item, object) in self.items.iter().zip(0u32..) {
            let is_kept = (scrambled(object) >> 8).is_multiple_of(thinning);
            numbers.push(is_kept.then_some(items.len() as u32));
            items.extend(is_kept.then_some(item));
        }
        let renumbered = |event: &Event| Some(Event { object: numbers[event.object as usize]?, ..*event });
        let events = self.events.iter().filter_map(renumbered).collect();
        Self { events, items, groups: self.groups, sampling: self.sampling / f64::from(thinning) }
    }
}
