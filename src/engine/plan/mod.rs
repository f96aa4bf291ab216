//! A scenario, with the kind of question that it asks worked out once. Whatever depends on that kind is read from the
//! plan: the cache's size, the workload, and the series that are shown.

mod boxes;
mod capacity;
mod real_cache;
mod series;
mod traffic;

use std::ops::Deref;
use std::sync::Arc;

pub use capacity::Room;
pub use real_cache::RealCache;

use crate::data::TraceFacts;
use crate::learn::Learned;
use crate::scenario::Scenario;

#[derive(Clone, Debug, PartialEq)]
pub enum Kind {
    /// Requests are drawn from a law, which may be a file's own frequencies.
    Law,
    /// The user's trace is replayed through an ideal cache.
    Trace,
    /// The user's log is replayed under the rules that the user gives. Only its groups of keys are learned.
    Rules(Arc<Learned>),
    /// The user's log is replayed under the rules of the cache that wrote it.
    Learned(Arc<Learned>),
}

/// It derefs to its scenario, for the parameters that need no working out.
#[derive(Clone, Debug, PartialEq)]
pub struct Plan {
    pub scenario: Scenario,
    pub kind: Kind,
    /// The patterns of the user's rules that cover no key of the log.
    pub unmatched_rules: Vec<String>,
}

impl Deref for Plan {
    type Target = Scenario;

    fn deref(&self) -> &Scenario {
        &self.scenario
    }
}

impl Plan {
    /// With nothing learned from a log yet, which is enough for the controls. Figures need `learning::plan`.
    pub fn of(scenario: &Scenario) -> Self {
        let has_keys = scenario.own_data().is_some_and(|data| data.has_journal);
        let kind = if !scenario.view.replays_traces() || scenario.trace().is_none() {
            Kind::Law
        } else if scenario.cache.now.is_some() {
            Kind::Learned(Arc::default())
        } else if scenario.has_rules() || (scenario.needs_keys() && has_keys) {
            Kind::Rules(Arc::default())
        } else {
            Kind::Trace
        };
        Self { scenario: scenario.clone(), kind, unmatched_rules: Vec::new() }
    }

    /// Fills in what was learned from the log.
    pub fn knowing(mut self, found: Option<&Arc<Learned>>) -> Self {
        if let (Kind::Rules(learned) | Kind::Learned(learned), Some(found)) = (&mut self.kind, found) {
            *learned = Arc::clone(found);
        }
        self
    }

    /// The same kind of question, with a parameter changed.
    pub fn with(&self, change: impl FnOnce(&mut Scenario)) -> Self {
        let mut changed = self.clone();
        change(&mut changed.scenario);
        changed
    }

    /// The trace that is replayed, if one is.
    pub fn replayed(&self) -> Option<&TraceFacts> {
        self.trace().filter(|_| self.kind != Kind::Law)
    }

    /// What was learned from the log, if it is replayed under rules.
    pub fn learned(&self) -> Option<&Arc<Learned>> {
        match &self.kind {
            Kind::Law | Kind::Trace => None,
            Kind::Rules(learned) | Kind::Learned(learned) => Some(learned),
        }
    }
}
