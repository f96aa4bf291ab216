//! Our own shelves of examples, which are lessons like any other, and the place that a scenario has in a lesson.

mod named;
#[cfg(test)]
mod tests;

use std::sync::{Arc, LazyLock};

pub use named::controls_named;

use crate::engine::{Plan, Results, Work};
use crate::report::Figure;
use crate::scenario::lesson::{Lesson, Packed, Step};
use crate::scenario::{Scenario, View, sequence};
use crate::series::Series;

const TEXTS: [&str; 9] = [
    include_str!("shelves/first-lecture.txt"),
    include_str!("shelves/page-replacement.txt"),
    include_str!("shelves/in-practice.txt"),
    include_str!("shelves/what-ifs.txt"),
    include_str!("shelves/fricker.txt"),
    include_str!("shelves/hasslinger.txt"),
    include_str!("shelves/coupon-collector.txt"),
    include_str!("shelves/freshness.txt"),
    include_str!("shelves/cache-output.txt"),
];

/// The shelves from this one on have the figures of papers.
pub const FIRST_PAPER: usize = 4;

pub static SHELVES: LazyLock<[Lesson; 9]> = LazyLock::new(|| TEXTS.map(|text| Lesson::read(text).unwrap_or_default()));

/// A step is done after so many drawn requests, as those have no end.
const DRAWN_IN_A_STEP: u64 = 10;

#[derive(Clone, Debug, PartialEq)]
pub enum Course {
    Shelf(usize),
    Own(Arc<Packed>),
}

/// A step of a lesson.
#[derive(Clone, Debug, PartialEq)]
pub struct Place {
    pub course: Course,
    pub index: usize,
}

/// Whether what is on the page is still what a note is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Standing {
    AsWritten,
    OtherView,
    Moved,
}

impl Course {
    pub fn lesson(&self) -> &Lesson {
        match self {
            Self::Shelf(shelf) => &SHELVES[*shelf],
            Self::Own(packed) => &packed.lesson,
        }
    }

    pub fn at(&self, index: usize) -> Option<Place> {
        (index < self.lesson().steps.len()).then(|| Place { course: self.clone(), index })
    }

    pub fn places(self) -> impl Iterator<Item = Place> {
        (0..).map_while(move |index| self.at(index))
    }
}

pub fn examples() -> impl Iterator<Item = Place> {
    (0..TEXTS.len()).flat_map(|shelf| Course::Shelf(shelf).places())
}

impl Place {
    pub fn of(scenario: &Scenario) -> Option<Self> {
        match (&scenario.page.lesson, &scenario.page.example) {
            (Some(packed), None) => Course::Own(Arc::clone(packed)).at(0),
            (Some(packed), Some(number)) => {
                Course::Own(Arc::clone(packed)).at(number.parse::<usize>().ok()?.checked_sub(1)?)
            }
            (None, Some(id)) => examples().find(|place| place.step().id == *id),
            (None, None) => None,
        }
    }

    pub fn step(&self) -> &Step {
        &self.course.lesson().steps[self.index]
    }

    pub fn after(&self, steps: isize) -> Option<Self> {
        self.course.at(self.index.checked_add_signed(steps)?)
    }

    /// The step's scenario, which knows its place.
    pub fn scenario(&self) -> Scenario {
        let mut scenario = self.step().scenario();
        (scenario.page.lesson, scenario.page.example) = match &self.course {
            Course::Shelf(_) => (None, Some(self.step().id.clone())),
            Course::Own(packed) => (Some(Arc::clone(packed)), Some((self.index + 1).to_string())),
        };
        scenario
    }

    /// The same as a clicker leaves it, with its requests made or its curve revealed.
    pub fn finished(&self) -> Scenario {
        let mut scenario = self.scenario();
        if scenario.view == View::Step {
            scenario.walk.step = end_of_walk(&scenario, Some(scenario.walk.step));
        } else {
            scenario.page.guess = false;
        }
        scenario
    }

