//! The strip under the curve: how far each approximation is from the exact value, or from a simulation.

use super::{Course, Measured};
use crate::engine::{Kind, Value, Work};
use crate::report::{Axis, Figure, Line, Point, Role, Shape, Stroke, Unit};
use crate::series::Series;
use crate::sorting::LeanSort;
use crate::spelling::format;
use crate::view::{in_shares, named_line, point};

/// Errors smaller than this, a thousandth of a percentage point, are drawn as a flat line.
const SMALLEST_RANGE: f64 = 1e-5;

fn errors(course: &Course, measured: &Measured, reference: &Measured) -> impl Iterator<Item = Line> {
    let in_shares = in_shares(course.plan);
    let difference = move |x: f64, own: Option<Value>, truth: Option<Value>| {
        let (own, truth) = (point(&in_shares, x, own?), point(&in_shares, x, truth?));
        let interval = truth.interval.map(|(low, high)| (own.y - high, own.y - low));
        // Below this the exact methods' own rounding would show.
        Some(Point { y: if (own.y - truth.y).abs() < 1e-10 { 0.0 } else { own.y - truth.y }, interval, ..truth })
    };
    course.readings.iter().enumerate().map(move |(focus, reading)| {
        let points = course.places(reference.series).xs.iter().enumerate().filter_map(|(case, &x)| {
            let own = course.dense.xs.partition_point(|&place| place < x);
            difference(x, measured.along.get(own, focus), reference.along.get(case, focus))
        });
        let mut line = named_line(course.plan, measured.series, reading, points, &reference.along);
        line.at_cursor = difference(course.sweep.here_x, measured.here.get(0, focus), reference.here.get(0, focus));
        if reference.series.is_simulated() {
            // Two formulas of one policy share a colour, so the dashed one takes another marker.
            let is_dashed = measured.series.entry().stroke == Stroke::Dashed;
            line.style.shape =
                Shape::Trail(measured.series.policy().row().marker.after(focus + usize::from(is_dashed)));
        } else if course.readings.len() > 1 {
            line.style.shape = Shape::Line(Stroke::DISTINCT[focus]);
        }
        Line { tag: None, note: None, ..line }.sought_at(course.places(reference.series).xs.iter().copied())
    })
}

/// The part of a comparison with a simulation that the exact one does not cover.
fn beyond(mut line: Line, exact: &Line) -> Line {
    line.points.retain(|point| exact.at(point.x).is_none());
    line.gaps.extend(exact.points.iter().map(|point| point.x));
    let at_cursor = line.at_cursor.filter(|_| exact.at_cursor.is_none());
    Line { id: format!("{}_simulated", line.id), label: format!("{}, by simulation", line.label), at_cursor, ..line }
}

#[inline(never)]
pub fn strip(course: &Course, all: &[&Measured], work: &mut Work) -> Option<Figure> {
    let (mut lines, mut references): (Vec<Line>, Vec<Measured>) = (Vec::new(), Vec::new());
    for measured in all.iter().filter(|measured| !measured.is_blank()) {
        // The exact value may reach over a part of the axis only. A simulation then takes over.
        let cases = course.dense.cases.iter().chain([&course.sweep.here]);
        let mut judges: Vec<Series> =
            cases.filter_map(|case| course.reference(measured.series, std::slice::from_ref(case))).collect();
        judges.sort_short(|a, b| a.is_simulated().cmp(&b.is_simulated()));
        judges.dedup();
        let mut exact: Vec<Line> = Vec::new();
        for series in judges {
            let known = references.iter().position(|reference| reference.series == series).unwrap_or_else(|| {
                references.push(course.measure(series, work));
                references.len() - 1
            });
            let own = errors(course, measured, &references[known]);
            if series.is_simulated() && !exact.is_empty() {
                lines.extend(own.zip(&exact).map(|(line, exact)| beyond(line, exact)));
            } else {
                exact = own.collect();
                lines.extend(exact.clone());
            }
        }
    }
    let simulated = references.iter().filter(|reference| reference.series.is_simulated()).count();
    let against = match simulated {
        _ if course.plan.kind != Kind::Law => "the replay",
        0 => "the exact value",
        some if some < references.len() => "the exact value or a simulation",
        _ => "a simulation",
    };
    let note = references
        .first()?
        .along
        .note
        .as_ref()
        .map_or("There is nothing to compare with here".into(), |note| format::capitalised(note));
    let mut y = Axis::linear("error", "Points", Unit::Points);
    if lines.iter().flat_map(Line::all_points).all(|point| point.y.abs() < SMALLEST_RANGE && point.interval.is_none()) {
        y = y.over(-SMALLEST_RANGE, SMALLEST_RANGE);
    }
    let strip = Figure::new(
        "errors",
        format!(
            "How far each formula{} is from {against}, in percentage points",
            if course.plan.plot.y.is_share() { "" } else { "'s hit rate" }
        ),
        course.sweep.axis.clone(),
        y,
        lines,
    )
    .in_role(Role::Strip);
    Some(
        Figure { zoomable: true, placeholder: note, ..strip }
            .with_cursor(course.sweep.here_x, "")
            .with_rule(false, 0.0, ""),
    )
}
