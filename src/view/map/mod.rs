//! The Map view: a formula's hit rate, or its lead over another, across two parameters.

mod axes;
mod grid;
pub mod point;

pub use axes::Side;

use super::amount;
use crate::engine::{Case, Focus, Plan, Subject, Work, caveat, measure_at};
use crate::report::{Border, Colour, Field, Figure, Line, Point, Report, Role, Sentence, Unit};
use crate::scenario::Limit;
use crate::series::{Policy, Series};
use crate::spelling::format;
use crate::view::rate_name;
use grid::{Grid, Question};

/// The one that was chosen, or the first series if it is a formula, or else its policy's, or else LRU's.
pub fn formula(plan: &Plan) -> Series {
    let first = plan.plot.formula.unwrap_or(plan.first_series());
    let of_policy = || first.policy().usual_formula().or(first.policy().exact()).or(Policy::Lru.usual_formula());
    Some(first).filter(|first| !first.is_simulated()).or_else(of_policy).unwrap_or(first)
}

fn answer(question: &Question, here: &Case, work: &mut Work) -> Sentence {
    let Question { plan, series, versus } = question;
    let focus = Focus::overall(plan.plot.of_bytes);
    let mut hits = Vec::new();
    for series in [*series].into_iter().chain(*versus) {
        let measurement = work.urgently(|work| measure_at(series, here, &[focus], work));
        if let Some(note) = measurement.note.as_ref().filter(|_| measurement.is_blank()) {
            return Sentence::plain(format!(
                "There is no figure from “{}” at this point, because {note}.",
                series.entry().label
            ));
        }
        hits.push(measurement.first().map(|value| value.hit));
    }
    let (size, label) = (amount(plan, plan.capacity() as f64), series.entry().label);
    let counted = if plan.plot.of_bytes { "bytes" } else { "requests" };
    let Some(versus) = versus else {
        let figure = hits[0].map_or("…".into(), |hit| format::percent(hit, 3));
        return Sentence::new(format!("A cache of {size} hits "), figure, format!(" of {counted} by “{label}”."))
            .about(format::capitalised(rate_name(plan)));
    };
    let lead = hits[0].zip(hits[1]).map(|(own, other)| own - other);
    let side = if lead.is_some_and(|lead| lead < 0.0) { "below" } else { "above" };
    let compared = format!("{side} “{}”", versus.entry().label);
    let after = format!(" {compared} in {}.", rate_name(plan));
    Sentence::new(format!("With {size}, “{label}” is "), lead.map_or("…".into(), format::points), after)
        .about(format::capitalised(&compared))
}

fn rows(grid: &Grid, up: &Side) -> Vec<Line> {
    let row = |(&y, values): (&f64, &[f64])| {
        let points = grid.xs.iter().zip(values).map(|(&x, &value)| Point::at(x, value));
        let (id, label) =
            (format!("{}_{}", up.axis.id, format::exact(y)), format!("{} = {}", up.symbol, up.axis.unit.text(y)));
        Line { pending: !grid.is_final, ..Line::new(id, label, Colour::Ink.solid(), points) }
    };
    grid.ys.iter().zip(grid.values.chunks(grid.xs.len())).map(row).collect()
}

#[inline(never)]
pub fn report(plan: &Plan, work: &mut Work) -> Report {
    // What was observed has decided the law already, and the map leaves it behind.
    let plan = plan.with(|plain| (plain.traffic.seen, plain.plot.ranks, plain.pin) = Default::default());
    let (here, sides) = (Subject::new(&plan).sized(plan.capacity()), Side::both(&plan));
    let question = Question { series: formula(&plan), versus: plan.plot.versus, plan };
    let answer = answer(&question, &here, work);
    let (grid, label) = (question.best(&here, work), question.series.entry().label);
    let [across, up] = &sides;

    let (what, unit, key) = match question.versus {
        None => (
            format!("{} by “{label}”", format::capitalised(rate_name(&question.plan))),
            Unit::Share,
            "The stronger the blue, the more it hits.",
        ),
        Some(versus) => (
            format!("“{label}” less “{}”, in points of {},", versus.entry().label, rate_name(&question.plan)),
            Unit::Points,
            "Blue is above, and orange below, in percentage points.",
        ),
    };
    let title = format!("{what} over {} and {}", across.symbol, up.symbol);
    let lines = grid.as_ref().map(|grid| rows(grid, up)).unwrap_or_default();
    let mut figure = Figure::new("map", title, across.axis.clone(), up.axis.clone(), lines).in_role(Role::Main);
    let gap = question.gap(&sides).map(|gap| format!("Blank parts have no value. {gap}"));
    figure.placeholder = if grid.is_some() { "This formula has no value on these axes" } else { "Computing…" }.into();
    figure.caption = gap.unwrap_or_default();
    let is_incomplete = grid.is_none();
    figure.field = grid.map(|grid| {
        let is_by_ttl = question.plan.cache.idle == Limit::NONE;
        let names = [if is_by_ttl { "freshness is the limit" } else { "expiry is the limit" }, "memory is the limit"];
        let border = question.border(&sides, &grid).map(|values| Border { values, names });
        let Grid { xs, ys, .. } = grid;
        let point = (across.axis.value(across.place()), up.axis.value(up.place()));
        Field { xs, ys, unit, point, border }
    });
    let warnings = caveat(question.series, &here).map(|caveat| format::capitalised(caveat) + ".").into_iter().collect();
    let details = vec![format!("{key} Drag the point, or use the arrow keys.")];
    Report { answer, details, warnings, figures: vec![figure], is_incomplete, ..Report::default() }
}
