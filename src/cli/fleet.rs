//! Prints what passes the first level and what reaches the origin, in each layout of a fleet.

use crate::Error;
use crate::engine::fleet::{FleetRun, Flows};
use crate::engine::{Plan, Subject, Work};
use crate::library::tables::{self, Context};
use crate::scenario::{Scenario, View};
use crate::series::Policy;
use crate::spelling::format;
use crate::view::{self, fleet, measures};

pub fn run(context: &mut Context, scenario: &Scenario, notes: &mut Vec<String>) -> Result<String, Error> {
    let scenario = scenario.with(|fleet| fleet.view = View::Levels);
    let given = Plan::of(&scenario);
    let fitted = tables::checked(&given)?;
    let plan = &view::as_fleet(&fitted);
    let series = plan.plot.series.as_ref().map(|series| series[0]);
    if series.is_some_and(|series| ![Policy::Lru.usual_formula(), Policy::Lru.simulation()].contains(&Some(series))) {
        return Err(Error::at("series", "a fleet is of LRU caches: give lru-che for the formulas, or sim-lru"));
    }
    let (caches, has_measure) = (plan.levels.edges, !plan.plot.y.is_share());
    let each = || Subject::new(plan).sized(plan.capacity());
    let mut output = String::from("layout,passed,origin");
    if has_measure {
        let column = measures::names(plan.plot.y).0;
        output += &format!(",{}", if column == "origin" { "load" } else { column });
    }
    for choice in fleet::choices(plan) {
        let flows = if series.is_some_and(|series| series.is_simulated()) {
            let run = context.complete(|work| work.ask(FleetRun { each: each(), caches, layout: choice.layout }));
            let found =
                run.output.ok_or_else(|| Error::new(format!("{}: {}", choice.id, run.note.unwrap_or_default())))?;
            Flows { passed: found.first.miss, origin: found.overall.miss }
        } else {
            choice.layout.flows(&each().fleet(), caches)
        };
        output += &format!("\n{},{},{}", choice.id, format::exact(flows.passed), format::exact(flows.origin));
        if has_measure {
            let y = Some(choice.y(plan, caches, flows)).filter(|y| y.is_finite());
            output += &format!(",{}", y.map(format::exact).unwrap_or_default());
        }
    }
    // Only the formulas are waited for.
    let report = view::report(&scenario, &mut Work::folded(&Default::default()));
    notes.extend(report.sentences().iter().map(|sentence| sentence.replace(" (simulated …)", "")));
    Ok(output + "\n")
}
