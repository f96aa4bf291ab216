//! Why a cache misses. The same cache with unlimited room gives each of its misses a reason, and what it gains over the
//! real one is what was evicted.

use std::rc::Rc;

use super::job::Awaited;
use super::learning;
use super::measure::{measure_at, refusal};
use super::plan::Plan;
use super::subject::{Case, Focus, Subject};
use super::work::Work;
use crate::learn::{Loss, anchored, miss_rate};
use crate::scenario::{LARGEST_CAPACITY, Limit};
use crate::series::{Policy, Series};
use crate::sim::{Breakdown, CacheStatus, NEVER, ReplayStats, Weight};

/// What the shares are of. Only a replay under rules tells the reasons apart by bytes.
pub fn weight(plan: &Plan) -> Weight {
    if plan.plot.of_bytes && plan.learned().is_some() { Weight::Bytes } else { Weight::Requests }
}

pub fn focus(plan: &Plan) -> Focus {
    if weight(plan) == Weight::Bytes { Focus::Bytes } else { Focus::Requests }
}

fn stats(series: Series, case: &Case, work: &mut Work) -> Awaited<ReplayStats> {
    learning::replay(case.subject.real_cache.as_ref()?, series, case, work).finished()
}

fn loss(plan: &Plan) -> Loss {
    if weight(plan) == Weight::Bytes { Loss::MissedBytes } else { Loss::Misses }
}

/// Without its range, which under rules would take a second replay.
fn likely_hit_rate(plan: &Plan, series: Series, case: &Case, work: &mut Work) -> Awaited<f64> {
    let Some(cache) = &case.subject.real_cache else {
        return measure_at(series, case, &[focus(plan)], work).hit_rate();
    };
    Some(stats(series, case, work)?.map(|stats| cache.value(&stats, None, loss(plan), case.capacity).hit))
}

/// With room for everything all policies are alike, so this takes the best method that holds.
fn hit_rate_with_room(subject: &Rc<Subject>, work: &mut Work) -> Awaited<f64> {
    let roomy =
        subject.at(if subject.replayed.is_some() { subject.workload.space().ceil() as u64 } else { LARGEST_CAPACITY });
    let formulas =
        [Policy::Any.exact(), Policy::Lru.usual_formula()].into_iter().flatten().filter(|_| subject.replayed.is_none());
    let series = formulas.chain(Policy::Lru.simulation()).find(|&series| refusal(series, &roomy).is_none())?;
    // A simulation must fill its cache. Past the longest life nothing in it is of use.
    let lives =
        subject.workload.segments().iter().map(|segment| segment.life(segment.count as f64) * segment.space as f64);
    let useful = (2.0 * lives.fold(1.0, f64::max) + subject.workload.grace).min(subject.workload.useful_space());
    let case = if series.is_simulated() && subject.replayed.is_none() { subject.at(useful as u64) } else { roomy };
    measure_at(series, &case, &[Focus::Requests], work).hit_rate()
}

/// Under rules no limit means the one that was learned, so there a time stands in that no log reaches.
fn no_limit(plan: &Plan) -> Limit {
    if plan.learned().is_some() { Limit::Seconds(1e10) } else { Limit::NONE }
}

/// The same cache with no TTL and no idle timeout. What it never stores it still does not.
pub fn timeless(plan: &Plan) -> Plan {
    plan.with(|timeless| {
        let cache = &mut timeless.cache;
        (cache.f, cache.idle, cache.ttl_scale) = (no_limit(plan), no_limit(plan), 1.0);
        cache.rules.iter_mut().filter(|rule| rule.seconds > 0.0).for_each(|rule| rule.seconds = f64::INFINITY);
        timeless.traffic.classes.iter_mut().for_each(|class| class.f = None);
    })
}

/// What expiry costs a cache at its own size. The other expired copies would have been evicted anyway.
#[derive(Clone, Copy, Default)]
pub struct Expiry {
    /// The share of the requests that would hit too if nothing expired.
    pub cost: f64,
    /// Whether most of that is the idle timeout's doing.
    pub is_by_idleness: bool,
}

/// For a cache that hits `hit`.
pub fn expiry(plan: &Plan, series: Series, hit: f64, work: &mut Work) -> Awaited<Expiry> {
    let mut gain = |changed: &Plan| {
        let case = Subject::new(changed).sized(plan.capacity());
        Some(likely_hit_rate(changed, series, &case, work)?.map(|changed| (changed - hit).max(0.0)))
    };
    let has_idle = plan.real_cache().map_or(plan.cache.idle != Limit::NONE, |cache| cache.what_if.idle < NEVER);
    let of_both = gain(&timeless(plan));
    let of_idleness = if has_idle { gain(&plan.with(|busy| busy.cache.idle = no_limit(plan))) } else { Some(Ok(0.0)) };
    let (of_both, of_idleness) = (of_both?, of_idleness?);
    Some(of_both.and_then(|cost| Ok(Expiry { cost, is_by_idleness: of_idleness? > cost / 2.0 })))
}

