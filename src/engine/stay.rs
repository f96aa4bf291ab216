//! How long an object stays in an LRU cache, and how little that varies: what the approximations rest on.

use serde::{Deserialize, Serialize};

use super::job::{Env, Job, Task};
use super::subject::Case;
use crate::model::che::Clock;
use crate::model::coupon::{self, Waiting};
use crate::model::numerics::{normal_cdf, normal_density};
use crate::model::{self, Distinct, Hint, random, sieve};
use crate::workload::{Detail, Freshness, Law, Workload};

/// X(t), the number of different objects in t requests, round the time T at which it reaches what the cache holds.
pub struct Stay {
    distinct: Distinct,
    pub held: f64,
    pub time: f64,
    /// The standard deviation of X(T), in objects, and that of the stay, in requests.
    pub deviation: f64,
    pub spread: f64,
}

impl Stay {
    /// `None` for a cache that holds nothing or everything.
    pub fn of(case: &Case) -> Option<Self> {
        let distinct = Distinct::new(case.subject.quick());
        let held = case.slots().unwrap_or_else(|| distinct.at(case.time().min(1e300)).mean().round());
        if held < 1.0 || held + 1.0 > model::objects(case.subject.quick()) {
            return None;
        }
        let snapshot = distinct.at(distinct.time_of(held));
        let deviation = snapshot.variance().sqrt();
        Some(Self { distinct, held, time: snapshot.time, deviation, spread: deviation / snapshot.flow() })
    }

    /// X(t)'s mean and standard deviation.
    pub fn objects_by(&self, time: f64) -> (f64, f64) {
        let snapshot = self.distinct.at(time);
        (snapshot.mean(), snapshot.variance().sqrt())
    }

    /// The chance that X(T) is `count`, by the Gaussian.
    pub fn gaussian(&self, count: f64) -> f64 {
        normal_density((count - self.held) / self.deviation) / self.deviation
    }

    /// The chance that `held` other objects have come by then, by the Gaussian.
    pub fn evicted_by(&self, time: f64) -> f64 {
        let snapshot = self.distinct.at(time);
        normal_cdf(snapshot.excess(self.held) / snapshot.variance().sqrt())
    }
}

/// The value of a symbol that the formulas' explanations use for a time or its spread.
pub fn symbol(name: &str, case: &Case) -> Option<f64> {
    let (groups, capacity) = (case.subject.quick(), case.capacity as f64);
    Some(match name {
        "T" => Clock::Che.time(groups, capacity),
        "stay" => case.time(),
        "CT" => Clock::Fagin.time(groups, capacity),
        "RT" => random::fill(groups, capacity, &mut Hint::default()).time,
        "sigma" => Distinct::new(groups).at(case.time().min(1e300)).variance().sqrt(),
        _ => return None,
    })
}

/// The requests that SIEVE's hand takes to go round once.
pub fn sieve_round(case: &Case) -> Option<f64> {
    sieve::round(&case.problem(case.subject.quick()))
}

/// The exact chance that X(`time`) is each of `counts`.
#[derive(Serialize)]
pub struct DistinctLaw {
    pub case: Case,
    pub time: f64,
    pub counts: Vec<f64>,
}

impl Job for DistinctLaw {
    type Output = Vec<f64>;

    fn start(self, _: &Env) -> Task<Vec<f64>> {
        Task::once(move || {
            let snapshot = Distinct::new(self.case.subject.fine()).at(self.time);
            self.counts.iter().map(|&count| snapshot.probability(count)).collect()
        })
    }
}

fn own_stays(workload: &Workload, keys: &[u64], held: f64) -> Vec<Waiting> {
    let mut groups = workload.groups(Detail::Fine);
    groups.extend(keys.iter().map(|&key| workload.probe(key)));
    coupon::waiting_times_without(&groups, keys.len(), held)
}

/// Each key's own stay, T_c(i), in a cache of `held` objects.
#[derive(Serialize)]
pub struct OwnStays {
    pub case: Case,
    pub keys: Vec<u64>,
    pub held: f64,
}

impl Job for OwnStays {
    type Output = Vec<Waiting>;

    fn start(self, _: &Env) -> Task<Vec<Waiting>> {
        Task::once(move || own_stays(&self.case.subject.workload, &self.keys, self.held))
    }
}

/// As shares of an object's mean stay: its standard deviation, and the error of taking one time for all objects.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Variation {
    pub deviation: f64,
    pub error: f64,
}

/// For each cache, the variation at each of some ranks. It has none if the cache holds nothing or everything.
#[derive(Serialize)]
pub struct Growth {
    /// Each is a law, and the objects that the cache holds.
    pub caches: Vec<(Law, f64)>,
    /// As shares of N.
    pub ranks: Vec<f64>,
}

impl Job for Growth {
    type Output = Vec<Vec<Variation>>;

    fn start(self, _: &Env) -> Task<Vec<Vec<Variation>>> {
        Task::each(self.caches, move |&(ref law, held)| {
            let workload = Workload::of(law.clone(), Freshness::Forever);
            let groups = workload.groups(Detail::Fine);
            if held < 1.0 || held + 1.0 > model::objects(&groups) {
                return Vec::new();
            }
            let key = |share: &f64| ((share * workload.objects() as f64) as u64).max(1) - 1;
            let common = coupon::waiting_time(&groups, held + 1.0).mean - 1.0;
            let variation = |Waiting { mean, deviation }| Variation {
                deviation: deviation / mean,
                error: (mean - common).abs() / mean,
            };
            own_stays(&workload, &self.ranks.iter().map(key).collect::<Vec<_>>(), held)
                .into_iter()
                .map(variation)
                .collect()
        })
    }
}
