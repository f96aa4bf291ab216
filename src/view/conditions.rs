//! Whatever changes the answer beside the law, the size, F and the policy, which have their place among the controls.
//! The page shows each as a chip that takes it away, and an export lists them.

use super::{amount, pins};
use crate::engine::{Kind, Plan};
use crate::scenario::pins::PIN_KEYS;
use crate::scenario::{Cache, Capacity, Limit, Now, Popularity, Scenario, View};
use crate::series::Policy;
use crate::spelling::format;
use crate::workload::{Circuit, Freshness, TtlRule};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Standing {
    /// A change to the cache that wrote the log.
    WhatIf,
    /// A fact about that cache, in place of what was learned.
    Correction,
    /// Some of the file does not count.
    Filter,
    Setting,
    /// A further scenario on the chart, which leaves the answer as it is.
    Drawn,
}

impl Standing {
    pub const ALL: [Self; 5] = [Self::WhatIf, Self::Correction, Self::Filter, Self::Setting, Self::Drawn];

    pub fn heading(self) -> &'static str {
        ["What if", "Known", "Filtered", "Given", "Also drawn"][self as usize]
    }
}

/// How a condition is taken away.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Removal {
    /// The key gets its default.
    Key(&'static str),
    /// By their patterns.
    Rule(String),
    Correction(String),
    Query,
    /// The logged cache gets its own size again, or that size is estimated again.
    Size,
    SizeNow,
    /// The file is read again, with this value for one of its options.
    Option(String, String),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Condition {
    pub standing: Standing,
    /// It may quote the user's file.
    pub text: String,
    pub removal: Removal,
}

impl Removal {
    /// An option for reading is left alone, as it is no part of the scenario.
    pub fn apply(&self, scenario: &mut Scenario) {
        match self {
            Self::Key(key) => scenario.reset(key),
            Self::Rule(pattern) => scenario.cache.rules.retain(|rule| rule.pattern != *pattern),
            Self::Correction(group) => scenario.cache.corrections.retain(|correction| correction.pattern != *group),
            Self::Query => scenario.cache.query = None,
            Self::Size => scenario.cache.c = Capacity::Now,
            Self::SizeNow => scenario.set_now(Some(Now::Auto)),
            Self::Option(..) => {}
        }
    }
}

fn length(span: Limit) -> String {
    match span {
        Limit::Seconds(seconds) => format::duration(seconds),
        Limit::InRequests(Freshness::Uniform(requests)) => format::counted(requests as f64, "request"),
        Limit::InRequests(_) => "any length".into(),
    }
}

fn kept(TtlRule { pattern, seconds }: &TtlRule) -> String {
    match *seconds {
        0.0 => format!("{pattern} never stored"),
        f64::INFINITY => format!("{pattern} kept with no limit"),
        seconds => format!("{pattern} kept for {}", format::duration(seconds)),
    }
}

fn key_without(query: &str) -> String {
    match query.split_once(':') {
        Some(("drop", names)) => format!("key without {}", names.replace(',', ", ")),
        Some((_, names)) => format!("key with only {} of the query", names.replace(',', ", ")),
        None => format!("key {} the query", if query == "drop" { "without" } else { "with" }),
    }
}

/// A change to a learned cache is a what-if. Otherwise the same is just part of the question.
fn of_change(plan: &Plan) -> Standing {
    if plan.cache.now.is_some() { Standing::WhatIf } else { Standing::Setting }
}

/// The keys that have no slider among the first four, with the words for each that is in use.
fn of_keys(plan: &Plan) -> Vec<Condition> {
    let Scenario { traffic, cache, plot, simulation, .. } = &plan.scenario;
    let default = Scenario::default();
    let (is_learned, change) = (matches!(plan.kind, Kind::Learned(_)), of_change(plan));
    let fact = if cache.now.is_some() { Standing::Correction } else { Standing::Setting };
    let given = |span: Limit| (span != Limit::NONE).then(|| length(span));
    let bytes = |bytes: u64| format::bytes_to(bytes as f64, 4);
    let ranks: Vec<String> = plot.ranks.iter().map(u64::to_string).collect();
    let policy = Some(plan.first_series()).filter(|series| is_learned && !series.entry().is_learned);

    let mut conditions = Vec::new();
    let mut add = |key: &'static str, standing: Standing, text: Option<String>| {
        conditions.extend(text.map(|text| Condition { standing, text, removal: Removal::Key(key) }));
    };
    add("series", change, policy.map(|series| format!("evicts by {}", series.policy().label())));
    add("f", change, given(cache.f).filter(|_| is_learned).map(|ttl| format!("every TTL {ttl}")));
    add("ttl-scale", change, (cache.ttl_scale != 1.0).then(|| format!("TTLs × {}", cache.ttl_scale)));
    add(
        "grace",
        change,
        cache
            .grace
            .map(|grace| if grace == Limit::ZERO { "no grace".into() } else { format!("grace of {}", length(grace)) }),
    );
    add("idle", change, given(cache.idle).map(|idle| format!("idle timeout of {idle}")));
    add("min-uses", change, cache.min_uses.map(|uses| format!("stored on request {uses}")));
    let mended: Vec<&str> = cache.mends.iter().map(|mend| mend.label()).collect();
    add("mend", change, (!mended.is_empty()).then(|| mended.join(", ")));
    add("server", fact, cache.server.map(|server| server.label().into()));
    add(
        "now-policy",
        fact,
        (cache.own_policy != Policy::Lru).then(|| format!("evicts by {}", cache.own_policy.label())),
    );
    add("size", fact, traffic.size.filter(|_| !plan.has_own_sizes()).map(|size| format!("objects of {}", bytes(size))));
    let has_own_keys = cache.key_size != default.cache.key_size && plan.contents().is_some();
    add("key-size", fact, has_own_keys.then(|| format!("keys of {}", bytes(cache.key_size))));
    add("reserved", fact, (cache.reserved > 0).then(|| format!("{} reserved for other data", bytes(cache.reserved))));
    add("rate", fact, traffic.rate.map(|rate| format!("{} requests a second", format::number(rate, 6))));
    add("life", fact, given(traffic.life).map(|life| format!("popular for {life}")));
    add(
        "burst",
        fact,
        (traffic.burst > 0.0)
            .then(|| format!("{} repeated after {}", format::share(traffic.burst), length(traffic.gap))),
    );
    let looped = |circuit: Circuit| match circuit {
        Circuit::Loop { objects } => format!("a loop of {}", format::counted(objects as f64, "object")),
        Circuit::Scan => "a scan".into(),
    };
    add(
        "loop",
        fact,
        plan.circuit().map(|circuit| format!("{} in {}", format::share(traffic.loop_share), looped(circuit))),
    );
    let warm_up = (simulation.warm_up > 0.0).then(|| format!("first {} left out", format::share(simulation.warm_up)));
    add("warm-up", if is_learned { Standing::WhatIf } else { Standing::Filter }, warm_up);
    add("rank", Standing::Setting, (!ranks.is_empty()).then(|| format!("only rank {}", ranks.join(", "))));
    add("metric", Standing::Setting, plot.of_bytes.then(|| "hits counted in bytes".into()));
    let divides_bytes = traffic.shares_of_bytes && traffic.popularity == Popularity::Mix;
    add("shares", Standing::Setting, divides_bytes.then(|| "shares of bytes".into()));
    add(
        "q",
        Standing::Setting,
        (cache.admission != default.cache.admission).then(|| format!("q = {}", cache.admission)),
    );
    add(
        "requests",
        Standing::Setting,
        simulation.requests.map(|count| format!("{} requests simulated", format::spoken(count as f64))),
    );
    add(
        "seed",
        Standing::Setting,
        (simulation.seed != default.simulation.seed).then(|| format!("seed {}", simulation.seed)),
    );
    conditions
}

