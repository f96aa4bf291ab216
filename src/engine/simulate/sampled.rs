//! From a sampled trace's miss rate to the whole file's, with an error estimated from this trace.
//!
//! Whether a few hot keys fell into the sample can sway it, most of all where copies go stale. Their counts are known,
//! so Che's formula is applied both to the sample and to the whole, and the replay is corrected by the ratio.

use crate::engine::subject::{Case, Focus};
use crate::engine::value::Value;
use crate::model::{Hint, Rate, che};
use crate::workload::{Group, Trace};

/// The formula's misses for some groups, as a share of the file's requests or bytes, and their variance if each group
/// had been sampled.
struct Misses {
    share: f64,
    variance: f64,
    held: f64,
}

pub struct Estimator {
    /// The sample's objects as (requests, size, how many they stand for).
    sample: Vec<(f64, f64, f64)>,
    sampling: f64,
    hot_floor: f64,
    requests: f64,
    bytes: f64,
}

impl Estimator {
    /// `None` for a trace that is stored whole.
    pub fn new(trace: &Trace) -> Option<Self> {
        if trace.sampling == 1.0 {
            return None;
        }
        let table = trace.table(&trace.stored_census());
        let runs = table.runs().iter();
        let sample =
            runs.map(|run| (run.popularity, run.size.unwrap_or(1) as f64, run.objects as f64 / trace.sampling));
        let (hot_floor, requests) = (trace.hot_floor as f64, trace.requests as f64);
        Some(Self { sample: sample.collect(), sampling: trace.sampling, hot_floor, requests, bytes: trace.bytes })
    }

    fn misses(&self, case: &Case, groups: &[Group], focus: Focus) -> Misses {
        let mut misses = Misses { share: 0.0, variance: 0.0, held: 0.0 };
        let Ok(mut solution) = crate::model::oversize::solve(che::che, &case.problem(groups), &mut Hint::default())
        else {
            return misses;
        };
        solution.start_cold(self.requests, case.subject.replayed.map_or(0.0, |replayed| replayed.warm_up));
        for (group, rate) in groups.iter().zip(&solution.rates) {
            let worth = if focus == Focus::Bytes { group.size * self.requests / self.bytes } else { 1.0 };
            let own = group.p * rate.miss * worth;
            misses.share += group.weight * own;
            misses.held += group.weight * rate.hit;
            if group.p * self.requests < self.hot_floor {
                misses.variance += (1.0 / self.sampling - 1.0) * group.weight * own * own;
            }
        }
        misses
    }

    pub fn estimate(&self, case: &Case, focus: Focus, replayed: f64) -> Value {
        let whole = case.subject.quick();
        // The whole's groups are by falling popularity, and the nearest has the life that suits this count.
        let like = |p: f64| whole[whole.partition_point(|group| group.p > p).min(whole.len() - 1)];
        let group = |&(count, size, weight): &(f64, f64, f64)| {
            let p = count / self.requests;
            Group { p, weight, size, space: if case.subject.by_bytes { size } else { 1.0 }, ..like(p) }
        };
        let sample: Vec<Group> = self.sample.iter().map(group).collect();
        let (of_whole, of_sample) = (self.misses(case, whole, focus), self.misses(case, &sample, focus));
        let ratio = if of_sample.share > 0.0 { replayed / of_sample.share } else { 1.0 };
        let miss = (ratio * of_whole.share).min(1.0);

        // How many sampled objects compete for the cache is chance too, as if its size were a little off.
        let larger = self.misses(&case.subject.at(case.capacity + case.capacity / 8), whole, focus);
        let slope = 8.0 * (of_whole.share - larger.share);
        let by_size = slope.powi(2) / (self.sampling * of_whole.held).max(1.0);
        let by_chance = 2.0 * ratio.max(1.0) * (of_whole.variance + by_size).sqrt();
        // The correction is only as good as the formula is for this trace.
        let by_correction = (miss - replayed).abs() * (0.05 + 3.0 * (ratio - 1.0).abs()).min(1.0);
        let (hit, half_width) = (1.0 - miss, by_chance + by_correction);
        let interval = Some(((hit - half_width).max(0.0), (hit + half_width).min(1.0)));
        Value { interval, ..Rate { hit, miss }.into() }
    }
}
