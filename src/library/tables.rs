//! A scenario's numbers, computed to the end: for the library's users and the command line.

use std::borrow::Cow;

use crate::Error;
use crate::engine::complete::complete;
use crate::engine::observed::{self, Band};
use crate::engine::sizing::{Size, size_for};
use crate::engine::subject::USUAL_RATE;
use crate::engine::{
    Env, Focus, Kind, Plan, Results, Subject, Work, caveat, learning, measure, measure_fetches, refusal,
};
use crate::report::csv::Table;
use crate::report::{Line, Report};
use crate::scenario::{Against, Popularity, Scenario};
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
    let reads_clock = plan.shown_series().iter().filter_map(|series| series.spec()).any(|spec| spec.reads_clock);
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

/// The plan, with the law that its observed hit rates call for.
fn checked(plan: &Plan) -> Result<Cow<'_, Plan>, Error> {
    plan.check()?;
    observed::resolved(plan).map_err(|reason| Error::at("seen", reason))
}

/// With observed hit rates, the band round each of LRU's formulas.
fn add_bands(plan: &Plan, sweep: &Sweep, table: &mut Table) {
    let is_banded = matches!(plan.plot.against, Against::C | Against::F) && plan.plot.ranks.is_empty();
    if plan.traffic.seen.is_empty() || !is_banded {
        return;
    }
    let places: Vec<Plan> = table.rows.iter().map(|row| sweep.at(row[0].unwrap_or_default())).collect();
    let shown = |hit: f64| if plan.plot.show_miss { 1.0 - hit } else { hit };
    for (series, column) in plan.shown_series().into_iter().zip(1..) {
        if series.is_simulated() || series.policy() != Policy::Lru {
            continue;
        }
        table.columns.extend(["low", "high"].map(|end| format!("{}_{end}", series.name())));
        for (row, place) in table.rows.iter_mut().zip(&places) {
            let band = Band::of(place).zip(row[column]);
            let ends = band.map(|(band, rate)| band.around(place.in_objects(place.cache.c), shown(rate)));
            let ends = ends.map(|(low, high)| (shown(low), shown(high)));
            row.extend([ends.map(|(a, b)| a.min(b)), ends.map(|(a, b)| a.max(b))]);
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
        let plan = &*checked(plan)?;
        let against = if sizes.is_some() { Against::C } else { plan.plot.against };
        let plan = &plan.with(|along| along.plot.against = against);
        let (sweep, all) = (Sweep::new(plan), plan.shown_series());
        let (readings, main) = readings(plan, &sweep.here.subject);
        let foci: Vec<Focus> = readings.iter().map(|reading| reading.focus).collect();
        let xs = match sizes {
            Some(sizes) => sizes.iter().map(|&size| size as f64).collect(),
            None if (plan.learned().is_some() || all.iter().any(|series| series.is_simulated()))
                && plan.get("points") == Scenario::default().get("points") =>
            {
                sweep.sparse()
            }
            None => sweep.dense(),
        };
        let mut lines: Vec<(usize, Line)> = self.complete(|work| {
            let cases = Sweep::new(plan).cases(&xs);
            let lines_of = |&series: &Series| {
                let mut measurement = measure(series, &cases, &foci, work);
                if let Some(caveat) = cases.iter().find_map(|case| caveat(series, case)) {
                    measurement.note.get_or_insert(caveat.into());
                }
                let line = |(index, reading): (usize, &Reading)| {
                    (index, crate::view::line(plan, series, reading, &xs, &measurement, index))
                };
                readings.iter().enumerate().map(line).collect::<Vec<_>>()
            };
            all.iter().flat_map(lines_of).collect()
        });
        lines.retain(|(index, line)| *index < main || !line.points.is_empty());
        // The further columns of a series would only repeat its note.
        lines.iter_mut().filter(|(index, _)| *index >= main).for_each(|(_, line)| line.note = None);
        lines.sort_by_key(|(index, _)| *index >= main);
        let mut table = Table::of_lines(sweep.axis.id, &xs, &lines.iter().map(|(_, line)| line).collect::<Vec<_>>());
        add_bands(plan, &sweep, &mut table);
        if plan.cache.grace.is_some() || plan.has_grace() {
            self.add_origin(plan, &xs, foci[0], &mut table);
        }
        table.notes.extend(remarks(plan));
        Ok(table)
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

    pub fn size(&mut self, plan: &Plan, series: Series, target: f64) -> Result<Size, Error> {
        let plan = &*checked(plan)?;
        if plan.plot.ranks.len() > 1 {
            return Err(Error::at("rank", "a size is found for one rank at a time"));
        }
        let focus = view::readings(plan)[0].focus;
        let size = self.complete(|work| size_for(series, &Subject::new(plan), focus, target, work));
        let size =
            size.unwrap_or(Err(String::new())).map_err(|reason| Error::new(format!("{}: {reason}", series.name())))?;
        let band = Band::of(plan).filter(|_| series.policy() == Policy::Lru && focus == Focus::Requests);
        Ok(band.map_or(size, |band| band.corrected(plan, size, target)))
    }

    pub fn report(&mut self, scenario: &Scenario) -> Result<Report, Error> {
        checked(&Plan::of(scenario))?;
        Ok(self.complete(|work| view::report(scenario, work)))
    }
}
