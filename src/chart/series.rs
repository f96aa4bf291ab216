//! Lines, points and bars.

use plotters::style::{Color, RGBAColor};

use super::frame::Frame;
use super::pen::{Pen, Xy};
use super::svg::svg;
use super::theme::Theme;
use crate::report::{Figure, Line, Marker, Point, Role, Shape, Stroke, Style};

const AREA_INK: f64 = 0.5;

/// Dashes and gaps, before round caps lengthen the dashes by the line's width.
fn pattern(stroke: Stroke) -> &'static [f64] {
    match stroke {
        Stroke::Solid | Stroke::Wide => &[],
        Stroke::Dashed => &[5.0, 6.0],
        Stroke::Dotted => &[1.0, 5.5],
        Stroke::Long => &[13.0, 5.5],
        Stroke::Short => &[3.0, 4.5],
        Stroke::Sparse => &[3.0, 10.0],
        Stroke::Pairs => &[1.0, 4.0, 1.0, 10.0],
        Stroke::DashDot => &[8.0, 5.0, 0.5, 5.0],
        Stroke::DashDotDot => &[9.0, 4.5, 0.5, 4.5, 0.5, 4.5],
        Stroke::LongShort => &[12.0, 5.0, 4.0, 5.0],
    }
}

fn ink(theme: Theme, style: Style) -> RGBAColor {
    theme.colour(style.colour).mix(if style.faded { 0.5 } else { 1.0 })
}

fn stroke(pen: &mut Pen, points: &[Xy], style: Style) {
    let (colour, scale) = (ink(pen.theme, style), pen.theme.scale);
    match style.shape {
        // A tint shows less against a dark surface.
        Shape::Line(Stroke::Wide) => {
            pen.path(points, colour.mix(if pen.theme.dark { 0.42 } else { 0.28 }), 7.0 * scale);
        }
        Shape::Line(stroke) => {
            let dashes: Vec<f64> = pattern(stroke).iter().map(|length| length * scale).collect();
            pen.dashed(points, colour, 2.0 * scale, &dashes)
        }
        Shape::Trail(_) => pen.path(points, colour.mix(0.6), 1.25 * scale),
        Shape::Points(_) | Shape::Bars | Shape::Area => {}
    }
}

/// With four points, turned by a share of a right angle.
fn star(turn: f64) -> [Xy; 8] {
    std::array::from_fn(|corner| {
        let angle = (corner as f64 / 2.0 + turn) * std::f64::consts::FRAC_PI_2;
        let reach = if corner % 2 == 0 { 1.7 } else { 0.6 };
        (reach * angle.cos(), reach * angle.sin())
    })
}

fn marker(pen: &mut Pen, (x, y): Xy, style: Style, radius: f64, filled: bool) {
    let (Shape::Points(marker) | Shape::Trail(marker)) = style.shape else { return };
    let corners: &[Xy] = match marker {
        Marker::Circle => &[],
        Marker::Square => &[(-0.88, -0.88), (0.88, -0.88), (0.88, 0.88), (-0.88, 0.88)],
        Marker::Diamond => &[(0.0, -1.25), (1.25, 0.0), (0.0, 1.25), (-1.25, 0.0)],
        Marker::Up => &[(0.0, -1.35), (1.25, 0.85), (-1.25, 0.85)],
        Marker::Down => &[(0.0, 1.35), (1.25, -0.85), (-1.25, -0.85)],
        Marker::Left => &[(-1.35, 0.0), (0.85, -1.25), (0.85, 1.25)],
        Marker::Right => &[(1.35, 0.0), (-0.85, -1.25), (-0.85, 1.25)],
        Marker::Plus => &star(0.0),
        Marker::Cross => &star(0.5),
    };
    let (surface, scale) = (pen.theme.surface().into(), pen.theme.scale);
    // A rim of the background keeps a point apart from the line that it sits on.
    let layers = [(radius + 1.0, surface), (radius, ink(pen.theme, style)), (radius - 1.5, surface)];
    for (radius, colour) in
        layers.into_iter().take(if filled { 2 } else { 3 }).map(|(radius, colour)| (radius * scale, colour))
    {
        if corners.is_empty() {
            pen.disc((x, y), radius, colour);
        } else {
            pen.polygon(
                &corners.iter().map(|(dx, dy)| (x + dx * radius, y + dy * radius)).collect::<Vec<Xy>>(),
                colour,
            );
        }
    }
}

/// Adds points where a monotone cubic (Fritsch and Butland) leaves the chords by enough to see. It never
/// overshoots, so plateaus and steps stay as they are.
fn smoothed(places: &[Xy]) -> Vec<Xy> {
    let chords: Vec<f64> = places.windows(2).map(|pair| (pair[1].1 - pair[0].1) / (pair[1].0 - pair[0].0)).collect();
    let slope = |index: usize| {
        let (before, after) = (chords[index.saturating_sub(1)], chords[index.min(chords.len() - 1)]);
        if before * after > 0.0 { 2.0 / (1.0 / before + 1.0 / after) } else { 0.0 }
    };
    let mut smooth = vec![places[0]];
    for (index, pair) in places.windows(2).enumerate() {
        let ((x, y), width, chord) = (pair[0], pair[1].0 - pair[0].0, chords[index]);
        let (first, second) = (slope(index) - chord, slope(index + 1) - chord);
        let bulge = (first.abs() + second.abs()) * width / 8.0 / chord.hypot(1.0);
        if bulge > 0.1 && bulge.is_finite() && width > 6.0 {
            let at = |t: f64| (x + t * width, y + t * width * (chord + (1.0 - t) * (first * (1.0 - t) - second * t)));
            smooth.extend([0.25, 0.5, 0.75].map(at));
        }
        smooth.push(pair[1]);
    }
    smooth
}

