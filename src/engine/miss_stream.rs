//! What a cache's misses look like, by formula and by simulation, and whether they are flatter than its requests.

use std::ops::Range;

use serde::{Deserialize, Serialize};

pub use crate::model::majorisation::{Sorted, Verdict};

use super::job::{Env, Job, Partial, Task};
use super::simulate;
use super::subject::Case;
use super::value::{Value, Values};
use crate::model::majorisation::compare;
use crate::model::second_level::MissStream;
use crate::model::{Hint, Problem};
use crate::series::{Method, Policy, Series};
use crate::workload::{Detail, Freshness, Law, Workload};

/// Up to this many objects are followed one by one; more, in groups.
pub const MOST_SINGLE: u64 = 2048;

/// A miss stream by formula: p* at the plotted ranks, and as a whole.
#[derive(Serialize, Deserialize)]
pub struct Stream {
    pub at_ranks: Vec<f64>,
    pub sorted: Sorted,
    /// The law of the requests for those objects that ever miss.
    pub conditional: Sorted,
}

impl Stream {
    fn solve(series: Series, workload: &Workload, capacity: f64, keys: &[u64]) -> Result<Self, String> {
        let (Method::Quick(model) | Method::Slow(model)) = series.entry().method else {
            return Err("it is no formula".into());
        };
        let mut groups = workload.groups(detail(workload));
        groups.extend(keys.iter().map(|&key| workload.probe(key)));
        let solution =
            model(&Problem { probes: keys, ..Problem::new(workload, &groups, capacity) }, &mut Hint::default())?;
        let stream = MissStream::new(&solution).ok_or("nothing misses")?;
        let (missed, probes) = stream.groups.split_at(stream.groups.len() - keys.len());
        let pairs = || missed.iter().zip(solution.groups.iter());
        let requests = || pairs().map(|(missed, own)| (if missed.p > 0.0 { own.p } else { 0.0 }, missed.weight));
        let mass: f64 = requests().map(|(p, weight)| weight * p).sum();
        Ok(Self {
            at_ranks: probes.iter().map(|probe| probe.p).collect(),
            sorted: Sorted::new(missed.iter().map(|group| (group.p, group.weight))),
            conditional: Sorted::new(requests().map(|(p, weight)| (p / mass, weight))),
        })
    }

    /// A0 keeps some objects for good, so Vanichpun and Makowski's Theorem 6 compares its misses with the others alone.
    pub fn verdict(&self, policy: Policy, input: &Sorted) -> Verdict {
        compare(if policy == Policy::A0 { &self.conditional } else { input }, &self.sorted, &self.sorted)
    }
}

pub fn input_of(workload: &Workload) -> Sorted {
    Sorted::new(workload.groups(detail(workload)).iter().map(|group| (group.p, group.weight)))
}

fn detail(workload: &Workload) -> Detail {
    if workload.objects() <= MOST_SINGLE { Detail::Every } else { Detail::Fine }
}

#[derive(Serialize)]
pub struct StreamByFormula {
    pub series: Series,
    pub case: Case,
    pub keys: Vec<u64>,
}

impl Job for StreamByFormula {
    type Output = Stream;

    fn start(self, _: &Env) -> Task<Stream> {
        let Self { series, case, keys } = self;
        let solve = move || Stream::solve(series, &case.subject.workload, case.capacity as f64, &keys);
        Task::new(0, move || solve().map_or_else(Partial::refusal, Partial::done))
    }
}

/// The α up to which a Zipf law's misses are flatter than its requests: Vanichpun and Makowski's Theorems 7 and 8.
#[derive(Serialize)]
pub struct TurningPoint {
    pub exact: Series,
    pub n: u64,
    pub slots: f64,
}

impl Job for TurningPoint {
    type Output = f64;

    fn start(self, _: &Env) -> Task<f64> {
        // The first steps go up until the verdict turns, and the rest halve the gap.
        let (mut flatter, mut turned) = (0.0, f64::INFINITY);
        Task::new(1, move || {
            let alpha = if turned.is_finite() { (flatter + turned) / 2.0 } else { flatter + 0.5 };
            let workload = Workload::of(Law::Zipf { alpha, n: self.n }, Freshness::Forever);
            let stream = Stream::solve(self.exact, &workload, self.slots, &[]);
            match stream.map(|stream| stream.verdict(self.exact.policy(), &input_of(&workload))) {
                Err(reason) => return Partial::refusal(reason),
                Ok(Verdict::Flatter | Verdict::Equal) => flatter = alpha,
                Ok(_) => turned = alpha,
            }
            if turned - flatter < 0.005 || flatter >= 5.0 { Partial::done(flatter) } else { Partial::new(None, 0.0) }
        })
    }
}

/// Ranges of keys that are counted apart: each object, or stretches about the plotted ranks.
pub fn cells(objects: u64, ranks: &[f64]) -> Vec<Range<u64>> {
    if objects <= MOST_SINGLE {
        return (0..objects).map(|key| key..key + 1).collect();
    }
    ranks
        .iter()
        .map(|&rank| (rank as u64 - 1, rank as u64 / 20))
        .map(|(key, reach)| key - reach..objects.min(key + reach + 1))
        .collect()
}

/// In each value, `hit` is a share of all requests: those that miss, and those that miss in each cell.
#[derive(Serialize, Deserialize)]
pub struct MissShares {
    pub overall: Value,
    pub by_cell: Values,
}

#[derive(Serialize)]
pub struct StreamBySimulation {
    pub policy: Policy,
    pub case: Case,
    pub cells: Vec<Range<u64>>,
}

impl Job for StreamBySimulation {
    type Output = MissShares;

    fn start(self, _: &Env) -> Task<MissShares> {
        let (spec, all) = (self.policy.spec(), 0..self.case.subject.workload.objects());
        let budget = match simulate::budget::steady(spec, &self.case, 0.5) {
            Ok(budget) => budget,
            Err(reason) => return Task::refused(reason),
        };
        simulate::steady_with(spec, &self.case, &self.cells.clone(), budget, move |run| {
            let by_cell = self.cells.iter().map(|keys| run.miss_share(keys).map(Value::from)).collect();
            Some(MissShares { overall: run.miss_share(&all)?.into(), by_cell })
        })
    }
}

/// The verdict that a simulation of every object supports, from each one's share of the misses and its interval.
/// Doubled intervals, about four standard errors, hold for a few thousand objects at once.
pub fn simulated_verdict(input: &Sorted, shares: &[(f64, (f64, f64))]) -> Verdict {
    let low = Sorted::new(shares.iter().map(|&(share, (low, _))| ((2.0 * low - share).max(0.0), 1.0)));
    compare(input, &low, &Sorted::new(shares.iter().map(|&(share, (_, high))| (2.0 * high - share, 1.0))))
}
