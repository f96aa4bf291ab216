//! A hit rate, with how far to trust it.

use serde::{Deserialize, Serialize};

use crate::model::Rate;
use crate::sim::Estimate;
use crate::sim::steady::Measured;

/// `None` where there is no value, or none yet.
pub type Values = Vec<Option<Value>>;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Value {
    pub hit: f64,
    pub miss: f64,
    /// The hit rate's, for a simulation.
    pub interval: Option<(f64, f64)>,
    pub settled: bool,
    /// For a simulation in miniature, the share of the objects that it had.
    pub scale: Option<f64>,
    /// The share of the requests that hit a stale copy, and so cause a fetch. Only `measure_demand` finds it.
    pub refreshes: f64,
}

impl From<Rate> for Value {
    fn from(Rate { hit, miss }: Rate) -> Self {
        Self { hit, miss, interval: None, settled: true, scale: None, refreshes: 0.0 }
    }
}

impl From<Measured> for Value {
    fn from(Measured { value, low, high, settled }: Measured) -> Self {
        Self { hit: value, miss: 1.0 - value, interval: Some((low, high)), settled, scale: None, refreshes: 0.0 }
    }
}

impl From<Estimate> for Value {
    fn from(Estimate { value, half_width }: Estimate) -> Self {
        Measured { value, low: (value - half_width).max(0.0), high: (value + half_width).min(1.0), settled: true }
            .into()
    }
}

/// Where a Zipf law is fitted to one hit rate of a real trace, nine predictions in ten have the logarithm of their miss
/// rate within this for each doubling or halving of the size.
pub const ERROR_A_DOUBLING: f64 = 0.09;
