//! Two ways in which real requests depend on each other. Both leave each rank's popularity as it is.

use serde::{Deserialize, Serialize};

/// Times are in requests.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Locality {
    /// Each rank's object is replaced by a new one this often.
    pub life: f64,
    /// The chance that a request is repeated.
    pub burst: f64,
    /// The mean delay until the repeat.
    pub gap: f64,
}

impl Locality {
    pub const NONE: Self = Self { life: f64::INFINITY, burst: 0.0, gap: 100.0 };

    pub fn has_turnover(self) -> bool {
        self.life.is_finite()
    }

    pub fn is_some(self) -> bool {
        self.has_turnover() || self.burst > 0.0
    }

    /// This locality in a stream that has `pace` requests for each of this one's.
    pub fn at_pace(self, pace: f64) -> Self {
        Self { life: self.life * pace, gap: self.gap * pace, ..self }
    }
}
