//! One series' values at some cases, computed now if that is quick and asked of `Work` if not.

use std::cell::RefCell;
use std::collections::VecDeque;

use serde::Serialize;

use super::job::{Awaited, Env, Job, Partial, Task, name_of};
use super::simulate::{Draft, Simulation, StackCount, TraceReplay};
use super::subject::{Case, Focus};
use super::value::{Value, Values};
use super::work::Work;
use super::{learning, simulate};
use crate::learn::Loss;
use crate::model::Hint;
use crate::scenario::Measure;
use crate::series::{Cost, Holds, Method, OnTrace, Policy, Series, Sizes};
use crate::sim::Lock;

/// A frame holds sweeps of about this many groups times cases.
const MOST_WORK_IN_A_FRAME: usize = 150_000;

const SWEEPS_REMEMBERED: usize = 32;

const SHORTEST_DRAFTED: u64 = 4_000_000;
const UNSETTLED: &str = "the hollow points have not settled, and their intervals show where they may end up";
const SINKING: &str =
    "it keeps objects that were once popular, so it would go on sinking below the hollow points in a longer run";
const TOO_COARSE: &str =
    "this formula can be several points off where single objects are a large part of the cache or of one of its queues";
const COUNTS_OVERSIZE: &str =
    "this formula is far off where some objects are larger than the cache, because it counts them in";

const ON_THE_CLIFF: &str =
    "this formula can be far off here, because it draws the loop's cliff as a step, and the real one is rounded";

#[derive(Clone, Debug, Default)]
pub struct Measurement {
    /// Case by case, and within a case focus by focus.
    values: Values,
    foci: usize,
    pub note: Option<String>,
    pub pending: bool,
}

impl Measurement {
    pub fn get(&self, case: usize, focus: usize) -> Option<Value> {
        self.values.get(case * self.foci + focus).copied().flatten()
    }

    pub fn is_blank(&self) -> bool {
        !self.pending && self.values.iter().all(Option::is_none)
    }

    pub fn hit_rate(&self) -> Awaited<f64> {
        let missing = || (!self.pending).then(|| Err(self.note.clone().unwrap_or_default()));
        self.first().map(|value| Ok(value.hit)).or_else(missing)
    }

    pub fn first(&self) -> Option<Value> {
        self.get(0, 0)
    }

    /// Appends a job's result, which stands for `cases` of them.
    fn add(&mut self, partial: Partial<Values>, cases: usize) {
        let end = self.values.len() + cases * self.foci;
        self.pending |= !partial.is_done();
        self.values.extend(partial.values());
        self.values.resize(end, None);
        self.note = self.note.take().or(partial.note);
    }
}

/// Whether one pass over a trace gives the series at every size.
fn is_counted(series: Series, case: &Case) -> bool {
    case.subject.replayed.is_some() && series.entry().on_trace == OnTrace::EverySize
}

/// Why a series does not hold for a case, if it does not.
pub fn refusal(series: Series, case: &Case) -> Option<&'static str> {
    if series.entry().is_learned
        && !case.subject.real_cache.as_ref().is_some_and(|real_cache| real_cache.what_if.follows_findings)
    {
        return Some("it needs a log that shows which requests hit, and the size of its cache as now");
    }
    if case.subject.real_cache.is_some() {
        return (!series.follows_trace()).then_some("a formula knows nothing of a real cache's rules");
    }
    let holds = series.entry().holds;
    let holds = if is_counted(series, case) { Holds { sizes: Sizes::Any, freshness: false, ..holds } } else { holds };
    holds.refusal(&case.subject.workload).or_else(|| (series.entry().limit)(&case.problem(&[])))
}

