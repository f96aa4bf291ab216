//! Each view turns a scenario into a report. This file has what they share.
//!
//! The large parts are `#[inline(never)]`. A browser optimises a whole function at once, on a core that a drag needs.

pub mod conditions;
mod curve;
pub mod fleet;
pub mod guess;
pub mod later;
mod learned;
pub mod lessons;
pub mod manual;
pub mod map;
pub mod measures;
mod misses;
mod objects;
pub mod sizing;
pub mod step;
#[cfg(test)]
mod tests;
mod warmup;
mod why;

pub use curve::{
    Sweep, cheapest_size, doubts_of_observed, fit_on_sliders, parameters, pins, resolved_plan, series_to_draw,
    smallest_size, ttl_at_least, warnings,
};
pub use learned::{account, has_logged_bytes, ideal_notice};

use crate::engine::{Demand, Focus, Kind, Measurement, Partial, Plan, Value, Work, learning, observed};
use crate::report::{Axis, Line, Point, Report, Sentence, Unit};
use crate::scenario::{Against, Capacity, Limit, Measure, Scenario, View};
use crate::series::{OnTrace, Series};
use crate::spelling::format;
use crate::spelling::format::capitalised;
use crate::workload::Circuit;

pub fn report(scenario: &Scenario, work: &mut Work) -> Report {
    if later::is_lacking(scenario.view) {
        return meanwhile("Waiting for this view to load");
    }
    let plan = &match learning::plan(scenario, work) {
        Some(Ok(plan)) => plan,
        Some(Err(reason)) => return only(&format!("This cache cannot be learned, because {reason}.")),
        None => return meanwhile("Learning from the log"),
    };
    let mut report = match observed::resolved(plan) {
        Ok(resolved) => of_view(plan, &resolved, work),
        Err(reason) => {
            let unfitted = plan.with(|unfitted| unfitted.traffic.seen.clear());
            let mut report = of_view(&unfitted, &unfitted, work);
            withhold(&mut report, format!("No Zipf law fits what you observed: {reason}."));
            report.details =
                vec![format!("The charts are for α = {}, and do not describe your cache.", plan.traffic.alpha)];
            report
        }
    };
    if plan.view != View::Step && plan.own_data().is_some_and(|data| data.is_doubted) {
        withhold(&mut report, "There is no answer yet, because the key of this file looks wrong.".into());
        report.details = vec!["The charts show what would follow if it were right.".into()];
    }
    report.warnings.splice(..0, ideal_notice(plan, "open the view “Your cache”"));
    if plan.view != View::Step {
        report.warnings.extend(lack_of_room(plan));
        report.skew_doubt = measures::skew_doubt(plan, plan.view == View::Curve);
        report.details.extend(learned::unanswerable(plan));
        conditions::of_rows(plan).iter().for_each(|rows| report.answer.qualify(rows));
    }
    if let Some(diagnosis) = &mut report.diagnosis {
        diagnosis.conditions = conditions::by_standing(plan);
    }
    for figure in &mut report.figures {
        for line in &mut figure.lines {
            line.hidden = plan.plot.hidden.contains(&line.id);
        }
        figure.fit();
    }
    report
}

/// Why a cache with some memory holds nothing.
fn lack_of_room(plan: &Plan) -> Option<String> {
    let (size, reserved) = (plan.capacity(), plan.cache.reserved);
    (plan.by_bytes() && reserved > 0 && size <= reserved).then(|| {
        format!(
            "This size leaves no room for objects, because {} of it is reserved for other data.",
            format::bytes(reserved as f64)
        )
    })
}

fn withhold(report: &mut Report, reason: String) {
    report.answer = Sentence::plain(reason);
    report.tiles.clear();
    report.arrangements.clear();
    report.diagnosis = None;
}

