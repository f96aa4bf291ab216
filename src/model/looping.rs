//! LRU and Random where a share s of the requests goes round L further objects. One of those returns after g = L/s
//! requests, and the other objects have the popularities q.
//!
//! LRU: Σ (1 − e^(−qT)) + min(sT, L) = C. The loop hits if g ≤ T, and else never.
//! Random: Σ qT/(1 + qT) + sT(1 − e^(−g/T)) = C. The loop hits with the chance e^(−g/T).

use wide::f64x4;

use super::numerics::{bisect, lanes};
use super::solver::{self, Filled, Presence};
use super::{Hint, Rate, che::Clock, locality};
use crate::workload::{Group, Locality, Segment, Turns};

/// Among so many objects none comes twice, so t requests for them fill exactly t slots.
const COUNTLESS: f64 = 1e40;

/// The cache size from which LRU hits a loop.
#[derive(Clone, Copy, Debug)]
pub struct Cliff {
    pub capacity: f64,
    /// How much the space that one round takes varies, as a standard deviation. The real cliff is rounded by that.
    pub deviation: f64,
}

impl Cliff {
    pub fn of(groups: &[Group], looped: &Segment) -> Option<Self> {
        if looped.turns == Turns::Scan {
            return None;
        }
        let round = 1.0 / looped.top;
        let (mut others, mut variance, mut growth) = (0.0, 0.0, 0.0);
        for group in groups.iter().filter(|group| group.class != looped.class) {
            let seen = Rate::within(group.p * round);
            others += group.weight * group.space * seen.hit;
            variance += group.weight * group.space * group.space * seen.hit * seen.miss;
            growth += group.weight * group.space * group.p * seen.miss;
        }
        // The loop's requests come at random moments, so the length of a round varies too.
        variance += (growth * round).powi(2) / looped.count as f64;
        Some(Self { capacity: looped.count as f64 * looped.space as f64 + others, deviation: variance.sqrt() })
    }

    /// Whether at this size the loop hits in some rounds and not in others.
    pub fn is_near(self, capacity: f64) -> bool {
        (capacity - self.capacity).abs() < 3.5 * self.deviation
    }
}

/// The same groups, with `objects` in place of the loop's own.
fn replacing(groups: &[Group], looped: &Segment, objects: f64) -> Vec<Group> {
    let p = looped.mass / objects.max(1.0);
    let replaced =
        |group: &Group| if group.class == looped.class { Group { p, weight: objects, ..*group } } else { *group };
    groups.iter().map(replaced).collect()
}

fn with_rate_of_loop(groups: &[Group], looped: &Segment, mut filled: Filled, rate: Rate) -> Filled {
    for (_, own) in groups.iter().zip(&mut filled.rates).filter(|(group, _)| group.class == looped.class) {
        *own = rate;
    }
    filled
}

pub fn lru(groups: &[Group], looped: &Segment, capacity: f64, hint: &mut Hint) -> Filled {
    if Cliff::of(groups, looped).is_none_or(|cliff| capacity < cliff.capacity) {
        let filled = Clock::Che.fill(&replacing(groups, looped, COUNTLESS), capacity, hint);
        return with_rate_of_loop(groups, looped, filled, Rate::MISS);
    }
    let room = capacity - looped.count as f64 * looped.space as f64;
    let mut filled = Clock::Che.fill(&replacing(groups, looped, 0.0), room, hint);
    if looped.mass == 1.0 {
        filled.time = f64::INFINITY;
    }
    with_rate_of_loop(groups, looped, filled, Rate::HIT)
}

/// LRU's time where the other requests have locality: they get the room that the loop leaves them in that time.
pub fn lru_time(groups: &[Group], looped: &Segment, locality: Locality, capacity: f64) -> f64 {
    if looped.mass == 1.0 {
        return lru(groups, looped, capacity, &mut Hint::default()).time;
    }
    let others = replacing(groups, looped, 0.0);
    let time = |room: f64| locality::fill(&others, locality, f64::INFINITY, room, &mut Hint::default()).time;
    let of_loop = |time: f64| (looped.mass * time).min(looped.count as f64) * looped.space as f64;
    let room = bisect(0.0, capacity, 24, |room| room + of_loop(time(room)) >= capacity).1;
    let is_held = capacity - room >= of_loop(f64::INFINITY) * (1.0 - 1e-6) - 1e-6 * capacity;
    if is_held { time(room) } else { (capacity - room) / (looped.mass * looped.space as f64) }
}

/// The presence of an object that comes every g requests, given x = T/g.
fn in_turn(x: f64) -> Presence {
    let inside = -x * (-1.0 / x).exp_m1();
    let (outside, slope) = if x > 1e5 { (0.5 / x, 0.5 / x) } else { (1.0 - inside, inside - (-1.0 / x).exp()) };
    let first = |value: f64| f64x4::from_array([value, 0.0, 0.0, 0.0]);
    Presence { inside: first(inside), outside: first(outside), slope: first(slope) }
}

pub fn random(groups: &[Group], looped: &Segment, capacity: f64, hint: &mut Hint) -> Filled {
    let objects = if looped.turns == Turns::Scan { COUNTLESS } else { looped.count as f64 };
    let own = Group { p: looped.mass / objects, weight: objects, space: looped.space as f64, ..groups[0] };
    // The solver takes four groups at a time, so the loop gets the last four to itself.
    let mut all = replacing(groups, looped, 0.0);
    all.resize(groups.len().next_multiple_of(4), Group { weight: 0.0, ..own });
    all.push(own);
    let last = all.len() / 4;
    let presence =
        |index: usize, x: f64x4| if index == last { in_turn(x.to_array()[0]) } else { solver::odds(index, x) };
    let mut filled = solver::fill(&all, &lanes(&all, |group| group.p), capacity, hint, presence);
    filled.rates.truncate(groups.len());
    let evicted = Rate::within(1.0 / (own.p * filled.time));
    with_rate_of_loop(groups, looped, filled, Rate { hit: evicted.miss, miss: evicted.hit })
}
