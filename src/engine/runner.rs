//! Runs jobs a step at a time, in the order that gives a whole chart soonest.

use hashbrown::HashMap;

use super::job::{Env, Task};
use super::work::{Encoded, Work};

/// Jobs take turns as long as their caches fit in this together.
const MEMORY_FOR_TURNS: u64 = 128 << 20;

struct Running {
    key: u64,
    task: Task<Vec<u8>>,
    is_urgent: bool,
    is_drawable: bool,
}

#[derive(Default)]
pub struct Runner {
    /// By rising memory, and so formulas first.
    jobs: Vec<Running>,
    turn: usize,
}

impl Runner {
    /// Takes on the jobs that `wanted` picks. Those already under way go on; all others are dropped.
    pub fn assign(&mut self, work: Work, env: &Env, wanted: impl Fn(u64) -> bool) {
        let mut earlier: HashMap<u64, Running> = self.jobs.drain(..).map(|running| (running.key, running)).collect();
        for (key, make) in work.asked.into_iter().filter(|(key, _)| wanted(*key)) {
            let start = || Running { key, task: make(env), is_urgent: false, is_drawable: false };
            self.jobs
                .push(Running { is_urgent: work.urgent.contains(&key), ..earlier.remove(&key).unwrap_or_else(start) });
        }
        self.jobs.sort_by_key(|running| running.task.memory);
    }

    /// The answer comes first, then the formulas, then a first value for every point, and then better ones in turn.
    fn next(&mut self) -> usize {
        if let Some(urgent) = self.jobs.iter().position(|running| running.is_urgent && !running.is_drawable) {
            return urgent;
        }
        if self.jobs.first().is_none_or(|running| running.task.memory == 0) {
            return 0;
        }
        let mut memory = 0;
        let fits = |running: &&Running| {
            memory += running.task.memory;
            memory <= MEMORY_FOR_TURNS
        };
        let fitting = self.jobs.iter().take_while(fits).count();
        if let Some(blank) = self.jobs[..fitting].iter().position(|running| !running.is_drawable) {
            return blank;
        }
        // The jobs that are too large to wait in memory run to their end, one at a time.
        if fitting < self.jobs.len() {
            return fitting;
        }
        self.turn = (self.turn + 1) % fitting;
        self.turn
    }

    /// `None` when nothing is left to do.
    pub fn step(&mut self) -> Option<(u64, Encoded)> {
        let place = self.next();
        let running = self.jobs.get_mut(place)?;
        let (key, partial) = (running.key, (running.task.step)());
        running.is_drawable = partial.is_drawable();
        if partial.is_done() {
            self.jobs.remove(place);
        }
        Some((key, partial))
    }
}
