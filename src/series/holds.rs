//! What a series holds for, and the one place that refuses the rest.

use crate::workload::Workload;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sizes {
    Any,
    /// Different sizes too, but only in a small catalogue. The formula says when it is too large.
    SmallCatalogue,
    OneSize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum WithLocality {
    Never,
    /// Only while copies never go stale.
    WhileFresh,
    Always,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum WithLoop {
    Never,
    /// Only if the other requests are independent, and copies leave only to make room.
    Alone,
    Always,
}

#[derive(Clone, Copy, Debug)]
pub struct Holds {
    pub sizes: Sizes,
    /// Copies that go stale.
    pub freshness: bool,
    /// An idle timeout.
    pub idle: bool,
    pub grace: bool,
    pub locality: WithLocality,
    pub looping: WithLoop,
}

impl Holds {
    pub const ALWAYS: Self = Self { locality: WithLocality::Always, looping: WithLoop::Always, ..Self::WITH_IDLE };
    /// Independent requests, and no idle timeout or grace.
    pub const INDEPENDENT: Self = Self {
        sizes: Sizes::Any,
        freshness: true,
        idle: false,
        grace: false,
        locality: WithLocality::Never,
        looping: WithLoop::Never,
    };
    pub const WITH_IDLE: Self = Self { idle: true, grace: true, ..Self::INDEPENDENT };
    pub const WITH_LOCALITY: Self = Self { locality: WithLocality::WhileFresh, ..Self::WITH_IDLE };
    pub const NEVER_STALE: Self = Self { freshness: false, ..Self::INDEPENDENT };
    pub const ONE_SIZE: Self = Self { sizes: Sizes::OneSize, ..Self::INDEPENDENT };
    pub const PLAIN: Self = Self { sizes: Sizes::OneSize, ..Self::NEVER_STALE };

    /// Why there is no value for this workload, if there is none.
    pub fn refusal(self, workload: &Workload) -> Option<&'static str> {
        let (has_locality, has_loop) = (workload.locality.is_some(), workload.looped().is_some());
        if has_loop && self.looping == WithLoop::Never {
            return Some("it assumes independent requests, so it does not hold with a loop or a scan");
        }
        let has_more = has_locality || workload.goes_stale() || workload.idle.is_finite();
        if has_loop && self.looping == WithLoop::Alone && has_more {
            return Some("with a loop or a scan it holds only without F, an idle timeout and other locality");
        }
        if has_locality && self.locality == WithLocality::Never {
            return Some("it assumes independent requests, so it does not hold with locality");
        }
        if has_locality && self.locality == WithLocality::WhileFresh && workload.goes_stale() {
            return Some("it does not hold for locality and a freshness limit together");
        }
        if !self.idle && workload.idle.is_finite() {
            return Some("it does not hold with an idle timeout");
        }
        if !self.freshness && workload.goes_stale() {
            return Some("it holds only while copies never go stale (F = ∞)");
        }
        if !self.grace && workload.grace > 0.0 {
            return Some("it does not hold with grace");
        }
        if self.sizes == Sizes::OneSize && workload.common_space().is_none() {
            return Some("it needs objects of one size");
        }
        None
    }
}
