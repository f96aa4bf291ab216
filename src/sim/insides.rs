//! What a policy keeps, as plain data that one component can draw.

use super::store::{Queue, Slot, Store};

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Lane {
    pub name: &'static str,
    /// Why an object is evicted from here.
    pub why: &'static str,
    /// Whether it has only the names of objects.
    pub is_ghost: bool,
    /// Whether its first entry is the nearest to leaving.
    pub is_ordered: bool,
    /// Each key, with its bit or count.
    pub entries: Vec<(u64, u64)>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Insides {
    pub lanes: Vec<Lane>,
    /// What an entry's bit or count stands for; empty if nothing.
    pub marks: &'static str,
    /// The key that a hand looks at next.
    pub hand: Option<u64>,
    /// How many objects the first lane aims to hold.
    pub target: Option<f64>,
}

impl Lane {
    /// In the queue's own order.
    pub(super) fn of(store: &Store, queue: Queue, name: &'static str, why: &'static str) -> Self {
        let entries = store.members(queue).map(|slot| (store[slot].key, store[slot].mark.into())).collect();
        Self { name, why, is_ghost: matches!(queue, Queue::Ghost | Queue::SecondGhost), is_ordered: true, entries }
    }

    /// All that is held, in the order given.
    pub(super) fn ranked(store: &Store, slots: Vec<Slot>, why: &'static str) -> Self {
        Self {
            entries: slots.into_iter().map(|slot| (store[slot].key, 0)).collect(),
            ..Self::of(store, Queue::Main, "", why)
        }
    }
}

impl Insides {
    pub(super) fn of(lanes: impl Into<Vec<Lane>>) -> Self {
        Self { lanes: lanes.into(), ..Self::default() }
    }

    /// One queue, whose oldest object goes.
    pub(super) fn queue(store: &Store, why: &'static str) -> Self {
        Self::of([Lane::of(store, Queue::Main, "", why)])
    }

    /// For a policy whose choice follows no order that it keeps.
    pub(super) fn heap(store: &Store, why: &'static str) -> Self {
        Self::of([Lane { is_ordered: false, ..Lane::of(store, Queue::Main, "", why) }])
    }

    pub(super) fn marked(self, marks: &'static str) -> Self {
        Self { marks, ..self }
    }
}
