//! The Two levels view: what a cache's misses look like, and whether they are flatter than its input.

use std::ops::Range;

use super::hierarchy;
use crate::engine::simulate;
use crate::engine::subject::{Case, Subject};
use crate::engine::work::{Job, Partial, Value, Work, job_key};
use crate::model::majorisation::{Sorted, Verdict, compare};
use crate::model::second_level::MissStream;
use crate::model::{Hint, Model, Problem};
use crate::report::{Axis, Colour, Figure, Line, Point, Report, Role, Stroke, Style, Unit};
use crate::scenario::Scenario;
use crate::series::{Method, Policy, Series};
use crate::workload::Detail;

/// Up to this many objects are followed one by one; more, in groups.
const MOST_SINGLE: u64 = 2048;

pub fn report(scenario: &Scenario, work: &mut Work) -> Report {
    let here = Subject::with_workload(scenario, scenario.workload().without_freshness()).at(scenario.capacity());
    if here.time().is_infinite() && !here.has_oversize() {
        return super::only("The first level holds every object, so nothing reaches a second. Choose a smaller C.");
    }
    let mut report = hierarchy::report(scenario, &here, work);

    let (figures, verdict) = miss_stream(scenario.levels.policy, &here, work);
    report.details.insert(1, verdict);
    report.figures.extend(figures);
    report
}

/// A miss stream by formula: p* at the plotted ranks, and as a whole.
struct Stream {
    at_ranks: Vec<f64>,
    sorted: Sorted,
}

fn detail(here: &Case) -> Detail {
    if here.subject.workload.objects() <= MOST_SINGLE { Detail::Every } else { Detail::Fine }
}

/// p* at each rank, then each group's p* and weight.
fn solve(model: Model, here: &Case, ranks: &[f64]) -> Partial {
    let workload = &here.subject.workload;
    let probes: Vec<u64> = ranks.iter().map(|&rank| rank as u64 - 1).collect();
    let mut groups = workload.groups(detail(here));
    groups.extend(probes.iter().map(|&key| workload.probe(key)));
    let solved = model(&Problem { probes: &probes, ..here.problem(&groups) }, &mut Hint::default());
    let stream = solved.and_then(|solution| MissStream::new(&solution).ok_or("nothing misses".into()));
    stream.map_or_else(Partial::refusal, |stream| {
        let (groups, probes) = stream.groups.split_at(stream.groups.len() - probes.len());
        Partial::of_numbers(
            probes.iter().map(|probe| probe.p).chain(groups.iter().flat_map(|group| [group.p, group.weight])).collect(),
        )
    })
}

fn by_formula(series: Series, here: &Case, ranks: &[f64], work: &mut Work) -> (Option<Stream>, Line) {
    let (case, all) = (here.clone(), ranks.to_vec());
    if let Some(reason) = series.entry().holds.refusal(&here.subject.workload) {
        return (
            None,
            Line { note: Some(reason.into()), ..Line::new(series.name(), series.entry().label, series.style(), []) },
        );
    }
    let partial = match series.entry().method {
        Method::Quick(model) | Method::Slow(model) => work
            .ask(job_key(&format!("misses {}", series.name()), &here.words()), move |_| {
                Job::once(move || solve(model, &case, &all))
            }),
        Method::Simulated(_) => None,
    };
    let stream = partial.filter(|partial| partial.note.is_none()).map(|partial| {
        let (at_ranks, atoms) = partial.numbers.split_at(ranks.len());
        Stream { at_ranks: at_ranks.to_vec(), sorted: Sorted::new(atoms.chunks(2).map(|atom| (atom[0], atom[1]))) }
    });
    let points =
        stream.iter().flat_map(|stream| ranks.iter().zip(&stream.at_ranks)).map(|(&rank, &p)| Point::at(rank, p));
    let line = Line::new(series.name(), series.entry().label, series.style(), points);
    let line = Line { note: partial.and_then(|partial| partial.note.clone()), pending: partial.is_none(), ..line };
    (stream, line)
}

