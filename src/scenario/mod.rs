//! The parameters, their checks and spellings. Knows nothing of how anything is computed.

mod checks;
pub mod classes;
mod groups;
pub mod keys;
pub mod link;
pub mod quantities;
mod room;
pub mod rules;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use crate::data::Data;
use crate::series::{Policy, Series};
use crate::server::Server;
use crate::spelling::format;
use crate::workload::{Class, Freshness, Law, Locality, Workload};

pub use checks::{NEEDS_RATE, NEEDS_SIZE, against_applies};
pub use groups::{
    Against, Assumed, Cache, LONGEST_WALK, Levels, Mode, Page, Plot, Popularity, Simulation, Traffic, View,
    WALK_OBJECTS, Walk,
};
pub use quantities::{Capacity, LARGEST_CAPACITY, LONGEST_FRESHNESS, Limit, MOST_OBJECTS, Observation};
pub use room::Room;
pub use rules::Now;

/// Rounding a time of this many requests to whole ones changes a hit rate by under 0.03 points.
const AS_GOOD_AS_WHOLE: f64 = 1000.0;

/// Everything that decides what is computed and shown.
///
/// The keys of [`Scenario::set`] are those of links and of the command line; `docs/scenario.md` lists them.
#[derive(Clone, Debug, Default, PartialEq)]
// Only for the workers' messages. The lasting form of a scenario is its link.
#[cfg_attr(feature = "browser", derive(serde::Serialize, serde::Deserialize))]
pub struct Scenario {
    pub(crate) view: View,
    pub(crate) traffic: Traffic,
    pub(crate) cache: Cache,
    pub(crate) plot: Plot,
    pub(crate) pin: Option<Box<Scenario>>,
    pub(crate) simulation: Simulation,
    pub(crate) levels: Levels,
    pub(crate) walk: Walk,
    pub(crate) page: Page,
}

impl Scenario {
    /// The user's data, if it is the workload.
    pub(crate) fn own_data(&self) -> Option<&Data> {
        self.traffic.data.as_deref().filter(|_| self.traffic.popularity == Popularity::Data)
    }

    pub(crate) fn use_data(&mut self, data: Data) {
        (self.traffic.data, self.traffic.popularity) = (Some(Arc::new(data)), Popularity::Data);
    }

    pub(crate) fn has_trace(&self) -> bool {
        self.own_data().is_some_and(|data| data.trace.is_some())
    }

    /// Whether the view replays the user's trace, as opposed to drawing requests from a law.
    pub(crate) fn replays(&self) -> bool {
        matches!(self.view, View::Curve | View::Misses) && self.has_trace()
    }

    /// Whether the workload says what size each object is, so that `size` has no effect.
    pub(crate) fn has_own_sizes(&self) -> bool {
        self.traffic.popularity == Popularity::Mix
            || self.own_data().is_some_and(|data| data.table.has_sizes() && !self.overrules_sizes())
    }

    /// A size that the user gives outranks those of a file that has only some.
    fn overrules_sizes(&self) -> bool {
        self.traffic.size.is_some() && self.own_data().is_some_and(|data| data.has_partial_sizes)
    }

    pub(crate) fn has_sizes(&self) -> bool {
        self.traffic.size.is_some() || self.has_own_sizes()
    }

    pub(crate) fn by_bytes(&self) -> bool {
        if self.cache.c == Capacity::Now { self.is_now_in_bytes() } else { matches!(self.cache.c, Capacity::Bytes(_)) }
    }

    pub(crate) fn objects(&self) -> u64 {
        match self.own_data() {
            Some(data) => data.table.objects(),
            None if self.traffic.popularity == Popularity::Mix => {
                self.traffic.classes.iter().map(|class| class.n).sum()
            }
            None => self.traffic.n,
        }
    }

    /// In objects or in bytes, as it was given.
    pub(crate) fn amount(&self, capacity: Capacity) -> u64 {
        match capacity {
            Capacity::Objects(amount) | Capacity::Bytes(amount) => amount,
            Capacity::Percent(percent) => (self.objects() as f64 * percent / 100.0).round() as u64,
            Capacity::Now => self.size_now(),
        }
    }

    pub(crate) fn capacity(&self) -> u64 {
        self.amount(self.cache.c)
    }

    pub(crate) fn second_capacity(&self) -> Capacity {
        self.levels.c2.unwrap_or(self.in_unit(self.capacity().saturating_mul(10).min(LARGEST_CAPACITY)))
    }

    /// `amount` in the unit of C.
    pub(crate) fn in_unit(&self, amount: u64) -> Capacity {
        if self.by_bytes() { Capacity::Bytes(amount) } else { Capacity::Objects(amount) }
    }

