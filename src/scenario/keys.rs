//! The one table of names that links, the command line and the page's boxes share.

use super::classes::{self, LARGEST_OBJECT};
use super::costs::{self, Measure, Unknown};
use super::each::Each;
use super::{
    Against, Assumed, LARGEST_CAPACITY, LONGEST_WALK, Limit, MOST_OBJECTS, MOST_SLOTS, Mode, Popularity, Scenario,
    View, quantities, rules, sequence, skew,
};
use std::sync::Arc;

use crate::scenario::lesson::Packed;
use crate::series::{Policy, Series};
use crate::server::{Mend, Server};
use crate::spelling::format;
use crate::spelling::parse::{self, Parsed};
use crate::workload::Circuit;

pub struct Key {
    pub name: &'static str,
    pub help: &'static str,
    /// Whether it only arranges the page, so that the command line has no use for it.
    pub page_only: bool,
    pub(super) set: fn(&mut Scenario, &str) -> Parsed<()>,
    /// Empty where the key does not apply.
    pub get: fn(&Scenario) -> String,
}

pub const VIEWS: [(&str, View); 8] = [
    ("curve", View::Curve),
    ("misses", View::Misses),
    ("map", View::Map),
    ("objects", View::Objects),
    ("warmup", View::WarmUp),
    ("levels", View::Levels),
    ("why", View::Why),
    ("step", View::Step),
];
const AXES: [(&str, Against); 9] = [
    ("c", Against::C),
    ("alpha", Against::Skew),
    ("n", Against::N),
    ("f", Against::F),
    ("rho", Against::Skew),
    ("share", Against::Skew),
    ("life", Against::Life),
    ("burst", Against::Burst),
    ("grace", Against::Grace),
];
const MODES: [(&str, Mode); 3] = [("normal", Mode::Normal), ("present", Mode::Present), ("embed", Mode::Embed)];
const SCALES: [(&str, bool); 2] = [("linear", false), ("log", true)];
const METRICS: [(&str, bool); 2] = [("requests", false), ("bytes", true)];
pub const Y_AXES: [(&str, Measure); 5] = [
    ("hit", Measure::Hit),
    ("miss", Measure::Miss),
    ("origin", Measure::Origin),
    ("latency", Measure::Latency),
    ("cost", Measure::Cost),
];
const UNKNOWNS: [(&str, Unknown); 2] = [("c", Unknown::Size), ("f", Unknown::Ttl)];
const SWITCH: [(&str, bool); 2] = [("off", false), ("on", true)];
pub const FIRST_LEVEL_POLICIES: [Policy; 4] = [Policy::Lru, Policy::Random, Policy::Climb, Policy::A0];

fn name_of<T: PartialEq>(options: &[(&str, T)], value: T) -> String {
    options.iter().find(|option| option.1 == value).map_or("", |option| option.0).into()
}

pub(super) fn name_of_axis(against: Against) -> &'static str {
    AXES.iter().find(|axis| axis.1 == against).map_or("", |axis| axis.0)
}

fn joined<T>(items: &[T], spell: impl Fn(&T) -> String) -> String {
    items.iter().map(spell).collect::<Vec<_>>().join(",")
}

fn spelled(value: Option<f64>, spell: fn(f64) -> String) -> String {
    value.map(spell).unwrap_or_default()
}

fn only_for(scenario: &Scenario, law: Popularity, text: String) -> String {
    if scenario.traffic.popularity == law { text } else { String::new() }
}

pub(super) fn distinct<T: PartialEq>(items: Vec<T>, most: usize) -> Parsed<Vec<T>> {
    let mut kept = Vec::new();
    for item in items {
        if !kept.contains(&item) {
            kept.push(item);
        }
    }
    if kept.len() <= most { Ok(kept) } else { Err(format!("it takes up to {most} values")) }
}

fn series(name: &str) -> Parsed<Series> {
    Series::named(name).ok_or_else(|| format!("there is no series “{name}”"))
}

