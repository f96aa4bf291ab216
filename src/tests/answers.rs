//! Asks a question by its link, and picks figures out of the answer.

use crate::engine::job::Env;
use crate::engine::plan::Plan;
use crate::library::tables;
use crate::report::{Figure, Report};
use crate::scenario::Scenario;

#[track_caller]
pub fn scenario(link: &str) -> Scenario {
    Scenario::from_link(link).unwrap()
}

#[track_caller]
pub fn plan(link: &str) -> Plan {
    Plan::of(&scenario(link))
}

/// The named columns of the curve at the scenario's own C.
#[track_caller]
pub fn values<const N: usize>(link: &str, columns: [&str; N]) -> [f64; N] {
    let scenario = scenario(link);
    let table = scenario.curve(&[plan(link).capacity()]).unwrap();
    columns.map(|name| {
        table.rows[0][table.columns.iter().position(|column| column == name).expect(name)]
            .unwrap_or_else(|| panic!("{link}: {:?}", table.notes))
    })
}

pub fn report_of(scenario: &Scenario, env: Env) -> Report {
    tables::Context::quiet(env).report(scenario).unwrap()
}

pub fn report(link: &str) -> Report {
    report_of(&scenario(link), None)
}

#[track_caller]
pub fn figure<'a>(report: &'a Report, id: &str) -> &'a Figure {
    report.figures.iter().find(|figure| figure.id == id).expect(id)
}

#[track_caller]
pub fn y_near(figure: &Figure, line: &str, x: f64) -> f64 {
    let points = figure.lines.iter().find(|candidate| candidate.id == line).expect(line).all_points();
    points.min_by(|a, b| (a.x - x).abs().total_cmp(&(b.x - x).abs())).unwrap().y
}

#[track_caller]
pub fn tile<'a>(report: &'a Report, label: &str) -> &'a str {
    &report.tiles.iter().find(|tile| tile.label.contains(label)).expect(label).value
}

/// One series at the scenario's own C.
#[track_caller]
pub fn hit(link: &str, series: &str) -> f64 {
    values(&format!("{link}&series={series}"), [series])[0]
}
