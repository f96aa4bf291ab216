//! A figure as a sheet that stands alone: title, parameters, chart and legend.

use plotters::style::text_anchor::{HPos, VPos};

use super::frame::Frame;
use super::pen::{Pen, Xy, text_width};
use super::plot;
use super::series::{SWATCH, draw_swatch};
use super::surface::Lettering;
use super::svg::svg;
use super::theme::Theme;
use crate::report::{Colour, Figure, Line, Role};

const WIDTH: f64 = 960.0;
const MARGIN: f64 = 24.0;
const CHART_HEIGHT: f64 = 470.0;
const ROW: f64 = 23.0;
const TYPE_SIZE: f64 = 14.0;
/// Light whatever the page is, because papers and most slides are.
pub const THEME: Theme = Theme { dark: false, scale: 1.2 };

pub struct Sheet {
    figure: Figure,
    /// The parameters and the caption, wrapped.
    subtitle: Vec<String>,
    legend: Vec<(Xy, Line)>,
}

impl Sheet {
    pub fn new(figure: &Figure, parameters: &str) -> Self {
        let mut subtitle = Vec::new();
        for paragraph in [parameters, &figure.caption].into_iter().filter(|text| !text.is_empty()) {
            let mut line = String::new();
            for word in paragraph.split(|c: char| c.is_whitespace() || c.is_control()) {
                if text_width(&line, TYPE_SIZE) + text_width(word, TYPE_SIZE) > WIDTH - 2.0 * MARGIN {
                    subtitle.push(std::mem::take(&mut line));
                }
                line += &format!("{word} ");
            }
            subtitle.push(line);
        }
        let mut next = (MARGIN, 0.0);
        let place = |line: &Line| {
            let width = SWATCH.0 * THEME.scale + text_width(&line.label, TYPE_SIZE) + 28.0;
            let at = if next.0 + width > WIDTH { (MARGIN, next.1 + ROW) } else { next };
            next = (at.0 + width, at.1);
            (at, line.clone())
        };
        let legend = figure
            .visible()
            .filter(|line| figure.field.is_none() && line.all_points().next().is_some())
            .map(place)
            .collect();
        Self { figure: Figure { role: Role::Main, ..figure.clone() }, subtitle, legend }
    }

    fn chart_top(&self) -> f64 {
        MARGIN + 32.0 + 20.0 * self.subtitle.len() as f64
    }

    pub fn size(&self) -> Xy {
        (WIDTH, self.chart_top() + CHART_HEIGHT + self.legend.last().map_or(0.0, |((_, y), _)| y + ROW) + MARGIN)
    }

    pub fn draw(&self, pen: &mut Pen) {
        let ink = THEME.colour(Colour::Ink);
        pen.rectangle((0.0, 0.0), self.size(), THEME.surface().into());
        let small = Lettering::new(TYPE_SIZE, THEME.text(), HPos::Left, VPos::Top);
        pen.text(&self.figure.title, (MARGIN, MARGIN), Lettering { size: 20.0, colour: ink, bold: true, ..small });
        for (line, row) in self.subtitle.iter().zip(0..) {
            pen.text(line.trim_end(), (MARGIN, MARGIN + 30.0 + 20.0 * f64::from(row)), small);
        }
        let bottom = self.chart_top() + CHART_HEIGHT;
        let area = Frame { left: MARGIN - 4.0, top: self.chart_top(), right: WIDTH - MARGIN / 2.0, bottom };
        let frame = plot::draw_axes(pen, &self.figure, area);
        plot::draw_data(pen, &self.figure, frame);
        for &((x, y), ref line) in &self.legend {
            let y = bottom + ROW / 2.0 + 4.0 + y;
            draw_swatch(pen, (x, y), line.style);
            pen.text(
                &line.label.replace(char::is_control, " "),
                (x + SWATCH.0 * THEME.scale + 6.0, y),
                Lettering::new(TYPE_SIZE, ink, HPos::Left, VPos::Center),
            );
        }
    }

    pub fn to_svg(&self) -> String {
        svg(self.size(), THEME, |pen| self.draw(pen))
    }
}
