//! Slow work, in steps that can be dropped. A job is a type: its fields are its inputs, and their hash is its name.

use std::sync::Arc;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::{xxh3_64, xxh3_64_with_seed};

use super::value::{Value, Values};
use crate::workload::Trace;

/// Requests that a simulation serves in one step: about ten milliseconds.
pub const STEP: u64 = 1 << 16;
pub const NO_TRACE: &str = "the trace is no longer in memory; open the file again";

/// The user's trace, where the job runs beside one.
pub type Env = Option<Arc<Trace>>;

/// `None` while it is being worked out; otherwise a value, or why there is none.
pub type Awaited<T> = Option<Result<T, String>>;

pub trait Job: Serialize + 'static {
    type Output: Serialize + DeserializeOwned + 'static;

    fn start(self, env: &Env) -> Task<Self::Output>;
}

/// A hash of a value's type and of all its fields.
pub fn name_of<T: Serialize>(value: &T) -> u64 {
    let fields = postcard::to_allocvec(value).unwrap_or_default();
    xxh3_64_with_seed(&fields, xxh3_64(std::any::type_name::<T>().as_bytes()))
}

/// A job's result so far.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Partial<T> {
    /// `Some` once there is something to draw, if only for now.
    pub output: Option<T>,
    /// 1 when it is done.
    pub progress: f64,
    /// Why the output is missing, or some of it.
    pub note: Option<String>,
}

impl<T> Partial<T> {
    pub fn new(output: Option<T>, progress: f64) -> Self {
        Self { output, progress, note: None }
    }

    pub fn done(output: T) -> Self {
        Self::new(Some(output), 1.0)
    }

    pub fn refusal(reason: impl Into<String>) -> Self {
        Self { output: None, progress: 1.0, note: Some(reason.into()) }
    }

    pub fn is_done(&self) -> bool {
        self.progress >= 1.0
    }

    pub fn is_drawable(&self) -> bool {
        self.is_done() || self.output.is_some()
    }

    pub fn finished(self) -> Awaited<T> {
        self.is_done().then(|| self.output.ok_or(self.note.unwrap_or_default()))
    }

    pub fn and_then<U>(&self, convert: impl FnOnce(&T) -> Option<U>) -> Partial<U> {
        Partial { output: self.output.as_ref().and_then(convert), progress: self.progress, note: self.note.clone() }
    }
}

impl Partial<Values> {
    pub fn of_values(values: Values, progress: f64) -> Self {
        Self::new((progress >= 1.0 || values.iter().any(Option::is_some)).then_some(values), progress)
    }

    pub fn values(&self) -> &[Option<Value>] {
        self.output.as_deref().unwrap_or_default()
    }
}

/// A job that is under way. It is stepped until it is done.
pub struct Task<T> {
    pub(super) step: Box<dyn FnMut() -> Partial<T>>,
    /// About how many bytes it will hold. A formula says 0, and goes first.
    pub(super) memory: u64,
}

impl<T: 'static> Task<T> {
    pub fn new(memory: u64, step: impl FnMut() -> Partial<T> + 'static) -> Self {
        Self { step: Box::new(step), memory }
    }

    pub fn once(mut compute: impl FnMut() -> T + 'static) -> Self {
        Self::new(0, move || Partial::done(compute()))
    }

    pub fn refused(reason: impl Into<String>) -> Self {
        let reason = reason.into();
        Self::new(0, move || Partial::refusal(reason.clone()))
    }
}

impl<T: Clone + 'static> Task<Vec<T>> {
    /// One step for each item.
    pub fn each<Item: 'static>(items: Vec<Item>, mut compute: impl FnMut(&Item) -> T + 'static) -> Self {
        let mut outputs = Vec::new();
        Self::new(0, move || {
            outputs.extend(items.get(outputs.len()).map(&mut compute));
            let progress = if items.is_empty() { 1.0 } else { outputs.len() as f64 / items.len() as f64 };
            Partial::new(Some(outputs.clone()), progress)
        })
    }
}
