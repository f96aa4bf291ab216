//! A measured popularity law, without the objects' names.

use serde::{Deserialize, Serialize};

use crate::sorting::LeanSort;

/// Objects that share a popularity and a size.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Run {
    pub popularity: f64,
    pub size: Option<u64>,
    pub objects: u64,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Table {
    runs: Vec<Run>,
    merged: bool,
}

impl Table {
    /// More runs than this are merged with their neighbours, so that sliders stay live.
    pub const MOST_RUNS: usize = 4096;

    /// Takes runs in any order. There must be one at least, and popularities must be positive.
    pub fn new(runs: Vec<Run>) -> Self {
        let mut runs = merge(runs, |run| (run.popularity.to_bits(), run.size.unwrap_or(0)));
        let merged = runs.len() > Self::MOST_RUNS;
        // Dropping low bits of a float bins it on a log scale. Sizes give way first: the formulas
        // are linear in them, so a mean size loses nothing but the oversize rule.
        let mut dropped = 42;
        while runs.len() > Self::MOST_RUNS {
            runs = merge(runs, |run| {
                let size = run.size.unwrap_or(0) as f64;
                (run.popularity.to_bits() >> (dropped - 4), size.to_bits() >> (dropped + 2).min(63))
            });
            dropped += 1;
        }
        Self { runs, merged }
    }

    pub fn without_sizes(&self) -> Self {
        Self::new(self.runs().iter().map(|run| Run { size: None, ..*run }).collect())
    }

    /// The most popular first.
    pub fn runs(&self) -> &[Run] {
        &self.runs
    }

    pub fn objects(&self) -> u64 {
        self.runs.iter().map(|run| run.objects).sum()
    }

    pub fn has_sizes(&self) -> bool {
        self.runs[0].size.is_some()
    }

    pub fn is_merged(&self) -> bool {
        self.merged
    }
}

/// Joins the runs of each bin into one with their mean popularity and size.
fn merge(mut runs: Vec<Run>, bin: impl Fn(&Run) -> (u64, u64)) -> Vec<Run> {
    runs.sort_long(|a, b| bin(b).cmp(&bin(a)));
    let mut joined: Vec<Run> = runs
        .chunk_by(|a, b| bin(a) == bin(b))
        .map(|same| {
            let objects: u64 = same.iter().map(|run| run.objects).sum();
            let mean = |value: fn(&Run) -> f64| {
                let first = value(&same[0]);
                first + same.iter().map(|run| (value(run) - first) * run.objects as f64).sum::<f64>() / objects as f64
            };
            let size = same[0].size.map(|_| mean(|run| run.size.unwrap_or(0) as f64).round() as u64);
            Run { popularity: mean(|run| run.popularity), size, objects }
        })
        .collect();
    joined.sort_short(|a, b| b.popularity.total_cmp(&a.popularity));
    joined
}