fn of_sizes(plan: &Plan) -> impl Iterator<Item = Condition> {
    let is_resized = matches!(plan.kind, Kind::Learned(_)) && plan.capacity() != plan.size_now();
    let text = |words: &str, size: u64| format!("{words} {}", amount(plan, size as f64));
    let other = is_resized.then(|| Condition {
        standing: Standing::WhatIf,
        text: text("resized to", plan.capacity()),
        removal: Removal::Size,
    });
    let is_given = matches!(plan.cache.now, Some(Now::Given(_)));
    let own = is_given.then(|| Condition {
        standing: Standing::Correction,
        text: text("its size is", plan.size_now()),
        removal: Removal::SizeNow,
    });
    other.into_iter().chain(own)
}

fn of_option(plan: &Plan, name: &str, value: &str) -> Vec<Condition> {
    let one = |standing: Standing, text: String, rest: String| Condition {
        standing,
        text,
        removal: Removal::Option(name.into(), rest),
    };
    match name {
        "where" => {
            let tests: Vec<&str> = value.split("&&").map(str::trim).collect();
            let without =
                |test: &str| tests.iter().copied().filter(|other| *other != test).collect::<Vec<_>>().join(" && ");
            tests.iter().map(|test| one(Standing::Filter, format!("rows where {test}"), without(test))).collect()
        }
        "ops" if value != "all" => {
            vec![one(Standing::Filter, format!("only {}", counted_requests(value)), String::new())]
        }
        "query" => vec![one(of_change(plan), key_without(value), String::new())],

        "block-size" => vec![one(Standing::Setting, format!("blocks of {value}"), String::new())],
        // The others say how the file is laid out, and stand with its first rows. It could not be read without them.
        _ => Vec::new(),
    }
}

