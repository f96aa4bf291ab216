//! A formula's hit rate, or its lead over another's, across two parameters.

use serde::Serialize;

use super::job::{Env, Job, Task};
use super::measure::{by_formula, caveat};
use super::plan::Plan;
use super::subject::{Case, Focus, Subject};
use crate::model::Hint;
use crate::scenario::{Against, Cache, Scenario, Traffic, View};
use crate::series::Series;

/// Values of one parameter.
#[derive(Clone, Serialize)]
pub struct Places {
    pub against: Against,
    /// Whether a length of time is in seconds, and not in requests.
    pub in_seconds: bool,
    pub values: Vec<f64>,
}

#[derive(Serialize)]
pub struct Map {
    pub traffic: Traffic,
    pub cache: Cache,
    pub of_bytes: bool,
    pub series: Series,
    pub versus: Option<Series>,
    pub across: Places,
    pub up: Places,
}

/// NaN where a formula has no value, or is known to be far off.
pub fn hit_rates(series: Series, cases: impl Iterator<Item = Case>) -> Vec<f64> {
    let mut hint = Hint::default();
    let hit = |case: Case| {
        let value = by_formula(series, &case, &[Focus::overall(case.subject.of_bytes)], &mut hint).ok()?[0]?;
        caveat(series, &case).is_none().then_some(value.hit)
    };
    cases.map(hit).map(|hit| hit.unwrap_or(f64::NAN)).collect()
}

impl Map {
    pub fn row(&self, y: f64) -> Vec<f64> {
        let (traffic, cache) = (self.traffic.clone(), self.cache.clone());
        let mut plan = Plan::of(&Scenario { view: View::Map, traffic, cache, ..Scenario::default() });
        plan.scenario.plot.of_bytes = self.of_bytes;
        plan.scenario.set_along(self.up.against, y, self.up.in_seconds);
        let shared = (self.across.against == Against::C).then(|| Subject::new(&plan));
        let case = |&x: &f64| {
            plan.scenario.set_along(self.across.against, x, self.across.in_seconds);
            shared.clone().unwrap_or_else(|| Subject::new(&plan)).sized(plan.capacity())
        };
        let cases: Vec<Case> = self.across.values.iter().map(case).collect();
        let mut row = hit_rates(self.series, cases.iter().cloned());
        if let Some(versus) = self.versus {
            // The other formula may be slow, so it is spared the places where the first has no value.
            let known = cases.into_iter().zip(&row).filter(|(_, own)| !own.is_nan()).map(|(case, _)| case);
            let others = hit_rates(versus, known);
            row.iter_mut().filter(|own| !own.is_nan()).zip(others).for_each(|(own, other)| *own -= other);
        }
        row
    }
}

impl Job for Map {
    /// Row by row.
    type Output = Vec<Vec<f64>>;

    fn start(self, _: &Env) -> Task<Self::Output> {
        Task::each(self.up.values.clone(), move |&y| self.row(y))
    }
}
