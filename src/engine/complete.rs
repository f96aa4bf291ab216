//! Runs a view's jobs to the end, on every core, for callers that can wait.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc;
use std::thread;

use super::job::Env;
use super::work::{Encoded, Results, Work, progress};

/// Calls `build` to learn its jobs and runs them, until their results call for no further job.
/// Jobs that are among `results` already are not run again.
pub fn complete<T>(
    env: &Env,
    results: &mut Results,
    on_progress: &mut dyn FnMut(f64),
    build: impl Fn(&mut Work) -> T + Sync,
) -> T {
    loop {
        let mut work = Work::new(results);
        let built = build(&mut work);
        let keys = work.keys();
        let missing: Vec<u64> = keys.iter().copied().filter(|key| !results.contains_key(key)).collect();
        if missing.is_empty() {
            return built;
        }
        let (known, next) = (results.clone(), AtomicUsize::new(0));
        // A job cannot move between threads, so each thread asks the view for its own.
        let run_some = |report: &mut dyn FnMut(u64, Encoded)| {
            let mut work = Work::new(&known);
            build(&mut work);
            // From the last, because sweeps rise in size, and the slowest jobs should start first.
            while let Some(&key) = missing.iter().rev().nth(next.fetch_add(1, Ordering::Relaxed)) {
                work.run(key, env, report);
            }
        };
        let mut record = |key: u64, partial: Encoded| {
            results.insert(key, partial);
            on_progress(progress(&keys, results));
        };
        match thread::available_parallelism().map_or(1, usize::from).min(missing.len()) {
            1 => run_some(&mut record),
            threads => thread::scope(|scope| {
                let (sender, receiver) = mpsc::channel();
                for sender in vec![sender; threads] {
                    scope.spawn(move || run_some(&mut |key, partial| _ = sender.send((key, partial))));
                }
                receiver.into_iter().for_each(|(key, partial)| record(key, partial));
            }),
        }
    }
}
