//! Words, axes and tiles for the origin's load, the latency and the cost. Every view that gives one takes them from
//! here.

use super::amount;
use crate::engine::{Demand, Plan};
use crate::report::{Axis, Figure, Sentence, Tile, Unit};
use crate::scenario::{Limit, Measure, Target};
use crate::spelling::format;

pub const NO_STEADY_LATENCY: &str = "where there is no value the origin is overloaded, and its queue grows without end";

/// Beyond this share of its limit, a miss at the origin takes over six times as long as when it is idle.
const TOO_BUSY: f64 = 0.85;
/// The percentile that a tile is about.
const TAIL: f64 = 0.99;

pub fn per_second(load: f64) -> String {
    format!("{} a second", format::number(load, 3))
}

/// A value with its unit.
pub fn text(measure: Measure, value: f64) -> String {
    match measure {
        Measure::Hit | Measure::Miss => format::percent(value, 3),
        Measure::Origin => per_second(value),
        Measure::Latency if value.is_infinite() => "an overloaded origin".into(),
        Measure::Latency => format::duration(value),
        Measure::Cost => format!("{} a month", format::number(value, 3)),
    }
}

/// For a demand that was taken in the plan's measure. A hit rate alone does not tell the fetches that a grace hides.
pub fn is_known_to_overload(plan: &Plan, demand: Demand) -> bool {
    let is_known = plan.lack(Measure::Origin).is_none() && !(plan.plot.y.is_share() && plan.hides_fetches());
    is_known && plan.origin().is_overloaded(demand)
}

/// A value in the plan's measure, for a cache other than the answer's. It says if that overloads the origin.
pub fn other_text(plan: &Plan, value: f64, demand: Demand) -> String {
    let is_overloaded = value.is_finite() && is_known_to_overload(plan, demand);
    text(plan.plot.y, value) + if is_overloaded { " (overloaded)" } else { "" }
}

/// Its column, its name and its unit.
pub fn names(measure: Measure) -> (&'static str, &'static str, Unit) {
    match measure {
        Measure::Hit => ("hit", "Hit rate", Unit::Share),
        Measure::Miss => ("miss", "Miss rate", Unit::Share),
        Measure::Origin => ("origin", "Origin's load", Unit::Amount),
        Measure::Latency => ("latency", "Mean latency", Unit::Seconds),
        Measure::Cost => ("cost", "Cost a month", Unit::Amount),
    }
}

/// It follows "to": "hit 90%".
pub fn goal(target: Target) -> String {
    match target {
        Target::HitRate(hit) => format!("hit {}", format::share(hit)),
        Target::Load(load) => format!("keep the origin under {} a second", format::number(load, 6)),
        Target::Latency(seconds) => format!("keep the mean under {}", format::duration(seconds)),
    }
}

/// For the plan's measure. Latency and cost have no bound, so the axis ends a little above what no cache would give,
/// or above `here`.
pub fn axis(plan: &Plan, here: f64) -> Axis {
    let (id, label, unit) = names(plan.plot.y);
    let axis = Axis { log: plan.plot.y_log, ..Axis::linear(id, label, unit) };
    let axis = if plan.plot.y == Measure::Origin { axis.counting("requests a second") } else { axis };
    let limit = plan.costs.origin_limit;
    let uncached = plan.y_of(Demand::of_misses(1.0), 0);
    let most = match plan.plot.y {
        _ if axis.log => return axis,
        Measure::Hit | Measure::Miss => return axis.over(0.0, 1.0),
        Measure::Origin => {
            return axis.over(0.0, 1.02 * uncached.max(limit.filter(|&limit| limit < 2.0 * uncached).unwrap_or(0.0)));
        }
        Measure::Latency => {
            let slowest = plan.costs.miss_time.unwrap_or(0.0).max(plan.costs.hit_time.unwrap_or(0.0));
            uncached.min(3.0 * slowest).max(slowest)
        }
        Measure::Cost => uncached,
    };
    let here = if here.is_finite() { here } else { 0.0 };
    axis.over(0.0, format::round_up(1.1 * most.max(here), if here > most { 1 } else { 2 }))
}

/// Adds the origin's limit to a chart of its load.
pub fn with_limit(plan: &Plan, figure: Figure) -> Figure {
    match plan.costs.origin_limit.filter(|_| figure.y.id == names(Measure::Origin).0) {
        Some(limit) => figure.with_rule(false, limit, format!("the origin's limit, {}", format::number(limit, 6))),
        None => figure,
    }
}

/// "With 12 GB and a TTL of 2 h".
fn with_cache(plan: &Plan) -> String {
    let ttl = match plan.cache.f {
        Limit::Seconds(seconds) => format!(" and a TTL of {}", format::duration(seconds * plan.cache.ttl_scale)),
        _ => String::new(),
    };
    format!("With {}{ttl}", amount(plan, plan.capacity() as f64))
}

