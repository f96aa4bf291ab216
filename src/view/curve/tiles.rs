//! The further figures that follow from the answer: the origin's load, the latency and a server's memory.

use super::answer::Headline;
use crate::engine::subject::USUAL_RATE;
use crate::engine::{Demand, Focus, Kind, Work, measure_demand, refusal, stay};
use crate::report::{Report, Tile};
use crate::scenario::Measure;
use crate::series::{Policy, Series};
use crate::spelling::format;
use crate::view::{amount, measures, staleness};

#[inline(never)]
pub fn add(headline: &Headline, shown: &[Series], report: &mut Report, work: &mut Work) {
    let Headline { plan, series, here, focus, .. } = *headline;
    let hides_fetches = plan.hides_fetches() && (plan.learned().is_some() || here.subject.workload.goes_stale());
    let value = match focus {
        Focus::Requests if hides_fetches => measure_demand(series, std::slice::from_ref(here), work).first(),
        Focus::Requests => headline.value(),
        _ => None,
    };
    if let Some(demand) = value.map(|value| value.demand()) {
        report
            .tiles
            .extend(origin_load(headline, demand, hides_fetches).into_iter().chain(measures::tiles(plan, demand)));
        report.warnings.extend(measures::overload(plan, demand));
    }
    let stay = stay(headline).filter(|_| plan.plot.y.is_share());
    report.tiles.extend([stay, memory(headline), cliff(headline)].into_iter().flatten());
    report.tiles.extend(sieve_round(headline, shown).into_iter().chain(assumed_rate(headline, shown)));
}

fn origin_load(headline: &Headline, demand: Demand, hides_fetches: bool) -> Option<Tile> {
    let plan = headline.plan;
    let label = if plan.is_of_blocks() { "Blocks that are computed" } else { "Requests that reach the origin" };
    let load = plan.request_rate().map(|_| measures::per_second(plan.origin().load(demand)));
    if hides_fetches {
        let load = load.map(|load| format!("{load}; ")).unwrap_or_default();
        let note = format!("{load}grace hides the wait, and saves no fetch");
        return Some(Tile::new(label, format::percent(demand.fetches, 3), note));
    }
    let rate = plan.request_rate().filter(|_| plan.plot.y != Measure::Origin)?;
    Some(Tile::new(label, load?, format!("of {}", measures::per_second(rate))))
}

fn stay(headline: &Headline) -> Option<Tile> {
    let Headline { plan, here, .. } = *headline;
    // On a trace the formula's time would be that of its requests in random order.
    let rate = plan.request_rate().filter(|_| headline.series.policy() == Policy::Lru && plan.kind == Kind::Law)?;
    let time = here.time();
    let is_by_idleness = time.is_finite() && time == here.subject.workload.idle;
    let usual = match time {
        f64::INFINITY => "nothing is evicted",
        _ if is_by_idleness => "the idle timeout comes before eviction",
        _ => "after its last request",
    };
    let note = staleness(plan, time).unwrap_or(usual.into());
    let value = if time.is_finite() { format::duration(time / rate) } else { "for ever".into() };
    Some(Tile::new("An object stays in the cache", value, note))
}

fn cliff(headline: &Headline) -> Option<Tile> {
    let Headline { plan, here, .. } = *headline;
    let formula = Policy::Lru.usual_formula()?;
    let cliff = here.cliff().filter(|_| refusal(formula, here).is_none())?;
    let size = here.subject.size_of(cliff.capacity.ceil() as u64) as f64;
    let (about, size) = if cliff.deviation > 0.0 { ("about ", format::round(size, 3)) } else { ("", size) };
    let note = "room for everything that is requested in one round of the loop";
    Some(Tile::new("LRU's cliff is at", format!("{about}{}", amount(plan, size)), note))
}

fn sieve_round(headline: &Headline, shown: &[Series]) -> Option<Tile> {
    let (here, series) = (headline.here, Policy::Sieve.usual_formula()?);
    if !shown.contains(&series) || headline.plan.hides(series) || refusal(series, here).is_some() {
        return None;
    }
    let round = format::spoken(format::round(stay::sieve_round(here)?, 2));
    Some(Tile::new(
        "A round of SIEVE's hand",
        format!("{round} requests"),
        "its formula is the long run, many rounds away",
    ))
}

fn memory(headline: &Headline) -> Option<Tile> {
    let stored = headline.plan.contents()?;
    if headline.plan.by_bytes() {
        let (key, value) = (format::bytes(stored.contents.key as f64), format::bytes(stored.contents.value as f64));
        let note = format!("for a key of {key} and a value of {value}");
        return Some(Tile::new("Memory for each object", format::bytes(stored.footprint() as f64), note));
    }
    let memory = format::bytes(stored.memory_for(headline.here.capacity) as f64);
    Some(Tile::new("Memory needed", memory, format!("in {}", stored.server.label())))
}

fn assumed_rate(headline: &Headline, shown: &[Series]) -> Option<Tile> {
    let reads_clock = shown.iter().any(|series| series.reads_clock());
    (reads_clock && headline.plan.request_rate().is_none()).then(|| {
        Tile::new(
            "Assumed request rate",
            format!("{} a second", format::count(USUAL_RATE)),
            "Redis goes by the clock; set yours under “Request rate”",
        )
    })
}
