//! The jobs that a view asks for, and their results.
//!
//! A view is a plain function. Where it needs something slow it asks `Work`, and gets the latest result or none.
//! Whoever runs jobs calls the same view to learn them. A job is named by all its inputs, so a result can never be
//! shown for other inputs than its own.

use hashbrown::HashMap;

use super::job::{Env, Job, Partial, Task, name_of};
use crate::RUNS_SLOW_WORK;

/// A result of any job, as it is kept and as workers send it. Only `Work::ask` turns it back into its type.
pub type Encoded = Partial<Vec<u8>>;
/// By the jobs' names.
pub type Results = HashMap<u64, Encoded>;
type Start = Box<dyn FnOnce(&Env) -> Task<Vec<u8>>>;

pub struct Work<'a> {
    results: &'a Results,
    pub(super) asked: Vec<(u64, Start)>,
    /// Whether someone sees results as they come, so that rough ones are worth computing first.
    pub is_watched: bool,
    /// Whether what a view folds away is out of sight, and need not be worked out.
    pub is_folded: bool,
    /// Whether only the words and the tables are shown, so that no job need run for a figure alone.
    pub is_text_only: bool,
    /// The jobs that the answer waits for.
    pub(super) urgent: Vec<u64>,
}

fn start(job: impl Job, env: &Env) -> Task<Vec<u8>> {
    let Task { mut step, memory } = job.start(env);
    Task::new(memory, move || step().and_then(|output| postcard::to_allocvec(output).ok()))
}

impl<'a> Work<'a> {
    pub fn new(results: &'a Results) -> Self {
        Self {
            results,
            asked: Vec::new(),
            is_watched: false,
            is_folded: false,
            is_text_only: false,
            urgent: Vec::new(),
        }
    }

    pub fn watched(results: &'a Results) -> Self {
        Self { is_watched: true, ..Self::new(results) }
    }

    pub fn folded(results: &'a Results) -> Self {
        Self { is_folded: true, ..Self::new(results) }
    }

    pub fn ask<J: Job>(&mut self, job: J) -> Partial<J::Output> {
        let key = name_of(&job);
        if self.asked.iter().all(|(asked, _)| *asked != key) {
            let elsewhere = |_: &Env| Task::refused("it runs only in a worker");
            self.asked.push((key, if RUNS_SLOW_WORK { Box::new(|env| start(job, env)) } else { Box::new(elsewhere) }));
        }
        let decoded = |known: &Encoded| known.and_then(|bytes| postcard::from_bytes(bytes).ok());
        self.results.get(&key).map_or(Partial::new(None, 0.0), decoded)
    }

    /// The jobs that are first asked for within this run before all others, until they have something to draw.
    pub fn urgently<T>(&mut self, ask: impl FnOnce(&mut Self) -> T) -> T {
        let before = self.asked.len();
        let answer = ask(self);
        self.urgent.extend(self.asked[before..].iter().map(|(key, _)| *key));
        answer
    }

    /// Runs one of the jobs that were asked for to its end, and reports each step.
    pub fn run(&mut self, key: u64, env: &Env, report: &mut dyn FnMut(u64, Encoded)) {
        let asked = self.asked.iter().position(|(asked, _)| *asked == key).map(|place| self.asked.remove(place));
        let mut task = asked.map_or_else(|| Task::refused("its job was lost"), |(_, make)| make(env));
        loop {
            let partial = (task.step)();
            let is_done = partial.is_done();
            report(key, partial);
            if is_done {
                return;
            }
        }
    }

    /// How far the jobs that were asked for are together, from 0 to 1.
    pub fn progress(&self) -> f64 {
        progress(&self.keys(), self.results)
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
