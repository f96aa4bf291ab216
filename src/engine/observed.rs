//! The Zipf law under which Che's formula passes through the hit rates that the user has observed.

use std::borrow::Cow;
use std::cell::RefCell;

use super::subject::{Focus, Subject};
use crate::model::numerics::bisect;
use crate::model::simplex::minimise;
use crate::model::{Hint, che};
use crate::scenario::{Capacity, MOST_OBJECTS, Plot, Scenario};
use crate::spelling::format;

const STEEPEST: f64 = 5.0;
/// A law that misses a point by more than this does not fit.
const LARGEST_MISFIT: f64 = 0.03;
/// On real traces nine predictions in ten are within this, for each doubling or halving of the size.
const ERROR_A_DOUBLING: f64 = 0.061;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Fit {
    pub alpha: f64,
    pub n: u64,
    /// The largest gap to an observed hit rate.
    pub misfit: f64,
}

thread_local! {
    /// The last question and its answer, because most changes to a scenario leave the fit alone.
    static LATEST: RefCell<Option<(Scenario, Result<Fit, String>)>> = const { RefCell::new(None) };
}

/// The scenario with the law that its observations call for.
pub fn resolved(scenario: &Scenario) -> Result<Cow<'_, Scenario>, String> {
    let Some(Fit { alpha, n, .. }) = fit(scenario).transpose()? else { return Ok(Cow::Borrowed(scenario)) };
    Ok(Cow::Owned(scenario.with(|fitted| (fitted.traffic.alpha, fitted.traffic.n) = (alpha, n))))
}

/// `None` without observations.
pub fn fit(scenario: &Scenario) -> Option<Result<Fit, String>> {
    scenario.traffic.seen.first()?;
    let mut question =
        Scenario { traffic: scenario.traffic.clone(), cache: scenario.cache.clone(), ..Scenario::default() };
    question.plot = Plot { of_bytes: scenario.plot.of_bytes, ..Plot::default() };
    (question.traffic.alpha, question.cache.c) = (1.0, Capacity::Objects(0));
    LATEST.with_borrow_mut(|latest| {
        latest.take_if(|(asked, _)| *asked != question);
        Some(latest.get_or_insert_with(|| (question.clone(), solve(&question))).1.clone())
    })
}

/// Sizes in objects, rising, with their hit rates.
fn points(scenario: &Scenario) -> Vec<(u64, f64)> {
    let mut points: Vec<(u64, f64)> =
        scenario.traffic.seen.iter().map(|&(size, hit)| (scenario.in_objects(size), hit)).collect();
    points.sort_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
    points.dedup();
    points
}

/// A catalogue in which one observation can be met, if the present one is too small for that.
pub fn roomier_catalogue(scenario: &Scenario) -> Option<u64> {
    let [(size, hit)] = points(scenario)[..] else { return None };
    let roomier = format::round(10.0 * size as f64 / hit.max(1e-6), 1).min(MOST_OBJECTS as f64) as u64;
    (size as f64 >= hit * scenario.traffic.n as f64).then_some(roomier)
}

fn hit_rates(scenario: &Scenario, alpha: f64, n: u64, points: &[(u64, f64)]) -> Vec<f64> {
    let subject = Subject::new(&scenario.with(|tried| (tried.traffic.alpha, tried.traffic.n) = (alpha, n)));
    let hit_rate = |&(size, _): &(u64, f64)| {
        let rates = subject.at(size).evaluate(che::che, subject.quick(), &[Focus::Requests], &mut Hint::default());
        rates.ok().and_then(|rates| rates[0]).map_or(0.0, |rate| rate.hit)
    };
    points.iter().map(hit_rate).collect()
}

