//! The answer's series once for each value of a key.

use super::others::{name, resolved_plan, restyled, series_of};
use super::{Course, series_to_draw};
use crate::engine::{Kind, Work, refusal};
use crate::report::{Colour, Figure, Line, Marker, Report};
use crate::scenario::each::Member;
use crate::series::Series;

/// `own_name` is that of the sliders' scenario. Unless that is a member, it has only a point, for the answer.
pub(super) fn add(
    course: &Course,
    series: Series,
    members: &[(&Member, &String)],
    own_name: &str,
    main: &mut Figure,
    report: &mut Report,
    work: &mut Work,
) {
    let mut lines: Vec<Line> = Vec::new();
    for (number, &(member, member_name)) in members.iter().enumerate() {
        let Some(plan) = resolved_plan(&member.scenario, work) else { continue };
        let drawn = plan.and_then(|plan| {
            let own = course.of_other(&plan)?;
            // A count on a trace holds only without a TTL, so such a member is replayed, as its own answer would be.
            let is_refused = plan.kind != Kind::Law && refusal(series, &own.sweep.here).is_some();
            let series = if is_refused { series_to_draw(&plan, &own.sweep.here).1 } else { series };
            Ok(own.lines(&plan, &own.measure(series, work)).collect::<Vec<Line>>())
        });
        match drawn {
            Ok(drawn) => lines.extend(drawn.into_iter().map(|mut line| {
                line.id += &member.suffix;
                line.style = restyled(line.style, if member_name == own_name { 0 } else { number + 1 });
                name(&mut line, member_name);
                // A note on one member is not one on the whole series.
                Line { series_label: None, ..line }
            })),
            Err(reason) => report.warnings.push(format!("There is no curve for {member_name}, because {reason}.")),
        }
    }
    if members.iter().any(|(_, name)| *name == own_name) {
        main.lines.retain(|line| series_of(line) != Some(series));
    }
    for own in main.lines.iter_mut().filter(|line| !members.is_empty() && series_of(line) == Some(series)) {
        (own.points, own.tag, own.style) = (Vec::new(), None, Colour::Ink.points(Marker::Circle));
    }
    main.lines.splice(..0, lines);
}