/// Ranges of keys that are counted apart: each object, or stretches about the plotted ranks.
fn cells(objects: u64, ranks: &[f64]) -> Vec<Range<u64>> {
    if objects <= MOST_SINGLE {
        return (0..objects).map(|key| key..key + 1).collect();
    }
    ranks
        .iter()
        .map(|&rank| (rank as u64 - 1, rank as u64 / 20))
        .map(|(key, reach)| key - reach..objects.min(key + reach + 1))
        .collect()
}

/// Each object's share of the misses in each cell, with its interval.
fn by_simulation(series: Series, here: &Case, cells: &[Range<u64>], work: &mut Work) -> (Vec<Point>, Line) {
    let (case, ranges, all) = (here.clone(), cells.to_vec(), 0..here.subject.workload.objects());
    let partial = series.spec().and_then(|spec| {
        work.ask(job_key(&format!("misses {}", series.name()), &here.words()), move |_| {
            let budget = match simulate::plan::steady(spec, &case, 0.5) {
                Ok(budget) => budget,
                Err(reason) => return Job::refused(reason),
            };
            simulate::steady_with(spec, &case, &ranges.clone(), budget, move |run| {
                std::iter::once(&all).chain(&ranges).map(|keys| run.miss_share(keys).map(Value::from)).collect()
            })
        })
    });
    let values = partial.map_or(&[][..], |partial| &partial.values);
    let overall = values.first().copied().flatten().filter(|overall| overall.hit > 0.0);
    let point = |(keys, value): (&Range<u64>, &Option<Value>)| {
        let (value, overall) = ((*value)?, overall?);
        let scale = 1.0 / overall.hit / (keys.end - keys.start) as f64;
        let interval = value.interval.map(|(low, high)| (scale * low, scale * high));
        Some(Point {
            x: (keys.start + keys.end).div_ceil(2) as f64,
            y: scale * value.hit,
            interval,
            settled: overall.settled,
            scale: None,
        })
    };
    let unsettled = overall.is_some_and(|overall| !overall.settled).then(|| "hollow points have not settled".into());
    let note = partial.and_then(|partial| partial.note.clone()).or(unsettled);
    let line = Line {
        note,
        pending: !partial.is_some_and(Partial::is_done),
        ..Line::new(series.name(), series.entry().label, series.style(), [])
    };
    (cells.iter().zip(values.iter().skip(1)).filter_map(point).collect(), line)
}

/// The verdict that a simulation of every object supports. Doubled intervals, about four standard
/// errors, hold for a few thousand objects at once.
fn simulated_verdict(input: &Sorted, points: &[Point]) -> Verdict {
    let bound = |upper: bool| {
        let end = |point: &Point| {
            point.interval.map_or(
                point.y,
                |(low, high)| if upper { 2.0 * high - point.y } else { (2.0 * low - point.y).max(0.0) },
            )
        };
        Sorted::new(points.iter().map(|point| (end(point), 1.0)))
    };
    if points.iter().all(|point| point.settled) {
        compare(input, &bound(false), &bound(true))
    } else {
        Verdict::TooClose
    }
}