    /// For a workload that comes without a size: about a tenth of the catalogue, where a curve shows the most.
    pub(crate) fn telling_size(&self) -> Capacity {
        self.in_unit(format::round(self.workload().space() / 10.0, 1).ceil() as u64)
    }

    /// Requests a second: the user's figure, or the trace's own.
    pub(crate) fn request_rate(&self) -> Option<f64> {
        let own = || {
            let trace = self.own_data()?.trace.as_ref()?;
            trace.seconds.filter(|&seconds| seconds > 0.0).map(|seconds| trace.requests as f64 / seconds)
        };
        self.traffic.rate.or_else(own)
    }

    pub(crate) fn freshness(&self, limit: Limit) -> Freshness {
        match limit {
            Limit::InRequests(freshness) => freshness,
            Limit::Seconds(seconds) => {
                let requests = seconds * self.request_rate().unwrap_or(1.0);
                // A trace that is replayed at a given rate has its requests evenly spaced.
                let is_spaced = self.replays() && self.traffic.rate.is_some();
                if requests < AS_GOOD_AS_WHOLE && !is_spaced {
                    return Freshness::Timed(requests);
                }
                Freshness::Uniform((requests.round() as u64).clamp(1, LONGEST_FRESHNESS))
            }
        }
    }

    /// The value of a key that is a length of time.
    pub(crate) fn span(&self, key: &str) -> Option<Limit> {
        match key {
            "f" => Some(self.cache.f),
            "idle" => Some(self.cache.idle),
            "life" => Some(self.traffic.life),
            "gap" => Some(self.traffic.gap),
            "grace" => Some(self.grace()),
            _ => None,
        }
    }

    /// Infinite for no limit.
    pub(crate) fn in_requests(&self, span: Limit) -> f64 {
        match self.freshness(span) {
            Freshness::Timed(requests) => requests,
            whole => whole.life(1.0) + 1.0,
        }
    }

    pub(crate) fn grace(&self) -> Limit {
        self.cache.grace.or_else(|| self.learned_grace()).unwrap_or(Limit::ZERO)
    }

    pub(crate) fn has_grace(&self) -> bool {
        self.grace() != Limit::ZERO || self.plot.against == Against::Grace
    }

    /// With `ttl-scale` worked into the TTLs themselves. What was observed stays at the TTL that it was observed at.
    pub(crate) fn with_scaled_ttls(&self) -> Self {
        self.with(|scaled| {
            let factor = std::mem::replace(&mut scaled.cache.ttl_scale, 1.0);
            scaled.traffic.seen.iter_mut().for_each(|seen| _ = seen.ttl.get_or_insert(self.cache.f));
            let of_classes = scaled.traffic.classes.iter_mut().filter_map(|class| class.f.as_mut());
            of_classes.chain([&mut scaled.cache.f]).for_each(|ttl| *ttl = ttl.times(factor));
        })
    }

    pub(crate) fn locality(&self) -> Locality {
        let Traffic { life, burst, gap, .. } = self.traffic;
        Locality { life: self.in_requests(life), burst, gap: self.in_requests(gap) }
    }

    fn class(&self, row: &classes::ClassRow) -> Class {
        let (parameter, n) = (row.parameter, row.n);
        Class {
            share: if self.traffic.shares_of_bytes { row.share / row.size as f64 } else { row.share },
            law: if row.geometric { Law::Geometric { rho: parameter, n } } else { Law::Zipf { alpha: parameter, n } },
            size: row.size,
            freshness: self.freshness(row.f.unwrap_or(self.cache.f)),
        }
    }

    /// Sets the parameter of an axis. A length of time is `in_seconds`, or else in requests.
    pub(crate) fn set_along(&mut self, against: Against, value: f64, in_seconds: bool) {
        let span = if in_seconds { Limit::Seconds(value) } else { Limit::requests(value as u64) };
        match (against, self.traffic.popularity) {
            (Against::C, _) => self.cache.c = self.in_unit(value as u64),
            (Against::N, _) => self.traffic.n = value as u64,
            (Against::F, _) => self.cache.f = span,
            (Against::Life, _) => self.traffic.life = span,
            (Against::Burst, _) => self.traffic.burst = value,
            (Against::Grace, _) => self.cache.grace = Some(if value > 0.0 { span } else { Limit::ZERO }),
            (Against::Skew, Popularity::Geometric) => self.traffic.rho = value,
            (Against::Skew, Popularity::HotSet) => self.traffic.hot_share = value,
            (Against::Skew, _) => self.traffic.alpha = value,
        }
    }

    /// A copy with something changed.
    pub(crate) fn with(&self, change: impl FnOnce(&mut Self)) -> Self {
        let mut changed = self.clone();
        change(&mut changed);
        changed
    }

