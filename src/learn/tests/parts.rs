//! The learner's parts, each on a journal that is small enough to work out by hand.

use super::super::{Analysis, Premises};
use crate::sim::NEVER;
use crate::sim::server_replay::Operation;
use crate::workload::{Action, Entry, Journal, Notes, Parameters, Verdict};

/// A line is a time in ticks, a key and what was done. A store sets a TTL of a minute.
fn analysed(is_look_aside: bool, lines: impl IntoIterator<Item = (u64, String, Action)>) -> Analysis {
    let mut notes = Notes::default();
    for (ticks, text, action) in lines {
        notes.cells.push(text.as_bytes());
        let ttl = if action == Action::Store { 60_000 } else { Entry::NO_TTL };
        let entry = Entry { ttl, ..Entry::new(ticks, action, 100) };
        notes.entries.push((xxhash_rust::xxh3::xxh3_64(text.as_bytes()), entry));
    }
    let mut journal = Journal::new(is_look_aside, Parameters::All, u64::MAX);
    journal.add(&notes);
    journal.finish();
    Analysis::of(&journal, &Premises::default())
}

#[test]
fn keys_are_grouped_by_their_shape() {
    let keys =
        (0..90).flat_map(|id| [format!("/img/{id}.jpg"), format!("/shop/item-{id}?page=2"), format!("user:{id}")]);
    let analysis = analysed(false, keys.zip(0..).map(|(key, ticks)| (ticks, key, Action::Read(None))));
    let names: Vec<&str> = analysis.findings.groups.iter().map(|group| &*group.name).collect();
    assert_eq!(names, ["/img/*.jpg", "/shop/item-*?*", "user:*"]);
}

#[test]
fn in_a_key_value_store_a_read_that_a_store_follows_was_a_miss() {
    let (read, store) = (Action::Read(None), Action::Store);
    let actions = [read, store, read, Action::Delete, store, read];
    let analysis = analysed(true, (0..).zip(actions).map(|(ticks, action)| (100 * ticks, "k".into(), action)));
    let operations: Vec<Operation> = analysis.log.events.iter().map(|event| event.operation).collect();
    let [miss, hit] = [Verdict::Miss, Verdict::Hit].map(|verdict| Operation::Read(Some(verdict)));
    assert_eq!(operations, [miss, hit, Operation::Delete, Operation::Overwrite, hit]);
    assert_eq!(analysis.log.items[0].ttl, 60_000);
}

#[test]
fn a_log_is_shorter_than_a_stay_if_new_keys_still_hit_late() {
    let findings = |last_warm_key: u64| {
        let verdict = |id: u64| if id <= last_warm_key && id.is_multiple_of(2) { Verdict::Hit } else { Verdict::Miss };
        let lines = (0..200).map(|id| (id, format!("/page/{id}"), Action::Read(Some(verdict(id)))));
        analysed(false, lines).findings
    };
    let signs = [0, 90, 150].map(findings).map(|found| (found.is_warm, found.is_shorter_than_a_stay));
    assert_eq!(signs, [(false, false), (true, false), (true, true)]);
    assert_eq!(findings(150).groups[0].ttl, NEVER);
}