pub fn measure(series: Series, cases: &[Case], foci: &[Focus], work: &mut Work) -> Measurement {
    let mut measurement = Measurement { foci: foci.len(), ..Measurement::default() };
    let Some(first) = cases.first() else { return measurement };
    let is_counted = is_counted(series, first);
    let mut refusals = cases.iter().map(|case| refusal(series, case));
    // A count on a trace serves all of its cases or none.
    let refused = if is_counted { refusals.find_map(|reason| reason) } else { refusals.reduce(Option::and).flatten() };
    if let Some(reason) = refused {
        measurement.add(Partial::refusal(reason), cases.len());
        return measurement;
    }
    if first.subject.real_cache.is_some() {
        let loss = |&focus: &Focus| if focus == Focus::Bytes { Loss::MissedBytes } else { Loss::Misses };
        return under_rules(series, cases, &foci.iter().map(loss).collect::<Vec<_>>(), work);
    }
    if series.is_simulated() {
        for case in cases {
            // A lone point is an answer, which a rough value would only hold up.
            measurement.add(simulated(series.policy(), case, foci, cases.len() > 1, work), 1);
        }
    } else if is_counted {
        measurement.add(work.ask(StackCount { cases: cases.into(), foci: foci.into() }), cases.len());
    } else {
        let job = Formula { series, cases: cases.into(), foci: foci.into() };
        let partial = match fits_a_frame(series, cases) {
            true if cases.len() > 1 && work.is_watched => remembered(&job),
            true => job.at_once(),
            false => work.ask(job),
        };
        measurement.add(partial, cases.len());
    }
    if measurement.values.iter().flatten().any(|value| !value.settled) && !measurement.pending {
        let sinks =
            series.spec().is_some_and(|spec| cases.iter().any(|case| simulate::budget::keeps_the_dead(spec, case)));
        measurement.note = Some(if sinks { SINKING } else { UNSETTLED }.into());
    }
    if let [case] = cases
        && let Some(caveat) = caveat(series, case).filter(|_| !measurement.is_blank())
    {
        measurement.note = Some(caveat.into());
    }
    measurement
}

/// Dragging C leaves the curves against C as they are, and so does a result that comes in from a worker.
fn remembered(job: &Formula) -> Partial<Values> {
    thread_local! {
        static LATEST: RefCell<VecDeque<(u64, Partial<Values>)>> = RefCell::default();
    }
    let key = name_of(job);
    LATEST.with_borrow_mut(|latest| {
        let known = latest.iter().position(|entry| entry.0 == key).and_then(|place| latest.remove(place));
        latest.push_front(known.unwrap_or_else(|| (key, job.at_once())));
        latest.truncate(SWEEPS_REMEMBERED);
        latest[0].1.clone()
    })
}

fn under_rules(series: Series, cases: &[Case], losses: &[Loss], work: &mut Work) -> Measurement {
    let mut measurement = Measurement { foci: losses.len(), ..Measurement::default() };
    for case in cases {
        let Some(cache) = &case.subject.real_cache else { continue };
        measurement.add(learning::predict(cache, series, case, losses, work), 1);
    }
    measurement
}

/// Measures fetches in place of hits: a value's `miss` is the share of the requests that reach the origin.
pub fn measure_fetches(series: Series, cases: &[Case], focus: Focus, work: &mut Work) -> Measurement {
    if cases.iter().all(|case| case.subject.real_cache.is_none()) {
        let plain = |case: &Case| {
            if case.subject.workload.grace > 0.0 {
                case.subject.without_grace().at(case.capacity)
            } else {
                case.clone()
            }
        };
        return measure(series, &cases.iter().map(plain).collect::<Vec<_>>(), &[focus], work);
    }
    if refusal(series, &cases[0]).is_some() {
        measure(series, cases, &[focus], work)
    } else {
        under_rules(series, cases, &[Loss::Fetches], work)
    }
}

/// Like `measure` for all the requests, with each value's refreshes.
pub fn measure_demand(series: Series, cases: &[Case], work: &mut Work) -> Measurement {
    let mut measurement = measure(series, cases, &[Focus::Requests], work);
    let hides_fetches = |case: &Case| match &case.subject.real_cache {
        Some(cache) => cache.what_if.grace > 0 || cache.what_if.lock != Lock::None,
        None => case.subject.workload.grace > 0.0,
    };
    if !cases.iter().any(hides_fetches) {
        return measurement;
    }
    let fetches = measure_fetches(series, cases, Focus::Requests, work);
    let joined = |(hits, fetches): (&Option<Value>, &Option<Value>)| {
        let (hits, fetches) = hits.zip(*fetches)?;
        // One interval stands for both, so it has the wider of their margins.
        let shift = hits.hit - fetches.hit;
        let interval = hits
            .interval
            .zip(fetches.interval)
            .map(|(own, other)| (own.0.min(other.0 + shift).max(0.0), own.1.max(other.1 + shift).min(1.0)));
        Some(Value { refreshes: fetches.miss - hits.miss, interval, settled: hits.settled && fetches.settled, ..hits })
    };
    measurement.values = measurement.values.iter().zip(&fetches.values).map(joined).collect();
    measurement.pending |= fetches.pending;
    measurement
}

