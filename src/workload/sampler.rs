//! Draws requests in constant time and memory, with the same results on every platform.
//!
//! Zipf uses rejection-inversion (Hörmann and Derflinger, "Rejection-inversion to generate
//! variates from monotone discrete distributions"), in a form that is smooth through α = 1.

use libm::{exp, expm1, log, log1p};
use rand::{RngExt, SeedableRng};

use super::{Segment, Shape, Workload};

/// Named, because `SmallRng` is a different generator on wasm32.
pub type Rng = rand::rngs::Xoshiro256PlusPlus;

/// One of a seed's independent streams.
pub fn seeded(seed: u64, stream: u64) -> Rng {
    Rng::seed_from_u64(seed ^ stream.wrapping_mul(0xD1B5_4A32_D192_ED03))
}

pub struct Sampler {
    parts: Vec<(Segment, Places)>,
    cumulative: Vec<f64>,
    /// For each of so many equal slices of the probability, the first segment that reaches into it.
    guide: Vec<u32>,
}

impl Sampler {
    pub fn new(workload: &Workload) -> Self {
        // A loop's requests are not drawn. If it has them all, this sampler is never asked.
        let segments = if workload.ranked().is_empty() { workload.segments() } else { workload.ranked() };
        let drawn = 1.0 - workload.looped().map_or(0.0, |looped| looped.mass);
        let mut mass = 0.0;
        let running_sum = |segment: &Segment| {
            mass += segment.mass / drawn;
            mass
        };
        let mut cumulative: Vec<f64> = segments.iter().map(running_sum).collect();
        cumulative[segments.len() - 1] = f64::INFINITY;
        let slices = (4 * segments.len()).next_power_of_two();
        let first_in = |slice: usize| cumulative.partition_point(|&mass| mass <= slice as f64 / slices as f64) as u32;
        Self {
            guide: (0..slices).map(first_in).collect(),
            cumulative,
            parts: segments.iter().map(|s| (s.clone(), Places::new(s.shape, s.count))).collect(),
        }
    }

    /// A segment, and a place in it from 1.
    #[inline]
    pub fn draw(&self, rng: &mut Rng) -> (&Segment, u64) {
        let mut index = 0;
        if self.parts.len() > 1 {
            let u: f64 = rng.random();
            index = self.guide[(u * self.guide.len() as f64) as usize] as usize;
            while self.cumulative[index] <= u {
                index += 1;
            }
        }
        let (segment, places) = &self.parts[index];
        (segment, places.draw(rng, segment.count))
    }
}

enum Places {
    Flat,
    Decay { rate: f64, mass: f64 },
    Power { alpha: f64, low: f64, high: f64, squeeze: f64 },
}

impl Places {
    fn new(shape: Shape, count: u64) -> Self {
        match shape {
            Shape::Flat => Self::Flat,
            Shape::Decay(rate) => Self::Decay { rate, mass: -expm1(-rate * count as f64) },
            Shape::Power(alpha) => Self::Power {
                alpha,
                low: area(alpha, 1.5) - 1.0,
                high: area(alpha, count as f64 + 0.5),
                squeeze: 2.0 - place_of_area(alpha, area(alpha, 2.5) - shape.at(2.0)),
            },
        }
    }

    #[inline]
    fn draw(&self, rng: &mut Rng, count: u64) -> u64 {
        match *self {
            Self::Flat => rng.random_range(1..=count),
            Self::Decay { rate, mass } => count.min(1 + (-log1p(-mass * rng.random::<f64>()) / rate) as u64),
            Self::Power { alpha, low, high, squeeze } => loop {
                let u = low + (high - low) * rng.random::<f64>();
                let x = place_of_area(alpha, u);
                let place = ((x + 0.5) as u64).clamp(1, count);
                let k = place as f64;
                if k - x <= squeeze || u >= area(alpha, k + 0.5) - Shape::Power(alpha).at(k) {
                    break place;
                }
            },
        }
    }
}

/// ∫₁ˣ y^−α dy.
fn area(alpha: f64, x: f64) -> f64 {
    let power = 1.0 - alpha;
    if power == 0.0 { log(x) } else { expm1(power * log(x)) / power }
}

fn place_of_area(alpha: f64, area: f64) -> f64 {
    let power = 1.0 - alpha;
    exp(if power == 0.0 { area } else { log1p((power * area).max(-1.0)) / power })
}
