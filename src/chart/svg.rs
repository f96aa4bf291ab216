//! A pen that writes SVG.

use plotters::prelude::{DrawingBackend, SVGBackend};

use super::pen::{Pen, Xy};
use super::surface::{OVERSAMPLING, Plain};
use super::theme::Theme;

/// SVG markup of this size in pixels.
pub(super) fn svg((width, height): Xy, theme: Theme, draw: impl FnOnce(&mut Pen)) -> String {
    let mut markup = String::new();
    let units = ((width * OVERSAMPLING) as u32, (height * OVERSAMPLING) as u32);
    // plotters-svg takes a font's size for its line height.
    let mut surface = Plain { backend: SVGBackend::with_string(&mut markup, units), font_divisor: 1.24 };
    draw(&mut Pen { surface: &mut surface, theme });
    _ = surface.backend.present();
    drop(surface);
    let sized = format!("width=\"{width}\" height=\"{height}\" stroke-linecap=\"round\" stroke-linejoin=\"round\"");
    markup.replacen(&format!("width=\"{}\" height=\"{}\"", units.0, units.1), &sized, 1)
}
