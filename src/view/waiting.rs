//! How long until C different objects are seening time: its law for the Warm-up view, its tails for Why it works.

use crate::engine::subject::Case;
use crate::engine::work::{Job, Partial, STEP, Work, job_key};
use crate::model::numerics::normal_cdf;
use crate::model::{Distinct, coupon, fill_time};
use crate::report::{Axis, Colour, Figure, Line, Marker, Point, Role, Shape, Stroke, Style, Unit};
use crate::sim::fill::Fills;
use crate::spelling::format;

const SIMULATED_REQUESTS: f64 = 2e7;
const FEWEST_RUNS: f64 = 100.0;
/// The exact law's rounding is not far below this.
const SMALLEST_TAIL: f64 = 1e-10;

/// T_m's mean and standard deviation, once they are known.
pub fn moments(here: &Case, m: f64, work: &mut Work) -> Option<(f64, f64)> {
    let subject = here.subject.clone();
    let numbers = work.numbers(job_key("waiting", &[subject.fingerprint(), m as u64]), move || {
        let waiting = coupon::waiting_time(subject.fine(), m);
        vec![waiting.mean, waiting.deviation]
    })?;
    Some((numbers[0], numbers[1]))
}

/// A quick estimate of the same, for choosing axes: X's spread divided by its speed.
fn estimate(here: &Case, m: f64) -> (f64, f64) {
    let distinct = Distinct::new(here.subject.quick());
    let snapshot = distinct.at(distinct.time_of(m - 0.5));
    (snapshot.time.max(m), (snapshot.variance() / snapshot.flow().powi(2) - snapshot.time).max(0.25).sqrt())
}

/// P(T_m > r) for each r so far. `None` if the cache is too large for the exact law.
fn survivals(here: &Case, m: f64, requests: &[f64], work: &mut Work) -> Option<Vec<f64>> {
    if m > fill_time::MOST_SLOTS
        || requests.iter().any(|&r| r > fill_time::LONGEST)
        || here.subject.quick().len() > 1500
    {
        return None;
    }
    let (subject, requests): (_, Vec<u64>) = (here.subject.clone(), requests.iter().map(|&r| r as u64).collect());
    let key = job_key("survival", &[&[subject.fingerprint(), m as u64][..], &requests].concat());
    let job = move |_: &_| {
        Job::each(requests, move |&r, partial| partial.numbers.push(fill_time::survival(subject.fine(), m as usize, r)))
    };
    Some(work.ask(key, job).map_or(Vec::new(), |partial| partial.numbers.clone()))
}

pub fn fill_time_figure(here: &Case, work: &mut Work) -> Figure {
    let workload = &here.subject.workload;
    let slots = here.problem(&[]).slots().ok().filter(|&slots| slots >= 1.0);
    let (mean, deviation) = slots.map_or((here.time().max(1.0), 0.0), |slots| estimate(here, slots));
    let deviation = if slots.is_some() { deviation } else { deviation.max(0.25 * mean) };
    let width = (9.0 * deviation / 24.0).ceil();
    let first = (mean - 4.0 * deviation).floor().max(slots.map_or(0.0, |slots| slots - 1.0));
    let edges: Vec<f64> =
        (0..=(9.0 * deviation / width).ceil() as u32).map(|bin| first + f64::from(bin) * width).collect();
    let middle = |bin: usize| edges[bin] + (width + 1.0) / 2.0;

    let mut lines = Vec::new();
    if let Some(survivals) = slots.and_then(|slots| survivals(here, slots, &edges, work)) {
        let bars =
            survivals.windows(2).enumerate().map(|(bin, pair)| Point::at(middle(bin), (pair[0] - pair[1]).max(0.0)));
        lines.push(Line {
            pending: survivals.len() < edges.len(),
            ..Line::new("exact", "Exact", Style::new(Colour::Blue, Shape::Bars), bars)
        });
    }
    let capacity = slots.map_or(here.capacity, |slots| slots as u64 * workload.segments()[0].space);
    let (subject, bins) = (here.subject.clone(), edges.clone());
    let key = job_key("fills", &here.words());
    let partial = work
        .ask(key, move |_| fills(move |runs| Fills::new(&subject.workload, capacity, runs, subject.seed), mean, bins));
    let counts = partial.map_or(&[][..], |partial| &partial.numbers);
    let points = counts.iter().skip(1).enumerate().map(|(bin, count)| {
        let (runs, share) = (counts[0], count / counts[0]);
        let half_width = (1.96 * (share * (1.0 - share) / runs).sqrt()).max(3.0 / runs);
        Point {
            interval: Some(((share - half_width).max(0.0), (share + half_width).min(1.0))),
            ..Point::at(middle(bin), share)
        }
    });
    let simulated = Line::new("simulated", "Simulated", Style::points(Colour::Blue, Marker::Circle), points);
    lines.push(Line {
        note: partial.and_then(|partial| partial.note.clone()),
        pending: !partial.is_some_and(Partial::is_done),
        ..simulated
    });

    let known = slots.and_then(|slots| moments(here, slots, work));
    if let Some((mean, deviation)) = known.filter(|known| known.1 > 0.5 && lines.len() == 1) {
        let below = |edge: f64| normal_cdf((edge + 0.5 - mean) / deviation);
        let points =
            edges.windows(2).enumerate().map(|(bin, pair)| Point::at(middle(bin), below(pair[1]) - below(pair[0])));
        lines.insert(
            0,
            Line::new(
                "gaussian",
                "Gaussian with the exact mean and spread",
                Style::line(Colour::Orange, Stroke::Dashed),
                points,
            ),
        );
    }
    let x = Axis::linear("requests", "Requests until the cache is full", Unit::Count)
        .over(first + 0.5, edges[edges.len() - 1] + 0.5);
    let y = Axis::linear(
        "chance",
        if width > 1.0 { format!("Chance per {} requests", format::count(width)) } else { "Chance".into() },
        Unit::Share,
    );
    let caption = known.map(|(mean, deviation)| {
        format!(
            "Its exact mean is {} requests, with a standard deviation of {}.",
            format::number(mean, 5),
            format::number(deviation, 3)
        )
    });
    Figure::new("convergence", "How long the cache takes to fill", Role::Panel, x, y, lines)
        .captioned(caption.unwrap_or_default())
}

