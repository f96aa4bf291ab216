//! Everything that there is to know about one series.

use super::holds::Holds;
use super::policies::{Policy, Simulation};
use crate::RUNS_SLOW_WORK;
use crate::model::{Model, Problem};
use crate::report::Stroke;
use crate::sim::Spec;

#[derive(Clone, Copy)]
pub enum Method {
    /// Answers within a frame.
    Quick(Model),
    /// Takes the fine groups, and runs in a worker.
    Slow(Model),
    Simulated(Spec),
}

pub(super) const fn slow(model: Model) -> Method {
    Method::Slow(if RUNS_SLOW_WORK { model } else { |_, _| Err("it runs only in a worker".into()) })
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Trust {
    Exact,
    Approximate,
    Sampled,
}

/// What a series stands for when the workload is a trace.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OnTrace {
    /// The same requests in random order.
    Shuffled,
    /// One replay for each cache size.
    Replayed,
    /// A count of all cache sizes in one pass.
    EverySize,
}

/// How a formula's work grows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cost {
    /// A few sums over the groups.
    Sums,
    /// With several classes, a search or a knapsack for each cache size.
    Search,
}

/// For "How this is computed".
#[derive(Clone, Copy)]
pub struct Explanation {
    /// In the notation of `report::mathml`, separated by `;`. `$x` stands for a present number.
    pub formulas: &'static str,
    pub words: &'static str,
    pub source: &'static str,
}

#[derive(Clone, Copy)]
pub struct Entry {
    /// In links, flags and CSV columns.
    pub name: &'static str,
    pub label: &'static str,
    /// Its label in a list under its policy's name.
    pub short: &'static str,
    pub about: &'static str,
    pub stroke: Stroke,
    pub explanation: Explanation,
    pub policy: Policy,
    /// Another policy with the same hit rate, while copies never go stale.
    pub also: Option<Policy>,
    pub method: Method,
    pub cost: Cost,
    pub trust: Trust,
    /// For an exact series, the cases in which it is only an upper bound.
    pub is_bound: fn(&Problem) -> bool,
    pub holds: Holds,
    /// Why it has no value at one cache size, where that is known beforehand. The groups may be empty.
    pub limit: fn(&Problem) -> Option<&'static str>,
    pub on_trace: OnTrace,
    /// Whether it is its policy's usual approximation.
    pub is_usual: bool,
    /// Whether it differs from another series only when the cache is measured in bytes.
    pub corrects_for_sizes: bool,
    /// For a formula that counts in objects larger than the cache, as its paper does: the series that does not.
    pub with_oversize: Option<&'static str>,
    /// A formula is marked as rough unless the cache has room for so many of its objects.
    pub fewest_objects: u64,
    /// Whether it is the cache that wrote the log, under whichever policy that has.
    pub is_learned: bool,
    /// Whether the size of the cache makes no difference to it.
    pub ignores_capacity: bool,
}

/// What most formulas are. A row says where it differs.
pub(super) const APPROXIMATION: Entry = Entry {
    name: "",
    label: "",
    short: "",
    about: "",
    stroke: Stroke::Solid,
    explanation: Explanation { formulas: "", words: "", source: "" },
    policy: Policy::Lru,
    also: None,
    method: Method::Quick(crate::model::che::che),
    cost: Cost::Sums,
    trust: Trust::Approximate,
    is_bound: |_| false,
    holds: Holds::INDEPENDENT,
    limit: |_| None,
    on_trace: OnTrace::Shuffled,
    is_usual: false,
    corrects_for_sizes: false,
    with_oversize: None,
    is_learned: false,
    ignores_capacity: false,
    fewest_objects: 0,
};

pub(super) const EXACT: Entry =
    Entry { short: "Exact", stroke: Stroke::Wide, trust: Trust::Exact, holds: Holds::PLAIN, ..APPROXIMATION };

pub(super) fn simulated(policy: Policy, simulation: Simulation) -> Entry {
    Entry {
        name: simulation.name,
        label: simulation.label,
        short: "Simulation",
        about: "A cache with this policy is run on random requests, and its hits are counted. The ± is the \
            margin of error (95% confidence).",
        explanation: Explanation {
            formulas: "h ± t _ 0.975 frac s { √ 32 } \",~~seed~\" $seed",
            words: "Each point is a run that first warms up, then is measured in 32 batches, whose scatter s gives the \
                interval. Policies share the requests. A large cache is run scaled down, with one object standing for \
                many. A trace is replayed whole from a cold cache instead.",
            source: "",
        },
        policy,
        method: Method::Simulated(simulation.spec),
        trust: Trust::Sampled,
        holds: Holds::ALWAYS,
        on_trace: OnTrace::Replayed,
        ..APPROXIMATION
    }
}

/// LRU stands in for a server's own policy: on a real log, the two differ by less than the log can tell.
pub(super) fn learned(lru: Entry) -> Entry {
    Entry {
        name: "yours",
        label: "Your cache",
        short: "Your cache",
        about: "Your log, replayed under the rules that were learned from it.",
        is_learned: true,
        ..lru
    }
}
