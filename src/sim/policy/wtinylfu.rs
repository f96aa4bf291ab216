//! W-TinyLFU has an LRU window of 1% in front of a segmented LRU. What leaves the window enters only in place of an
//! object that was requested less often. Einziger, Friedman and Manes, "TinyLFU: A Highly Efficient Cache Admission
//! Policy". Caffeine also adapts the window's size as it runs, and moka has no window.

use super::slru::{PROBATION, PROTECTED};
use super::{Insides, Lane, Policy, Queue, Request, Setup, Slot, Slru, Store};
use crate::sim::sketch::Sketch;

pub struct WTinyLfu {
    window_capacity: u64,
    main: Slru,
    sketch: Sketch,
}

impl WTinyLfu {
    /// Moves an object into the main part, unless it loses against one that would have to go for it.
    fn try_main(&self, store: &mut Store, key: u64, space: u64) -> bool {
        let main_capacity = store.capacity - self.window_capacity;
        if space > main_capacity {
            return false;
        }
        while store.used(PROBATION) + store.used(PROTECTED) + space > main_capacity {
            let victim = store.oldest_of(&[PROBATION, PROTECTED]);
            if self.sketch.frequency(key) <= self.sketch.frequency(store[victim].key) {
                return false;
            }
            store.remove(victim);
        }
        true
    }
}

impl Policy for WTinyLfu {
    fn new(setup: &Setup) -> Self {
        let window_capacity = setup.capacity.div_ceil(100);
        Self {
            window_capacity,
            main: Slru::of(setup.capacity - window_capacity),
            sketch: Sketch::new(setup.objects_held),
        }
    }

    #[inline]
    fn touch(&mut self, store: &mut Store, slot: Slot, request: &Request) {
        self.sketch.add(request.key);
        if store[slot].queue == Queue::Window {
            store.make_newest(slot, Queue::Window);
        } else {
            self.main.touch(store, slot, request);
        }
    }

    fn admit(&mut self, store: &mut Store, _: Option<Slot>, request: &Request) {
        self.sketch.add(request.key);
        if request.space > self.window_capacity {
            if self.try_main(store, request.key, request.space) {
                store.insert(PROBATION, request);
            }
            return;
        }
        while store.used(Queue::Window) + request.space > self.window_capacity {
            let candidate = store.oldest(Queue::Window);
            if self.try_main(store, store[candidate].key, store[candidate].space) {
                store.make_newest(candidate, PROBATION);
            } else {
                store.remove(candidate);
            }
        }
        store.insert(Queue::Window, request);
    }

    fn insides(&self, store: &Store) -> Insides {
        let window =
            Lane::of(store, Queue::Window, "window", "it was requested no more often than the one it would replace");
        let main = [(PROBATION, "probation"), (PROTECTED, "protected")]
            .map(|(queue, name)| Lane::of(store, queue, name, "the one leaving the window was requested more often"));
        let mut insides = Insides::of([&[window][..], &main].concat()).marked("requests, by its sketch");
        for (key, count) in insides.lanes.iter_mut().flat_map(|lane| &mut lane.entries) {
            *count = self.sketch.frequency(*key);
        }
        insides
    }
}
