//! The hits and the reasons for a miss, stacked against the cache's size.

use super::parts::{ORDER, part};
use crate::engine::reasons::{focus, split};
use crate::engine::{Kind, Plan, Subject, Work, measure};
use crate::report::{Axis, Colour, Figure, Line, Marker, Point, Shape, Style};
use crate::scenario::{Scenario, View};
use crate::series::{Policy, Series};
use crate::sim::{Breakdown, CacheStatus};
use crate::view::{Sweep, learned};

/// The same requests in an LRU cache that stores everything for ever.
fn ideal(plan: &Plan, xs: &[f64], work: &mut Work) -> Option<Line> {
    let plain = plan.scenario.with(|plain| {
        plain.view = View::Curve;
        plain.cache = Scenario::default().cache;
        plain.cache.c = plan.in_unit(0);
    });
    let subject = Subject::new(&Plan::of(&plain));
    let cases: Vec<_> = xs.iter().map(|&x| subject.sized(x as u64)).collect();
    let measurement = measure(Policy::Lru.exact()?, &cases, &[focus(plan)], work);
    let points = xs.iter().enumerate().filter_map(|(case, &x)| Some(Point::at(x, measurement.get(case, 0)?.hit)));
    let style = Style { faded: true, ..Colour::Ink.dashed() };
    let about = "An LRU cache that stores every response for ever, and spends no memory on anything else.".into();
    Some(Line { about, ..Line::new("ideal", "an ideal LRU", style, points) })
}

pub fn figure(plan: &Plan, sweep: &Sweep, series: Series, with_room: Breakdown, hit: f64, work: &mut Work) -> Figure {
    let mut xs = if plan.is_sparse(series) { sweep.sparse() } else { sweep.dense() };
    let along = measure(series, &sweep.cases(&xs), &[focus(plan)], work);
    let mut splits: Vec<(f64, Breakdown)> =
        xs.iter().enumerate().filter_map(|(case, &x)| Some((x, split(with_room, along.get(case, 0)?.hit)))).collect();
    if let Err(place) = splits.binary_search_by(|(x, _)| x.total_cmp(&sweep.here_x)) {
        splits.insert(place, (sweep.here_x, split(with_room, hit)));
    }
    let is_present = |status: &CacheStatus| splits.iter().any(|(_, breakdown)| breakdown[*status] > 0.0);
    let band = |status: CacheStatus| {
        let part = part(status, 0.0);
        let points = splits.iter().map(|(x, breakdown)| Point::at(*x, breakdown[status]));
        let line = Line::new(part.id, part.label, part.colour.shaped(Shape::Area), points);
        Line { about: part.about.into(), pending: along.pending, ..line }
    };
    let mut lines: Vec<Line> = ORDER.into_iter().filter(is_present).map(band).collect();
    if let Some(logged) = learned::logged(plan).filter(|_| matches!(plan.kind, Kind::Learned(_))) {
        let point = Point::at(plan.size_now() as f64, logged);
        let line = Line::new("logged", "by the log", Colour::Ink.points(Marker::Circle), [point]);
        lines.push(Line { about: "The hit rate that the log itself shows.".into(), ..line });
        if let Err(place) = xs.binary_search_by(|x| x.total_cmp(&point.x)) {
            xs.insert(place, point.x);
        }
        // It knows neither what came before the log, nor what a logged byte costs.
        let is_comparable =
            !learned::hides_evictions(plan) && learned::of(plan).is_some_and(|learned| learned.room.scale == 1.0);
        lines.extend(is_comparable.then(|| ideal(plan, &xs, work)).flatten());
    }
    let y = Axis::share("share", if plan.plot.of_bytes { "Share of bytes" } else { "Share of requests" });
    Figure::new("reasons", "Hits and misses against size", sweep.axis.clone(), y, lines)
        .with_cursor(sweep.here_x, sweep.symbol)
}
