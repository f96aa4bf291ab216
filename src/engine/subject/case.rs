//! One point of a curve.

use std::rc::Rc;

use serde::{Serialize, Serializer};

use super::Subject;
use crate::engine::job::name_of;
use crate::model::che::Clock;
use crate::model::looping::Cliff;
use crate::model::{Hint, Problem, oversize};
use crate::series::Series;
use crate::workload::Group;

/// A subject and a cache size: one point of a curve.
#[derive(Clone, Serialize)]
pub struct Case {
    #[serde(serialize_with = "by_name")]
    pub subject: Rc<Subject>,
    pub capacity: u64,
}

/// A curve's cases share one subject, which may be large, so it is hashed only once.
fn by_name<S: Serializer>(subject: &Rc<Subject>, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_u64(*subject.derived.name.get_or_init(|| name_of(subject)))
}

impl Case {
    /// How long, in requests, an object stays in an LRU cache after its last request: Che's characteristic time.
    pub fn time(&self) -> f64 {
        let capacity = self.capacity as f64;
        let fitting = oversize::without(self.subject.quick(), capacity);
        Clock::Che.fill_in(&self.subject.workload, &fitting, capacity, &mut Hint::default()).time
    }

    /// The size from which LRU hits the workload's loop, where the other requests are independent.
    pub fn cliff(&self) -> Option<Cliff> {
        let workload = &self.subject.workload;
        Cliff::of(self.subject.quick(), workload.looped()?)
    }

    pub fn is_on_cliff(&self) -> bool {
        self.cliff().is_some_and(|cliff| cliff.is_near(self.capacity as f64))
    }

    /// How many objects fit, if all have one size.
    pub fn slots(&self) -> Option<f64> {
        self.problem(&[]).slots().ok()
    }

    /// Whether some objects are larger than the cache.
    pub fn has_oversize(&self) -> bool {
        self.capacity > 0 && self.subject.workload.segments().iter().any(|segment| segment.space > self.capacity)
    }

    /// The share of the requests that are for objects which fit the cache, but not so many times.
    pub fn share_of_large(&self, times: u64) -> f64 {
        let is_large = |space: u64| space <= self.capacity && space.saturating_mul(times) > self.capacity;
        self.subject
            .workload
            .segments()
            .iter()
            .filter(|segment| is_large(segment.space))
            .map(|segment| segment.mass)
            .sum()
    }

    /// The series, or its corrected form where it is known to be far off.
    pub fn suited(&self, series: Series) -> Series {
        let corrected = series.entry().with_oversize.filter(|_| self.has_oversize());
        corrected.and_then(Series::named).unwrap_or(series)
    }

    pub fn problem<'a>(&'a self, groups: &'a [Group]) -> Problem<'a> {
        let Subject { ref workload, of_bytes, admission, .. } = *self.subject;
        Problem { for_bytes: of_bytes, admission, ..Problem::new(workload, groups, self.capacity as f64) }
    }
}
