//! The Why Che works view: the time that an object stays is nearly the same every time, for every object.

mod ranks;
mod tails;

use crate::engine::stay::{DistinctLaw, Stay};
use crate::engine::waiting::Moments;
use crate::engine::{Case, Plan, Subject, Work};
use crate::report::{Axis, Colour, Figure, Line, Marker, Point, Report, Sentence, Shape, Stroke, Unit};
use crate::scenario::{Against, Popularity};
use crate::sorting::LeanSort;
use crate::spelling::format;
use crate::view::awaiting;

/// The constant in the Berry–Esseen bound that Fricker, Robert and Roberts use.
const BERRY_ESSEEN: f64 = 0.56;

#[inline(never)]
pub fn report(plan: &Plan, work: &mut Work) -> Report {
    let here = Subject::with_workload(plan, plan.workload().without_freshness()).at(plan.capacity());
    if here.has_oversize() {
        return super::only(
            "These charts count objects, so they do not hold where some objects are larger than the cache. \
             Choose a larger C.",
        );
    }
    let Some(stay) = &Stay::of(&here) else {
        return super::only(
            "This cache holds nothing or all that is ever requested, so there is nothing to approximate. \
             Choose another C.",
        );
    };
    let (held, time, has_one_size) = (stay.held, stay.time, here.slots().is_some());
    let alpha = (plan.traffic.popularity == Popularity::Zipf).then_some(plan.traffic.alpha);
    let figures = vec![crossing(stay), distribution(&here, stay, work), step(stay), integrand(plan, &here, stay)];
    let spread = work.ask(Moments { case: here.clone(), m: held + 1.0 }).output;
    let spread = spread.map_or("…".into(), |wait| format::percent((wait.deviation / wait.mean).min(1.0), 2));
    let mut details = vec![
        "Che's approximation treats that time as fixed, and as the same for every object. \
        These charts show how nearly it is."
            .to_string(),
    ];
    details.extend(
        (!has_one_size)
            .then(|| format!("They count objects, of which this cache holds about {}.", format::count(held))),
    );

    let time = format::number(time, 4);
    let opening =
        format!("An LRU cache evicts an object about {time} requests after it was last requested, give or take ");
    let answer = Sentence::new(opening, spread, ".").about("An object's stay varies by");
    let mut report = Report { answer, details, figures, ..Report::default() };

    report.begin_fold("How large the errors are, and where the theorems apply");
    if !work.is_folded {
        report.figures.push(tails::tails_figure(&here, held, alpha, work));
        report.figures.extend(ranks::by_rank(&here, held, work));
        if crate::scenario::against_applies(plan, Against::N) && has_one_size {
            report.figures.extend(ranks::growth(plan, held, work));
        }
        report.figures.extend(alpha.map(|alpha| regions(alpha, held.ln() / (plan.traffic.n as f64).ln())));
    }
    report
}

fn time_axis() -> Axis {
    Axis::linear("t", "Time t", Unit::Count).counting("requests")
}

fn crossing(stay @ &Stay { held, time, .. }: &Stay) -> Figure {
    let x = time_axis().over(0.0, 2.0 * time);
    let points = x.spread(41).into_iter().map(|t| {
        let (mean, deviation) = stay.objects_by(t);
        Point::within(t, mean, deviation)
    });
    let line = Line::new("m", "Mean, and one standard deviation σ either way", Colour::Blue.solid(), points);
    let y = Axis::linear("objects", "Objects", Unit::Count);
    Figure::new("crossing", "Distinct objects requested by time t", x, y, vec![line])
        .with_cursor(time, "T")
        .with_rule(false, held, "C")
        .captioned(
            "An object is evicted once C other objects have been requested. The narrower the band, the \
        closer that moment always is to T.",
        )
}

fn distribution(here: &Case, stay @ &Stay { held, time, deviation, .. }: &Stay, work: &mut Work) -> Figure {
    let stride = (deviation / 6.0).ceil().max(1.0);
    let reach = (4.0 * deviation / stride).ceil().max(3.0) as i32;
    let most = here.subject.workload.objects() as f64;
    let counts: Vec<f64> = (-reach..=reach)
        .map(|step| held + f64::from(step) * stride)
        .filter(|count| (0.0..=most).contains(count))
        .collect();
    let exact = work.ask(DistinctLaw { case: here.clone(), time, counts: counts.clone() });
    let bars = counts.iter().zip(exact.output.iter().flatten()).map(|(&count, &chance)| Point::at(count, chance));
    let x = Axis::linear("objects", "Distinct objects X(T)", Unit::Count)
        .over(counts[0] - stride / 2.0, counts[counts.len() - 1] + stride / 2.0);
    let density = |count: f64| stay.gaussian(count);
    let lines = vec![
        awaiting(&exact, Line::new("exact", "Exact", Colour::Blue.shaped(Shape::Bars), bars)),
        Line::of("gaussian", "Gaussian", Colour::Orange.dashed(), &x.spread(97), density),
    ];
    let bound = BERRY_ESSEEN / deviation;
    let caption = format!(
        "The standard deviation is σ = {}. By the Berry–Esseen theorem, the two cumulative distributions \
         differ by at most 0.56/σ = {}",
        format::number(deviation, 3),
        format::number(bound, 2)
    );
    let y = Axis::linear("chance", "Probability", Unit::Plain);
    Figure::new("distinct", "That number is nearly Gaussian", x, y, lines)
        .captioned(caption + if bound >= 1.0 { ", which says nothing here." } else { "." })
}

