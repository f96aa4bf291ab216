//! LRU with freshness. Going stale leaves LRU's order alone, so T stays; each fetch starts a cycle
//! that ends when the copy is evicted or stale. With g the miss rate without freshness, a cycle serves
//!
//! R = Σ_{0 ≤ j < L/T} (−pg)ʲ (L−jT)ʲ / j! · (1 + p(L−jT)/(j+1))
//!
//! requests on average, and h = 1 − 1/R. Call the same sum without its last factor W. With a grace G < T,
//!
//! 1 − h = (e^(−pG)·W(L) + g·(R − W)(L − T + G)) / R(L),
//!
//! where both are 0 for a time below 0. From G = T on, a stale copy is always served, and h = 1 − g.

use wide::f64x4;

use super::Rate;
use super::che::Clock;
use super::numerics::{all, lanes};
use super::solver::Filled;
use crate::workload::Group;

/// The series alternates. Past this pgL it would lose more digits than its limit, 1/g, is off by.
const LARGEST_ARGUMENT: f64 = 16.0;
const MOST_TERMS: usize = 80;

pub fn with_freshness(groups: &[Group], filled: Filled) -> Vec<Rate> {
    with_grace(groups, filled, 0.0, Clock::Che)
}

pub fn with_grace(groups: &[Group], filled: Filled, grace: f64, clock: Clock) -> Vec<Rate> {
    let Filled { time, mut rates } = filled;
    let mut later = &mut rates[..];
    for alike in groups.chunk_by(|a, b| a.life == b.life) {
        let rates;
        (rates, later) = later.split_at_mut(alike.len());
        if alike[0].life.is_finite() && time > grace {
            renew(alike, rates, Series { life: alike[0].life, time, terms: Vec::new(), factorial: 1.0 }, grace, clock);
        }
    }
    rates
}

fn renew(groups: &[Group], rates: &mut [Rate], mut series: Series, grace: f64, clock: Clock) {
    let mut early = Series { life: series.life - (series.time - grace), terms: Vec::new(), ..series };
    for (p, rates) in lanes(groups, |group| group.p).into_iter().zip(rates.chunks_mut(4)) {
        let miss = |lane: usize| rates.get(lane).map_or(0.0, |rate| rate.miss);
        let g = f64x4::from_array([miss(0), miss(1), miss(2), miss(3)]);
        let argument = p * g * all(series.life);
        let applies = argument.simd_le(all(LARGEST_ARGUMENT));
        let hits = series.hits_per_fetch(p, argument & applies);
        // The share of the fetches that a request waits for.
        let mut waits = f64x4::ONE;
        if grace > 0.0 {
            let unrequested = f64x4::from_array(p.to_array().map(|p| (-clock.intensity(p) * grace).exp()));
            waits = unrequested * (f64x4::ONE + series.hits_per_fetch(f64x4::ZERO, argument & applies));
            if early.life > 0.0 {
                let argument = (p * g * all(early.life)) & applies;
                waits += g * (early.hits_per_fetch(p, argument) - early.hits_per_fetch(f64x4::ZERO, argument));
            }
        }
        for (lane, rate) in rates.iter_mut().enumerate() {
            let [hits, waits, argument] = [hits, waits, argument].map(|lanes| lanes.as_array()[lane]);
            let renewed = Rate::from_odds(hits + (1.0 - waits), waits);
            if argument <= LARGEST_ARGUMENT && rate.hit > 0.0 && (renewed.hit < rate.hit || renewed.miss > rate.miss) {
                *rate = renewed;
            }
        }
    }
}

/// The parts of the terms that do not depend on p, computed on demand for groups of the same L.
struct Series {
    life: f64,
    time: f64,
    /// (1 − jT/L)ʲ/j! and (L−jT)/(j+1), for j from 1.
    terms: Vec<(f64, f64)>,
    /// j! for the last of those.
    factorial: f64,
}

impl Series {
    /// R − 1, or with p = 0, W − 1.
    fn hits_per_fetch(&mut self, p: f64x4, argument: f64x4) -> f64x4 {
        let (mut sum, mut power) = (p * all(self.life), f64x4::ONE);
        for j in 1..MOST_TERMS {
            if self.terms.len() < j {
                let left = self.life - j as f64 * self.time;
                if left <= 0.0 {
                    break;
                }
                self.factorial *= j as f64;
                self.terms.push(((left / self.life).powi(j as i32) / self.factorial, left / (j + 1) as f64));
            }
            let (shrink, reach) = self.terms[j - 1];
            power *= -argument;
            let term = power * all(shrink) * (f64x4::ONE + p * all(reach));
            sum += term;
            if term.abs().simd_le(all(1e-15) * sum.abs()).all() {
                break;
            }
        }
        sum
    }
}
