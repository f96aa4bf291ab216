//! A case as the settings of a simulated cache.

use super::{Case, Replayed};
use crate::sim::{NEVER, Setup};
use crate::workload::TICKS_PER_SECOND;

impl Case {
    pub fn setup(&self) -> Setup {
        let subject = &self.subject;
        let goes_by_clock = subject.replayed.is_some_and(Replayed::goes_by_clock);
        Setup {
            capacity: self.capacity,
            objects_held: self.objects_held(),
            dense_keys: self.dense_keys(),
            idle: self.idle_ticks(),
            grace: self.grace_ticks(goes_by_clock),
            ticks_per_second: if goes_by_clock { TICKS_PER_SECOND } else { subject.rate * self.ticks_a_request() },
            seed: subject.seed,
            admission: subject.admission,
        }
    }

    /// About how many objects fill the cache.
    fn objects_held(&self) -> u64 {
        let workload = &self.subject.workload;
        let mean_space: f64 = workload.segments().iter().map(|segment| segment.mass * segment.space as f64).sum();
        let fitting = (self.capacity as f64 / mean_space).round() as u64;
        if workload.is_endless() { fitting } else { fitting.min(workload.objects()) }
    }

    /// An array by key is quicker than a hash table, and is used where it is not much larger.
    fn dense_keys(&self) -> Option<usize> {
        let workload = &self.subject.workload;
        let largest = workload.segments().iter().map(|segment| segment.space).max().unwrap_or(1);
        let longest_array = (self.capacity / largest).saturating_mul(16).clamp(4096, 1 << 24);
        let is_dense = workload.objects() <= longest_array && !workload.is_endless();
        is_dense.then_some(workload.objects() as usize)
    }

    fn ticks_a_request(&self) -> f64 {
        if self.subject.replayed.is_some() { 1.0 } else { self.subject.workload.ticks_a_request() }
    }

    fn grace_ticks(&self, goes_by_clock: bool) -> u64 {
        let ticks_a_request = if goes_by_clock { TICKS_PER_SECOND / self.subject.rate } else { self.ticks_a_request() };
        ((self.subject.workload.grace * ticks_a_request).round() as u64).min(NEVER)
    }

    fn idle_ticks(&self) -> u64 {
        let ticks = match self.subject.replayed.and_then(|replayed| replayed.idle_seconds) {
            Some(seconds) => (seconds * TICKS_PER_SECOND).round(),
            None if self.ticks_a_request() > 1.0 => self.subject.workload.idle * self.ticks_a_request(),
            // It is still there for the last of those requests.
            None => self.subject.workload.idle.round() + 1.0,
        };
        (ticks as u64).clamp(1, NEVER)
    }
}
