//! The map's values: a coarse grid at once, and a fine one from a worker.

use super::axes::Side;
use crate::engine::map::{Map, hit_rates};
use crate::engine::{Case, Demand, Plan, Subject, Work, caveat, reasons, refusal};
use crate::scenario::{Against, Scenario};
use crate::series::{Policy, Series};

/// Points across and up.
const COARSE: (usize, usize) = (9, 6);
const FINE: (usize, usize) = (49, 33);
const FINE_IF_SLOW: (usize, usize) = (25, 17);
/// A coarse grid fits a frame if the workload has no more groups than this.
const MOST_GROUPS_IN_A_FRAME: usize = 1500;

/// What is mapped.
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

impl Question {
    fn case(plan: &Plan) -> Case {
        Subject::new(plan).sized(plan.capacity())
    }

    /// For C against F, row by row: what the TTL alone would allow, less what the size alone would.
    pub fn border(&self, sides: &[Side; 2], grid: &Grid) -> Option<Vec<f64>> {
        let of_size = sides.iter().position(|side| side.against == Against::C)?;
        let (places, of_ttl) = ([&grid.xs, &grid.ys], 1 - of_size);
        if sides[of_ttl].against != Against::F || self.versus.is_some() {
            return None;
        }
        let formula = Some(self.series).filter(|series| series.is_quick()).or(self.series.policy().usual_formula())?;
        let timeless = Subject::new(&reasons::timeless(&self.plan));
        let by_size = hit_rates(formula, places[of_size].iter().map(|&size| timeless.sized(size as u64)));
        let at_ttl = |&ttl: &f64| Self::case(&self.plan.with(|moved| sides[of_ttl].set(moved, ttl)));
        let by_ttl = hit_rates(Policy::Any.exact()?, places[of_ttl].iter().map(at_ttl));
        let nodes = (0..grid.ys.len()).flat_map(|row| (0..grid.xs.len()).map(move |column| [column, row]));
        let values: Vec<f64> = nodes.map(|node| by_ttl[node[of_ttl]] - by_size[node[of_size]]).collect();
        grid.values.iter().chain(&values).all(|value| value.is_finite()).then_some(values)
    }

    /// From a worker, unless it is asked for `at_once`.
    fn grid(&self, (across, up): (usize, usize), at_once: bool, work: &mut Work) -> Option<Grid> {
        let sides = Side::both(&self.plan);
        // The present point is no input of the job, so that dragging it keeps the grid.
        let corner = self.plan.with(|corner| sides.iter().for_each(|side| side.set(corner, side.axis.max)));
        let Scenario { traffic, cache, plot, .. } = corner.scenario;
        let (across, up) = (sides[0].places(across), sides[1].places(up));
        let (xs, ys) = (across.values.clone(), up.values.clone());
        let map = Map { traffic, cache, of_bytes: plot.of_bytes, series: self.series, versus: self.versus, across, up };
        let rows = if at_once { ys.iter().map(|&y| map.row(y)).collect() } else { work.ask(map).finished()?.ok()? };
        Some(Grid { xs, ys, values: rows.concat(), is_final: false })
    }

    /// The finest that is known so far, in the plan's measure, with the origin's utilisation if it has a limit.
    pub fn measured(&self, here: &Case, work: &mut Work) -> Option<(Grid, Option<Vec<f64>>)> {
        let (plan, hits) = (&self.plan, self.best(here, work));
        if plan.plot.y.is_share() {
            return Some((hits?, None));
        }
        // Grace hides the wait and saves no fetch.
        let plain = plan.has_grace().then(|| Self { plan: plan.with(|plain| plain.cache.grace = None), ..*self });
        let plain = plain.map(|plain| plain.best(here, work));
        let hits = hits?;
        let served = plain
            .map_or(Some(hits.values.clone()), |plain| Some(plain?.values))
            .filter(|served| served.len() == hits.values.len())?;
        let sides = Side::both(plan);
        let (mut values, mut utilisations) = (Vec::new(), Vec::new());
        for (node, (hit, served)) in hits.values.iter().zip(served).enumerate() {
            let size = match sides.each_ref().map(|side| side.against) {
                [Against::C, _] => hits.xs[node % hits.xs.len()] as u64,
                [_, Against::C] => hits.ys[node / hits.xs.len()] as u64,
                _ => plan.capacity(),
            };
            let demand = Demand { misses: 1.0 - hit, fetches: 1.0 - served };
            values.push(plan.y_of(demand, size));
            utilisations.push(plan.origin().utilisation(demand).filter(|utilisation| utilisation.is_finite()));
        }
        Some((Grid { values, ..hits }, utilisations.into_iter().collect()))
    }

    /// The hit rates, as fine as they are known so far.
    fn best(&self, here: &Case, work: &mut Work) -> Option<Grid> {
        let are_quick = self.series.is_quick() && self.versus.is_none_or(Series::is_quick);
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