/// Along the axis, and closer together where the S-curve rises.
fn times_about(x: &Axis, time: f64, spread: f64) -> Vec<f64> {
    let mut times = x.spread(25);
    times.extend((-16..=16).map(|place| time + f64::from(place) * spread / 4.0).filter(|t| (0.0..x.max).contains(t)));
    times.sort_short(f64::total_cmp);
    times.dedup();
    times
}

/// Fricker, Robert and Roberts' Figure 4, for the chosen rank or else rank C.
fn integrand(plan: &Plan, here: &Case, stay @ &Stay { held, time, spread, .. }: &Stay) -> Figure {
    let rank = plan.plot.ranks.first().copied().unwrap_or(held as u64);
    let p = here.subject.workload.probe(rank - 1).p;
    let x = time_axis().over(0.0, 3.0 * time);
    let (times, density) = (times_about(&x, time, spread), |t: f64| p * (-p * t).exp());
    let shaded = |&t: &f64| {
        let y = stay.evicted_by(t) * density(t);
        Point { interval: Some((0.0, y)), ..Point::at(t, y) }
    };
    let after_step = times.iter().filter(|&&t| t > time).map(|&t| Point::at(t, density(t)));
    let step = [Point::at(time * (1.0 - 1e-9), 0.0), Point::at(time, density(time))].into_iter().chain(after_step);
    let lines = vec![
        Line::new("integrand", "Evicted, then requested at t", Colour::Blue.solid(), times.iter().map(shaded)),
        Line::new("step", "The same with Che's step", Colour::Orange.dashed(), step),
        Line::of("density", "Next requested at t", Colour::Green.line(Stroke::Dotted), &times, density),
    ];
    let caption = format!(
        "The shaded area, which goes on past the chart, is the miss rate of rank {}. Che's formula takes the \
         area under the dashed line instead.",
        format::count(rank as f64)
    );
    let y = Axis::linear("density", "Probability per request", Unit::Plain);
    Figure::new("integrand", "One object's miss rate is an area", x, y, lines).captioned(caption)
}

/// The coupon collector paper's Figure 3, from its Theorems 1 and 5, for a cache of N to the power `exponent`.
fn regions(alpha: f64, exponent: f64) -> Figure {
    let x = Axis::linear("alpha", "Skew α", Unit::Plain).over(0.0, 5.0);
    let steady = x.spread(51).into_iter().map(|alpha| {
        let least = ((alpha - 1.0) / (alpha + 1.0)).max(0.0);
        Point { interval: Some((least, 1.0)), ..Point::at(alpha, least) }
    });
    let no_repeats = (0..=20).map(|step| f64::from(step) / 20.0).map(|alpha| {
        let most = (1.0 - alpha) / (2.0 - alpha);
        Point { interval: Some((0.0, most)), ..Point::at(alpha, most) }
    });
    let lines = vec![
        Line::new("steady", "The wait is close to its mean", Colour::Blue.solid(), steady),
        Line::new("no-repeats", "The wait is close to C", Colour::Red.dashed(), no_repeats),
        Line::new("here", "This cache", Colour::Ink.points(Marker::Diamond), [Point::at(alpha, exponent)]),
    ];
    let y = Axis::linear("k", "Exponent k, where C = Nᵏ", Unit::Plain).over(0.0, 1.0);
    Figure::new("regions", "Where the theorems apply", x, y, lines).captioned(
        "In the shaded regions this is proved for a catalogue that grows without end. It may hold elsewhere too.",
    )
}

fn step(stay @ &Stay { time, spread, .. }: &Stay) -> Figure {
    let x = time_axis().over(0.0, 3.0 * time);
    let times = times_about(&x, time, spread);
    let evicted = |t: f64| stay.evicted_by(t);
    let corners =
        [(0.0, 0.0), (time, 0.0), (time * (1.0 + 1e-9), 1.0), (x.max, 1.0)].map(|(t, chance)| Point::at(t, chance));
    let lines = vec![
        Line::of("evicted", "Evicted by t", Colour::Blue.solid(), &times, evicted),
        Line::new("step", "Che's step", Colour::Orange.dashed(), corners),
        Line::of("unrequested", "Not requested by t, if p = 1/T", Colour::Green.line(Stroke::Dotted), &times, |t| {
            (-t / time).exp()
        }),
    ];
    Figure::new("step", "So a step can stand for the S-curve", x, Axis::share("chance", "Probability"), lines)
        .captioned(
            "The step misses the evictions before T, and counts too many after it. The two errors nearly cancel.",
        )
}
