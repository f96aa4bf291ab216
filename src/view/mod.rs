//! Each view turns a scenario into a report. This file has what they share.
//!
//! The large parts are `#[inline(never)]`. A browser optimises a whole function at once, on a core that a drag needs.

mod curve;

pub mod examples;
pub mod guess;
mod learned;
mod levels;
pub mod manual;
pub mod map;
mod misses;
mod objects;
pub mod step;
#[cfg(test)]
mod tests;
mod warmup;
mod why;

pub use curve::{Sweep, doubts_of_observed, fit_on_sliders, parameters, series_to_draw, warnings};
pub use learned::{account, ideal_notice};

use crate::engine::measure::Measurement;
use crate::engine::subject::Focus;
use crate::engine::work::{Value, Work};
use crate::engine::{learning, observed};
use crate::report::{Axis, Line, Point, Report, Sentence, Unit};
use crate::scenario::{Capacity, Limit, Scenario, View};
use crate::series::OnTrace;
use crate::series::Series;
use crate::spelling::format;
use crate::spelling::format::capitalised;

pub fn report(scenario: &Scenario, work: &mut Work) -> Report {
    let scenario = &*match learning::resolved(scenario, work) {
        Some(Ok(scenario)) => scenario,
        Some(Err(reason)) => return only(&format!("This cache cannot be learned, because {reason}.")),
        None => {
            return Report {
                answer: Sentence::new("Learning from the log", "…", ""),
                is_incomplete: true,
                ..Report::default()
            };
        }
    };
    let mut report = match observed::resolved(scenario) {
        Ok(resolved) => of_view(scenario, &resolved, work),
        Err(reason) => {
            let unfitted = scenario.with(|unfitted| unfitted.traffic.seen.clear());
            let mut report = of_view(&unfitted, &unfitted, work);
            withhold(&mut report, format!("No Zipf law fits what you observed: {reason}."));
            report.details =
                vec![format!("The charts are for α = {}, and do not describe your cache.", scenario.traffic.alpha)];
            report
        }
    };
    if scenario.view != View::Step && scenario.own_data().is_some_and(|data| data.is_doubted) {
        withhold(&mut report, "There is no answer yet, because the key of this file looks wrong.".into());
        report.details = vec!["The charts show what would follow if it were right.".into()];
    }
    report.warnings.splice(..0, ideal_notice(scenario));
    for figure in &mut report.figures {
        for line in &mut figure.lines {
            line.hidden = scenario.plot.hidden.contains(&line.id);
        }
        figure.fit();
    }
    report
}

fn withhold(report: &mut Report, reason: String) {
    report.answer = Sentence::plain(reason);
    report.tiles.clear();
    report.diagnosis = None;
}

/// `given` is the scenario before its observations and its scale of TTLs are worked in.
fn of_view(given: &Scenario, scenario: &Scenario, work: &mut Work) -> Report {
    let (as_shown, ignored) = as_viewed(scenario);
    let mut report = match scenario.view {
        View::Curve => curve::report(scenario, work),
        View::Misses => misses::report(given, scenario, work),
        // The map knows servers, but not one whose size was to be learned.
        View::Map => map::report(if scenario.cache.now.is_some() { &as_shown } else { scenario }, work),
        View::Objects => objects::report(&as_shown, work),
        View::WarmUp => warmup::report(&as_shown, work),
        View::Levels => levels::report(&as_shown, work),
        View::Why => why::report(&as_shown, work),
        View::Step => step::report(&as_shown, work),
    };
    if matches!(scenario.view, View::Misses | View::Map) && !scenario.traffic.seen.is_empty() {
        report
            .details
            .push("The law is fitted to what you observed, and the Curve view has the range round it.".into());
        report.warnings.extend(doubts_of_observed(scenario, &[scenario.capacity().saturating_mul(2)]));
    }
    if !ignored.is_empty() {
        report
            .warnings
            .push(format!("This view leaves out {}. The Curve view allows for everything.", ignored.join(" and ")));
    }
    report
}

/// The scenario without the settings that its view knows nothing of, and the names of those that were in use.
fn as_viewed(scenario: &Scenario) -> (Scenario, Vec<&'static str>) {
    let (mut plain, mut ignored) = (scenario.without_server(), Vec::new());
    if matches!(scenario.view, View::Levels | View::Why) && scenario.workload().goes_stale() {
        ignored.push("the freshness limit");
    }
    if !scenario.replays() && scenario.has_rules() {
        ignored.push("your cache's rules");
    }
    if scenario.capacity() == 0 && scenario.cache.c == Capacity::Now {
        // The size is not learned here.
        plain.cache.c = scenario.telling_size();
    }
    if !matches!(scenario.view, View::Curve | View::Objects | View::Misses | View::Map) {
        ignored.extend((scenario.cache.idle != Limit::NONE).then_some("the idle timeout"));
        ignored.extend(scenario.locality().is_some().then_some("locality"));
        ignored.extend(plain.cache.grace.take().filter(|&grace| grace != Limit::ZERO).map(|_| "grace"));
        (plain.cache.idle, plain.traffic.life, plain.traffic.burst) = (Limit::NONE, Limit::NONE, 0.0);
    }
    (plain, ignored)
}

