//! The Why it works view: the time that an object stays is nearly the same every time, for every object.

use super::waiting;
use crate::engine::subject::{Case, Subject};
use crate::engine::work::{Job, Partial, Work, job_key};
use crate::model::numerics::{normal_cdf, normal_density};
use crate::model::{Distinct, coupon};
use crate::report::{Axis, Colour, Figure, Line, Point, Report, Role, Sentence, Shape, Stroke, Style, Unit};
use crate::scenario::{Against, MOST_OBJECTS, Popularity, Scenario};
use crate::spelling::format;
use crate::workload::{Detail, Workload};

/// The constant in the Berry–Esseen bound that Fricker, Robert and Roberts use.
const BERRY_ESSEEN: f64 = 0.56;

pub fn report(scenario: &Scenario, work: &mut Work) -> Report {
    let here = Subject::with_workload(scenario, scenario.workload().without_freshness()).at(scenario.capacity());
    if here.has_oversize() {
        return super::only(
            "These charts count objects, so they do not hold where some objects are larger than the cache. \
             Choose a larger C.",
        );
    }
    let distinct = Distinct::new(here.subject.quick());
    let slots = here.problem(&[]).slots();
    let held = slots.clone().unwrap_or_else(|_| distinct.at(here.time().min(1e300)).mean().round());
    let time = distinct.time_of(held);
    if held < 1.0 || held + 1.0 > crate::model::objects(here.subject.quick()) {
        return super::only(
            "This cache holds nothing or all that is ever requested, so there is nothing to approximate. \
             Choose another C.",
        );
    }
    let snapshot = distinct.at(time);
    let deviation = snapshot.variance().sqrt();
    let alpha = (scenario.traffic.popularity == Popularity::Zipf).then_some(scenario.traffic.alpha);
    let mut figures = vec![
        crossing(&distinct, held, time),
        distribution(&here, held, time, deviation, work),
        step(&distinct, held, time, deviation / snapshot.flow()),
        waiting::tails_figure(&here, held, alpha, work),
        by_rank(&here, held, work),
    ];
    figures.extend(
        (crate::scenario::against_applies(scenario, Against::N) && slots.is_ok())
            .then(|| growth(scenario, &here, held, work)),
    );
    let spread = waiting::moments(&here, held + 1.0, work)
        .map_or("…".into(), |(mean, deviation)| format::percent((deviation / mean).min(1.0), 2));
    let mut details = vec![
        "Che's approximation treats that time as fixed, and as the same for every object. \
        These charts show how nearly it is."
            .to_string(),
    ];
    details.extend(
        slots.is_err().then(|| format!("They count objects, of which this cache holds about {}.", format::count(held))),
    );

    let answer = Sentence::new(
        format!("An idle object leaves an LRU cache after about {} requests, give or take ", format::number(time, 4)),
        spread,
        ".",
    );
    Report { answer, details, figures, ..Report::default() }
}

fn time_axis() -> Axis {
    Axis::linear("t", "Time t, in requests", Unit::Count)
}

fn crossing(distinct: &Distinct, held: f64, time: f64) -> Figure {
    let x = time_axis().over(0.0, 2.0 * time);
    let points = x
        .spread(41)
        .into_iter()
        .map(|t| distinct.at(t))
        .map(|snapshot| Point::within(snapshot.time, snapshot.mean(), snapshot.variance().sqrt()));
    let line = Line::new("m", "m(t) ± σ(t)", Style::line(Colour::Blue, Stroke::Solid), points);
    Figure::new(
        "crossing",
        "Distinct objects requested by time t",
        Role::Panel,
        x,
        Axis::linear("objects", "Objects", Unit::Count),
        vec![line],
    )
    .with_cursor(time, "T")
    .with_rule(false, held, "C")
    .captioned("An object is evicted when C others have come. The narrower the band, the nearer that always is to T.")
}

