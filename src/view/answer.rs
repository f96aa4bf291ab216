//! The Curve view's sentences, and its small tables.

use super::{amount, series_label};
use crate::engine::measure::{Measurement, fits_a_frame, measure_at};
use crate::engine::sizing::{Size, size_for};
use crate::engine::subject::{Case, Focus};
use crate::engine::work::{Value, Work};

use crate::report::{Facts, Report, Sentence};
use crate::scenario::quantities;
use crate::scenario::{Limit, Popularity, Scenario, View};
use crate::series::{Policy, Series, Trust};
use crate::spelling::format::{self, capitalised};
use crate::workload::Freshness;

/// The scenario in a line: "Zipf α = 1, N = 1,000,000, C = 1,000 objects".
pub fn parameters(scenario: &Scenario) -> String {
    let small;
    let scenario = if scenario.view == View::Step {
        small = super::step::shrunk(scenario);
        &small
    } else {
        scenario
    };
    let law = match (scenario.traffic.popularity, scenario.own_data()) {
        (_, Some(data)) => data.name(),
        (Popularity::Mix, _) => format!(
            "a mix of {}",
            scenario.traffic.classes.iter().map(|class| class.name.as_str()).collect::<Vec<_>>().join(", ")
        ),
        (Popularity::Geometric, _) => format!("geometric ρ = {}", scenario.traffic.rho),
        (Popularity::HotSet, _) => format!(
            "{} with {} of requests",
            format::counted(scenario.traffic.hot as f64, "hot object"),
            format::share(scenario.traffic.hot_share)
        ),
        _ => format!("Zipf α = {}", scenario.traffic.alpha),
    };
    let f = match scenario.cache.f {
        Limit::InRequests(Freshness::Forever) => String::new(),
        Limit::InRequests(Freshness::Uniform(requests)) => format!(", F = {}", format::count(requests as f64)),
        limit => format!(", F = {}", quantities::spell_limit(limit)),
    };
    format!(
        "{law}, N = {}, C = {}{f}",
        format::count(scenario.objects() as f64),
        amount(scenario, scenario.capacity() as f64)
    )
}

pub fn report(
    scenario: &Scenario,
    here: &Case,
    focus: Focus,
    headline: (Series, &Measurement),
    truth: Option<(Series, Measurement)>,
    work: &mut Work,
) -> Report {
    let (series, measurement) = headline;
    let mut report = Report { answer: sentence(scenario, here, focus, series, measurement), ..Report::default() };
    if let Some(value) = measurement.first() {
        report.details.push(trust(scenario, here, series, value, truth));
        report.details.extend(origin_load(scenario, here, focus, value));
    }
    if let Some(target) = scenario.plot.target {
        add_sizes(scenario, here, focus, series, target, &mut report, work);
    }
    if here.subject.workload.sizes_differ()
        && scenario.plot.ranks.is_empty()
        && (scenario.by_bytes() || !scenario.replays())
    {
        report.facts.push(both_metrics(scenario, here, work));
    }
    if scenario.traffic.popularity == Popularity::Mix {
        report.facts.push(classes(scenario, here, series, work));
    }
    report
}

fn under(series: Series) -> String {
    match series.policy() {
        Policy::Any => "at the very best".into(),
        Policy::Lp if !series.is_simulated() => "with the best static choice".into(),
        policy => format!("under {}", policy.label()),
    }
}

fn sentence(scenario: &Scenario, here: &Case, focus: Focus, series: Series, measurement: &Measurement) -> Sentence {
    let share = format::share(here.capacity as f64 / here.subject.workload.space());
    let cache = format!("A cache of {} ({share} of the catalogue)", amount(scenario, here.capacity as f64));
    let what = match focus {
        Focus::Object { key, .. } => format!("requests for rank {}", format::count(key as f64 + 1.0)),
        Focus::Bytes => "bytes".into(),
        _ => "requests".into(),
    };
    let figure = match (measurement.first(), &measurement.note) {
        (Some(value), _) => format::percent(if scenario.plot.show_miss { value.miss } else { value.hit }, 3),
        (None, Some(note)) => {
            return Sentence::plain(format!("{} has no value for this cache: {note}.", series.entry().label));
        }
        (None, None) => "…".into(),
    };
    Sentence::new(
        format!("{cache} {} ", if scenario.plot.show_miss { "misses" } else { "hits" }),
        figure,
        format!(" of {what} {}.", under(series)),
    )
}

fn half_width(value: Value) -> f64 {
    value.interval.map_or(0.0, |(low, high)| (high - value.hit).max(value.hit - low))
}

fn trust(
    scenario: &Scenario,
    here: &Case,
    series: Series,
    value: Value,
    truth: Option<(Series, Measurement)>,
) -> String {
    let trace = scenario.own_data().and_then(|data| data.trace.as_ref()).filter(|_| scenario.replays());
    let replayed = series.follows_trace();
    match (series.entry().trust, trace) {
        (_, Some(trace)) if replayed && trace.sampling < 1.0 => {
            format!("Sampled: from 1 key in {}, so expect an error under a point.", 1.0 / trace.sampling)
        }
        (_, Some(_)) if replayed => "That is an exact count, from a cold cache.".into(),
        (_, Some(_)) => "That is the formula for these requests in random order, from a cold cache.".into(),
        (Trust::Sampled, _) if !value.settled => {
            "That simulation has not settled, so its steady state may be well away.".into()
        }
        (Trust::Sampled, _) => format!("That is simulated, to within {} at 95%.", format::points(half_width(value))),
        (Trust::Exact, _) if (series.entry().is_bound)(&here.problem(&[])) => {
            "That is an upper bound: the last object may be cut to fit.".into()
        }
        (Trust::Exact, _) => "That is exact for independent requests.".into(),
        (Trust::Approximate, _) => match truth.map(|(_, measurement)| (measurement.first(), measurement.pending)) {
            Some((Some(truth), _)) => compare(scenario, value, truth),
            Some((None, true)) => "That is an approximation; its error is being measured…".into(),
            _ => "That is an approximation, with no exact value or simulation here to check it.".into(),
        },
    }
}

