//! The lowest of many priorities that fall linearly with time: a kinetic tournament (Basch, Guibas and
//! Hershberger, "Data structures for mobile data"). A match is replayed only when its result may change.

use super::store::Slot;

/// rate·(end − now)
#[derive(Clone, Copy)]
pub struct Falling {
    pub rate: f64,
    pub end: u64,
    /// Of equal values, the higher key is the lower.
    pub key: u64,
}

impl Falling {
    pub fn at(&self, now: u64) -> f64 {
        self.rate * self.end.saturating_sub(now) as f64
    }
}

#[derive(Clone, Copy)]
struct Match {
    lowest: Option<(Slot, Falling)>,
    /// Nothing in or below this match changes before then.
    valid_until: u64,
}

const EMPTY: Match = Match { lowest: None, valid_until: u64::MAX };

pub struct Tournament {
    /// A binary heap's layout from index 1. The second half is one leaf a slot.
    matches: Vec<Match>,
}

impl Tournament {
    pub fn new() -> Self {
        Self { matches: vec![EMPTY; 16] }
    }

    pub fn set(&mut self, slot: Slot, priority: Option<Falling>) {
        while slot as usize >= self.matches.len() / 2 {
            let leaves = self.matches.split_off(self.matches.len() / 2);
            let count = leaves.len();
            self.matches = vec![Match { valid_until: 0, ..EMPTY }; 2 * count];
            self.matches.extend(leaves);
            self.matches.resize(4 * count, EMPTY);
        }
        let mut index = self.matches.len() / 2 + slot as usize;
        self.matches[index].lowest = priority.map(|priority| (slot, priority));
        while index > 1 {
            index /= 2;
            self.matches[index].valid_until = 0;
        }
    }

    pub fn lowest(&mut self, now: u64) -> Option<(Slot, Falling)> {
        self.replay(1, now);
        self.matches[1].lowest
    }

    fn replay(&mut self, index: usize, now: u64) {
        if now < self.matches[index].valid_until {
            return;
        }
        self.replay(2 * index, now);
        self.replay(2 * index + 1, now);
        let (left, right) = (self.matches[2 * index], self.matches[2 * index + 1]);
        let mut result =
            Match { lowest: left.lowest.or(right.lowest), valid_until: left.valid_until.min(right.valid_until) };
        if let (Some(a), Some(b)) = (left.lowest, right.lowest) {
            let (low, high) = if (a.1.at(now), b.1.key) < (b.1.at(now), a.1.key) { (a, b) } else { (b, a) };
            result.lowest = Some(low);
            // Values stop at 0, so an object that has run out stays lowest.
            if high.1.rate > low.1.rate && low.1.end > now {
                let wait = (high.1.at(now) - low.1.at(now)) / (high.1.rate - low.1.rate);
                result.valid_until = result.valid_until.min(now.saturating_add((wait as u64).max(1)));
            }
        }
        self.matches[index] = result;
    }
}
