//! The parameters, their checks and spellings. Knows nothing of how anything is computed.

pub mod classes;
pub mod keys;
pub mod link;
pub mod quantities;
pub mod walk;

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::Error;
use crate::import::Data;
use crate::series::{Policy, Series};
use crate::spelling::format;
use crate::workload::{Class, Freshness, Law, Workload};
use classes::ClassRow;
pub use quantities::{Capacity, LARGEST_CAPACITY, LONGEST_FRESHNESS, Limit};

pub const MOST_OBJECTS: u64 = 1_000_000_000_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum View {
    Curve,
    Objects,
    WarmUp,
    Levels,
    Why,
    Step,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Popularity {
    Zipf,
    Geometric,
    HotSet,
    Mix,
    /// The user's trace or table.
    Data,
}

/// The parameter along the curve's x axis.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Against {
    C,
    /// α, ρ or the hot share, whichever the law has.
    Skew,
    N,
    F,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Mode {
    Normal,
    Present,
    Embed,
}

/// Everything that decides what is computed and shown.
///
/// The keys of [`Scenario::set`] are those of links and of the command line; `docs/scenario.md` lists them.
#[derive(Clone, Debug, PartialEq)]
// Only for the workers' messages. The lasting form of a scenario is its link.
#[cfg_attr(feature = "browser", derive(Serialize, Deserialize))]
pub struct Scenario {
    pub(crate) view: View,
    pub(crate) popularity: Popularity,
    pub(crate) alpha: f64,
    pub(crate) rho: f64,
    pub(crate) hot: u64,
    pub(crate) hot_share: f64,
    pub(crate) n: u64,
    pub(crate) size: Option<u64>,
    pub(crate) classes: Vec<ClassRow>,
    pub(crate) shares_of_bytes: bool,
    pub(crate) data: Option<Arc<Data>>,
    pub(crate) c: Capacity,
    pub(crate) f: Limit,
    pub(crate) rate: Option<f64>,
    pub(crate) ranks: Vec<u64>,
    pub(crate) of_bytes: bool,
    /// `None` stands for the view's default.
    pub(crate) series: Option<Vec<Series>>,
    pub(crate) hidden: Vec<String>,
    pub(crate) against: Against,
    pub(crate) x_log: Option<bool>,
    pub(crate) show_miss: bool,
    pub(crate) y_log: bool,
    pub(crate) zoom: Option<(f64, f64)>,
    pub(crate) points: u64,
    pub(crate) target: Option<f64>,
    pub(crate) show_errors: bool,
    pub(crate) pin: Option<Box<Scenario>>,
    pub(crate) requests: Option<u64>,
    pub(crate) seed: u64,
    pub(crate) admission: f64,
    pub(crate) policy: Policy,
    pub(crate) edges: u64,
    pub(crate) c2: Option<Capacity>,
    pub(crate) hop: f64,
    pub(crate) pair: [Policy; 2],
    pub(crate) slots: u64,
    pub(crate) sequence: String,
    pub(crate) step: u64,
    pub(crate) mode: Mode,
    pub(crate) example: Option<String>,
}

/// These are part of link version 1: a link leaves them out, so they never change.
impl Default for Scenario {
    fn default() -> Self {
        Self {
            view: View::Curve,
            popularity: Popularity::Zipf,
            alpha: 1.0,
            rho: 0.9,
            hot: 1,
            hot_share: 0.845,
            n: 1_000_000,
            size: None,
            classes: Vec::new(),
            shares_of_bytes: false,
            data: None,
            c: Capacity::Objects(1000),
            f: Limit::InRequests(Freshness::Forever),
            rate: None,
            ranks: Vec::new(),
            of_bytes: false,
            series: None,
            hidden: Vec::new(),
            against: Against::C,
            x_log: None,
            show_miss: false,
            y_log: false,
            zoom: None,
            points: 49,
            target: None,
            show_errors: true,
            pin: None,
            requests: None,
            seed: 1,
            admission: 0.1,
            policy: Policy::Lru,
            edges: 4,
            c2: None,
            hop: 0.3,
            pair: [Policy::Lru, Policy::Fifo],
            slots: 4,
            sequence: String::new(),
            step: 0,
            mode: Mode::Normal,
            example: None,
        }
    }
}

impl Scenario {
    /// The user's data, if it is the workload.
    pub(crate) fn own_data(&self) -> Option<&Data> {
        self.data.as_deref().filter(|_| self.popularity == Popularity::Data)
    }

    pub(crate) fn use_data(&mut self, data: Data) {
        (self.data, self.popularity) = (Some(Arc::new(data)), Popularity::Data);
    }

    /// Whether the view replays the user's trace, as opposed to drawing requests from a law.
    pub(crate) fn replays(&self) -> bool {
        self.view == View::Curve && self.own_data().is_some_and(|data| data.trace.is_some())
    }

    pub(crate) fn has_sizes(&self) -> bool {
        self.popularity == Popularity::Mix
            || self.size.is_some()
            || self.own_data().is_some_and(|data| data.table.has_sizes())
    }

    pub(crate) fn by_bytes(&self) -> bool {
        matches!(self.c, Capacity::Bytes(_))
    }

    pub(crate) fn objects(&self) -> u64 {
        match self.own_data() {
            Some(data) => data.table.objects(),
            None if self.popularity == Popularity::Mix => self.classes.iter().map(|class| class.n).sum(),
            None => self.n,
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
        self.amount(self.c)
    }

    pub(crate) fn second_capacity(&self) -> Capacity {
        self.c2.unwrap_or(self.in_unit(self.capacity().saturating_mul(10).min(LARGEST_CAPACITY)))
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
        self.rate.or_else(own)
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

    pub(crate) fn workload(&self) -> Workload {
        let n = self.n;
        let law = match (self.popularity, self.own_data()) {
            (Popularity::Mix, _) => {
                let classes: Vec<Class> = self.classes.iter().map(|row| row.class(self)).collect();
                return Workload::new(&classes, self.by_bytes());
            }
            (_, Some(data)) => Law::Table(Arc::clone(&data.table)),
            (Popularity::Geometric, _) => Law::Geometric { rho: self.rho, n },
            (Popularity::HotSet, _) => Law::HotSet { hot: self.hot, share: self.hot_share, n },
            _ => Law::Zipf { alpha: self.alpha, n },
        };
        let class = Class { share: 1.0, law, size: self.size.unwrap_or(1), freshness: self.freshness(self.f) };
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
        let mut chosen = self.series.clone().unwrap_or_default();
        chosen.retain(|series| self.view != View::WarmUp || series.is_simulated());
        if chosen.is_empty() { default.split(',').filter_map(Series::named).collect() } else { chosen }
    }

    pub(crate) fn hides(&self, series: Series) -> bool {
        self.hidden.iter().any(|id| id == series.name())
    }

    /// Finds a value that is fine alone but not with the others.
    pub(crate) fn check(&self) -> Result<(), Error> {
        let timed = |limit: Limit| matches!(limit, Limit::Seconds(_)) && self.request_rate().is_none();
        let fault = |key: &'static str, message: String| Err(Error::at(key, message));
        if self.by_bytes() && !self.has_sizes() {
            return fault("c", "a cache in bytes needs an object size".into());
        }
        if self.c2.is_some_and(|c2| matches!(c2, Capacity::Bytes(_)) != self.by_bytes()) {
            return fault("c2", "both levels must be in objects, or both in bytes".into());
        }
        if timed(self.f) {
            return fault("f", "a time needs a request rate, or a trace with times".into());
        }
        if self.popularity == Popularity::Mix && self.classes.iter().any(|class| class.f.is_some_and(timed)) {
            return fault("classes", "a class's F in seconds needs a request rate".into());
        }
        if self.replays() && matches!(self.f, Limit::InRequests(Freshness::ByRank { .. })) {
            return fault("f", "a trace takes one F for all its objects".into());
        }
        if self.replays() && !self.ranks.is_empty() {
            return fault("rank", "a trace is replayed whole; the Objects view has hit rates by rank".into());
        }
        if let Some(rank) = self.ranks.iter().find(|&&rank| rank > self.objects()) {
            return fault(
                "rank",
                format!(
                    "there is no rank {} among {} objects",
                    format::count(*rank as f64),
                    format::count(self.objects() as f64)
                ),
            );
        }
        if !against_applies(self, self.against) {
            return fault("x", "a mix or a file is plotted against c or f".into());
        }
        Ok(())
    }

    /// Resets whatever `check` finds, and returns those faults.
    pub(crate) fn repair(&mut self) -> Vec<Error> {
        let (default, mut faults) = (Self::default(), Vec::new());
        while let Err(fault) = self.check() {
            match fault.key() {
                Some("c") => (self.c, self.zoom) = (default.c, None),
                Some("c2") => self.c2 = None,
                Some("f") => self.f = default.f,
                Some("rank") => self.ranks.clear(),
                Some("x") => (self.against, self.zoom) = (default.against, None),
                _ => self
                    .classes
                    .iter_mut()
                    .for_each(|class| class.f.take_if(|f| matches!(f, Limit::Seconds(_))).map_or((), drop)),
            }
            faults.push(fault);
        }
        faults
    }
}

pub fn against_applies(scenario: &Scenario, against: Against) -> bool {
    matches!(against, Against::C | Against::F) || !matches!(scenario.popularity, Popularity::Mix | Popularity::Data)
}
