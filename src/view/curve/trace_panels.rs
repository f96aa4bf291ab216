//! The small charts of the user's file: its popularity, its hit rate over time, and the model that follows it.

use super::answer::Headline;
use crate::data::{Data, TraceFacts};
use crate::engine::Work;
use crate::engine::simulate::{Timeline, WINDOWS};
use crate::engine::trace_fit::{self, TraceFit};
use crate::report::{Axis, Colour, Figure, Line, Marker, Point, Unit};
use crate::spelling::format;
use crate::view::{awaiting, point, rate_axis};
use crate::workload::{Freshness, Law, Workload};

pub fn timeline(headline: &Headline, trace: &TraceFacts, work: &mut Work) -> Option<Figure> {
    let (plan, policy) = (headline.plan, headline.series.policy());
    if policy.simulation().is_none() || trace.requests < 20 * WINDOWS {
        return None;
    }
    let partial = work.ask(Timeline { policy, case: headline.here.clone(), focus: headline.focus });
    let requests = trace.requests as f64;
    let middle = |window: usize| ((window as f64 + 0.5) * requests / WINDOWS as f64).round();
    let values = partial.values().iter().enumerate();
    let points = values.filter_map(|(window, value)| Some(point(plan, middle(window), (*value)?)));
    let line = Line::new(policy.name(), policy.label(), policy.row().colour.solid(), points);
    let line = awaiting(&partial, line).sought_at((0..WINDOWS as usize).map(middle));
    let x = Axis::linear("requests", "Requests since the start of the trace", Unit::Count).over(0.0, requests);
    let figure = Figure::new("timeline", "Hit rate over time, at this size", x, rate_axis(plan), vec![line]);
    let sample = if trace.sampling < 1.0 { " It is the sample's own, so its level is rough." } else { "" };
    let caption = format!(
        "The cache starts empty. A rise at the start is its warm-up, which you can leave out of the count.{sample}"
    );
    let counted_from = if plan.simulation.warm_up > 0.0 { plan.simulation.warm_up * requests } else { f64::NAN };
    Some(figure.with_rule(true, counted_from, "counted from here").captioned(caption))
}

pub fn locality(trace: &TraceFacts, work: &mut Work) -> Option<Figure> {
    let fit = trace_fit::ask(trace, work).transpose().ok()?;
    let mut replay = Line::new("replay", "LRU on your trace", Colour::Blue.points(Marker::Circle), []);
    let mut model = Line::new("model", "Fitted model", Colour::Orange.solid(), []);
    (replay.pending, model.pending) = (fit.is_none(), fit.is_none());
    let mut caption = String::new();
    if let Some(fit) = &fit {
        let along =
            |hit_rates: &[f64]| fit.sizes.iter().zip(hit_rates).map(|(&size, &hit)| Point::at(size, hit)).collect();
        (replay.points, model.points) = (along(&fit.hit_rates), along(&fit.modelled));
        caption = describe(fit);
    }
    let x = Axis::log("c", "Cache size C", Unit::Count).counting("objects");
    let x = if fit.is_some() { x } else { x.over(1.0, trace.objects as f64) };
    let y = Axis::share("hit", "Hit rate");
    Some(Figure::new("locality", "A model that follows your trace", x, y, vec![replay, model]).captioned(caption))
}

fn describe(TraceFit { model, .. }: &TraceFit) -> String {
    let error = format::points(model.error);
    if model.is_poor() {
        return format!("The model cannot follow this trace, and is off by up to {error}. Loops and scans do that.");
    }
    let mut parts = format!("α = {} and N = {}", model.alpha, format::spoken(model.n as f64));
    if model.locality.has_turnover() {
        parts += &format!(", objects that stay popular for {} requests", format::spoken(model.locality.life));
    }
    if model.locality.burst > 0.0 {
        parts += &format!(
            ", and {} of requests repeated about {} later",
            format::share(model.locality.burst),
            format::counted(model.locality.gap, "request")
        );
    }
    format!("It is off by at most {error}, with {parts}.")
}

pub fn popularity(data: &Data) -> Figure {
    let (fit, runs) = (data.fit, data.table.runs());
    let total: f64 = runs.iter().map(|run| run.popularity * run.objects as f64).sum();
    let scale = if data.trace.is_some() { 1.0 } else { 1.0 / total };
    // Each distinct popularity at the last rank that has it, thinned to what the eye can tell apart.
    let (mut observed, mut rank): (Vec<Point>, u64) = (Vec::new(), 0);
    for same in runs.chunk_by(|a, b| a.popularity == b.popularity) {
        rank += same.iter().map(|run| run.objects).sum::<u64>();
        if observed.last().is_none_or(|last| rank as f64 > 1.2 * last.x) || rank == data.table.objects() {
            observed.push(Point::at(rank as f64, scale * same[0].popularity));
        }
    }
    let x = Axis::log("rank", "Rank", Unit::Count).over(1.0, rank as f64);
    let law = Workload::of(Law::Zipf { alpha: fit.alpha, n: fit.n }, Freshness::Forever);
    let label = format!("Zipf α = {}, N = {}", fit.alpha, format::spoken(fit.n as f64));
    let mut lines = vec![
        Line::new("observed", "Observed", Colour::Blue.points(Marker::Circle), observed),
        Line::of("fitted", label, Colour::Orange.solid(), &x.spread_whole(40), |rank| {
            scale * total * law.segments()[0].probability(rank)
        }),
    ];
    if let Some(trace) = &data.trace {
        let expected = trace.expected.iter().rev().filter(|(_, objects)| *objects >= 10.0);
        let points = expected.map(|&(count, objects)| Point::at(objects, count as f64));
        lines.push(Line::new("expected", "That law, in a trace this short", Colour::Orange.dashed(), points));
    }
    if !fit.is_determined {
        lines.truncate(1);
    }
    let y = if data.trace.is_some() {
        Axis::log("requests", "Requests", Unit::Count)
    } else {
        Axis::log("share", "Share of requests", Unit::Share)
    };
    let merged = if data.table.is_merged() {
        " The formulas treat objects of nearly the same popularity and size as alike."
    } else {
        ""
    };
    let gap = format::points(fit.misfit);
    let verdict = match fit {
        _ if !fit.is_determined => {
            "There is no fit: too few objects are requested more than once to tell how popular they are.".into()
        }
        _ if fit.is_poor() => format!("A Zipf law fits poorly: it differs from the data by up to {gap}."),
        _ => format!("A Zipf law fits well: it differs from the data by at most {gap}."),
    };
    Figure::new("fit", "How popular each object is", x, y, lines).captioned(verdict + merged)
}
