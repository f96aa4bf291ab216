//! A figure's lines alone, small enough for a tile.

use plotters::style::Color;

use super::frame::Frame;
use super::pen::Xy;
use super::svg::svg;
use super::theme::Theme;
use crate::report::Figure;

const SIZE: Xy = (180.0, 56.0);
const MARGIN: f64 = 3.0;

/// As SVG, with no text in it.
pub fn thumbnail(figure: &Figure, dark: bool) -> String {
    let frame = Frame { left: MARGIN, top: MARGIN, right: SIZE.0 - MARGIN, bottom: SIZE.1 - MARGIN };
    let theme = Theme { dark, scale: 1.0 };
    svg(SIZE, theme, |pen| {
        let axes = [(frame.left, frame.top), (frame.left, frame.bottom), (frame.right, frame.bottom)];
        pen.path(&axes, theme.axis().mix(0.7), 1.0);
        for line in figure.visible() {
            let places = line.points.iter().map(|point| frame.at(figure, point));
            let places: Vec<Xy> = places.filter(|&place| frame.contains(place)).collect();
            if places.len() > 1 {
                pen.path(&places, theme.colour(line.style.colour).mix(if line.style.faded { 0.38 } else { 1.0 }), 1.6);
            }
        }
    })
}
