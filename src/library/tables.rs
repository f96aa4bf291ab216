//! A scenario's numbers, computed to the end: for the library's users and the command line.

use std::borrow::Cow;

use crate::Error;
use crate::engine::complete::complete;
use crate::engine::job::Awaited;
use crate::engine::observed::{self, Band};
use crate::engine::shortest_ttl::{Memory, Ttl, shortest_ttl};
use crate::engine::sizing::{Aim, Size};
use crate::engine::subject::USUAL_RATE;
use crate::engine::{
    Env, Focus, Kind, Measurement, Plan, Results, Subject, Value, Work, caveat, learning, measure_fetches, measure_in,
    refusal,
};
use crate::report::csv::Table;
use crate::report::{Line, Report};
use crate::scenario::{Against, Measure, Popularity, Scenario, Target};
use crate::series::{Policy, Series};
use crate::spelling::format;
use crate::view::{self, Reading, Sweep};

/// The trace, if there is one, who hears how far the work is, and what has been worked out so far.
pub(crate) struct Context<'a> {
    env: Env,
    on_progress: Box<dyn FnMut(f64) + 'a>,
    results: Results,
}

/// What `curve` reads: the page's lines, then the other metric and each class.
fn readings(plan: &Plan, subject: &Subject) -> (Vec<Reading>, usize) {
    let mut readings = view::readings(plan);
    let main = readings.len();
    if !plan.plot.y.is_share() {
        return (readings, main);
    }
    if plan.plot.ranks.is_empty() && subject.workload.sizes_differ() && (plan.by_bytes() || plan.kind == Kind::Law) {
        readings.push(Reading::suffixed(
            Focus::overall(!plan.plot.of_bytes),
            if plan.plot.of_bytes { "_requests" } else { "_bytes" }.into(),
        ));
    }
    if plan.plot.ranks.is_empty() && plan.traffic.popularity == Popularity::Mix {
        let classes = 0..plan.traffic.classes.len();
        readings.extend(
            classes.clone().map(|class| Reading::suffixed(Focus::Class(class), format!("_class{}", class + 1))),
        );
        readings.extend(classes.map(|class| Reading::suffixed(Focus::Part(class), format!("_part{}", class + 1))));
    }
    (readings, main)
}

/// What the reader of a table should know beside its numbers.
pub(crate) fn remarks(plan: &Plan) -> Vec<String> {
    let mut remarks: Vec<String> =
        crate::view::warnings(plan).into_iter().map(|text| format!("Warning: {text}")).collect();
    remarks.extend(view::account(plan, None));
    remarks.extend(view::ideal_notice(plan, "give --now auto"));
    if let Some(Ok(fit)) = observed::fit(plan) {
        remarks.push(format!(
            "The observed hit rates give alpha = {} with n = {}, and the misfit is {}.",
            fit.alpha,
            fit.n,
            format::points(fit.misfit)
        ));
    }
    if let Some([flat, steep]) = plan.skew_range() {
        remarks.push(format!(
            "Warning: alpha = {} is only a guess, and the range is for {} to {}. One observed hit rate (--seen) \
             narrows it, and so does a log (--file).",
            plan.traffic.alpha, flat.traffic.alpha, steep.traffic.alpha
        ));
    }
    let reads_clock = plan.shown_series().into_iter().any(Series::reads_clock);
    if reads_clock && plan.request_rate().is_none() {
        remarks.push(format!("Redis goes by the clock, and {USUAL_RATE} requests a second are assumed."));
    }
    remarks
}

/// The series that the user has named. Otherwise the usual formulas that hold, led by the one that answers on the
/// page. A search by simulation is slow, so it runs only where nothing else would answer.
pub(crate) fn series_to_size(plan: &Plan) -> Vec<Series> {
    let mut all = plan.shown_series();
    if plan.plot.series.is_some() {
        return all;
    }
    let here = Subject::new(plan).at(0);
    let answering = view::series_to_draw(plan, &here).1;
    let was_first = answering == all[0];
    if plan.learned().is_some() {
        return vec![answering];
    }
    all.retain(|&series| !series.is_simulated() && refusal(series, &here).is_none());
    if !all.contains(&answering) && (!was_first || all.is_empty()) {
        all.insert(0, answering);
    }
    all
}

pub(crate) fn aim(plan: &Plan, target: Target) -> Aim {
    Aim { target, origin: plan.origin(), focus: view::readings(plan)[0].focus }
}

/// In which rows the first series overloads the origin.
fn overloads(plan: &Plan, xs: &[f64], first: &Measurement) -> Option<String> {
    let is_overloaded = |case: &usize| {
        first.get(*case, 0).is_some_and(|value| view::measures::is_known_to_overload(plan, value.demand()))
    };
    let count = (0..xs.len()).filter(is_overloaded).count();
    let name = plan.shown_series()[0].name();
    (count > 0).then(|| {
        format!(
            "Warning: By {name}, the origin is overloaded in {count} of {}.",
            format::counted(xs.len() as f64, "row")
        )
    })
}