fn miss_stream(policy: Policy, here: &Case, work: &mut Work) -> (Vec<Figure>, String) {
    let workload = &here.subject.workload;
    let objects = workload.objects();
    let x = Axis::log("rank", "Rank in the input", Unit::Count).over(1.0, objects as f64);
    let within = |mut ranks: Vec<f64>| {
        ranks.retain(|&rank| rank <= objects as f64);
        ranks
    };
    let (ranks, few_ranks) = (within(x.spread_whole(97)), within(x.spread_whole(19)));
    let input = Sorted::new(workload.groups(detail(here)).iter().map(|group| (group.p, group.weight)));
    let input_line =
        |y: &dyn Fn(f64) -> f64| Line::of("input", "Input", Style::line(Colour::Ink, Stroke::Solid), &ranks, y);

    let mut original = vec![input_line(&|rank| workload.probe(rank as u64 - 1).p)];
    let (mut best, mut waiting): (Option<(Sorted, Line)>, bool) = (None, false);
    let mut verdict = None;
    for series in policy.series().filter(|series| series.entry().is_usual || series.is_exact()) {
        let series = here.suited(series);
        let (stream, line) = by_formula(series, here, &ranks, work);
        waiting |= line.pending;
        if let Some(stream) = stream.filter(|_| series.is_exact()) {
            verdict = Some((compare(&input, &stream.sorted, &stream.sorted), "exact miss probabilities"));
            best =
                Some((stream.sorted, Line { style: Style::line(policy.row().colour, Stroke::Solid), ..line.clone() }));
        }
        original.push(line);
    }
    let mut simulated = None;
    if let Some(series) = policy.simulation() {
        let (points, line) = by_simulation(series, here, &cells(objects, &few_ranks), work);
        if points.len() as u64 == objects {
            verdict = verdict.or_else(|| (!waiting).then(|| (simulated_verdict(&input, &points), "simulation")));
            simulated = Some((Sorted::new(points.iter().map(|point| (point.y, 1.0))), line.clone()));
        }
        waiting |= line.pending;
        let plotted = points.into_iter().filter(|point| objects > MOST_SINGLE || few_ranks.contains(&point.x));
        original.push(Line { points: plotted.collect(), ..line });
    }

    let derived = |read: fn(&Sorted, f64) -> f64| {
        let of = |(law, line): &(Sorted, Line), places: &[f64]| Line {
            points: places.iter().map(|&k| Point::at(k, read(law, k))).collect(),
            ..line.clone()
        };
        let outputs =
            best.iter().map(|best| of(best, &ranks)).chain(simulated.iter().map(|simulated| of(simulated, &few_ranks)));
        std::iter::once(input_line(&|k| read(&input, k))).chain(outputs).collect::<Vec<Line>>()
    };
    let (top, bottom) = (input.at(1.0), input.at(objects as f64));
    let p = || {
        Axis::log("p", "Share of requests", Unit::Plain).over((bottom / 30.0).max(top * 1e-15), (3.0 * top).min(1.0))
    };
    let along = |label: &str| Axis { label: label.into(), ..x.clone() };
    let share = Axis::log("share", "Their share", Unit::Plain).over((bottom / 30.0).max(1e-15), 1.0);
    let (verdict, caption) = verdict_text(verdict, waiting);
    let figures = vec![
        Figure::new(
            "misses",
            format!("What misses one {} cache", policy.label()),
            Role::Panel,
            x.clone(),
            p(),
            original,
        )
        .captioned("The most popular objects hardly ever miss, so the next level sees little of them."),
        Figure::new(
            "sorted",
            "The same, sorted",
            Role::Panel,
            along("Rank in its own order"),
            p(),
            derived(Sorted::at),
        )
        .captioned(caption),
        Figure::new(
            "top",
            "The k most popular objects",
            Role::Panel,
            along("k"),
            Axis::linear("share", "Their share", Unit::Share).over(0.0, 1.0),
            derived(Sorted::top_share),
        )
        .captioned("A flatter stream stays at or under the input here…"),
        Figure::new(
            "bottom",
            "The k least popular objects",
            Role::Panel,
            along("k"),
            share,
            derived(Sorted::bottom_share),
        )
        .captioned("…and so at or over it here, where a failure at the rare end can be seen."),
    ];
    (figures, format!("The misses of one {} cache beside its input: {verdict}.", policy.label()))
}

/// In a word, and as a caption.
fn verdict_text(verdict: Option<(Verdict, &str)>, waiting: bool) -> (&'static str, String) {
    let (word, meaning) = match verdict.map(|(verdict, _)| verdict) {
        None if waiting => return ("…", "Verdict: …".into()),
        None => ("too close to call", "There is no exact value here, and simulation cannot follow every object"),
        Some(Verdict::Equal) => ("unchanged", "The misses have the input's own law"),
        Some(Verdict::Flatter) => ("flatter", "The miss stream is majorised by the input"),
        Some(Verdict::Steeper) => ("steeper", "The miss stream majorises the input"),
        Some(Verdict::Incomparable) => ("not comparable", "Neither law majorises the other"),
        Some(Verdict::TooClose) => ("too close to call", "The intervals allow either answer"),
    };
    (
        word,
        format!(
            "Verdict: {word}. {meaning}{}.",
            verdict.map(|(_, ground)| format!(", by {ground}")).unwrap_or_default()
        ),
    )
}
