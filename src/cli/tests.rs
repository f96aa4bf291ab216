//! The command that the page exports gives the page's figures.

use super::{arguments, execute};
use crate::import::sample_cache::Site;
use crate::library::command;
use crate::report::csv::Table;
use crate::report::text;
use crate::scenario::{Scenario, View};
use crate::tests::logs::{SITE, opened};
use crate::tests::{report_of, scenario};

fn output(scenario: &Scenario) -> String {
    let words = std::iter::once("hitcurve".to_string()).chain(command::arguments(scenario));
    let matches = arguments::command().try_get_matches_from(words).unwrap_or_else(|error| panic!("{error}"));
    execute(&matches).unwrap_or_else(|error| panic!("{}: {error}", command::line(scenario)))
}

#[test]
fn an_exported_command_has_only_flags_that_it_takes() {
    let rest = "n=1e4&c=100&points=3&series=lru-che&target=0.5&edges=2&x2=n&slots=3&requests=1e4";
    assert!(output(&scenario(rest)).starts_with("c,lru-che\n"));
    assert!(output(&scenario(&format!("view=misses&{rest}"))).starts_with("A cache of 100 objects"));
    let hidden = scenario("view=misses&n=1e4&c=100&series=lru-che,random-che&hide=lru-che&requests=1e4");
    assert!(output(&hidden).contains(&report_of(&hidden, None).answer.stressed));
}

#[test]
fn an_exported_command_carries_all_that_belongs_to_a_log() {
    let log = Site { lines: 8000, size: 4 << 20, ..SITE }.log();
    let path = std::env::temp_dir().join(format!("hitcurve-exported-{}.log", std::process::id()));
    std::fs::write(&path, &log).unwrap();
    for view in [View::Misses, View::Curve] {
        let (mut scenario, env) = opened(&log, "now=4MiB&now-policy=random&c=6MiB&ttl-scale=2&errors=off", 1 << 30);
        let mut data = scenario.own_data().unwrap().clone();
        data.files = vec![path.to_str().unwrap().into()];
        scenario.use_data(data);
        scenario.view = view;
        for (name, text) in [("correct", "/recipes/*=61s"), ("rule", "/api/ratings/*=40s"), ("rule", "-odd's=1s")] {
            scenario.set_flag(name, text).unwrap();
        }
        let report = report_of(&scenario, env);
        let of_page = match &report.diagnosis {
            Some(diagnosis) => text::diagnosis(&report, diagnosis, true),
            None => Table::of_figure(&report.figures[0]).to_csv(),
        };
        assert_eq!(output(&scenario), of_page);
    }
    std::fs::remove_file(path).unwrap();
}