/// The plan, with the law that its observed hit rates call for.
pub(crate) fn checked(plan: &Plan) -> Result<Cow<'_, Plan>, Error> {
    plan.check()?;
    observed::resolved(plan).map_err(|reason| Error::at("seen", reason))
}

/// With observed hit rates, the band round each of LRU's formulas.
fn add_bands(plan: &Plan, sweep: &Sweep, measurements: &[Measurement], table: &mut Table) {
    let is_banded = matches!(plan.plot.against, Against::C | Against::F) && plan.plot.ranks.is_empty();
    if plan.traffic.seen.is_empty() || !is_banded {
        return;
    }
    let xs: Vec<f64> = table.rows.iter().map(|row| row[0].unwrap_or_default()).collect();
    let places: Vec<Plan> = xs.iter().map(|&x| sweep.at(x)).collect();
    for (series, measurement) in plan.shown_series().into_iter().zip(measurements) {
        if series.is_simulated() || series.policy() != Policy::Lru {
            continue;
        }
        table.columns.extend(["low", "high"].map(|end| format!("{}_{end}", series.name())));
        for (case, (row, place)) in table.rows.iter_mut().zip(&places).enumerate() {
            let ends = Band::of(place).zip(measurement.get(case, 0)).and_then(|(band, value)| {
                let interval = Some(band.around(place.in_objects(place.cache.c), value.hit));
                view::point(plan, xs[case], Value { interval, ..value }).interval
            });
            row.extend([ends.map(|ends| ends.0), ends.map(|ends| ends.1)].map(|end| end.filter(|end| end.is_finite())));
        }
    }
    let sizes: Vec<u64> = places.iter().map(Plan::capacity).collect();
    table.notes.extend(view::doubts_of_observed(plan, &sizes).iter().map(|doubt| format!("Warning: {doubt}")));
}

impl<'a> Context<'a> {
    pub fn new(env: Env, on_progress: impl FnMut(f64) + 'a) -> Self {
        Self { env, on_progress: Box::new(on_progress), results: Results::new() }
    }

    pub fn quiet(env: Env) -> Self {
        Self::new(env, |_| {})
    }

    pub fn complete<T>(&mut self, build: impl Fn(&mut Work) -> T + Sync) -> T {
        complete(&self.env, &mut self.results, &mut self.on_progress, build)
    }

    /// Checks a scenario, and learns its log if it needs that.
    pub fn plan(&mut self, scenario: &Scenario) -> Result<Plan, Error> {
        scenario.check()?;
        self.complete(|work| learning::plan(scenario, work)).unwrap_or(Err(String::new())).map_err(Error::new)
    }

    /// At the cache sizes given, or along the scenario's x axis.
    pub fn curve(&mut self, plan: &Plan, sizes: Option<&[u64]>) -> Result<Table, Error> {
        let against = if sizes.is_some() { Against::C } else { plan.plot.against };
        let given = &plan.with(|along| along.plot.against = against);
        let plan = &*checked(given)?;
        let (sweep, all) = (Sweep::new(plan), plan.shown_series());
        let xs = match sizes {
            Some(sizes) => sizes.iter().map(|&size| size as f64).collect(),
            None if all.iter().any(|&series| plan.is_sparse(series))
                && plan.get("points") == Scenario::default().get("points") =>
            {
                sweep.sparse()
            }
            None => sweep.dense(),
        };
        if given.plot.each.is_none() {
            return Ok(self.table(plan, &xs));
        }
        let mut table = Table::of_lines(sweep.axis.id, &xs, &[]);
        let first = plan.first_series();
        for member in given.members() {
            let own = self.complete(|work| view::resolved_plan(&member.scenario, work)).unwrap_or(Err(String::new()));
            let own = own.map_err(|reason| Error::at("each", reason))?.with(|one| one.plot.series = Some(vec![first]));
            sweep.of_other(&own).ok_or_else(|| Error::at("each", "its values differ in the unit of the x axis"))?;
            table.join(self.table(&own, &xs).renamed(first.name(), &member.suffix));
        }
        let others: Vec<Series> = all.into_iter().filter(|&series| series != first).collect();
        if !others.is_empty() {
            table.join(self.table(&plan.with(|rest| (rest.plot.series, rest.plot.each) = (Some(others), None)), &xs));
        }
        Ok(table)
    }

