//! The scenarios that are kept for comparison: their pale curves, and the change since the latest.

use std::sync::Arc;

use super::answer::Headline;
use super::others::{name, resolved_plan, restyled};
use super::parameters::{differences, on_chart_of};
use super::{Course, Sweep, drawn, series_to_draw};
use crate::engine::{Focus, Kind, Plan, Results, Work, learning, measure_at, observed, refusal};
use crate::report::{Figure, Line, Report, Tile};
use crate::scenario::Scenario;
use crate::scenario::pins::Drawn;
use crate::series::Series;
use crate::spelling::format;
use crate::view::{amount, counts_bytes, rate_name, readings};

/// A pinned scenario, and the means of drawing it.
struct Pin {
    plan: Plan,
    has_its_trace: bool,
}

impl Pin {
    /// `None` while its log is being learned.
    fn new(pin: &Scenario, present: &Plan, work: &mut Work) -> Option<Result<Self, String>> {
        let has_its_trace = present.kind != Kind::Law
            && !pin.is_of_earlier_file()
            && present.own_data().zip(pin.own_data()).is_some_and(|(own, pinned)| own.is_read_as(pinned));
        let plan = if has_its_trace { learning::plan(pin, work)? } else { Ok(Plan::of(pin)) };
        Some(plan.and_then(|plan| Ok(Self { plan: observed::resolved(&plan)?.into_owned(), has_its_trace })))
    }

    /// What stands in for a trace that is gone.
    fn as_drawn(&self) -> Option<&Drawn> {
        self.plan.drawn.as_deref().filter(|_| !self.has_its_trace)
    }

    /// Only a formula can do without the trace, and none knows a cache's rules.
    fn can_measure(&self, series: Series) -> bool {
        self.has_its_trace || self.plan.kind == Kind::Law || (self.plan.kind == Kind::Trace && !series.follows_trace())
    }

    /// Its own answer's hit and miss rates, and whether those have settled.
    fn answer(&self, focus: Focus, work: &mut Work) -> Option<(f64, f64, bool)> {
        if readings(&self.plan)[0].focus != focus {
            return None;
        }
        if let Some(drawn) = self.as_drawn() {
            return drawn.hit.map(|hit| (hit, 1.0 - hit, true));
        }
        let here = Sweep::new(&self.plan).here;
        let series = Some(series_to_draw(&self.plan, &here).1).filter(|&series| self.can_measure(series))?;
        measure_at(series, &here, &[focus], work).first().map(|value| (value.hit, value.miss, value.settled))
    }

    fn lines(&self, course: &Course, work: &mut Work) -> Result<Vec<Line>, String> {
        if counts_bytes(&self.plan) != counts_bytes(course.plan) {
            return Err(format!("they show the {}, and not the {}", rate_name(&self.plan), rate_name(course.plan)));
        }
        match self.as_drawn() {
            Some(drawn) => drawn::lines(drawn, &self.plan, course),
            None => self.measured_lines(course, work),
        }
    }

    fn measured_lines(&self, course: &Course, work: &mut Work) -> Result<Vec<Line>, String> {
        let pin = &self.plan;
        let shown = &pin.with(|shown| *shown = on_chart_of(shown, course.plan));
        if let Some(lack) = shown.lack(shown.plot.y) {
            return Err(lack.into());
        }
        let pinned = course.of_other(shown)?;
        let own_place = Sweep::new(shown).here;
        let mut all = series_to_draw(pin, &own_place).0;
        all.retain(|&series| !pin.hides(series) && self.can_measure(series));
        // A simulation is slow, so it is not run again where a formula draws the same curve.
        let has_formula = |series: &Series| {
            let is_alike =
                |other: &Series| other.policy() == series.policy() && (pin.kind == Kind::Law || other.follows_trace());
            all.iter().any(|other| !other.is_simulated() && is_alike(other) && refusal(*other, &own_place).is_none())
        };
        let (mut lines, mut lack) = (Vec::new(), None);
        for &series in all.iter().filter(|series| !series.is_simulated() || !has_formula(series)) {
            let measured = pinned.measure(series, work);
            if measured.is_blank() {
                lack = measured.along.note;
            } else {
                lines.extend(pinned.lines(shown, &measured));
            }
        }
        if lines.is_empty() { Err(lack.unwrap_or("their trace is no longer open".into())) } else { Ok(lines) }
    }
}

/// `names` has one for each pin.
pub(super) fn add(
    given: &Plan,
    course: &Course,
    headline: &Headline,
    names: &[String],
    main: &mut Figure,
    report: &mut Report,
    work: &mut Work,
) {
    let count = names.len();
    for (number, ((place, pin), pin_name)) in given.pinned().zip(names).enumerate() {
        let Some(pin) = Pin::new(pin, course.plan, work) else { continue };
        if let Some(pin) = pin.as_ref().ok().filter(|_| number + 1 == count) {
            let which = if count > 1 { pin_names(given).remove(number) } else { "the pin".into() };
            report.tiles.extend(change(headline, pin, &which, work).into_iter().flatten());
        }
        match pin.and_then(|pin| pin.lines(course, work)) {
            Ok(lines) => {
                let is_alone = lines.len() == 1;
                for mut line in lines.into_iter().map(|line| pale(line, place, pin_name, is_alone)) {
                    if main.lines.iter().any(|other| other.label == line.label) {
                        line.label += &format!(", pin {}", place + 1);
                    }
                    main.lines.push(line);
                }
            }
            Err(reason) => {
                let whose = if count > 1 && !pin_name.is_empty() { format!(" of {pin_name}") } else { String::new() };
                report.warnings.push(format!("The pinned curves{whose} are not drawn, because {reason}."));
            }
        }
    }
}

