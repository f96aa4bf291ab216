//! The Map view: a formula's hit rate, or its lead over another, across two parameters.

mod axes;
mod grid;
pub mod point;

pub use axes::Side;

use super::{amount, in_shares, measures};
use crate::engine::{Case, Demand, Focus, Plan, Subject, Value, Work, caveat, measure_at, measure_demand};
use crate::report::{Border, Colour, Field, Figure, Line, Point, Report, Role, Sentence, Unit};
use crate::scenario::{Costs, Limit};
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

fn demand(question: &Question, here: &Case, work: &mut Work) -> Option<Demand> {
    measure_demand(question.series, std::slice::from_ref(here), work).first().map(Value::demand)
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
    if !plan.plot.y.is_share() {
        return measures::sentence(plan, &format!("“{}”", series.entry().label), demand(question, here, work));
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
    let plan = plan.with(|plain| (plain.traffic.seen, plain.plot.ranks, plain.pins) = Default::default());
    // A lead is in points of the hit rate.
    let plan = if plan.plot.versus.is_some() { in_shares(&plan) } else { plan };
    let (here, sides) = (Subject::new(&plan).sized(plan.capacity()), Side::both(&plan));
    let question = Question { series: formula(&plan), versus: plan.plot.versus, plan };
    let answer = answer(&question, &here, work);
    let (grid, utilisations) = question.measured(&here, work).unzip();
    let (plan, label) = (&question.plan, question.series.entry().label);
    let [across, up] = &sides;

    let (what, unit, key) = match question.versus {
        None if !plan.plot.y.is_share() => {
            let (_, name, unit) = measures::names(plan.plot.y);
            (format!("{name} by “{label}”"), unit, "The stronger the blue, the higher it is.")
        }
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
    let is_overloaded = grid.iter().flat_map(|grid| &grid.values).any(|value| value.is_infinite());
    if is_overloaded {
        figure.placeholder = "The origin is overloaded all over this map".into();
    }
    let overload =
        is_overloaded.then(|| "An overloaded origin has no steady latency: its queue grows without end.".into());
    figure.caption = gap.or(overload).unwrap_or_default();
    let is_incomplete = grid.is_none();
    figure.field = grid.map(|grid| {
        let is_by_ttl = question.plan.cache.idle == Limit::NONE;
        let names = [if is_by_ttl { "freshness is the limit" } else { "expiry is the limit" }, "memory is the limit"];
        let border = match utilisations.flatten() {
            Some(utilisations) => Some(Border {
                values: utilisations.iter().map(|utilisation| utilisation - 1.0).collect(),
                names: ["under the origin's limit", "the origin is overloaded"],
            }),
            None => question.border(&sides, &grid).map(|values| Border { values, names }),
        };
        let Grid { xs, ys, .. } = grid;
        let point = (across.axis.value(across.place()), up.axis.value(up.place()));
        Field { xs, ys, unit, point: Some(point), border }
    });
    let mut warnings: Vec<String> =
        caveat(question.series, &here).map(|caveat| format::capitalised(caveat) + ".").into_iter().collect();
    let demand = (plan.costs != Costs::default()).then(|| demand(&question, &here, work)).flatten();
    warnings.extend(demand.and_then(|demand| measures::overload(plan, demand)));
    let tiles = demand.map(|demand| measures::tiles(plan, demand)).unwrap_or_default();
    let details = vec![format!("{key} Drag the point, or use the arrow keys.")];
    Report { answer, details, tiles, warnings, figures: vec![figure], is_incomplete, ..Report::default() }
}
