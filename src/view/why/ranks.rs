//! How much an object's stay depends on its rank, and how that fades as the catalogue grows.

use crate::engine::plan::Plan;
use crate::engine::subject::Case;
use crate::engine::waiting;
use crate::engine::work::{Job, Partial, Work, job_key};
use crate::model::coupon;
use crate::report::{Axis, Colour, Figure, Line, Point, Role, Stroke, Style, Unit};
use crate::scenario::MOST_OBJECTS;
use crate::spelling::format;
use crate::workload::{Detail, Workload};

/// Smaller shares are rounding.
const SMALLEST_SHARE: f64 = 1e-9;

/// T_c(i) for some keys.
fn own_times(workload: &Workload, keys: &[u64], held: f64) -> Vec<coupon::Waiting> {
    let mut groups = workload.groups(Detail::Fine);
    groups.extend(keys.iter().map(|&key| workload.probe(key)));
    coupon::waiting_times_without(&groups, keys.len(), held)
}

pub fn by_rank(here: &Case, held: f64, work: &mut Work) -> [Figure; 2] {
    let x = Axis::log("rank", "Rank i", Unit::Count).over(1.0, here.subject.workload.objects() as f64);
    let ranks = x.spread_whole(49);
    let (subject, keys): (_, Vec<u64>) = (here.subject.clone(), ranks.iter().map(|&rank| rank as u64 - 1).collect());
    let means = work.numbers(job_key("own times", &here.words()), move || {
        own_times(&subject.workload, &keys, held).iter().map(|own| own.mean).collect()
    });
    let points = ranks.iter().zip(means.unwrap_or(&[])).map(|(&rank, &mean)| Point::at(rank, mean));
    let line = Line {
        pending: means.is_none(),
        ..Line::new("stay", "Mean stay", Style::line(Colour::Blue, Stroke::Solid), points)
    };
    let common = waiting::moments(here, held + 1.0, work).map_or(f64::NAN, |(mean, _)| mean - 1.0);
    let errors = line.points.iter().map(|point| Point::at(point.x, (point.y - common).abs() / point.y));
    let errors = Line {
        pending: line.pending || common.is_nan(),
        ..Line::new("error", "Error", Style::line(Colour::Orange, Stroke::Solid), errors)
    };
    let largest = errors.points.iter().map(|point| point.y).reduce(f64::max);
    let caption = largest.map(|error| format!("It is {} of an object's stay at most.", format::share(error)));
    [
        Figure::new(
            "by-rank",
            "Every object stays about as long",
            Role::Panel,
            x.clone(),
            Axis::linear("requests", "Requests", Unit::Plain),
            vec![line],
        )
        .with_rule(false, common, "one time for all")
        .captioned("An object's own requests evict nothing, so popular objects stay a little longer."),
        Figure::new(
            "rank-error",
            "The error of using one time for all",
            Role::Panel,
            x,
            Axis::linear("error", "Error", Unit::Share),
            vec![errors],
        )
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

/// For each of `RANKS`: the variation of its stay, and the error of one time for all.
fn stays(workload: &Workload, held: f64) -> Vec<f64> {
    let groups = workload.groups(Detail::Fine);
    if held < 1.0 || held + 1.0 > crate::model::objects(&groups) {
        return vec![f64::NAN; 2 * RANKS.len()];
    }
    let keys = RANKS.map(|(share, ..)| ((share * workload.objects() as f64) as u64).max(1) - 1);
    let common = coupon::waiting_time(&groups, held + 1.0).mean - 1.0;
    let both = |own: coupon::Waiting| [own.deviation / own.mean, (own.mean - common).abs() / own.mean];
    own_times(workload, &keys, held).into_iter().flat_map(both).collect()
}

pub fn growth(plan: &Plan, here: &Case, held: f64, work: &mut Work) -> [Figure; 2] {
    let n = plan.traffic.n as f64;
    let x = Axis::log("n", "Objects N", Unit::Count)
        .over((n / 100.0).max(4.0).min(n), (n * 1000.0).min(MOST_OBJECTS as f64));
    let sizes = x.spread_whole(11);
    let results = SCALINGS.map(|(id, _, _, scaling)| {
        let (mut moved, all) = (plan.clone(), sizes.clone());
        let add = move |&size: &f64, partial: &mut Partial| {
            moved.scenario.traffic.n = size as u64;
            partial.numbers.extend(stays(&moved.workload(), (held * scaling(size) / scaling(n)).round()));
        };
        work.ask(job_key(&format!("growth {id}"), &here.words()), move |_| Job::each(all, add))
    });
    let line = |scaling: usize, column: usize, id: String, label: String, style: Style| {
        let rows = results[scaling].iter().flat_map(|partial| partial.numbers.chunks(2 * RANKS.len()));
        let points = sizes.iter().zip(rows).map(|(&size, row)| Point::at(size, row[column]));
        let line = Line::new(id, label, style, points.filter(|point| point.y > SMALLEST_SHARE));
        Line { pending: !results[scaling].is_some_and(Partial::is_done), ..line }
    };
    let variation = |scaling: usize, rank: usize| {
        let ((id, growth, own_stroke, _), (_, suffix, name, colour, stroke)) = (SCALINGS[scaling], RANKS[rank]);
        let style = Style::line(colour, if rank == 0 { own_stroke } else { stroke });
        line(
            scaling,
            2 * rank,
            format!("variation-{id}{suffix}"),
            format!("{}, {growth}", format::capitalised(name)),
            style,
        )
    };
    let error = |rank: usize| {
        let (_, suffix, name, colour, stroke) = RANKS[rank];
        line(0, 2 * rank + 1, format!("rank-gap{suffix}"), format::capitalised(name), Style::line(colour, stroke))
    };
    let beside = Line {
        label: "Error of one time for all".into(),
        style: Style::line(Colour::Orange, Stroke::Solid),
        ..error(0)
    };
    let variations = vec![variation(0, 0), beside, variation(1, 0), variation(2, 0), variation(0, 1), variation(0, 2)];
    let figure = |id: &'static str, title: &str, y: &str, lines: Vec<Line>| {
        Figure::new(id, title, Role::Panel, x.clone(), Axis::log("share", y, Unit::Share), lines)
            .with_rule(true, n, "N")
    };
    [
        figure("error-growth", "That error shrinks as N grows", "Error", (0..RANKS.len()).map(error).collect())
            .captioned("The cache keeps its share of the catalogue here."),
        figure("growth", "An object's stay varies less as N grows", "Standard deviation ÷ mean", variations)
            .captioned("The faster the cache grows with N, the sooner the stay becomes a fixed time."),
    ]
}
