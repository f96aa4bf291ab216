//! SplitMix64, so that a seed means the same log whatever becomes of the product's dependencies.

pub struct Rng(u64);

impl Rng {
    /// The same words give the same draws, which is how an object keeps its size and a client its browser.
    pub fn of(words: &[u64]) -> Self {
        Self(words.iter().fold(0, |state, word| Self(state ^ word).bits()))
    }

    pub fn bits(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        mixed ^ (mixed >> 31)
    }

    pub fn unit(&mut self) -> f64 {
        ((self.bits() >> 12) as f64 + 0.5) / (1u64 << 52) as f64
    }

    pub fn chance(&mut self, probability: f64) -> bool {
        self.unit() < probability
    }

    /// Both ends are included.
    pub fn whole(&mut self, low: u64, high: u64) -> u64 {
        low + self.bits() % (high - low + 1)
    }

    pub fn percent(&mut self, low: u64, high: u64) -> f64 {
        self.whole(low, high) as f64 / 100.0
    }

    /// From `low` up to but not including `high`, with the low ones likelier.
    pub fn skewed(&mut self, low: u64, high: u64) -> u64 {
        low + (self.unit().powf(1.6) * (high - low) as f64) as u64
    }

    pub fn log_uniform(&mut self, low: f64, high: f64) -> f64 {
        low * (high / low).powf(self.unit())
    }

    /// With a median of 1, and cut off at three deviations.
    pub fn log_normal(&mut self, sigma: f64) -> f64 {
        let normal = (-2.0 * self.unit().ln()).sqrt() * (std::f64::consts::TAU * self.unit()).cos();
        (sigma * normal.clamp(-3.0, 3.0)).exp()
    }

    pub fn pick<T: Copy>(&mut self, options: &[T]) -> T {
        options[self.bits() as usize % options.len()]
    }

    /// An index, given the running sums of the weights.
    pub fn weighted(&mut self, sums: &[f64]) -> usize {
        let point = self.unit() * sums[sums.len() - 1];
        sums.partition_point(|&sum| sum < point)
    }
}
