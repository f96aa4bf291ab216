//! A share of the requests that goes through further objects in order. Those objects are the workload's last segment,
//! so whatever goes by popularity alone needs to know nothing of them.

use super::{Freshness, Segment, Shape, Turns, Workload};

/// More than any cache holds.
const OBJECTS_OF_A_SCAN: u64 = 1 << 61;

#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
pub enum Circuit {
    Loop { objects: u64 },
    Scan,
}

impl Workload {
    /// Its objects are like the law's last one, but for how they are requested.
    pub fn with_loop(mut self, circuit: Circuit, share: f64) -> Self {
        let last = self.segments[self.segments.len() - 1].clone();
        let (count, turns) = match circuit {
            Circuit::Loop { objects } => (objects, Turns::Loop),
            Circuit::Scan => (OBJECTS_OF_A_SCAN, Turns::Scan),
        };
        let freshness = match last.freshness {
            Freshness::ByRank { .. } => Freshness::Uniform(last.life(last.count as f64) as u64 + 1),
            same_for_all => same_for_all,
        };
        for segment in &mut self.segments {
            segment.top *= 1.0 - share;
            segment.mass *= 1.0 - share;
        }
        self.segments.retain(|_| share < 1.0);
        self.segments.push(Segment {
            shape: Shape::Flat,
            top: share / count as f64,
            count,
            mass: share,
            first_key: self.objects(),
            ranks_before: 0,
            class: last.class + 1,
            freshness,
            turns,
            ..last
        });
        self
    }

    /// The objects of its loop or its scan.
    pub fn looped(&self) -> Option<&Segment> {
        self.segments.last().filter(|last| last.turns != Turns::Drawn)
    }

    pub fn has_scan(&self) -> bool {
        self.looped().is_some_and(|looped| looped.turns == Turns::Scan)
    }

    /// The segments whose objects have a rank.
    pub fn ranked(&self) -> &[Segment] {
        &self.segments[..self.segments.len() - usize::from(self.looped().is_some())]
    }

    pub fn ranks(&self) -> u64 {
        self.ranked().iter().map(|segment| segment.count).sum()
    }

    /// Whether a request depends on those before it.
    pub fn has_order(&self) -> bool {
        self.locality.is_some() || self.looped().is_some()
    }

    /// Whether there are always new objects to come.
    pub fn is_endless(&self) -> bool {
        self.locality.has_turnover() || self.has_scan()
    }

    /// In so many requests all ranks come, but for some that have next to none of the requests.
    pub fn time_for_all_ranks(&self) -> f64 {
        let rarest = self.ranked().iter().map(|segment| segment.probability(segment.count as f64)).fold(1.0, f64::min);
        12.0 / rarest.max(1e-6 / self.ranks().max(1) as f64)
    }
}
