//! What the Curve view adds for the user's own trace or table.

use crate::engine::work::Value;
use crate::import::{Data, TraceFacts};
use crate::model::zipf_fit;
use crate::report::{Axis, Colour, Facts, Figure, Line, Marker, Point, Report, Role, Stroke, Style, Unit};
use crate::scenario::Scenario;
use crate::series::{Policy, Series};
use crate::spelling::format;
use crate::workload::{Freshness, Law, Workload};

/// Up to this gap, in hit rate, the order of a trace counts as making no difference.
const AS_GOOD_AS_RANDOM: f64 = 0.02;

/// The hit rate that first requests leave possible.
pub fn cap(scenario: &Scenario) -> Option<f64> {
    let trace = scenario.own_data()?.trace.as_ref()?;
    Some(if scenario.plot.of_bytes { trace.byte_cap() } else { trace.cap() })
}

/// What the log says of the real cache. It counts requests, not bytes.
pub fn real_hit_rate(scenario: &Scenario) -> Option<f64> {
    scenario.own_data()?.trace.as_ref()?.real_hit_rate.filter(|_| !scenario.plot.of_bytes)
}

pub fn extend(scenario: &Scenario, at_sliders: &[(Series, Value)], report: &mut Report) {
    let Some(data) = scenario.own_data() else { return };
    if let Some(trace) = &data.trace {
        report
            .details
            .extend(cap(scenario).map(|cap| format!("First requests cap any cache at {}.", format::percent(cap, 3))));
        report.details.extend(locality(at_sliders));
        report.facts.push(trace_facts(data, trace));
    }
    report.figures.push(fit_figure(data));
}

fn locality(at_sliders: &[(Series, Value)]) -> Option<String> {
    let lru = |replayed: bool| {
        let is_kind = |series: Series| series.policy() == Policy::Lru && series.follows_trace() == replayed;
        at_sliders.iter().find(|(series, _)| is_kind(*series)).map(|(_, value)| value.hit)
    };
    let (real, shuffled) = (lru(true)?, lru(false)?);
    let meaning = match real - shuffled {
        gain if gain > AS_GOOD_AS_RANDOM => format!(
            "temporal locality is worth {} here, and the sliders' model would be too gloomy",
            format::points(gain)
        ),
        loss if loss < -AS_GOOD_AS_RANDOM => format!(
            "their order, as in a loop or a scan, costs {} here, and the sliders' model would be too hopeful",
            format::points(loss)
        ),
        gap => format!(
            "order makes little difference here ({}), and the sliders' model can be trusted at this size",
            format::points(gap)
        ),
    };
    Some(format!("Shuffled, the same requests would hit {} under LRU: {meaning}.", format::percent(shuffled, 3)))
}

fn trace_facts(data: &Data, trace: &TraceFacts) -> Facts {
    let about = if trace.sampling < 1.0 { "about " } else { "" };
    let mut rows = vec![
        ("Requests", format::count(trace.requests as f64)),
        ("Objects", format!("{about}{}", format::count(trace.objects as f64))),
        ("Objects seen once", format!("{about}{}", format::count(trace.seen_once as f64))),
        ("Cap set by first requests", format::percent(trace.cap(), 4)),
    ];
    rows.extend(trace.real_hit_rate.map(|real| ("Hit rate by the log", format::percent(real, 4))));
    if data.table.has_sizes() {
        rows.extend([
            ("Bytes requested", format::bytes(trace.bytes)),
            ("Bytes in all objects", format::bytes(trace.object_bytes)),
        ]);
    }
    rows.extend(trace.seconds.map(|seconds| ("Time covered", format::duration(seconds))));
    rows.extend((trace.sampling < 1.0).then(|| ("Sampled", format!("1 key in {}", 1.0 / trace.sampling))));
    Facts::new(
        "This trace",
        &["Measure", "Value"],
        rows.into_iter().map(|(name, value)| vec![name.into(), value]).collect(),
    )
}

fn fit_figure(data: &Data) -> Figure {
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
    let label = format!("Zipf α = {}, N = {}", fit.alpha, format::compact(fit.n as f64, 3));
    let mut lines = vec![
        Line::new("observed", "Observed", Style::points(Colour::Blue, Marker::Circle), observed),
        Line::of("fitted", label, Style::line(Colour::Orange, Stroke::Solid), &x.spread_whole(40), |rank| {
            scale * total * law.segments()[0].probability(rank)
        }),
    ];
    if let Some(trace) = &data.trace {
        let edges = zipf_fit::edges(runs[0].popularity as u64);
        let expected = trace.expected.iter().zip(edges).rev().filter(|(objects, _)| **objects >= 10.0);
        let points = expected.map(|(&objects, count)| Point::at(objects, count as f64));
        lines.push(Line::new(
            "expected",
            "That law, in a trace this short",
            Style::line(Colour::Orange, Stroke::Dashed),
            points,
        ));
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
    let verdict = if fit.is_poor() { "Zipf fits badly, so treat what-ifs with care" } else { "Zipf fits well" };
    Figure::new("fit", "Popularity, and a Zipf fit", Role::Panel, x, y, lines)
        .captioned(format!("{verdict}: the law and the data differ by up to {}.{merged}", format::points(fit.misfit)))
}
