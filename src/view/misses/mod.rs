//! The view of the misses: why a cache misses, and what would help most. With a learned log it is "Your cache".

mod bands;
mod causes;
mod groups;
mod levers;
mod parts;
mod words;

use super::curve::{Sweep, series_to_draw, warnings};
use super::{learned, measures};
use crate::engine::job::Awaited;
use crate::engine::reasons::Expiry;
use crate::engine::{Kind, Measurement, Plan, Value, Work, measure_at, measure_demand, reasons};
use crate::report::diagnosis::Diagnosis;
use crate::report::{Report, Sentence};
use crate::scenario::{Against, Costs, Measure};
use crate::series::Series;
use crate::sim::{Breakdown, CacheStatus, Weight};

/// The hit rate, the shares with unlimited room, and what expiry costs at this size.
fn account(plan: &Plan, series: Series, here: &Measurement, work: &mut Work) -> Awaited<(f64, Breakdown, Expiry)> {
    let with_room = reasons::with_room(plan, series, work);
    let (hit, with_room) = match (here.hit_rate()?, with_room?) {
        (Ok(hit), Ok(with_room)) => (hit, with_room),
        (Err(reason), _) | (_, Err(reason)) => return Some(Err(reason)),
    };
    let expires = with_room[CacheStatus::Expired] > 0.0;
    let expiry = if expires { reasons::expiry(plan, series, hit, work)? } else { Ok(Expiry::default()) };
    Some(expiry.map(|expiry| (hit, with_room, expiry)))
}

/// `given` is the plan as the user has it. `resolved` has its fitted law and its scale of TTLs worked in.
pub fn report(given: &Plan, resolved: &Plan, work: &mut Work) -> Report {
    let weight = reasons::weight(resolved);
    let plan = &resolved.with(|plain| {
        let plot = &mut plain.plot;
        (plot.against, plot.y, plot.y_log) = (Against::C, Measure::Hit, false);
        plot.of_bytes = weight == Weight::Bytes;
        plot.ranks.clear();
    });
    let sweep = Sweep::new(plan);
    let series = series_to_draw(plan, &sweep.here).1;
    let here = work.urgently(|work| measure_at(series, &sweep.here, &[reasons::focus(plan)], work));
    let mut report = Report { warnings: warnings(plan), ..Report::default() };
    let (hit, with_room, expiry) = match work.urgently(|work| account(plan, series, &here, work)) {
        Some(Ok(account)) => account,
        Some(Err(reason)) => {
            return Report {
                answer: Sentence::plain(format!("The misses cannot be told apart here, because {reason}.")),
                ..report
            };
        }
        None => return Report { warnings: report.warnings, ..super::meanwhile("Working out why it misses") },
    };
    let breakdown = reasons::split(with_room, hit);
    let expires = breakdown[CacheStatus::Expired] > 0.0;
    let timeless = if expires { reasons::timeless_by_group(plan, series, work) } else { Vec::new() };
    let by_group = reasons::by_group(plan, series, &sweep.here, work);
    let levers::Advice { levers, unranked, remarks } =
        levers::largest(given, plan, series, &breakdown, &by_group, work);
    let causes = causes::of(plan);
    report.answer = words::headline(resolved, series, &breakdown, expiry, causes.first());
    report.details = words::details(plan, series, here.first());
    if plan.costs != Costs::default() {
        let demand = measure_demand(series, std::slice::from_ref(&sweep.here), work).first().map(Value::demand);
        report.warnings.extend(demand.and_then(|demand| measures::overload(plan, demand)));
        report.tiles.extend(demand.into_iter().flat_map(|demand| measures::tiles(plan, demand)));
    }
    if !work.is_text_only {
        report.figures.push(bands::figure(plan, &sweep, series, with_room, hit, work));
    }
    report.diagnosis = Some(Diagnosis {
        as_logged: learned::as_logged(plan, series),
        conditions: Vec::new(),
        parts: parts::of(&breakdown, expiry),
        limit: words::limit(plan, &breakdown, expiry),
        counted: words::counted(plan),
        logged: learned::logged(plan),
        logged_range: learned::of(plan).and_then(|learned| learned.findings.logged_range),
        wants_statistics: learned::open_range(plan).is_some() && plan.cache.counters.is_none(),
        unexplained: learned::of(plan).map(|learned| learned.findings.unexplained[weight as usize]),
        causes,
        levers,
        unranked,
        advice: remarks,
        groups: groups::rows(plan, &by_group, &timeless),
    });
    report.is_incomplete = plan.kind != Kind::Law && work.progress() < 1.0;
    report
}
