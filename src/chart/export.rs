//! A figure as a sheet that stands alone: title, parameters, chart and legend.

use plotters::style::text_anchor::{HPos, VPos};

use super::frame::Frame;
use super::pen::{Pen, Xy, text_width};
use super::plot::{self, TYPE_SIZE};
use super::series::{SWATCH, draw_swatch};
use super::surface::Lettering;
use super::svg::svg;
use super::theme::Theme;
use crate::report::{Colour, Figure, Line, Marker, Role, Shape, Stroke, Style};

/// Light whatever the page is, because papers and most slides are.
pub const THEME: Theme = Theme { dark: false, scale: 1.2 };

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Format {
    /// As wide as a page's text.
    #[default]
    Page,
    /// One of two columns: 3.5 inches, with type of 8 points.
    Column,
    /// 16:9.
    Slide,
}

/// How a figure is set, and what it has beside its chart.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Layout {
    pub format: Format,
    pub has_title: bool,
    pub has_subtitle: bool,
    /// The line or the point that shows where the sliders stand.
    pub has_marker: bool,
}

impl Default for Layout {
    fn default() -> Self {
        Self { format: Format::Page, has_title: true, has_subtitle: true, has_marker: true }
    }
}

impl Format {
    /// In pixels, of which 96 make an inch.
    fn width(self) -> f64 {
        [960.0, 336.0, 1280.0][self as usize]
    }

    fn margin(self) -> f64 {
        [24.0, 4.0, 40.0][self as usize]
    }

    pub fn theme(self) -> Theme {
        Theme { scale: [THEME.scale, 0.89, 1.9][self as usize], ..THEME }
    }

    /// A bitmap's pixels for each of the sheet's: 300 dots an inch or more in print, and 1920 across for a slide.
    pub fn density(self) -> f64 {
        [3.0, 6.0, 1.5][self as usize]
    }
}

pub struct Sheet {
    figure: Figure,
    format: Format,
    /// Wrapped, as the subtitle is, which has the parameters and the caption.
    title: Vec<String>,
    subtitle: Vec<String>,
    /// Each entry's left edge, row, look and words.
    legend: Vec<(f64, usize, Style, String)>,
}

fn wrapped(text: &str, size: f64, room: f64) -> Vec<String> {
    // The reader's font may be wider than the estimate.
    let room = 0.92 * room;
    let mut lines: Vec<String> = Vec::new();
    // A value stays with its symbol.
    let text = text.replace(char::is_control, " ").replace(" = ", "\0");
    for word in text.split(' ').filter(|word| !word.is_empty()).map(|word| word.replace('\0', " = ")) {
        match lines.last_mut().filter(|line| text_width(&format!("{line} {word}"), size) <= room) {
            Some(line) => *line += &format!(" {word}"),
            None => lines.push(word),
        }
    }
    lines
}

fn without_marker(figure: &mut Figure) {
    let cursor = figure.cursor.take();
    figure.rules.retain(|rule| !(rule.vertical && Some(rule.at) == cursor));
    figure.lines.iter_mut().for_each(|line| line.at_cursor = None);
    figure.field.iter_mut().for_each(|field| field.point = None);
}

/// Gives other dashes or another marker to lines that differ only in colour, as a printer may have none.
fn told_apart_in_grey(figure: &mut Figure) {
    let in_grey = |shape: Shape| if let Shape::Trail(marker) = shape { Shape::Points(marker) } else { shape };
    let wanted: Vec<Shape> = figure.lines.iter().map(|line| in_grey(line.style.shape)).collect();
    let mut given: Vec<Shape> = Vec::new();
    for line in &mut figure.lines {
        let own = line.style;
        let is_taken = |shape: Shape| given.iter().any(|&other| in_grey(other) == in_grey(shape));
        let spare: Vec<Shape> = match own.shape {
            Shape::Line(_) => Stroke::DISTINCT.map(Shape::Line).into(),
            Shape::Points(_) => Marker::ALL.map(Shape::Points).into(),
            Shape::Trail(_) => Marker::ALL.map(Shape::Trail).into(),
            Shape::Bars | Shape::Area => continue,
        };
        // A band needs no dashes.
        let has_band =
            own.shape == Shape::Line(Stroke::Wide) && line.points.iter().any(|point| point.interval.is_some());
        let free = spare.into_iter().find(|&shape| !is_taken(shape) && !wanted.contains(&in_grey(shape)));
        line.style.shape = free.filter(|_| is_taken(own.shape) && !has_band).unwrap_or(own.shape);
        given.push(line.style.shape);
    }
}

