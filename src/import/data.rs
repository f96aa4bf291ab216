//! What the rest of the program knows of the user's file: numbers, and none of its keys.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::Doubt;
use super::LoggedCache;
use super::Options;
use super::collect::gather::Collected;
use crate::model::zipf_fit::{self, Fit};
use crate::workload::{Alike, TICKS_PER_SECOND, Table, Trace, spectrum};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Data {
    pub files: Vec<String>,
    /// The options it was read with.
    pub options: Vec<(String, String)>,
    /// The table, or the trace's own frequencies.
    pub table: Arc<Table>,
    pub trace: Option<TraceFacts>,
    pub fit: Fit,
    /// Whether the key looks wrong, so that no answer may be given with confidence.
    pub is_doubted: bool,
    pub doubts: Vec<Doubt>,
    pub cache: Option<LoggedCache>,
    /// Whether rules can be applied to it, for which its keys must have been kept.
    pub has_journal: bool,
    /// Whether only the objects that were written have sizes, as in a capture of MONITOR.
    pub has_partial_sizes: bool,
}

/// Counts of objects are estimates if the trace is sampled.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct TraceFacts {
    pub requests: u64,
    /// What the frequencies add up to: the same, unless sampled.
    pub tabled_requests: u64,
    pub objects: u64,
    pub seen_once: u64,
    pub bytes: f64,
    pub object_bytes: f64,
    /// The largest object's size.
    pub largest: u64,
    /// The step of its time stamps, in seconds.
    pub resolution: f64,
    pub seconds: Option<f64>,
    pub sampling: f64,
    /// What the log says that the real cache achieved.
    pub real_hit_rate: Option<f64>,
    /// How many objects the fitted law expects at each of `zipf_fit::edges` or more.
    pub expected: Vec<f64>,
}

impl TraceFacts {
    /// The hit rate of an infinite cache.
    pub fn cap(&self) -> f64 {
        (1.0 - self.objects as f64 / self.requests as f64).max(0.0)
    }

    pub fn byte_cap(&self) -> f64 {
        (1.0 - self.object_bytes / self.bytes).max(0.0)
    }
}

/// What several files are called together.
pub fn name_of(files: &[String]) -> String {
    match files {
        [only] => only.clone(),
        _ => format!("{} files", files.len()),
    }
}

impl Data {
    pub fn name(&self) -> String {
        name_of(&self.files)
    }

    pub(super) fn new(files: &[String], options: &Options, collected: Collected) -> (Self, Option<Trace>) {
        let (table, fit, facts, trace) = match collected {
            Collected::Table(table) => {
                let total: f64 = table.runs().iter().map(|run| run.popularity * run.objects as f64).sum();
                let shares: Vec<(f64, u64)> =
                    table.runs().iter().map(|run| (run.popularity / total, run.objects)).collect();
                (table, zipf_fit::fit_shares(&shares), None, None)
            }
            Collected::Trace(trace) => {
                let census = trace.census();
                let spectrum = spectrum(&census);
                let fit = zipf_fit::fit(&spectrum);
                (trace.table(&census), fit, Some(facts(&trace, &census, &spectrum, fit)), Some(trace))
            }
        };
        let has_journal = trace.as_ref().is_some_and(|trace| trace.journal.is_some());
        let options = options.given().into_iter().map(|(name, value)| (name.into(), value)).collect();
        (
            Self {
                files: files.into(),
                options,
                table: Arc::new(table),
                trace: facts,
                fit,
                is_doubted: false,
                doubts: Vec::new(),
                cache: None,
                has_journal,
                has_partial_sizes: false,
            },
            trace,
        )
    }
}

fn facts(trace: &Trace, census: &[Alike], spectrum: &[(u64, u64)], fit: Fit) -> TraceFacts {
    let tabled_requests: u64 = spectrum.iter().map(|(count, objects)| count * objects).sum();
    let object_bytes = census.iter().map(|alike| alike.objects as f64 * alike.size as f64).sum();
    TraceFacts {
        requests: trace.requests,
        tabled_requests,
        objects: spectrum.iter().map(|entry| entry.1).sum(),
        seen_once: spectrum.iter().find(|entry| entry.0 == 1).map_or(0, |entry| entry.1),
        bytes: trace.bytes,
        object_bytes,
        largest: census.iter().map(|alike| alike.size).max().unwrap_or(1),
        resolution: trace.resolution as f64 / TICKS_PER_SECOND,
        seconds: trace.seconds,
        sampling: trace.sampling,
        real_hit_rate: None,
        expected: zipf_fit::expected_at_least(
            fit.alpha,
            fit.n,
            tabled_requests as f64,
            &zipf_fit::edges(spectrum[spectrum.len() - 1].0),
        ),
    }
}
