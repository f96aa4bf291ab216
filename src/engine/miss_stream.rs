//! What a cache's misses look like, by formula.

use std::ops::Range;

use super::subject::Case;
use super::work::Partial;
use crate::model::majorisation::{Sorted, Verdict, compare};
use crate::model::second_level::MissStream;
use crate::model::{Hint, Model, Problem};
use crate::series::Policy;
use crate::workload::Detail;

/// Up to this many objects are followed one by one; more, in groups.
pub const MOST_SINGLE: u64 = 2048;

/// A miss stream by formula: p* at the plotted ranks, and as a whole.
pub struct Stream {
    pub at_ranks: Vec<f64>,
    pub sorted: Sorted,
    /// The law of the requests for those objects that ever miss.
    pub conditional: Sorted,
}

impl Stream {
    pub fn read(numbers: &[f64], ranks: usize) -> Self {
        let (at_ranks, atoms) = numbers.split_at(ranks);
        let missing = |atom: &[f64]| if atom[0] > 0.0 { atom[2] } else { 0.0 };
        let mass: f64 = atoms.chunks(3).map(|atom| atom[1] * missing(atom)).sum();
        Self {
            at_ranks: at_ranks.to_vec(),
            sorted: Sorted::new(atoms.chunks(3).map(|atom| (atom[0], atom[1]))),
            conditional: Sorted::new(atoms.chunks(3).map(|atom| (missing(atom) / mass, atom[1]))),
        }
    }

    /// A0 keeps some objects for good, so Vanichpun and Makowski's Theorem 6 compares its misses with the others alone.
    pub fn verdict(&self, policy: Policy, input: &Sorted) -> Verdict {
        compare(if policy == Policy::A0 { &self.conditional } else { input }, &self.sorted, &self.sorted)
    }
}

pub fn input_of(here: &Case) -> Sorted {
    Sorted::new(here.subject.workload.groups(detail(here)).iter().map(|group| (group.p, group.weight)))
}

fn detail(here: &Case) -> Detail {
    if here.subject.workload.objects() <= MOST_SINGLE { Detail::Every } else { Detail::Fine }
}

/// p* at each rank, then each group's p*, weight and p.
pub fn solve(model: Model, here: &Case, ranks: &[f64]) -> Partial {
    let workload = &here.subject.workload;
    let probes: Vec<u64> = ranks.iter().map(|&rank| rank as u64 - 1).collect();
    let mut groups = workload.groups(detail(here));
    groups.extend(probes.iter().map(|&key| workload.probe(key)));
    let solved = model(&Problem { probes: &probes, ..here.problem(&groups) }, &mut Hint::default());
    let numbers = solved.and_then(|solution| {
        let stream = MissStream::new(&solution).ok_or("nothing misses")?;
        let (groups, probes) = stream.groups.split_at(stream.groups.len() - probes.len());
        let atoms = groups
            .iter()
            .zip(solution.groups.iter())
            .flat_map(|(missed, requested)| [missed.p, missed.weight, requested.p]);
        Ok(probes.iter().map(|probe| probe.p).chain(atoms).collect())
    });
    numbers.map_or_else(Partial::refusal, Partial::of_numbers)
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
