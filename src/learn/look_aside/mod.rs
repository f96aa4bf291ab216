//! A key-value store's log as events. Where it has no verdicts they are inferred, with the range that it leaves open.

mod deletes;
mod habits;
mod steps;
mod verdicts;

use super::Premises;
use super::inquiry::quantile;
use super::items::ByObject;
use crate::server::Server;
use crate::sim::server_replay::{Keep, Refusal, Scope, scrambled};
use crate::sim::{Event, Item, NEVER, Operation};
use crate::workload::{Action, Entry, Journal, Meaning, Verdict};
use habits::{Habits, Observations};
use steps::Step;
use verdicts::{Judge, Judged};

/// The server's own hit rate runs since its start, so that of a capture may lie this far from it without saying much.
const COUNTERS_ERROR: f64 = 0.05;
/// New keys are found ever more rarely in a capture. A rise by this share, among so many, shows unseen stores.
const LEAST_RISE: f64 = 0.3;
const FEWEST_NEW_KEYS: f64 = 30.0;

/// The shares of the reads that may have gone the other way: hits that may have missed, and misses that may have hit.
pub type Doubt = [f64; 2];

/// Gives a key the middle one of its writes' sizes and TTLs. Returns whether it has any.
fn describe(item: &mut Item, steps: &[Step]) -> bool {
    let writes = || steps.iter().filter(|step| step.is_write());
    let mut sizes: Vec<u32> = writes().map(|write| write.bytes).filter(|&bytes| bytes > 0).collect();
    let mut ttls: Vec<u32> = writes().filter_map(|write| write.ttl).collect();
    if ttls.is_empty() {
        ttls.extend(steps.iter().filter_map(|step| step.ttl));
    }
    item.size = quantile(&mut sizes, 0.49).unwrap_or(item.size);
    item.ttl = quantile(&mut ttls, 0.5).map_or(NEVER, u64::from);
    writes().next().is_some()
}

/// A key that was never written here takes its size and TTL from one of its group that was. A group that is neither
/// written nor hit is never stored.
fn complete(items: &mut [Item], is_written: &[bool], events: &[Event], groups: usize) {
    let (mut written, mut hits) = (vec![Vec::new(); groups], vec![false; groups]);
    items
        .iter()
        .zip(is_written)
        .filter(|(_, is)| **is)
        .for_each(|(item, _)| written[usize::from(item.group)].push(*item));
    events
        .iter()
        .filter(|event| event.is_logged_hit())
        .for_each(|hit| hits[usize::from(items[hit.object as usize].group)] = true);
    for (item, _) in items.iter_mut().zip(is_written).filter(|(_, is)| !**is) {
        let (peers, group) = (&written[usize::from(item.group)], usize::from(item.group));
        match peers.get(scrambled(item.key) as usize % peers.len().max(1)) {
            Some(peer) => (item.ttl, item.size) = (peer.ttl, if item.size > 0 { item.size } else { peer.size }),
            None if !hits[group] => item.ttl = 0,
            None => {}
        }
    }
}

fn doubt(events: &[Judged]) -> (f64, Doubt) {
    let reads = || events.iter().filter(|(event, _)| event.is_request());
    let share = |test: &dyn Fn(&&Judged) -> bool| reads().filter(test).count() as f64 / reads().count().max(1) as f64;
    let doubtful = [true, false].map(|is_hit| share(&|(event, is_open)| *is_open && event.is_logged_hit() == is_hit));
    (share(&|(event, _)| event.is_logged_hit()), doubtful)
}

/// A write that the server refuses is not in a capture, so the miss before it looks like a hit on an older copy. The
/// events are by key.
fn doubt_unwritten_keys(events: &mut [Judged], is_written: &[bool], middle: u64, is_known: bool) {
    let mut halves = [[0.0; 2]; 2];
    for of_key in events.chunk_by(|a, b| a.0.object == b.0.object).filter(|of_key| of_key[0].0.is_request()) {
        let [hits, keys] = &mut halves[usize::from(of_key[0].0.ticks >= middle)];
        *hits += f64::from(u8::from(of_key[0].0.is_logged_hit()));
        *keys += 1.0;
    }
    let [early, late] = halves.map(|[hits, keys]| (keys >= FEWEST_NEW_KEYS).then(|| hits / keys));
    if is_known || early.zip(late).is_some_and(|(early, late)| late > early + LEAST_RISE) {
        let unwritten =
            events.iter_mut().filter(|(event, _)| event.is_logged_hit() && !is_written[event.object as usize]);
        unwritten.for_each(|(_, is_open)| *is_open = true);
    }
}

