//! The second level's hit rate, and the best split of a total size between the levels.

use super::simulated_line;
use crate::engine::fleet::{FleetRun, Flows, Layout};
use crate::engine::{Case, Plan, Work};
use crate::report::{Axis, Colour, Facts, Figure, Line, Marker, Point, Report, Stroke, Style};
use crate::scenario::LARGEST_CAPACITY;
use crate::spelling::format;
use crate::view::{amount, size_axis};

const SPLITS: usize = 41;

const FORMULAS: [(&str, &str, Colour, Stroke); 2] = [
    ("independent", "If misses were independent", Colour::Grey, Stroke::Dashed),
    ("correlated", "Allowing for the first level", Colour::Blue, Stroke::Solid),
];

#[inline(never)]
pub fn add(plan: &Plan, here: &Case, report: &mut Report, work: &mut Work) {
    let (caches, fleet) = (plan.levels.edges, here.fleet());
    let c2 = plan.amount(plan.second_capacity()) as f64;
    let both_ways = |size: f64| [false, true].map(|is_correlated| fleet.shielded(caches as f64, size, is_correlated));
    let formulas = both_ways(c2);
    let mut simulate =
        |c2: f64| (c2, work.ask(FleetRun { each: here.clone(), caches, layout: Layout::Shielded(c2 as u64) }));
    let at_c2 = simulate(c2);

    let space = here.subject.workload.space();
    let x = size_axis(plan, "c2", "Second level's size")
        .over((here.capacity as f64 / 10.0).max(1.0).min(c2.max(1.0)), space.max(c2).min(LARGEST_CAPACITY as f64));
    let sizes = x.spread_whole(points(here, 61));
    let flows: Vec<_> = sizes.iter().map(|&size| both_ways(size)).collect();
    let line = |(index, (id, label, colour, stroke)): (usize, (&str, &str, Colour, Stroke))| {
        let points = sizes.iter().zip(&flows).map(|(&size, flows)| Point::at(size, flows[index].second_hit_rate()));
        Line {
            at_cursor: Some(Point::at(c2, formulas[index].second_hit_rate())),
            ..Line::new(id, label, colour.line(stroke), points)
        }
    };
    let mut lines: Vec<Line> = FORMULAS.into_iter().enumerate().map(line).collect();
    let along: Vec<_> = x.spread_whole(9).into_iter().map(simulate).collect();
    let simulated = Line::new("simulated", "The hierarchy simulated", Colour::Blue.points(Marker::Circle), []);
    lines.push(simulated_line(simulated, &at_c2, &along, &|size, found| {
        found.second.map(|value| Point { interval: value.interval, ..Point::at(size, value.hit) })
    }));
    let y = Axis::share("hit", "Hit rate of what reaches it");
    let second = Figure::new("second", "The second level's hit rate", x, y, lines).with_cursor(c2, "C₂").captioned(
        "A first-level cache cannot miss the same object twice in a short time. A formula that ignores \
             this expects too many hits in the second level, most of all behind only a few caches.",
    );

    let found = at_c2.1.output;
    let percent = |share: f64| format::percent(share, 4);
    let by_simulation = |share: Option<f64>| share.map_or(if at_c2.1.is_done() { "–" } else { "…" }.into(), percent);
    let rows = [
        ("First level hits", formulas.map(|flows| 1.0 - flows.passed), found.map(|found| found.first.hit)),
        (
            "Second level hits",
            formulas.map(|flows| flows.second_hit_rate()),
            found.and_then(|found| Some(found.second?.hit)),
        ),
        ("Reaches the origin", formulas.map(|flows| flows.origin), found.map(|found| found.overall.miss)),
    ];
    let rows = rows.map(|(name, [independent, correlated], simulated)| {
        vec![name.into(), percent(independent), percent(correlated), by_simulation(simulated)]
    });
    report.figures.extend([second, best_split(plan, here, c2)]);
    report.facts.push(Facts::new("Each level", &["Share", FORMULAS[0].1, FORMULAS[1].1, "Simulated"], rows.into()));
}

/// Fewer points for a large table or a TTL, to stay within a frame or two.
fn points(here: &Case, usual: usize) -> usize {
    super::points(here, if here.subject.workload.goes_stale() { usual / 3 + 1 } else { usual })
}

fn best_split(plan: &Plan, here: &Case, c2: f64) -> Figure {
    let edges = plan.levels.edges as f64;
    let total = edges * here.capacity as f64 + c2;
    let x = Axis::share("first", "Share of the total size that is in the first level");
    let shares = x.spread(points(here, SPLITS));
    let loads = |share: f64| {
        let each = (share * total / edges).floor();
        here.subject.at(each as u64).fleet().shielded(edges, total - each * edges, true)
    };
    let delay = |flows: &Flows| flows.delay(plan.levels.hop);
    let all: Vec<Flows> = shares.iter().map(|&share| loads(share)).collect();
    let present = if total > 0.0 { edges * here.capacity as f64 / total } else { 0.0 };
    let line = |read: &dyn Fn(&Flows) -> f64, id: &str, label: &str, style: Style| {
        let points = shares.iter().zip(&all).map(|(&share, loads)| Point::at(share, read(loads)));
        let at_cursor = Some(Point::at(present, read(&loads(present + 1e-12))));
        Line { at_cursor, ..Line::new(id, label, style, points) }
    };
    let lines = vec![
        line(&|flows: &Flows| flows.origin, "origin", "Reaches the origin", Colour::Blue.solid()),
        line(&|flows: &Flows| flows.passed, "second", "Reaches the second level", Colour::Orange.dashed()),
        line(&delay, "delay", "Mean delay (100% = the origin's)", Colour::Green.line(Stroke::DashDot)),
    ];
    let best = |read: &dyn Fn(&Flows) -> f64| {
        let mut best = 0;
        for index in 1..all.len() {
            if read(&all[index]) < read(&all[best]) - 1e-9 {
                best = index;
            }
        }
        let how = match best {
            0 => "everything in the second level".into(),
            _ if best == all.len() - 1 => "everything in the first level".into(),
            _ => format!("{} in the first level", format::share(shares[best])),
        };
        format!("{how} ({})", format::percent(read(&all[best]), 3))
    };
    let advice = format!(
        "Of {} in total, the origin's load is lowest with {}. The delay is lowest with {}.",
        amount(plan, total),
        best(&|flows: &Flows| flows.origin),
        best(&delay)
    );
    let figure = Figure::new("split", "How best to split a fixed total size", x, Axis::share("load", "Share"), lines);
    figure.with_cursor(present, "now").captioned(advice)
}
