//! The Fleet view: several caches in three layouts. The second level and the miss stream are folded away below.

mod layouts;
mod miss_stream;
mod second_level;

pub use layouts::{Choice, choices};

use super::{amount, measures};
use crate::engine::fleet::{Fleet, FleetRun, Simulated};
use crate::engine::{Case, Demand, Partial, Plan, Subject, Work};
use crate::report::{Axis, Figure, Line, Point, Report, Role, Sentence, Unit};
use crate::scenario::Measure;
use crate::spelling::format;

/// The formulas are usually within one percentage point of a simulation.
const FAR_OFF: f64 = 0.02;
const NUMBERS_OF_CACHES: [u64; 16] = [1, 2, 3, 4, 6, 10, 15, 20, 30, 50, 70, 100, 200, 300, 500, 1000];
const NUMBERS_SIMULATED: [u64; 3] = [1, 10, 100];

/// A place on an axis, and its simulation.
type Run = (f64, Partial<Simulated>);

/// Fewer points for a large table, to stay within a frame or two.
fn points(here: &Case, usual: usize) -> usize {
    (40_000 / here.subject.quick().len()).max(9).min(usual)
}

fn simulated_line(line: Line, at_cursor: &Run, along: &[Run], read: &dyn Fn(f64, Simulated) -> Option<Point>) -> Line {
    let point = |(x, partial): &Run| read(*x, partial.output?).filter(|point| point.y.is_finite());
    let all = || std::iter::once(at_cursor).chain(along).map(|(_, partial)| partial);
    Line {
        points: along.iter().filter_map(point).collect(),
        at_cursor: point(at_cursor),
        note: all().find_map(|partial| partial.note.clone()),
        pending: all().any(|partial| !partial.is_done()),
        ..line
    }
}

fn answer(plan: &Plan, choices: &[Choice; 3], fleet: &Fleet) -> Sentence {
    let caches = plan.levels.edges;
    let [separate, hashed, shielded] = choices.each_ref().map(|choice| {
        let flows = choice.layout.flows(fleet, caches);
        let demand = Demand::of_misses(flows.origin);
        match plan.plot.y {
            Measure::Hit | Measure::Miss => format::percent(choice.y(plan, caches, flows), 3),
            Measure::Latency if plan.origin().is_overloaded(demand) => "unbounded (overloaded)".into(),
            _ => measures::other_text(plan, choice.y(plan, caches, flows), demand),
        }
    });
    let (each, second) = (amount(plan, plan.capacity() as f64), amount(plan, choices[2].second_size as f64));
    let (who, others) = match caches {
        1 => ("one LRU cache".into(), String::new()),
        _ => (format::counted(caches as f64, "separate LRU cache"), format!("Shared by hash: {hashed}. ")),
    };
    let (before, rest, gist) = match plan.plot.y {
        Measure::Hit => ("", " of requests hit", "Hit rate"),
        Measure::Miss => ("", " of requests reach the origin", "Reach the origin"),
        Measure::Origin => ("the origin gets ", "", "Origin's load"),
        Measure::Latency => ("the mean latency is ", "", "Mean latency"),
        Measure::Cost => ("the cost is ", "", "Cost"),
    };
    let after = format!("{rest}. {others}With a second level of {second}: {shielded}.");
    Sentence::new(format!("With {who} of {each}, {before}"), separate, after).about(format!("{gist}, if separate"))
}

