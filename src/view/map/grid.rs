//! The map's values: a coarse grid at once, and a fine one from a worker.

use super::axes::Side;
use crate::engine::measure::{formula_at, refusal};
use crate::engine::subject::{Case, Focus, Subject};
use crate::engine::work::{Job, Partial, Work, job_key};
use crate::model::Hint;
use crate::scenario::{Against, Capacity, Scenario};
use crate::series::{Method, Policy, Series};

/// Points across and up.
const COARSE: (usize, usize) = (9, 6);
const FINE: (usize, usize) = (49, 33);
const FINE_IF_SLOW: (usize, usize) = (25, 17);
/// A coarse grid fits a frame if the workload has no more groups than this.
const MOST_GROUPS_IN_A_FRAME: usize = 1500;

/// What is mapped.
#[derive(Clone)]
pub struct Question {
    pub scenario: Scenario,
    pub series: Series,
    pub versus: Option<Series>,
}

pub struct Grid {
    pub xs: Vec<f64>,
    pub ys: Vec<f64>,
    /// Row by row, and NaN where there is none. Beside each: by how much evictions outweigh expiries.
    pub values: Vec<[f64; 2]>,
    pub is_final: bool,
}

impl Question {
    fn has_border(&self, sides: &[Side; 2]) -> bool {
        let axes = sides.each_ref().map(|side| side.against);
        axes.contains(&Against::C) && axes.contains(&Against::F) && self.versus.is_none()
    }

    fn row(&self, sides: &[Side; 2], xs: &[f64], y: f64) -> Vec<f64> {
        let mut scenario = self.scenario.with(|moved| sides[1].set(moved, y));
        let (focus, shared) = (Focus::overall(scenario.plot.of_bytes), Subject::new(&scenario));
        let bound = Policy::Any.exact().filter(|_| self.has_border(sides));
        let (mut hints, mut row) = ([Hint::default(); 3], Vec::new());
        let mut ceiling = f64::NAN;
        for &x in xs {
            sides[0].set(&mut scenario, x);
            let is_shared = sides[0].against == Against::C;
            let case: Case =
                if is_shared { shared.clone() } else { Subject::new(&scenario) }.sized(scenario.capacity());
            let mut hit =
                |series: Series, hint: usize| formula_at(series, &case, focus, &mut hints[hint]).unwrap_or(f64::NAN);
            let own = hit(self.series, 0);
            if let Some(bound) = bound.filter(|_| !is_shared || row.is_empty()) {
                ceiling = hit(bound, 2);
            }
            let other = self.versus.filter(|_| !own.is_nan()).map_or(0.0, |versus| hit(versus, 1));
            row.extend([own - other, (ceiling - own) - (1.0 - ceiling)]);
        }
        row
    }

    /// From a worker, unless it is asked for `at_once`.
    fn grid(&self, (across, up): (usize, usize), at_once: bool, work: &mut Work) -> Option<Grid> {
        let sides = Side::both(&self.scenario);
        let (xs, ys) = (sides[0].spread(across), sides[1].spread(up));
        let numbers: Vec<f64> = if at_once {
            ys.iter().flat_map(|&y| self.row(&sides, &xs, y)).collect()
        } else {
            // The present point is no part of the key, so that dragging it keeps the grid.
            let corner = self.scenario.with(|corner| sides.iter().for_each(|side| side.set(corner, side.axis.max)));
            let name = format!("map {:?} {:?} {:?}", self.series, self.versus, sides.each_ref().map(|side| &side.axis));
            let words = Subject::new(&corner).sized(corner.capacity()).words();
            let share = if let Capacity::Percent(percent) = corner.cache.c { percent.to_bits() } else { 0 };
            let (own, xs, ys) = (self.clone(), xs.clone(), ys.clone());
            let job = move |_: &_| {
                Job::each(ys, move |&y, partial: &mut Partial| partial.numbers.extend(own.row(&sides, &xs, y)))
            };
            work.ask(job_key(&name, &[words[0], words[1], share, across as u64]), job)
                .filter(|partial| partial.is_done())?
                .numbers
                .clone()
        };
        (numbers.len() == 2 * xs.len() * ys.len()).then(|| Grid {
            xs,
            ys,
            values: numbers.as_chunks().0.to_vec(),
            is_final: false,
        })
    }

    /// The finest that is known so far.
    pub fn best(&self, here: &Case, work: &mut Work) -> Option<Grid> {
        let is_quick = |series: Series| matches!(series.entry().method, Method::Quick(_));
        let is_quick = is_quick(self.series) && self.versus.is_none_or(is_quick);
        let at_once = is_quick && here.subject.quick().len() <= MOST_GROUPS_IN_A_FRAME;
        let coarse = (!at_once).then(|| work.urgently(|work| self.grid(COARSE, false, work))).flatten();
        match self.grid(if is_quick { FINE } else { FINE_IF_SLOW }, false, work) {
            Some(fine) => Some(Grid { is_final: true, ..fine }),
            None if at_once => self.grid(COARSE, true, work),
            None => coarse,
        }
    }

    /// Why one of its formulas has no value somewhere, as far as the corners tell.
    pub fn gap(&self, sides: &[Side; 2]) -> Option<String> {
        let corners = [(0.0, 0.0), (1.0, 0.0), (0.0, 1.0), (1.0, 1.0), (0.5, 0.5)];
        corners.into_iter().find_map(|(across, up)| {
            let corner = self.scenario.with(|corner| {
                sides[0].move_to(corner, across);
                sides[1].move_to(corner, up);
            });
            let case = Subject::new(&corner).sized(corner.capacity());
            let why = |series: Series| Some(format!("{}: {}.", series.entry().label, refusal(series, &case)?));
            why(self.series).or_else(|| why(self.versus?))
        })
    }
}
