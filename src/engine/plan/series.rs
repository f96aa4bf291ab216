//! The series that a plan shows.

use super::{Kind, Plan};
use crate::scenario::{Limit, Scenario, View};
use crate::series::{Policy, Series};
use crate::server::Server;
use crate::workload::Circuit;

impl Plan {
    /// Whether a series is so slow that a sweep measures it at only some places.
    pub fn is_sparse(&self, series: Series) -> bool {
        series.is_simulated() || self.learned().is_some()
    }

    /// The series that the view shows.
    pub fn shown_series(&self) -> Vec<Series> {
        let default = match (self.view, &self.kind) {
            (View::WarmUp, _) => "sim-lru,sim-fifo,sim-random,sim-lfu",
            (View::Objects, _) if self.circuit().is_some() => "lru-che,random-che,sim-lru",
            (View::Objects, _) if self.locality().is_some() || self.cache.idle != Limit::NONE => "lru-che,sim-lru",
            (View::Objects, _) => "lru-che,random-che,static,sim-lru",
            (_, Kind::Learned(_)) => "yours",
            (_, Kind::Rules(_)) => "sim-lru",
            (_, Kind::Trace) => "lru-exact,lru-che,sim-lru,sim-sieve,sim-s3fifo",
            _ if self.cache.server.is_some_and(Server::is_like_redis) => "lru-che,sim-redis-lru,sim-redis-lfu",
            _ if self.cache.server == Some(Server::Memcached) && self.traffic.seen.is_empty() => {
                "sim-memcached,lru-che"
            }
            // Under a scan MRU never settles, and is slow to show it.
            _ if self.circuit() == Some(Circuit::Scan) => "lru-che,random-che,sim-lru,sim-arc,sim-s3fifo",
            _ if self.circuit().is_some() => "lru-che,random-che,sim-lru,sim-arc,sim-lirs,sim-mru",
            _ if self.locality().is_some() => "lru-che,sim-lru,sim-random,sim-lfu",
            _ if self.cache.idle != Limit::NONE || (self.has_grace() && self.traffic.seen.is_empty()) => {
                "lru-che,lru-ct,fresh-bound,sim-lru"
            }
            _ if !self.traffic.seen.is_empty() => "lru-che",
            _ => "lru-che,lru-ct,random-che,static,sim-lru",
        };
        let mut chosen = self.plot.series.clone().unwrap_or_default();
        chosen.retain(|series| self.view != View::WarmUp || series.is_simulated());
        // A family has the chart to itself.
        let most = if self.plot.each.is_some() && self.view == View::Curve { 1 } else { usize::MAX };
        if chosen.is_empty() { default.split(',').filter_map(Series::named).take(most).collect() } else { chosen }
    }

    /// The first series that is not switched off. Its policy gives the answer.
    pub fn first_series(&self) -> Series {
        let shown = self.shown_series();
        shown.iter().copied().find(|&series| !self.hides(series)).unwrap_or(shown[0])
    }

    /// The scenario in which a policy gives the answer, by its best method. The other series stay, for comparison.
    pub fn choosing(&self, policy: Policy) -> Scenario {
        let holds = |formula: &Series| formula.entry().holds.refusal(&self.workload()).is_none();
        let formula = match self.kind {
            Kind::Law => policy.usual_formula().filter(holds),
            Kind::Trace => policy.exact().filter(|exact| exact.follows_trace()),
            Kind::Rules(_) | Kind::Learned(_) => None,
        };
        self.led_by(&formula.into_iter().chain(policy.simulation()).collect::<Vec<_>>())
    }

    /// The scenario in which these series come first, so that they give the answer.
    pub fn led_by(&self, own: &[Series]) -> Scenario {
        let others = self.shown_series().into_iter().filter(|other| !own.contains(other));
        self.scenario.with(|chosen| {
            chosen.plot.hidden.retain(|id| own.iter().all(|series| series.name() != id));
            chosen.plot.series = Some(own.iter().copied().chain(others).collect());
            chosen.plot.formula = None;
        })
    }
}
