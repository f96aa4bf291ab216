//! A map: bands of colour between labelled contours, and the present point.

use contour::ContourBuilder;
use plotters::style::text_anchor::{HPos, VPos};
use plotters::style::{Color, RGBAColor};

use super::frame::Frame;
use super::pen::{Pen, Xy, text_width};
use super::surface::Lettering;
use super::theme::Theme;
use super::ticks::ticks;
use crate::report::{Axis, Border, Colour, Field, Figure, Unit};
use crate::sorting::LeanSort;
use crate::spelling::format;

/// The strongest band still lets the labels be read.
const STRONGEST: f64 = 0.8;
/// Differences smaller than this are rounding.
const SMALLEST_STEP: f64 = 1e-5;

/// The grid in pixels.
struct Canvas {
    xs: Vec<f64>,
    ys: Vec<f64>,
    frame: Frame,
    size: f64,
    /// Where there is text already.
    written: Vec<Xy>,
}

/// Between its neighbours, for a place in units of the grid.
fn between(places: &[f64], at: f64) -> f64 {
    let at = at.clamp(0.0, (places.len() - 1) as f64);
    let (below, above) = (places[at.floor() as usize], places[at.ceil() as usize]);
    below + (above - below) * at.fract()
}

impl Canvas {
    /// The outlines of where the values reach a level.
    fn rings(&self, values: &[f64], level: f64) -> Vec<Vec<Xy>> {
        let lines = ContourBuilder::new(self.xs.len(), self.ys.len(), true).lines(values, &[level]).unwrap_or_default();
        // The builder puts each value in the middle of a cell.
        let rings = lines.iter().flat_map(|line| line.geometry().iter());
        rings
            .map(|ring| {
                ring.coords().map(|at| (between(&self.xs, at.x - 0.5), between(&self.ys, at.y - 0.5))).collect()
            })
            .collect()
    }

    fn is_inside(&self, (x, y): Xy, margin: f64) -> bool {
        let Frame { left, top, right, bottom } = self.frame;
        x > left + margin && x < right - margin && y > top + margin && y < bottom - margin
    }

    /// Without the stretches that only close a ring along the frame.
    fn stroke(&self, pen: &mut Pen, ring: &[Xy], colour: RGBAColor, width: f64) {
        for run in ring
            .chunk_by(|&a, &b| self.is_inside(((a.0 + b.0) / 2.0, (a.1 + b.1) / 2.0), 0.01))
            .filter(|run| run.len() > 1)
        {
            pen.path(run, colour, width * pen.theme.scale);
        }
    }

    /// At the first of the places that is free.
    fn label(&mut self, pen: &mut Pen, text: &str, places: Vec<Xy>, bold: bool) {
        let (half, size) = (text_width(text, self.size) * 0.55 + 2.0, self.size);
        let is_free = |&(x, y): &Xy| {
            let fits = self.is_inside((x - half, y), size) && self.is_inside((x + half, y), size);
            fits && self
                .written
                .iter()
                .all(|other| (other.0 - x).abs() > half + 1.6 * size || (other.1 - y).abs() > 1.6 * size)
        };
        let Some((x, y)) = places.into_iter().find(is_free) else { return };
        self.written.extend([(x - half + size, y), (x, y), (x + half - size, y)]);
        pen.rectangle((x - half, y - 0.65 * size), (x + half, y + 0.6 * size), pen.theme.surface().mix(0.85));
        let ink = pen.theme.colour(Colour::Ink);
        pen.text(text, (x, y), Lettering { bold, ..Lettering::new(size, ink, HPos::Center, VPos::Center) });
    }

    /// The grid's points, row by row.
    fn nodes(&self) -> impl Iterator<Item = Xy> {
        self.ys.iter().flat_map(|&y| self.xs.iter().map(move |&x| (x, y)))
    }

