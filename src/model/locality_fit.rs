//! The Zipf law with locality whose LRU curve is nearest to a trace's own.
//!
//! From a cold cache R requests miss D(T) + D′(T)(R − T) times, or D(R) times if T > R. D is tabulated once along t,
//! which gives every cache size at the cost of one.

use serde::{Deserialize, Serialize};

use super::locality::{Footprint, Growth};
use super::simplex::minimise;
use crate::workload::{Detail, Freshness, Law, Locality, Workload};

const TIMES: usize = 64;
/// A model with more parameters must cut the largest error by this much.
const WORTHWHILE: f64 = 0.003;
/// Above this error the model cannot follow the trace.
const POOR: f64 = 0.05;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct LocalityFit {
    pub alpha: f64,
    pub n: u64,
    pub locality: Locality,
    /// The largest gap to the replay, in hit rate.
    pub error: f64,
}

/// LRU's hit rates on a trace, by rising size.
pub struct Replayed<'a> {
    pub requests: f64,
    pub objects: f64,
    pub sizes: &'a [f64],
    pub hit_rates: &'a [f64],
}

impl LocalityFit {
    pub fn is_poor(&self) -> bool {
        self.error > POOR
    }

    /// The hit rate of so many requests from a cold cache, at each size.
    pub fn hit_rates(&self, requests: f64, sizes: &[f64]) -> Vec<f64> {
        let table = self.footprints(requests);
        let misses = |&(time, growth): &(f64, Growth)| growth.value + growth.slope * (requests - time);
        let hit_rate = |&size: &f64| {
            let above = table.partition_point(|(_, growth)| growth.value < size);
            let misses = match (above.checked_sub(1), table.get(above)) {
                (Some(below), Some(high)) => {
                    let low = &table[below];
                    let share = (size / low.1.value).ln() / (high.1.value / low.1.value).ln();
                    misses(low) + share * (misses(high) - misses(low))
                }
                _ => misses(&table[above.min(TIMES - 1)]),
            };
            (1.0 - misses / requests).clamp(0.0, 1.0)
        };
        sizes.iter().map(hit_rate).collect()
    }

    /// D(t) from half a request to all of them.
    fn footprints(&self, requests: f64) -> Vec<(f64, Growth)> {
        let groups = Workload::of(Law::Zipf { alpha: self.alpha, n: self.n }, Freshness::Forever).groups(Detail::Quick);
        let footprint = Footprint::new(&groups, self.locality);
        let (mut reached, mut ranks, mut integral) = (0.0, footprint.of_ranks(0.0), 0.0);
        let at = |step: usize| {
            let time = 0.5 * (2.0 * requests).powf(step as f64 / (TIMES - 1) as f64);
            let within_a_life = time.min(self.locality.life);
            if within_a_life > reached {
                let (next, width) = (footprint.of_ranks(within_a_life), within_a_life - reached);
                // The trapezoid rule, with its correction from the slopes at the ends.
                integral +=
                    width * (ranks.value + next.value) / 2.0 + width * width * (ranks.slope - next.slope) / 12.0;
                (reached, ranks) = (within_a_life, next);
            }
            let growth = footprint.with_turnover(reached, ranks, integral);
            (time, Growth { value: growth.value + growth.slope * (time - reached), ..growth })
        };
        (0..TIMES).map(at).collect()
    }

    fn gaps(&self, trace: &Replayed) -> impl Iterator<Item = f64> {
        let own = self.hit_rates(trace.requests, trace.sizes);
        own.into_iter().zip(trace.hit_rates).map(|(own, real)| (own - real).abs())
    }

    /// With the digits that a slider shows, and the error that they leave.
    fn rounded(self, trace: &Replayed) -> Self {
        let three_digits = |value: f64| {
            let unit = 10f64.powf((value.log10().floor() - 2.0).max(0.0));
            if value.is_finite() { (value / unit).round() * unit } else { value }
        };
        let thousandths = |value: f64| (value * 1000.0).round() / 1000.0;
        let Locality { life, burst, gap } = self.locality;
        let locality = Locality { life: three_digits(life), burst: thousandths(burst), gap: three_digits(gap) };
        let fit = Self { alpha: thousandths(self.alpha), n: three_digits(self.n as f64) as u64, locality, error: 0.0 };
        Self { error: fit.gaps(trace).fold(0.0, f64::max), ..fit }
    }
}

/// Which effects a model has.
#[derive(Clone, Copy)]
struct Family {
    turnover: bool,
    bursts: bool,
}

impl Family {
    /// From α and ln N, then ln L if it has turnover, then β and ln g if it has bursts.
    fn member(self, numbers: &[f64]) -> LocalityFit {
        let mut locality = Locality::NONE;
        if self.turnover {
            locality.life = numbers[2].exp().clamp(1.0, 1e15);
        }
        if let (true, &[.., burst, log_gap]) = (self.bursts, numbers) {
            (locality.burst, locality.gap) = (burst.clamp(0.0, 0.99), log_gap.exp().clamp(1.0, 1e12));
        }
        LocalityFit {
            alpha: numbers[0].clamp(0.0, 5.0),
            n: numbers[1].exp().clamp(1.0, 1e12) as u64,
            locality,
            error: 0.0,
        }
    }

    /// The best of several starts. Fourth powers weigh the largest gap, which is what is reported.
    fn fit(self, trace: &Replayed) -> LocalityFit {
        let cost = |numbers: &[f64]| self.member(numbers).gaps(trace).map(|gap| gap.powi(4)).sum::<f64>().sqrt();
        let (objects, requests) = (trace.objects.ln(), trace.requests.ln());
        let starts = [
            [0.8, objects + 1.0, requests, 0.3, 0.3 * requests],
            [0.5, objects - 1.0, requests - 2.0, 0.6, 0.55 * requests],
            [1.1, objects, requests - 3.0, 0.7, 0.2 * requests],
            [0.3, objects, requests + 1.0, 0.8, 0.45 * requests],
        ];
        let free = |all: [f64; 5]| -> Vec<f64> {
            let is_free = [true, true, self.turnover, self.bursts, self.bursts];
            all.into_iter().zip(is_free).filter_map(|(number, is_free)| is_free.then_some(number)).collect()
        };
        let steps = free([0.25, 1.0, 1.0, 0.15, 1.0]);
        let rough = starts.into_iter().map(|start| minimise(&cost, &free(start), &steps, 0.003, 80 * steps.len()));
        let best = rough.min_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or_default();
        self.member(&minimise(&cost, &best.0, &steps, 1e-4, 150 * steps.len()).0).rounded(trace)
    }
}

pub fn fit(trace: &Replayed) -> LocalityFit {
    let mut best = Family { turnover: false, bursts: false }.fit(trace);
    for (turnover, bursts) in [(true, false), (false, true), (true, true)] {
        if best.error > WORTHWHILE {
            let richer = Family { turnover, bursts }.fit(trace);
            best = if richer.error < best.error - WORTHWHILE { richer } else { best };
        }
    }
    best
}