/// `measure_demand` if the measure needs it, and else `measure`.
pub fn measure_in(unit: Measure, series: Series, cases: &[Case], foci: &[Focus], work: &mut Work) -> Measurement {
    if unit.is_share() { measure(series, cases, foci, work) } else { measure_demand(series, cases, work) }
}

/// Why a formula that has a value for a case may be far off there, if it may.
pub fn caveat(series: Series, case: &Case) -> Option<&'static str> {
    if case.subject.real_cache.is_some() {
        return None;
    }
    if case.suited(series) != series {
        return Some(COUNTS_OVERSIZE);
    }
    if case.is_on_cliff() && series.policy() == Policy::Lru && !series.is_simulated() {
        return Some(ON_THE_CLIFF);
    }
    (case.share_of_large(series.entry().fewest_objects) > 0.01).then_some(TOO_COARSE)
}

/// With `may_draft`, a rough value stands in while a long trace is replayed.
fn simulated(policy: Policy, case: &Case, foci: &[Focus], may_draft: bool, work: &mut Work) -> Partial<Values> {
    let Some(replayed) = case.subject.replayed else {
        return work.ask(Simulation { policy, case: case.clone(), foci: foci.into() });
    };
    let is_drafted = may_draft && work.is_watched && foci.len() == 1 && replayed.requests >= SHORTEST_DRAFTED;
    let draft = is_drafted.then(|| work.ask(Draft { policy, case: case.clone(), focus: foci[0] }).output);
    let whole = work.ask(TraceReplay { policy, case: case.clone(), foci: foci.into() });
    if whole.is_drawable() { whole } else { Partial::of_values(vec![draft.flatten()], whole.progress) }
}

pub fn measure_at(series: Series, case: &Case, foci: &[Focus], work: &mut Work) -> Measurement {
    measure(series, std::slice::from_ref(case), foci, work)
}

pub fn fits_a_frame(series: Series, cases: &[Case]) -> bool {
    let subject = &cases[cases.len() - 1].subject;
    // The best static choice among several segments is a search or a knapsack at each case.
    let searches = series.entry().cost == Cost::Search && subject.workload.segments().len() > 1;
    let knapsack = searches && subject.workload.common_space().is_none() && subject.workload.objects() <= 1000;
    let cost = subject.quick().len() + if searches { 60 * subject.workload.segments().len() } else { 0 };
    // Turnover takes an integral at each step.
    let cost = if subject.workload.locality.has_turnover() { 4 * cost } else { cost };
    series.is_quick() && (cases.len() == 1 || (!knapsack && cost * cases.len() <= MOST_WORK_IN_A_FRAME))
}

/// A formula's value for each focus, worked out here and now however slow it is.
pub fn by_formula(series: Series, case: &Case, foci: &[Focus], hint: &mut Hint) -> Result<Values, String> {
    let (model, groups) = match (refusal(series, case), series.entry().method) {
        (Some(reason), _) => return Err(reason.into()),
        (None, Method::Quick(model)) => (model, case.subject.quick()),
        (None, Method::Slow(model)) => (model, case.subject.fine()),
        (None, Method::Simulated(_)) => return Err("it is no formula".into()),
    };
    Ok(case.evaluate(model, groups, foci, hint)?.into_iter().map(|rate| rate.map(Value::from)).collect())
}

/// A formula's values, case by case and within a case focus by focus.
#[derive(Serialize)]
struct Formula {
    series: Series,
    cases: Vec<Case>,
    foci: Vec<Focus>,
}

impl Formula {
    fn add(&self, case: &Case, hint: &mut Hint, partial: &mut Partial<Values>) {
        let values = by_formula(self.series, case, &self.foci, hint).unwrap_or_else(|reason| {
            partial.note.get_or_insert(reason);
            vec![None; self.foci.len()]
        });
        partial.output.get_or_insert_default().extend(values);
    }

    fn at_once(&self) -> Partial<Values> {
        let (mut partial, mut hint) = (Partial::new(None, 1.0), Hint::default());
        self.cases.iter().for_each(|case| self.add(case, &mut hint, &mut partial));
        partial
    }
}

impl Job for Formula {
    type Output = Values;

    fn start(self, _: &Env) -> Task<Values> {
        let (mut partial, mut hint, mut done) = (Partial::new(None, 0.0), Hint::default(), 0);
        Task::new(0, move || {
            self.add(&self.cases[done], &mut hint, &mut partial);
            done += 1;
            Partial { progress: done as f64 / self.cases.len() as f64, ..partial.clone() }
        })
    }
}