fn counted_requests(ops: &str) -> &'static str {
    if ops == "reads" { "reads" } else { "cacheable requests" }
}

/// Those that belong to the user's file, and enter no link.
fn of_file(plan: &Plan) -> Vec<Condition> {
    let Some(data) = plan.own_data() else { return Vec::new() };
    let (Cache { rules, corrections, query, .. }, change) = (&plan.cache, of_change(plan));
    let rule =
        |rule: &TtlRule| Condition { standing: change, text: kept(rule), removal: Removal::Rule(rule.pattern.clone()) };
    let correction = |rule: &TtlRule| Condition {
        standing: Standing::Correction,
        text: kept(rule),
        removal: Removal::Correction(rule.pattern.clone()),
    };
    let query =
        query.iter().map(|query| Condition { standing: change, text: key_without(query), removal: Removal::Query });
    let options = data.options.iter().flat_map(|(name, value)| of_option(plan, name, value));
    rules.iter().map(rule).chain(corrections.iter().map(correction)).chain(query).chain(options).collect()
}

fn symbol(key: &str) -> &str {
    let symbols = [("alpha", "α"), ("rho", "ρ"), ("n", "N"), ("c", "C"), ("f", "F")];
    symbols.iter().find(|known| known.0 == key).map_or(key, |known| known.1)
}

fn of_other_curves(plan: &Plan) -> Vec<Condition> {
    let one =
        |key: &'static str, text: String| Condition { standing: Standing::Drawn, text, removal: Removal::Key(key) };
    let family =
        plan.plot.each.iter().map(|each| one("each", format!("{} = {}", symbol(&each.key), each.values.join(", "))));
    let names = if plan.has_pins() { pins::pin_names(plan) } else { Vec::new() };
    let pinned = plan.pinned().zip(names).map(|((place, _), name)| one(PIN_KEYS[place], format!("pinned: {name}")));
    family.chain(pinned).collect()
}

pub fn all(plan: &Plan) -> Vec<Condition> {
    let other_curves = if plan.view == View::Curve { of_other_curves(plan) } else { Vec::new() };
    [of_question(plan), other_curves].concat()
}

/// Those that change the answer.
pub(super) fn of_question(plan: &Plan) -> Vec<Condition> {
    let mut all: Vec<Condition> = of_sizes(plan).chain(of_keys(plan)).chain(of_file(plan)).collect();
    if plan.view == View::Step {
        // It has a catalogue and caches of its own.
        all.retain(|condition| matches!(condition.removal, Removal::Key("seed" | "ttl-scale" | "rate" | "q")));
        all.iter_mut().for_each(|condition| condition.standing = Standing::Setting);
    }
    all
}

pub(super) fn by_standing(plan: &Plan) -> Vec<(&'static str, Vec<String>)> {
    let (all, mut groups) = (all(plan), Vec::new());
    for standing in Standing::ALL {
        let texts: Vec<String> =
            all.iter().filter(|one| one.standing == standing).map(|one| one.text.clone()).collect();
        groups.extend((!texts.is_empty()).then_some((standing.heading(), texts)));
    }
    groups
}

/// If the answer is of only some of the file's rows, a clause that says which.
pub(super) fn of_rows(plan: &Plan) -> Option<String> {
    let option =
        |wanted: &str| plan.own_data()?.options.iter().find(|(name, _)| name == wanted).map(|(_, value)| value);
    let counted = option("ops").filter(|ops| *ops != "all").map(|ops| counted_requests(ops));
    match option("where") {
        Some(tests) => Some(format!(
            "Of the {} where {}",
            counted.unwrap_or("rows"),
            tests.split("&&").map(str::trim).collect::<Vec<_>>().join(" and ")
        )),
        None => counted.map(|counted| format!("Counting only {counted}")),
    }
}