fn distribution(here: &Case, held: f64, time: f64, deviation: f64, work: &mut Work) -> Figure {
    let stride = (deviation / 6.0).ceil().max(1.0);
    let reach = (4.0 * deviation / stride).ceil().max(3.0) as i32;
    let most = here.subject.workload.objects() as f64;
    let counts: Vec<f64> = (-reach..=reach)
        .map(|step| held + f64::from(step) * stride)
        .filter(|count| (0.0..=most).contains(count))
        .collect();
    let (subject, wanted) = (here.subject.clone(), counts.clone());
    let exact = work.numbers(job_key("distinct", &here.words()), move || {
        let snapshot = Distinct::new(subject.fine()).at(time);
        wanted.iter().map(|&count| snapshot.probability(count)).collect()
    });
    let bars = counts.iter().zip(exact.unwrap_or(&[])).map(|(&count, &chance)| Point::at(count, chance));
    let x = Axis::linear("objects", "Distinct objects X(T)", Unit::Count)
        .over(counts[0] - stride / 2.0, counts[counts.len() - 1] + stride / 2.0);
    let density = |count: f64| normal_density((count - held) / deviation) / deviation;
    let lines = vec![
        Line { pending: exact.is_none(), ..Line::new("exact", "Exact", Style::new(Colour::Blue, Shape::Bars), bars) },
        Line::of("gaussian", "Gaussian", Style::line(Colour::Orange, Stroke::Dashed), &x.spread(97), density),
    ];
    let bound = BERRY_ESSEEN / deviation;
    let caption = format!(
        "σ = {}. By Berry–Esseen the two cumulative laws differ by at most 0.56/σ = {}",
        format::number(deviation, 3),
        format::number(bound, 2)
    );
    Figure::new(
        "distinct",
        "That number is nearly Gaussian",
        Role::Panel,
        x,
        Axis::linear("chance", "Probability", Unit::Plain),
        lines,
    )
    .captioned(caption + if bound >= 1.0 { ", which says nothing here." } else { "." })
}

fn step(distinct: &Distinct, held: f64, time: f64, spread: f64) -> Figure {
    let x = time_axis().over(0.0, 3.0 * time);
    let mut times = x.spread(25);
    times.extend((-16..=16).map(|place| time + f64::from(place) * spread / 4.0).filter(|t| (0.0..x.max).contains(t)));
    times.sort_by(f64::total_cmp);
    times.dedup();
    let evicted = |t: f64| {
        let snapshot = distinct.at(t);
        normal_cdf(snapshot.excess(held) / snapshot.variance().sqrt())
    };
    let corners =
        [(0.0, 0.0), (time, 0.0), (time * (1.0 + 1e-9), 1.0), (x.max, 1.0)].map(|(t, chance)| Point::at(t, chance));
    let lines = vec![
        Line::of("evicted", "Evicted by t", Style::line(Colour::Blue, Stroke::Solid), &times, evicted),
        Line::new("step", "Che's step", Style::line(Colour::Orange, Stroke::Dashed), corners),
        Line::of(
            "unrequested",
            "Not requested by t, if p = 1/T",
            Style::line(Colour::Green, Stroke::Dotted),
            &times,
            |t| (-t / time).exp(),
        ),
    ];
    Figure::new(
        "step",
        "So a step can stand for the S-curve",
        Role::Panel,
        x,
        Axis::linear("chance", "Probability", Unit::Share).over(0.0, 1.0),
        lines,
    )
    .captioned("What the step leaves out before T, it very nearly makes up for after.")
}

/// T_c(i) for some keys.
fn own_times(workload: &Workload, keys: &[u64], held: f64) -> Vec<coupon::Waiting> {
    let mut groups = workload.groups(Detail::Fine);
    groups.extend(keys.iter().map(|&key| workload.probe(key)));
    coupon::waiting_times_without(&groups, keys.len(), held)
}

