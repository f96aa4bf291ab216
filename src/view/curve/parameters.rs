//! All that decides a figure, in a line for exported charts. Curves of several scenarios are named by the part of
//! that in which they differ.

use crate::engine::{Plan, observed};
use crate::report::Figure;
use crate::scenario::classes::ClassRow;
use crate::scenario::{Limit, Popularity, Scenario, View, quantities, sequence};
use crate::spelling::format;
use crate::view::conditions::{self, Removal};
use crate::view::{amount, as_charted, step};
use crate::workload::Freshness;

/// After a pinned file's name, if another has the same.
const EARLIER: &str = " (earlier)";

/// A value in words, with the key that sets it.
#[derive(Clone, PartialEq)]
struct Parameter {
    key: &'static str,
    text: String,
}

impl Parameter {
    fn short(&self) -> &str {
        self.text.strip_prefix("Zipf ").filter(|_| self.key == "alpha").unwrap_or(&self.text)
    }
}

fn freshness(limit: Limit) -> String {
    match limit {
        Limit::NONE => "F = ∞".into(),
        Limit::InRequests(Freshness::Uniform(requests)) => format!("F = {}", format::count(requests as f64)),
        limit => format!("F = {}", quantities::spell_limit(limit)),
    }
}

fn class(row: &ClassRow) -> String {
    let law = if row.geometric { "ρ" } else { "α" };
    let (objects, size) = (format::count(row.n as f64), format::bytes(row.size as f64));
    let ttl = row.f.map(|f| format!(", {}", freshness(f))).unwrap_or_default();
    format!("{} (share {}, {law} = {}, {objects} of {size}{ttl})", row.name, row.share, row.parameter)
}

fn of_workload(plan: &Plan) -> Vec<(&'static str, String)> {
    let fitted = observed::resolved(plan);
    let traffic = &fitted.as_deref().unwrap_or(plan).traffic;
    let mut all = match (traffic.popularity, plan.own_data()) {
        (_, Some(data)) if plan.is_of_earlier_file() => return vec![("file", data.name() + EARLIER)],
        (_, Some(data)) => return vec![("file", data.name())],
        (Popularity::Mix, _) => {
            let classes: Vec<String> = traffic.classes.iter().map(class).collect();
            return vec![("classes", format!("a mix of {}", classes.join(", ")))];
        }
        (Popularity::Geometric, _) => vec![("rho", format!("geometric ρ = {}", traffic.rho))],
        (Popularity::HotSet, _) => vec![
            ("hot", format::counted(traffic.hot as f64, "hot object")),
            ("share", format!("{} of requests for hot objects", format::share(traffic.hot_share))),
        ],
        _ if plan.guesses_skew() => vec![("alpha", format!("Zipf α = {} as a guess", traffic.alpha))],
        _ if traffic.seen.is_empty() => vec![("alpha", format!("Zipf α = {}", traffic.alpha))],
        _ => vec![("alpha", format!("Zipf α = {}", format::number(traffic.alpha, 4)))],
    };
    all.push(("n", format!("N = {}", format::count(traffic.n as f64))));
    let seen = quantities::spell_observations(&plan.seen_at_their_ttls()).replace("@inf", "");
    all.extend((!seen.is_empty()).then(|| ("seen", format!("fitted to {seen}"))));
    all
}

/// The keys that matter to some views or measures only.
fn of_view(plan: &Plan) -> Vec<(&'static str, String)> {
    let mut all = Vec::new();
    if !plan.plot.y.is_share() || plan.view == View::WarmUp {
        let keys = ["origin-limit", "hit-time", "miss-time", "memory-price", "miss-price"];
        all.extend(
            keys.into_iter().filter_map(|key| Some((key, format!("{} {}", key.replace('-', " "), plan.get(key)?)))),
        );
    }
    if plan.view == View::Levels {
        all.extend([
            ("edges", format::counted(plan.levels.edges as f64, "cache")),
            ("c2", format!("C₂ = {}", amount(plan, plan.amount(plan.second_capacity()) as f64))),
            ("hop", format!("a hit there takes {} of a miss's time", format::share(plan.levels.hop))),
            ("policy", format!("the miss stream of {}", plan.levels.policy.label())),
        ]);
    }
    if plan.view == View::WarmUp && plan.request_rate().is_some() {
        all.push(("lost", format!("{} emptied", format::share(plan.lost.share))));
    }
    all
}

fn of_walk(plan: &Plan) -> Vec<(&'static str, String)> {
    let names = sequence::names(&plan.walk.sequence);
    let (start, more) = (names[..names.len().min(40)].join(" "), if names.len() > 40 { " …" } else { "" });
    let mut all =
        if names.is_empty() { of_workload(&step::shrunk(plan)) } else { vec![("sequence", format!("{start}{more}"))] };
    all.push(("slots", format!("C = {}", plan.walk.slots)));
    all
}

