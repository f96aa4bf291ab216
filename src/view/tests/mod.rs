mod claims;
mod combinations;
mod exact;
mod grace;
mod habits;
mod learning;
mod locality;
mod miniature;
mod real_caches;
mod simulation;
mod spelling;
mod statistics;
mod traces;
mod views;

use super::manual::methods;
use crate::engine::work::Env;
use crate::library::tables;
use crate::report::{Figure, Report, csv};
use crate::scenario::{Capacity, MOST_OBJECTS, Scenario, link};
use crate::spelling::{format, parse};
use crate::testing::assert_close;
use crate::view::{self, examples};
use crate::{Size, series};

#[track_caller]
fn scenario(link: &str) -> Scenario {
    Scenario::from_link(link).unwrap()
}

/// The named columns of the curve at the scenario's own C.
#[track_caller]
fn values<const N: usize>(link: &str, columns: [&str; N]) -> [f64; N] {
    let scenario = scenario(link);
    let table = scenario.curve(&[scenario.capacity()]).unwrap();
    columns.map(|name| {
        table.rows[0][table.columns.iter().position(|column| column == name).expect(name)]
            .unwrap_or_else(|| panic!("{link}: {:?}", table.notes))
    })
}

fn report_of(scenario: &Scenario, env: Env) -> Report {
    tables::Context::quiet(env).report(scenario).unwrap()
}

fn report(link: &str) -> Report {
    report_of(&scenario(link), None)
}

#[track_caller]
fn figure<'a>(report: &'a Report, id: &str) -> &'a Figure {
    report.figures.iter().find(|figure| figure.id == id).expect(id)
}

#[track_caller]
fn y_near(figure: &Figure, line: &str, x: f64) -> f64 {
    let points = figure.lines.iter().find(|candidate| candidate.id == line).expect(line).all_points();
    points.min_by(|a, b| (a.x - x).abs().total_cmp(&(b.x - x).abs())).unwrap().y
}

#[track_caller]
fn tile<'a>(report: &'a Report, label: &str) -> &'a str {
    &report.tiles.iter().find(|tile| tile.label.contains(label)).expect(label).value
}

/// One series at the scenario's own C.
#[track_caller]
fn hit(link: &str, series: &str) -> f64 {
    values(&format!("{link}&series={series}"), [series])[0]
}

#[test]
fn fricker_table_1() {
    let mix = examples::all().find(|example| example.id == "fricker-table-1").unwrap().link();
    for (c, lru, random) in [("1GB", 0.103676, 0.086193), ("1TB", 0.328035, 0.308756), ("100TB", 0.721055, 0.685723)] {
        let [own_lru, own_random] = values(&format!("{mix}&c={c}"), ["lru-che", "random-che"]);
        assert_close(own_lru, lru, 1e-6, c);
        assert_close(own_random, random, 1e-6, c);
    }
}

#[test]
fn classes_add_up_to_the_whole() {
    let link = "classes=a:3:zipf:0.9:5000:1kB;b:1:geometric:0.99:400:20kB:500&c=2MB&series=lru-che,static,sim-lru";
    for series in ["lru-che", "static"] {
        let names = ["", "_class1", "_class2", "_part1", "_part2"].map(|suffix| format!("{series}{suffix}"));
        let [all, first, second, part1, part2] = values(link, names.each_ref().map(String::as_str));
        assert_close(0.75 * first + 0.25 * second, all, 1e-8, series);
        assert_close(part1 + part2, 1.0, 1e-12, series);
    }
    let [formula, simulated, formula_bytes, simulated_bytes] =
        values(link, ["lru-che_class2", "sim-lru_class2", "lru-che_bytes", "sim-lru_bytes"]);
    assert_close(formula, simulated, 0.005, "class");
    assert_close(formula_bytes, simulated_bytes, 0.005, "bytes");
}

#[test]
fn a_mix_of_alike_classes_is_one_class() {
    let [mixed] = values("classes=a:1:zipf:0:300:1B;b:2:zipf:0:600:1B&c=90&series=static", ["static"]);
    assert_close(mixed, 0.1, 1e-12, "ties share the room");
}

#[test]
fn the_size_for_a_target_is_the_smallest() {
    for (link, series) in [
        ("alpha=0.8&n=1e12", "lru-che"),
        ("rho=0.9&n=100", "lru-exact"),
        ("alpha=1&n=1e5&f=1e5&size=1kB&c=1MB", "random-che"),
        ("alpha=1&n=300", "sim-lru"),
    ] {
        let scenario = scenario(&format!("{link}&series={series}"));
        let Ok(Size::Reached(size)) = scenario.size(series, 0.7) else { panic!("{link}") };
        let rows = scenario.curve(&[size - 1, size]).unwrap().rows;
        assert!(rows[0][1] < Some(0.7) && rows[1][1] >= Some(0.7 - 1e-12), "{link}: {rows:?}");
    }
    assert_eq!(scenario("alpha=0&n=1000").size("static", 0.1), Ok(Size::Reached(100)));
    assert_eq!(scenario("rho=0.5&n=5000").size("lru-che", 1.0), Ok(Size::Reached(5000)));
    let Ok(Size::Unreachable { cap }) = scenario("alpha=0&n=100&f=101").size("lru-che", 0.6) else { panic!() };
    assert_close(cap, 0.5, 1e-12, "cap");
}

#[test]
fn a_time_is_a_number_of_requests_at_the_rate() {
    assert_eq!(values("f=2min&rate=50&series=lru-che", ["lru-che"]), values("f=6000&series=lru-che", ["lru-che"]));
}

#[test]
fn a_spreadsheet_gets_text_as_text() {
    assert_eq!(csv::text_row(&["=1+1".into(), "a,\"b\"".into(), "plain".into()]), "'=1+1,\"a,\"\"b\"\"\",plain\n");
}