impl Sheet {
    pub fn new(figure: &Figure, parameters: &str, layout: Layout) -> Self {
        let mut figure = Figure { role: Role::Main, ..figure.clone() };
        if !layout.has_marker {
            without_marker(&mut figure);
        }
        figure.lines.retain(|line| !line.hidden && (figure.field.is_some() || line.all_points().next().is_some()));
        told_apart_in_grey(&mut figure);

        let mut sheet =
            Self { figure, format: layout.format, title: Vec::new(), subtitle: Vec::new(), legend: Vec::new() };
        let (size, room) = (sheet.type_size(), layout.format.width() - 2.0 * layout.format.margin());
        if layout.has_title {
            // Bold type is wider.
            sheet.title = wrapped(&sheet.figure.title, 1.1 * sheet.title_size(), room);
        }
        if layout.has_subtitle {
            sheet.subtitle = [parameters, &sheet.figure.caption].map(|text| wrapped(text, size, room)).concat();
        }
        if sheet.figure.lines.iter().flat_map(Line::all_points).any(|point| !point.settled) {
            sheet.subtitle.push("Hollow points have not settled.".into());
        }
        let (mut left, mut row) = (0.0, 0);
        for Line { style, label, .. } in sheet.figure.lines.iter().filter(|_| sheet.figure.field.is_none()) {
            let lines = wrapped(label, size, room - sheet.indent());
            let width = if lines.len() > 1 { room } else { sheet.indent() + 1.05 * text_width(label, size) };
            if left > 0.0 && left + width > room {
                (left, row) = (0.0, row + 1);
            }
            sheet.legend.push((left, row, *style, lines.join("\n")));
            (left, row) = (left + width + 1.2 * size, row + lines.len().saturating_sub(1));
        }
        sheet
    }

    fn type_size(&self) -> f64 {
        TYPE_SIZE * self.format.theme().scale
    }

    fn title_size(&self) -> f64 {
        self.type_size() * if self.format == Format::Column { 1.1 } else { 1.4 }
    }

    /// From a legend entry's left edge to its words.
    fn indent(&self) -> f64 {
        (SWATCH.0 + 5.0) * self.format.theme().scale
    }

    fn subtitle_top(&self) -> f64 {
        self.format.margin() + 1.45 * self.title_size() * self.title.len() as f64
    }

    fn chart_top(&self) -> f64 {
        self.subtitle_top() + 1.4 * self.type_size() * self.subtitle.len() as f64
    }

    fn row_height(&self) -> f64 {
        1.55 * self.type_size()
    }

    /// What stands under the chart.
    fn foot(&self) -> f64 {
        let rows = self.legend.last().map_or(0, |(_, row, _, words)| row + words.lines().count());
        self.row_height() * rows as f64 + self.format.margin()
    }

    fn chart_bottom(&self) -> f64 {
        // A slide grows only if its words would leave the chart no room.
        let on_slide = (720.0 - self.chart_top() - self.foot()).max(300.0);
        self.chart_top() + [470.0, 220.0, on_slide][self.format as usize]
    }

    pub fn size(&self) -> Xy {
        (self.format.width(), (self.chart_bottom() + self.foot()).round())
    }

    /// With a pen that has its format's theme.
    pub fn draw(&self, pen: &mut Pen) {
        let (theme, margin, size) = (self.format.theme(), self.format.margin(), self.type_size());
        let ink = theme.colour(Colour::Ink);
        pen.rectangle((0.0, 0.0), self.size(), theme.surface().into());
        let small = Lettering::new(size, theme.text(), HPos::Left, VPos::Top);
        let large = Lettering { size: self.title_size(), colour: ink, bold: true, ..small };
        for (lines, top, lettering) in [(&self.title, margin, large), (&self.subtitle, self.subtitle_top(), small)] {
            for (line, row) in lines.iter().zip(0..) {
                pen.text(line, (margin, top + 1.4 * lettering.size * f64::from(row)), lettering);
            }
        }
        let (top, bottom) = (self.chart_top(), self.chart_bottom());
        let area = Frame { left: margin - 4.0, top, right: self.format.width() - margin / 2.0, bottom };
        let frame = plot::axes(pen, &self.figure, area, true);
        plot::draw_data(pen, &self.figure, frame);
        for (left, row, style, words) in &self.legend {
            let middle = |row: usize| bottom + self.row_height() * (row as f64 + 0.6);
            draw_swatch(pen, (margin + left, middle(*row)), *style);
            for (line, row) in words.lines().zip(*row..) {
                let place = (margin + left + self.indent(), middle(row));
                pen.text(line, place, Lettering::new(size, ink, HPos::Left, VPos::Center));
            }
        }
    }

    pub fn to_svg(&self) -> String {
        svg(self.size(), self.format.theme(), |pen| self.draw(pen))
    }
}