/// Turns doubtful verdicts round until the hit rate is near the server's own: whole groups first, as keys of one shape
/// are mostly alike, and then single keys. The events are by key. Returns whether that rate was possible.
fn settle(events: &mut [Judged], items: &mut [Item], groups: usize, counted: f64) -> bool {
    let (hit, [down, up]) = doubt(events);
    if !(hit - down - COUNTERS_ERROR..=hit + up + COUNTERS_ERROR).contains(&counted) {
        return false;
    }
    let reads = events.iter().filter(|(event, _)| event.is_request()).count() as f64;
    let verdict = if counted > hit { Verdict::Hit } else { Verdict::Miss };
    let can_turn = |(event, is_open): &Judged| *is_open && event.verdict() != Some(verdict);
    let mut by_group = vec![0.0; groups];
    for (event, _) in events.iter().filter(|judged| can_turn(judged)) {
        by_group[usize::from(items[event.object as usize].group)] += 1.0;
    }
    let (mut wanted, slack) = ((counted - hit).abs() * reads, COUNTERS_ERROR * reads);
    let mut is_turned = vec![false; groups];
    for (is_turned, turns) in is_turned.iter_mut().zip(by_group) {
        *is_turned = turns <= (2.0 * wanted).min(wanted + slack);
        wanted -= if *is_turned { turns } else { 0.0 };
    }
    wanted = if wanted > slack { wanted } else { 0.0 };
    for of_key in events.chunk_by_mut(|a, b| a.0.object == b.0.object) {
        let item = &mut items[of_key[0].0.object as usize];
        if !is_turned[usize::from(item.group)] {
            let turns = of_key.iter().filter(|judged| can_turn(judged)).count() as f64;
            if turns > 2.0 * wanted {
                continue;
            }
            wanted -= turns;
        }
        for (event, _) in of_key.iter_mut().filter(|judged| can_turn(judged)) {
            if matches!(event.keep, Keep::Refused(_)) {
                // It outlasts whatever the capture shows being written.
                item.first_age = Some(0);
            }
            event.keep = if verdict == Verdict::Miss { Keep::Refused(Refusal::Unknown) } else { Keep::AsItsObject };
            event.operation = Operation::Read(Some(verdict));
        }
    }
    true
}

fn add_flushes(journal: &Journal, events: &mut Vec<Event>) {
    let database = |flush: &Entry| journal.column(Meaning::Database).map_or(0, |column| flush.values[column]);
    let mut flushes = journal.flushes.iter().peekable();
    for event in std::mem::take(events) {
        let entry = &journal.entries[event.entry as usize];
        while let Some(flush) = flushes.next_if(|flush| (flush.ticks, flush.line) < (entry.ticks, entry.line)) {
            let scope = Some(database(flush)).filter(|&database| database > 0).map_or(Scope::All, Scope::Node);
            events.push(Event { ticks: flush.ticks, operation: Operation::Flush(scope), ..event });
        }
        events.push(event);
    }
}

/// Also gives the items their TTLs, and sizes where they lack them. There is a doubt if the verdicts are inferred.
pub fn events(
    journal: &Journal,
    premises: &Premises,
    items: &mut [Item],
    groups: usize,
) -> (Vec<Event>, Option<Doubt>) {
    let (by_object, entries) = (ByObject::new(journal, |_, place| place), &journal.entries);
    let count_writes = |writes: &mut u32, entry: &Entry| {
        *writes += u32::from(matches!(entry.action, Action::Store | Action::Amend));
        Some(*writes)
    };
    let writes_before: Vec<u32> = entries.iter().scan(0, count_writes).collect();
    let mut observations: Vec<Observations> = (0..groups).map(|_| Observations::default()).collect();
    let mut is_written = Vec::with_capacity(items.len());
    for (object, item) in items.iter_mut().enumerate() {
        let steps = steps::of(journal, by_object.of(object));
        observations[usize::from(item.group)].add(&steps, &writes_before);
        is_written.push(describe(item, &steps));
        let first = &entries[by_object.of(object)[0] as usize];
        item.node = journal.column(Meaning::Database).map_or(0, |column| first.values[column]);
    }
    let habits: Vec<Habits> = observations.into_iter().map(Observations::habits).collect();

    let (mut judged, start) = (Vec::with_capacity(entries.len()), entries.first().map_or(0, |entry| entry.ticks));
    for (object, item) in items.iter_mut().enumerate() {
        let (mut steps, habits) = (steps::of(journal, by_object.of(object)), habits[usize::from(item.group)]);
        item.fetch_time = habits.usual_delay as u16;
        if habits.prepares_writes {
            let preparations = steps::preparations(&steps);
            steps.retain(|step| preparations.binary_search(&step.entry).is_err());
        }
        let judge =
            Judge { habits, writes_before: &writes_before, start, expiry: Server::storage_of(premises.server).expiry };
        judge.judge(object as u32, &steps, &mut judged);
    }
    let is_inferred = entries.iter().any(|entry| entry.action == Action::Read(None));
    if is_inferred {
        doubt_unwritten_keys(&mut judged, &is_written, start + journal.ticks() / 2, premises.refuses_writes);
    }
    let counted =
        premises.counted_hit_rate.filter(|&counted| is_inferred && settle(&mut judged, items, groups, counted));
    let (hit, [down, up]) = doubt(&judged);
    // What is still open lies between the two rates.
    let doubt =
        counted.map_or([down, up], |counted| [(hit - counted).clamp(0.0, down), (counted - hit).clamp(0.0, up)]);

    let mut events: Vec<Event> = judged.into_iter().map(|(event, _)| event).collect();
    events.sort_by_key(|event| event.entry);
    complete(items, &is_written, &events, groups);
    items.iter_mut().filter(|item| item.first_age.is_some()).for_each(|item| item.ttl = NEVER);
    events.iter_mut().for_each(|event| event.bytes = items[event.object as usize].size);
    if !is_inferred {
        deletes::tell_from_reads(entries, items, &mut events);
    }
    add_flushes(journal, &mut events);
    (events, is_inferred.then_some(doubt))
}
