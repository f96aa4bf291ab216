//! Small numerical tools that several models use.

use wide::{f64x4, u64x4};

use crate::workload::Group;

/// e^−x counts as 0 beyond this, which keeps products clear of slow subnormal numbers.
const LARGEST_EXPONENT: f64 = 600.0;

/// Terms below this share of a sum no longer count.
pub const NEGLIGIBLE: f64 = 1e-13;

/// One value in every lane. `wide` fills them with a loop, also for a vector times a number, and the
/// page's build for size keeps that loop: its sums took four times as long.
#[inline(always)]
pub const fn all(value: f64) -> f64x4 {
    f64x4::from_array([value, value, value, value])
}

/// eˣ − 1 for 0 ≤ x ≤ 600. `wide`'s own handles every special case, and took a third of a frame.
#[inline(always)]
fn exp_m1(x: f64x4) -> f64x4 {
    // Adding this rounds to a whole number n, and leaves the exponent bits of 2ⁿ at the low end.
    const ROUNDER: f64 = (1u64 << 52) as f64 + 1023.0;
    const LN_2: [f64; 2] = [0.693_145_751_953_125, 1.428_606_820_309_417_3e-6];
    let rounded = x * all(std::f64::consts::LOG2_E) + all(ROUNDER);
    let n = rounded - all(ROUNDER);
    let r = x - n * all(LN_2[0]) - n * all(LN_2[1]);
    let power: f64x4 = bytemuck::cast(bytemuck::cast::<f64x4, u64x4>(rounded) << 52u32);
    // Taylor's series to r¹³ for |r| ≤ ln 2 / 2, in pairs that do not wait for each other.
    let (r2, r4) = (r * r, (r * r) * (r * r));
    let low = pair(r, 2.0, 6.0) + r2 * pair(r, 24.0, 120.0);
    let middle = pair(r, 720.0, 5040.0) + r2 * pair(r, 40_320.0, 362_880.0);
    let high = pair(r, 3_628_800.0, 39_916_800.0) + r2 * pair(r, 479_001_600.0, 6_227_020_800.0);
    power * (r + r2 * (low + r4 * (middle + r4 * high))) + (power - f64x4::ONE)
}

/// 1/first + r/second.
#[inline(always)]
fn pair(r: f64x4, first: f64, second: f64) -> f64x4 {
    r * all(1.0 / second) + all(1.0 / first)
}

/// (1 − e^−x, e^−x) in four lanes, each to full relative precision, from one exponential.
#[inline(always)]
pub fn seen_and_unseen(x: f64x4) -> (f64x4, f64x4) {
    // Most objects of a large catalogue are this rare, and need neither an exponential nor a division.
    if x.simd_lt(all(1.0 / 512.0)).all() {
        let seen = x - x * x * (x * (x * pair(x, 24.0, -120.0) - all(1.0 / 6.0)) + all(0.5));
        return (seen, f64x4::ONE - seen);
    }
    let largest = all(LARGEST_EXPONENT);
    let odds = exp_m1(x.fast_min(largest));
    let unseen = f64x4::ONE / (f64x4::ONE + odds);
    (odds * unseen, unseen & x.simd_lt(largest))
}

/// One value a group, four to a vector, with zeros after the last.
pub fn lanes(groups: &[Group], value: impl Fn(&Group) -> f64) -> Vec<f64x4> {
    let mut lanes = vec![f64x4::ZERO; groups.len().div_ceil(4)];
    for (lane, group) in bytemuck::cast_slice_mut::<f64x4, f64>(&mut lanes).iter_mut().zip(groups) {
        *lane = value(group);
    }
    lanes
}

pub fn normal_cdf(z: f64) -> f64 {
    0.5 * libm::erfc(-z / std::f64::consts::SQRT_2)
}

pub fn normal_density(z: f64) -> f64 {
    (-0.5 * z * z).exp() / std::f64::consts::TAU.sqrt()
}

pub fn gcd(a: u64, b: u64) -> u64 {
    if b == 0 { a } else { gcd(b, a % b) }
}

/// Narrows `low..high` to the place where `is_past` turns true, and returns the bracket.
pub fn bisect(mut low: f64, mut high: f64, steps: u32, mut is_past: impl FnMut(f64) -> bool) -> (f64, f64) {
    for _ in 0..steps {
        let middle = 0.5 * (low + high);
        if is_past(middle) {
            high = middle;
        } else {
            low = middle;
        }
    }
    (low, high)
}
