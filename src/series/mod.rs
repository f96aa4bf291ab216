//! The catalogue of series: for each its names, look, explanation, method, and what it holds for.
//! Other code asks a series for a property, and never compares its name.

mod entry;
mod formulas;
mod holds;
mod policies;
pub mod sources;

use std::sync::LazyLock;

use serde::{Deserialize, Serialize};

pub use entry::{Cost, Entry, Explanation, Method, OnTrace, Trust};
pub use holds::{Holds, Sizes};
pub use policies::{Family, POLICIES, Policy};

use crate::report::{Colour, Style};
use crate::sim::Spec;
use crate::sim::policy::Lru;

/// Policy by policy: its formulas, and then its simulation. The learned cache is last.
static CATALOGUE: LazyLock<Vec<Entry>> = LazyLock::new(|| {
    let mut entries = Vec::new();
    for &policy in POLICIES {
        entries.extend(formulas::FORMULAS.iter().filter(|formula| formula.policy == policy));
        if let Some(simulation) = policy.row().simulation {
            entries.push(entry::simulated(policy, simulation));
        }
    }
    let lru = entries.iter().find(|entry| entry.policy == Policy::Lru && entry.trust == Trust::Sampled);
    entries.extend(lru.copied().map(entry::learned));
    entries
});

/// A place in the catalogue. The number is not stable between releases; the name is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Series(u8);

impl Series {
    pub fn all() -> impl Iterator<Item = Self> {
        (0..CATALOGUE.len() as u8).map(Self)
    }

    pub fn named(name: &str) -> Option<Self> {
        let own = Self::all().find(|series| series.name().eq_ignore_ascii_case(name.trim()));
        own.or_else(|| Policy::named(name.trim().strip_prefix("sim-")?)?.simulation())
    }

    pub fn entry(self) -> &'static Entry {
        &CATALOGUE[usize::from(self.0)]
    }

    pub fn name(self) -> &'static str {
        self.entry().name
    }

    pub fn policy(self) -> Policy {
        self.entry().policy
    }

    pub fn spec(self) -> Option<Spec> {
        match self.entry().method {
            Method::Simulated(spec) => Some(spec),
            Method::Quick(_) | Method::Slow(_) => None,
        }
    }

    pub fn is_simulated(self) -> bool {
        self.entry().trust == Trust::Sampled
    }

    pub fn is_quick(self) -> bool {
        matches!(self.entry().method, Method::Quick(_))
    }

    pub fn reads_clock(self) -> bool {
        self.spec().is_some_and(|spec| spec.reads_clock)
    }

    pub fn is_exact(self) -> bool {
        self.entry().trust == Trust::Exact
    }

    /// Whether on a trace it follows the requests in their own order.
    pub fn follows_trace(self) -> bool {
        self.entry().on_trace != OnTrace::Shuffled
    }

    pub fn style(self) -> Style {
        let policy = self.policy().row();
        if self.entry().is_learned {
            Colour::Ink.points(policy.marker)
        } else if self.is_simulated() {
            policy.colour.points(policy.marker)
        } else {
            policy.colour.line(self.entry().stroke)
        }
    }
}

impl Policy {
    pub fn series(self) -> impl Iterator<Item = Series> {
        Series::all().filter(move |series| series.policy() == self)
    }

    /// The formula for its hit rate that is exact where it applies.
    pub fn exact(self) -> Option<Series> {
        Series::all().find(|series| series.is_exact() && (series.policy() == self || series.entry().also == Some(self)))
    }

    pub fn usual_formula(self) -> Option<Series> {
        self.series().find(|series| series.entry().is_usual)
    }

    /// Its simulator. LRU stands in for the bounds, which have none.
    pub fn spec(self) -> Spec {
        self.row().simulation.map_or(Spec::of::<Lru>(), |simulation| simulation.spec)
    }

    pub fn trail(self) -> Style {
        self.row().colour.trail(self.row().marker)
    }

    pub fn simulation(self) -> Option<Series> {
        self.series().find(|series| series.is_simulated())
    }
}
