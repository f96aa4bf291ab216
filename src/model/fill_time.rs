//! An empty cache filling, request by request. Hasslinger et al., sections II-D and II-E.

use std::f64::consts::TAU;

use num_complex::Complex64;

use super::Rate;
use super::solver::others;
use crate::workload::Group;

/// The exact law takes caches up to this size that fill within this many requests.
pub const MOST_SLOTS: f64 = 128.0;
pub const LONGEST: f64 = 5000.0;

/// h*(r) = Σ p(1 − (1−p)^r): the hit rate after r requests if nothing was evicted.
pub fn unevicted(groups: &[Group], requests: f64, capacity: f64) -> Rate {
    let miss = |group: &Group| {
        if group.space > capacity {
            1.0
        } else if group.p < 0.5 {
            (requests * (-group.p).ln_1p()).exp()
        } else {
            others(group.p).powf(requests)
        }
    };
    Rate::from_miss(groups.iter().map(|group| group.weight * group.p * miss(group)).sum())
}

/// P(T_m > r): that r requests bring fewer than m distinct objects. Its absolute error is about 1e-12.
///
/// This is r! times the coefficient of tʳ in Π(1 + u(e^(pt) − 1)), summed over the powers of u below m.
/// The coefficient is a Fourier sum on the circle |t| = r, relative to the same sum for eᵗ.
pub fn survival(groups: &[Group], m: usize, requests: u64) -> f64 {
    if requests < m as u64 {
        return 1.0;
    }
    let r = requests as f64;
    let points = 2 * (4.0 * r.sqrt() + 10.0) as u32 + 1;
    let (mut part, mut whole) = (0.0, 0.0);
    for index in 0..=points / 2 {
        let angle = TAU * f64::from(index) / f64::from(points);
        let t = Complex64::from_polar(r, angle);
        let turn = Complex64::from_polar(if index == 0 { 1.0 } else { 2.0 }, -r * angle);
        part += (turn * fewer_than(groups, m, t, r)).re;
        whole += (turn * (t - r).exp()).re;
    }
    (part / whole).clamp(0.0, 1.0)
}

fn fewer_than(groups: &[Group], m: usize, t: Complex64, r: f64) -> Complex64 {
    let mut sums = vec![Complex64::ZERO; m];
    sums[0] = Complex64::ONE;
    let mut factor = Vec::with_capacity(m);
    for group in groups {
        // The group's factor, e^(−wpr)·(1 + u·y)^w, term by term and in logarithms against overflow.
        let x = t * group.p;
        let log_y = if x.re > 30.0 { x } else { ((x / 2.0).sinh() * 2.0 * (x / 2.0).exp()).ln() };
        let log_y = if x.re < -30.0 { (-Complex64::ONE).ln() } else { log_y };
        let mut log_term = Complex64::from(-group.weight * group.p * r);
        let mut largest = log_term.re;
        factor.clear();
        for seen in (0..m).map(|seen| seen as f64) {
            factor.push(log_term.exp());
            log_term += log_y + Complex64::from((group.weight - seen) / (seen + 1.0)).ln();
            largest = largest.max(log_term.re);
            if log_term.re < largest - 40.0 {
                break;
            }
        }
        for count in (0..m).rev() {
            sums[count] = factor.iter().zip(sums[..=count].iter().rev()).map(|(a, b)| a * b).sum();
        }
    }
    sums.iter().sum()
}