    pub(crate) fn workload(&self) -> Workload {
        let mut workload = Workload::new(&self.classes(), self.objects_take_bytes());
        (workload.locality, workload.idle) = (self.locality(), self.in_requests(self.cache.idle));
        let is_timed = |span: Limit| matches!(self.freshness(span), Freshness::Timed(_));
        workload.has_random_arrivals |= is_timed(self.cache.idle) || is_timed(self.traffic.life);
        workload.has_random_arrivals |= self.traffic.burst > 0.0 && is_timed(self.traffic.gap);
        if workload.goes_stale() {
            let grace = match self.grace() {
                Limit::Seconds(seconds) => seconds * self.request_rate().unwrap_or(1.0),
                requests => self.in_requests(requests),
            };
            workload.grace = if workload.has_random_arrivals || self.replays() { grace } else { grace.round() };
        }
        workload
    }

    fn classes(&self) -> Vec<Class> {
        let n = self.traffic.n;
        let law = match (self.traffic.popularity, self.own_data()) {
            (Popularity::Mix, _) => return self.traffic.classes.iter().map(|row| self.class(row)).collect(),
            (_, Some(data)) if self.overrules_sizes() => Law::Table(Arc::new(data.table.without_sizes())),
            (_, Some(data)) => Law::Table(Arc::clone(&data.table)),
            (Popularity::Geometric, _) => Law::Geometric { rho: self.traffic.rho, n },
            (Popularity::HotSet, _) => Law::HotSet { hot: self.traffic.hot, share: self.traffic.hot_share, n },
            _ => Law::Zipf { alpha: self.traffic.alpha, n },
        };
        vec![Class { share: 1.0, law, size: self.traffic.size.unwrap_or(1), freshness: self.freshness(self.cache.f) }]
    }

    /// The series that the view shows.
    pub(crate) fn shown_series(&self) -> Vec<Series> {
        let default = match self.view {
            View::WarmUp => "sim-lru,sim-fifo,sim-random,sim-lfu",
            View::Objects if self.locality().is_some() || self.cache.idle != Limit::NONE => "lru-che,sim-lru",
            View::Objects => "lru-che,random-che,static,sim-lru",
            _ if self.learns() => "yours",
            _ if self.is_ruled() => "sim-lru",
            _ if self.replays() => "lru-exact,lru-che,sim-lru,sim-sieve,sim-s3fifo",
            _ if matches!(self.cache.server, Some(Server::Redis | Server::Valkey)) => {
                "lru-che,sim-redis-lru,sim-redis-lfu"
            }
            _ if self.cache.server == Some(Server::Memcached) && self.traffic.seen.is_empty() => {
                "sim-memcached,lru-che"
            }
            _ if self.locality().is_some() => "lru-che,sim-lru,sim-random,sim-lfu",
            _ if self.cache.idle != Limit::NONE || (self.has_grace() && self.traffic.seen.is_empty()) => {
                "lru-che,lru-ct,fresh-bound,sim-lru"
            }
            _ if !self.traffic.seen.is_empty() => "lru-che",
            _ => "lru-che,lru-ct,random-che,static,sim-lru",
        };
        let mut chosen = self.plot.series.clone().unwrap_or_default();
        chosen.retain(|series| self.view != View::WarmUp || series.is_simulated());
        if chosen.is_empty() { default.split(',').filter_map(Series::named).collect() } else { chosen }
    }

    /// The first series that is not switched off. Its policy gives the answer.
    pub(crate) fn first_series(&self) -> Series {
        let shown = self.shown_series();
        shown.iter().copied().find(|&series| !self.hides(series)).unwrap_or(shown[0])
    }

    /// Makes a policy give the answer, by its best method. The other series stay, for comparison.
    pub(crate) fn choose_policy(&mut self, policy: Policy) {
        let formula = if self.is_ruled() {
            None
        } else if self.replays() {
            policy.exact().filter(|exact| exact.follows_trace())
        } else {
            policy.usual_formula()
        };
        let holding =
            formula.filter(|formula| self.replays() || formula.entry().holds.refusal(&self.workload()).is_none());
        let mut series: Vec<Series> = holding.into_iter().chain(policy.simulation()).collect();
        self.plot.hidden.retain(|id| series.iter().all(|series| series.name() != id));
        let others: Vec<Series> = self.shown_series().into_iter().filter(|other| !series.contains(other)).collect();
        series.extend(others);
        self.plot.series = Some(series);
    }

    pub(crate) fn hides(&self, series: Series) -> bool {
        self.plot.hidden.iter().any(|id| id == series.name())
    }
}
