//! The plot area, and the way from values to pixels in it.

use super::pen::Xy;
use crate::report::{Figure, Point};

/// The plot area, in CSS pixels.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Frame {
    pub left: f64,
    pub top: f64,
    pub right: f64,
    pub bottom: f64,
}

impl Frame {
    pub fn x(&self, figure: &Figure, value: f64) -> f64 {
        self.left + (self.right - self.left) * figure.x.place(value)
    }

    pub fn y(&self, figure: &Figure, value: f64) -> f64 {
        self.bottom - (self.bottom - self.top) * figure.y.place(value)
    }

    pub fn at(&self, figure: &Figure, point: &Point) -> Xy {
        (self.x(figure, point.x), self.y(figure, point.y))
    }

    /// The value of x under a pixel, kept within the axis.
    pub fn value_at(&self, figure: &Figure, x: f64) -> f64 {
        figure.x.value(((x - self.left) / (self.right - self.left)).clamp(0.0, 1.0))
    }

    pub fn contains(&self, (x, y): Xy) -> bool {
        (self.left - 0.5..=self.right + 0.5).contains(&x) && (self.top - 0.5..=self.bottom + 0.5).contains(&y)
    }

    /// The part of a segment that is inside (Liang and Barsky).
    pub(super) fn clip(&self, from: Xy, to: Xy) -> Option<[Xy; 2]> {
        let (dx, dy) = (to.0 - from.0, to.1 - from.1);
        let (mut enter, mut leave): (f64, f64) = (0.0, 1.0);
        for (step, room) in
            [(-dx, from.0 - self.left), (dx, self.right - from.0), (-dy, from.1 - self.top), (dy, self.bottom - from.1)]
        {
            let room = room + 0.01;
            if step < 0.0 {
                enter = enter.max(room / step);
            } else if step > 0.0 {
                leave = leave.min(room / step);
            } else if room < 0.0 {
                return None;
            }
        }
        let along = |share: f64| (from.0 + dx * share, from.1 + dy * share);
        (enter <= leave)
            .then(|| [if enter == 0.0 { from } else { along(enter) }, if leave == 1.0 { to } else { along(leave) }])
    }
}
