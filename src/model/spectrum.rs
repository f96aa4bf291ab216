//! Exact probabilities for a sum X of independent trials, at a cost that does not grow with X.
//!
//! P(X = k) is the coefficient of uᵏ in Φ(u) = Π φᵢ, φᵢ = noᵢ + u·yesᵢ, taken by a discrete Fourier sum on
//! the unit circle. Only a dozen or two angles near 0 count. Trials that are nearly decided enter through
//! power series, whose sums all angles share.
//!
//! For LRU, requests are a Poisson process, so object i has not come by the time t with the chance qᵢ = e^(−pᵢt), and
//! φᵢ = qᵢ + u(1 − qᵢ). It misses if the C-th other object, j, comes first, which has the density
//! qᵢ·pⱼqⱼ·[u^(C−1)] Φ/(φᵢφⱼ). Summing over pairs, with Sₖ = Σ (pᵢqᵢ/φᵢ)ᵏ:
//!
//! miss = ∫ [u^(C−1)] Φ·(S₁² − S₂) dt, and missᵢ = ∫ qᵢ·[u^(C−1)] (Φ/φᵢ)·(S₁ − pᵢqᵢ/φᵢ) dt.
//!
//! The integrand is a bump about Che's T, so the trapezoid rule in ln t needs about 20 nodes.

use std::f64::consts::{PI, TAU};

use num_complex::Complex64;

/// `weight` alike trials. `flow` is the rate at which one of them turns from no to yes.
#[derive(Clone, Copy, Debug)]
pub struct Trial {
    pub weight: f64,
    pub yes: f64,
    pub no: f64,
    pub flow: f64,
}

impl Trial {
    pub fn variance(&self) -> f64 {
        self.weight * self.yes * self.no
    }

    /// The trial with its odds multiplied by `factor`, and the divisor that normalises it.
    fn tilted(&self, factor: f64) -> (Self, f64) {
        let norm = self.no + self.yes * factor;
        (Self { weight: self.weight, yes: self.yes * factor / norm, no: self.no / norm, flow: self.flow / norm }, norm)
    }
}

/// E[X] − count, summed from the nearer end.
pub fn excess(trials: &[Trial], count: f64) -> f64 {
    let (mut total, mut yes, mut no) = (0.0, 0.0, 0.0);
    for trial in trials {
        total += trial.weight;
        yes += trial.weight * trial.yes;
        no += trial.weight * trial.no;
    }
    if yes < no { yes - count } else { (total.round() - count) - no }
}

/// |Φ| ≤ exp(−σ²(1 − cos θ)); angles where that is under e^−34 are left out.
const DAMPING: f64 = 34.0;
/// A trial joins the power series if its ratio stays under this at every angle.
const LARGEST_RATIO: f64 = 0.25;
/// The limit for a small variance, where no damping hides the series' remainder.
const LARGEST_UNDAMPED_RATIO: f64 = 0.12;
const TERMS: usize = 16;

/// Φ·u⁻ᵏ at one angle, times 1, S₁ and S₁² − S₂, where Sⱼ = Σ (flow/φ)ʲ.
struct Node {
    u: Complex64,
    plain: Complex64,
    single: Complex64,
    pair: Complex64,
}

pub struct Spectrum {
    nodes: Vec<Node>,
    /// The circle's radius, and the factor that undoes it.
    tilt: f64,
    scale: f64,
}

/// What is left when one trial is taken out.
pub struct Without {
    pub probability: f64,
    pub flow: f64,
}

