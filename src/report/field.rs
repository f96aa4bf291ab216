//! A value over two axes. The figure's lines are its rows, so that it has a table and a CSV like any other.

use super::Unit;

#[derive(Clone, Debug, PartialEq)]
pub struct Field {
    /// The grid, by rising values. A row lacks a point where it has no value.
    pub xs: Vec<f64>,
    pub ys: Vec<f64>,
    /// `Points` for a difference.
    pub unit: Unit,
    /// The present point, unless an export leaves it out.
    pub point: Option<(f64, f64)>,
    pub border: Option<Border>,
}

/// A line that parts two regions.
#[derive(Clone, Debug, PartialEq)]
pub struct Border {
    /// Row by row; the line is where they are 0.
    pub values: Vec<f64>,
    /// They name the regions below and above 0.
    pub names: [&'static str; 2],
}
