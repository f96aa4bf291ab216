//! Che's time for a large Zipf catalogue: T = ψ_α⁻¹(C/N)·N^α, ψ_α(β) = 1 − ∫₀¹ e^(−β/x^α) dx.
//! Fricker, Robert and Roberts, Proposition 3, equation (7).

use super::che::Clock;
use super::{Hint, Problem, Rate, Solved};
use crate::workload::{Group, Shape, log_panels};

/// The integral starts at e^−16 of a rank. What it leaves out is added as one group.
const LOG_START: f64 = -16.0;

pub fn solve<'a>(problem: &Problem<'a>, hint: &mut Hint) -> Solved<'a> {
    let (segment, alpha) = match problem.workload.segments() {
        [segment] if segment.shape == Shape::Flat => (segment, 0.0),
        [segment @ crate::workload::Segment { shape: Shape::Power(alpha), .. }] => (segment, *alpha),
        _ => return Err("it needs a single Zipf law".into()),
    };
    // N·ψ is Che's sum with the ranks spread evenly over 0..N.
    let start = LOG_START.exp();
    let template = problem.groups[0];
    let mut continuum = vec![Group { p: segment.probability(start), weight: start, ..template }];
    let length = (segment.count as f64).ln() - LOG_START;
    let panels = (length * alpha.max(1.0) / 2.0).ceil() as usize;
    log_panels(alpha, start, length, panels, &mut |_, value, weight| {
        continuum.push(Group { p: segment.top * value, weight, ..template });
    });
    // Below rank 1 these are intensities, not probabilities, so they are scaled to stay under 1.
    let scale = 0.5 / continuum[0].p;
    continuum.iter_mut().for_each(|group| group.p *= scale);
    let time = scale * Clock::Che.fill(&continuum, problem.capacity, hint).time;
    problem.with_each(|group| Rate::within(group.p * time))
}
