//! A scenario in one line, for exported charts and for the pin.

use crate::scenario::{Limit, Popularity, Scenario, View, quantities};
use crate::spelling::format;
use crate::view::amount;
use crate::workload::Freshness;

/// The scenario in a line: "Zipf α = 1, N = 1,000,000, C = 1,000 objects".
pub fn parameters(scenario: &Scenario) -> String {
    let (small, fitted);
    let scenario = if scenario.view == View::Step {
        small = crate::view::step::shrunk(scenario);
        &small
    } else {
        fitted = crate::engine::observed::resolved(scenario);
        fitted.as_deref().unwrap_or(scenario)
    };
    let law = match (scenario.traffic.popularity, scenario.own_data()) {
        (_, Some(data)) => data.name(),
        (Popularity::Mix, _) => format!(
            "a mix of {}",
            scenario.traffic.classes.iter().map(|class| class.name.as_str()).collect::<Vec<_>>().join(", ")
        ),
        (Popularity::Geometric, _) => format!("geometric ρ = {}", scenario.traffic.rho),
        (Popularity::HotSet, _) => format!(
            "{} with {} of requests",
            format::counted(scenario.traffic.hot as f64, "hot object"),
            format::share(scenario.traffic.hot_share)
        ),
        _ => format!("Zipf α = {}", format::number(scenario.traffic.alpha, 4)),
    };
    let span = |name: &str, limit: Limit| match limit {
        Limit::InRequests(Freshness::Forever) => String::new(),
        Limit::InRequests(Freshness::Uniform(requests)) => format!(", {name} = {}", format::count(requests as f64)),
        limit => format!(", {name} = {}", quantities::spell_limit(limit)),
    };
    let mut f = span("F", scenario.cache.f) + &span("idle", scenario.cache.idle) + &span("life", scenario.traffic.life);
    f.extend(scenario.cache.grace.map(|grace| format!(", grace = {}", quantities::spell_limit(grace))));
    f.extend((scenario.cache.ttl_scale != 1.0).then(|| format!(", TTLs × {}", scenario.cache.ttl_scale)));
    if scenario.traffic.burst > 0.0 {
        f += &format!(", burst = {}{}", scenario.traffic.burst, span("gap", scenario.traffic.gap));
    }
    f.extend(scenario.cache.server.map(|server| format!(", in {}", server.label())));
    format!(
        "{law}, N = {}, C = {}{f}",
        format::count(scenario.objects() as f64),
        amount(scenario, scenario.capacity() as f64)
    )
}
