//! A stretch of ranks whose popularity follows one formula, and the groups that stand for it.

use serde::Serialize;

use super::Freshness;
use super::quadrature::{self, Detail};

/// Objects that share a probability. Every model is a weighted sum over groups.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Group {
    /// The request probability of each of its objects.
    pub p: f64,
    /// How many objects it stands for. A quadrature node's weight is not whole.
    pub weight: f64,
    /// Bytes per object.
    pub size: f64,
    /// Capacity per object: its size, or 1 where the cache counts objects.
    pub space: f64,
    /// L = F − 1, or infinity.
    pub life: f64,
    pub class: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub enum Shape {
    Flat,
    /// place^−α
    Power(f64),
    /// e^(−λ·(place−1))
    Decay(f64),
}

/// A geometric law is cut where popularity falls by e^300, which keeps times within `f64`.
const DEEPEST_DECAY: f64 = 300.0;

impl Shape {
    /// Popularity at a place from 1, relative to the first. Uses `libm`, whose results are the
    /// same on every platform, because simulations depend on it.
    pub fn at(self, place: f64) -> f64 {
        match self {
            Self::Flat => 1.0,
            Self::Power(alpha) => libm::exp(-alpha * libm::log(place)),
            Self::Decay(rate) => libm::exp(-rate * (place - 1.0)),
        }
    }

    /// How many of `count` places the sums cover.
    pub fn reach(self, count: u64) -> u64 {
        match self {
            Self::Decay(rate) => count.min(1 + (DEEPEST_DECAY / rate) as u64),
            _ => count,
        }
    }

    pub(super) fn sum(self, count: u64) -> f64 {
        match self {
            Self::Flat => count as f64,
            Self::Decay(rate) => libm::expm1(-rate * count as f64) / libm::expm1(-rate),
            Self::Power(_) => {
                let mut sum = 0.0;
                quadrature::cover(self, 1, count, Detail::Quick, &mut |_, value, weight| sum += value * weight);
                sum
            }
        }
    }
}

/// How a segment's objects take turns to be requested.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
pub enum Turns {
    Drawn,
    /// In order, and then from the first again.
    Loop,
    /// In order. It has too many objects for any to come twice.
    Scan,
}

#[derive(Clone, Debug, Serialize)]
pub struct Segment {
    pub shape: Shape,
    /// The probability of its first object.
    pub top: f64,
    pub count: u64,
    /// The probability of all its objects.
    pub mass: f64,
    pub first_key: u64,
    /// How many objects of its class come before it.
    pub ranks_before: u64,
    pub size: u64,
    pub space: u64,
    pub class: usize,
    pub freshness: Freshness,
    pub turns: Turns,
}

impl Segment {
    pub fn probability(&self, place: f64) -> f64 {
        self.top * self.shape.at(place)
    }

    pub fn life(&self, place: f64) -> f64 {
        self.freshness.life(self.ranks_before as f64 + place)
    }

    /// How many of its objects have a probability above `p`.
    pub fn count_above(&self, p: f64) -> u64 {
        if p >= self.top {
            return 0;
        }
        let fall = (self.top / p).ln();
        let places = match self.shape {
            Shape::Flat => f64::INFINITY,
            Shape::Power(alpha) => (fall / alpha).exp(),
            Shape::Decay(rate) => 1.0 + fall / rate,
        };
        self.count.min(places as u64)
    }

    pub(super) fn group(&self, place: f64, p: f64, weight: f64) -> Group {
        Group { p, weight, size: self.size as f64, space: self.space as f64, life: self.life(place), class: self.class }
    }

    /// Appends groups for the places `first..=last`.
    pub fn push_groups(&self, first: u64, last: u64, detail: Detail, groups: &mut Vec<Group>) {
        let last = self.shape.reach(last);
        if first > last {
            return;
        }
        let all_alike = self.shape == Shape::Flat && !matches!(self.freshness, Freshness::ByRank { .. });
        if all_alike && detail != Detail::Every {
            groups.push(self.group(first as f64, self.top, (last - first + 1) as f64));
            return;
        }
        quadrature::cover(self.shape, first, last, detail, &mut |place, value, weight| {
            groups.push(self.group(place, self.top * value, weight));
        });
    }
}