fn all(plan: &Plan) -> Vec<Parameter> {
    let mut all = if plan.view == View::Step { of_walk(plan) } else { of_workload(plan) };
    // A logged cache has a size and TTLs of its own, and a change to those is a condition.
    let is_logged = plan.cache.now.is_some() && plan.view.replays_traces();
    if is_logged {
        all.push(("now", "under the rules learned from it".into()));
    }
    if plan.view != View::Step && (plan.capacity() > 0 || !is_logged) {
        all.push(("c", format!("C = {}", amount(plan, plan.capacity() as f64))));
    }
    if !is_logged && plan.view != View::Why {
        all.push(("f", freshness(plan.cache.f)));
    }
    all.extend(conditions::of_question(plan).into_iter().filter_map(|condition| match condition.removal {
        Removal::Key(key) => Some((key, condition.text)),
        Removal::Size => None,
        _ => Some(("", condition.text)),
    }));
    all.extend(of_view(plan));
    all.into_iter().map(|(key, text)| Parameter { key, text }).collect()
}

fn joined<'a>(parameters: impl Iterator<Item = &'a str>) -> String {
    parameters.collect::<Vec<_>>().join(", ")
}

/// The scenario in a line: "Zipf α = 1, N = 1,000,000, C = 1,000 objects, F = ∞". Without its marker, a figure does
/// not depend on the sliders along its axes.
pub fn parameters(plan: &Plan, figure: &Figure, has_marker: bool) -> String {
    let is_along_axis = |key: &str| matches!(figure.id, "curve" | "map") && [figure.x.id, figure.y.id].contains(&key);
    let all = all(&as_charted(plan));
    let line = joined(all.iter().filter(|one| has_marker || !is_along_axis(one.key)).map(|one| one.text.as_str()));
    let has_others = figure.id == "curve" && (plan.plot.each.is_some() || plan.has_pins());
    if has_others { format!("Unless a curve says otherwise: {line}") } else { line }
}

/// A scenario on the axes of another's chart. Prices and times that only that one gives hold for both.
pub fn on_chart_of(scenario: &Scenario, chart: &Scenario) -> Scenario {
    scenario.with(|shown| {
        (shown.plot.y, shown.plot.against) = (chart.plot.y, chart.plot.against);
        if shown.lack(shown.plot.y).is_some() {
            shown.costs = chart.costs;
        }
    })
}

/// What stands for a key at its default, beside a scenario that has changed it.
const DEFAULTS: [(&str, &str); 7] = [
    ("ttl-scale", "TTLs × 1"),
    ("idle", "no idle timeout"),
    ("life", "popular for ever"),
    ("burst", "no repeats"),
    ("loop", "no loop"),
    ("q", "q = 0.1"),
    ("seed", "seed 1"),
];

/// For each scenario, what tells it from the others on the first one's chart, apart from the key `left_out`. That is
/// empty if all are alike.
pub fn differences(scenarios: &[&Scenario], left_out: Option<&str>) -> Vec<String> {
    let own = |scenario: &&Scenario| all(&Plan::of(&on_chart_of(scenario, scenarios[0])));
    let mut each: Vec<Vec<Parameter>> = scenarios.iter().map(own).collect();
    let present = scenarios[0].own_data().map(|data| data.name());
    for file in each.iter_mut().flatten().filter(|one| one.key == "file") {
        if let Some(name) = file.text.strip_suffix(EARLIER).filter(|name| Some(*name) != present.as_deref()) {
            file.text = name.into();
        }
    }
    let mut differing: Vec<&Parameter> = Vec::new();
    for one in each.iter().flatten().filter(|one| Some(one.key) != left_out) {
        if !differing.contains(&one) && !each.iter().all(|own| own.contains(one)) {
            differing.push(one);
        }
    }
    let name = |own: &Vec<Parameter>| {
        let has = |key: &str| own.iter().any(|one| one.key == key);
        let defaults = DEFAULTS.iter().filter(|(key, _)| !has(key) && differing.iter().any(|one| one.key == *key));
        let changed = own.iter().filter(|one| differing.contains(one));
        let name = joined(changed.map(Parameter::short).chain(defaults.map(|default| default.1)));
        match differing[..] {
            [only] if name.is_empty() => format!("without {}", only.text),
            [_, ..] if name.is_empty() => "without these changes".into(),
            _ => name,
        }
    };
    each.iter().map(name).collect()
}