/// The hit rate that each group would have at this size if nothing expired. Empty until it is known.
pub fn timeless_by_group(plan: &Plan, series: Series, work: &mut Work) -> Vec<f64> {
    let stats = stats(series, &Subject::new(&timeless(plan)).sized(plan.capacity()), work).and_then(Result::ok);
    stats.iter().flat_map(|stats| groups(plan, stats)).map(|group| group[CacheStatus::Hit]).collect()
}

/// Each group's own shares, bent so that the cache as it was has the log's own hits.
fn groups(plan: &Plan, stats: &ReplayStats) -> Vec<Breakdown> {
    let (weight, known) = (weight(plan) as usize, plan.learned().map_or(&[][..], |learned| &learned.findings.groups));
    let group = |(own, known): (&[Breakdown; 2], &crate::learn::KeyGroup)| {
        let miss = miss_rate(own[weight]);
        // Under the user's own rules the two are alike, and nothing is bent.
        scaled_to(own[weight], 1.0 - anchored(miss, known.replayed_misses[weight], known.logged_misses[weight]))
    };
    stats.by_group.iter().zip(known).map(group).collect()
}

/// The shares of the requests in a cache with unlimited room, so with none evicted.
pub fn with_room(plan: &Plan, series: Series, work: &mut Work) -> Awaited<Breakdown> {
    let subject = Subject::new(plan);
    let mut breakdown = Breakdown::default();
    if let Some(real_cache) = &subject.real_cache {
        let stats = match stats(series, &subject.at(NEVER), work)? {
            Ok(stats) => stats,
            Err(reason) => return Some(Err(reason)),
        };
        for group in &stats.by_group {
            breakdown.iter_mut().zip(group[weight(plan) as usize]).for_each(|(sum, count)| *sum += count);
        }
        let miss = real_cache.learned.predict(&stats, loss(plan), &real_cache.what_if, 0.0);
        return Some(Ok(scaled_to(breakdown, 1.0 - miss)));
    }

    let (hit, cap) = (hit_rate_with_room(&subject, work), hit_rate_with_room(&Subject::new(&timeless(plan)), work));
    let (hit, cap) = (hit?, cap?);
    Some(hit.and_then(|hit| {
        let cap = cap?.max(hit);
        breakdown[CacheStatus::Hit] = hit;
        breakdown[CacheStatus::Expired] = cap - hit;
        breakdown[CacheStatus::FirstRequest] = 1.0 - cap;
        Ok(breakdown)
    }))
}

/// Sets the hit rate, and divides the rest among the reasons in the proportions that they have.
fn scaled_to(breakdown: Breakdown, hit: f64) -> Breakdown {
    let misses = breakdown.iter().sum::<f64>() - breakdown[CacheStatus::Hit];
    let mut scaled = breakdown.map(|count| if misses > 0.0 { count / misses * (1.0 - hit) } else { 0.0 });
    scaled[CacheStatus::Hit] = hit;
    if misses <= 0.0 {
        // The replay has no miss to go by, so the real cache must have lost the copies in some other way.
        scaled[CacheStatus::Evicted] = 1.0 - hit;
    }
    scaled
}

/// The shares for a real cache with this hit rate.
pub fn split(with_room: Breakdown, hit: f64) -> Breakdown {
    let evicted = with_room[CacheStatus::Hit] - hit;
    if evicted < -with_room[CacheStatus::FirstRequest] {
        return scaled_to(with_room, hit);
    }
    let mut breakdown = with_room;
    breakdown[CacheStatus::Hit] = hit;
    // A cache may hit more than one with unlimited room that starts with the log: it kept more from before, or an
    // eviction happened to time a fetch better.
    breakdown[if evicted > 0.0 { CacheStatus::Evicted } else { CacheStatus::FirstRequest }] += evicted;
    breakdown
}

/// Each group's share of the requests, and the split of its own. Empty without rules.
pub fn by_group(plan: &Plan, series: Series, here: &Case, work: &mut Work) -> Vec<(f64, Breakdown)> {
    let (real, roomy) = (stats(series, here, work), stats(series, &here.subject.at(NEVER), work));
    let (Some(Ok(real)), Some(Ok(roomy))) = (real, roomy) else { return Vec::new() };
    let amounts: Vec<f64> = real.by_group.iter().map(|group| group[weight(plan) as usize].iter().sum()).collect();
    let all = amounts.iter().sum::<f64>().max(1.0);
    let splits = groups(plan, &real).into_iter().zip(groups(plan, &roomy));
    let splits = splits.map(|(own, with_room)| split(with_room, own[CacheStatus::Hit]));
    amounts.iter().map(|amount| amount / all).zip(splits).collect()
}
