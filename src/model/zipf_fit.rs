//! Fits Zipf's α and N to how many objects a trace requests once, twice, and so on.
//!
//! An object's count is Poisson with mean R·p, so a law predicts those numbers, unseen objects and all.
//! A regression on log rank ignores the unseen ones and finds too small an α on a short trace.

use serde::{Deserialize, Serialize};

use super::Distinct;
use super::numerics::{bisect, normal_cdf};
use crate::workload::{Detail, Freshness, Law, Workload};

const LARGEST_N: f64 = 1e12;
const FEWEST_RETURNING: f64 = 10.0;
/// Counts up to this are binned singly, larger ones by half octaves.
const SINGLE_COUNTS: u64 = 16;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Fit {
    pub alpha: f64,
    pub n: u64,
    /// The largest gap between the law and the data in the share of requests, or of objects, that
    /// falls to objects requested fewer than k times.
    pub misfit: f64,
    /// False where so few objects return that any law with a large enough N would do.
    pub is_determined: bool,
}

impl Fit {
    pub fn is_poor(&self) -> bool {
        self.misfit > 0.05 || !self.is_determined
    }
}

/// `spectrum` is (requests, objects with that many), the rarest first.
pub fn fit(spectrum: &[(u64, u64)]) -> Fit {
    let requests: f64 = spectrum.iter().map(|&(count, objects)| count as f64 * objects as f64).sum();
    let edges = edges(spectrum[spectrum.len() - 1].0);
    let at_least = |edge: u64| spectrum.iter().filter(|entry| entry.0 >= edge).map(|entry| entry.1 as f64).sum::<f64>();
    let observed: Vec<f64> = edges.iter().map(|&edge| at_least(edge)).collect();

    // For each α, N is the one that gives as many distinct objects as were seen.
    let catalogue = |alpha: f64| {
        let is_enough = |log_n: f64| distinct_among(alpha, log_n.exp(), requests) >= observed[0] - 0.25;
        // Under a steep law no N is, and that is slowest to find by halving.
        if !is_enough(LARGEST_N.ln()) {
            return LARGEST_N as u64;
        }
        let log_n = bisect(observed[0].ln(), LARGEST_N.ln(), 24, is_enough).1;
        log_n.exp().round().min(LARGEST_N) as u64
    };
    let log_likelihood = |alpha: f64| -> f64 {
        let expected = expected_at_least(alpha, catalogue(alpha), requests, &edges);
        bins(&observed).zip(bins(&expected)).map(|(seen, mean)| seen * mean.max(1e-9).ln() - mean).sum()
    };
    let best_of = |candidates: &mut dyn Iterator<Item = f64>| {
        let scored = candidates.filter(|alpha| (0.0..=5.0).contains(alpha)).map(|alpha| (alpha, log_likelihood(alpha)));
        scored.reduce(|best, next| if next.1 > best.1 { next } else { best }).map_or(0.0, |best| best.0)
    };
    let mut alpha = best_of(&mut (0..=20).map(|step| f64::from(step) / 4.0));
    for spacing in [0.05, 0.01, 0.002] {
        alpha = best_of(&mut (-4..=4).map(|step| ((alpha + f64::from(step) * spacing) * 1000.0).round() / 1000.0));
    }
    let n = catalogue(alpha);
    let misfit = misfit(&edges, &observed, &expected_at_least(alpha, n, requests, &edges), requests);
    let misfit = misfit.max(misfit_at_top(spectrum, &zipf(alpha, n), requests));
    Fit { alpha, n, misfit, is_determined: observed[1] >= FEWEST_RETURNING.min(0.2 * observed[0]) }
}

/// Kept apart, or the search would be unrolled into a function that a browser is slow to compile.
#[inline(never)]
fn distinct_among(alpha: f64, n: f64, requests: f64) -> f64 {
    Distinct::new(&zipf(alpha, n.round() as u64).groups(Detail::Quick)).at(requests).mean()
}

fn zipf(alpha: f64, n: u64) -> Workload {
    Workload::of(Law::Zipf { alpha, n }, Freshness::Forever)
}

/// The lower ends of the bins, up to a count of `largest`.
pub fn edges(largest: u64) -> Vec<u64> {
    let next = |&edge: &u64| {
        Some(if edge < SINGLE_COUNTS { edge + 1 } else { (edge as f64 * std::f64::consts::SQRT_2) as u64 })
    };
    std::iter::successors(Some(1), next).take_while(|&edge| edge <= largest.max(2) + 1).collect()
}

/// From "at least" numbers to the number in each bin; the last bin is open.
fn bins(at_least: &[f64]) -> impl Iterator<Item = f64> {
    at_least.iter().zip(at_least[1..].iter().chain(&[0.0])).map(|(this, next)| this - next)
}

