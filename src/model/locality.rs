//! Che's approximation for requests that come in bursts, and for objects that are replaced by new ones.
//!
//! Let D(t) be the space that the distinct objects of t requests take. T solves D(T) = C, and D′(T) is the miss rate.
//! With the chance β of a repeat after a mean delay g, and a life of L requests,
//!
//! D₀(t) = Σ 1 − exp(−p·u(t)), where u(t) = (1 − β)t + βg(1 − e^(−t/g)), and
//! D(t) = D₀(s)(1 − s/L) + [2∫₀ˢ D₀ + (t − s)D₀(s)]/L, where s = min(t, L).

use wide::f64x4;

use super::che::Clock;
use super::numerics::{all, lanes, seen_and_unseen};
use super::solver::Filled;
use super::{Hint, Rate};
use crate::workload::{Group, Locality, gauss_nodes};

/// Newton's error is about the square of its last step.
const LAST_STEP: f64 = 1e-4;

/// A function of time and its derivative.
#[derive(Clone, Copy)]
pub struct Growth {
    pub value: f64,
    pub slope: f64,
}

/// u(t): how many of t requests are not repeats of another among them.
fn unrepeated(Locality { burst, gap, .. }: Locality, time: f64) -> Growth {
    let repeated_by_then = -(-time / gap).exp_m1();
    Growth { value: (1.0 - burst) * time + burst * gap * repeated_by_then, slope: 1.0 - burst * repeated_by_then }
}

/// The t at which u(t) reaches a value. u is concave, so Newton's method rises to it.
fn time_for_unrepeated(locality: Locality, value: f64) -> f64 {
    let mut time = value;
    for _ in 0..if value.is_finite() { 60 } else { 0 } {
        let here = unrepeated(locality, time);
        let step = (value - here.value) / here.slope;
        time += step;
        if step <= 1e-12 * time {
            break;
        }
    }
    time
}

pub struct Footprint {
    locality: Locality,
    popularities: Vec<f64x4>,
    spaces: Vec<f64x4>,
}

impl Footprint {
    pub fn new(groups: &[Group], locality: Locality) -> Self {
        let (popularities, spaces) =
            (lanes(groups, |group| group.p), lanes(groups, |group| group.weight * group.space));
        Self { locality, popularities, spaces }
    }

    /// D₀(t).
    pub fn of_ranks(&self, time: f64) -> Growth {
        let requests = unrepeated(self.locality, time);
        let (mut value, mut slope) = (f64x4::ZERO, f64x4::ZERO);
        for (&p, &space) in self.popularities.iter().zip(&self.spaces) {
            let (seen, unseen) = seen_and_unseen(p * all(requests.value));
            value += space * seen;
            slope += space * p * unseen;
        }
        Growth { value: value.reduce_add(), slope: requests.slope * slope.reduce_add() }
    }

    /// D(s) for s up to L, from D₀(s) and its integral.
    pub fn with_turnover(&self, time: f64, ranks: Growth, integral: f64) -> Growth {
        let life = self.locality.life;
        let surviving = 1.0 - time / life;
        Growth {
            value: ranks.value * surviving + 2.0 * integral / life,
            slope: ranks.slope * surviving + ranks.value / life,
        }
    }

    /// ∫ D₀ from 0. The nodes crowd towards 0, where D₀ bends most.
    fn integral(&self, time: f64) -> f64 {
        let node = |(x, weight): (f64, f64)| 3.0 * x * x * weight * self.of_ranks(time * x * x * x).value;
        time * gauss_nodes(1.0).into_iter().map(node).sum::<f64>()
    }

    /// Solves D(T) = C, starting from a time at which D is at least C.
    fn time_with_turnover(&self, capacity: f64, start: f64) -> f64 {
        let life = self.locality.life;
        let mut time = start.min(life);
        for _ in 0..100 {
            let here = self.with_turnover(time, self.of_ranks(time), self.integral(time));
            if time == life && here.value <= capacity {
                // Past a whole life, D is a straight line.
                return life + (capacity - here.value) / here.slope;
            }
            let step = ((capacity / here.value).ln() * here.value / (time * here.slope)).clamp(-2.0, 2.0);
            time = (time * step.exp()).min(life);
            if step.abs() < LAST_STEP {
                break;
            }
        }
        time
    }
}

/// The rate of an object of popularity p, if it stays for `time` after each request.
fn rate(locality: Locality, p: f64, time: f64, requests: Growth) -> Rate {
    let ranks = Rate::within(p * requests.value);
    let surviving = if locality.has_turnover() { 1.0 - time / locality.life } else { 1.0 };
    // The last term is for the first requests to each new object.
    let newborn = if p > 0.0 { ranks.hit / (p * locality.life) } else { 1.0 - surviving };
    Rate::from_miss(requests.slope * ranks.miss * surviving + newborn)
}

/// LRU's time, which an idle timeout may cut short, and its rates.
pub fn fill(groups: &[Group], locality: Locality, idle: f64, capacity: f64, hint: &mut Hint) -> Filled {
    let independent = Clock::Che.fill(groups, capacity, hint);
    if capacity <= 0.0 || groups.iter().all(|group| group.weight == 0.0) {
        return independent;
    }
    let mut time = time_for_unrepeated(locality, independent.time);
    if locality.has_turnover() {
        time = Footprint::new(groups, locality).time_with_turnover(capacity, time);
    }
    let time = time.min(idle);
    let within_a_life = time.min(locality.life);
    if within_a_life.is_infinite() {
        return independent;
    }
    let requests = unrepeated(locality, within_a_life);
    Filled { time, rates: groups.iter().map(|group| rate(locality, group.p, within_a_life, requests)).collect() }
}
