//! What the Curve view says of the user's own trace or table.

use super::answer::Headline;
use super::{Measured, trace_panels};
use crate::data::{Data, Role, TraceFacts};
use crate::engine::{Plan, Results, Work, trace_fit};
use crate::report::{Facts, Report, Tile};
use crate::scenario::{Limit, Popularity, Scenario, classes};
use crate::series::Policy;
use crate::spelling::format;
use crate::view::{counts_bytes, learned};
use crate::workload::Locality;

/// A limit on time needs to span this many steps of the time stamps, for their rounding not to matter.
const FEWEST_STEPS: f64 = 20.0;
/// Up to this gap, in hit rate, the order of a trace counts as making no difference.
const AS_GOOD_AS_RANDOM: f64 = 0.02;

/// The hit rate that first requests leave possible.
pub fn cap(plan: &Plan) -> Option<f64> {
    let trace = plan.trace().filter(|_| plan.simulation.warm_up == 0.0 && plan.learned().is_none())?;
    Some(if plan.plot.of_bytes { trace.byte_cap() } else { trace.cap() })
}

/// What the log says of the real cache. It counts requests, not bytes.
pub fn real_hit_rate(plan: &Plan) -> Option<f64> {
    learned::logged(plan).filter(|_| !plan.plot.of_bytes)
}

#[inline(never)]
pub fn add(headline: &Headline, all: &[Measured], report: &mut Report, work: &mut Work) {
    let plan = headline.plan;
    let Some(data) = plan.own_data() else { return };
    report.warnings.extend(warnings(plan));
    let Some(trace) = &data.trace else { return report.figures.push(trace_panels::popularity(data)) };
    let cap = |cap: f64| {
        let label = format!("The most that any cache hits{}", if counts_bytes(plan) { ", in bytes" } else { "" });
        let whose = if plan.is_of_blocks() { "a block" } else { "an object" };
        Tile::new(label, format::percent(cap, 3), format!("{whose}'s first request always misses"))
    };
    report.tiles.extend(self::cap(plan).map(cap));
    if coarse_stamps(plan).is_none() {
        report.tiles.extend(effect_of_order(plan, all));
    }
    // The fit can be moved to the sliders while its chart is folded away.
    let locality = trace_panels::locality(trace, work);
    report.begin_fold("About this trace: its popularity, its locality, and its hits over time");
    if work.is_folded {
        return;
    }
    report.facts.push(trace_facts(data, trace));
    report.figures.extend([trace_panels::popularity(data)].into_iter().chain(locality));
    if plan.learned().is_none() {
        report.figures.extend(trace_panels::timeline(headline, trace, work));
    }
}

/// What is doubtful about the columns that the question depends on.
pub fn warnings(plan: &Plan) -> Vec<String> {
    let Some(data) = plan.own_data() else { return Vec::new() };
    let uses_sizes = (plan.by_bytes() || plan.plot.of_bytes) && plan.has_own_sizes();
    let depends_on = |role: Role| match role {
        Role::Size => uses_sizes,
        Role::Time => (plan.cache.f.is_time() || plan.cache.idle.is_time()) && plan.traffic.rate.is_none(),
        Role::Op | Role::Status => data.options.iter().any(|(name, value)| name == "ops" && value != "all"),
        _ => false,
    };
    let doubts = data.doubts.iter().filter(|doubt| depends_on(doubt.role)).map(|doubt| doubt.text.clone());
    let partial = (uses_sizes && data.has_partial_sizes && plan.learned().is_none()).then(|| {
        "Only writes show a size, so a key that is never written here counts as 1 byte. Give one size for all instead."
            .into()
    });
    doubts.chain(partial).chain(coarse_stamps(plan)).chain(learned::warnings(plan)).collect()
}

/// Whether the trace's time stamps are too coarse for a limit on time.
fn coarse_stamps(plan: &Plan) -> Option<String> {
    let trace = plan.trace().filter(|_| plan.traffic.rate.is_none())?;
    let in_seconds = |limit: Limit| if let Limit::Seconds(seconds) = limit { seconds } else { f64::INFINITY };
    let shortest = in_seconds(plan.cache.f).min(in_seconds(plan.cache.idle));
    let shares_stamps = plan.request_rate()? * trace.resolution >= 1.0;
    (shares_stamps && shortest < FEWEST_STEPS * trace.resolution).then(|| {
        let (limit, step) = (format::duration(shortest), format::duration(trace.resolution));
        format!(
            "The time stamps are too coarse for a limit of {limit}: they go in steps of {step}. The replay \
            may be several percentage points off. Give a request rate to space the requests evenly instead."
        )
    })
}

