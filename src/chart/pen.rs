//! Drawing in fractions of a pixel on a surface that takes whole numbers.

use plotters::style::RGBAColor;

use super::surface::{Lettering, OVERSAMPLING, Spot, Surface};
use super::theme::Theme;

pub type Xy = (f64, f64);

pub struct Pen<'a> {
    pub surface: &'a mut dyn Surface,
    pub theme: Theme,
}

fn spot((x, y): Xy) -> Spot {
    ((x * OVERSAMPLING).round() as i32, (y * OVERSAMPLING).round() as i32)
}

fn spots(points: &[Xy]) -> Vec<Spot> {
    points.iter().copied().map(spot).collect()
}

/// An estimate, because measuring goes through the DOM.
pub fn text_width(text: &str, size: f64) -> f64 {
    let width = |c: char| match c {
        ' ' | ',' | '.' | 'i' | 'l' | 'j' | '(' | ')' | '\'' => 0.3,
        '%' | 'M' | 'm' | 'W' | 'w' => 0.92,
        '=' | '∞' => 0.84,
        'f' | 'r' | 't' | '⁰'..='⁻' | '¹' | '²' | '³' => 0.42,
        '\u{2e80}'.. => 1.1,
        _ => 0.61,
    };
    size * text.chars().map(width).sum::<f64>()
}

impl Pen<'_> {
    pub fn path(&mut self, points: &[Xy], colour: RGBAColor, width: f64) {
        self.surface.path(&spots(points), colour, (width * OVERSAMPLING).round() as u32);
    }

    /// `pattern` is the lengths of dashes and gaps in turn; an empty one is solid.
    pub fn dashed(&mut self, points: &[Xy], colour: RGBAColor, width: f64, pattern: &[f64]) {
        let (Some(&first), Some(&start)) = (pattern.first(), points.first()) else {
            return self.path(points, colour, width);
        };
        if self.surface.set_dashes(&pattern.iter().map(|length| length * OVERSAMPLING).collect::<Vec<f64>>()) {
            self.path(points, colour, width);
            self.surface.set_dashes(&[]);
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
        self.surface.polygon(&spots(points), colour);
    }

    pub fn rectangle(&mut self, (left, top): Xy, (right, bottom): Xy, colour: RGBAColor) {
        self.polygon(&[(left, top), (right, top), (right, bottom), (left, bottom)], colour);
    }

    pub fn disc(&mut self, centre: Xy, radius: f64, colour: RGBAColor) {
        self.surface.disc(spot(centre), (radius * OVERSAMPLING) as u32, colour);
    }

    pub fn text(&mut self, text: &str, at: Xy, lettering: Lettering) {
        self.surface.text(text, spot(at), Lettering { size: lettering.size * OVERSAMPLING, ..lettering });
    }
}