fn formula(name: &str) -> Parsed<Series> {
    Some(series(name)?).filter(|series| !series.is_simulated()).ok_or_else(|| "the map takes formulas only".into())
}

fn policy(name: &str, among: impl Iterator<Item = Policy>) -> Parsed<Policy> {
    parse::choice(name, &among.map(|policy| (policy.name(), policy)).collect::<Vec<_>>())
}

fn side_by_side(text: &str) -> Parsed<Vec<Policy>> {
    let named = |name: &str| Policy::named(name.trim()).map_or_else(|| policy(name, Policy::simulated()), Ok);
    let policies = parse::list(text, named)?;
    if (2..=4).contains(&policies.len()) { Ok(policies) } else { Err("it takes two to four policies".into()) }
}

fn zoom(text: &str) -> Parsed<(f64, f64)> {
    match parse::list(text, parse::real)?[..] {
        [low, high] if low >= 0.0 && high > low && high <= 1e30 => Ok((low, high)),
        _ => Err("it takes two rising numbers, such as 100,5000".into()),
    }
}

fn hot_share(text: &str) -> Parsed<f64> {
    Some(parse::fraction(text)?)
        .filter(|share| (1e-6..=0.999999).contains(share))
        .ok_or_else(|| "it must be between 0.000001 and 0.999999".into())
}

fn gap(text: &str) -> Parsed<Limit> {
    Some(quantities::span(text)?).filter(|&gap| gap != Limit::NONE).ok_or_else(|| "a repeat must come some time".into())
}

fn circuit(text: &str) -> Parsed<Option<Circuit>> {
    Ok(match text.trim().to_ascii_lowercase().as_str() {
        "" | "none" => None,
        "inf" | "infinity" | "∞" | "scan" => Some(Circuit::Scan),
        _ => Some(parse::count(text, 0, MOST_OBJECTS)?)
            .filter(|&objects| objects > 0)
            .map(|objects| Circuit::Loop { objects }),
    })
}

fn spell_circuit(circuit: Option<Circuit>) -> String {
    match circuit {
        None => String::new(),
        Some(Circuit::Loop { objects }) => objects.to_string(),
        Some(Circuit::Scan) => "inf".into(),
    }
}

/// A share that leaves something over.
fn part(text: &str) -> Parsed<f64> {
    Some(parse::fraction(text)?).filter(|&share| share <= 0.99).ok_or_else(|| "it must be at most 0.99, or 99%".into())
}

fn assumed(text: &str) -> Parsed<Assumed> {
    let names = parse::list(text, |name| parse::choice(name, &[("n", "n"), ("ttl", "ttl"), ("alpha", "alpha")]))?;
    Ok(Assumed { n: names.contains(&"n"), ttl: names.contains(&"ttl"), alpha: names.contains(&"alpha") })
}

fn spell_assumed(scenario: &Scenario) -> String {
    let Assumed { n, ttl, alpha } = scenario.traffic.assumed;
    [n.then_some("n"), ttl.then_some("ttl"), alpha.then_some("alpha")]
        .into_iter()
        .flatten()
        .collect::<Vec<_>>()
        .join(",")
}

fn server(name: &str) -> Parsed<Server> {
    parse::choice(name, &Server::ALL.map(|server| (server.model().name, server)))
}

fn mends(text: &str) -> Parsed<Vec<Mend>> {
    let named = parse::list(text, |name| parse::choice(name, &Mend::ALL.map(|mend| (mend.name(), mend))))?;
    Ok(Mend::ALL.into_iter().filter(|mend| named.contains(mend)).collect())
}

macro_rules! keys {
    ($($name:literal, $page_only:literal, $help:literal, |$s:ident, $t:ident| $set:expr, $get:expr;)*) => {
        &[$(Key { name: $name, help: $help, page_only: $page_only, set: |$s, $t| { $set; Ok(()) }, get: |$s| $get }),*]
    };
}

