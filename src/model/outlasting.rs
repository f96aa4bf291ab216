//! Q(m): the chance that m requests hold none for a given object, and fewer than C other objects. An LRU cache then
//! still has it.
//!
//! Q(m)/m! is the coefficient of zᵐ, summed over the powers of v below C, in Π (1 + v(e^(pz) − 1)) over the others. The
//! sum in v is plain arithmetic on polynomials cut off at C. The coefficient comes from a Fourier sum round a circle of
//! radius r, which is precise for the m within a few √r of r, so that several circles cover them all.

use std::f64::consts::TAU;

use num_complex::Complex64;

use super::numerics::bisect;
use crate::workload::Group;

/// An object is common if the odds v(e^(pr) − 1) that it is among the C exceed this. It is left out by multiplying the
/// others, where dividing by its own factor would be unstable. There are at most `COMMON_A_SLOT`·C of them.
const COMMON: f64 = 0.5;
pub const COMMON_A_SLOT: u64 = 3;
/// Below these odds it is rare, and enters through sums of powers. At most `SINGLE_A_SLOT`·C objects are not.
const RARE: f64 = 1.0 / 12.0;
pub const SINGLE_A_SLOT: u64 = 13;
/// A circle serves the m within so many standard deviations of its radius.
const REACH: f64 = 3.5;
const NEGLIGIBLE: f64 = 1e-11;

type Polynomial = Vec<Complex64>;

/// The catalogue sorted by its odds on one circle.
struct Circle {
    radius: f64,
    slots: usize,
    /// The v at which C objects are typical.
    tilt: f64,
    /// The popularity of each single object.
    common: Vec<f64>,
    middling: Vec<f64>,
    rare: Vec<Group>,
}

/// Multiplies by `no + v·yes`.
fn include(polynomial: &mut [Complex64], (no, yes): (f64, Complex64)) {
    for degree in (1..polynomial.len()).rev() {
        polynomial[degree] = polynomial[degree] * no + polynomial[degree - 1] * yes;
    }
    polynomial[0] *= no;
}

fn running_sums(polynomial: &[Complex64]) -> Polynomial {
    let sums = polynomial.iter().scan(Complex64::ZERO, |sum, term| {
        *sum += term;
        Some(*sum)
    });
    sums.collect()
}

/// eˣ − 1, precise for a small x too.
fn exp_m1(x: Complex64) -> Complex64 {
    let (sine, cosine) = (x.im / 2.0).sin_cos();
    let (grown, versine) = (x.re.exp_m1(), 2.0 * sine * sine);
    Complex64::new(grown * (1.0 - versine) - versine, (grown + 1.0) * 2.0 * sine * cosine)
}

impl Circle {
    fn new(catalogue: &[Group], slots: usize, radius: f64) -> Self {
        let odds = |group: &Group| (group.p * radius).min(600.0).exp_m1();
        let among =
            |tilt: f64| catalogue.iter().map(|group| group.weight / (1.0 + 1.0 / (tilt * odds(group)))).sum::<f64>();
        let tilt = bisect(-620.0, 0.0, 16, |log_tilt| among(log_tilt.exp()) > slots as f64).0.exp();
        let mut circle = Self { radius, slots, tilt, common: Vec::new(), middling: Vec::new(), rare: Vec::new() };
        for group in catalogue {
            let singles = std::iter::repeat_n(group.p, group.weight.round() as usize);
            match tilt * odds(group) {
                odds if odds > COMMON => circle.common.extend(singles),
                odds if odds > RARE => circle.middling.extend(singles),
                _ => circle.rare.push(*group),
            }
        }
        circle
    }

    /// An object's factor, divided by e^(pr) so that it stays within 1.
    fn factor(&self, p: f64, z: Complex64) -> (f64, Complex64) {
        let no = (-p * self.radius).exp();
        (no, if no > 0.5 { exp_m1(z * p) * no } else { ((z - self.radius) * p).exp() - no })
    }

