//! Slow work, in steps that can be dropped.
//!
//! A view is a plain function. Where it needs something slow it asks `Work`, naming the job by a hash of
//! all its inputs, and gets the latest result or none. Whoever runs jobs calls the same view to learn
//! them. A result can therefore never be shown for other inputs than its own.

use std::sync::Arc;

use hashbrown::HashMap;
use serde::{Deserialize, Serialize};

use crate::learn::Learned;
use crate::model::Rate;
use crate::series::ELSEWHERE;
use crate::sim::steady::Measured;
use crate::sim::{Estimate, RUNS_JOBS};
use crate::workload::Trace;

/// Requests that a simulation serves in one step: about ten milliseconds.
pub const STEP: u64 = 1 << 16;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Value {
    pub hit: f64,
    pub miss: f64,
    /// Of the hit rate, for a simulation.
    pub interval: Option<(f64, f64)>,
    pub settled: bool,
    /// For a simulation in miniature, the share of the objects that it had.
    pub scale: Option<f64>,
}

impl From<Rate> for Value {
    fn from(Rate { hit, miss }: Rate) -> Self {
        Self { hit, miss, interval: None, settled: true, scale: None }
    }
}

impl From<Measured> for Value {
    fn from(Measured { value, low, high, settled }: Measured) -> Self {
        Self { hit: value, miss: 1.0 - value, interval: Some((low, high)), settled, scale: None }
    }
}

impl From<Estimate> for Value {
    fn from(Estimate { value, half_width }: Estimate) -> Self {
        Measured { value, low: (value - half_width).max(0.0), high: (value + half_width).min(1.0), settled: true }
            .into()
    }
}

/// A job's result so far.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Partial {
    pub values: Vec<Option<Value>>,
    pub numbers: Vec<f64>,
    /// 1 when it is done.
    pub progress: f64,
    /// Why values are missing.
    pub note: Option<String>,
    pub learned: Option<Arc<Learned>>,
}

impl Partial {
    pub fn refusal(reason: impl Into<String>) -> Self {
        Self { progress: 1.0, note: Some(reason.into()), ..Self::default() }
    }

    pub fn of_numbers(numbers: Vec<f64>) -> Self {
        Self { numbers, progress: 1.0, ..Self::default() }
    }

    pub fn is_done(&self) -> bool {
        self.progress >= 1.0
    }

    /// Whether there is something to draw, if only for now.
    pub fn has_values(&self) -> bool {
        self.is_done() || (!self.values.is_empty() && self.values.iter().all(Option::is_some))
    }

    /// Whether it tells more than how far the job has got.
    pub fn adds_to(&self, earlier: Option<&Self>) -> bool {
        let is_blank = self.values.iter().all(Option::is_none) && self.numbers.is_empty() && self.note.is_none();
        let is_same =
            |other: &Self| (&self.values, &self.numbers, &self.note) == (&other.values, &other.numbers, &other.note);
        self.is_done() || !earlier.map_or(is_blank, is_same)
    }
}

pub struct Job {
    pub(super) step: Box<dyn FnMut() -> Partial>,
    /// About how many bytes it will hold. A formula says 0, and goes first.
    pub(super) memory: u64,
}

impl Job {
    pub fn new(memory: u64, step: impl FnMut() -> Partial + 'static) -> Self {
        Self { step: Box::new(step), memory }
    }

    pub fn once(compute: impl FnMut() -> Partial + 'static) -> Self {
        Self::new(0, compute)
    }

    pub fn refused(reason: impl Into<String>) -> Self {
        let reason = reason.into();
        Self::once(move || Partial::refusal(reason.clone()))
    }

    /// One step an item, each adding to the result.
    pub fn each<T: 'static>(items: Vec<T>, mut add: impl FnMut(&T, &mut Partial) + 'static) -> Self {
        let (mut done, mut partial) = (0, Partial::default());
        Self::new(0, move || {
            if let Some(item) = items.get(done) {
                add(item, &mut partial);
            }
            done += 1;
            partial.progress = (done as f64 / items.len() as f64).min(1.0);
            partial.clone()
        })
    }
}

/// The user's trace, where the job runs beside one.
pub type Env = Option<Arc<Trace>>;
pub type Results = HashMap<u64, Partial>;
type Factory = Box<dyn FnOnce(&Env) -> Job>;

pub fn job_key(kind: &str, inputs: &[u64]) -> u64 {
    xxhash_rust::xxh3::xxh3_64_with_seed(bytemuck::cast_slice(inputs), xxhash_rust::xxh3::xxh3_64(kind.as_bytes()))
}

pub struct Work<'a> {
    results: &'a Results,
    pub(super) asked: Vec<(u64, Factory)>,
    /// Whether someone sees results as they come, so that rough ones are worth computing first.
    pub is_watched: bool,
    /// The jobs that the answer waits for.
    pub(super) urgent: Vec<u64>,
}

impl<'a> Work<'a> {
    pub fn new(results: &'a Results) -> Self {
        Self { results, asked: Vec::new(), is_watched: false, urgent: Vec::new() }
    }

    pub fn watched(results: &'a Results) -> Self {
        Self { is_watched: true, ..Self::new(results) }
    }

    /// `key` must cover everything that `make` captures.
    pub fn ask(&mut self, key: u64, make: impl FnOnce(&Env) -> Job + 'static) -> Option<&'a Partial> {
        if self.asked.iter().all(|(asked, _)| *asked != key) {
            self.asked.push((key, if RUNS_JOBS { Box::new(make) } else { Box::new(|_| Job::refused(ELSEWHERE)) }));
        }
        self.results.get(&key)
    }

    /// The jobs that are first asked for within this run before all others, until they have a value.
    pub fn urgently<T>(&mut self, ask: impl FnOnce(&mut Self) -> T) -> T {
        let before = self.asked.len();
        let answer = ask(self);
        self.urgent.extend(self.asked[before..].iter().map(|(key, _)| *key));
        answer
    }

    /// The numbers of a job that is done.
    pub fn numbers(&mut self, key: u64, mut compute: impl FnMut() -> Vec<f64> + 'static) -> Option<&'a [f64]> {
        self.ask(key, |_| Job::once(move || Partial::of_numbers(compute())))
            .map(|partial| &partial.numbers[..])
            .filter(|numbers| !numbers.is_empty())
    }

    /// Runs one of the jobs that were asked for to its end, and reports each step.
    pub fn run(&mut self, key: u64, env: &Env, report: &mut dyn FnMut(u64, Partial)) {
        let asked = self.asked.iter().position(|(asked, _)| *asked == key).map(|place| self.asked.remove(place));
        let mut job = asked.map_or_else(|| Job::refused("its job was lost"), |(_, make)| make(env));
        loop {
            let partial = (job.step)();
            let is_done = partial.is_done();
            report(key, partial);
            if is_done {
                return;
            }
        }
    }

    pub fn results(&self) -> &'a Results {
        self.results
    }

    pub fn keys(&self) -> Vec<u64> {
        self.asked.iter().map(|(key, _)| *key).collect()
    }
}

/// How far the jobs are together, from 0 to 1.
pub fn progress(keys: &[u64], results: &Results) -> f64 {
    let done: f64 = keys.iter().filter_map(|key| results.get(key)).map(|partial| partial.progress).sum();
    if keys.is_empty() { 1.0 } else { done / keys.len() as f64 }
}
