//! Decides whether a cache can be simulated in miniature, and turns that run's figures into the real cache's.

use super::budget::{self, FEWEST_LARGEST};
use crate::engine::subject::{Case, Focus};
use crate::engine::value::Value;
use crate::model::{Hint, Model, che, oversize, random};
use crate::series::Policy;
use crate::sim::steady::Measured;
use crate::sim::{Mixing, Spec};
use crate::workload::{Miniature, Segment, Workload};

/// How many objects the miniature cache holds, at each attempt.
const HELD: [f64; 3] = [2048.0, 16_384.0, 131_072.0];
/// The steps where each result must be confirmed by the next.
const HELD_IN_PAIRS: [f64; 5] = [1024.0, 4096.0, 16_384.0, 65_536.0, 262_144.0];
/// With locality, a real time of fewer requests than this depends on their being whole, which no miniature keeps.
const SHORTEST_TIME: f64 = 100.0;
/// The formulas must give the miniature and the real cache the same hit rate to within this.
const LARGEST_GAP: f64 = 0.001;
/// What a policy's hit rate may differ by between a cache of two thousand objects and a much larger one.
const ALLOWANCE: f64 = 0.0005;

pub struct Scaled {
    pub case: Case,
    /// The share of the objects that it has.
    pub scale: f64,
    /// For each focus, its miss rate's worth in the real cache's, and how far the formulas say that it is off.
    conversions: Vec<(f64, f64)>,
}

/// The requests, or the bytes, that a focus counts. `None` for one that a miniature cannot measure.
fn weight(workload: &Workload, focus: Focus) -> Option<f64> {
    let sum =
        |worth: &dyn Fn(&Segment) -> f64| workload.segments().iter().map(|segment| segment.mass * worth(segment)).sum();
    match focus {
        Focus::Requests | Focus::Part(_) => Some(1.0),
        Focus::Bytes => Some(sum(&|segment| segment.size as f64)),
        Focus::Class(class) => Some(sum(&|segment| f64::from(u8::from(segment.class == class)))),
        Focus::Object { .. } => None,
    }
}

/// Whether no formula vouches for a miniature. With locality or a loop only LRU's does, where it holds.
pub fn needs_a_second(spec: Spec, case: &Case) -> bool {
    let workload = &case.subject.workload;
    let has_formula =
        spec.is_lru && Policy::Lru.usual_formula().is_some_and(|che| che.entry().holds.refusal(workload).is_none());
    workload.has_order() && !has_formula
}

/// Whether the clocks of both are fine enough for the shortest time that matters.
fn keeps_times(real: &Workload, miniature: &Miniature) -> bool {
    let lives = real.segments().iter().map(|segment| segment.life(1.0));
    let shortest = lives.fold(real.locality.life.min(real.idle), f64::min);
    let is_fine_in_real = real.has_random_arrivals || shortest >= SHORTEST_TIME;
    let is_fine_in_miniature = shortest * miniature.pace * miniature.workload.ticks_a_request() >= SHORTEST_TIME;
    !miniature.workload.has_random_arrivals || (is_fine_in_real && is_fine_in_miniature)
}

impl Scaled {
    /// The sound miniatures, the smallest first. There is none if the cache is small enough to run in full.
    pub fn ladder(spec: Spec, real: &Case, foci: &[Focus]) -> impl Iterator<Item = Self> + use<> {
        let (fill_time, held) = budget::filling(real);
        let locality = real.subject.workload.locality;
        let stay = real.subject.quick().iter().map(|group| group.life.max(1.0)).fold(fill_time, f64::min);
        // Only the first request of a burst brings an object back.
        let stay = stay.min(locality.life) * (1.0 - locality.burst);
        // In powers of two, so that the last digit of a formula cannot change a simulation.
        let (held, stay) = (budget::rounded(held), budget::rounded(stay));
        let sizes: &[f64] = if needs_a_second(spec, real) { &HELD_IN_PAIRS } else { &HELD };
        let mut scales: Vec<f64> = sizes.iter().map(|wanted| (wanted / held).min(1.0)).collect();
        scales.dedup();
        if real.subject.requests.is_some() || real.capacity == 0 {
            scales.clear();
        }
        // A policy that counts requests forgets old favourites by the count of the hottest ones.
        let slows = !(real.subject.workload.has_order() && matches!(spec.mixing, Mixing::Slow { .. }));
        let (real, foci) = (real.clone(), foci.to_vec());
        scales.into_iter().filter_map(move |scale| Self::at_scale(&real, &foci, scale, stay, slows))
    }

    fn at_scale(real: &Case, foci: &[Focus], scale: f64, stay: f64, slows: bool) -> Option<Self> {
        let capacity = (real.capacity as f64 * scale).round();
        let largest = real.subject.workload.largest_within(real.capacity)?;
        if scale < 1.0 && capacity < FEWEST_LARGEST * largest as f64 {
            return None;
        }
        // At full scale the only gain is from slowing the hottest objects down.
        let miniature = Miniature::new(&real.subject.workload, scale, stay, slows)
            .filter(|small| scale < 1.0 || small.pace < 0.25)?;
        if !keeps_times(&real.subject.workload, &miniature) {
            return None;
        }
        let case = real.subject.in_miniature(&miniature).at(capacity as u64);
        // The smaller a cache, the rounder its cliff. The formulas draw a step in both, and would not notice.
        if scale < 1.0 && case.is_on_cliff() {
            return None;
        }
        let models: [Model; 2] = [|p, h| oversize::solve(che::che, p, h), |p, h| oversize::solve(random::che, p, h)];
        let mut conversions = Vec::new();
        for &focus in foci {
            let worth =
                miniature.pace / scale * weight(&miniature.workload, focus)? / weight(&real.subject.workload, focus)?;
            let miss = |case: &Case, model: Model| {
                Some(case.evaluate(model, case.subject.quick(), &[focus], &mut Hint::default()).ok()?[0]?.miss)
            };
            let mut gap: f64 = 0.0;
            for model in models.into_iter().filter(|_| !matches!(focus, Focus::Part(_))) {
                gap = gap.max((worth * miss(&case, model)? - miss(real, model)?).abs());
            }
            if gap > LARGEST_GAP {
                return None;
            }
            conversions.push((worth, gap));
        }
        Some(Self { case, scale, conversions })
    }

    /// How many of the real cache's points one of the miniature's is.
    pub fn worth(&self) -> f64 {
        self.conversions.iter().map(|conversion| conversion.0).fold(0.0, f64::max)
    }

    pub fn value(&self, focus: usize, measured: Measured) -> Value {
        let (worth, gap) = self.conversions[focus];
        let miss = (worth * (1.0 - measured.value)).min(1.0);
        let allowance = gap + ALLOWANCE.min(0.05 * miss);
        let end = |hit: f64, side: f64| (1.0 - worth * (1.0 - hit) + side * allowance).clamp(0.0, 1.0);
        let interval = Some((end(measured.low, -1.0), end(measured.high, 1.0)));
        Value { hit: 1.0 - miss, miss, interval, settled: measured.settled, scale: Some(self.scale), refreshes: 0.0 }
    }
}
