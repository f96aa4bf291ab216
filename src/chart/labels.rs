//! Words inside a plot: a level rule's name and a line's tag, each where it covers the least.

use plotters::style::text_anchor::{HPos, VPos};
use plotters::style::{Color, RGBColor};

use super::frame::Frame;
use super::pen::{Pen, Xy, text_width};
use super::surface::Lettering;
use crate::report::{Colour, Figure};
use crate::sorting::LeanSort;

struct Placer {
    frame: Frame,
    size: f64,
    /// The visible lines, as pieces between two points.
    pieces: Vec<(Xy, Xy)>,
    written: Vec<Frame>,
}

impl Placer {
    /// The box of a text that starts at `left`, about the height `middle`.
    fn area(&self, text: &str, (left, middle): Xy) -> Frame {
        let half = 0.6 * self.size;
        Frame { left, top: middle - half, right: left + text_width(text, self.size), bottom: middle + half }
    }

    /// How much is in the way. Another text, or the plot's edge, counts for more than any lines.
    fn cost(&self, area: Frame) -> usize {
        let overlaps = |other: &Frame| {
            other.left < area.right && area.left < other.right && other.top < area.bottom && area.top < other.bottom
        };
        let roomy = Frame { top: self.frame.top - 1.5 * self.size, ..self.frame };
        let is_inside = roomy.contains((area.left, area.top)) && roomy.contains((area.right, area.bottom));
        let crossings = self.pieces.iter().filter(|&&(from, to)| area.clip(from, to).is_some()).count();
        crossings + if is_inside && !self.written.iter().any(overlaps) { 0 } else { 1000 }
    }

    /// At the first of the least crowded places.
    fn write(&mut self, pen: &mut Pen, text: &str, colour: RGBColor, places: impl Iterator<Item = Xy>) {
        let Some(area) = places.map(|place| self.area(text, place)).min_by_key(|&area| self.cost(area)) else { return };
        if self.cost(area) > 0 {
            pen.rectangle((area.left - 2.0, area.top), (area.right + 2.0, area.bottom), pen.theme.surface().mix(0.8));
        }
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
    let pairs = figure.visible().flat_map(|line| line.points.windows(2));
    let pieces = pairs.map(|pair| (frame.at(figure, &pair[0]), frame.at(figure, &pair[1]))).collect();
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
        // Neighbouring lines get their tags at different heights.
        let height = frame.top + (frame.bottom - frame.top) * (0.35 + 0.1 * (tagged.len() % 4) as f64);
        let mut points: Vec<Xy> =
            line.points.iter().map(|point| frame.at(figure, point)).filter(|&place| frame.contains(place)).collect();
        points.sort_short(|a, b| (a.1 - height).abs().total_cmp(&(b.1 - height).abs()));
        let width = text_width(tag, size);
        let beside = |&(x, y): &Xy| [(x + 0.7 * size, y + 0.7 * size), (x - width - 0.7 * size, y - 0.7 * size)];
        placer.write(pen, tag, pen.theme.colour(Colour::Ink), points.iter().take(10).flat_map(beside));
        tagged.push(tag);
    }
}