fn join(pen: &mut Pen, figure: &Figure, frame: Frame, points: &[Point], style: Style) {
    let mut run: Vec<Xy> = Vec::new();
    let places: Vec<Xy> = points.iter().map(|point| frame.at(figure, point)).collect();
    let places = if matches!(style.shape, Shape::Line(_)) && places.len() > 20 { smoothed(&places) } else { places };
    for [from, to] in places.windows(2).filter_map(|pair| frame.clip(pair[0], pair[1])) {
        if run.last() != Some(&from) {
            stroke(pen, &run, style);
            run = vec![from];
        }
        run.push(to);
    }
    stroke(pen, &run, style);
}

pub fn draw(pen: &mut Pen, figure: &Figure, frame: Frame, line: &Line) {
    let (style, colour) = (line.style, ink(pen.theme, line.style));
    let height = |y: f64| frame.y(figure, y).clamp(frame.top, frame.bottom);
    let in_range = |point: &&Point| frame.contains((frame.x(figure, point.x), frame.top));
    if style.shape == Shape::Area {
        let beneath: Vec<&Line> = figure
            .visible()
            .take_while(|other| other.id != line.id)
            .filter(|other| other.style.shape == Shape::Area)
            .collect();
        let floor = |x: f64| beneath.iter().filter_map(|other| Some(other.at(x)?.y)).sum::<f64>();
        let edge = |own: f64| {
            line.points
                .iter()
                .filter(in_range)
                .map(move |point| (frame.x(figure, point.x), height(floor(point.x) + own * point.y)))
        };
        let band: Vec<Xy> = edge(1.0).chain(edge(0.0).rev()).collect();
        if !band.is_empty() {
            pen.polygon(&band, colour.mix(AREA_INK));
            // The seam tells neighbours apart without their colours.
            pen.path(&edge(1.0).collect::<Vec<Xy>>(), pen.theme.surface().into(), pen.theme.scale);
        }
        return;
    }
    if style.shape == Shape::Bars {
        let gaps = line.points.windows(2).map(|pair| frame.x(figure, pair[1].x) - frame.x(figure, pair[0].x));
        let half = 0.42 * gaps.fold((frame.right - frame.left) / 4.0, f64::min);
        for point in line.points.iter().filter(in_range) {
            let x = frame.x(figure, point.x);
            let (left, right) = ((x - half).max(frame.left), (x + half).min(frame.right));
            pen.rectangle((left, height(point.y)), (right, frame.bottom), colour.mix(0.4));
        }
        return;
    }
    if matches!(style.shape, Shape::Line(_)) {
        let edge = |upper: bool| {
            line.points.iter().filter(in_range).filter_map(move |point| {
                point.interval.map(|(low, high)| (frame.x(figure, point.x), height(if upper { high } else { low })))
            })
        };
        let band: Vec<Xy> = edge(true).chain(edge(false).rev()).collect();
        if !band.is_empty() {
            pen.polygon(&band, colour.mix(0.2));
        }
    }

    for stretch in line.stretches() {
        join(pen, figure, frame, stretch, style);
    }

    if let Shape::Line(_) = style.shape {
        // A dot where the legend's value is, which also shows a line of one point.
        let at_cursor = figure.cursor.and_then(|x| line.at(x)).filter(|_| !style.faded && figure.role != Role::Strip);
        let dot = at_cursor.or(line.points.first().filter(|_| line.points.len() == 1));
        if let Some(place) = dot.map(|point| frame.at(figure, point)).filter(|&place| frame.contains(place)) {
            pen.disc(place, 2.8 * pen.theme.scale, colour);
        }
        return;
    }
    let is_dense = line.points.len() > 20 || figure.role == Role::Strip;
    for point in line.all_points().filter(in_range) {
        let place = frame.at(figure, point);
        if let Some((low, high)) = point.interval.filter(|&(low, high)| height(low) - height(high) > 4.0) {
            let (ends, scale) = ([(place.0, height(low)), (place.0, height(high))], pen.theme.scale);
            if point.settled {
                pen.path(&ends, colour.mix(0.6), 1.25 * scale);
            } else {
                pen.dashed(&ends, colour.mix(0.45), scale, &[scale, 4.0 * scale]);
            }
        }
        if frame.contains(place) {
            marker(pen, place, style, if is_dense && point.settled { 2.6 } else { 3.8 }, point.settled);
        }
    }
}

pub(super) const SWATCH: Xy = (28.0, 14.0);

pub(super) fn draw_swatch(pen: &mut Pen, (x, y): Xy, style: Style) {
    let width = SWATCH.0 * pen.theme.scale;
    stroke(pen, &[(x + 3.5, y), (x + width - 3.5, y)], style);
    marker(pen, (x + width / 2.0, y), style, 3.8, true);
    if style.shape == Shape::Area {
        pen.rectangle((x + 0.2 * width, y - 6.0), (x + 0.8 * width, y + 6.0), ink(pen.theme, style).mix(AREA_INK));
    }
    if style.shape == Shape::Bars {
        pen.rectangle((x + 0.3 * width, y - 6.0), (x + 0.7 * width, y + 6.0), ink(pen.theme, style).mix(0.4));
    }
}

/// A style's sample for the legend, as SVG.
pub fn swatch(style: Style, dark: bool) -> String {
    svg(SWATCH, Theme { dark, scale: 1.0 }, |pen| draw_swatch(pen, (0.0, SWATCH.1 / 2.0), style))
}
