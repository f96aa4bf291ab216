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

/// The trace is gone, so a value between two points is only known to lie about between theirs. It says so by its
/// interval, and stands in the middle of that.
fn between(points: &[Point], gaps: &[f64], x: f64) -> Option<Point> {
    let [before, after] = points.array_windows().find(|[before, after]| before.x < x && x < after.x)?;
    if gaps.iter().any(|gap| (before.x..after.x).contains(gap)) {
        return None;
    }
    let [one, other] = [before, after].map(|point| point.interval.unwrap_or((point.y, point.y)));
    let (low, high) = (one.0.min(other.0), one.1.max(other.1));
    Some(Point { settled: before.settled && after.settled, ..Point::within(x, (low + high) / 2.0, (high - low) / 2.0) })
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
        let at_cursor = between(&line.points, gaps, course.sweep.here_x);
        Line { about: about(pin, *series), gaps: gaps.clone(), note: note.clone(), at_cursor, ..line }
    };
    Ok(drawn.curves.iter().map(line).collect())
}
