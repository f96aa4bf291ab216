//! How much an object's stay depends on its rank, and how that fades as the catalogue grows.

use crate::engine::stay::{Growth, OwnStays, Variation};
use crate::engine::waiting::Moments;
use crate::engine::{Case, Plan, Work};
use crate::report::{Axis, Colour, Figure, Line, Point, Stroke, Unit};
use crate::scenario::MOST_OBJECTS;
use crate::spelling::format;
use crate::view::awaiting;

/// Smaller shares are rounding.
const SMALLEST_SHARE: f64 = 1e-9;

const NO_ERROR: &str = "There is no error, as all objects are equally popular";

pub fn by_rank(here: &Case, held: f64, work: &mut Work) -> [Figure; 2] {
    let x = Axis::log("rank", "Rank i", Unit::Count).over(1.0, here.subject.workload.objects() as f64);
    let ranks = x.spread_whole(49);
    let keys = ranks.iter().map(|&rank| rank as u64 - 1).collect();
    let stays = work.ask(OwnStays { case: here.clone(), keys, held });
    let points = ranks.iter().zip(stays.output.iter().flatten()).map(|(&rank, stay)| Point::at(rank, stay.mean));
    let line = awaiting(&stays, Line::new("stay", "Mean stay", Colour::Blue.solid(), points));
    let common =
        work.ask(Moments { case: here.clone(), m: held + 1.0 }).output.map_or(f64::NAN, |wait| wait.mean - 1.0);
    let without_rounding = |error: f64| if error < SMALLEST_SHARE { 0.0 } else { error };
    let errors =
        line.points.iter().map(|point| Point::at(point.x, without_rounding((point.y - common).abs() / point.y)));
    let errors = Line {
        pending: line.pending || common.is_nan(),
        ..Line::new("error", "Error", Colour::Orange.solid(), errors)
    };
    let largest = errors.points.iter().map(|point| point.y).reduce(f64::max);
    let is_none = largest == Some(0.0);
    let caption = largest.map(|error| match is_none {
        true => format!("{NO_ERROR}."),
        false => format!("It is {} of an object's stay at most.", format::share(error)),
    });
    let why =
        if is_none { "" } else { "An object's own requests evict nothing, so popular objects stay a little longer." };
    let y = Axis::linear("requests", "Requests", Unit::Plain);
    let error_y = Axis::linear("error", "Error", Unit::Share);
    let error_y = if is_none { error_y.over(0.0, 0.01) } else { error_y };
    [
        Figure::new("by-rank", "Every object stays about as long", x.clone(), y, vec![line])
            .with_rule(false, common, "one time for all")
            .captioned(why),
        Figure::new("rank-error", "The error of using one time for all", x, error_y, vec![errors])
            .captioned(caption.unwrap_or_default()),
    ]
}

/// How the cache grows with N, through the present point.
type Scaling = (&'static str, &'static str, Stroke, fn(f64) -> f64);
const SCALINGS: [Scaling; 3] = [
    ("linear", "C ∝ N", Stroke::Solid, |n| n),
    ("root", "C ∝ √N", Stroke::Dashed, f64::sqrt),
    ("log", "C ∝ log N", Stroke::Dotted, f64::ln),
];

/// The papers' three ranks, as shares of N, each with its suffix in a line's id, its name and its look.
const RANKS: [(f64, &str, &str, Colour, Stroke); 3] = [
    (0.0, "", "rank 1", Colour::Blue, Stroke::Solid),
    (0.1, "-tenth", "rank N/10", Colour::Green, Stroke::DashDot),
    (1.0, "-last", "rank N", Colour::Pink, Stroke::Long),
];

pub fn growth(plan: &Plan, held: f64, work: &mut Work) -> [Figure; 2] {
    let n = plan.traffic.n as f64;
    let x = Axis::log("n", "Objects N", Unit::Count)
        .over((n / 100.0).max(4.0).min(n), (n * 1000.0).min(MOST_OBJECTS as f64));
    let sizes = x.spread_whole(11);
    let results = SCALINGS.map(|(.., scaling)| {
        let cache = |&size: &f64| (plan.law_with(size as u64), (held * scaling(size) / scaling(n)).round());
        work.ask(Growth { caches: sizes.iter().map(cache).collect(), ranks: RANKS.map(|(share, ..)| share).into() })
    });
    let points = |scaling: usize, rank: usize, read: fn(&Variation) -> f64| {
        let point = move |(&size, row): (&f64, &Vec<Variation>)| Some(Point::at(size, read(row.get(rank)?)));
        let points = sizes.iter().zip(results[scaling].output.iter().flatten()).filter_map(point);
        points.filter(|point| point.y > SMALLEST_SHARE)
    };
    let variation = |scaling: usize, rank: usize| {
        let ((id, growth, own_stroke, _), (_, suffix, name, colour, stroke)) = (SCALINGS[scaling], RANKS[rank]);
        let (id, label) = (format!("variation-{id}{suffix}"), format!("{}, {growth}", format::capitalised(name)));
        let style = colour.line(if rank == 0 { own_stroke } else { stroke });
        awaiting(&results[scaling], Line::new(id, label, style, points(scaling, rank, |own| own.deviation)))
    };
    let error = |rank: usize| {
        let (_, suffix, name, colour, stroke) = RANKS[rank];
        let (id, label) = (format!("rank-gap{suffix}"), format::capitalised(name));
        awaiting(&results[0], Line::new(id, label, colour.line(stroke), points(0, rank, |own| own.error)))
    };
    let beside = Line { label: "Error of one time for all".into(), style: Colour::Orange.solid(), ..error(0) };
    let mut variations =
        vec![variation(0, 0), beside, variation(1, 0), variation(2, 0), variation(0, 1), variation(0, 2)];
    let has_no_error = !variations[1].pending && variations[1].points.is_empty();
    variations[1].note = has_no_error.then(|| "it is too small to show".into());
    let figure = |id: &'static str, title: &str, y: &str, lines: Vec<Line>| {
        Figure::new(id, title, x.clone(), Axis::log("share", y, Unit::Share), lines).with_rule(true, n, "N")
    };
    let shrinking = figure(
        "error-growth",
        "The error of one time for all, as N grows",
        "Error",
        (0..RANKS.len()).map(error).collect(),
    );
    let workload = plan.workload();
    let segments = workload.segments();
    let is_uniform = segments.iter().all(|segment| segment.probability(segment.count as f64) == segments[0].top);
    let reason = if is_uniform { NO_ERROR } else { "The error is too small to show" };
    [
        Figure { placeholder: reason.into(), ..shrinking }
            .captioned("The cache keeps its share of the catalogue here. A dip is where an error changes sign."),
        figure("growth", "An object's stay varies less as N grows", "Standard deviation ÷ mean", variations)
            .captioned("The faster the cache grows with N, the sooner the stay becomes a fixed time."),
    ]
}