/// A pin's only line is told from other pins' by its dashes. Several keep theirs, which tell their series.
fn pale(mut line: Line, place: usize, pin_name: &str, is_alone: bool) -> Line {
    let number = if place == 0 { String::new() } else { (place + 1).to_string() };
    (line.id, line.series_label) = (format!("pinned{number}-{}", line.id), None);
    if is_alone {
        line.style = restyled(line.style, place + 1);
    }
    line.style.faded = true;
    if pin_name.is_empty() {
        (line.label, line.tag) = (format!("{}, pinned", line.label), None);
    }
    name(&mut line, pin_name);
    line
}

/// From the pinned scenario's own answer to this one's.
fn change(headline: &Headline, pin: &Pin, which: &str, work: &mut Work) -> Option<[Tile; 2]> {
    let ((hit, miss, is_settled), now) = (pin.answer(headline.focus, work)?, headline.value()?);
    let rates = pin.plan.request_rate().zip(headline.plan.request_rate());
    let factor = now.miss / miss * rates.map_or(1.0, |(before, now)| now / before);
    let load = match factor {
        _ if miss == now.miss && !factor.is_finite() => "the same".into(),
        _ if !factor.is_finite() => "up from nothing".into(),
        _ if (factor - 1.0).abs() < 5e-4 => "the same".into(),
        ..1.0 => format!("{} less", format::percent(1.0 - factor, 2)),
        ..2.0 => format!("{}% more", format::number(100.0 * (factor - 1.0), 2)),
        _ => format!("{} times as much", format::number(factor, 2)),
    };
    let doubt = if is_settled && now.settled { "" } else { "; a simulation has not settled" };
    let size = Some(pin.plan.capacity()).filter(|&size| size > 0 && size != headline.plan.capacity());
    let size = size.map(|size| format!(" with {}", amount(&pin.plan, size as f64))).unwrap_or_default();
    Some([
        Tile::new(
            format!("{}, against {which}", format::capitalised(rate_name(headline.plan))),
            format::signed_points(now.hit - hit),
            format!("it was {}{size}{doubt}", format::percent(hit, 3)),
        ),
        Tile::new(
            if headline.focus == Focus::Bytes { "Bytes from the origin" } else { "Load on the origin" },
            load,
            format!("compared with the pin{size}"),
        ),
    ])
}

/// For each pin, what tells it from the others and from the sliders, or else its series.
pub fn pin_names(scenario: &Scenario) -> Vec<String> {
    let mut all = vec![scenario];
    all.extend(scenario.pinned().map(|(_, pin)| pin));
    let firsts: Vec<Series> = all.iter().map(|one| Plan::of(one).first_series()).collect();
    let has_one_series = firsts.iter().all(|&first| first == firsts[0]);
    let named = |(name, first): (String, &Series)| match name.as_str() {
        "" => first.entry().label.into(),
        _ if has_one_series => name,
        _ => format!("{}, {name}", first.entry().label),
    };
    differences(&all, None).into_iter().zip(&firsts).skip(1).map(named).collect()
}

/// The series that the user is after: the first, and any that the page does not show of its own accord.
pub fn chosen_series(scenario: &Scenario) -> Vec<Series> {
    let (plan, usual) = (Plan::of(scenario), Plan::of(&scenario.alone().with(|usual| usual.plot.series = None)));
    let (first, usual) = (plan.first_series(), usual.shown_series());
    let is_chosen = |series: &Series| *series == first || !(usual.contains(series) || plan.hides(*series));
    plan.shown_series().into_iter().filter(is_chosen).collect()
}

/// A scenario as a pin has it.
pub fn as_pin(scenario: &Scenario) -> Scenario {
    scenario.alone().without_page().with(|pin| {
        (pin.plot.series, pin.plot.show_errors) = (Some(chosen_series(scenario)), true);
        (pin.plot.zoom, pin.plot.target, pin.plot.hidden, pin.page.guess) = Default::default();
    })
}

/// Adds a pin of the scenario itself, if there is a place for one. A trace's curves are kept as `results` have them.
pub fn pin(scenario: &mut Scenario, results: &Results) {
    let mut pin = as_pin(scenario);
    if pin.trace().is_some() {
        pin.drawn = as_drawn(scenario, &pin, &mut Work::watched(results)).map(Arc::new);
    }
    if let Some(place) = scenario.pins.iter_mut().find(|place| place.is_none()) {
        *place = Some(Box::new(pin));
    }
}

fn as_drawn(scenario: &Scenario, pin: &Scenario, work: &mut Work) -> Option<Drawn> {
    let plan = resolved_plan(scenario, work)?.ok()?;
    let (course, pin) = (Course::new(&plan, Sweep::new(&plan)), Pin::new(pin, &plan, work)?.ok()?);
    let curves = pin.lines(&course, work).ok()?.into_iter().filter_map(drawn::curve).collect();
    let hit = pin.answer(course.foci[0], work).filter(|answer| answer.2).map(|answer| answer.0);
    Some(Drawn { x: course.sweep.axis.title(), y: plan.plot.y, curves, hit, is_of_earlier_file: false })
}
