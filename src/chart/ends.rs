//! Where to name each line, if the names stand beside the lines' right ends.

use super::Frame;
use crate::report::{Figure, Line};

/// The height at which a line ends. Of those that end alike, the one that runs higher comes first.
fn end(figure: &Figure, frame: Frame, line: &Line) -> f64 {
    let in_range = line.points.iter().filter(|point| (figure.x.min..=figure.x.max).contains(&point.x));
    let heights: Vec<f64> = in_range.map(|point| frame.y(figure, point.y).clamp(frame.top, frame.bottom)).collect();
    let mean = heights.iter().sum::<f64>() / heights.len() as f64;
    heights.last().filter(|_| !line.hidden).map_or(frame.bottom, |last| 0.99 * last + 0.01 * mean)
}

/// For each line, its name's place from the top, and the gap above that name. `height` gives a name's, in pixels.
pub fn names_at_ends(figure: &Figure, frame: Frame, height: impl Fn(&Line) -> f64) -> Vec<(usize, f64)> {
    let ends: Vec<f64> = figure.lines.iter().map(|line| end(figure, frame, line)).collect();
    let place = |own: usize| (0..ends.len()).filter(|&other| (ends[other], other) < (ends[own], own)).count();
    let mut names: Vec<(usize, f64)> = (0..ends.len()).map(|line| (place(line), 0.0)).collect();
    let (mut free_from, mut to_come) = (0.0, figure.lines.iter().map(&height).sum::<f64>());
    for place in 0..names.len() {
        let Some(line) = names.iter().position(|name| name.0 == place) else { continue };
        let own = height(&figure.lines[line]);
        let top = (ends[line] - own / 2.0).min(frame.bottom - to_come).max(free_from);
        names[line].1 = (top - free_from).round();
        (free_from, to_come) = (top + own, to_come - own);
    }
    names
}
