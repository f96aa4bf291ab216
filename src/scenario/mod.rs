//! The parameters, their checks and spellings. Knows nothing of how anything is computed.

mod checks;
pub mod classes;
mod groups;
pub mod keys;
pub mod link;
pub mod quantities;

use std::sync::Arc;

use crate::import::Data;
use crate::series::Series;

use crate::workload::{Class, Freshness, Law, Workload};
pub use checks::against_applies;
pub use groups::{
    Against, Cache, LONGEST_WALK, Levels, Mode, Page, Plot, Popularity, Simulation, Traffic, View, WALK_OBJECTS, Walk,
};
pub use quantities::{Capacity, LARGEST_CAPACITY, LONGEST_FRESHNESS, Limit, MOST_OBJECTS};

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

    /// Whether the view replays the user's trace, as opposed to drawing requests from a law.
    pub(crate) fn replays(&self) -> bool {
        self.view == View::Curve && self.own_data().is_some_and(|data| data.trace.is_some())
    }

    pub(crate) fn has_sizes(&self) -> bool {
        self.traffic.popularity == Popularity::Mix
            || self.traffic.size.is_some()
            || self.own_data().is_some_and(|data| data.table.has_sizes())
    }

    pub(crate) fn by_bytes(&self) -> bool {
        matches!(self.cache.c, Capacity::Bytes(_))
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
                let requests = (seconds * self.request_rate().unwrap_or(1.0)).round() as u64;
                Freshness::Uniform(requests.clamp(1, LONGEST_FRESHNESS))
            }
        }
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

    /// A copy with something changed.
    pub(crate) fn with(&self, change: impl FnOnce(&mut Self)) -> Self {
        let mut changed = self.clone();
        change(&mut changed);
        changed
    }

    pub(crate) fn workload(&self) -> Workload {
        let n = self.traffic.n;
        let law = match (self.traffic.popularity, self.own_data()) {
            (Popularity::Mix, _) => {
                let classes: Vec<Class> = self.traffic.classes.iter().map(|row| self.class(row)).collect();
                return Workload::new(&classes, self.by_bytes());
            }
            (_, Some(data)) => Law::Table(Arc::clone(&data.table)),
            (Popularity::Geometric, _) => Law::Geometric { rho: self.traffic.rho, n },
            (Popularity::HotSet, _) => Law::HotSet { hot: self.traffic.hot, share: self.traffic.hot_share, n },
            _ => Law::Zipf { alpha: self.traffic.alpha, n },
        };
        let class =
            Class { share: 1.0, law, size: self.traffic.size.unwrap_or(1), freshness: self.freshness(self.cache.f) };
        Workload::new(&[class], self.by_bytes())
    }

    /// The series that the view shows.
    pub(crate) fn shown_series(&self) -> Vec<Series> {
        let default = match self.view {
            View::WarmUp => "sim-lru,sim-fifo,sim-random,sim-lfu",
            View::Objects => "lru-che,random-che,static,sim-lru",
            _ if self.replays() => "lru-exact,lru-che,sim-lru,sim-sieve,sim-s3fifo",
            _ => "lru-che,lru-ct,random-che,static,sim-lru",
        };
        let mut chosen = self.plot.series.clone().unwrap_or_default();
        chosen.retain(|series| self.view != View::WarmUp || series.is_simulated());
        if chosen.is_empty() { default.split(',').filter_map(Series::named).collect() } else { chosen }
    }

    pub(crate) fn hides(&self, series: Series) -> bool {
        self.plot.hidden.iter().any(|id| id == series.name())
    }
}
