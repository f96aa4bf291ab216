//! Values that are fine alone, but not with the others.

use super::{Against, Capacity, Limit, Popularity, Scenario};
use crate::Error;
use crate::spelling::format;
use crate::workload::Freshness;

pub fn against_applies(scenario: &Scenario, against: Against) -> bool {
    matches!(against, Against::C | Against::F)
        || !matches!(scenario.traffic.popularity, Popularity::Mix | Popularity::Data)
}

impl Scenario {
    /// Finds a value that is fine alone but not with the others.
    pub(crate) fn check(&self) -> Result<(), Error> {
        let timed = |limit: Limit| matches!(limit, Limit::Seconds(_)) && self.request_rate().is_none();
        let fault = |key: &'static str, message: String| Err(Error::at(key, message));
        if self.by_bytes() && !self.has_sizes() {
            return fault("c", "a cache in bytes needs an object size".into());
        }
        if self.levels.c2.is_some_and(|c2| matches!(c2, Capacity::Bytes(_)) != self.by_bytes()) {
            return fault("c2", "both levels must be in objects, or both in bytes".into());
        }
        if timed(self.cache.f) {
            return fault("f", "a time needs a request rate, or a trace with times".into());
        }
        if self.traffic.popularity == Popularity::Mix
            && self.traffic.classes.iter().any(|class| class.f.is_some_and(timed))
        {
            return fault("classes", "a class's F in seconds needs a request rate".into());
        }
        if self.replays() && matches!(self.cache.f, Limit::InRequests(Freshness::ByRank { .. })) {
            return fault("f", "a trace takes one F for all its objects".into());
        }
        if self.replays() && !self.plot.ranks.is_empty() {
            return fault("rank", "a trace is replayed whole; the Objects view has hit rates by rank".into());
        }
        if let Some(rank) = self.plot.ranks.iter().find(|&&rank| rank > self.objects()) {
            return fault(
                "rank",
                format!(
                    "there is no rank {} among {} objects",
                    format::count(*rank as f64),
                    format::count(self.objects() as f64)
                ),
            );
        }
        if !against_applies(self, self.plot.against) {
            return fault("x", "a mix or a file is plotted against c or f".into());
        }
        Ok(())
    }

    /// Resets whatever `check` finds, and returns those faults.
    pub(crate) fn repair(&mut self) -> Vec<Error> {
        let (default, mut faults) = (Self::default(), Vec::new());
        while let Err(fault) = self.check() {
            match fault.key() {
                Some("c") => (self.cache.c, self.plot.zoom) = (default.cache.c, None),
                Some("c2") => self.levels.c2 = None,
                Some("f") => self.cache.f = default.cache.f,
                Some("rank") => self.plot.ranks.clear(),
                Some("x") => (self.plot.against, self.plot.zoom) = (default.plot.against, None),
                _ => {
                    for class in &mut self.traffic.classes {
                        class.f.take_if(|f| matches!(f, Limit::Seconds(_)));
                    }
                }
            }
            faults.push(fault);
        }
        faults
    }
}