/// How many objects the law expects to be requested at least `edge` times, for each edge.
pub fn expected_at_least(alpha: f64, n: u64, requests: f64, edges: &[u64]) -> Vec<f64> {
    let workload = zipf(alpha, n);
    let mut expected = vec![0.0; edges.len()];
    for group in workload.groups(Detail::Fine) {
        let mean = group.p * requests;
        let (mut tail, mut exactly) = (-(-mean).exp_m1(), (-mean).exp());
        for (sum, &edge) in expected.iter_mut().zip(edges).take(SINGLE_COUNTS as usize) {
            *sum += group.weight * tail.max(0.0);
            exactly *= mean / edge as f64;
            tail -= exactly;
        }
    }
    // A large count is reached if R·p exceeds a gamma variable, which Wilson and Hilferty make normal.
    let segment = &workload.segments()[0];
    let slices: Vec<(f64, f64)> = (-40..=40)
        .map(|index| f64::from(index) / 8.0)
        .map(|z| (z, normal_cdf(z + 0.0625) - normal_cdf(z - 0.0625)))
        .collect();
    for (sum, &edge) in expected.iter_mut().zip(edges).skip(SINGLE_COUNTS as usize) {
        let k = edge as f64;
        let slice = |&(z, weight): &(f64, f64)| {
            let gamma = k * (1.0 - 1.0 / (9.0 * k) + z / (3.0 * k.sqrt())).powi(3);
            weight * segment.count_above(gamma / requests) as f64
        };
        *sum = slices.iter().map(slice).sum();
    }
    expected
}

fn misfit(edges: &[u64], observed: &[f64], expected: &[f64], requests: f64) -> f64 {
    let (mut request_gap, mut largest): (f64, f64) = (0.0, 0.0);
    for (index, (seen, mean)) in bins(observed).zip(bins(expected)).enumerate().take(edges.len() - 1) {
        // Among the top few objects, which bin one falls in is chance.
        if observed[index + 1].max(expected[index + 1]) < 10.0 && index > 0 {
            break;
        }
        request_gap += (seen - mean) * (edges[index] + edges[index + 1] - 1) as f64 / 2.0 / requests;
        let object_gap = (observed[index + 1] - expected[index + 1]) / observed[0];
        largest = largest.max(request_gap.abs()).max(object_gap.abs());
    }
    largest
}

/// The bins say nothing of the ten most requested objects, which may have most of the requests.
fn misfit_at_top(spectrum: &[(u64, u64)], law: &Workload, requests: f64) -> f64 {
    let counts = spectrum.iter().rev().flat_map(|&(count, objects)| (0..objects).map(move |_| count));
    let (mut gap, mut largest): (f64, f64) = (0.0, 0.0);
    for (count, key) in counts.zip(0..law.objects().min(10)) {
        gap += count as f64 / requests - law.probe(key).p;
        largest = largest.max(gap.abs());
    }
    // Less what chance explains.
    largest - 1.5 / requests.sqrt()
}

/// Fits α to known popularities, as (p, objects) with the most popular first, by maximum likelihood.
pub fn fit_shares(shares: &[(f64, u64)]) -> Fit {
    let n: u64 = shares.iter().map(|share| share.1).sum();
    let log_factorial = |k: u64| libm::lgamma(k as f64 + 1.0);
    let (mut before, mut mean_log_rank) = (0, 0.0);
    for &(p, objects) in shares {
        mean_log_rank += p * (log_factorial(before + objects) - log_factorial(before));
        before += objects;
    }
    let log_likelihood = |alpha: f64| zipf(alpha, n).segments()[0].top.ln() - alpha * mean_log_rank;
    let alpha = bisect(0.0, 5.0, 20, |alpha| log_likelihood(alpha + 1e-4) <= log_likelihood(alpha)).0;
    let alpha = (alpha * 1000.0).round() / 1000.0;

    let law = zipf(alpha, n);
    let (mut before, mut gap, mut misfit): (u64, f64, f64) = (0, 0.0, 0.0);
    for &(p, objects) in shares {
        // Within a run of equal shares the gap is widest where the law crosses them.
        let crossing = law.segments()[0].count_above(p).clamp(before, before + objects);
        for last in [crossing, before + objects] {
            let mut groups = Vec::new();
            law.segments()[0].push_groups(before + 1, last, Detail::Quick, &mut groups);
            gap += p * (last - before) as f64 - groups.iter().map(|group| group.weight * group.p).sum::<f64>();
            misfit = misfit.max(gap.abs());
            before = last;
        }
    }
    Fit { alpha, n, misfit, is_determined: true }
}