/// What is asked, and how it is drawn.
#[rustfmt::skip]
pub(super) static QUESTION: &[Key] = keys! {
    "view", false, "View: curve, misses, map, objects, warmup, levels, why or step",
        |s, t| s.view = parse::choice(t, &VIEWS)?, name_of(&VIEWS, s.view);
    "alpha", false, "Skew of the Zipf law, from 0 (all objects equally popular) to 5; or 1%:40% if the top 1% get 40%",
        |s, t| (s.traffic.alpha, s.traffic.popularity) = (skew::parse(t, s.traffic.n)?, Popularity::Zipf),
        only_for(s, Popularity::Zipf, format::exact(s.traffic.alpha));
    "rho", false, "Ratio of a geometric law, instead of Zipf: above 0, to 1",
        |s, t| (s.traffic.rho, s.traffic.popularity) = (parse::positive_fraction(t)?, Popularity::Geometric),
        only_for(s, Popularity::Geometric, format::exact(s.traffic.rho));
    "hot", false, "Number of equally popular hot objects among rare ones, instead of Zipf",
        |s, t| (s.traffic.hot, s.traffic.popularity) = (parse::count(t, 1, MOST_OBJECTS)?, Popularity::HotSet),
        only_for(s, Popularity::HotSet, s.traffic.hot.to_string());
    "share", false, "The hot objects' share of the requests",
        |s, t| (s.traffic.hot_share, s.traffic.popularity) = (hot_share(t)?, Popularity::HotSet),
        only_for(s, Popularity::HotSet, format::exact(s.traffic.hot_share));
    "classes", false, "A traffic mix: name:share:law:parameter:n:size[:f], joined by ;",
        |s, t| (s.traffic.classes, s.traffic.popularity) = (classes::parse(t)?, Popularity::Mix),
        only_for(s, Popularity::Mix, classes::spell(&s.traffic.classes));
    "shares", false, "What a mix's shares divide: requests or bytes",
        |s, t| s.traffic.shares_of_bytes = parse::choice(t, &METRICS)?, name_of(&METRICS, s.traffic.shares_of_bytes);
    "n", false, "Number of objects, 1 to 1e12",
        |s, t| (s.traffic.n, s.traffic.assumed.n) = (parse::count(t, 1, MOST_OBJECTS)?, false),
        s.traffic.n.to_string();
    "size", false, "Size of each object, such as 10kB",
        |s, t| s.traffic.size = parse::optional(t, |t| parse::bytes(t, 1, LARGEST_OBJECT))?,
        s.traffic.size.map(format::spell_bytes).unwrap_or_default();
    "c", false, "Cache size: objects, a share of them (5%), or bytes with a unit (64MiB)",
        |s, t| s.cache.c = quantities::capacity(t)?, quantities::spell_capacity(s.cache.c);
    "f", false, "Freshness limit (TTL): requests, inf, a time (5min), or 1+rank, 1+5*rank",
        |s, t| s.cache.f = quantities::limit(t)?, quantities::spell_limit(s.cache.f);
    "rate", false, "Requests a second, for limits that are times and for the origin's load",
        |s, t| s.traffic.rate = parse::optional(t, quantities::rate)?, spelled(s.traffic.rate, format::exact);
    "rank", false, "Give the hit rate of the object of this rank, or of up to 8, instead of the overall one",
        |s, t| s.plot.ranks = distinct(parse::list(t, |t| parse::count(t, 1, 12 * MOST_OBJECTS))?, 8)?,
        joined(&s.plot.ranks, u64::to_string);
    "metric", false, "Count hits in requests or in bytes",
        |s, t| s.plot.of_bytes = parse::choice(t, &METRICS)?, name_of(&METRICS, s.plot.of_bytes);
    "series", false, "Formulas and simulations, joined by commas",
        |s, t| s.plot.series = Some(distinct(parse::list(t, series)?, 64)?).filter(|list| !list.is_empty()),
        joined(s.plot.series.as_deref().unwrap_or(&[]), |series| series.name().into());
    "each", false, "The first series once for each value of a key, such as alpha:0.6,0.8,1",
        |s, t| s.plot.each = parse::optional(t, Each::parse)?,
        s.plot.each.as_ref().map(Each::spell).unwrap_or_default();
    "hide", true, "Lines that the legend has switched off",
        |s, t| s.plot.hidden = distinct(parse::list(t, |id| Ok(id.into()))?, 512)?, s.plot.hidden.join(",");
    "x", false, "What the curve is against: c, alpha (the law's parameter), n, f, grace, life or burst",
        |s, t| s.plot.against = parse::choice(t, &AXES)?, name_of(&AXES, s.plot.against);
    "scale", false, "The x axis: log or linear",
        |s, t| s.plot.x_log = parse::optional(t, |t| parse::choice(t, &SCALES))?,
        s.plot.x_log.map(|log| name_of(&SCALES, log)).unwrap_or_default();
    "y", false, "What is given: hit, miss, origin (fetches a second), latency (in seconds) or cost (a month's)",
        |s, t| s.plot.y = parse::choice(t, &Y_AXES)?, name_of(&Y_AXES, s.plot.y);
    "yscale", true, "The y axis: linear or log",
        |s, t| s.plot.y_log = parse::choice(t, &SCALES)?, name_of(&SCALES, s.plot.y_log);
    "zoom", false, "The range of the x axis: from,to",
        |s, t| s.plot.zoom = parse::optional(t, zoom)?,
        s.plot.zoom.map(|(low, high)| joined(&[low, high], |end| format::exact(*end))).unwrap_or_default();
    "points", false, "Points along a sweep, 2 to 400",
        |s, t| s.plot.points = parse::count(t, 2, 400)?, s.plot.points.to_string();
    "target", false, "What to reach: a hit rate (90%), the origin's load (1500/s) or a mean latency (10ms)",
        |s, t| s.plot.target = parse::optional(t, costs::target)?,
        s.plot.target.map(costs::spell_target).unwrap_or_default();
    "solve", false, "What is found for the target: c for the smallest size, or f for the shortest TTL",
        |s, t| s.plot.unknown = parse::choice(t, &UNKNOWNS)?, name_of(&UNKNOWNS, s.plot.unknown);
    "errors", true, "The error pane: on or off",
        |s, t| s.plot.show_errors = parse::choice(t, &SWITCH)?, name_of(&SWITCH, s.plot.show_errors);
};