impl Spectrum {
    /// For the event X = count, to an absolute error of about 1e-15.
    pub fn new(trials: &[Trial], count: f64) -> Self {
        let excess = excess(trials, count);
        let variance: f64 = trials.iter().map(Trial::variance).sum();
        if excess.abs() > 12.0 * variance.sqrt() + 40.0 {
            return Self { nodes: Vec::new(), tilt: 1.0, scale: 0.0 };
        }
        // An odd number of points keeps clear of u = −1, where an even trial's φ is 0.
        let points = 2.0 * ((8.0 * variance.sqrt() + 17.0 + excess.abs()) / 2.0).ceil() + 1.0;
        let widest = if 2.0 * variance > DAMPING { 2.0 * (DAMPING / 2.0 / variance).sqrt().asin() } else { PI };
        let chord = 2.0 * (widest / 2.0).sin();

        let largest_ratio = if variance < 4.0 { LARGEST_UNDAMPED_RATIO } else { LARGEST_RATIO };
        let total_flow: f64 = trials.iter().map(|trial| trial.weight * trial.flow).sum();
        let (mut mostly_no, mut mostly_yes, mut open) = (Series::default(), Series::default(), Vec::new());
        for trial in trials.iter().filter(|trial| trial.weight != 0.0) {
            // S₁² − S₂ would cancel if one object had most of the flow, so that one stays open too.
            let dominant = trial.weight == 1.0 && trial.flow > 0.5 * total_flow;
            if trial.yes.min(trial.no) * chord > largest_ratio || dominant {
                open.push(*trial);
            } else if trial.yes < trial.no {
                mostly_no.add(trial, trial.yes, chord);
            } else {
                mostly_yes.add(trial, trial.no, chord);
            }
        }
        let drift = excess - open.iter().map(|trial| trial.weight * trial.yes).sum::<f64>();

        let node = |index: u32| {
            let angle = TAU * f64::from(index) / points;
            let z = Complex64::new(-2.0 * (angle / 2.0).sin().powi(2), angle.sin());
            let u = z + 1.0;
            // A mostly-yes trial is u times the mirror image of a mostly-no one.
            let (no, yes) = (mostly_no.at(z, angle), mostly_yes.at(z.conj(), -angle));
            let mut log = no[0] + yes[0] + Complex64::new(0.0, angle * drift);
            let mut first = no[1] + yes[1] * u.conj();
            let mut second = no[2] + yes[2] * (u * u).conj();
            for trial in open.iter().filter(|trial| trial.weight != 1.0) {
                let factor = u * trial.yes + trial.no;
                let share = factor.inv() * trial.flow;
                log += Complex64::new(0.5 * factor.norm_sqr().ln(), factor.arg()) * trial.weight;
                first += share * trial.weight;
                second += share * share * trial.weight;
            }
            // Each angle but 0 stands for its mirror image too.
            let plain = log.exp() * (if index == 0 { 1.0 } else { 2.0 } / points);
            let mut node = Node { u, plain, single: plain * first, pair: plain * (first * first - second) };
            for trial in open.iter().filter(|trial| trial.weight == 1.0) {
                let factor = u * trial.yes + trial.no;
                node.pair = node.pair * factor + node.single * (2.0 * trial.flow);
                node.single = node.single * factor + node.plain * trial.flow;
                node.plain *= factor;
            }
            node
        };
        Self { nodes: (0..=(widest * points / TAU) as u32).map(node).collect(), tilt: 1.0, scale: 1.0 }
    }

    /// The same to a small relative error, however unlikely the event. Far from the mean, the circle
    /// moves to the saddle point: the trials are tilted until `count` is typical.
    pub fn precise(trials: &[Trial], count: f64) -> Self {
        let mut tilted = trials.to_vec();
        let mut log_tilt: f64 = 0.0;
        for _ in 0..100 {
            let (excess, variance) = (excess(&tilted, count), tilted.iter().map(Trial::variance).sum::<f64>());
            // A mean of one more is typical too: the trial that `without` takes out may be certain.
            let excess = excess - 0.5;
            if excess.abs() <= (2.0 * variance.sqrt() - 0.5).max(0.55) {
                let mut spectrum = Self::new(&tilted, count);
                spectrum.tilt = log_tilt.exp();
                spectrum.scale = if log_tilt == 0.0 { 1.0 } else { log_scale(trials, count, log_tilt).exp() };
                return spectrum;
            }
            log_tilt -= (excess.abs() / variance).ln_1p().min(5.0).copysign(excess);
            let factor = log_tilt.exp();
            for (tilted, trial) in tilted.iter_mut().zip(trials) {
                *tilted = trial.tilted(factor).0;
            }
        }
        Self { nodes: Vec::new(), tilt: 1.0, scale: 0.0 }
    }

