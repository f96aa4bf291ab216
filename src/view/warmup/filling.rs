//! The distribution of the time that an empty cache takes to fill.

use crate::engine::waiting::{FillTimes, Histogram, Moments, estimate, survivals};
use crate::engine::{Case, Work};
use crate::report::{Axis, Colour, Figure, Line, Marker, Point, Shape, Unit};
use crate::spelling::format;
use crate::view::awaiting;

pub fn fill_time_figure(here: &Case, work: &mut Work) -> Figure {
    let workload = &here.subject.workload;
    let slots = here.slots().filter(|&slots| slots >= 1.0);
    let (mean, deviation) = slots.map_or((here.time().max(1.0), 0.0), |slots| estimate(here, slots));
    let deviation = if slots.is_some() { deviation } else { deviation.max(0.25 * mean) };
    let width = (9.0 * deviation / 24.0).ceil();
    let first = (mean - 4.0 * deviation).floor().max(slots.map_or(0.0, |slots| slots - 1.0));
    let edges: Vec<f64> =
        (0..=(9.0 * deviation / width).ceil() as u32).map(|bin| first + f64::from(bin) * width).collect();
    let middle = |bin: usize| edges[bin] + (width + 1.0) / 2.0;

    let mut lines = Vec::new();
    if let Some(survivals) = slots.and_then(|slots| survivals(here, slots, &edges, work)) {
        let pairs = survivals.output.iter().flat_map(|survivals| survivals.windows(2));
        let bars = pairs.enumerate().map(|(bin, pair)| Point::at(middle(bin), (pair[0] - pair[1]).max(0.0)));
        lines.push(awaiting(&survivals, Line::new("exact", "Exact", Colour::Blue.shaped(Shape::Bars), bars)));
    }
    let capacity = slots.map_or(here.capacity, |slots| slots as u64 * workload.segments()[0].space);
    let fills = work.ask(FillTimes { case: here.subject.at(capacity), mean, edges: edges.clone() });
    let points = fills.output.iter().flat_map(|Histogram { runs, counts }| {
        counts.iter().enumerate().map(move |(bin, count)| {
            let share = count / runs;
            // A 95% interval, which for a bin without runs is that of the rule of three.
            let half_width = (1.96 * (share * (1.0 - share) / runs).sqrt()).max(3.0 / runs);
            let interval = Some(((share - half_width).max(0.0), (share + half_width).min(1.0)));
            Point { interval, ..Point::at(middle(bin), share) }
        })
    });
    let style = Colour::Blue.points(Marker::Circle);
    lines.push(awaiting(&fills, Line::new("simulated", "Simulated", style, points)));

    let known = slots.and_then(|m| work.ask(Moments { case: here.clone(), m }).output);
    if let Some(known) = known.as_ref().filter(|known| known.deviation > 0.5 && lines.len() == 1) {
        let within = |bin: &[f64]| known.gaussian_below(bin[1] + 0.5) - known.gaussian_below(bin[0] + 0.5);
        let points = edges.windows(2).enumerate().map(|(bin, ends)| Point::at(middle(bin), within(ends)));
        let style = Colour::Orange.dashed();
        lines.insert(0, Line::new("gaussian", "Gaussian with the exact mean and spread", style, points));
    }
    let x = Axis::linear("requests", "Requests until the cache is full", Unit::Count)
        .over(first + 0.5, edges[edges.len() - 1] + 0.5);
    let y = Axis::linear(
        "chance",
        if width > 1.0 { format!("Chance per {} requests", format::count(width)) } else { "Chance".into() },
        Unit::Share,
    );
    let caption = known.map(|known| {
        let (mean, deviation) = (format::number(known.mean, 5), format::number(known.deviation, 3));
        format!("Its exact mean is {mean} requests, with a standard deviation of {deviation}.")
    });
    Figure::new("convergence", "How long the cache takes to fill", x, y, lines).captioned(caption.unwrap_or_default())
}
