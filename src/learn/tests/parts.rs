//! The learner's parts, each on a journal that is small enough to work out by hand.

use super::super::Analysis;
use crate::sim::NEVER;
use crate::sim::server_replay::Operation;
use crate::workload::journal::{Action, Journal, LogSemantics, Note, Notes};
use crate::workload::{Parameters, Verdict};

/// A line is a time in ticks, a key and what was done. A store sets a TTL of a minute.
fn journal(is_look_aside: bool, lines: impl IntoIterator<Item = (u64, String, Action)>) -> Journal {
    let mut notes = Notes::default();
    for (ticks, text, action) in lines {
        notes.texts.extend(text.bytes());
        let (key, ttl) = (xxhash_rust::xxh3::xxh3_64(text.as_bytes()), (action == Action::Store).then_some(60_000));
        notes.notes.push(Note { key, ticks, size: 100, ttl, client: 0, action, text_end: notes.texts.len() });
    }
    let semantics = LogSemantics { is_look_aside, is_like_nginx: false, usual_grace: 0 };
    let mut journal = Journal::new(semantics, Parameters::All, u64::MAX);
    journal.add(&notes);
    journal.finish();
    journal
}

#[test]
fn keys_are_grouped_by_their_shape() {
    let keys =
        (0..90).flat_map(|id| [format!("/img/{id}.jpg"), format!("/shop/item-{id}?page=2"), format!("user:{id}")]);
    let analysis = Analysis::of(&journal(false, keys.zip(0..).map(|(key, ticks)| (ticks, key, Action::Read(None)))));
    let names: Vec<&str> = analysis.findings.groups.iter().map(|group| &*group.name).collect();
    assert_eq!(names, ["/img/*.jpg", "/shop/item-*?*", "user:*"]);
}

#[test]
fn in_a_key_value_store_a_read_that_a_store_follows_was_a_miss() {
    let (read, store) = (Action::Read(None), Action::Store);
    let actions = [read, store, read, Action::Delete, store, read];
    let analysis = Analysis::of(&journal(true, (0..).zip(actions).map(|(ticks, action)| (ticks, "k".into(), action))));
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
        Analysis::of(&journal(false, lines)).findings
    };
    let signs = [0, 90, 150].map(findings).map(|found| (found.is_warm, found.is_shorter_than_a_stay));
    assert_eq!(signs, [(false, false), (true, false), (true, true)]);
    assert_eq!(findings(150).groups[0].ttl, NEVER);
}