    fn sum(&self, part: impl Fn(&Node) -> Complex64) -> f64 {
        self.scale * self.nodes.iter().map(|node| part(node).re).sum::<f64>()
    }

    /// P(X = count).
    pub fn probability(&self) -> f64 {
        self.sum(|node| node.plain)
    }

    /// Σᵢ flowᵢ·P(X without i = count): the rate at which X steps past `count`.
    pub fn flow(&self) -> f64 {
        self.sum(|node| node.single)
    }

    /// Σ_{i≠j} flowᵢ·flowⱼ·P(X without i and j = count), or 0 where it is lost in rounding.
    pub fn pair_flow(&self) -> f64 {
        let sum = self.sum(|node| node.pair);
        let noise = 1e-14 * self.scale * self.nodes.iter().map(|node| node.pair.l1_norm()).sum::<f64>();
        if sum > noise { sum } else { 0.0 }
    }

    pub fn without(&self, trial: &Trial) -> Without {
        let (trial, norm) = trial.tilted(self.tilt);
        let (mut probability, mut flow) = (0.0, 0.0);
        for node in &self.nodes {
            let inverse = (node.u * trial.yes + trial.no).inv();
            let plain = node.plain * inverse;
            probability += plain.re;
            flow += ((node.single - plain * trial.flow) * inverse).re;
        }
        Without { probability: self.scale * probability / norm, flow: self.scale * flow / norm }
    }
}

/// ln(Φ(r)/rᵏ) for r = e^log_tilt, with each trial's mean taken out first to avoid cancellation.
fn log_scale(trials: &[Trial], count: f64, log_tilt: f64) -> f64 {
    let (up, down) = (log_tilt.exp_m1(), (-log_tilt).exp_m1());
    let centred = |trial: &Trial| {
        if trial.yes < trial.no {
            (trial.yes * up).ln_1p() - trial.yes * log_tilt
        } else {
            (trial.no * down).ln_1p() + trial.no * log_tilt
        }
    };
    trials.iter().map(|trial| trial.weight * centred(trial)).sum::<f64>() + log_tilt * excess(trials, count)
}

/// For trials with φ = 1 + r·z: Σ rᵏ⁺¹, Σ flow·rᵏ and Σ flow²·rᵏ.
#[derive(Default)]
struct Series {
    sums: [[f64; 3]; TERMS],
    used: usize,
}

impl Series {
    fn add(&mut self, trial: &Trial, r: f64, chord: f64) {
        let mut powers = [trial.weight * r, trial.weight * trial.flow, trial.weight * trial.flow * trial.flow];
        // A term's size in ln Φ grows with the weight; in S₁ and S₂ it is relative to the first term.
        let mut size = (trial.weight * r * chord).max(1.0);
        for (term, sums) in self.sums.iter_mut().enumerate() {
            for (sum, power) in sums.iter_mut().zip(&mut powers) {
                *sum += *power;
                *power *= r;
            }
            self.used = self.used.max(term + 1);
            size *= r * chord;
            if size < 1e-14 {
                break;
            }
        }
    }

    /// ln Φ less its linear phase, S₁ and S₂.
    fn at(&self, z: Complex64, angle: f64) -> [Complex64; 3] {
        let mut values = [Complex64::ZERO; 3];
        for (term, sums) in self.sums[..self.used].iter().enumerate().rev() {
            let order = (term + 1) as f64;
            let coefficients = [if term == 0 { 0.0 } else { sums[0] / order }, sums[1], sums[2] * order];
            for (value, coefficient) in values.iter_mut().zip(coefficients) {
                *value = *value * -z + coefficient;
            }
        }
        values[0] = values[0] * z + Complex64::new(z.re, z.im - angle) * self.sums[0][0];
        values
    }
}