    fn border(&mut self, pen: &mut Pen, Border { values, names }: &Border) {
        for ring in self.rings(values, 0.0) {
            self.stroke(pen, &ring, pen.theme.colour(Colour::Orange).into(), 3.0);
        }
        for (name, sign) in names.iter().zip([-1.0, 1.0]) {
            let mut region: Vec<Xy> =
                self.nodes().zip(values).filter(|(_, value)| sign * **value > 0.0).map(|(node, _)| node).collect();
            let count = region.len() as f64;
            let middle = region.iter().fold((0.0, 0.0), |sum, node| (sum.0 + node.0 / count, sum.1 + node.1 / count));
            sort_by_nearness(&mut region, middle);
            self.label(pen, name, region, true);
        }
    }
}

fn sort_by_nearness(places: &mut [Xy], to: Xy) {
    let distance = |place: &Xy| (place.0 - to.0).hypot(place.1 - to.1);
    places.sort_short(|a, b| distance(a).total_cmp(&distance(b)));
}

/// One hue's strength carries the value, and blue and orange stay apart for colour-blind readers.
fn shade(theme: Theme, strength: f64) -> RGBAColor {
    let (surface, full) = (theme.surface(), theme.colour(if strength < 0.0 { Colour::Orange } else { Colour::Blue }));
    let blend =
        |from: u8, to: u8| (f64::from(from) + (f64::from(to) - f64::from(from)) * STRONGEST * strength.abs()) as u8;
    RGBAColor(blend(surface.0, full.0), blend(surface.1, full.1), blend(surface.2, full.2), 1.0)
}

/// Each contour, from the weakest out, with the strength of the band beyond it.
fn levels(unit: Unit, values: &[f64]) -> Vec<(f64, f64)> {
    if unit == Unit::Share {
        return (1..10).map(|tenth| (f64::from(tenth) / 10.0, f64::from(tenth) / 9.0)).collect();
    }
    if unit != Unit::Points {
        return round_levels(values);
    }
    // Steps of 1, 2, 5 show a small error beside a large one.
    let largest = values.iter().fold(SMALLEST_STEP, |largest, value| largest.max(value.abs()));
    let steps = (-5..0).flat_map(|power| [1.0, 2.0, 5.0].map(|digit| digit * 10f64.powi(power)));
    let steps: Vec<f64> = steps.filter(|&step| step <= largest).collect();
    let steps = &steps[steps.len().saturating_sub(6)..];
    let signed = |sign: f64| {
        steps
            .iter()
            .zip(1..)
            .map(move |(step, place): (_, u8)| (sign * step, sign * f64::from(place) / steps.len() as f64))
    };
    signed(1.0).chain(signed(-1.0)).collect()
}

/// For a load, a latency or a cost: even steps, or steps of 1, 2, 5 from the least where the values lie far apart.
fn round_levels(values: &[f64]) -> Vec<(f64, f64)> {
    let mut known: Vec<f64> = values.iter().copied().filter(|value| value.is_finite()).collect();
    known.sort_short(f64::total_cmp);
    // A few nodes beside an overload would take all the steps.
    let (Some(&least), Some(&most)) = (known.first(), known.get(known.len() * 49 / 50)) else { return Vec::new() };
    let middle = known[known.len() / 2];
    let axis = Axis { log: most > 8.0 * middle, ..Axis::linear("", "", Unit::Plain) };
    let axis = axis.over(least.max(middle / 100.0), most);
    let steps: Vec<f64> = ticks(&axis, 9.0).into_iter().map(|(step, _)| step).filter(|&step| step > least).collect();
    steps.iter().zip(1..).map(|(&step, place): (_, u8)| (step, f64::from(place) / steps.len() as f64)).collect()
}

