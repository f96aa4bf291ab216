//! A workload in miniature: one object for every so many, each with their mean request rate.
//!
//! Under independent requests a cache that is scaled alike misses each object as the large one does. So its misses
//! stand for the large one's, at a cost that does not depend on the size.

use super::{Detail, Freshness, Group, Segment, Shape, Turns, Workload};

/// Objects whose popularity differs by less than this share are given one rate.
const BIN_WIDTH: f64 = 0.04;
/// An object with this many requests in a stay misses as seldom as any more popular one, so those are slowed to it.
const MOST_IN_A_STAY: f64 = 100.0;
/// An object with fewer requests than this in a stay hardly ever hits, so that wide bins do.
const FEW_IN_A_STAY: f64 = 1e-3;

pub struct Miniature {
    pub workload: Workload,

    /// How many of its requests come in the time of one real request.
    pub pace: f64,
}

/// Objects of one class that have yet to make up a whole one of the miniature.
#[derive(Default)]
struct Pending {
    objects: f64,
    mass: f64,
    bytes: f64,
    space: f64,
    /// What rounding has left over, in objects of the miniature.
    carried: f64,
}

/// The places of a segment, cut so that each part is `stride` objects or a multiple.
fn bins(segment: &Segment, stride: f64, rare: f64) -> Vec<(u64, u64)> {
    if segment.turns != Turns::Drawn {
        return vec![(1, segment.count)];
    }
    let (mut bins, mut first) = (Vec::new(), 1);
    let reach = segment.shape.reach(segment.count);
    while first <= reach {
        let width = if segment.probability(first as f64) < rare { 1.0 } else { BIN_WIDTH };
        let length = match segment.shape {
            Shape::Power(alpha) => width * first as f64 / alpha.max(0.25),
            Shape::Decay(rate) => width / rate,
            Shape::Flat if matches!(segment.freshness, Freshness::ByRank { .. }) => width * first as f64,
            Shape::Flat => reach as f64,
        };
        let last = reach.min(first - 1 + ((length / stride).floor().max(1.0) * stride).round() as u64);
        bins.push((first, last));
        first = last + 1;
    }
    bins
}

impl Miniature {
    /// `stay` is about the shortest time, in real requests, after which an object may have to be fetched again.
    /// Unless it `slows`, even the hottest objects keep their rate.
    pub fn new(real: &Workload, scale: f64, stay: f64, slows: bool) -> Option<Self> {
        let fastest = if slows { MOST_IN_A_STAY / stay } else { f64::INFINITY };
        let mut segments: Vec<(Segment, f64)> = Vec::new();
        let mut groups: Vec<Group> = Vec::new();
        for class in real.segments().chunk_by(|a, b| a.class == b.class) {
            let mut pending = Pending::default();
            let all = class.iter().flat_map(|segment| {
                bins(segment, 1.0 / scale, FEW_IN_A_STAY / stay).into_iter().map(move |bin| (segment, bin))
            });
            for (segment, (first, last)) in all {
                groups.clear();
                segment.push_groups(first, last, Detail::Quick, &mut groups);
                let objects = (last - first + 1) as f64;
                pending.objects += objects;
                pending.mass += groups.iter().map(|group| group.weight * group.p.min(fastest)).sum::<f64>();
                pending.bytes += objects * segment.size as f64;
                pending.space += objects * segment.space as f64;
                let due = pending.carried + pending.objects * scale;
                if due < 0.5 {
                    continue;
                }
                let count = due.round() as u64;
                let (size, space) = (
                    (pending.bytes / pending.objects).round() as u64,
                    (pending.space / pending.objects).round() as u64,
                );
                let top = pending.mass / pending.objects;
                let first_key = segments.last().map_or(0, |(last, _)| last.first_key + last.count);
                let own = Segment {
                    shape: Shape::Flat,
                    top,
                    count,
                    mass: top * count as f64,
                    first_key,
                    size,
                    space,
                    ..segment.clone()
                };
                segments.push((own, segment.life((first + last) as f64 / 2.0)));
                pending = Pending { carried: due - count as f64, ..Pending::default() };
            }
        }
        let pace: f64 = segments.iter().map(|(segment, _)| segment.mass).sum();
        // A burst may be over long before the miniature's next slot would come.
        let has_random_arrivals = real.has_random_arrivals || real.locality.is_some();
        let in_own_time = |(segment, life): (Segment, f64)| {
            let freshness = match life * pace {
                f64::INFINITY => Freshness::Forever,
                life if has_random_arrivals => Freshness::Timed(life),
                life => Freshness::Uniform(1 + life.round() as u64),
            };
            Segment { top: segment.top / pace, mass: segment.mass / pace, freshness, ..segment }
        };
        let segments: Vec<Segment> = segments.into_iter().map(in_own_time).collect();
        let workload = Workload {
            segments,
            locality: real.locality.at_pace(pace),
            idle: real.idle * pace,
            grace: real.grace * pace,
            has_random_arrivals,
        };
        (pace > 0.0).then_some(Self { workload, pace })
    }
}
