//! Words inside a plot: a level rule's name and a line's tag, each where it covers the least.

use plotters::style::text_anchor::{HPos, VPos};
use plotters::style::{Color, RGBColor};

use super::frame::Frame;
use super::pen::{Pen, Xy, text_width};
use super::surface::Lettering;
use crate::report::{Colour, Figure, Point};

struct Placer<'a> {
    frame: Frame,
    size: f64,
    /// The visible lines, as pieces between two points, each with its line's tag.
    pieces: Vec<(Xy, Xy, Option<&'a str>)>,
    written: Vec<Frame>,
}

impl Placer<'_> {
    /// The box of a text that starts at `left`, about the height `middle`.
    fn area(&self, text: &str, (left, middle): Xy) -> Frame {
        let half = 0.6 * self.size;
        Frame { left, top: middle - half, right: left + text_width(text, self.size), bottom: middle + half }
    }

    /// How much is in the way. Another text, or the plot's edge, counts for more than any lines, and what is covered
    /// for more than what is only near. A tag stands on its own line.
    fn cost(&self, text: &str, area: Frame) -> usize {
        let roomy = Frame { top: self.frame.top - 1.5 * self.size, ..self.frame };
        let is_inside = roomy.contains((area.left, area.top)) && roomy.contains((area.right, area.bottom));
        let within = |gap: f64| {
            let area = Frame {
                left: area.left - gap,
                top: area.top - gap,
                right: area.right + gap,
                bottom: area.bottom + gap,
            };
            let overlaps = |other: &&Frame| {
                other.left < area.right && area.left < other.right && other.top < area.bottom && area.top < other.bottom
            };
            let is_crossing =
                |&&(from, to, tag): &&(Xy, Xy, Option<&str>)| tag != Some(text) && area.clip(from, to).is_some();
            self.pieces.iter().filter(is_crossing).count() + 100 * self.written.iter().filter(overlaps).count()
        };
        let gap = if self.pieces.iter().any(|piece| piece.2 == Some(text)) { 0.5 * self.size } else { 0.0 };
        10 * within(0.0) + within(gap).min(9) + if is_inside { 0 } else { 1000 }
    }

    /// At the first of the least crowded places.
    fn write(&mut self, pen: &mut Pen, text: &str, colour: RGBColor, places: impl Iterator<Item = Xy>) {
        let mut best: Option<(usize, Frame)> = None;
        for area in places.map(|place| self.area(text, place)) {
            let cost = self.cost(text, area);
            best = best.filter(|best| best.0 <= cost).or(Some((cost, area)));
            if cost == 0 {
                break;
            }
        }
        let Some((_, area)) = best else { return };
        pen.rectangle((area.left - 2.0, area.top), (area.right + 2.0, area.bottom), pen.theme.surface().mix(0.92));
        let at = (area.left, (area.top + area.bottom) / 2.0);
        pen.text(text, at, Lettering::new(self.size, colour, HPos::Left, VPos::Center));
        self.written.push(area);
    }
}

pub fn draw(pen: &mut Pen, figure: &Figure, frame: Frame, size: f64) {
    let levels: Vec<_> = figure.rules.iter().filter(|rule| !rule.vertical && !rule.label.is_empty()).collect();
    if levels.is_empty() && figure.visible().all(|line| line.tag.is_none()) {
        return;
    }
    let mut pieces = Vec::new();
    for line in figure.visible() {
        let piece = |pair: &[Point]| (frame.at(figure, &pair[0]), frame.at(figure, &pair[1]), line.tag.as_deref());
        pieces.extend(line.points.windows(2).map(piece));
    }
    let mut placer = Placer { frame, size, pieces, written: Vec::new() };
    for rule in levels {
        let y = frame.y(figure, rule.at);
        let room = frame.right - frame.left - text_width(&rule.label, size) - 0.8 * size;
        let lefts = [0.0, 1.0, 0.5, 0.25, 0.75].map(|share| frame.left + 0.4 * size + share * room.max(0.0));
        let places = lefts.into_iter().flat_map(|left| [(left, y - 0.75 * size), (left, y + 0.85 * size)]);
        placer.write(pen, &rule.label, pen.theme.text(), places.filter(|_| frame.contains((frame.left, y))));
    }
    let mut tagged: Vec<&str> = Vec::new();
    for line in figure.visible() {
        let Some(tag) = line.tag.as_deref().filter(|tag| !tagged.contains(tag)) else { continue };
        let width = text_width(tag, size);
        let points: Vec<Xy> = line.points.iter().map(|point| frame.at(figure, point)).collect();
        let mut places: Vec<Xy> = match points[..] {
            [(x, y)] => vec![(x + 0.7 * size, y + 0.7 * size), (x - width - 0.7 * size, y - 0.7 * size)],
            _ => along(&points, frame, size).map(|(x, y)| ((x - width / 2.0).min(frame.right - width), y)).collect(),
        };
        // Words on the very edge would be cut by it.
        places.iter_mut().for_each(|place| place.1 = place.1.min(frame.bottom - 0.7 * size));
        placer.write(pen, tag, pen.theme.colour(Colour::Ink), places.into_iter());
        tagged.push(tag);
    }
}

/// Places on a line, from its end backwards. So a tag stands at the end, or as near it as lines that meet there allow.
fn along(points: &[Xy], frame: Frame, step: f64) -> impl Iterator<Item = Xy> {
    let on_piece = move |pair: &[Xy]| {
        let ((x, y), (dx, dy)) = (pair[1], (pair[0].0 - pair[1].0, pair[0].1 - pair[1].1));
        let steps = (dx.hypot(dy) / step).ceil().clamp(1.0, 20.0);
        (0..steps as u32).map(move |place| (x + dx * f64::from(place) / steps, y + dy * f64::from(place) / steps))
    };
    points.windows(2).rev().flat_map(on_piece).filter(move |&place| frame.contains(place))
}