/// `given` is the plan before its observations and its scale of TTLs are worked in.
fn of_view(given: &Plan, plan: &Plan, work: &mut Work) -> Report {
    let (as_shown, ignored) = as_viewed(plan);
    let mut report = match plan.view {
        View::Curve => curve::report(given, plan, work),
        _ => later::report(given, plan, &as_shown, work),
    };
    if matches!(plan.view, View::Misses | View::Map) && !plan.traffic.seen.is_empty() {
        report
            .details
            .push("The law is fitted to what you observed, and the Curve view has the range round it.".into());
        let unseen = "An observed hit rate does not show first requests, or what is never stored. Such misses are \
                      taken for evicted or expired here, so a change may gain less than is shown.";
        report.warnings.extend((plan.view == View::Misses).then(|| unseen.into()));
        report.warnings.extend(doubts_of_observed(plan, &[plan.capacity().saturating_mul(2)]));
    }
    let gives_load = match plan.view {
        View::Map => !plan.plot.y.is_share() && plan.plot.versus.is_none(),
        View::WarmUp => plan.request_rate().is_some(),
        view => view == View::Levels,
    };
    if !ignored.is_empty() && plan.view != View::Step {
        report.answer.qualify(&format!("Leaving out {}", format::listed(&ignored)));
    }
    if !ignored.is_empty() {
        let is_too_low = gives_load && plan.trace().is_some();
        let effect = if is_too_low { ", so the origin's real load may be far higher" } else { "" };
        report.warnings.push(format!(
            "This view leaves out {}{effect}. The Curve view allows for everything.",
            format::listed(&ignored)
        ));
    }
    if gives_load && plan.cache.now.is_some() && plan.cache.f == Limit::NONE {
        let reason = "This view cannot follow the TTLs of your log. Set F to the one that most of its requests have.";
        withhold(&mut report, reason.into());
        report.details = vec!["The charts are for copies that never expire.".into()];
    }
    report
}

/// The plan without the settings that its view knows nothing of, and the names of those that were in use.
fn as_viewed(plan: &Plan) -> (Plan, Vec<&'static str>) {
    let (mut plain, mut ignored) = (plan.without_server(), Vec::new());
    if plan.view == View::Why && plan.workload().goes_stale() {
        ignored.push("the freshness limit");
    }
    if plan.kind == Kind::Law && plan.has_rules() {
        ignored.push("your cache's TTLs and other rules");
    }
    if plan.kind == Kind::Law && plan.trace().is_some() && plan.view != View::Step {
        ignored.extend(["first requests", "the order of the requests"]);
    }
    if plan.capacity() == 0 && plan.cache.c == Capacity::Now {
        // The size is not learned here.
        plain.scenario.cache.c = plan.telling_size();
    }
    if !plan.view.takes_any_measure() {
        plain = in_shares(&plain);
    }
    if plan.view == View::WarmUp {
        // It has no line for a single object.
        plain.scenario.plot.ranks.clear();
    }
    if !plan.view.knows_timing() {
        ignored.extend((plan.cache.idle != Limit::NONE).then_some("the idle timeout"));
        ignored.extend(plan.locality().is_some().then_some("locality"));
        ignored.extend(plan.circuit().map(|circuit| if circuit == Circuit::Scan { "the scan" } else { "the loop" }));
        ignored.extend(plain.scenario.cache.grace.take().filter(|&grace| grace != Limit::ZERO).map(|_| "grace"));
        let Scenario { cache, traffic, .. } = &mut plain.scenario;
        (cache.idle, traffic.life, traffic.burst, traffic.circuit) = (Limit::NONE, Limit::NONE, 0.0, None);
    }
    (plain, ignored)
}

/// The plan for a chart that has only hit and miss rates.
fn in_shares(plan: &Plan) -> Plan {
    plan.with(|plain| plain.plot.y = if plan.plot.y.is_share() { plan.plot.y } else { Measure::Hit })
}

/// The fleet knows servers too, and counts every request.
pub fn as_fleet(plan: &Plan) -> Plan {
    let plain = as_viewed(plan).0;
    plain.with(|fleet| {
        (fleet.plot.of_bytes, fleet.plot.ranks) = Default::default();
        if plan.cache.now.is_none() && !plan.has_own_sizes() {
            (fleet.cache.c, fleet.cache.server, fleet.cache.reserved) =
                (plan.cache.c, plan.cache.server, plan.cache.reserved);
            fleet.levels.c2 = plan.levels.c2;
        }
    })
}

