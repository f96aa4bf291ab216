//! What a pen draws on. Places are whole numbers, in units far finer than a pixel.

use plotters::prelude::DrawingBackend;
use plotters::style::text_anchor::{HPos, Pos, VPos};
use plotters::style::{Color, FontDesc, FontFamily, FontStyle, FontTransform, RGBAColor, RGBColor};

/// Units to a CSS pixel. The canvas or the SVG scales them down again.
pub const OVERSAMPLING: f64 = 8.0;
const FONT: &str = "Inter, system-ui, 'Segoe UI', Helvetica, Arial, sans-serif";

pub type Spot = (i32, i32);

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

/// A back end fails only if its surface is gone, and then there is nobody to tell; so nothing here does.
pub trait Surface {
    fn path(&mut self, spots: &[Spot], colour: RGBAColor, width: u32);
    fn polygon(&mut self, spots: &[Spot], colour: RGBAColor);
    fn disc(&mut self, centre: Spot, radius: u32, colour: RGBAColor);
    fn text(&mut self, text: &str, at: Spot, lettering: Lettering);

    /// Returns whether the surface has dashes of its own, which are far quicker than a path for each.
    fn set_dashes(&mut self, _pattern: &[f64]) -> bool {
        false
    }
}

/// Any of plotters' back ends.
pub struct Plain<B> {
    pub backend: B,
    /// What the back end divides font sizes by.
    pub font_divisor: f64,
}

impl<B: DrawingBackend> Surface for Plain<B> {
    fn path(&mut self, spots: &[Spot], colour: RGBAColor, width: u32) {
        _ = self.backend.draw_path(spots.iter().copied(), &colour.stroke_width(width));
    }

    fn polygon(&mut self, spots: &[Spot], colour: RGBAColor) {
        _ = self.backend.fill_polygon(spots.iter().copied(), &colour.filled());
    }

    fn disc(&mut self, centre: Spot, radius: u32, colour: RGBAColor) {
        _ = self.backend.draw_circle(centre, radius, &colour.filled(), true);
    }

    fn text(&mut self, text: &str, at: Spot, lettering: Lettering) {
        let style = if lettering.bold { FontStyle::Bold } else { FontStyle::Normal };
        let font = FontDesc::new(FontFamily::Name(FONT), lettering.size * self.font_divisor, style);
        let font = font.transform(if lettering.upright { FontTransform::Rotate270 } else { FontTransform::None });
        let anchor = Pos::new(lettering.align.0, lettering.align.1);
        _ = self.backend.draw_text(text, &font.color(&lettering.colour).pos(anchor), at);
    }
}