/// What owners of real caches know, and how real requests differ from independent ones.
#[rustfmt::skip]
pub(super) static REAL_CACHES: &[Key] = keys! {
    "seen", false, "Hit rates that you have observed, such as 2GB:85% or, with the TTL then, 2GB:85%@5min",
        |s, t| s.traffic.seen = quantities::observations(t)?,
        quantities::spell_observations(&s.traffic.seen);
    "assume", false, "What is only a guess, so that a range covers other values: alpha, or with seen, n and ttl",
        |s, t| s.traffic.assumed = assumed(t)?,
        spell_assumed(s);
    "reserved", false, "Bytes of c that hold something else, which is never evicted",
        |s, t| s.cache.reserved = parse::bytes(t, 0, LARGEST_CAPACITY)?,
        format::spell_bytes(s.cache.reserved);
    "server", false, "redis, valkey, memcached, nginx or varnish, whose setting c then is; with now, squid or cdn",
        |s, t| s.cache.server = parse::optional(t, server)?,
        s.cache.server.map(|server| server.model().name.into()).unwrap_or_default();
    "key-size", false, "Size of each key in the server",
        |s, t| s.cache.key_size = parse::bytes(t, 1, 1 << 20)?,
        format::spell_bytes(s.cache.key_size);
    "idle", false, "An object leaves after this long without a request: requests, a time (10min) or inf",
        |s, t| s.cache.idle = quantities::span(t)?,
        quantities::spell_limit(s.cache.idle);
    "ttl-scale", false, "Every TTL, learned or given, times this",
        |s, t| s.cache.ttl_scale = parse::real_within(t.trim().trim_matches(['x', '×']), 1e-6, 1e6)?,
        format::exact(s.cache.ttl_scale);
    "grace", false, "How long past its TTL a copy is served while it is fetched again: requests, a time, 0 or inf",
        |s, t| s.cache.grace = parse::optional(t, quantities::grace)?,
        s.cache.grace.map(quantities::spell_limit).unwrap_or_default();
    "now", false, "The size of the cache that wrote the log, or auto: replays then follow the rules learned from it",
        |s, t| s.cache.now = parse::optional(t, rules::now)?,
        s.cache.now.map(rules::spell_now).unwrap_or_default();
    "now-policy", false, "The policy of that cache: lru, redis-lfu or random",
        |s, t| s.cache.own_policy = policy(t, [Policy::Lru, Policy::RedisLfu, Policy::Random].into_iter())?,
        s.cache.own_policy.name().into();
    "min-uses", false, "With a log: an object is stored on its so-manyth request",
        |s, t| s.cache.min_uses = parse::optional(t, |t| Ok(parse::count(t, 1, 100)? as u8))?,
        s.cache.min_uses.map(|uses| uses.to_string()).unwrap_or_default();
    "mend", false, "With now: takes causes away, by any of vary, route, flush, pass, crawler, lock, keys and large",
        |s, t| s.cache.mends = mends(t)?, joined(&s.cache.mends, |mend| mend.name().into());
    "life", false, "How long an object stays popular before a new one replaces it: requests, a time or inf",
        |s, t| s.traffic.life = quantities::span(t)?,
        quantities::spell_limit(s.traffic.life);
    "burst", false, "The chance that a request is repeated soon, 0 to 0.99",
        |s, t| s.traffic.burst = part(t)?,
        format::exact(s.traffic.burst);
    "gap", false, "The mean delay until that repeat: requests or a time",
        |s, t| s.traffic.gap = gap(t)?,
        quantities::spell_limit(s.traffic.gap);
    "loop", false, "A loop through so many further objects, in order; inf is a scan",
        |s, t| s.traffic.circuit = circuit(t)?, spell_circuit(s.traffic.circuit);
    "loop-share", false, "The share of the requests that the loop or the scan has",
        |s, t| s.traffic.loop_share = parse::fraction(t)?, format::exact(s.traffic.loop_share);
    "warm-up", false, "The first part of a trace to leave out of the count, such as 20%",
        |s, t| s.simulation.warm_up = parse::optional(t, part)?.unwrap_or(0.0),
        format::exact(s.simulation.warm_up);
};

