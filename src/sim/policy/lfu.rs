//! Perfect LFU counts the requests for every object, held or not, and admits one only in place of
//! objects with lower counts. Of those the longest unrequested goes first.

use hashbrown::HashMap;

use super::{Insides, Lane, Lp, Policy, Request, Setup, Slot, Store};
use crate::sim::cache::{Build, build};
use crate::sim::order::{Order, Priority};

pub struct Lfu {
    counts: HashMap<u64, u64>,
    order: Order,
    clock: u64,
}

impl Lfu {
    fn count(&mut self, request: &Request) -> Priority {
        let count = self.counts.entry(request.key).or_default();
        *count += 1;
        self.clock += 1;
        (*count, self.clock)
    }
}

impl Policy for Lfu {
    const REMEMBERS_ALL: bool = true;

    const LIMIT: Option<Build> = Some(build::<Lp>);

    fn new(_: &Setup) -> Self {
        Self { counts: HashMap::new(), order: Order::default(), clock: 0 }
    }

    fn touch(&mut self, _: &mut Store, slot: Slot, request: &Request) {
        let priority = self.count(request);
        self.order.set(slot, priority);
    }

    fn forget(&mut self, _: &Store, slot: Slot) {
        self.order.remove(slot);
    }

    fn admit(&mut self, store: &mut Store, _: Option<Slot>, request: &Request) {
        let priority = self.count(request);
        if self.order.yields_to(store, request, priority.0) {
            self.order.admit(store, request, priority, drop);
        }
    }

    fn insides(&self, store: &Store) -> Insides {
        let mut lane = Lane::ranked(store, self.order.ranked(), "it had the fewest requests");
        lane.entries.iter_mut().for_each(|(key, count)| *count = self.counts.get(key).copied().unwrap_or(0));
        Insides::of([lane]).marked("requests so far")
    }
}
