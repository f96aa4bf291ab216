//! X(t), the number of distinct objects requested in a Poisson time t: a sum of independent trials.

use wide::f64x4;

use super::che::Clock;
use super::numerics::{lanes, seen_and_unseen};
use super::objects;
use super::spectrum::{Spectrum, Trial, excess};
use crate::workload::Group;

pub struct Distinct {
    groups: Vec<Group>,
    intensities: Vec<f64x4>,
    objects: f64,
}

/// X(t) at one time.
pub struct Snapshot {
    pub time: f64,
    /// One for each group. Its flow is the rate of first requests, p·e^(−pt).
    pub trials: Vec<Trial>,
}

/// Which way a sweep is going from its start.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Heading {
    Later,
    Earlier,
}

impl Distinct {
    /// Counts objects, whatever their sizes.
    pub fn new(groups: &[Group]) -> Self {
        let groups: Vec<Group> = groups.iter().map(|group| Group { space: 1.0, ..*group }).collect();
        Self { intensities: lanes(&groups, |group| group.p), objects: objects(&groups), groups }
    }

    /// The law near `time`, with the objects that are then all but never seen joined in one group.
    pub fn around(groups: &[Group], time: f64) -> Self {
        let (mut common, rare): (Vec<Group>, Vec<Group>) = groups.iter().partition(|group| group.p * time > 1e-11);
        let weight: f64 = rare.iter().map(|group| group.weight).sum();
        if weight > 0.0 {
            let p = rare.iter().map(|group| group.weight * group.p).sum::<f64>() / weight;
            common.push(Group { p, weight, ..rare[0] });
        }
        Self::new(&common)
    }

    /// When the mean of X reaches `count`.
    pub fn time_of(&self, count: f64) -> f64 {
        Clock::Che.time(&self.groups, count)
    }

    pub fn at(&self, time: f64) -> Snapshot {
        let mut trials = Vec::with_capacity(self.groups.len());
        for (&p, groups) in self.intensities.iter().zip(self.groups.chunks(4)) {
            let (seen, unseen) = seen_and_unseen(p * f64x4::splat(time));
            for ((group, yes), no) in groups.iter().zip(seen.to_array()).zip(unseen.to_array()) {
                trials.push(Trial { weight: group.weight, yes, no, flow: group.p * no });
            }
        }
        Snapshot { time, trials }
    }

    /// The trapezoid rule in ln t, for an integrand that is a bump about the time when X reaches
    /// `count`. `visit` gets each node and its dt, and says whether the integrand still matters.
    /// `decay` is the largest p of any factor e^(−pt) in the integrand, which narrows the bump.
    pub fn sweep(&self, count: f64, start: f64, decay: f64, mut visit: impl FnMut(&Snapshot, f64, Heading) -> bool) {
        let middle = self.at(start);
        let (variance, speed) = (middle.variance(), start * middle.flow());
        // Steps of 0.8 standard deviations integrate a Gaussian to 1e-13. The second term covers the
        // skewed bumps of tiny and of nearly full caches.
        let curvature = speed * speed / variance + count.min(decay * start).min(600.0);
        let step = 1.0 / (curvature / 0.64 + ((speed / variance).max(1.0) / 0.3).powi(2)).sqrt();
        visit(&middle, start * step, Heading::Later);
        // X may rest on a plateau between two classes, where the integrand dips and then returns.
        let past = (self.objects - count + 0.5).min(1.5);
        for (heading, stride) in [(Heading::Later, step), (Heading::Earlier, -step)] {
            for time in (1..20_000).map(|node| start * (stride * f64::from(node)).exp()) {
                let snapshot = self.at(time);
                let matters = visit(&snapshot, time * step, heading);
                let short = heading == Heading::Later && snapshot.excess(count - 1.0) < past;
                if !(matters || short) || !(1e-300..1e300).contains(&time) {
                    break;
                }
            }
        }
    }
}

impl Snapshot {
    /// m(t): Fricker, Robert and Roberts, equation (3).
    pub fn mean(&self) -> f64 {
        self.trials.iter().map(|trial| trial.weight * trial.yes).sum()
    }

    /// m(t) − count, precise even when both are near N.
    pub fn excess(&self, count: f64) -> f64 {
        excess(&self.trials, count)
    }

    /// σ²(t): their equation (4).
    pub fn variance(&self) -> f64 {
        self.trials.iter().map(Trial::variance).sum()
    }

    /// m′(t), which is also the chance that a request at t is a first one.
    pub fn flow(&self) -> f64 {
        self.trials.iter().map(|trial| trial.weight * trial.flow).sum()
    }

    /// P(X(t) = count), exactly.
    pub fn probability(&self, count: f64) -> f64 {
        Spectrum::precise(&self.trials, count).probability().max(0.0)
    }
}