fn compare(scenario: &Scenario, value: Value, truth: Value) -> String {
    let error = if scenario.plot.show_miss { value.miss - truth.miss } else { value.hit - truth.hit };
    let gap = format!("{} {}", format::points(error), if error > 0.0 { "above" } else { "below" });
    match truth.interval {
        None if error.abs() < 1e-7 => "That approximation is within 0.00001 points of the exact value.".into(),
        None => format!("That approximation is {gap} the exact value."),
        Some(_) if error.abs() <= half_width(truth) => format!(
            "That approximation agrees with simulation, which is good to {}.",
            format::points(half_width(truth))
        ),
        Some(_) => {
            format!("That approximation is {gap} simulation, which is good to {}.", format::points(half_width(truth)))
        }
    }
}

fn origin_load(scenario: &Scenario, here: &Case, focus: Focus, value: Value) -> Option<String> {
    let rate = scenario.request_rate().filter(|_| focus == Focus::Requests)?;
    let load = format!(
        "Of {} requests a second, {} reach the origin",
        format::number(rate, 3),
        format::number(rate * value.miss, 3)
    );
    let stay = here.time() / rate;
    let stay = if stay.is_finite() {
        format!("an idle object stays about {} under LRU", format::duration(stay))
    } else {
        "no object is ever evicted".into()
    };
    let stale = match scenario.freshness(scenario.cache.f) {
        Freshness::Uniform(requests) if (requests as f64) < here.time() => {
            format!(", but is stale after {}", format::duration(requests as f64 / rate))
        }
        _ => String::new(),
    };
    Some(format!("{load}; {stay}{stale}."))
}

fn add_sizes(
    scenario: &Scenario,
    here: &Case,
    focus: Focus,
    headline: Series,
    target: f64,
    report: &mut Report,
    work: &mut Work,
) {
    let goal = format::share(target);
    let mut rows = Vec::new();
    // Searching by simulation is slow, so of those only the headline is sized.
    let sized = |series: &Series| {
        *series == headline || (fits_a_frame(*series, std::slice::from_ref(here)) && !series.entry().ignores_capacity)
    };
    for series in scenario.shown_series().into_iter().filter(sized) {
        let (cell, sentence) = match size_for(series, &here.subject, focus, target, work) {
            None => ("…".into(), format!("Finding the size that hits {goal}…")),
            Some(Ok(Size::Reached(size))) => {
                (amount(scenario, size as f64), format!("To hit {goal} it needs {}.", amount(scenario, size as f64)))
            }
            Some(Ok(Size::AtMost(size))) => {
                let size = format!("at most {}", amount(scenario, size as f64));
                (size.clone(), format!("To hit {goal} it needs {size}."))
            }
            Some(Ok(Size::Unreachable { cap })) => {
                let cap = format::percent(cap, 3);
                (
                    format!("unreachable: at most {cap}"),
                    format!("{goal} is unreachable: no cache hits more than {cap} here."),
                )
            }
            Some(Err(reason)) => (reason.clone(), format!("No size was found for {goal}: {reason}.")),
        };
        report.details.extend((series == headline).then_some(sentence));
        rows.push(vec![series_label(scenario, series), cell]);
    }
    report.facts.push(Facts::new(format!("Smallest cache that hits {goal}"), &["Series", "Size"], rows));
}

fn cell(measurement: &Measurement, focus: usize) -> String {
    measurement
        .get(0, focus)
        .map_or(if measurement.pending { "…" } else { "–" }.into(), |value| format::percent(value.hit, 4))
}

fn both_metrics(scenario: &Scenario, here: &Case, work: &mut Work) -> Facts {
    let row = |series: Series| {
        // One job a metric: the one on the chart has been asked for already.
        let cells = [Focus::Requests, Focus::Bytes].map(|focus| cell(&measure_at(series, here, &[focus], work), 0));
        let is_bound = (series.entry().is_bound)(&here.problem(&[]));
        let label = series_label(scenario, series) + if is_bound { " (upper bound)" } else { "" };
        std::iter::once(label).chain(cells).collect()
    };
    Facts::new(
        "Both hit rates at C",
        &["Series", "Object hit rate", "Byte hit rate"],
        scenario.shown_series().into_iter().map(row).collect(),
    )
}

fn classes(scenario: &Scenario, here: &Case, series: Series, work: &mut Work) -> Facts {
    let foci: Vec<Focus> =
        (0..scenario.traffic.classes.len()).flat_map(|class| [Focus::Class(class), Focus::Part(class)]).collect();
    let measurement = measure_at(series, here, &foci, work);
    let segments = here.subject.workload.segments();
    let row = |(index, class): (usize, &crate::scenario::classes::ClassRow)| {
        vec![
            class.name.clone(),
            format::percent(segments[index].mass.min(1.0), 3),
            cell(&measurement, 2 * index),
            cell(&measurement, 2 * index + 1),
        ]
    };
    let title = capitalised(&format!("each class at C: {}", series.entry().label));
    Facts::new(
        title,
        &["Class", "Share of requests", "Hit rate", "Part of the cache"],
        scenario.traffic.classes.iter().enumerate().map(row).collect(),
    )
}