/// What hits, misses and memory cost.
#[rustfmt::skip]
pub(super) static COSTS: &[Key] = keys! {
    "origin-limit", false, "The requests a second that the origin can serve",
        |s, t| s.costs.origin_limit = parse::optional(t, quantities::rate)?,
        spelled(s.costs.origin_limit, format::exact);
    "hit-time", false, "How long a hit takes, such as 2ms",
        |s, t| s.costs.hit_time = parse::optional(t, costs::delay)?, spelled(s.costs.hit_time, costs::spell_delay);
    "miss-time", false, "How long a miss takes while the origin is idle, such as 40ms",
        |s, t| s.costs.miss_time = parse::optional(t, costs::delay)?, spelled(s.costs.miss_time, costs::spell_delay);
    "memory-price", false, "What a GB of the cache costs for a month of 30 days",
        |s, t| s.costs.memory_price = parse::optional(t, costs::price)?, spelled(s.costs.memory_price, format::exact);
    "miss-price", false, "What a million fetches from the origin cost",
        |s, t| s.costs.miss_price = parse::optional(t, costs::price)?, spelled(s.costs.miss_price, format::exact);
};

/// How it is simulated, and the keys of single views.
#[rustfmt::skip]
pub(super) static DETAILS: &[Key] = keys! {
    "requests", false, "A simulation's measured length, 1000 to 1e10",
        |s, t| s.simulation.requests = parse::optional(t, |t| parse::count(t, 1000, 10_000_000_000))?,
        s.simulation.requests.map(|requests| requests.to_string()).unwrap_or_default();
    "seed", false, "A simulation's seed",
        |s, t| s.simulation.seed = parse::count(t, 0, u64::MAX)?, s.simulation.seed.to_string();
    "q", false, "The chance that q-LRU admits an object",
        |s, t| s.cache.admission = parse::real_within(t, 1e-6, 1.0)?, format::exact(s.cache.admission);
    "policy", false, "Fleet: the policy whose miss stream is shown: lru, random, climb or a0",
        |s, t| s.levels.policy = policy(t, FIRST_LEVEL_POLICIES.into_iter())?, s.levels.policy.name().into();
    "edges", false, "Fleet: the number of first-level caches, 1 to 1000",
        |s, t| s.levels.edges = parse::count(t, 1, 1000)?, s.levels.edges.to_string();
    "c2", false, "Fleet: the size of the second level; ten times c unless given",
        |s, t| s.levels.c2 = parse::optional(t, quantities::capacity)?,
        s.levels.c2.map(quantities::spell_capacity).unwrap_or_default();
    "hop", false, "Fleet: the delay of a second-level hit, as a share of the origin's delay",
        |s, t| s.levels.hop = parse::fraction(t)?, format::exact(s.levels.hop);
    "lost", false, "Warm-up: the share of the cache that is emptied",
        |s, t| s.lost.share = parse::positive_fraction(t)?, format::exact(s.lost.share);
    "pair", false, "Step through: two to four policies; opt is another name for belady",
        |s, t| s.walk.policies = side_by_side(t)?, joined(&s.walk.policies, |policy| policy.name().into());
    "slots", false, "Step through: the size of the caches, 1 to 16",
        |s, t| s.walk.slots = parse::count(t, 1, MOST_SLOTS)?, s.walk.slots.to_string();
    "sequence", false, "Step through: your own requests, as words or numbers, or as a run of letters",
        |s, t| s.walk.sequence = sequence::parse(t)?, s.walk.sequence.clone();
    "step", false, "Step through: the number of requests made",
        |s, t| s.walk.step = parse::count(t, 0, LONGEST_WALK)?, s.walk.step.to_string();
    "x2", false, "Map: the second axis: c, alpha, n or f",
        |s, t| s.plot.second_axis = parse::optional(t, |t| parse::choice(t, &AXES[..4]))?,
        s.plot.second_axis.map(|axis| name_of(&AXES, axis)).unwrap_or_default();
    "formula", false, "Map: the formula to show, in place of the first series",
        |s, t| s.plot.formula = parse::optional(t, formula)?,
        s.plot.formula.map(|series| series.name().into()).unwrap_or_default();
    "versus", false, "Map: show the first formula's lead over this one, which is its error if this one is exact",
        |s, t| s.plot.versus = parse::optional(t, formula)?,
        s.plot.versus.map(|series| series.name().into()).unwrap_or_default();
    "guess", true, "Hide the answer until it has been guessed: on or off",
        |s, t| s.page.guess = parse::choice(t, &SWITCH)?, name_of(&SWITCH, s.page.guess);
    "mode", true, "The page: normal, present or embed",
        |s, t| s.page.mode = parse::choice(t, &MODES)?, name_of(&MODES, s.page.mode);
    "example", true, "The example whose note is shown, or with a lesson the number of its step",
        |s, t| s.page.example = parse::optional(t, |id| Ok(id.into()))?,
        s.page.example.clone().unwrap_or_default();
    "lesson", true, "A lesson's text, deflated, in base64url",
        |s, t| s.page.lesson = parse::optional(t, Packed::of_code)?.map(Arc::new),
        s.page.lesson.as_ref().map(|packed| packed.code.clone()).unwrap_or_default();
};

/// The law that a key chooses, if it does.
pub fn law_of(name: &str) -> Option<Popularity> {
    let laws = [
        ("alpha", Popularity::Zipf),
        ("rho", Popularity::Geometric),
        ("hot", Popularity::HotSet),
        ("share", Popularity::HotSet),
        ("classes", Popularity::Mix),
    ];
    parse::choice(name, &laws).ok()
}