fn against_caches(plan: &Plan, here: &Case, fleet: &Fleet, choices: &[Choice; 3], work: &mut Work) -> Figure {
    let caches = plan.levels.edges;
    let most = if caches > 100 { 1000 } else { 100 };
    let stride = NUMBERS_OF_CACHES.len().div_ceil(points(here, NUMBERS_OF_CACHES.len()));
    let mut numbers: Vec<u64> = NUMBERS_OF_CACHES.into_iter().step_by(stride).filter(|&number| number < most).collect();
    numbers.push(most);
    let (mut lines, mut simulated, mut highest) = (Vec::new(), Vec::new(), 0.0);
    for choice in choices {
        let point = |number: u64| Point::at(number as f64, choice.y(plan, number, choice.layout.flows(fleet, number)));
        let points: Vec<Point> = numbers.iter().map(|&number| point(number)).collect();
        let at_cursor = Some(point(caches)).filter(|point| point.y.is_finite());
        highest = at_cursor.map_or(highest, |point| point.y.max(highest));
        let note = points.iter().any(|point| point.y.is_infinite()).then(|| measures::NO_STEADY_LATENCY.into());
        let line = Line::new(choice.id, choice.title, choice.colour.line(choice.stroke), points);
        lines.push(Line { at_cursor, note, ..line.sought_at(numbers.iter().map(|&number| number as f64)) });

        let mut simulate =
            |caches: u64| (caches as f64, work.ask(FleetRun { each: here.clone(), caches, layout: choice.layout }));
        let line = Line::new(
            format!("sim-{}", choice.id),
            format!("{}, simulated", choice.title),
            choice.colour.points(choice.marker),
            [],
        );
        let (at_cursor, along) = (simulate(caches), NUMBERS_SIMULATED.map(simulate));
        simulated.push(simulated_line(line, &at_cursor, &along, &|number, found| {
            Some(choice.point(plan, number as u64, found))
        }));
    }
    lines.append(&mut simulated);
    let x = Axis::log("edges", format!("Caches of {} each", amount(plan, plan.capacity() as f64)), Unit::Count)
        .over(1.0, most as f64);
    let y = measures::axis(plan, highest);
    let mut figure = Figure::new("fleet", format!("{} against the number of caches", y.label), x, y, lines);
    if plan.plot.y == Measure::Latency {
        figure.placeholder = "The origin is overloaded all along this axis".into();
    }
    measures::with_limit(plan, figure.in_role(Role::Main).with_cursor(caches as f64, "k"))
}

#[inline(never)]
pub fn report(plan: &Plan, work: &mut Work) -> Report {
    let here = Subject::new(plan).sized(plan.capacity());
    let (fleet, choices, caches) = (here.fleet(), choices(plan), plan.levels.edges);
    let mut report = Report { answer: answer(plan, &choices, &fleet), ..Report::default() };
    for choice in &choices {
        let flows = choice.layout.flows(&fleet, caches);
        let run = work.urgently(|work| work.ask(FleetRun { each: here.clone(), caches, layout: choice.layout }));
        report.arrangements.push(choice.arrangement(plan, flows, &run));
        let (low, high) = run.output.and_then(|found| found.overall.interval).unwrap_or((0.0, 1.0));
        if let Some(found) = run.output.filter(|_| !(low - FAR_OFF..=high + FAR_OFF).contains(&(1.0 - flows.origin))) {
            report.warnings.push(format!(
                "The formula for “{}” is rough here. In a simulation, {} of requests reach the origin.",
                choice.title,
                format::percent(found.overall.miss, 3)
            ));
        }
    }
    let shielded = choices[2].layout.flows(&fleet, caches);
    let [near, far] = [1.0 - shielded.passed, shielded.second_hit_rate()].map(|share| format::percent(share, 3));
    let rest = if shielded.passed > 0.0 { format!(", and the second {far} of the rest") } else { String::new() };
    report.details.push(format!("With two levels, the first level hits {near}{rest}."));
    report.figures.push(against_caches(plan, &here, &fleet, &choices, work));

    if shielded.passed > 0.0 {
        report.begin_fold("The second level, and what one cache misses");
    }
    if report.fold.is_some() && !work.is_folded {
        let in_objects = plan.without_server();
        second_level::add(&in_objects, &here, &mut report, work);
        miss_stream::add(&in_objects, &mut report, work);
    }
    report
}
