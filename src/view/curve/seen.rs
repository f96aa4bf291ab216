//! What the Curve view adds for hit rates that the user has observed: the points, the band and the law found.

use super::Course;
use super::answer::Headline;
use crate::engine::measure::measure;
use crate::engine::observed::{self, Fit};
use crate::engine::work::{Value, Work};
use crate::report::{Colour, Figure, Line, Marker, Point, Report, Stroke, Style, Tile};
use crate::scenario::{Against, Scenario};
use crate::series::Policy;
use crate::spelling::format;
use crate::view::point;

fn with_band(scenario: &Scenario, fit: Fit, size: f64, value: Value) -> Value {
    let objects = scenario.in_objects(scenario.in_unit(size as u64));
    Value { interval: Some(observed::band(scenario, fit, objects, value.hit)), ..value }
}

pub fn add(course: &Course, headline: &Headline, main: &mut Figure, report: &mut Report, work: &mut Work) {
    let scenario = course.scenario;
    let Some(Ok(fit)) = observed::fit(scenario) else { return };
    let is_one = scenario.traffic.seen.len() == 1;
    let objects = format!("N = {}, {}", format::spoken(fit.n as f64), if is_one { "assumed" } else { "also fitted" });
    report
        .tiles
        .insert(0, Tile::new("Skew that explains it", format!("α = {}", format::number(fit.alpha, 3)), objects));
    if headline.series.policy() != Policy::Lru {
        report.warnings.push("Your observed hit rate is taken to be that of an LRU cache.".into());
    } else if let Some(value) = headline.value().filter(|_| scenario.plot.ranks.is_empty()) {
        report.details.pop();
        report.details.push(range(headline, with_band(scenario, fit, scenario.capacity() as f64, value)));
    }
    let (Some(formula), Against::C, []) =
        (Policy::Lru.usual_formula(), scenario.plot.against, &scenario.plot.ranks[..])
    else {
        return;
    };
    let place = |&(size, _): &(_, f64)| match size {
        _ if scenario.in_unit(scenario.amount(size)) == size => scenario.amount(size) as f64,
        _ => scenario.holding(scenario.in_objects(size)) as f64,
    };
    let mut seen: Vec<Point> =
        scenario.traffic.seen.iter().map(|seen| Point::at(place(seen), headline.shown(seen.1))).collect();
    seen.sort_by(|a, b| a.x.total_cmp(&b.x));
    // The band is narrowest at the observations themselves.
    let mut xs: Vec<f64> = course.dense.xs.iter().copied().chain(seen.iter().map(|point| point.x)).collect();
    xs.sort_by(f64::total_cmp);
    xs.dedup();
    let along = measure(formula, &course.sweep.cases(&xs), &course.foci, work);
    let banded = |(case, &x): (usize, &f64)| Some(point(scenario, x, with_band(scenario, fit, x, along.get(case, 0)?)));
    let band = Line::new(
        "likely",
        "Likely range",
        Style::line(Colour::Blue, Stroke::Wide),
        xs.iter().enumerate().filter_map(banded),
    );
    let here = headline.value().filter(|_| headline.series.policy() == Policy::Lru);
    let at_cursor =
        here.map(|value| point(scenario, course.sweep.here_x, with_band(scenario, fit, course.sweep.here_x, value)));
    let about = "On real traces, about nine such estimates in ten fell within this band.".into();
    main.lines.push(Line { at_cursor, about, ..band });
    main.lines.push(Line::new("seen", "What you observed", Style::points(Colour::Ink, Marker::Diamond), seen));
}

fn range(headline: &Headline, value: Value) -> String {
    let (low, high) = value.interval.unwrap_or((value.hit, value.hit));
    if high - low < 0.001 {
        return "This is the hit rate that you observed. Move C to ask about another size.".into();
    }
    let [one, other] = [low, high].map(|hit| headline.shown(hit));
    let [low, high] = [one.min(other), one.max(other)].map(|end| format::percent(end, 2));
    format!("This is an estimate from what you observed: expect {low} to {high}.")
}