/// Its numbers are the runs so far, and then how many of them ended in each bin.
fn fills(start: impl Fn(usize) -> Fills + 'static, mean: f64, edges: Vec<f64>) -> Job {
    let runs = (SIMULATED_REQUESTS / mean).min(20_000.0);
    if runs < FEWEST_RUNS {
        return Job::refused("filling this cache a hundred times would take too long");
    }
    let mut fills = start(runs as usize);
    Job::new(16 * mean as u64, move || {
        fills.advance(STEP);
        let within = |bin: &[f64]| {
            fills.times.iter().filter(|&&time| bin[0] < time as f64 && time as f64 <= bin[1]).count() as f64
        };
        let numbers = std::iter::once(fills.times.len() as f64)
            .chain(edges.windows(2).map(within))
            .filter(|_| fills.times.len() >= 30);
        Partial { numbers: numbers.collect(), progress: fills.progress(), ..Partial::default() }
    })
}

/// Both tails against δ, beside Poojary's bounds if the law is Zipf with this α.
pub fn tails_figure(here: &Case, m: f64, alpha: Option<f64>, work: &mut Work) -> Figure {
    let (rough_mean, rough_deviation) = estimate(here, m);
    let (low, high) = ((rough_mean - 6.0 * rough_deviation).max(m - 1.0), rough_mean + 8.0 * rough_deviation);
    let requests = Axis::linear("", "", Unit::Count).over(low, high).spread_whole(33);
    let survivals = survivals(here, m, &requests, work);
    let known = moments(here, m, work);
    let (mean, deviation) = known.unwrap_or((rough_mean, rough_deviation));
    let x = Axis::linear("delta", "How far from the mean, as a share δ of it", Unit::Plain)
        .over(low / mean - 1.0, high / mean - 1.0);
    let deltas = x.spread(120);

    let mut lines = Vec::new();
    if let Some(survivals) = survivals {
        // Below the mean the tail is P(T ≤ r), above it P(T > r).
        let tail =
            |(&r, &survival): (&f64, &f64)| Point::at(r / mean - 1.0, if r < mean { 1.0 - survival } else { survival });
        let points = requests.iter().zip(&survivals).map(tail).filter(|point| point.y > SMALLEST_TAIL);
        lines.push(Line {
            pending: survivals.len() < requests.len(),
            ..Line::new("exact", "Exact", Style::line(Colour::Blue, Stroke::Solid), points)
        });
    }
    let gaussian = |delta: f64| normal_cdf(-(delta * mean / deviation.max(1e-9)).abs());
    let deltas_known = if known.is_some() { &deltas[..] } else { &[] };
    lines.push(Line {
        pending: known.is_none(),
        ..Line::of("gaussian", "Gaussian", Style::line(Colour::Orange, Stroke::Dashed), deltas_known, gaussian)
    });
    let bound = |delta: f64| {
        let (lower, upper) =
            coupon::tail_bounds(alpha.unwrap_or(0.0), here.subject.workload.objects() as f64, m, delta.abs());
        if delta < 0.0 { lower } else { upper }
    };
    let range = match alpha {
        Some(alpha) if alpha < 1.0 => "α < 1",
        Some(alpha) if alpha > 1.0 => "α > 1",
        _ => "α = 1",
    };
    let bounds = Line::of(
        "bound",
        format!("Poojary's bounds, {range} (for large N)"),
        Style::line(Colour::Pink, Stroke::DashDot),
        &deltas,
        bound,
    );
    lines.extend(alpha.map(|_| bounds));
    if alpha == Some(0.0) {
        let bound = |delta: f64| {
            let (lower, upper) = coupon::uniform_tail_bounds(here.subject.workload.objects() as f64, m, delta.abs());
            if delta < 0.0 { lower } else { upper }
        };
        lines.push(Line::of(
            "uniform-bound",
            "Bounds for equal popularity",
            Style::line(Colour::Green, Stroke::Dotted),
            &deltas,
            bound,
        ));
    }

    let spread = known.map(|_| {
        format!(
            "It takes {} ± {} requests to see {}. ",
            format::number(mean, 5),
            format::number(deviation, 3),
            format::counted(m, "distinct object")
        )
    });
    let caveat = if alpha.is_some() {
        "The bounds are proved only for a very large N, so the one on the right may be too low here."
    } else {
        "Poojary's bounds are for a Zipf law."
    };
    let y = Axis::log("tail", "Chance to stray that far", Unit::Plain).over(1e-8, 1.0);
    Figure::new("tails", "How long until C different objects are seen", Role::Panel, x, y, lines)
        .captioned(spread.unwrap_or_default() + caveat)
}