/// The answer in the plan's measure, which is no share. `who` names the cache, and `demand` is `None` while it is
/// awaited.
pub fn sentence(plan: &Plan, who: &str, demand: Option<Demand>) -> Sentence {
    let (origin, measure, with) = (plan.origin(), plan.plot.y, with_cache(plan));
    let limit = plan.costs.origin_limit.map(|limit| format::number(limit, 6));
    let figure = demand.map_or("…".into(), |demand| text(measure, plan.y_of(demand, plan.capacity())));
    let (verb, after) = match (measure, demand, limit) {
        (Measure::Origin | Measure::Latency, Some(demand), Some(limit)) if origin.is_overloaded(demand) => {
            let after = format!(": {who} sends it {}, and its limit is {limit}.", per_second(origin.load(demand)));
            return Sentence::new(format!("{with}, the origin is "), "overloaded", after).about("The origin is");
        }
        (Measure::Origin, Some(demand), Some(limit)) if origin.utilisation(demand) > Some(TOO_BUSY) => {
            ("sends the origin", format!(", which leaves little headroom under its limit of {limit}."))
        }
        (Measure::Origin, Some(_), Some(limit)) => ("keeps the origin at", format!(", under its limit of {limit}.")),
        (Measure::Origin, ..) => {
            ("sends the origin", format!(", of {}.", format::number(plan.request_rate().unwrap_or(0.0), 3)))
        }
        (Measure::Cost, Some(demand), _) => {
            let [memory, misses] =
                origin.costs(demand, plan.in_bytes(plan.capacity())).map(|cost| format::number(cost, 3));
            ("costs", format!(": {memory} for memory and {misses} for misses."))
        }
        (Measure::Cost, ..) => ("costs", ".".into()),
        _ => {
            let what = if plan.is_of_blocks() { "a block" } else { "a request" };
            let after = format!(" on average through {who}.");
            return Sentence::new(format!("{with}, {what} takes "), figure, after).about(names(measure).1);
        }
    };
    Sentence::new(format!("{with}, {who} {verb} "), figure, after).about(names(measure).1)
}

/// For under an answer that does not say so itself.
pub fn overload(plan: &Plan, demand: Demand) -> Option<String> {
    let (origin, limit) = (plan.origin(), plan.costs.origin_limit?);
    let says_so = matches!(plan.plot.y, Measure::Origin | Measure::Latency);
    (origin.is_overloaded(demand) && !says_so).then(|| {
        let (load, limit) = (per_second(origin.load(demand)), format::number(limit, 6));
        format!("The origin is overloaded: it gets {load}, and its limit is {limit}.")
    })
}

/// The mean and the tail of the latency, and the cost, as far as they are known and the answer does not give them.
pub fn tiles(plan: &Plan, demand: Demand) -> Vec<Tile> {
    let (origin, mut tiles) = (plan.origin(), Vec::new());
    if plan.lack(Measure::Latency).is_none() && !origin.is_overloaded(demand) {
        let miss_time = format::duration(origin.miss_time(demand));
        let queue = match origin.utilisation(demand) {
            Some(busy) => format!("a miss takes {miss_time}, as the origin is {} busy", format::percent(busy, 2)),
            None => "if the origin does not slow down under load".into(),
        };
        tiles.push(Tile::new("Mean latency", format::duration(origin.latency(demand)), queue));
        let (what, note) = if demand.misses <= 1.0 - TAIL {
            ("a hit", format!("which takes {}", format::duration(plan.costs.hit_time.unwrap_or(0.0))))
        } else {
            ("a miss", format!("of {miss_time} on average, until 99% of requests hit"))
        };
        tiles.push(Tile::new("The 99th percentile is", what, note));
    }
    if plan.lack(Measure::Cost).is_none() && plan.plot.y != Measure::Cost {
        let [memory, misses] = origin.costs(demand, plan.in_bytes(plan.capacity()));
        let note = format!("of which {} is for memory", format::number(memory, 3));
        tiles.push(Tile::new("Cost a month", format::number(memory + misses, 3), note));
    }
    tiles
}

/// That α is only a guess, and what would narrow it.
pub fn skew_doubt(plan: &Plan, has_range: bool) -> Option<String> {
    let range = if has_range { "" } else { " The Curve view has the range round it." };
    plan.guesses_skew().then(|| {
        format!(
            "The skew α = {} is only a guess.{range} One hit rate that you have seen narrows it, and so does a log.",
            format::number(plan.traffic.alpha, 4)
        )
    })
}
