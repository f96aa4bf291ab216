//! A fleet of k LRU caches that each get a k-th of the requests, alone or in front of a second level.
//!
//! Time is in the whole fleet's requests. A copy keeps the deadline of the origin's fetch, as with HTTP's `Age`.
//! With q = p/k and the silence m = min(F, kT₁), an object passes the first level at the rate
//!
//! λ = (1 − h₂)·alone + h₂·together, together = (1 + (k − 1)(1 − e^(−qm)) + p(F − m)·e^(−pT₁))/(F + 1/p).
//!
//! `alone` is the rate without a second level, and `together` that behind one which never evicts. Eviction alone
//! would cause e = λ(1 − h₂) fetches. With η = e/(1 − eT₂), the mean time between two fetches is F + 1/p for F ≤ T₂,
//! and else T₂ + (1 − e^(−η(F−T₂)))/η + e^(−η(F−T₂))/p. The origin sees its reciprocal, or λ if that is less.

use super::che::Clock;
use super::second_level::MissStream;
use super::solver::Filled;
use super::{Hint, Rate, Solution, oversize, renewal};
use crate::workload::Group;

/// With a TTL the two levels depend on each other, and this many rounds settle them.
const ROUNDS: usize = 4;

/// Shares of all the requests.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Flows {
    /// Those that pass the first level.
    pub passed: f64,
    pub origin: f64,
}

impl Flows {
    /// The hit rate of what reaches the second level.
    pub fn second_hit_rate(self) -> f64 {
        if self.passed > 0.0 { (1.0 - self.origin / self.passed).max(0.0) } else { 1.0 }
    }

    /// The mean delay as a share of a miss's, if a hit in the second level takes the share `hop` of that.
    pub fn delay(self, hop: f64) -> f64 {
        hop * self.passed + (1.0 - hop) * self.origin
    }
}

/// One of the caches, solved as if copies never went stale. That much is the same for any k.
pub struct Fleet<'a> {
    groups: &'a [Group],
    capacity: f64,
    /// Its time is in one cache's own requests.
    each: Filled,
}

/// The fetches for each request, for an object that is requested at the rate p, if eviction alone causes the share
/// `evicted` of its requests to fetch, and never within `time` of each other.
fn fetches(Group { p, life, .. }: &Group, evicted: f64, time: f64) -> f64 {
    if life.is_infinite() {
        return evicted;
    }
    if *life <= time {
        return 1.0 / (1.0 + p * life);
    }
    let hazard = p * evicted / (1.0 - p * evicted * time).max(f64::EPSILON);
    let Rate { hit: is_evicted, miss: expires } = Rate::within(hazard * (life - time));
    let exposed = if hazard > 0.0 { is_evicted / hazard } else { life - time };
    1.0 / (p * (time + exposed) + expires)
}

impl<'a> Fleet<'a> {
    pub fn new(groups: &'a [Group], capacity: f64) -> Self {
        Self { groups, capacity, each: oversize::fill(Clock::Che, groups, capacity) }
    }

    fn solution(&self, rates: Vec<Rate>) -> Solution<'a> {
        Solution { groups: self.groups.into(), rates }
    }

    fn without_second_level(&self, rates: Vec<Rate>) -> Flows {
        let passed = self.solution(rates).overall().miss;
        Flows { passed, origin: passed }
    }

    /// Each cache sees a k-th of the requests, so a copy lasts for a k-th as many of them.
    fn alone(&self, caches: f64) -> Vec<Rate> {
        let own: Vec<Group> = self.groups.iter().map(|group| Group { life: group.life / caches, ..*group }).collect();
        renewal::with_freshness(&own, Filled { time: self.each.time, rates: self.each.rates.clone() })
    }

    pub fn separate(&self, caches: f64) -> Flows {
        self.without_second_level(self.alone(caches))
    }

    /// They are as one cache of all their sizes, but for objects that fit none of them.
    pub fn hashed(&self, caches: f64) -> Flows {
        let fitting = oversize::without(self.groups, self.capacity);
        let mut filled = Clock::Che.fill(&fitting, caches * self.capacity, &mut Hint::default());
        oversize::as_misses(self.groups, self.capacity, &mut filled.rates);
        self.without_second_level(renewal::with_freshness(self.groups, filled))
    }

    /// Where the second level never evicts, all of an object's copies expire at once.
    fn together(&self, group: &Group, unexpired: Rate, caches: f64) -> f64 {
        let Group { p, life, space, .. } = *group;
        if life.is_infinite() || space > self.capacity {
            return unexpired.miss;
        }
        let held = life.min(caches * self.each.time);
        let others = (caches - 1.0) * Rate::within(p / caches * held).hit;
        (1.0 + others + p * (life - held) * unexpired.miss) / (1.0 + p * life)
    }

    /// Separate caches with a second level. Unless `is_correlated`, that takes their misses for independent requests.
    pub fn shielded(&self, caches: f64, second: f64, is_correlated: bool) -> Flows {
        let (groups, alone) = (self.groups, self.alone(caches));
        let together: Vec<f64> =
            groups.iter().zip(&self.each.rates).map(|(group, &rate)| self.together(group, rate, caches)).collect();
        let silence = |group: &Group| {
            let silence = self.each.time.min(group.life / caches);
            if is_correlated && group.space <= self.capacity && silence.is_finite() { silence } else { 0.0 }
        };
        let silences: Vec<f64> = groups.iter().map(silence).collect();
        let rounds = if groups.iter().any(|group| group.life.is_finite()) { ROUNDS } else { 1 };

        let as_rate = |miss: f64| Rate { hit: 1.0 - miss, miss };
        let mut first = self.solution(together.iter().map(|&miss| as_rate(miss)).collect());
        let mut behind = Filled { time: f64::INFINITY, rates: Vec::new() };
        for _ in 0..rounds {
            let Some(stream) = MissStream::new(&first) else { return Flows { passed: 0.0, origin: 0.0 } };
            behind = stream.behind_lru(second, &silences, if is_correlated { caches } else { 1.0 });
            for (index, rate) in first.rates.iter_mut().enumerate() {
                let absent = behind.rates[index].miss;
                *rate = as_rate(absent * alone[index].miss + (1.0 - absent) * together[index]);
            }
        }
        let to_origin = |((group, passed), behind_it): ((&Group, &Rate), &Rate)| {
            let fetched = fetches(group, passed.miss * behind_it.miss, behind.time);
            as_rate(if group.space > second { passed.miss } else { passed.miss.min(fetched) })
        };
        let origin = self.solution(groups.iter().zip(&first.rates).zip(&behind.rates).map(to_origin).collect());
        Flows { passed: first.overall().miss, origin: origin.overall().miss }
    }
}