fn solve(scenario: &Scenario) -> Result<Fit, String> {
    let (points, workload) = (points(scenario), scenario.workload());
    if workload.locality.is_some() && workload.goes_stale() {
        return Err("no formula holds for locality and a freshness limit together".into());
    }
    if points[0].0 == 0 {
        return Err("a cache of that size holds no object".into());
    }
    if points.iter().any(|&(_, hit)| hit == 0.0 || hit == 1.0) {
        return Err("a hit rate of 0% or 100% says nothing about the skew".into());
    }
    for pair in points.windows(2) {
        if pair[0].0 == pair[1].0 {
            return Err("one size has two different hit rates".into());
        }
        if pair[1].1 < pair[0].1 {
            return Err("the larger cache hits less, so the traffic must have changed between the observations".into());
        }
    }
    if let [point] = points[..] { through_one(scenario, point) } else { through_several(scenario, &points) }
}

fn skew_through(scenario: &Scenario, n: u64, point: (u64, f64), steps: u32) -> f64 {
    bisect(0.0, STEEPEST, steps, |alpha| hit_rates(scenario, alpha, n, &[point])[0] >= point.1).1
}

fn through_one(scenario: &Scenario, point: (u64, f64)) -> Result<Fit, String> {
    let n = scenario.traffic.n;
    let [least, most] = [0.0, STEEPEST].map(|alpha| hit_rates(scenario, alpha, n, &[point])[0]);
    if point.1 < least - 1e-9 {
        let (objects, least) = (format::count(n as f64), format::percent(least, 3));
        return Err(format!("with {objects} objects a cache of that size hits at least {least}, so N must be larger"));
    }
    if point.1 > most {
        return Err(format!("with these settings a cache of that size hits at most {}", format::percent(most, 3)));
    }
    Ok(Fit { alpha: format::round(skew_through(scenario, n, point, 32), 8), n, misfit: 0.0 })
}

fn through_several(scenario: &Scenario, points: &[(u64, f64)]) -> Result<Fit, String> {
    let law = |numbers: &[f64]| {
        (numbers[0].clamp(0.0, STEEPEST), numbers[1].exp().clamp(1.0, MOST_OBJECTS as f64).round() as u64)
    };
    let gaps = |(alpha, n): (f64, u64)| {
        let own = hit_rates(scenario, alpha, n, points);
        own.into_iter().zip(points).map(|(own, (_, seen))| (own - seen).abs())
    };
    let cost = |numbers: &[f64]| gaps(law(numbers)).map(|gap| gap * gap).sum::<f64>();
    let largest = points[points.len() - 1].0 as f64;
    let start = |times: f64| {
        let log_n = (times * largest).min(MOST_OBJECTS as f64).ln();
        [skew_through(scenario, law(&[0.0, log_n]).1, points[0], 12), log_n]
    };
    let starts = [1.2, 3.0, 30.0, 1e4].map(start);
    let start = starts.iter().min_by(|a, b| cost(*a).total_cmp(&cost(*b))).unwrap_or(&starts[0]);
    let (alpha, n) = law(&minimise(&cost, start, &[0.05, -0.5], 1e-6, 200).0);
    let (alpha, n) = (format::round(alpha, 6), format::round(n as f64, 6) as u64);
    let misfit = gaps((alpha, n)).fold(0.0, f64::max);
    if misfit > LARGEST_MISFIT {
        return Err(format!(
            "the nearest Zipf law misses one of them by {}, as happens with loops, scans or changing traffic",
            format::points(misfit)
        ));
    }
    Ok(Fit { alpha, n, misfit })
}

/// Where the real hit rate at a size, in objects, probably lies, given the formula's.
pub fn band(scenario: &Scenario, fit: Fit, size: u64, hit: f64) -> (f64, f64) {
    let points = points(scenario);
    let doublings =
        points.iter().map(|&(seen, _)| (size as f64 / seen as f64).log2().abs()).fold(f64::INFINITY, f64::min);
    let half_width = ERROR_A_DOUBLING * doublings + fit.misfit;
    if half_width < 1e-4 {
        return (hit, hit);
    }
    // A larger LRU cache never hits less.
    let floor = points.iter().filter(|point| point.0 <= size).map(|point| point.1).fold(0.0, f64::max);
    let ceiling = points.iter().filter(|point| point.0 >= size).map(|point| point.1).fold(1.0, f64::min);
    ((hit - half_width).max(floor).min(hit), (hit + half_width).min(ceiling).max(hit))
}
