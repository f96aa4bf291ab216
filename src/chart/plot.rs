//! One figure: its frame, axes, rules and labels.

use plotters::style::Color;
use plotters::style::text_anchor::{HPos, VPos};

use super::frame::Frame;
use super::pen::{Pen, text_width};
use super::series;
use super::surface::Lettering;
use super::ticks::ticks;
use crate::report::{Colour, Figure, Role, Shape, Stroke};

pub(super) const TYPE_SIZE: f64 = 12.0;

/// Draws the grid and its labels within `area`, and returns where the plot is. Only the figure's axes and
/// role matter, so the page keeps this layer while a slider moves.
pub fn draw_axes(pen: &mut Pen, figure: &Figure, area: Frame) -> Frame {
    // The axes' titles are the first thing to go on a phone; the chart's own title has the same words.
    // A map has nowhere else to name its second axis.
    let roomy = area.right - area.left > 36.0 * TYPE_SIZE * pen.theme.scale || figure.field.is_some();
    axes(pen, figure, area, roomy)
}

/// Only a `roomy` plot has its y axis named.
pub(super) fn axes(pen: &mut Pen, figure: &Figure, area: Frame, roomy: bool) -> Frame {
    let (theme, size) = (pen.theme, TYPE_SIZE * pen.theme.scale);
    let has_x_title = figure.role != Role::Strip;
    let (top, bottom) = (area.top + 1.5 * size, area.bottom - if has_x_title { 3.4 } else { 1.9 } * size);
    let y_ticks = ticks(&figure.y, ((bottom - top) / (3.6 * size)).min(6.0));
    // Wide enough for most labels, so that stacked charts line up and the plot does not jump.
    let labels =
        y_ticks.iter().map(|(_, label)| text_width(label, size)).fold(if roomy { 3.9 } else { 3.0 } * size, f64::max);
    let frame = Frame {
        left: area.left + labels + if roomy { 2.2 } else { 0.7 } * size,
        top,
        right: area.right - 1.7 * size,
        bottom,
    };
    if frame.right < frame.left + 20.0 || frame.bottom < frame.top + 10.0 {
        return area;
    }

    let lettering = |horizontal: HPos, vertical: VPos| Lettering::new(size, theme.text(), horizontal, vertical);
    let crisp = |place: f64| place.floor() + 0.5;
    for (value, label) in &y_ticks {
        let y = crisp(frame.y(figure, *value));
        pen.path(&[(frame.left, y), (frame.right, y)], theme.grid().into(), 1.0);
        pen.text(label, (frame.left - 0.6 * size, y), lettering(HPos::Right, VPos::Center));
    }
    let mut free_from = f64::NEG_INFINITY;
    for (value, label) in ticks(&figure.x, ((frame.right - frame.left) / (5.0 * size)).min(12.0)) {
        let (x, half) = (crisp(frame.x(figure, value)), text_width(&label, size) / 2.0);
        pen.path(&[(x, frame.top), (x, frame.bottom)], theme.grid().into(), 1.0);
        if x - half > free_from {
            pen.text(&label, (x.min(area.right - half), frame.bottom + 0.6 * size), lettering(HPos::Center, VPos::Top));
            free_from = x + half + 0.5 * size;
        }
    }
    pen.path(&[(frame.left, crisp(frame.bottom)), (frame.right, crisp(frame.bottom))], theme.axis().into(), 1.0);
    let middle = ((frame.left + frame.right) / 2.0, (frame.top + frame.bottom) / 2.0);
    if has_x_title {
        pen.text(&figure.x.title(), (middle.0, frame.bottom + 2.1 * size), lettering(HPos::Center, VPos::Top));
    }
    if roomy && figure.role != Role::Strip {
        let upright = Lettering { upright: true, ..lettering(HPos::Center, VPos::Center) };
        pen.text(&figure.y.title(), (area.left + 0.8 * size, middle.1), upright);
    }

    frame
}

pub fn draw_data(pen: &mut Pen, figure: &Figure, frame: Frame) {
    let size = TYPE_SIZE * pen.theme.scale;
    match &figure.field {
        Some(field) => super::field::draw(pen, figure, field, frame, size),
        None => lines(pen, figure, frame, size),
    }
    if !figure.placeholder.is_empty() {
        let fitted = size.min(size * (frame.right - frame.left) / text_width(&figure.placeholder, size));
        let middle = ((frame.left + frame.right) / 2.0, (frame.top + frame.bottom) / 2.0 - size);
        pen.text(&figure.placeholder, middle, Lettering::new(fitted, pen.theme.text(), HPos::Center, VPos::Center));
    }
}

fn lines(pen: &mut Pen, figure: &Figure, frame: Frame, size: f64) {
    overloads(pen, figure, frame, size);
    rules(pen, figure, frame, size);
    let layer = |shape: Shape| match shape {
        Shape::Area | Shape::Bars | Shape::Line(Stroke::Wide) => 0,
        Shape::Line(Stroke::Solid) => 1,
        Shape::Line(_) => 2,
        Shape::Trail(_) | Shape::Points(_) => 3,
    };
    for wanted in 0..4 {
        // The first series is the answer, so it is drawn last.
        let lines = figure.lines.iter().rev().filter(|line| !line.hidden && layer(line.style.shape) == wanted);
        lines.for_each(|line| series::draw(pen, figure, frame, line));
    }
    super::labels::draw(pen, figure, frame, size);
}

fn overloads(pen: &mut Pen, figure: &Figure, frame: Frame, size: f64) {
    const LABEL: &str = "origin overloaded";
    let red = pen.theme.colour(Colour::Red);
    for &(from, to) in &figure.overloads {
        let [left, right] = [from, to].map(|x| frame.x(figure, x).clamp(frame.left, frame.right));
        pen.rectangle((left, frame.top), (right, frame.bottom), red.mix(0.08));
        if right - left > text_width(LABEL, size) + size {
            let place = (left + 0.5 * size, frame.bottom - 0.5 * size);
            pen.text(LABEL, place, Lettering::new(size, red, HPos::Left, VPos::Bottom));
        }
    }
}

fn rules(pen: &mut Pen, figure: &Figure, frame: Frame, size: f64) {
    let theme = pen.theme;
    let (ink, dashes) = (theme.colour(Colour::Ink), [3.0 * theme.scale, 4.0 * theme.scale]);
    let bold = Lettering { bold: true, ..Lettering::new(size, ink, HPos::Center, VPos::Bottom) };
    for rule in &figure.rules {
        if rule.vertical {
            let x = frame.x(figure, rule.at);
            if frame.contains((x, frame.top)) {
                pen.dashed(&[(x, frame.top), (x, frame.bottom)], ink.mix(0.5), theme.scale, &dashes);
                let half = text_width(&rule.label, size) / 2.0;
                let place = (x.min(frame.right + size - half).max(frame.left - size + half), frame.top - 0.2 * size);
                pen.text(&rule.label, place, bold);
            }
        } else {
            let y = frame.y(figure, rule.at);
            if frame.contains((frame.left, y)) {
                let pattern: &[f64] = if rule.label.is_empty() { &[] } else { &dashes };
                pen.dashed(&[(frame.left, y), (frame.right, y)], ink.mix(0.5), theme.scale, pattern);
            }
        }
    }
}
