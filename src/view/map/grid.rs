//! The map's values: a coarse grid at once, and a fine one from a worker.

use super::axes::Side;
use crate::engine::measure::{caveat, formula_at, refusal};
use crate::engine::plan::Plan;
use crate::engine::subject::{Case, Focus, Subject};
use crate::engine::work::{Job, Partial, Work, job_key};
use crate::model::Hint;
use crate::scenario::{Against, Capacity, Limit};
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
    pub plan: Plan,
    pub series: Series,
    pub versus: Option<Series>,
}

pub struct Grid {
    pub xs: Vec<f64>,
    pub ys: Vec<f64>,
    /// Row by row, and NaN where there is none.
    pub values: Vec<f64>,
    pub is_final: bool,
}

fn is_quick(series: Series) -> bool {
    matches!(series.entry().method, Method::Quick(_))
}

impl Question {
    fn case(plan: &Plan) -> Case {
        Subject::new(plan).sized(plan.capacity())
    }

    /// NaN where a formula has no value, or is known to be far off.
    fn hit(&self, series: Series, case: &Case, hint: &mut Hint) -> f64 {
        let value = formula_at(series, case, Focus::overall(self.plan.plot.of_bytes), hint);
        value.filter(|_| caveat(series, case).is_none()).unwrap_or(f64::NAN)
    }

    fn row(&self, sides: &[Side; 2], xs: &[f64], y: f64) -> Vec<f64> {
        let mut plan = self.plan.with(|moved| sides[1].set(moved, y));
        let (shared, mut hints) = (Subject::new(&plan), [Hint::default(); 2]);
        let value = |&x: &f64| {
            sides[0].set(&mut plan.scenario, x);
            let case = if sides[0].against == Against::C { shared.sized(plan.capacity()) } else { Self::case(&plan) };
            let own = self.hit(self.series, &case, &mut hints[0]);
            own - self.versus.filter(|_| !own.is_nan()).map_or(0.0, |versus| self.hit(versus, &case, &mut hints[1]))
        };
        xs.iter().map(value).collect()
    }

    /// For C against F, row by row: what the TTL alone would allow, less what the size alone would.
    pub fn border(&self, sides: &[Side; 2], grid: &Grid) -> Option<Vec<f64>> {
        let of_size = sides.iter().position(|side| side.against == Against::C)?;
        let (places, of_ttl) = ([&grid.xs, &grid.ys], 1 - of_size);
        if sides[of_ttl].against != Against::F || self.versus.is_some() {
            return None;
        }
        let formula = Some(self.series).filter(|&series| is_quick(series)).or(self.series.policy().usual_formula())?;
        let (bound, mut hint) = (Policy::Any.exact()?, Hint::default());
        let timeless = Subject::new(&self.plan.with(|timeless| timeless.cache.f = Limit::NONE));
        let by_size: Vec<f64> =
            places[of_size].iter().map(|&size| self.hit(formula, &timeless.sized(size as u64), &mut hint)).collect();
        let at_ttl = |&ttl: &f64| {
            self.hit(bound, &Self::case(&self.plan.with(|moved| sides[of_ttl].set(moved, ttl))), &mut hint)
        };
        let by_ttl: Vec<f64> = places[of_ttl].iter().map(at_ttl).collect();
        let nodes = (0..grid.ys.len()).flat_map(|row| (0..grid.xs.len()).map(move |column| [column, row]));
        let values: Vec<f64> = nodes.map(|node| by_ttl[node[of_ttl]] - by_size[node[of_size]]).collect();
        grid.values.iter().chain(&values).all(|value| value.is_finite()).then_some(values)
    }

    /// From a worker, unless it is asked for `at_once`.
    fn grid(&self, (across, up): (usize, usize), at_once: bool, work: &mut Work) -> Option<Grid> {
        let sides = Side::both(&self.plan);
        let (xs, ys) = (sides[0].spread(across), sides[1].spread(up));
        let numbers: Vec<f64> = if at_once {
            ys.iter().flat_map(|&y| self.row(&sides, &xs, y)).collect()
        } else {
            // The present point is no part of the key, so that dragging it keeps the grid.
            let corner = self.plan.with(|corner| sides.iter().for_each(|side| side.set(corner, side.axis.max)));
            let name = format!("map {:?} {:?} {:?}", self.series, self.versus, sides.each_ref().map(|side| &side.axis));
            let words = Self::case(&corner).words();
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
        (numbers.len() == xs.len() * ys.len()).then_some(Grid { xs, ys, values: numbers, is_final: false })
    }

    /// The finest that is known so far.
    pub fn best(&self, here: &Case, work: &mut Work) -> Option<Grid> {
        let are_quick = is_quick(self.series) && self.versus.is_none_or(is_quick);
        let at_once = are_quick && here.subject.quick().len() <= MOST_GROUPS_IN_A_FRAME;
        let coarse = (!at_once).then(|| work.urgently(|work| self.grid(COARSE, false, work))).flatten();
        match self.grid(if are_quick { FINE } else { FINE_IF_SLOW }, false, work) {
            Some(fine) => Some(Grid { is_final: true, ..fine }),
            None if at_once => self.grid(COARSE, true, work),
            None => coarse,
        }
    }

    /// Why one of its formulas has no value somewhere, as far as the corners tell.
    pub fn gap(&self, sides: &[Side; 2]) -> Option<String> {
        let corners = [(0.0, 0.0), (1.0, 0.0), (0.0, 1.0), (1.0, 1.0), (0.5, 0.5)];
        corners.into_iter().find_map(|(across, up)| {
            let corner = self.plan.with(|corner| {
                sides[0].move_to(corner, across);
                sides[1].move_to(corner, up);
            });
            let case = Self::case(&corner);
            let why = |series: Series| {
                Some(format!("{}: {}.", series.entry().label, refusal(series, &case).or(caveat(series, &case))?))
            };
            why(self.series).or_else(|| why(self.versus?))
        })
    }
}
