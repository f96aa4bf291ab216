//! Drawing in fractions of a pixel on a back end that takes whole numbers.

use plotters::prelude::DrawingBackend;
use plotters::style::text_anchor::{HPos, Pos, VPos};
use plotters::style::{Color, FontDesc, FontFamily, FontStyle, FontTransform, RGBAColor, RGBColor};

use super::theme::Theme;

/// Back-end units to a CSS pixel. The canvas or the SVG scales them down again.
pub const OVERSAMPLING: f64 = 8.0;
const FONT: &str = "Inter, system-ui, 'Segoe UI', Helvetica, Arial, sans-serif";

pub type SetDashes = Box<dyn Fn(&[f64])>;
pub type Xy = (f64, f64);

/// A back end fails only if its surface is gone, and then there is nobody to tell; so nothing here does.
pub struct Pen<B> {
    pub backend: B,
    pub theme: Theme,
    /// What the back end divides font sizes by.
    pub font_divisor: f64,
    /// Sets the surface's own dash pattern, in back-end units, if it has one. That is far quicker than a path a dash.
    pub set_dashes: Option<SetDashes>,
}

#[derive(Clone, Copy)]
pub struct Lettering {
    pub size: f64,
    pub colour: RGBColor,
    pub align: (HPos, VPos),
    pub bold: bool,
    pub upright: bool,
}

impl Lettering {
    pub fn new(size: f64, colour: RGBColor, horizontal: HPos, vertical: VPos) -> Self {
        Self { size, colour, align: (horizontal, vertical), bold: false, upright: false }
    }
}

fn units((x, y): Xy) -> (i32, i32) {
    ((x * OVERSAMPLING).round() as i32, (y * OVERSAMPLING).round() as i32)
}

/// An estimate, because measuring goes through the DOM.
pub fn text_width(text: &str, size: f64) -> f64 {
    let width = |c: char| match c {
        ' ' | ',' | '.' | 'i' | 'l' | 'j' | '(' | ')' | '\'' => 0.3,
        '%' | 'M' | 'm' | 'W' | 'w' => 0.92,
        'f' | 'r' | 't' | '⁰'..='⁻' | '¹' | '²' | '³' => 0.42,
        _ => 0.61,
    };
    size * text.chars().map(width).sum::<f64>()
}

impl<B: DrawingBackend> Pen<B> {
    pub fn new(backend: B, theme: Theme) -> Self {
        Self { backend, theme, font_divisor: 1.0, set_dashes: None }
    }

    pub fn path(&mut self, points: &[Xy], colour: RGBAColor, width: f64) {
        _ = self
            .backend
            .draw_path(points.iter().copied().map(units), &colour.stroke_width((width * OVERSAMPLING).round() as u32));
    }

    /// `pattern` is the lengths of dashes and gaps in turn; an empty one is solid.
    pub fn dashed(&mut self, points: &[Xy], colour: RGBAColor, width: f64, pattern: &[f64]) {
        let (Some(&first), Some(&start)) = (pattern.first(), points.first()) else {
            return self.path(points, colour, width);
        };
        if let Some(set_dashes) = self.set_dashes.take() {
            set_dashes(&pattern.iter().map(|length| length * OVERSAMPLING).collect::<Vec<f64>>());
            self.path(points, colour, width);
            set_dashes(&[]);
            self.set_dashes = Some(set_dashes);
            return;
        }
        let (mut dash, mut index, mut left) = (vec![start], 0, first);
        for pair in points.windows(2) {
            let ((x, y), (dx, dy)) = (pair[0], (pair[1].0 - pair[0].0, pair[1].1 - pair[0].1));
            let length = dx.hypot(dy);
            while left < length {
                dash.push((x + dx * left / length, y + dy * left / length));
                if index % 2 == 0 {
                    self.path(&dash, colour, width);
                }
                dash.drain(..dash.len() - 1);
                index += 1;
                left += pattern[index % pattern.len()];
            }
            left -= length;
            dash.push(pair[1]);
        }
        if index % 2 == 0 {
            self.path(&dash, colour, width);
        }
    }

    pub fn polygon(&mut self, points: &[Xy], colour: RGBAColor) {
        _ = self.backend.fill_polygon(points.iter().copied().map(units), &colour.filled());
    }

    pub fn rectangle(&mut self, (left, top): Xy, (right, bottom): Xy, colour: RGBAColor) {
        self.polygon(&[(left, top), (right, top), (right, bottom), (left, bottom)], colour);
    }

    pub fn disc(&mut self, centre: Xy, radius: f64, colour: RGBAColor) {
        _ = self.backend.draw_circle(units(centre), (radius * OVERSAMPLING) as u32, &colour.filled(), true);
    }

    pub fn text(&mut self, text: &str, at: Xy, lettering: Lettering) {
        let style = if lettering.bold { FontStyle::Bold } else { FontStyle::Normal };
        let font = FontDesc::new(FontFamily::Name(FONT), lettering.size * OVERSAMPLING * self.font_divisor, style);
        let font = font.transform(if lettering.upright { FontTransform::Rotate270 } else { FontTransform::None });
        _ = self.backend.draw_text(
            text,
            &font.color(&lettering.colour).pos(Pos::new(lettering.align.0, lettering.align.1)),
            units(at),
        );
    }
}
