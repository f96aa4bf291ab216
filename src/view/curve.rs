//! The Curve view: hit rates against C, α, N or F, and the approximations' errors under them.

use super::{Reading, Sweep, answer, data, line, named_line, point, rate_axis, readings};
use crate::engine::measure::{Measurement, measure, measure_at};
use crate::engine::subject::{Case, Focus};
use crate::engine::work::{Value, Work};
use crate::report::Stroke;
use crate::report::{Axis, Figure, Line, Point, Report, Role, Shape, Style, Unit};
use crate::scenario::{Against, Scenario};
use crate::series::{Series, Sizes, Trust};
use crate::spelling::format;

/// Up to this many objects, exact values with sizes are quick enough to judge a whole curve by.
const MOST_SIZED_EXACTLY: u64 = 200;

/// A scenario's cases along the axis.
struct Course<'a> {
    scenario: &'a Scenario,
    sweep: Sweep<'a>,
    readings: Vec<Reading>,
    foci: Vec<Focus>,
    dense: Places,
    sparse: Places,
}

/// Values along the x axis, and the case at each.
struct Places {
    xs: Vec<f64>,
    cases: Vec<Case>,
}

/// A series along the axis, and at the sliders. They are separate jobs, so that moving the slider
/// along the axis keeps the first.
struct Measured {
    series: Series,
    along: Measurement,
    here: Measurement,
}

impl<'a> Course<'a> {
    fn new(scenario: &'a Scenario, sweep: Sweep<'a>) -> Self {
        let readings = readings(scenario);
        let (dense, sparse) = (sweep.dense(), sweep.sparse());
        let cases = sweep.cases(&dense);
        let sparse_cases = sparse.iter().map(|x| cases[dense.partition_point(|place| place < x)].clone()).collect();
        Self {
            scenario,
            foci: readings.iter().map(|reading| reading.focus).collect(),
            readings,
            sweep,
            dense: Places { xs: dense, cases },
            sparse: Places { xs: sparse, cases: sparse_cases },
        }
    }

    fn places(&self, series: Series) -> &Places {
        if series.is_simulated() { &self.sparse } else { &self.dense }
    }

    fn measure(&self, series: Series, work: &mut Work) -> Measured {
        let here = measure_at(series, &self.sweep.here, &self.foci, work);
        Measured { series, along: measure(series, &self.places(series).cases, &self.foci, work), here }
    }

    /// Named as `shown` would have them.
    fn lines(&self, shown: &Scenario, measured: &Measured) -> impl Iterator<Item = Line> {
        self.readings.iter().enumerate().map(move |(focus, reading)| {
            let line = line(shown, measured.series, reading, &self.places(measured.series).xs, &measured.along, focus);
            // Points with no formula beside them are joined, so that the eye can follow a policy.
            let policy = measured.series.policy();
            let has_formula =
                shown.shown_series().iter().any(|other| !other.is_simulated() && other.policy() == policy);
            Line {
                style: if has_formula {
                    line.style
                } else {
                    Style::new(policy.row().colour, Shape::Trail(policy.row().marker))
                },
                at_cursor: measured.here.get(0, focus).map(|value| point(shown, self.sweep.here_x, value)),
                note: measured.here.note.clone().or(line.note),
                pending: line.pending || measured.here.pending,
                ..line
            }
        })
    }

    /// What an approximation is judged by: the exact value where there is one, else a simulation.
    fn reference(&self, series: Series) -> Option<Series> {
        let (policy, workload) = (series.policy(), &self.sweep.here.subject.workload);
        let holds_along_axis = |exact: &Series| {
            let holds = exact.entry().holds;
            if !holds.freshness && (workload.goes_stale() || self.scenario.plot.against == Against::F) {
                return false;
            }
            if self.scenario.replays() {
                return exact.follows_trace();
            }
            let takes_sizes = holds.sizes == Sizes::SmallCatalogue && workload.objects() <= MOST_SIZED_EXACTLY;
            workload.common_space().is_some() || takes_sizes
        };
        let exact = policy.exact().filter(holds_along_axis);
        exact.or(policy.simulation()).filter(|_| series.entry().trust == Trust::Approximate)
    }

    fn errors(&self, measured: &Measured, reference: &Measured) -> impl Iterator<Item = Line> {
        let difference = |x: f64, own: Option<Value>, truth: Option<Value>| {
            let (own, truth) = (point(self.scenario, x, own?), point(self.scenario, x, truth?));
            let interval = truth.interval.map(|(low, high)| (own.y - high, own.y - low));
            // Below this the exact methods' own rounding would show.
            Some(Point { y: if (own.y - truth.y).abs() < 1e-10 { 0.0 } else { own.y - truth.y }, interval, ..truth })
        };
        self.readings.iter().enumerate().map(move |(focus, reading)| {
            let points = self.places(reference.series).xs.iter().enumerate().filter_map(|(case, &x)| {
                let own = self.dense.xs.partition_point(|&place| place < x);
                difference(x, measured.along.get(own, focus), reference.along.get(case, focus))
            });
            let mut line = named_line(self.scenario, measured.series, reading, points, &reference.along);
            line.at_cursor = difference(self.sweep.here_x, measured.here.get(0, focus), reference.here.get(0, focus));
            if reference.series.is_simulated() {
                // Two formulas of one policy share a colour, so the dashed one takes another marker.
                let is_dashed = measured.series.entry().stroke == Stroke::Dashed;
                line.style.shape = Shape::Trail(measured.series.policy().row().marker.after(usize::from(is_dashed)));
            }
            Line { tag: None, note: None, ..line }
        })
    }
}

