//! Small numerical tools that several models use.

use wide::f64x4;

use crate::workload::Group;

/// e^−x counts as 0 beyond this, which keeps products clear of slow subnormal numbers.
const LARGEST_EXPONENT: f64 = 600.0;

/// Terms below this share of a sum no longer count.
pub const NEGLIGIBLE: f64 = 1e-13;

/// (1 − e^−x, e^−x) in four lanes, each to full relative precision, from one exponential.
#[inline(always)]
pub fn seen_and_unseen(x: f64x4) -> (f64x4, f64x4) {
    let largest = f64x4::splat(LARGEST_EXPONENT);
    let odds = x.fast_min(largest).exp_m1();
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
