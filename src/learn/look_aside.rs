//! A key-value store's log as events. The application stores what it has missed, so the stores tell the verdicts.

use std::collections::VecDeque;

use hashbrown::HashMap;

use crate::sim::server_replay::scrambled;
use crate::sim::{Event, Item, NEVER, Operation};
use crate::workload::{Action, Entry, Journal, Verdict};

/// A store is for a miss among its client's last so many reads, or among the keys of its last command.
const RECENT_READS: usize = 8;
const MOST_IN_A_COMMAND: usize = 1024;
/// Working out a value takes at most so many ticks.
const LONGEST_FILL: u64 = 10_000;
/// Deletes are rare. Past one in so many lines, copies that vanish early are more likely to have been evicted.
const LINES_A_DELETE: usize = 200;

/// For each entry, whether it is a read that a store follows, or such a store.
fn pair_up(entries: &[Entry], client_of: impl Fn(&Entry) -> u16) -> Vec<bool> {
    let mut is_paired = vec![false; entries.len()];
    let mut waiting: HashMap<u16, VecDeque<usize>> = HashMap::new();
    for (place, entry) in entries.iter().enumerate() {
        let reads = waiting.entry(client_of(entry)).or_default();
        match entry.action {
            Action::Read(verdict) if !verdict.is_some_and(Verdict::is_hit) => {
                reads.push_back(place);
                let is_earlier_command = |&first: &usize| entries[first].ticks + 1 < entry.ticks;
                while reads.len() > MOST_IN_A_COMMAND
                    || (reads.len() > RECENT_READS && reads.front().is_some_and(is_earlier_command))
                {
                    reads.pop_front();
                }
            }
            Action::Store | Action::Delete => {
                let is_its_read = |&read: &usize| {
                    entries[read].object == entry.object && entries[read].ticks + LONGEST_FILL > entry.ticks
                };
                if let Some(read) = reads.iter().rposition(is_its_read).and_then(|at| reads.remove(at)) {
                    let is_store = entry.action == Action::Store;
                    (is_paired[read], is_paired[place]) = (is_store, is_store);
                }
                reads.retain(|&read| entries[read].object != entry.object);
            }
            _ => {}
        }
    }
    is_paired
}

fn pairs(entries: &[Entry]) -> Vec<bool> {
    let count = |paired: &[bool]| paired.iter().filter(|&&is_paired| is_paired).count();
    let by_client = pair_up(entries, |entry| entry.client);
    let stores = entries.iter().filter(|entry| entry.action == Action::Store).count();
    if count(&by_client) >= stores {
        return by_client;
    }
    // With a pool of connections the store comes by any of them.
    let by_anyone = pair_up(entries, |_| 0);
    // That also pairs some by chance, so it must pair half as many again to be believed.
    if 2 * count(&by_anyone) > 3 * count(&by_client) { by_anyone } else { by_client }
}

/// A key that was never written here takes its size and TTL from one of its group that was. Returns which groups have
/// any.
fn complete(journal: &Journal, items: &mut [Item], groups: usize) -> Vec<bool> {
    let mut is_written = vec![false; items.len()];
    for entry in journal.entries.iter().filter(|entry| entry.action == Action::Store) {
        is_written[entry.object as usize] = true;
    }
    let mut written: Vec<Vec<usize>> = vec![Vec::new(); groups];
    for (object, item) in items.iter_mut().enumerate().filter(|(object, _)| is_written[*object]) {
        item.ttl = journal.objects[object].ttl.unwrap_or(NEVER);
        written[usize::from(item.group)].push(object);
    }
    for object in (0..items.len()).filter(|&object| !is_written[object]) {
        let peers = &written[usize::from(items[object].group)];
        let peer = peers.get(scrambled(object as u32) as usize % peers.len().max(1)).map(|&peer| items[peer]);
        let item = &mut items[object];
        item.ttl = peer.map_or(0, |peer| peer.ttl);
        item.size = if item.size > 0 { item.size } else { peer.map_or(0, |peer| peer.size) };
    }
    // A group that hits was stored, if only before the log began.
    let mut has_copies: Vec<bool> = written.iter().map(|written| !written.is_empty()).collect();
    for entry in journal.entries.iter().filter(|entry| entry.action == Action::Read(Some(Verdict::Hit))) {
        has_copies[usize::from(items[entry.object as usize].group)] = true;
    }
    items
        .iter_mut()
        .filter(|item| item.ttl == 0 && has_copies[usize::from(item.group)])
        .for_each(|item| item.ttl = NEVER);
    written.iter().map(|written| !written.is_empty()).collect()
}

/// memcached logs a delete as a lookup. Finds those that found their key: it is next missed before its TTL, and was
/// not evicted.
fn deletes_that_found(entries: &[Entry], items: &[Item]) -> Vec<usize> {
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

/// Also gives the items their TTLs, and sizes where they lack them.
pub fn events(journal: &Journal, items: &mut [Item], groups: usize) -> Vec<Event> {
    let (entries, is_paired) = (&journal.entries, pairs(&journal.entries));
    let has_stores = complete(journal, items, groups);
    let is_plain_miss = |entry: &&Entry| entry.action == Action::Read(Some(Verdict::Miss));
    let unfilled = entries.iter().zip(&is_paired).filter(|(entry, paired)| is_plain_miss(entry) && !**paired).count();
    // Where over a quarter of the misses are not followed by a store, they are lookups of keys that do not exist.
    let hides_deletes = 4 * unfilled < entries.iter().filter(is_plain_miss).count()
        && entries.iter().all(|entry| entry.action != Action::Delete);
    let mut deletes = deletes_that_found(entries, items);
    deletes.sort_unstable();
    let event = |(place, entry): (usize, &Entry)| {
        let has_stores = has_stores[usize::from(items[entry.object as usize].group)];
        let operation = match entry.action {
            Action::Read(None) if is_paired[place] || !has_stores => Operation::Read(Some(Verdict::Miss)),
            Action::Read(None) => Operation::Read(Some(Verdict::Hit)),
            Action::Read(Some(Verdict::Hit)) if deletes.binary_search(&place).is_ok() => Operation::Delete,
            Action::Read(Some(Verdict::Miss)) if has_stores && !is_paired[place] => {
                if hides_deletes {
                    Operation::Delete
                } else {
                    Operation::Pass
                }
            }
            Action::Read(verdict) => Operation::Read(verdict),
            Action::Store if !is_paired[place] => Operation::Overwrite,
            Action::Delete => Operation::Delete,
            Action::Store | Action::Expire | Action::Evict | Action::Other => return None,
        };
        Some(Event { ticks: entry.ticks, object: entry.object, operation })
    };
    entries.iter().enumerate().filter_map(event).collect()
}
