//! Scenarios that are kept for comparison.

use std::sync::Arc;

use super::{Measure, Scenario};
use crate::series::Series;

/// The key of each place for a pin. A pin keeps its place, and so its look, while others come and go.
pub const PIN_KEYS: [&str; 4] = ["pin", "pin2", "pin3", "pin4"];

pub type Pins = [Option<Box<Scenario>>; PIN_KEYS.len()];

/// The curves of a trace as they were pinned. Only one trace is open at a time, so these stand in for it afterwards.
#[derive(Clone, Debug, PartialEq)]
pub struct Drawn {
    /// The x axis's title, which has its unit.
    pub x: String,
    pub y: Measure,
    pub curves: Vec<Curve>,
    /// The answer's hit rate, if it had settled.
    pub hit: Option<f64>,
    /// Whether another file has been opened since. It may have the same name and the same counts.
    pub is_of_earlier_file: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Curve {
    pub series: Series,
    /// By rising x.
    pub spots: Vec<Spot>,
    /// The xs at which it has no value.
    pub gaps: Vec<f64>,
    pub note: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Spot {
    pub x: f64,
    pub y: f64,
    pub interval: Option<(f64, f64)>,
    pub settled: bool,
}

impl Scenario {
    /// With their places.
    pub(crate) fn pinned(&self) -> impl Iterator<Item = (usize, &Scenario)> {
        self.pins.iter().enumerate().filter_map(|(place, pin)| Some((place, pin.as_deref()?)))
    }

    pub(crate) fn has_pins(&self) -> bool {
        self.pinned().next().is_some()
    }

    /// Without the other scenarios that are drawn beside it.
    pub(crate) fn alone(&self) -> Self {
        self.with(|alone| (alone.pins, alone.plot.each) = Default::default())
    }

    pub(crate) fn is_of_earlier_file(&self) -> bool {
        self.drawn.as_ref().is_some_and(|drawn| drawn.is_of_earlier_file)
    }

    /// Its pins, for the scenario of another file.
    pub(crate) fn pins_for_next_file(&self) -> Pins {
        let mut pins = self.pins.clone();
        for drawn in pins.iter_mut().filter_map(|pin| pin.as_mut()?.drawn.as_mut()) {
            Arc::make_mut(drawn).is_of_earlier_file = true;
        }
        pins
    }
}