#[inline(never)]
pub fn draw(pen: &mut Pen, figure: &Figure, field: &Field, frame: Frame, size: f64) {
    let xs = field.xs.iter().map(|&x| frame.x(figure, x).clamp(frame.left, frame.right)).collect();
    let ys = field.ys.iter().map(|&y| frame.y(figure, y).clamp(frame.top, frame.bottom)).collect();
    let point = field.point.map(|(x, y)| (frame.x(figure, x), frame.y(figure, y)));
    let mut canvas = Canvas { xs, ys, frame, size, written: point.into_iter().collect() };
    let values: Vec<f64> = figure
        .lines
        .iter()
        .flat_map(|row| field.xs.iter().map(|&x| row.at(x).map_or(f64::NAN, |point| point.y)))
        .collect();
    let (theme, mut levels) = (pen.theme, levels(field.unit, &values));
    // On a small map a label would cover several contours.
    if field.unit == Unit::Share && frame.bottom - frame.top < 18.0 * size {
        levels = levels.into_iter().skip(1).step_by(2).collect();
    }
    // A latency soars towards an overload, while its reciprocal goes evenly through 0 there.
    let quickest = values.iter().copied().fold(f64::INFINITY, f64::min);
    let evened =
        |value: f64| if field.unit == Unit::Seconds && quickest > 0.0 { 1.0 - quickest / value } else { value };
    let is_overloaded = |node: usize| {
        field.unit == Unit::Seconds && field.border.as_ref().is_some_and(|border| border.values[node] >= 0.0)
    };
    let values: Vec<f64> = values
        .iter()
        .enumerate()
        .map(|(node, &value)| if value.is_nan() && is_overloaded(node) { 1.0 } else { evened(value) })
        .collect();

    let mut contours = Vec::new();
    for (level, strength) in levels {
        let outward: Vec<f64> =
            values.iter().map(|value| if value.is_nan() { 0.0 } else { value * level.signum() }).collect();
        let rings = canvas.rings(&outward, evened(level.abs()));
        // One outline, that goes back to its start after each ring, keeps the holes open.
        let outline: Vec<Xy> = rings.iter().flat_map(|ring| ring.iter().chain(rings[0].first())).copied().collect();
        if !outline.is_empty() {
            pen.polygon(&outline, shade(theme, strength));
        }
        contours.push((level, rings));
    }
    for ring in contours.iter().flat_map(|(_, rings)| rings) {
        canvas.stroke(pen, ring, theme.colour(Colour::Ink).mix(0.3), 1.0);
    }
    // Contours next to a missing value mean nothing, so the blank reaches to its neighbours.
    let (across, mut blanks) = (field.xs.len(), Vec::new());
    for (row, values) in values.chunks(across).enumerate() {
        let mut column = 0.0;
        for run in values.chunk_by(|a, b| a.is_nan() == b.is_nan()) {
            let (first, row) = (column, row as f64);
            column = first + run.len() as f64;
            if run[0].is_nan() {
                let (left, right) = (between(&canvas.xs, first - 1.0), between(&canvas.xs, column));
                blanks.push(Frame {
                    left,
                    right,
                    top: between(&canvas.ys, row + 1.0),
                    bottom: between(&canvas.ys, row - 1.0),
                });
            }
        }
    }
    for blank in &blanks {
        pen.rectangle((blank.left, blank.top), (blank.right, blank.bottom), theme.grid().into());
    }

    field.border.iter().for_each(|border| canvas.border(pen, border));
    for (level, rings) in contours {
        let mut places: Vec<Xy> =
            rings.concat().into_iter().filter(|&place| !blanks.iter().any(|blank| blank.contains(place))).collect();
        sort_by_nearness(&mut places, (0.6 * frame.right + 0.4 * frame.left, 0.6 * frame.top + 0.4 * frame.bottom));
        let text = if field.unit == Unit::Share { format::share(level) } else { field.unit.text(level) };
        canvas.label(pen, &text, places, false);
    }

    let Some(point) = point else { return };
    for (radius, colour) in [(9.0, theme.surface()), (7.0, theme.colour(Colour::Ink)), (2.5, theme.surface())] {
        pen.disc(point, radius * theme.scale, colour.into());
    }
}
