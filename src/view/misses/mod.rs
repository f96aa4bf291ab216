//! The view of the misses: why a cache misses, and what would help most. With a learned log it is "Your cache".

mod bands;
mod groups;
mod levers;
mod parts;
mod words;

use super::curve::{Sweep, series_to_draw, warnings};
use crate::engine::{Focus, Kind, Plan, Work, measure_at, reasons};
use crate::report::diagnosis::Diagnosis;
use crate::report::{Report, Sentence};
use crate::scenario::Against;

/// `given` is the plan as the user has it. `resolved` has its fitted law and its scale of TTLs worked in.
pub fn report(given: &Plan, resolved: &Plan, work: &mut Work) -> Report {
    let plan = &resolved.with(|plain| {
        let plot = &mut plain.plot;
        (plot.against, plot.of_bytes, plot.show_miss, plot.y_log) = (Against::C, false, false, false);
        plot.ranks.clear();
    });
    let sweep = Sweep::new(plan);
    let series = series_to_draw(plan, &sweep.here).1;
    let (here, with_room) = work.urgently(|work| {
        (measure_at(series, &sweep.here, &[Focus::Requests], work), reasons::with_room(plan, series, work))
    });
    let mut report = Report { warnings: warnings(plan), ..Report::default() };
    let (hit, with_room) = match here.hit_rate().zip(with_room) {
        Some((Ok(hit), Ok(with_room))) => (hit, with_room),
        Some((Err(reason), _) | (_, Err(reason))) => {
            return Report {
                answer: Sentence::plain(format!("The misses cannot be told apart here, because {reason}.")),
                ..report
            };
        }
        None => {
            return Report {
                answer: Sentence::new("Working out why it misses", "…", ""),
                is_incomplete: true,
                ..report
            };
        }
    };
    let breakdown = reasons::split(with_room, hit);
    let by_group = reasons::by_group(series, &sweep.here, work);
    let (levers, advice) = levers::largest(given, plan, series, &breakdown, &by_group, work);
    report.answer = words::headline(plan, series, &breakdown);
    report.details = words::details(plan, series, here.first());
    report.figures.push(bands::figure(plan, &sweep, series, with_room, hit, work));
    report.diagnosis = Some(Diagnosis {
        parts: parts::of(&breakdown),
        logged: super::learned::logged(plan),
        levers,
        advice,
        groups: groups::rows(plan, &by_group),
    });
    report.is_incomplete = plan.kind != Kind::Law && work.progress() < 1.0;
    report
}
