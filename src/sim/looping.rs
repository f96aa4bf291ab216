//! The requests that go through a loop or a scan, at random moments among the others.

use rand::RngExt;

use crate::workload::{Rng, Segment, Turns};

pub struct Looping {
    segment: Segment,
    /// The place that was requested last, from 1.
    place: u64,
}

impl Looping {
    pub fn new(segment: &Segment) -> Self {
        Self { segment: segment.clone(), place: 0 }
    }

    pub fn restart(&mut self) {
        self.place = 0;
    }

    /// Its segment and its next place, if the next request is one of its own.
    #[inline]
    pub fn take_turn(&mut self, rng: &mut Rng) -> Option<(&Segment, u64)> {
        (rng.random::<f64>() < self.segment.mass).then(|| {
            let is_round_over = self.segment.turns == Turns::Loop && self.place == self.segment.count;
            self.place = if is_round_over { 1 } else { self.place + 1 };
            (&self.segment, self.place)
        })
    }
}
