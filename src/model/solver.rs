//! Finds a characteristic time: the T at which the objects expected in the cache fill it.

use wide::f64x4;

use super::Rate;
use super::numerics::{all, lanes, seen_and_unseen};
use crate::workload::Group;

/// Newton's error is about the square of its last step.
const LAST_STEP: f64 = 2e-6;
const LARGEST_LOG_TIME: f64 = 690.0;

/// The last solutions along a curve, from which the next is guessed.
#[derive(Clone, Copy, Default)]
pub struct Hint {
    /// ln(T/C), the latest first.
    recent: [f64; 3],
    known: u8,
    /// For a formula with three unknowns: the last solution over its rough guess.
    pub(super) factors: Option<[f64; 3]>,
}

impl Hint {
    fn guess(&self) -> f64 {
        let [last, before, first] = self.recent;
        match self.known {
            0 | 1 => last,
            2 => 2.0 * last - before,
            _ => 3.0 * (last - before) + first,
        }
    }

    fn record(&mut self, value: f64) {
        *self = Self { recent: [value, self.recent[0], self.recent[1]], known: 3.min(self.known + 1), ..*self };
    }
}

/// Four groups' chances to be in and out of the cache, and the first one's derivative in ln T.
#[derive(Clone, Copy)]
pub struct Presence {
    pub inside: f64x4,
    pub outside: f64x4,
    pub slope: f64x4,
}

/// The presence of objects that stay for T after each request, given x = intensity·T.
#[inline(always)]
pub fn window(x: f64x4) -> Presence {
    let (inside, outside) = seen_and_unseen(x);
    Presence { inside, outside, slope: x * outside }
}

/// The presence of objects whose odds of being in the cache are x.
#[inline(always)]
pub fn odds(_: usize, x: f64x4) -> Presence {
    let outside = f64x4::ONE / (f64x4::ONE + x);
    Presence { inside: x * outside, outside, slope: x * outside * outside }
}

pub struct Filled {
    /// Infinite if everything fits.
    pub time: f64,
    pub rates: Vec<Rate>,
}

/// Solves Σ weight·space·inside(intensity·T) = capacity, by Newton's method in ln T within a bracket.
/// `presence` gets the vector's index too. No presence may exceed its x.
pub fn fill(
    groups: &[Group],
    intensities: &[f64x4],
    capacity: f64,
    hint: &mut Hint,
    presence: impl Fn(usize, f64x4) -> Presence,
) -> Filled {
    let spaces = lanes(groups, |group| group.weight * group.space);
    let total = spaces.iter().sum::<f64x4>().reduce_add().round();
    if capacity <= 0.0 {
        return Filled { time: 0.0, rates: vec![Rate::MISS; groups.len()] };
    }
    if capacity >= total {
        return Filled { time: f64::INFINITY, rates: vec![Rate::HIT; groups.len()] };
    }
    // Near a full cache the objects left out are the small, well-conditioned side.
    let count_outside = capacity > total / 2.0;
    let mut latest = vec![Presence { inside: f64x4::ZERO, outside: f64x4::ONE, slope: f64x4::ZERO }; spaces.len()];
    let mut newton_step = |log_time: f64| {
        let time = all(log_time.exp());
        let (mut sum, mut slope) = (f64x4::ZERO, f64x4::ZERO);
        for (index, ((&intensity, &space), here)) in intensities.iter().zip(&spaces).zip(&mut latest).enumerate() {
            *here = presence(index, scaled(intensity, time));
            sum += space * if count_outside { here.outside } else { here.inside };
            slope += space * here.slope;
        }
        let sum = sum.reduce_add();
        let shortfall = if count_outside { (sum / (total - capacity)).ln() } else { (capacity / sum).ln() };
        (shortfall, shortfall * sum / slope.reduce_add())
    };

    let inflow: f64x4 = intensities.iter().zip(&spaces).map(|(&intensity, &space)| intensity * space).sum();
    let (mut low, mut high) = ((capacity / inflow.reduce_add()).ln() - LAST_STEP, LARGEST_LOG_TIME);
    let mut log_time = if hint.known == 0 { low } else { (hint.guess() + capacity.ln()).max(low).min(high) };
    let mut last_step = 0.0;
    for _ in 0..200 {
        let (shortfall, step) = newton_step(log_time);
        if shortfall == 0.0 || high - low < 1e-13 {
            break;
        }
        if step.abs() < LAST_STEP {
            last_step = step;
            break;
        }
        *(if shortfall > 0.0 { &mut low } else { &mut high }) = log_time;
        let next = log_time + step;
        log_time = if next > low && next < high { next } else { (0.5 * (low + high)).min(low + 40.0) };
    }
    hint.record(log_time + last_step - capacity.ln());

    // The last step is small enough to be taken along the slopes, which saves a pass.
    let time = (log_time + last_step).exp();
    let four_rates = |here: &Presence| {
        let change = here.slope * all(last_step);
        let (hit, miss) = ((here.inside + change).to_array(), (here.outside - change).to_array());
        let lane = |lane: usize| Rate { hit: hit[lane], miss: miss[lane] };
        [lane(0), lane(1), lane(2), lane(3)]
    };
    let mut rates = latest.iter().map(four_rates).collect::<Vec<[Rate; 4]>>().into_flattened();
    rates.truncate(groups.len());
    Filled { time, rates }
}

/// Kept finite, because a presence multiplies it by 0.
#[inline(always)]
fn scaled(intensity: f64x4, time: f64x4) -> f64x4 {
    (intensity * time).fast_min(all(1e300))
}

/// 1 − p, kept above 0 so that an object with all the requests has a finite intensity.
pub fn others(p: f64) -> f64 {
    // Not `max`, which is a call in WebAssembly.
    if p < 1.0 - f64::EPSILON { 1.0 - p } else { f64::EPSILON }
}