pub fn report(scenario: &Scenario, work: &mut Work) -> Report {
    let course = Course::new(scenario, Sweep::new(scenario));
    let sweep = &course.sweep;
    let all: Vec<Measured> = scenario.shown_series().into_iter().map(|series| course.measure(series, work)).collect();
    let lines = all.iter().flat_map(|measured| course.lines(scenario, measured)).collect();
    let y = rate_axis(scenario);
    let title = format!("{} against {}", y.label, sweep.symbol);
    let mut main =
        Figure::new("curve", title, Role::Main, sweep.axis.clone(), y, lines).with_cursor(sweep.here_x, sweep.symbol);
    main.zoomable = true;
    if scenario.plot.zoom.is_some() {
        main.y.max = main.y.min;
    }
    let as_shown = |hit: f64| if scenario.plot.show_miss { 1.0 - hit } else { hit };
    if let Some(target) = scenario.plot.target {
        main = main.with_rule(false, as_shown(target), format!("target {}", format::share(as_shown(target))));
    }
    if let Some(cap) = data::cap(scenario) {
        main = main.with_rule(false, as_shown(cap), "cap set by first requests");
    }

    if let Some(real) = data::real_hit_rate(scenario) {
        let label = format!("your cache, by the log: {}", format::percent(as_shown(real), 3));
        main = main.with_rule(false, as_shown(real), label);
    }

    let shown = || all.iter().filter(|measured| !scenario.hides(measured.series));
    let headline = shown()
        .find(|measured| measured.here.first().is_some() || measured.here.pending)
        .or(shown().next())
        .unwrap_or(&all[0]);
    let truth = course
        .reference(headline.series)
        .filter(|_| !scenario.replays())
        .map(|series| (series, measure_at(series, &sweep.here, &course.foci, work)));
    let mut report =
        answer::report(scenario, &sweep.here, course.foci[0], (headline.series, &headline.here), truth, work);
    if let Some(pin) = &scenario.pin {
        add_pinned(&course, pin, &mut main, &mut report, work);
    }
    report.figures.push(main);
    report.figures.extend(scenario.plot.show_errors.then(|| error_strip(&course, &all, work)).flatten());
    let at_sliders: Vec<(Series, Value)> =
        all.iter().filter_map(|measured| Some((measured.series, measured.here.first()?))).collect();
    data::extend(scenario, &at_sliders, &mut report);
    report
}

fn add_pinned(course: &Course, pin: &Scenario, main: &mut Figure, report: &mut Report, work: &mut Work) {
    let Some(sweep) = course.sweep.of_other(pin) else {
        return report.details.push("The pinned curves have no place on this axis.".into());
    };
    let pinned = Course::new(pin, sweep);
    let shown = pin.with(|shown| shown.plot.show_miss = course.scenario.plot.show_miss);
    let here = pinned.sweep.cases(&[course.sweep.here_x.min(1e18)]).remove(0);
    for series in pin.shown_series().into_iter().filter(|series| !pin.hides(*series)) {
        // A pinned simulation would be run again beside the live one, and a pinned trace may be gone.
        if series.is_simulated() || (pin.replays() && series.follows_trace()) {
            continue;
        }
        let at_cursor = if course.sweep.here_x.is_finite() { &here } else { &pinned.sweep.here };
        let measured = Measured {
            series,
            along: measure(series, &pinned.dense.cases, &pinned.foci, work),
            here: measure_at(series, at_cursor, &pinned.foci, work),
        };
        for mut line in pinned.lines(&shown, &measured) {
            (line.id, line.label, line.tag) = (format!("pinned-{}", line.id), format!("Pinned {}", line.label), None);
            line.style.faded = true;
            line.at_cursor = line.at_cursor.map(|point| Point { x: course.sweep.here_x, ..point });
            main.lines.push(line);
        }
    }
    main.caption = format!("Pinned, in pale: {}.", answer::parameters(pin));
}

fn error_strip(course: &Course, all: &[Measured], work: &mut Work) -> Option<Figure> {
    let (mut lines, mut references): (Vec<Line>, Vec<Measured>) = (Vec::new(), Vec::new());
    for measured in all {
        let Some(series) = course.reference(measured.series) else { continue };
        let known = references.iter().position(|reference| reference.series == series).unwrap_or_else(|| {
            references.push(course.measure(series, work));
            references.len() - 1
        });
        lines.extend(course.errors(measured, &references[known]));
    }
    let simulated = references.iter().filter(|reference| reference.series.is_simulated()).count();
    let against = match simulated {
        _ if course.scenario.replays() => "the replay",
        0 => "exact",
        some if some < references.len() => "exact, or simulation",
        _ => "simulation",
    };
    let note = references
        .first()?
        .along
        .note
        .as_ref()
        .map_or("Nothing to compare with here".into(), |note| format::capitalised(note));
    let y = Axis::linear("error", "Points", Unit::Points);
    let strip = Figure::new(
        "errors",
        format!("Error against {against}, in points"),
        Role::Strip,
        course.sweep.axis.clone(),
        y,
        lines,
    );
    Some(
        Figure { zoomable: true, placeholder: note, ..strip }
            .with_cursor(course.sweep.here_x, "")
            .with_rule(false, 0.0, ""),
    )
}
