//! Finds what has reached its deadline, whatever order a policy keeps it in.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::NEVER;
use super::store::{BySlot, Slot};

#[derive(Clone, Copy, Default)]
struct Times {
    deadline: u64,
    /// When its alarm rings, or 0 for none. A later deadline does not move the alarm, so it may ring early.
    alarm: u64,
}

#[derive(Default)]
pub struct Timer {
    times: BySlot<Times>,
    alarms: BinaryHeap<Reverse<(u64, Slot)>>,
}

impl Timer {
    pub fn set(&mut self, slot: Slot, deadline: u64) {
        let (deadline, mut alarm) = (deadline.max(1), self.times.get(slot).alarm);
        if deadline >= NEVER && alarm == 0 {
            return;
        }
        if alarm == 0 || deadline < alarm {
            alarm = deadline;
            self.alarms.push(Reverse((alarm, slot)));
        }
        self.times.set(slot, Times { deadline, alarm });
    }

    /// A slot whose time is up. It may have been emptied meanwhile.
    #[inline]
    pub fn next_due(&mut self, now: u64) -> Option<Slot> {
        while let Some(&Reverse((time, slot))) = self.alarms.peek().filter(|Reverse((time, _))| *time <= now) {
            self.alarms.pop();
            let Times { deadline, alarm } = self.times.get(slot);
            if alarm != time {
                continue;
            }
            self.times.set(slot, Times::default());
            if deadline <= now {
                return Some(slot);
            }
            self.set(slot, deadline);
        }
        None
    }
}
