//! What is requested: popularity laws, sizes, freshness, samplers and traces. Knows no caches.

mod blocks;
mod census;
mod disorder;
mod freshness;
mod heavy;
pub mod journal;
mod law;
mod locality;
mod looping;
mod miniature;
mod numberer;
mod numbering;
mod parameters;
mod quadrature;
mod sampler;
mod segment;
mod table;
#[cfg(test)]
mod tests;
mod trace;
mod trace_builder;
mod ttl_rule;
mod verdict;

use serde::Serialize;

pub use census::{Alike, spectrum};
pub use disorder::Ordering;
pub use freshness::Freshness;
pub use journal::{Action, Entry, Journal, LONGEST_KEY, Meaning, Notes, Response};
pub use law::Law;
pub use locality::Locality;
pub use looping::Circuit;
pub use miniature::Miniature;
pub use parameters::Parameters;
pub use quadrature::{Detail, gauss_nodes, log_panels};
pub use sampler::{Rng, Sampler, seeded};
pub use segment::{Group, Segment, Shape, Turns};
pub use table::{Run, Table};
pub use trace::{Clock, Cursor, TICKS_PER_SECOND, Trace};
pub use trace_builder::{Record, SizeRepairs, TraceBuilder};
pub use ttl_rule::{TtlRule, TtlRules, host_and_path, pattern_matches};
pub use verdict::Verdict;

/// One kind of traffic.
#[derive(Clone, Debug)]
pub struct Class {
    /// Its share of the requests, in any unit common to the classes.
    pub share: f64,
    pub law: Law,
    /// Bytes per object, unless the law is a table that brings its own.
    pub size: u64,
    pub freshness: Freshness,
}

/// Requests for a catalogue. Objects have keys from 0, class after class, by rank.
#[derive(Clone, Debug, Serialize)]
pub struct Workload {
    segments: Vec<Segment>,
    pub locality: Locality,
    /// An object leaves a cache once this many requests have gone by without one for it.
    pub idle: f64,
    /// For so many requests past its freshness a copy is still served, while it is fetched again.
    pub grace: f64,
    /// Whether requests come at random times and not one a slot, so that a time need not be a whole number of them.
    pub has_random_arrivals: bool,
}

impl Workload {
    /// With `by_bytes` an object takes its size in a cache, otherwise one slot.
    pub fn new(classes: &[Class], by_bytes: bool) -> Self {
        let shares: f64 = classes.iter().map(|class| class.share).sum();
        let mut segments = Vec::new();
        let mut class_key = 0;
        for (index, class) in classes.iter().enumerate() {
            let start = segments.len();
            let mut ranks = 0;
            for piece in class.law.pieces() {
                let size = piece.size.unwrap_or(class.size);
                segments.push(Segment {
                    shape: piece.shape,
                    top: piece.top,
                    count: piece.count,
                    mass: 0.0,
                    first_key: class_key + ranks,
                    ranks_before: ranks,
                    size,
                    space: if by_bytes { size } else { 1 },
                    class: index,
                    freshness: class.freshness,
                    turns: Turns::Drawn,
                });
                ranks += piece.count;
            }
            class_key += ranks;
            normalise(&mut segments[start..], class.share / shares);
        }
        let has_random_arrivals = classes.iter().any(|class| matches!(class.freshness, Freshness::Timed(_)));
        Self { segments, locality: Locality::NONE, idle: f64::INFINITY, grace: 0.0, has_random_arrivals }
    }

    /// One class of objects that take one slot each.
    pub fn of(law: Law, freshness: Freshness) -> Self {
        let class = Class { share: 1.0, law, size: 1, freshness };
        Self::new(&[class], false)
    }

    /// The same requests, for copies that never go stale.
    pub fn without_freshness(&self) -> Self {
        Self { grace: 0.0, ..self.clone() }.with_freshness(|_| Freshness::Forever)
    }

    pub fn with_freshness(mut self, of: impl Fn(&Segment) -> Freshness) -> Self {
        for segment in &mut self.segments {
            segment.freshness = of(segment);
        }
        self
    }

    /// How far a simulation's clock moves from one request to the next, on average.
    pub fn ticks_a_request(&self) -> f64 {
        if self.has_random_arrivals { f64::from(1 << 24) } else { 1.0 }
    }

    pub fn segments(&self) -> &[Segment] {
        &self.segments
    }

    /// The space of the largest object that fits a capacity.
    pub fn largest_within(&self, capacity: u64) -> Option<u64> {
        self.segments.iter().map(|segment| segment.space).filter(|&space| space <= capacity).max()
    }

    pub fn objects(&self) -> u64 {
        self.segments.iter().map(|segment| segment.count).sum()
    }

    /// The capacity that holds every object that can be requested twice.
    pub fn space(&self) -> f64 {
        let returning = self.segments.iter().filter(|s| s.turns != Turns::Scan);
        returning.map(|s| s.count as f64 * s.space as f64).sum::<f64>().max(1.0)
    }

    /// The capacity past which LRU gains nothing. It must also hold the objects that have died or were scanned.
    pub fn useful_space(&self) -> f64 {
        let scan = self.looped().filter(|_| self.has_scan());
        let scanned = scan.map_or(0.0, |scan| scan.mass * scan.space as f64 * self.time_for_all_ranks());
        (self.space() + scanned.ceil()) * if self.locality.has_turnover() { 2.0 } else { 1.0 }
    }

    /// The space that each object takes, if all take the same.
    pub fn common_space(&self) -> Option<u64> {
        let first = self.segments[0].space;
        self.segments.iter().all(|s| s.space == first).then_some(first)
    }

    pub fn sizes_differ(&self) -> bool {
        self.segments.iter().any(|s| s.size != self.segments[0].size)
    }

    pub fn goes_stale(&self) -> bool {
        self.segments.iter().any(|s| s.freshness != Freshness::Forever)
    }

    /// The keys of one class.
    pub fn keys_of(&self, class: usize) -> std::ops::Range<u64> {
        let objects_before = |class: usize| {
            let earlier = self.segments.iter().filter(|s| s.class < class);
            earlier.map(|s| s.count).sum()
        };
        objects_before(class)..objects_before(class + 1)
    }

    pub fn groups(&self, detail: Detail) -> Vec<Group> {
        let mut groups = Vec::with_capacity(256);
        for segment in &self.segments {
            segment.push_groups(1, segment.count, detail, &mut groups);
        }
        groups
    }

    pub fn segment_of(&self, key: u64) -> &Segment {
        let after = self.segments.partition_point(|s| s.first_key <= key);
        &self.segments[after - 1]
    }

    /// One object as a group of weight 0: a model reports its hit rate, but no sum counts it.
    pub fn probe(&self, key: u64) -> Group {
        let segment = self.segment_of(key);
        let place = (key - segment.first_key + 1) as f64;
        segment.group(place, segment.probability(place), 0.0)
    }
}

fn normalise(segments: &mut [Segment], share: f64) {
    for segment in segments.iter_mut() {
        segment.mass = segment.top * segment.shape.sum(segment.count);
    }
    let scale = share / segments.iter().map(|segment| segment.mass).sum::<f64>();
    for segment in segments {
        segment.top *= scale;
        segment.mass *= scale;
    }
}
