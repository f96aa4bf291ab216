//! Sums up what was collected from a file.

use std::sync::Arc;

use super::Options;
use super::collect::gather::Collected;
use crate::data::{Data, TraceFacts};
use crate::model::zipf_fit::{self, Fit};
use crate::workload::{Alike, TICKS_PER_SECOND, Trace, spectrum};

impl Data {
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
                let fit = fit_of_trace(&spectrum, trace.requests);
                (trace.table(&census), fit, Some(facts(&trace, &census, &spectrum, fit)), Some(trace))
            }
        };
        let has_journal = trace.as_ref().is_some_and(|trace| trace.journal.is_some());
        let options = options.given().into_iter().map(|(name, value)| (name.into(), value)).collect();
        let data = Self {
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
            is_of_blocks: false,
        };
        (data, trace)
    }
}

/// A fit takes far longer than reading a short file does, so a fuzzer fits only some.
fn fit_of_trace(spectrum: &[(u64, u64)], requests: u64) -> Fit {
    if cfg!(fuzzing) && requests % 32 != 31 {
        return Fit { alpha: 0.0, n: 1, misfit: 0.0, is_determined: false };
    }
    zipf_fit::fit(spectrum)
}

fn facts(trace: &Trace, census: &[Alike], spectrum: &[(u64, u64)], fit: Fit) -> TraceFacts {
    let tabled_requests: u64 = spectrum.iter().map(|(count, objects)| count * objects).sum();
    let object_bytes = census.iter().map(|alike| alike.objects as f64 * alike.size as f64).sum();
    let edges = zipf_fit::edges(spectrum[spectrum.len() - 1].0);
    let expected = zipf_fit::expected_at_least(fit.alpha, fit.n, tabled_requests as f64, &edges);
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
        unanswerable: 0.0,
        real_hit_rate: None,
        expected: edges.into_iter().zip(expected).collect(),
    }
}
