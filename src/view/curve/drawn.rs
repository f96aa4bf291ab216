//! A pinned trace's curves, put away and taken out again.

use super::Course;
use super::others::{restyled, series_of};
use crate::engine::Plan;
use crate::report::{Line, Point};
use crate::scenario::pins::{Curve, Drawn, Spot};
use crate::view::{about, series_label};

pub fn curve(line: Line) -> Option<Curve> {
    let mut points = line.points.clone();
    if let Some(here) = line.at_cursor.filter(|here| here.x.is_finite() && points.iter().all(|point| point.x != here.x))
    {
        points.insert(points.partition_point(|point| point.x < here.x), here);
    }
    let spots = points.into_iter().map(|Point { x, y, interval, settled, .. }| Spot { x, y, interval, settled });
    let unfinished = line.pending.then(|| "it was pinned before all of it had been replayed".into());
    Some(Curve { series: series_of(&line)?, spots: spots.collect(), gaps: line.gaps, note: unfinished.or(line.note) })
}

/// They hold only along the axis that they were drawn on. Hits and misses can be turned into each other.
pub(super) fn lines(drawn: &Drawn, pin: &Plan, course: &Course) -> Result<Vec<Line>, String> {
    let is_turned = drawn.y != course.plan.plot.y;
    if drawn.x != course.sweep.axis.title() || (is_turned && !(drawn.y.is_share() && course.plan.plot.y.is_share())) {
        let what = ["hit rate", "miss rate", "load", "latency", "cost"][drawn.y as usize];
        return Err(format!("their trace is no longer open, and they show its {what} against “{}”", drawn.x));
    }
    let point = |&Spot { x, y, interval, settled }: &Spot| {
        let turned = (1.0 - y, interval.map(|(low, high)| (1.0 - high, 1.0 - low)));
        let (y, interval) = if is_turned { turned } else { (y, interval) };
        Point { interval, settled, ..Point::at(x, y) }
    };
    let line = |Curve { series, spots, gaps, note }: &Curve| {
        let style = if series.is_simulated() { restyled(series.style(), 0) } else { series.style() };
        let line = Line::new(series.name(), series_label(pin, *series), style, spots.iter().map(point));
        Line { about: about(pin, *series), gaps: gaps.clone(), note: note.clone(), ..line }
    };
    Ok(drawn.curves.iter().map(line).collect())
}