/// The map knows servers, but not one whose size was to be learned.
fn as_mapped(plan: &Plan) -> Plan {
    if plan.cache.now.is_some() { as_viewed(plan).0 } else { plan.clone() }
}

/// The plan without whatever its view's charts leave out.
fn as_charted(plan: &Plan) -> Plan {
    match plan.view {
        View::Curve | View::Misses | View::Step => plan.clone(),
        View::Map => as_mapped(plan),
        View::Levels => as_fleet(plan),
        View::Objects | View::WarmUp | View::Why => as_viewed(plan).0,
    }
}

/// A line that a job draws, marked with how that job stands.
fn awaiting<T>(partial: &Partial<T>, line: Line) -> Line {
    Line { pending: !partial.is_done(), note: partial.note.clone(), ..line }
}

/// A report with nothing to draw.
fn only(sentence: &str) -> Report {
    Report { answer: Sentence::plain(sentence), ..Report::default() }
}

/// A report that says what it waits for.
fn meanwhile(words: &str) -> Report {
    Report { answer: Sentence::new(words, "…", ""), is_incomplete: true, ..Report::default() }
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
pub fn readings(plan: &Plan) -> Vec<Reading> {
    let of_rank = |&rank: &u64| Reading {
        focus: Focus::Object { key: rank - 1, neighbours: 0 },
        suffix: if plan.plot.ranks.len() > 1 { format!("@{rank}") } else { String::new() },
        tag: (plan.plot.ranks.len() > 1).then(|| format!("rank\u{a0}{}", format::count(rank as f64))),
    };
    if plan.plot.ranks.is_empty() {
        return vec![Reading::suffixed(Focus::overall(plan.plot.of_bytes), String::new())];
    }
    plan.plot.ranks.iter().map(of_rank).collect()
}

/// In the measure that the scenario shows. A latency is infinite where the origin is overloaded.
pub fn point(plan: &Plan, x: f64, value: Value) -> Point {
    let Value { hit, interval, settled, scale, .. } = value;
    if plan.plot.y == Measure::Hit {
        return Point { x, y: hit, interval, settled, scale };
    }
    let size = if plan.plot.against == Against::C { x as u64 } else { plan.capacity() };
    let y = |demand: Demand| plan.y_of(demand, size);
    Point { x, y: y(value.demand()), interval: value.demands().map(|ends| ends.map(y).into()), settled, scale }
}

fn series_label(plan: &Plan, series: Series) -> String {
    let row = series.entry();
    match row.on_trace {
        _ if plan.kind == Kind::Law || row.is_learned => row.label.into(),
        OnTrace::EverySize => format!("{} on your trace", row.policy.label()),
        OnTrace::Replayed => format!("{} replayed", row.policy.label()),
        OnTrace::Shuffled => format!("{} (shuffled)", row.label),
    }
}

fn about(plan: &Plan, series: Series) -> String {
    let (entry, policy) = (series.entry(), series.policy().row());
    let method = match entry.on_trace {
        _ if entry.is_learned => return entry.about.into(),
        _ if plan.kind == Kind::Law => entry.about,
        OnTrace::Shuffled => "A formula for the same requests in random order.",
        OnTrace::Replayed | OnTrace::EverySize => "Your trace is run through this cache, request by request.",
    };
    // A policy is described once.
    let usual =
        series.policy().usual_formula().filter(|usual| plan.kind == Kind::Law && plan.shown_series().contains(usual));
    let is_a_policy_s = entry.is_usual || (series.is_simulated() && usual.is_none());
    if is_a_policy_s { format!("{} {method}", policy.about) } else { method.into() }
}

fn named_line(
    plan: &Plan,
    series: Series,
    reading: &Reading,
    points: impl Iterator<Item = Point>,
    measurement: &Measurement,
) -> Line {
    let shared = series_label(plan, series);
    let label = reading.tag.as_ref().map_or(shared.clone(), |tag| format!("{shared}, {tag}"));
    let line = Line::new(format!("{}{}", series.name(), reading.suffix), label, series.style(), points);
    Line {
        series_label: Some(shared),
        about: about(plan, series),
        tag: reading.tag.clone(),
        note: measurement.note.clone(),
        pending: measurement.pending,
        ..line
    }
}

/// The line of one focus of a measurement taken at `xs`.
pub fn line(
    plan: &Plan,
    series: Series,
    reading: &Reading,
    xs: &[f64],
    measurement: &Measurement,
    focus: usize,
) -> Line {
    let points = xs.iter().enumerate().filter_map(|(case, &x)| Some(point(plan, x, measurement.get(case, focus)?)));
    let is_overloaded = points.clone().any(|point| point.y.is_infinite());
    let line = named_line(plan, series, reading, points, measurement).sought_at(xs.iter().copied());
    Line { note: line.note.or(is_overloaded.then(|| measures::NO_STEADY_LATENCY.into())), ..line }
}

fn rate_axis(plan: &Plan) -> Axis {
    let kind = match (plan.has_sizes() && plan.plot.ranks.is_empty(), plan.plot.of_bytes) {
        (true, true) => "Byte ",
        (true, false) if plan.by_bytes() => "Object ",
        _ => "",
    };
    let side = if plan.plot.y == Measure::Miss { "miss" } else { "hit" };
    let label = capitalised(&format!("{kind}{side} rate"));
    if plan.plot.y_log { Axis::log(side, label, Unit::Share) } else { Axis::share(side, label) }
}

/// Applies the scenario's choice of scale and its zoom to an axis that runs from `least` to `most`.
fn x_axis(plan: &Plan, axis: Axis, least: f64, most: f64) -> Axis {
    let log = plan.plot.x_log.unwrap_or(axis.log);
    let floor = if log { least } else { 0.0 };
    let zoom = plan.plot.zoom.map(|(low, high)| (low.max(floor), high)).filter(|(low, high)| low < high);
    let (min, max) = zoom.unwrap_or((floor, most));
    Axis { log, ..axis }.over(min, max)
}

/// For sizes in the unit of C.
fn size_axis(plan: &Plan, id: &'static str, label: &str) -> Axis {
    let bytes = if learned::has_logged_bytes(plan) { "bytes as logged" } else { "bytes" };
    let (unit, noun) = if plan.by_bytes() { (Unit::Bytes, bytes) } else { (Unit::Count, plan.objects_name()) };
    Axis::log(id, label, unit).counting(noun)
}

fn time_axis(id: &'static str, label: &str, in_seconds: bool) -> Axis {
    if in_seconds {
        Axis::log(id, label, Unit::Seconds)
    } else {
        Axis::log(id, label, Unit::Count).counting("requests")
    }
}

/// "1,000 objects" or "64 MiB", and marked where those are a log's bytes.
pub fn amount(plan: &Plan, amount: f64) -> String {
    plain_amount(plan, amount) + if learned::has_logged_bytes(plan) { " as logged" } else { "" }
}

fn plain_amount(plan: &Plan, amount: f64) -> String {
    if plan.by_bytes() {
        format::bytes_to(amount, 4)
    } else {
        format::counted(amount, plan.objects_name().trim_end_matches('s'))
    }
}

/// "byte hit rate" where that is what is counted.
fn rate_name(plan: &Plan) -> &'static str {
    if counts_bytes(plan) { "byte hit rate" } else { "hit rate" }
}

fn counts_bytes(plan: &Plan) -> bool {
    plan.plot.of_bytes && plan.plot.ranks.is_empty()
}

/// If copies go stale before they have stayed for `stay` requests, a clause that says so.
fn staleness(plan: &Plan, stay: f64) -> Option<String> {
    let (shortest, is_for_all) = plan.shortest_ttl();
    let after =
        plan.request_rate().map_or(format::counted(shortest, "request"), |rate| format::duration(shortest / rate));

    (shortest < stay).then(|| format!("but {} stale after {after}", if is_for_all { "it is" } else { "some are" }))
}
