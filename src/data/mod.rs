//! What the rest of the program knows of the user's file: numbers, and none of its keys.

mod role;

use std::sync::Arc;

use serde::{Deserialize, Serialize};

pub use role::Role;

use crate::model::zipf_fit::Fit;
use crate::server::Server;
use crate::workload::Table;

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
    /// Whether its objects are blocks of a language model's prompts, and each of its requests is for one of them.
    pub is_of_blocks: bool,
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
    /// The share of the requests that no cache answers, such as POSTs, writes and errors.
    pub unanswerable: f64,
    /// What the log says that the real cache achieved.
    pub real_hit_rate: Option<f64>,
    /// Some counts of requests, each with how many objects the fitted law expects to have that many or more.
    pub expected: Vec<(u64, f64)>,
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

    /// Whether it has only the rows that meet some condition.
    pub fn is_filtered(&self) -> bool {
        self.options.iter().any(|(name, _)| name == "where")
    }

    /// Whether it is the same file, read in the same way. Its keys may have been kept in only one of the two.
    pub fn is_read_as(&self, other: &Self) -> bool {
        (&self.files, &self.options, &self.table) == (&other.files, &other.options, &other.table)
    }
}

/// Why a column may not be what it is taken for. It matters only to a question that depends on that column.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Doubt {
    pub role: Role,
    pub text: String,
}

/// The cache whose doings a log shows.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct LoggedCache {
    /// If the log tells which it is.
    pub server: Option<Server>,
}