/// A report with nothing to draw.
fn only(sentence: &str) -> Report {
    Report { answer: Sentence::plain(sentence), ..Report::default() }
}

/// A focus, and how its lines are named.
pub struct Reading {
    pub focus: Focus,
    suffix: String,
    tag: Option<String>,
}

impl Reading {
    pub fn suffixed(focus: Focus, suffix: String) -> Self {
        Self { focus, suffix, tag: None }
    }
}

/// The overall hit rate, or each chosen rank's.
pub fn readings(scenario: &Scenario) -> Vec<Reading> {
    let of_rank = |&rank: &u64| Reading {
        focus: Focus::Object { key: rank - 1, neighbours: 0 },
        suffix: if scenario.plot.ranks.len() > 1 { format!("@{rank}") } else { String::new() },
        tag: (scenario.plot.ranks.len() > 1).then(|| format!("rank\u{a0}{}", format::count(rank as f64))),
    };
    if scenario.plot.ranks.is_empty() {
        return vec![Reading::suffixed(Focus::overall(scenario.plot.of_bytes), String::new())];
    }
    scenario.plot.ranks.iter().map(of_rank).collect()
}

/// As a hit or a miss rate, whichever the scenario shows.
fn point(scenario: &Scenario, x: f64, value: Value) -> Point {
    let Value { hit, miss, interval, settled, scale } = value;
    if scenario.plot.show_miss {
        Point { x, y: miss, interval: interval.map(|(low, high)| (1.0 - high, 1.0 - low)), settled, scale }
    } else {
        Point { x, y: hit, interval, settled, scale }
    }
}

fn series_label(scenario: &Scenario, series: Series) -> String {
    let row = series.entry();
    match row.on_trace {
        _ if !scenario.replays() || row.is_learned => row.label.into(),
        OnTrace::EverySize => format!("{} on your trace", row.policy.label()),
        OnTrace::Replayed => format!("{} replayed", row.policy.label()),
        OnTrace::Shuffled => format!("{} (shuffled)", row.label),
    }
}

fn about(scenario: &Scenario, series: Series) -> String {
    let (entry, policy) = (series.entry(), series.policy().row());
    let method = match entry.on_trace {
        _ if entry.is_learned => return entry.about.into(),
        _ if !scenario.replays() => entry.about,
        OnTrace::Shuffled => "A formula for the same requests in random order.",
        OnTrace::Replayed | OnTrace::EverySize => "Your trace is run through this cache, request by request.",
    };
    let is_a_policy_s = series.is_simulated() || entry.is_usual;
    if is_a_policy_s { format!("{} {method}", policy.about) } else { method.into() }
}

fn named_line(
    scenario: &Scenario,
    series: Series,
    reading: &Reading,
    points: impl Iterator<Item = Point>,
    measurement: &Measurement,
) -> Line {
    let mut label = series_label(scenario, series);
    if let Some(tag) = &reading.tag {
        label = format!("{label}, {tag}");
    }
    let line = Line::new(format!("{}{}", series.name(), reading.suffix), label, series.style(), points);
    Line {
        about: about(scenario, series),
        tag: reading.tag.clone(),
        note: measurement.note.clone(),
        pending: measurement.pending,
        ..line
    }
}

/// The line of one focus of a measurement taken at `xs`.
pub fn line(
    scenario: &Scenario,
    series: Series,
    reading: &Reading,
    xs: &[f64],
    measurement: &Measurement,
    focus: usize,
) -> Line {
    let points = xs.iter().enumerate().filter_map(|(case, &x)| Some(point(scenario, x, measurement.get(case, focus)?)));
    named_line(scenario, series, reading, points, measurement)
}

fn rate_axis(scenario: &Scenario) -> Axis {
    let kind = match (scenario.has_sizes() && scenario.plot.ranks.is_empty(), scenario.plot.of_bytes) {
        (true, true) => "Byte ",
        (true, false) if scenario.by_bytes() => "Object ",
        _ => "",
    };
    let side = if scenario.plot.show_miss { "miss" } else { "hit" };
    let label = capitalised(&format!("{kind}{side} rate"));
    if scenario.plot.y_log {
        Axis::log(side, label, Unit::Share)
    } else {
        Axis::linear(side, label, Unit::Share).over(0.0, 1.0)
    }
}

/// Applies the scenario's choice of scale and its zoom to an axis that runs from `least` to `most`.
fn x_axis(scenario: &Scenario, axis: Axis, least: f64, most: f64) -> Axis {
    let log = scenario.plot.x_log.unwrap_or(axis.log);
    let floor = if log { least } else { 0.0 };
    let zoom = scenario.plot.zoom.map(|(low, high)| (low.max(floor), high)).filter(|(low, high)| low < high);
    let (min, max) = zoom.unwrap_or((floor, most));
    Axis { log, ..axis }.over(min, max)
}

fn capacity_unit(scenario: &Scenario) -> (Unit, &'static str) {
    if scenario.by_bytes() { (Unit::Bytes, "bytes") } else { (Unit::Count, "objects") }
}

/// "1,000 objects" or "64 MiB".
pub fn amount(scenario: &Scenario, amount: f64) -> String {
    if scenario.by_bytes() { format::bytes_to(amount, 4) } else { format::counted(amount, "object") }
}