fn effect_of_order(plan: &Plan, all: &[Measured]) -> Option<Tile> {
    let lru = |replayed: bool| {
        let is_kind = |measured: &&Measured| {
            measured.series.policy() == Policy::Lru && measured.series.follows_trace() == replayed
        };
        // A formula with a note is far off here.
        all.iter().filter(is_kind).find_map(|measured| {
            measured.here.first().filter(|value| value.settled && (replayed || measured.here.note.is_none()))
        })
    };
    let (real, shuffled) = (lru(true)?, lru(false)?);
    let noise = AS_GOOD_AS_RANDOM + real.interval.map_or(0.0, |(low, high)| (high - low) / 2.0);
    let meaning = match real.hit - shuffled.hit {
        gain if gain > noise => "your requests repeat sooner than by chance",
        loss if loss < -noise => "your order costs hits, as a loop or a scan does",
        _ => "order makes little difference at this size",
    };
    let label = format!("LRU{}, with the requests shuffled", if counts_bytes(plan) { " in bytes" } else { "" });
    Some(Tile::new(label, format::percent(shuffled.hit, 3), meaning))
}

/// The scenario with the law that fits the user's data in its place, and what to tell the user of it. `None` while
/// there is no fit.
pub fn fit_on_sliders(plan: &Plan, results: &Results) -> Option<(Scenario, String)> {
    let data = plan.own_data()?;
    let with_locality = match plan.replayed() {
        Some(trace) => trace_fit::ask(trace, &mut Work::new(results))?.ok().map(|fit| fit.model),
        _ => None,
    };
    let (alpha, n, locality, error) = match with_locality {
        Some(model) => (model.alpha, model.n, model.locality, model.error),
        None if data.fit.is_determined => (data.fit.alpha, data.fit.n, plan.locality(), data.fit.misfit),
        None => return None,
    };
    let workload = plan.workload();
    let bytes: f64 = workload.segments().iter().map(|segment| segment.size as f64 * segment.count as f64).sum();
    let mean_size = (format::round(bytes / workload.objects() as f64, 3) as u64).clamp(1, classes::LARGEST_OBJECT);
    let fitted = plan.scenario.with(|fitted| {
        let Locality { life, burst, gap } = locality;
        let traffic = &mut fitted.traffic;
        (traffic.popularity, traffic.alpha, traffic.n) = (Popularity::Zipf, alpha, n);
        traffic.life = if life.is_finite() { Limit::requests(life as u64) } else { Limit::NONE };
        (traffic.burst, traffic.gap) = (burst, Limit::requests(gap as u64));
        traffic.size = plan.has_sizes().then_some(mean_size);
        traffic.rate = plan.request_rate().map(|rate| format::round(rate, 4));
        fitted.simulation.warm_up = 0.0;
    });
    let start = if data.trace.is_some() {
        " It shows a cache that is already warm, so large sizes hit more than in the replay."
    } else {
        ""
    };
    let notice = format!(
        "The sliders now follow your data to within {}, and the link holds none of it. This describes the \
         period that was recorded, and is no forecast.{start}",
        format::points(error)
    );
    Some((fitted, notice))
}

fn trace_facts(data: &Data, trace: &TraceFacts) -> Facts {
    let about = if trace.sampling < 1.0 { "about " } else { "" };
    let [requests, objects, seen_once] = match data.is_of_blocks {
        true => ["Blocks requested", "Different blocks", "Blocks seen once"],
        false => ["Requests", "Objects", "Objects seen once"],
    };
    let mut rows = vec![
        (requests, format::count(trace.requests as f64)),
        (objects, format!("{about}{}", format::count(trace.objects as f64))),
        (seen_once, format!("{about}{}", format::count(trace.seen_once as f64))),
        ("Hit rate if only first requests miss", format::percent(trace.cap(), 4)),
    ];
    rows.extend(trace.real_hit_rate.map(|real| ("Hit rate by the log", format::percent(real, 4))));
    if data.table.has_sizes() {
        rows.extend([
            ("Bytes requested", format::bytes(trace.bytes)),
            ("Bytes in all objects", format::bytes(trace.object_bytes)),
        ]);
    }
    rows.extend(trace.seconds.map(|seconds| ("Time covered", format::duration(seconds))));
    rows.extend((trace.sampling < 1.0).then(|| ("Sampled", format!("1 key in {}", 1.0 / trace.sampling))));
    Facts::new(
        "This trace",
        &["Measure", "Value"],
        rows.into_iter().map(|(name, value)| vec![name.into(), value]).collect(),
    )
}
