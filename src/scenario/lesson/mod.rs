//! A lesson: scenarios in order, each with a title and a note. Users store these, as text and in links.

mod packing;
#[cfg(test)]
mod tests;
mod text;

pub use packing::Packed;
pub use text::{decode, resembles};

use super::{Popularity, Scenario, link};
use crate::spelling::format;
use crate::spelling::parse::Parsed;

pub const MOST_STEPS: usize = 100;
/// In bytes of text.
const LONGEST: usize = 200_000;
/// A text takes twice the room in UTF-16, after its byte-order mark.
const LONGEST_FILE: usize = 2 * LONGEST + 2;
/// So many bytes of a file hold any lesson, and show that a longer one is too long.
pub const ENOUGH_TO_READ: usize = LONGEST_FILE + 2;

/// All of it is the user's text, and none is markup.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Lesson {
    pub title: String,
    pub about: String,
    pub steps: Vec<Step>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Step {
    pub title: String,
    /// On our own shelves, its name in links.
    pub id: String,
    /// Such as a paper's figure.
    pub source: String,
    pub link: String,
    /// The chart that it opens on. Empty for the view's first.
    pub chart: String,
    /// Whether Present has room for the tiles.
    pub shows_tiles: bool,
    /// It stands in for the note while the answer is to be guessed.
    pub question: String,
    pub note: String,
}

fn too_long() -> String {
    format!("it has more than {} of text, which is the limit", format::bytes(LONGEST as f64))
}

impl Step {
    pub fn scenario(&self) -> Scenario {
        link::read(&self.link).0
    }

    /// Makes a scenario the step's own.
    pub fn take(&mut self, scenario: &Scenario) -> Parsed<()> {
        let has_file = |scenario: &Scenario| scenario.traffic.popularity == Popularity::Data;
        if has_file(scenario) || scenario.pinned().any(|(_, pin)| has_file(pin)) {
            return Err("a lesson cannot hold your file; move its fit to the sliders first".into());
        }
        self.link = link::write(&scenario.without_page());
        Ok(())
    }
}

impl Lesson {
    /// A lesson from outside, which must be whole and within the limits.
    pub fn open(text: &str) -> Parsed<Self> {
        if text.len() > LONGEST {
            return Err(too_long());
        }
        let lesson = Self::read(text)?;
        lesson.check().map(|()| lesson)
    }

    fn check(&self) -> Parsed<()> {
        match self.steps.len() {
            0 => return Err("it has no step".into()),
            steps if steps > MOST_STEPS => return Err(format!("it has {steps} steps, and the limit is {MOST_STEPS}")),
            _ => {}
        }
        for (step, number) in self.steps.iter().zip(1..) {
            if let Some(fault) = link::read(&step.link).1.first() {
                return Err(format!("the link of step {number} is damaged ({fault})"));
            }
        }
        Ok(())
    }
}
