//! A canvas as a surface for charts. plotters-canvas sets every style anew for each shape, and a font makes the
//! browser restyle the page, so a shape in the style of the last is drawn directly.

use plotters::style::{RGBAColor, RGBColor};
use plotters_canvas::CanvasBackend;
use wasm_bindgen::JsCast;
use web_sys::{CanvasRenderingContext2d, HtmlCanvasElement};

use crate::chart::Pen;
use crate::chart::surface::{Lettering, OVERSAMPLING, Plain, Spot, Surface};
use crate::chart::theme::Theme;

pub struct Canvas {
    plain: Plain<CanvasBackend>,
    context: CanvasRenderingContext2d,
    size: (f64, f64),
    /// The styles that the context is known to have.
    stroke: Option<(RGBAColor, u32)>,
    font: Option<Font>,
    text_colour: Option<RGBColor>,
}

#[derive(PartialEq)]
struct Font {
    size: f64,
    is_bold: bool,
    anchor: (u8, u8),
}

impl Font {
    fn of(Lettering { size, bold, align, .. }: Lettering) -> Self {
        Self { size, is_bold: bold, anchor: (align.0 as u8, align.1 as u8) }
    }
}

impl Canvas {
    /// `size` is in CSS pixels. plotters-canvas knows nothing of the screen's density.
    pub fn new(element: &HtmlCanvasElement, size: (f64, f64), density: f64) -> Option<Self> {
        element.set_width((size.0 * density).round() as u32);
        element.set_height((size.1 * density).round() as u32);
        let context: CanvasRenderingContext2d = element.get_context("2d").ok()??.unchecked_into();
        context.set_transform(density / OVERSAMPLING, 0.0, 0.0, density / OVERSAMPLING, 0.0, 0.0).ok()?;
        context.set_line_cap("round");
        context.set_line_join("round");
        let plain = Plain { backend: CanvasBackend::with_canvas_object(element.clone())?, font_divisor: 1.0 };
        Some(Self { plain, context, size, stroke: None, font: None, text_colour: None })
    }

    pub fn cleared(&mut self, theme: Theme) -> Pen<'_> {
        self.context.clear_rect(0.0, 0.0, (self.size.0 + 1.0) * OVERSAMPLING, (self.size.1 + 1.0) * OVERSAMPLING);
        Pen { surface: self, theme }
    }
}

impl Surface for Canvas {
    fn path(&mut self, spots: &[Spot], colour: RGBAColor, width: u32) {
        if spots.is_empty() {
            return;
        }
        if self.stroke.replace((colour, width)) != Some((colour, width)) {
            return self.plain.path(spots, colour, width);
        }
        self.context.begin_path();
        spots.iter().for_each(|&(x, y)| self.context.line_to(x.into(), y.into()));
        self.context.stroke();
    }

    fn polygon(&mut self, spots: &[Spot], colour: RGBAColor) {
        self.text_colour = None;
        self.plain.polygon(spots, colour);
    }

    fn disc(&mut self, centre: Spot, radius: u32, colour: RGBAColor) {
        self.text_colour = None;
        self.plain.disc(centre, radius, colour);
    }

    fn text(&mut self, text: &str, at: Spot, lettering: Lettering) {
        // The back end puts the styles back after an upright text.
        if lettering.upright {
            return self.plain.text(text, at, lettering);
        }
        let is_same_font = self.font.replace(Font::of(lettering)) == Some(Font::of(lettering));
        let is_same_colour = self.text_colour.replace(lettering.colour) == Some(lettering.colour);
        if !is_same_font {
            return self.plain.text(text, at, lettering);
        }
        if !is_same_colour {
            let RGBColor(red, green, blue) = lettering.colour;
            self.context.set_fill_style_str(&format!("rgb({red},{green},{blue})"));
        }
        _ = self.context.fill_text(text, at.0.into(), at.1.into());
    }

    fn set_dashes(&mut self, pattern: &[f64]) -> bool {
        self.context.set_line_dash(&js_sys::Float64Array::from(pattern)).is_ok()
    }
}
