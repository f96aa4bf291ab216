//! How many of some reads missed.

use super::inquiry::Repeat;

#[derive(Clone, Copy, Default)]
pub struct Tally {
    pub misses: usize,
    pub all: usize,
}

impl Tally {
    pub fn of<'a>(repeats: impl IntoIterator<Item = &'a Repeat>) -> Self {
        let mut tally = Self::default();
        repeats.into_iter().for_each(|repeat| tally.add(repeat.is_miss()));
        tally
    }

    pub fn add(&mut self, is_miss: bool) {
        self.misses += usize::from(is_miss);
        self.all += 1;
    }

    pub fn and(self, other: Self) -> Self {
        Self { misses: self.misses + other.misses, all: self.all + other.all }
    }

    pub fn hits(self) -> usize {
        self.all - self.misses
    }

    pub fn rate(self) -> f64 {
        self.misses as f64 / self.all.max(1) as f64
    }

    /// Minus the logarithm of the chance, at most, of a tally so far from this rate (Chernoff's bound).
    pub fn surprise(self, rate: f64) -> f64 {
        let rate = rate.clamp(1e-4, 1.0 - 1e-4);
        let term = |count: usize, chance: f64| match count as f64 {
            0.0 => 0.0,
            count => count * (count / (chance * self.all as f64)).ln(),
        };
        term(self.misses, rate) + term(self.hits(), 1.0 - rate)
    }
}
