//! Finds the objects that have gone too long without a request, whatever order the policy keeps them in.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::store::{BySlot, Slot, Store};

pub struct IdleTimer {
    timeout: u64,
    /// When each slot's object leaves, or 0 for a slot that is not in `alarms`.
    deadlines: BySlot<u64>,
    /// At most one for each slot. A later request does not move it, so it may ring early.
    alarms: BinaryHeap<Reverse<(u64, Slot)>>,
}

impl IdleTimer {
    pub fn new(timeout: u64) -> Self {
        Self { timeout, deadlines: BySlot::default(), alarms: BinaryHeap::new() }
    }

    pub fn restart(&mut self, slot: Slot, now: u64) {
        if self.deadlines.get(slot) == 0 {
            self.alarms.push(Reverse((now + self.timeout, slot)));
        }
        self.deadlines.set(slot, now + self.timeout);
    }

    /// A held object whose time is up.
    pub fn next_due(&mut self, store: &Store, now: u64) -> Option<Slot> {
        while let Some(&Reverse((_, slot))) = self.alarms.peek().filter(|Reverse((time, _))| *time <= now) {
            self.alarms.pop();
            let deadline = self.deadlines.get(slot);
            if deadline > now {
                self.alarms.push(Reverse((deadline, slot)));
                continue;
            }
            self.deadlines.set(slot, 0);
            if store.holds(slot) {
                return Some(slot);
            }
        }
        None
    }
}
