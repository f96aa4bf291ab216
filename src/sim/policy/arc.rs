//! ARC splits the cache between objects requested once and more often, and moves the boundary when
//! an object that it lately evicted from either part returns. Megiddo and Modha, "ARC: A Self-Tuning,
//! Low Overhead Replacement Cache". Lengths are measured in capacity, so sizes may differ. The boundary
//! moves by a multiple of the returning object's size. libCacheSim moves it by as many bytes, so that with sizes its
//! boundary hardly moves, and its result depends on the unit.

use super::{Insides, Lane, Policy, Queue, Request, Setup, Slot, Store};

const ONCE: Queue = Queue::Second;
const ONCE_GHOST: Queue = Queue::SecondGhost;
const OFTEN: Queue = Queue::Main;
const OFTEN_GHOST: Queue = Queue::Ghost;

pub struct Arc {
    /// The capacity meant for objects requested once: the paper's p.
    target: f64,
}

impl Arc {
    fn adapt(&mut self, store: &Store, ghost: Slot) {
        let (own, other, sign) = if store[ghost].queue == ONCE_GHOST {
            (ONCE_GHOST, OFTEN_GHOST, 1.0)
        } else {
            (OFTEN_GHOST, ONCE_GHOST, -1.0)
        };
        let step = (store.used(other) as f64 / store.used(own) as f64).max(1.0) * store[ghost].space as f64;
        self.target = (self.target + sign * step).clamp(0.0, store.capacity as f64);
    }

    /// The paper's REPLACE.
    fn demote(&self, store: &mut Store, favour_often: bool) {
        let once = store.used(ONCE) as f64;
        if once > 0.0 && (once > self.target || (favour_often && once == self.target) || store.used(OFTEN) == 0) {
            store.make_newest(store.oldest(ONCE), ONCE_GHOST);
        } else {
            store.make_newest(store.oldest(OFTEN), OFTEN_GHOST);
        }
    }
}

/// Keeps the once-requested lists within the capacity, and all four within twice that.
fn forget_for(store: &mut Store, request: &Request) {
    let once_side = |store: &Store| store.used(ONCE) + store.used(ONCE_GHOST) + request.space;
    while once_side(store) > store.capacity {
        store.remove(store.oldest(if store.used(ONCE_GHOST) > 0 { ONCE_GHOST } else { ONCE }));
    }
    while once_side(store) + store.used(OFTEN) + store.used(OFTEN_GHOST) > 2 * store.capacity {
        store.remove(store.oldest(OFTEN_GHOST));
    }
}

impl Policy for Arc {
    fn new(_: &Setup) -> Self {
        Self { target: 0.0 }
    }

    fn touch(&mut self, store: &mut Store, slot: Slot, _: &Request) {
        store.make_newest(slot, OFTEN);
    }

    fn admit(&mut self, store: &mut Store, ghost: Option<Slot>, request: &Request) {
        let favour_often = ghost.is_some_and(|ghost| store[ghost].queue == OFTEN_GHOST);
        match ghost {
            Some(ghost) => {
                self.adapt(store, ghost);
                store.remove(ghost);
            }
            None => forget_for(store, request),
        }
        while store.lacks_room(request) {
            self.demote(store, favour_often);
        }
        store.insert(if ghost.is_some() { OFTEN } else { ONCE }, request);
    }

    fn insides(&self, store: &Store) -> Insides {
        let lanes = [
            Lane::of(store, ONCE, "once", "it was the oldest of those seen once, whose list had reached its target"),
            Lane::of(
                store,
                OFTEN,
                "often",
                "it was the oldest of those seen often, and the other list was within its target",
            ),
            Lane::of(store, ONCE_GHOST, "once, ghost", ""),
            Lane::of(store, OFTEN_GHOST, "often, ghost", ""),
        ];
        Insides { target: Some(self.target), ..Insides::of(lanes) }
    }
}
