//! A scenario as the command that prints the page's figures.

use crate::engine::Plan;
use crate::scenario::{Against, Scenario, View};
use crate::spelling::shell;

/// The keys that say what is asked about, which `curve`, `size` and `explain` all take.
const WORKLOAD: &str = "alpha rho hot share classes shares n size f rate rank metric series requests seed q seen \
    server key-size idle life burst gap loop loop-share warm-up assume reserved ttl-scale grace now \
    now-policy min-uses mend origin-limit hit-time miss-time memory-price miss-price";
/// `curve` and `explain` take these too.
pub const SWEEP: [&str; 6] = ["c", "x", "scale", "y", "zoom", "points"];
/// Past this the page samples a trace. With a replay's caches its worker then stays under about 300 MB.
pub const MEMORY_OF_PAGE: u64 = 192 << 20;

pub fn is_workload(name: &str) -> bool {
    WORKLOAD.split(' ').any(|key| key == name)
}

/// `view` prints just what the page has. The others are plainer, where they give the same.
fn subcommand(scenario: &Scenario) -> &'static str {
    let is_of_real_cache = scenario.own_data().is_some() || !scenario.traffic.seen.is_empty();
    let would_learn = scenario.cache.now.is_none() && scenario.shows_its_cache();
    match scenario.view {
        View::Curve if !is_of_real_cache => "curve",
        View::Misses if !would_learn => "explain",
        _ => "view",
    }
}

fn draws_pins(scenario: &Scenario) -> bool {
    scenario.view == View::Curve && scenario.has_pins()
}

/// Only a link can give pins, and it has nothing of a file.
pub fn leaves_out_pins(scenario: &Scenario) -> bool {
    draws_pins(scenario)
        && (scenario.own_data().is_some() || scenario.pinned().any(|(_, pin)| pin.own_data().is_some()))
}

/// The arguments, without the program's name.
pub fn arguments(scenario: &Scenario) -> Vec<String> {
    if draws_pins(scenario) && !leaves_out_pins(scenario) {
        // They have no flags.
        return vec!["link".into(), scenario.without_page().to_link()];
    }
    let mut scenario = scenario.clone();
    let (plan, command) = (Plan::of(&scenario), subcommand(&scenario));
    if plan.first_series() != plan.shown_series()[0] {
        // No flag switches a line off, and the first that is on gives the answer.
        scenario.plot.series = Some(plan.shown_series().into_iter().filter(|&series| !plan.hides(series)).collect());
    }

    let mut flags: Vec<(&str, String)> = Vec::new();
    if let Some(data) = scenario.own_data() {
        flags.extend(data.files.iter().map(|file| ("file", file.clone())));
        flags.extend(data.options.iter().map(|(name, value)| (name.as_str(), value.clone())));
        let is_sampled = scenario.trace().is_some_and(|trace| trace.sampling < 1.0);
        flags.extend(is_sampled.then(|| ("memory", crate::spelling::format::spell_bytes(MEMORY_OF_PAGE))));
        flags.extend(scenario.file_flags());
    }
    let sweeps_c = command == "curve" && scenario.plot.against == Against::C;
    let is_wanted = |name: &str| match name {
        "c" => !sweeps_c,
        "each" => scenario.view == View::Curve,
        "alpha" => scenario.traffic.seen.is_empty(),
        _ => command == "view" || is_workload(name) || SWEEP.contains(&name),
    };
    let keys = scenario.spelled().into_iter().filter(|(key, _)| !key.page_only && is_wanted(key.name));
    flags.extend(keys.map(|(key, text)| (key.name, text)));

    let has_restart = scenario.view == View::WarmUp && scenario.request_rate().is_some() && plan.capacity() > 0;
    let first_chart = if scenario.view == View::Levels { Some("fleet") } else { has_restart.then_some("restart") };
    flags.extend(first_chart.map(|id| ("figure", id.into())));

    let mut words = vec![command.to_string()];
    words.extend((sweeps_c && scenario.by_bytes()).then(|| "--bytes".into()));
    words.extend(flags.iter().flat_map(|(name, text)| shell::flag(name, text)));
    words
}

/// For a shell.
pub fn line(scenario: &Scenario) -> String {
    format!("hitcurve {}", shell::line(&arguments(scenario)))
}