    /// Every series at these places along the x axis.
    fn table(&mut self, plan: &Plan, xs: &[f64]) -> Table {
        let (sweep, all) = (Sweep::new(plan), plan.shown_series());
        let (readings, main) = readings(plan, &sweep.here.subject);
        let foci: Vec<Focus> = readings.iter().map(|reading| reading.focus).collect();
        let measurements: Vec<Measurement> = self.complete(|work| {
            let cases = Sweep::new(plan).cases(xs);
            let measure = |&series: &Series| {
                let mut measurement = measure_in(plan.plot.y, series, &cases, &foci, work);
                if let Some(caveat) = cases.iter().find_map(|case| caveat(series, case)) {
                    measurement.note.get_or_insert(caveat.into());
                }
                measurement
            };
            all.iter().map(measure).collect()
        });
        let mut lines: Vec<(usize, Line)> = Vec::new();
        for (&series, measurement) in all.iter().zip(&measurements) {
            let line = |(index, reading)| (index, view::line(plan, series, reading, xs, measurement, index));
            lines.extend(readings.iter().enumerate().map(line));
        }
        lines.retain(|(index, line)| *index < main || !line.points.is_empty());
        // The further columns of a series would only repeat its note.
        lines.iter_mut().filter(|(index, _)| *index >= main).for_each(|(_, line)| line.note = None);
        lines.sort_by_key(|(index, _)| *index >= main);
        let mut table = Table::of_lines(sweep.axis.id, xs, &lines.iter().map(|(_, line)| line).collect::<Vec<_>>());
        add_bands(plan, &sweep, &measurements, &mut table);
        self.add_skew_range(plan, xs, &mut table);
        if plan.cache.grace.is_some() || plan.hides_fetches() {
            self.add_origin(plan, xs, foci[0], &mut table);
        }
        table.notes.extend(overloads(plan, xs, &measurements[0]));
        if plan.plot.y == Measure::Cost && plan.plot.against == Against::C && !measurements[0].is_blank() {
            table.notes.push(self.complete(|work| view::cheapest_size(plan, all[0], xs, work).0.text()));
        }
        table.notes.extend(remarks(plan));
        table
    }

    /// Where α is only a guess, the least and the most that each formula gives in its range.
    fn add_skew_range(&mut self, plan: &Plan, xs: &[f64], table: &mut Table) {
        let Some([flat, steep]) = plan.skew_range().filter(|_| plan.plot.against != Against::Skew) else { return };
        let foci = [view::readings(plan)[0].focus];
        for series in plan.shown_series().into_iter().filter(|series| !series.is_simulated()) {
            let all = self.complete(|work| {
                [plan, &flat, &steep]
                    .map(|law| measure_in(plan.plot.y, series, &Sweep::new(law).cases(xs), &foci, work))
            });
            table.columns.extend(["low", "high"].map(|end| format!("{}_{end}", series.name())));
            for (case, row) in table.rows.iter_mut().enumerate() {
                let ys = all.iter().filter_map(|one| Some(view::point(plan, xs[case], one.get(case, 0)?).y));
                row.extend([f64::min, f64::max].map(|pick| ys.clone().reduce(pick).filter(|end| end.is_finite())));
            }
        }
    }

    /// For each series, the share of the requests that cause a fetch.
    fn add_origin(&mut self, plan: &Plan, xs: &[f64], focus: Focus, table: &mut Table) {
        let all = plan.shown_series();
        let fetches: Vec<_> = self.complete(|work| {
            let cases = Sweep::new(plan).cases(xs);
            all.iter().map(|&series| measure_fetches(series, &cases, focus, work)).collect()
        });
        for (series, fetches) in all.iter().zip(fetches) {
            table.columns.push(format!("{}_origin", series.name()));
            for (case, row) in table.rows.iter_mut().enumerate() {
                row.push(fetches.get(case, 0).map(|value| value.miss));
            }
        }
    }

    /// Runs a search for the target to its end.
    fn search<T>(
        &mut self,
        plan: &Plan,
        series: Series,
        target: Target,
        search: impl Fn(&Plan, Aim, &mut Work) -> Awaited<T> + Sync,
    ) -> Result<T, Error> {
        let plan = &*checked(plan)?;
        if plan.plot.ranks.len() > 1 {
            return Err(Error::at("rank", "a size or a TTL is found for one rank at a time"));
        }
        let found = self.complete(|work| search(plan, aim(plan, target), work));
        found.unwrap_or(Err(String::new())).map_err(|reason| Error::new(format!("{}: {reason}", series.name())))
    }

    pub fn size(&mut self, plan: &Plan, series: Series, target: Target) -> Result<Size, Error> {
        self.search(plan, series, target, |plan, aim, work| view::smallest_size(plan, series, aim, work))
    }

    pub fn ttl(&mut self, plan: &Plan, series: Series, target: Target, memory: Memory) -> Result<Ttl, Error> {
        self.search(plan, series, target, |plan, aim, work| shortest_ttl(plan, series, aim, memory, work))
    }

    pub fn report(&mut self, scenario: &Scenario) -> Result<Report, Error> {
        checked(&Plan::of(scenario))?;
        Ok(self.complete(|work| view::report(scenario, work)))
    }
}
