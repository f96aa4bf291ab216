//! Further scenarios on the chart, a family's members and the pins: what they share, and their names.

use super::answer::Headline;
use super::parameters::differences;
use super::{Course, family, pins};
use crate::engine::job::Awaited;
use crate::engine::{Plan, Work, learning, observed};
use crate::report::{Figure, Line, Report, Shape, Stroke, Style};
use crate::scenario::Scenario;
use crate::scenario::each::Member;
use crate::series::Series;

/// With what its log shows, and with the law that its observations call for.
pub fn resolved_plan(scenario: &Scenario, work: &mut Work) -> Awaited<Plan> {
    let plan = learning::plan(scenario, work)?;
    Some(plan.and_then(|plan| Ok(observed::resolved(&plan)?.into_owned())))
}

/// A series' look for its so-manyth scenario. It keeps its policy's colour.
pub fn restyled(style: Style, number: usize) -> Style {
    let shape = match style.shape {
        Shape::Points(marker) | Shape::Trail(marker) => Shape::Trail(marker.after(number)),
        _ => Shape::Line(Stroke::DISTINCT[number]),
    };
    Style { shape, ..style }
}

/// Gives a line the name of its scenario, in the legend and on the chart.
pub fn name(line: &mut Line, name: &str) {
    if name.is_empty() {
        return;
    }
    line.label = format!("{}, {name}", line.label);
    line.tag = Some(line.tag.as_ref().map_or(name.into(), |own| format!("{own}, {name}")));
}

impl Course<'_> {
    /// Another scenario along this axis, read at this cursor.
    pub(super) fn of_other<'b>(&self, other: &'b Plan) -> Result<Course<'b>, String> {
        let mut course = Course::new(other, self.sweep.of_other(other).ok_or("they have no such axis")?);
        if self.sweep.here_x.is_finite() {
            course.sweep.here = course.sweep.cases(&[self.sweep.here_x.min(1e18)]).remove(0);
        }
        course.sweep.here_x = self.sweep.here_x;
        Ok(course)
    }
}

/// `given` is the plan before its observations and its scale of TTLs are worked in.
#[inline(never)]
pub fn add(
    given: &Plan,
    course: &Course,
    headline: &Headline,
    main: &mut Figure,
    report: &mut Report,
    work: &mut Work,
) {
    let members = given.members();
    if members.is_empty() && !given.has_pins() {
        return;
    }
    let mut scenarios: Vec<&Scenario> = vec![given];
    scenarios.extend(members.iter().map(|member| &member.scenario));
    scenarios.extend(given.pinned().map(|(_, pin)| pin));
    // A curve does not depend on where the slider along its axis stands.
    let mut names = differences(&scenarios, Some(given.key_along_axis()));
    // A key that does not matter here, or two spellings of one value, would leave members without names of their own.
    let has_twins = (1..members.len()).any(|place| names[place + 1..=members.len()].contains(&names[place]));
    if let Some(each) = given.plot.each.as_ref().filter(|_| has_twins) {
        names.splice(1..=members.len(), each.values.iter().map(|value| format!("{} = {value}", each.key)));
    }
    let (of_members, of_pins) = names[1..].split_at(members.len());

    name_own_lines(main, headline.series, &names[0]);
    let named: Vec<(&Member, &String)> = members.iter().zip(of_members).collect();
    family::add(course, headline.series, &named, &names[0], main, report, work);
    pins::add(given, course, headline, of_pins, main, report, work);
}

/// Only the answer's line has the name in the legend. The other series share its tag, which is written once.
fn name_own_lines(main: &mut Figure, answering: Series, own: &str) {
    let has_solid = main.lines.iter().any(|line| line.style == answering.style().colour.solid());
    for line in &mut main.lines {
        let Some(series) = series_of(line) else { continue };
        let label = line.label.clone();
        name(line, own);
        if series != answering {
            line.label = label;
        } else if line.style.shape == Shape::Line(Stroke::Wide) && !has_solid {
            // Broad and pale, it would pass for a pin.
            line.style = restyled(line.style, 0);
        }
    }
}

/// `None` for a line that is not one of the sliders' series.
pub fn series_of(line: &Line) -> Option<Series> {
    Series::named(line.id.split('@').next()?)
}
