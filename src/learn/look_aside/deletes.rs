//! memcached logs a delete as a lookup, so deletes must be told from reads by what follows them.

use crate::sim::server_replay::Keep;
use crate::sim::{Event, Item, Operation};
use crate::workload::{Action, Entry, Verdict};

/// Deletes are rare. Past one in so many lines, copies that vanish early are more likely to have been evicted.
const LINES_A_DELETE: usize = 200;

/// Those that found their key: it is next missed before its TTL, and was not evicted.
fn that_found(entries: &[Entry], items: &[Item]) -> Vec<usize> {
    // For each object, when its copy expires, and its latest read if that hit.
    let mut latest: Vec<(u64, Option<usize>)> = vec![(0, None); items.len()];
    let mut deletes = Vec::new();
    for (place, entry) in entries.iter().enumerate() {
        let (expires, hit) = &mut latest[entry.object as usize];
        match entry.action {
            Action::Store => (*expires, *hit) = (entry.ticks + items[entry.object as usize].ttl, None),
            Action::Read(Some(Verdict::Hit)) => *hit = Some(place),
            // Its clock is coarse, so a copy may expire a second early.
            Action::Read(Some(Verdict::Miss)) if entry.ticks + 1000 < *expires => deletes.extend(hit.take()),
            _ => (*expires, *hit) = (0, None),
        }
    }
    let logs = |action: Action| entries.iter().any(|entry| entry.action == action);
    // If evictions are not logged either, they look the same, and many of them are no deletes.
    let may_be_evictions = !logs(Action::Evict) && LINES_A_DELETE * deletes.len() > entries.len();
    if logs(Action::Delete) || may_be_evictions { Vec::new() } else { deletes }
}

/// For a log that has verdicts. The events are in the order of their entries.
pub fn tell_from_reads(entries: &[Entry], items: &[Item], events: &mut [Event]) {
    let is_miss = |event: &Event| event.verdict() == Some(Verdict::Miss);
    let is_unfilled = |event: &Event| matches!(event.keep, Keep::Refused(_)) && items[event.object as usize].ttl > 0;
    let [unfilled, misses] = [&is_unfilled as &dyn Fn(&Event) -> bool, &is_miss]
        .map(|test| events.iter().filter(|event| test(event)).count());
    // Where over a quarter of the misses are not followed by a store, they are lookups of keys that do not exist.
    let hides_deletes = 4 * unfilled < misses && entries.iter().all(|entry| entry.action != Action::Delete);
    let mut found = that_found(entries, items);
    found.sort_unstable();
    for event in events {
        let has_found = event.is_logged_hit() && found.binary_search(&(event.entry as usize)).is_ok();
        if has_found || (hides_deletes && is_unfilled(event)) {
            event.operation = Operation::Delete;
        }
    }
}