fn by_rank(here: &Case, held: f64, work: &mut Work) -> Figure {
    let x = Axis::log("rank", "Rank i", Unit::Count).over(1.0, here.subject.workload.objects() as f64);
    let ranks = x.spread_whole(49);
    let (subject, keys): (_, Vec<u64>) = (here.subject.clone(), ranks.iter().map(|&rank| rank as u64 - 1).collect());
    let means = work.numbers(job_key("own times", &here.words()), move || {
        own_times(&subject.workload, &keys, held).iter().map(|own| own.mean).collect()
    });
    let points = ranks.iter().zip(means.unwrap_or(&[])).map(|(&rank, &mean)| Point::at(rank, mean));
    let line = Line {
        pending: means.is_none(),
        ..Line::new("stay", "E[T(i)]", Style::line(Colour::Blue, Stroke::Solid), points)
    };
    let common = waiting::moments(here, held + 1.0, work).map_or(f64::NAN, |(mean, _)| mean - 1.0);
    let gap = line
        .points
        .iter()
        .map(|point| (point.y - common).abs() / point.y)
        .reduce(f64::max)
        .filter(|gap| gap.is_finite());
    let caption = gap.map(|gap| {
        format!(
            "An object's own requests evict nothing, so the popular stay longer. One time for all is off by {} \
             at most.",
            format::share(gap)
        )
    });
    Figure::new(
        "by-rank",
        "Every object stays about as long",
        Role::Panel,
        x,
        Axis::linear("requests", "Requests", Unit::Plain),
        vec![line],
    )
    .with_rule(false, common, "one time for all")
    .captioned(caption.unwrap_or_default())
}

/// How the cache grows with N, through the present point.
type Scaling = (&'static str, &'static str, Stroke, fn(f64) -> f64);
const SCALINGS: [Scaling; 3] = [
    ("linear", "C ∝ N", Stroke::Solid, |n| n),
    ("root", "C ∝ √N", Stroke::Dashed, f64::sqrt),
    ("log", "C ∝ log N", Stroke::Dotted, f64::ln),
];

fn growth(scenario: &Scenario, here: &Case, held: f64, work: &mut Work) -> Figure {
    let n = scenario.traffic.n as f64;
    let x = Axis::log("n", "Objects N", Unit::Count)
        .over((n / 100.0).max(4.0).min(n), (n * 1000.0).min(MOST_OBJECTS as f64));
    let sizes = x.spread_whole(11);
    let mut lines = Vec::new();
    for (id, label, stroke, scaling) in SCALINGS {
        let mut moved = Scenario { pin: None, ..scenario.clone() };
        let add = move |&size: &f64, partial: &mut Partial| {
            moved.traffic.n = size as u64;
            let (workload, held) = (moved.workload(), (held * scaling(size) / scaling(n)).round());
            let groups = workload.groups(Detail::Fine);
            if held < 1.0 || held + 1.0 > crate::model::objects(&groups) {
                return partial.numbers.extend([f64::NAN; 2]);
            }
            let (top, common) =
                (own_times(&workload, &[0], held)[0], coupon::waiting_time(&groups, held + 1.0).mean - 1.0);
            partial.numbers.extend([top.deviation / top.mean, (top.mean - common).abs() / top.mean]);
        };
        let all = sizes.clone();
        let partial = work.ask(job_key(&format!("growth {id}"), &here.words()), move |_| Job::each(all, add));
        let mut line = |offset: usize, id: String, label: String, colour: Colour| {
            let values = partial.iter().flat_map(|partial| partial.numbers.chunks(2));
            // Smaller values are rounding.
            let points = sizes
                .iter()
                .zip(values)
                .map(|(&size, pair)| Point::at(size, pair[offset]))
                .filter(|point| point.y > 1e-9);
            lines.push(Line {
                pending: !partial.is_some_and(Partial::is_done),
                ..Line::new(id, label, Style::line(colour, stroke), points)
            });
        };
        line(0, format!("variation-{id}"), format!("σ/mean, {label}"), Colour::Blue);
        if id == "linear" {
            line(1, "rank-gap".into(), format!("Gap to one time for all, {label}"), Colour::Orange);
        }
    }
    Figure::new(
        "growth",
        "Both errors shrink as N grows",
        Role::Panel,
        x,
        Axis::log("share", "For rank 1", Unit::Share),
        lines,
    )
    .with_rule(true, n, "N")
    .captioned("The coefficient of variation of T(1) falls faster the faster the cache grows with N.")
}
