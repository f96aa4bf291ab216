//! The sentence that answers the question, and the two under it.

use crate::engine::{Case, Focus, Kind, Measurement, Plan, Value, Work, measure_in};
use crate::report::Sentence;
use crate::scenario::Measure;
use crate::series::{Policy, Series, Trust};
use crate::server::Server;
use crate::spelling::format;
use crate::view::{amount, learned, measures, rate_axis, series_label};

/// The series that gives the answer, measured at the sliders.
pub struct Headline<'a> {
    pub plan: &'a Plan,
    pub here: &'a Case,
    pub focus: Focus,
    pub series: Series,
    pub measurement: &'a Measurement,
}

fn half_width(value: Value) -> f64 {
    value.interval.map_or(0.0, |(low, high)| (high - value.hit).max(value.hit - low))
}

impl Headline<'_> {
    pub fn value(&self) -> Option<Value> {
        self.measurement.first()
    }

    /// In the measure that the scenario shows, for a cache of that size.
    pub fn y(&self, value: Value, size: u64) -> f64 {
        if self.plan.plot.y == Measure::Hit { value.hit } else { self.plan.y_of(value.demand(), size) }
    }

    fn text(&self, value: Value, size: u64) -> String {
        measures::text(self.plan.plot.y, self.y(value, size))
    }

    fn shows_misses(&self) -> bool {
        self.plan.plot.y == Measure::Miss
    }

    fn verb(&self) -> &'static str {
        match self.plan.plot.y {
            Measure::Hit => "hits",
            Measure::Miss => "misses",
            Measure::Cost => "costs",
            Measure::Origin | Measure::Latency => "gives",
        }
    }

    /// The cache and its policy in a word or two.
    fn name(&self) -> String {
        match (self.series.policy(), self.here.subject.server) {
            _ if self.series.entry().is_learned => "your cache".into(),
            (Policy::Any, _) => "the best possible cache".into(),
            (Policy::Lp, _) if !self.series.is_simulated() => "the best static choice".into(),
            (policy, _) if matches!(self.plan.kind, Kind::Learned(_)) => format!("your cache under {}", policy.label()),
            (Policy::Lru, Some(contents)) => contents.server.label().into(),
            (policy, None) if self.plan.shows_its_cache() => format!("an ideal {} cache", policy.label()),
            (policy, _) => policy.label().into(),
        }
    }

    fn cache(&self) -> String {
        let size = amount(self.plan, self.plan.capacity() as f64);
        if matches!(self.plan.kind, Kind::Learned(_)) {
            return format!("With {size}, your cache");
        }
        if self.plan.shows_its_cache() && self.here.subject.server.is_none() {
            return format!("An ideal cache of {size}");
        }
        if let Some(contents) = self.here.subject.server {
            let objects = format::counted(format::round(self.here.capacity as f64, 3), "object");
            return format!("With {size}, {} holds about {objects} and", contents.server.label());
        }
        match self.here.capacity as f64 / self.here.subject.workload.space() {
            // With observed hit rates the catalogue is only a guess, and a loop's objects are no part of it.
            share if share < 1e-6 || !self.plan.traffic.seen.is_empty() || self.plan.circuit().is_some() => {
                format!("A cache of {size}")
            }
            share if share >= 1.0 => format!("A cache of {size} (room for the whole catalogue)"),
            share => format!("A cache of {size} ({} of the catalogue)", format::share(share)),
        }
    }

    pub fn sentence(&self) -> Sentence {
        let figure = match (self.value(), &self.measurement.note) {
            (Some(value), _) => self.text(value, self.plan.capacity()),
            (None, Some(note)) => {
                let label = series_label(self.plan, self.series);
                return Sentence::plain(format!("There is no figure from “{label}” for this cache, because {note}."));
            }
            (None, None) => "…".into(),
        };
        if !self.plan.plot.y.is_share() {
            return measures::sentence(self.plan, &self.name(), self.value().map(Value::demand));
        }
        let what = match self.focus {
            Focus::Object { key, .. } => format!("requests for rank {}", format::count(key as f64 + 1.0)),
            Focus::Bytes => "bytes".into(),
            _ if self.plan.is_of_blocks() => "the prompts' blocks".into(),
            _ => "requests".into(),
        };
        let how = match self.series.policy() {
            _ if self.series.entry().is_learned => "with its own policy".into(),
            Policy::Memcached
                if self.here.subject.server.is_some_and(|contents| contents.server == Server::Memcached) =>
            {
                "with its own policy".into()
            }
            Policy::Any => "at the very best".into(),
            Policy::Lp if !self.series.is_simulated() => "with the best static choice".into(),
            policy => format!("under {}", policy.label()),
        };
        let gist = format!("{} {how}", rate_axis(self.plan).label);
        Sentence::new(format!("{} {} ", self.cache(), self.verb()), figure, format!(" of {what} {how}.")).about(gist)
    }

    pub fn twice_and_half(&self, work: &mut Work) -> Option<String> {
        if !learned::can_judge_sizes(self.plan) {
            return Some("The log is too short to tell what twice or half the size would hit.".into());
        }
        let size = self.plan.capacity();
        let has_no_value = self.value().is_none() && !self.measurement.pending;
        if size == 0 || self.series.entry().ignores_capacity || has_no_value {
            return None;
        }
        let mut at = |size: u64| {
            let case = self.here.subject.sized(size);
            let measurement = measure_in(self.plan.plot.y, case.suited(self.series), &[case], &[self.focus], work);
            let text = |value: Value| measures::other_text(self.plan, self.y(value, size), value.demand());
            match measurement.first() {
                Some(value) if value.settled => Some(text(value)),
                Some(value) => Some(format!("roughly {}", text(value))),
                None => measurement.pending.then(|| "…".into()),
            }
        };
        let (twice, half) = (at(2 * size)?, if size > 1 { at(size / 2) } else { None });
        let half = half.map(|half| format!(", and half the size {half}")).unwrap_or_default();
        Some(format!("Twice the size {} {twice}{half}.", self.verb()))
    }

    /// How far to trust the answer. `truth` is the exact value or the simulation that checks an approximation.
    pub fn trust(&self, truth: Option<&Measurement>) -> Option<String> {
        let value = self.value()?;
        match self.plan.kind {
            Kind::Learned(_) => return Some(learned::account(self.plan, Some(value)).join(" ")),
            Kind::Trace | Kind::Rules(_) => return Some(self.trust_on_trace(value)),
            Kind::Law => {}
        }
        let workload = &self.here.subject.workload;
        let by_renewal = workload.goes_stale() && workload.idle.is_finite();
        Some(match self.series.entry().trust {
            _ if self.here.subject.server.is_some() && value.settled => {
                "How many objects fit is an estimate, and the hit rate is good to about 1.5 percentage points.".into()
            }
            Trust::Sampled => self.trust_in_simulation(value),
            Trust::Exact if (self.series.entry().is_bound)(&self.here.problem(&[])) => {
                "No fixed choice of objects does better, and the best one may fall a little short.".into()
            }

            Trust::Exact if !by_renewal => "This is exact, if requests are independent of each other.".into(),
            _ => match truth.map(|measurement| (measurement.first(), measurement.pending)) {
                Some((Some(truth), _)) => self.compare(value, truth),
                Some((None, true)) => "This is an approximation, and its error is being measured…".into(),
                _ => "This is an approximation, and there is no exact value or simulation here to check it.".into(),
            },
        })
    }

    fn trust_on_trace(&self, value: Value) -> String {
        let sampling = self.plan.trace().map_or(1.0, |trace| trace.sampling);
        let start = match self.plan.simulation.warm_up {
            0.0 => "starting from an empty cache".into(),
            share => format!("leaving out its first {}", format::share(share)),
        };
        if !self.series.follows_trace() {
            format!("This is a formula for your requests in random order, {start}.")
        } else if !value.settled {
            "This is a first rough figure, while the whole trace is replayed…".into()
        } else if sampling < 1.0 {
            let error = format::points(half_width(value));
            format!("This is estimated from 1 key in {}, to within about {error}.", 1.0 / sampling)
        } else if self.plan.learned().is_some() {
            format!("This is your log replayed under these rules, {start}.")
        } else if self.here.subject.server.is_some() {
            format!("This is counted on your trace, {start}. How many objects fit is an estimate.")
        } else {
            format!("This is an exact count on your trace, {start}.")
        }
    }

    fn trust_in_simulation(&self, value: Value) -> String {
        let how = if value.scale.is_some() { "a scaled-down simulation" } else { "a simulation" };
        let Some((low, high)) = value.interval.filter(|_| !value.settled) else {
            return format!("This comes from {how}, and is good to {}.", format::points(half_width(value)));
        };
        let [one, other] = [low, high].map(|hit| if self.shows_misses() { 1.0 - hit } else { hit });
        let [low, high] = [one.min(other), one.max(other)].map(|end| format::percent(end, 3));
        format!("This comes from {how} that has not settled. In the long run it may be anywhere from {low} to {high}.")
    }

    fn compare(&self, value: Value, truth: Value) -> String {
        let error = if self.shows_misses() { value.miss - truth.miss } else { value.hit - truth.hit };
        let gap = format!("{} {}", format::points(error), if error > 0.0 { "above" } else { "below" });
        match truth.interval {
            None if error.abs() < 1e-5 => {
                "This approximation is within 0.001 percentage points of the exact value.".into()
            }
            None => format!("This approximation is {gap} the exact value."),
            Some(_) if !truth.settled => {
                "This is an approximation, and the simulation that checks it has not settled.".into()
            }
            Some(_) if error.abs() <= half_width(truth) => {
                format!(
                    "This approximation agrees with a simulation that is good to {}.",
                    format::points(half_width(truth))
                )
            }
            Some(_) => format!("This approximation is {gap} a simulation."),
        }
    }
}