    /// The product over all but the common objects. The rare ones' follows from Newton's identities.
    fn of_uncommon(&self, z: Complex64) -> Polynomial {
        let (mut sums, mut unseen) = (vec![Complex64::ZERO; self.slots], 0.0);
        for group in &self.rare {
            unseen += group.weight * group.p * self.radius;
            let odds = exp_m1(z * group.p);
            let (mut power, tilted) = (odds * group.weight, self.tilt * odds.norm());
            let mut size = group.weight * tilted;
            for sum in &mut sums[1..] {
                *sum += power;
                (power, size) = (-power * odds, size * tilted);
                if size < 1e-18 {
                    break;
                }
            }
        }
        let mut product = vec![Complex64::from((-unseen).exp())];
        for degree in 1..self.slots {
            let terms = sums[1..].iter().zip(product.iter().rev()).map(|(sum, earlier)| sum * earlier);
            product.push(terms.sum::<Complex64>() / degree as f64);
        }
        self.middling.iter().for_each(|&p| include(&mut product, self.factor(p, z)));
        product
    }

    /// Σ Q(m)·zᵐ/m! · e^(−r), for an object of each popularity.
    fn transforms(&self, popularities: &[f64], z: Complex64) -> Polynomial {
        let mut product = self.of_uncommon(z);
        let mut before = Vec::with_capacity(self.common.len());
        for &p in &self.common {
            before.push(product.clone());
            include(&mut product, self.factor(p, z));
        }
        // The running sums of the product of those that come after.
        let (mut after, mut without) = (vec![Complex64::ONE; self.slots], vec![Complex64::ZERO; self.common.len()]);
        for ((&p, before), without) in self.common.iter().zip(&before).zip(&mut without).rev() {
            let factor = self.factor(p, z);
            *without = before.iter().zip(after.iter().rev()).map(|(a, b)| a * b).sum::<Complex64>() * factor.0;
            include(&mut after, factor);
        }
        let sums = running_sums(&product);
        let of_one = |&p: &f64| {
            if let Some(place) = self.common.iter().position(|&other| (other - p).abs() <= 1e-13 * p) {
                return without[place];
            }
            let odds = exp_m1(z * p);
            let terms = (-40.0 / (self.tilt * odds.norm()).min(0.9).ln()) as usize + 1;
            sums[self.slots.saturating_sub(terms)..].iter().fold(Complex64::ZERO, |rest, sum| sum - odds * rest)
        };
        popularities.iter().map(of_one).collect()
    }
}

/// Q(0), Q(1), … for an object of each popularity, up to Q(`longest`) or until all are negligible.
pub fn chances(catalogue: &[Group], slots: usize, popularities: &[f64], longest: usize) -> Vec<Vec<f64>> {
    // Fewer than C requests cannot bring C objects.
    let mut known = slots.min(longest + 1);
    let unrequested = |&p: &f64| (0..known).map(|m| (1.0 - p).powi(m as i32)).collect::<Vec<f64>>();
    let mut chances: Vec<Vec<f64>> = popularities.iter().map(unrequested).collect();
    while known <= longest && chances.iter().any(|own| own[known - 1] > NEGLIGIBLE) {
        let deviation = REACH / 2.0 + (known as f64 + REACH * REACH / 4.0).sqrt();
        // Below a small radius the Poisson law falls off faster than a Gaussian does.
        let radius = (deviation * deviation).min(1.5 * known as f64 + 3.0);
        let end = ((radius + REACH * radius.sqrt()) as usize).min(longest) + 1;
        let circle = Circle::new(catalogue, slots, radius);
        let points = 2 * (6.0 * radius.sqrt()) as usize + 17;
        let turns: Polynomial = (0..points).map(|point| Complex64::cis(TAU * point as f64 / points as f64)).collect();
        chances.iter_mut().for_each(|own| own.resize(end, 0.0));
        for (point, turn) in turns.iter().enumerate().take(points / 2 + 1) {
            // Each angle but 0 stands for its mirror image too.
            let share = if point == 0 { 1.0 } else { 2.0 } / points as f64;
            let back: Polynomial = (known..end).map(|m| turns[m * point % points] * share).collect();
            for (own, value) in chances.iter_mut().zip(circle.transforms(popularities, turn * radius)) {
                own[known..]
                    .iter_mut()
                    .zip(&back)
                    .for_each(|(sum, back)| *sum += value.re * back.re + value.im * back.im);
            }
        }
        for m in known..end {
            let poisson = (m as f64 * radius.ln() - radius - libm::lgamma(m as f64 + 1.0)).exp();
            chances.iter_mut().for_each(|own| own[m] /= poisson);
        }
        known = end;
    }
    chances
}
