//! The distribution of the time that an empty cache takes to fill.

use crate::engine::subject::Case;
use crate::engine::waiting::{estimate, fills, moments, survivals};
use crate::engine::work::{Partial, Work, job_key};
use crate::model::numerics::normal_cdf;
use crate::report::{Axis, Colour, Figure, Line, Marker, Point, Role, Shape, Stroke, Style, Unit};
use crate::sim::fill::Fills;
use crate::spelling::format;

pub fn fill_time_figure(here: &Case, work: &mut Work) -> Figure {
    let workload = &here.subject.workload;
    let slots = here.problem(&[]).slots().ok().filter(|&slots| slots >= 1.0);
    let (mean, deviation) = slots.map_or((here.time().max(1.0), 0.0), |slots| estimate(here, slots));
    let deviation = if slots.is_some() { deviation } else { deviation.max(0.25 * mean) };
    let width = (9.0 * deviation / 24.0).ceil();
    let first = (mean - 4.0 * deviation).floor().max(slots.map_or(0.0, |slots| slots - 1.0));
    let edges: Vec<f64> =
        (0..=(9.0 * deviation / width).ceil() as u32).map(|bin| first + f64::from(bin) * width).collect();
    let middle = |bin: usize| edges[bin] + (width + 1.0) / 2.0;

    let mut lines = Vec::new();
    if let Some(survivals) = slots.and_then(|slots| survivals(here, slots, &edges, work)) {
        let bars =
            survivals.windows(2).enumerate().map(|(bin, pair)| Point::at(middle(bin), (pair[0] - pair[1]).max(0.0)));
        lines.push(Line {
            pending: survivals.len() < edges.len(),
            ..Line::new("exact", "Exact", Style::new(Colour::Blue, Shape::Bars), bars)
        });
    }
    let capacity = slots.map_or(here.capacity, |slots| slots as u64 * workload.segments()[0].space);
    let (subject, bins) = (here.subject.clone(), edges.clone());
    let key = job_key("fills", &here.words());
    let partial = work
        .ask(key, move |_| fills(move |runs| Fills::new(&subject.workload, capacity, runs, subject.seed), mean, bins));
    let counts = partial.map_or(&[][..], |partial| &partial.numbers);
    let points = counts.iter().skip(1).enumerate().map(|(bin, count)| {
        let (runs, share) = (counts[0], count / counts[0]);
        let half_width = (1.96 * (share * (1.0 - share) / runs).sqrt()).max(3.0 / runs);
        Point {
            interval: Some(((share - half_width).max(0.0), (share + half_width).min(1.0))),
            ..Point::at(middle(bin), share)
        }
    });
    let simulated = Line::new("simulated", "Simulated", Style::points(Colour::Blue, Marker::Circle), points);
    lines.push(Line {
        note: partial.and_then(|partial| partial.note.clone()),
        pending: !partial.is_some_and(Partial::is_done),
        ..simulated
    });

    let known = slots.and_then(|slots| moments(here, slots, work));
    if let Some((mean, deviation)) = known.filter(|known| known.1 > 0.5 && lines.len() == 1) {
        let below = |edge: f64| normal_cdf((edge + 0.5 - mean) / deviation);
        let points =
            edges.windows(2).enumerate().map(|(bin, pair)| Point::at(middle(bin), below(pair[1]) - below(pair[0])));
        lines.insert(
            0,
            Line::new(
                "gaussian",
                "Gaussian with the exact mean and spread",
                Style::line(Colour::Orange, Stroke::Dashed),
                points,
            ),
        );
    }
    let x = Axis::linear("requests", "Requests until the cache is full", Unit::Count)
        .over(first + 0.5, edges[edges.len() - 1] + 0.5);
    let y = Axis::linear(
        "chance",
        if width > 1.0 { format!("Chance per {} requests", format::count(width)) } else { "Chance".into() },
        Unit::Share,
    );
    let caption = known.map(|(mean, deviation)| {
        format!(
            "Its exact mean is {} requests, with a standard deviation of {}.",
            format::number(mean, 5),
            format::number(deviation, 3)
        )
    });
    Figure::new("convergence", "How long the cache takes to fill", Role::Panel, x, y, lines)
        .captioned(caption.unwrap_or_default())
}
