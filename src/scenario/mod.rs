//! The parameters, their checks and spellings. Knows nothing of how anything is computed.

mod aside;
mod checks;
pub mod classes;
pub mod costs;
pub mod each;
mod groups;
pub mod keys;
pub mod lesson;
pub mod link;
pub mod pins;
pub mod quantities;
pub mod rules;
pub mod sequence;
pub mod skew;
#[cfg(test)]
mod tests;
pub mod typed;

use std::sync::Arc;

use crate::data::{Data, TraceFacts};
use crate::series::Series;

pub use aside::Aside;
pub use checks::{LACKS, against_applies};
pub use costs::{Costs, Measure, Target, Unknown};
pub use groups::{
    Against, Assumed, Cache, LONGEST_WALK, Levels, Lost, MOST_SLOTS, Mode, Page, Plot, Popularity, Simulation, Traffic,
    View, WALK_OBJECTS, Walk,
};
pub use quantities::{Capacity, LARGEST_CAPACITY, LONGEST_FRESHNESS, LONGEST_TIME, Limit, MOST_OBJECTS, Observation};
pub use rules::Now;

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
    pub(crate) costs: Costs,
    pub(crate) plot: Plot,
    pub(crate) pins: pins::Pins,
    /// Only the pin of a trace has it.
    #[cfg_attr(feature = "browser", serde(skip))]
    pub(crate) drawn: Option<Arc<pins::Drawn>>,
    pub(crate) simulation: Simulation,
    pub(crate) levels: Levels,
    pub(crate) lost: Lost,
    pub(crate) walk: Walk,
    pub(crate) page: Page,
}

impl Scenario {
    /// The user's data, if it is the workload.
    pub(crate) fn own_data(&self) -> Option<&Data> {
        self.traffic.data.as_deref().filter(|_| self.traffic.popularity == Popularity::Data)
    }

    pub(crate) fn trace(&self) -> Option<&TraceFacts> {
        self.own_data()?.trace.as_ref()
    }

    /// Whether the workload is a log that shows which requests hit, so that its cache can be learned.
    pub(crate) fn shows_its_cache(&self) -> bool {
        self.own_data().is_some_and(|data| data.cache.is_some())
    }

    pub(crate) fn use_data(&mut self, data: Data) {
        (self.traffic.data, self.traffic.popularity) = (Some(Arc::new(data)), Popularity::Data);
    }

    /// Whether the workload says what size each object is, so that `size` has no effect.
    pub(crate) fn has_own_sizes(&self) -> bool {
        self.traffic.popularity == Popularity::Mix
            || self.own_data().is_some_and(|data| data.table.has_sizes() && !self.overrules_sizes())
    }

    /// A size that the user gives outranks those of a file that has only some.
    pub(crate) fn overrules_sizes(&self) -> bool {
        self.traffic.size.is_some() && self.own_data().is_some_and(|data| data.has_partial_sizes)
    }

    pub(crate) fn is_of_blocks(&self) -> bool {
        self.own_data().is_some_and(|data| data.is_of_blocks)
    }

    /// What its objects are called.
    pub(crate) fn objects_name(&self) -> &'static str {
        if self.is_of_blocks() { "blocks" } else { "objects" }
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

    /// In objects or in bytes, as it was given. A size that is yet to be learned is 0.
    pub(crate) fn amount(&self, capacity: Capacity) -> u64 {
        match capacity {
            Capacity::Objects(amount) | Capacity::Bytes(amount) => amount,
            Capacity::Percent(percent) => (self.objects() as f64 * percent / 100.0).round() as u64,
            Capacity::Now => {
                if let Some(Now::Given(size)) = self.cache.now {
                    self.amount(size)
                } else {
                    0
                }
            }
        }
    }

    /// `amount` in the unit of C.
    pub(crate) fn in_unit(&self, amount: u64) -> Capacity {
        if self.by_bytes() { Capacity::Bytes(amount) } else { Capacity::Objects(amount) }
    }

    /// Requests a second: the user's figure, or the trace's own.
    pub(crate) fn request_rate(&self) -> Option<f64> {
        let own = || {
            let trace = self.trace()?;
            trace.seconds.filter(|&seconds| seconds > 0.0).map(|seconds| trace.requests as f64 / seconds)
        };
        self.traffic.rate.or_else(own)
    }

    /// Takes over the costs, the y axis and the target of an earlier question, as far as they fit this one.
    pub(crate) fn keep_aim_of(&mut self, earlier: &Self) {
        self.costs = earlier.costs;
        self.costs.origin_limit = self.request_rate().and(earlier.costs.origin_limit);
        self.plot.unknown = earlier.plot.unknown;
        self.plot.target = earlier.plot.target.filter(|target| self.lack(target.measure()).is_none());
        if !earlier.plot.y.is_share() && self.lack(earlier.plot.y).is_none() {
            self.plot.y = earlier.plot.y;
        }
    }

    /// Takes the skew that is typical of web pages (Fricker, Robert and Roberts, Table I), as a guess.
    pub(crate) fn guess_skew(&mut self) {
        (self.traffic.popularity, self.traffic.alpha, self.traffic.assumed.alpha) = (Popularity::Zipf, 0.8, true);
    }

    /// Whether α is only a guess. Observed hit rates decide it, and other laws have none.
    pub(crate) fn guesses_skew(&self) -> bool {
        self.traffic.assumed.alpha && self.traffic.popularity == Popularity::Zipf && self.traffic.seen.is_empty()
    }

    /// Whether it gives a limit, a time or a price, or shows a load, a latency or a cost.
    pub(crate) fn asks_about_origin(&self) -> bool {
        self.costs != Costs::default() || !self.plot.y.is_share()
    }

    /// What was observed, each with the TTL that it was observed at, so that another F is a what-if.
    pub(crate) fn seen_at_their_ttls(&self) -> Vec<Observation> {
        self.traffic.seen.iter().map(|&seen| Observation { ttl: seen.ttl.or(Some(self.cache.f)), ..seen }).collect()
    }

    /// Works `ttl-scale` into the TTLs themselves.
    pub(crate) fn scale_ttls(&mut self) {
        let factor = std::mem::replace(&mut self.cache.ttl_scale, 1.0);
        self.traffic.seen = self.seen_at_their_ttls();
        let of_classes = self.traffic.classes.iter_mut().filter_map(|class| class.f.as_mut());
        of_classes.chain([&mut self.cache.f]).for_each(|ttl| *ttl = ttl.times(factor));
    }

    /// The key whose values run along the curve's x axis.
    pub(crate) fn key_along_axis(&self) -> &'static str {
        match (self.plot.against, self.traffic.popularity) {
            (Against::Skew, Popularity::Geometric) => "rho",
            (Against::Skew, Popularity::HotSet) => "share",
            (against, _) => keys::name_of_axis(against),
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

    /// The question alone, outside any lesson and any mode of the page.
    pub(crate) fn without_page(&self) -> Self {
        self.with(|bare| bare.page = Page { guess: bare.page.guess, ..Page::default() })
    }

    pub(crate) fn hides(&self, series: Series) -> bool {
        self.plot.hidden.iter().any(|id| id == series.name())
    }
}
