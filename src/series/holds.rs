//! What a series holds for, and the one place that refuses the rest.

use crate::workload::Workload;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sizes {
    Any,
    /// Different sizes too, but only in a small catalogue. The formula says when it is too large.
    SmallCatalogue,
    OneSize,
}

#[derive(Clone, Copy, Debug)]
pub struct Holds {
    pub sizes: Sizes,
    /// Copies that go stale.
    pub freshness: bool,
}

impl Holds {
    pub const ALWAYS: Self = Self { sizes: Sizes::Any, freshness: true };
    pub const NEVER_STALE: Self = Self { freshness: false, ..Self::ALWAYS };
    pub const ONE_SIZE: Self = Self { sizes: Sizes::OneSize, ..Self::ALWAYS };
    pub const PLAIN: Self = Self { sizes: Sizes::OneSize, ..Self::NEVER_STALE };

    /// Why there is no value for this workload, if there is none.
    pub fn refusal(self, workload: &Workload) -> Option<&'static str> {
        if !self.freshness && workload.goes_stale() {
            return Some("holds only while copies never go stale (F = ∞)");
        }
        if self.sizes == Sizes::OneSize && workload.common_space().is_none() {
            return Some("needs objects of one size");
        }
        None
    }
}
