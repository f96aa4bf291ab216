//! Words inside a plot: a level rule's name where it covers the least, and a line's tag where it covers nothing.

use plotters::style::text_anchor::{HPos, VPos};
use plotters::style::{Color, RGBColor};

use super::frame::Frame;
use super::pen::{Pen, Xy, text_width};
use super::surface::Lettering;
use crate::report::{Colour, Figure, Line, Point, Shape};

/// A tag up to so many times as wide as it is high may interrupt its own line, as a contour's does.
const WIDEST_ON_LINE: f64 = 6.0;

struct Placer<'a> {
    frame: Frame,
    size: f64,
    /// The visible lines, as pieces between two points, each with its line.
    pieces: Vec<(Xy, Xy, &'a Line)>,
    written: Vec<Frame>,
}

fn widened(area: Frame, gap: f64) -> Frame {
    Frame { left: area.left - gap, top: area.top - gap, right: area.right + gap, bottom: area.bottom + gap }
}

impl Placer<'_> {
    /// The box of a text that starts at `left`, about the height `middle`.
    fn area(&self, width: f64, (left, middle): Xy) -> Frame {
        let half = 0.6 * self.size;
        Frame { left, top: middle - half, right: left + width, bottom: middle + half }
    }

    /// The lines of the pieces that run through an area.
    fn crossing(&self, area: Frame) -> impl Iterator<Item = &Line> {
        let is_near = move |from: Xy, to: Xy| from.0 <= area.right && to.0 >= area.left;
        let crosses = move |&&(from, to, _): &&(Xy, Xy, _)| is_near(from, to) && area.clip(from, to).is_some();
        self.pieces.iter().filter(crosses).map(|piece| piece.2)
    }

    /// Whether an area is in the plot, or up to `above` over it, and has no words yet.
    fn is_open(&self, area: Frame, above: f64) -> bool {
        let room = Frame { top: self.frame.top - above, ..self.frame };
        let overlaps = |other: &Frame| {
            other.left < area.right && area.left < other.right && other.top < area.bottom && area.top < other.bottom
        };
        room.contains((area.left, area.top))
            && room.contains((area.right, area.bottom))
            && !self.written.iter().any(overlaps)
    }

    fn write(&mut self, pen: &mut Pen, text: &str, colour: RGBColor, area: Frame) {
        pen.rectangle((area.left - 2.0, area.top), (area.right + 2.0, area.bottom), pen.theme.surface().mix(0.85));
        let at = (area.left, (area.top + area.bottom) / 2.0);
        pen.text(text, at, Lettering::new(self.size, colour, HPos::Left, VPos::Center));
        self.written.push(widened(area, 0.3 * self.size));
    }

    /// At the line's end, or as near it as the lines that meet there allow. Other lines must be well further from the
    /// tag than its own. Nothing left of `least_x` is tried.
    fn place_of_tag(&self, figure: &Figure, line: &Line, tag: &str, least_x: f64) -> Option<Frame> {
        let (size, width) = (self.size, text_width(tag, self.size));
        let points: Vec<Xy> = line.points.iter().map(|point| self.frame.at(figure, point)).collect();
        let is_plain = matches!(line.style.shape, Shape::Line(_));
        // Markers take more room than a stroke.
        let gap = if is_plain { 0.2 } else { 0.45 } * size;
        // A lone point may lie on another line.
        let is_its_own = |area: Frame, clearance: f64| {
            let has_its_tag = |other: &Line| other.tag == line.tag;
            let is_apart = points.len() == 1 || self.crossing(widened(area, clearance)).all(has_its_tag);
            self.is_open(area, 0.0) && is_apart
        };
        let hides_no_other = |area: Frame| self.crossing(area).all(|other| std::ptr::eq(other, line));
        let at = |(x, y): Xy| {
            let (up, down) = (y - 0.8 * size - gap, y + 0.8 * size + gap);
            let (before, after) = (x - width - gap, x + gap);
            let mut beside = [(before, up), (after, down), (after, up), (before, down)].into_iter();
            let is_free = |area: &Frame| {
                self.crossing(widened(*area, gap)).next().is_none() && is_its_own(*area, gap + 1.3 * size)
            };
            let on_line = self.area(width, (x - width / 2.0, y));
            let may_interrupt = is_plain && width <= WIDEST_ON_LINE * size;
            beside.find_map(|place| Some(self.area(width, place)).filter(is_free)).or_else(|| {
                Some(on_line).filter(|&area| may_interrupt && hides_no_other(area) && is_its_own(area, 0.4 * size))
            })
        };
        let places = along(&points, size).chain(points.first().copied()).filter(|place| place.0 > least_x);
        places.filter(|&place| self.frame.contains(place)).find_map(at)
    }
}

/// Places on a line, about a step apart, from its end backwards.
fn along(points: &[Xy], step: f64) -> impl Iterator<Item = Xy> {
    points.windows(2).rev().flat_map(move |pair| {
        let ((x, y), (dx, dy)) = (pair[1], (pair[0].0 - pair[1].0, pair[0].1 - pair[1].1));
        let steps = (dx.hypot(dy) / step).ceil().clamp(1.0, 20.0);
        (0..steps as u32).map(move |place| (x + dx * f64::from(place) / steps, y + dy * f64::from(place) / steps))
    })
}

pub fn draw(pen: &mut Pen, figure: &Figure, frame: Frame, size: f64) {
    let levels: Vec<_> = figure.rules.iter().filter(|rule| !rule.vertical && !rule.label.is_empty()).collect();
    if levels.is_empty() && figure.visible().all(|line| line.tag.is_none()) {
        return;
    }
    let mut pieces = Vec::new();
    for line in figure.visible() {
        let piece = |pair: &[Point]| (frame.at(figure, &pair[0]), frame.at(figure, &pair[1]), line);
        pieces.extend(line.points.windows(2).map(piece));
    }
    let mut placer = Placer { frame, size, pieces, written: Vec::new() };
    for rule in levels {
        let (y, width) = (frame.y(figure, rule.at), text_width(&rule.label, size));
        let room = frame.right - frame.left - width - 0.8 * size;
        let lefts = [0.0, 1.0, 0.5, 0.25, 0.75].map(|share| frame.left + 0.4 * size + share * room.max(0.0));
        let places = lefts.into_iter().flat_map(|left| [(left, y - 0.75 * size), (left, y + 0.85 * size)]);
        let cost = |area: &Frame| (!placer.is_open(*area, 1.5 * size), placer.crossing(*area).count());
        let best = places.map(|place| placer.area(width, place)).min_by_key(cost);
        if let Some(area) = best.filter(|_| frame.contains((frame.left, y))) {
            placer.write(pen, &rule.label, pen.theme.text(), area);
        }
    }
    let mut tagged: Vec<&str> = Vec::new();
    for line in figure.visible() {
        let Some(tag) = line.tag.as_deref().filter(|tag| !tagged.contains(tag)) else { continue };
        tagged.push(tag);
        // Beside whichever of its lines has room nearest the end. If none has, only the legend names them.
        let mut best = None::<Frame>;
        for line in figure.visible().filter(|other| other.tag == line.tag) {
            let least_x = best.map_or(f64::NEG_INFINITY, |best| best.right + size);
            best = placer.place_of_tag(figure, line, tag, least_x).or(best);
        }
        if let Some(area) = best {
            placer.write(pen, tag, pen.theme.colour(Colour::Ink), area);
        }
    }
}
