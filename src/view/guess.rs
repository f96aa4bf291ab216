//! Guess first: a curve is hidden until the visitor has sketched their own.

use crate::report::{Axis, Colour, Figure, Line, Marker, Point, Report, Sentence};
use crate::spelling::format;

pub const KNOTS: usize = 13;

/// Heights from 0 to 1, at evenly spaced places across the plot.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Sketch {
    pub heights: [Option<f64>; KNOTS],
    pub is_revealed: bool,
}

impl Sketch {
    /// Follows a stroke between two places on the plot, each from 0 to 1 across and up.
    pub fn draw(&mut self, from: (f64, f64), to: (f64, f64)) {
        let knot = |across: f64| (across * (KNOTS - 1) as f64).round() as usize;
        let (first, last) = (knot(from.0), knot(to.0));
        for place in first.min(last)..=first.max(last).min(KNOTS - 1) {
            let along = if first == last { 1.0 } else { place.abs_diff(first) as f64 / first.abs_diff(last) as f64 };
            self.heights[place] = Some(from.1 + along * (to.1 - from.1));
        }
    }

    /// Whether it reaches across, give or take the ends.
    pub fn is_whole(&self) -> bool {
        self.heights[1..KNOTS - 1].iter().all(Option::is_some)
    }

    fn line(&self, figure: &Figure) -> Line {
        let point = |(knot, height): (usize, &Option<f64>)| {
            Some(Point::at(figure.x.value(knot as f64 / (KNOTS - 1) as f64), figure.y.value((*height)?)))
        };
        let points = self.heights.iter().enumerate().filter_map(point);
        Line::new("guess", "Your guess", Colour::Red.trail(Marker::Diamond), points)
    }

    /// The report without whatever gives the curve away, or once it is revealed, with the sketch beside it.
    pub fn apply(&self, mut report: Report) -> Report {
        let Some(main) = report.figures.first_mut() else { return report };
        let guess = self.line(main);
        if self.is_revealed {
            report.details.splice(..0, main.lines.first().and_then(|truth| verdict(&guess, truth, &main.x)));
            main.lines.extend((!guess.points.is_empty()).then_some(guess));
            return report;
        }
        let question = format!("{}: what does it look like?", main.title);
        let (caption, placeholder, rules) = Default::default();
        let blank = Figure { lines: vec![guess], caption, placeholder, rules, cursor: None, ..main.clone() };
        let how = "Sketch it across the plot, by hand or with the arrow keys, or press Reveal.".into();
        Report { answer: Sentence::plain(question), details: vec![how], figures: vec![blank], ..Report::default() }
    }
}

fn verdict(guess: &Line, truth: &Line, x: &Axis) -> Option<String> {
    let gap = |own: &Point| {
        let after = truth.points.partition_point(|point| point.x < own.x).clamp(1, truth.points.len().max(2) - 1);
        let (left, right) = (truth.points.get(after - 1)?, truth.points.get(after)?);
        let along = ((x.place(own.x) - x.place(left.x)) / (x.place(right.x) - x.place(left.x))).clamp(0.0, 1.0);
        Some((own.y - left.y - along * (right.y - left.y)).abs())
    };
    let gaps: Vec<f64> = guess.points.iter().filter_map(gap).collect();
    (!gaps.is_empty()).then(|| {
        format!("Your guess was {} off on average.", format::points(gaps.iter().sum::<f64>() / gaps.len() as f64))
    })
}
