//! How far the time to see C different objects strays from its mean.

use crate::engine::waiting::{Moments, estimate, survivals, tail_bounds, uniform_tail_bounds};
use crate::engine::{Case, Work};
use crate::report::{Axis, Colour, Figure, Line, Point, Stroke, Unit};
use crate::spelling::format;
use crate::view::awaiting;

/// The exact law's rounding is not far below this.
const SMALLEST_TAIL: f64 = 1e-10;

/// Both tails against δ, beside Poojary's bounds if the law is Zipf with this α.
pub fn tails_figure(here: &Case, m: f64, alpha: Option<f64>, work: &mut Work) -> Figure {
    let (rough_mean, rough_deviation) = estimate(here, m);
    let (low, high) = ((rough_mean - 6.0 * rough_deviation).max(m - 1.0), rough_mean + 8.0 * rough_deviation);
    let requests = Axis::linear("", "", Unit::Count).over(low, high).spread_whole(33);
    let survivals = survivals(here, m, &requests, work);
    let known = work.ask(Moments { case: here.clone(), m }).output;
    let (mean, deviation) = known.as_ref().map_or((rough_mean, rough_deviation), |own| (own.mean, own.deviation));
    let x = Axis::linear("delta", "How far from the mean, as a share δ of it", Unit::Plain)
        .over(low / mean - 1.0, high / mean - 1.0);
    let deltas = x.spread(120);

    let mut lines = Vec::new();
    if let Some(survivals) = survivals {
        // Below the mean the tail is P(T ≤ r), above it P(T > r).
        let tail =
            |(&r, &survival): (&f64, &f64)| Point::at(r / mean - 1.0, if r < mean { 1.0 - survival } else { survival });
        let points =
            requests.iter().zip(survivals.output.iter().flatten()).map(tail).filter(|point| point.y > SMALLEST_TAIL);
        lines.push(awaiting(&survivals, Line::new("exact", "Exact", Colour::Blue.solid(), points)));
    }
    let gaussian = |delta: f64| known.as_ref().map_or(f64::NAN, |own| own.gaussian_below(mean - delta.abs() * mean));
    lines.push(Line {
        pending: known.is_none(),
        ..Line::of("gaussian", "Gaussian", Colour::Orange.dashed(), &deltas, gaussian)
    });
    let bound = |delta: f64| {
        let (lower, upper) = tail_bounds(alpha.unwrap_or(0.0), here.subject.workload.objects() as f64, m, delta.abs());
        if delta < 0.0 { lower } else { upper }
    };
    let range = match alpha {
        Some(alpha) if alpha < 1.0 => "α < 1",
        Some(alpha) if alpha > 1.0 => "α > 1",
        _ => "α = 1",
    };
    let label = format!("Poojary's bounds, {range} (for large N)");
    let bounds = Line::of("bound", label, Colour::Pink.line(Stroke::DashDot), &deltas, bound);
    lines.extend(alpha.map(|_| bounds));
    if alpha == Some(0.0) {
        let bound = |delta: f64| {
            let (lower, upper) = uniform_tail_bounds(here.subject.workload.objects() as f64, m, delta.abs());
            if delta < 0.0 { lower } else { upper }
        };
        let style = Colour::Green.line(Stroke::Dotted);
        lines.push(Line::of("uniform-bound", "Bounds for equal popularity", style, &deltas, bound));
    }

    let spread = known.map(|_| {
        format!(
            "It takes {} ± {} requests to see {}. ",
            format::number(mean, 5),
            format::number(deviation, 3),
            format::counted(m, "distinct object")
        )
    });
    let caveat = if alpha.is_some() {
        "The bounds are proved only for a very large N, so the one on the right may be too low here."
    } else {
        "Poojary's bounds are for a Zipf law."
    };
    let y = Axis::log("tail", "Chance to stray that far", Unit::Plain).over(1e-8, 1.0);
    Figure::new("tails", "How long until C different objects are seen", x, y, lines)
        .captioned(spread.unwrap_or_default() + caveat)
}