    /// This step in an edited lesson, if that still has its scenario. It may have moved.
    pub fn within(&self, edited: Packed) -> Option<Self> {
        let places = Course::Own(Arc::new(edited)).places();
        places
            .filter(|place| place.step().link == self.step().link)
            .min_by_key(|place| place.index.abs_diff(self.index))
    }
}

/// Stepping, guessing, and the way that a chart is drawn leave a note as true as it was.
pub fn standing(written: &Scenario, shown: &Scenario) -> Standing {
    let question = |scenario: &Scenario| {
        let mut bare = scenario.clone();
        (bare.view, bare.page, bare.walk.step) = Default::default();
        let plot = &mut bare.plot;
        (plot.zoom, plot.x_log, plot.y_log, plot.hidden) = Default::default();
        bare.to_link()
    };
    match shown.view == written.view {
        _ if question(shown) != question(written) => Standing::Moved,
        true => Standing::AsWritten,
        false => Standing::OtherView,
    }
}

/// The number of requests with which a step is done. `start` is the step's own.
fn end_of_walk(scenario: &Scenario, start: Option<u64>) -> u64 {
    match sequence::names(&scenario.walk.sequence).len() as u64 {
        0 => start.map_or(u64::MAX, |start| start + DRAWN_IN_A_STEP).min(crate::scenario::LONGEST_WALK),
        typed => typed,
    }
}

/// Whether a step's requests are still being guessed. Its note may tell of any of them, so it waits for the last.
pub fn is_quizzing(written: &Scenario, shown: &Scenario) -> bool {
    shown.page.guess && written.view == View::Step && shown.walk.step < end_of_walk(shown, Some(written.walk.step))
}

/// Whether a chart of Step through stands still while requests are made, so that a clicker has nothing to do there.
pub fn is_of_whole_string(chart: Option<&str>) -> bool {
    chart == Some("faults")
}

/// The number of requests that a clicker makes next, unless it is to leave the step. `start` is the step's own.
pub fn clicked_walk(scenario: &Scenario, start: Option<u64>, is_forward: bool) -> Option<u64> {
    let end = end_of_walk(scenario, start);
    let made = scenario.walk.step.min(end);
    match is_forward {
        _ if scenario.view != View::Step => None,
        true => (made < end).then_some(made + 1),
        false => (made > start.unwrap_or(0)).then(|| made - 1),
    }
}

/// A step's charts once nothing is left to guess, with as much as the quick formulas give.
pub fn figures(scenario: &Scenario) -> Vec<Figure> {
    super::report(&scenario.with(|shown| shown.page.guess = false), &mut Work::watched(&Results::new())).figures
}

/// For a step's tile. There is none of what is to be guessed.
pub fn sketch(step: &Step) -> Option<Figure> {
    let scenario = step.scenario().with(|small| {
        let typed = sequence::names(&small.walk.sequence).len() as u64;
        (small.plot.points, small.plot.target, small.walk.step) = (25, None, typed);
        // A slow series has no values yet, so its policy's formula stands in.
        let formula = |series: Series| if series.is_quick() { Some(series) } else { series.policy().usual_formula() };
        if small.view == View::Curve {
            small.plot.series = Some(Plan::of(small).shown_series().into_iter().filter_map(formula).collect());
        }
    });
    let mut all = figures(&scenario);
    let named = all.iter().position(|figure| figure.id == step.chart && figure.placeholder.is_empty());
    (!all.is_empty() && !scenario.page.guess).then(|| all.swap_remove(named.unwrap_or(0)))
}

/// A warning about the first step that names a chart which its view lacks.
pub fn missing_chart(lesson: &Lesson) -> Option<String> {
    let can_be_checked = |step: &Step| !step.chart.is_empty() && !super::later::is_lacking(step.scenario().view);
    lesson.steps.iter().zip(1..).filter(|(step, _)| can_be_checked(step)).find_map(|(step, number)| {
        let ids: Vec<&str> = figures(&step.scenario()).iter().map(|figure| figure.id).collect();
        (!ids.contains(&step.chart.as_str())).then(|| {
            format!("Step {number} names the chart “{}”, and its view has only: {}.", step.chart, ids.join(", "))
        })
    })
}
