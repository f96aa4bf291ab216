//! One series' values at some cases, computed now if that is quick and asked of `Work` if not.

use std::cell::RefCell;
use std::collections::VecDeque;

use super::subject::{Case, Focus, Subject};
use super::work::{Job, Partial, Value, Work, job_key};
use super::{learning, simulate};
use crate::learn::Loss;
use crate::model::{Hint, Model};
use crate::series::{Cost, Holds, Method, OnTrace, Series, Sizes};
use crate::sim::Spec;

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

#[derive(Clone, Debug, Default)]
pub struct Measurement {
    /// Case by case, and within a case focus by focus.
    values: Vec<Option<Value>>,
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

    pub fn first(&self) -> Option<Value> {
        self.get(0, 0)
    }

    /// Appends a job's result, which stands for `cases` of them.
    pub fn add(&mut self, partial: Option<&Partial>, cases: usize) {
        let end = self.values.len() + cases * self.foci;
        self.pending |= !partial.is_some_and(Partial::is_done);
        if let Some(partial) = partial {
            self.values.extend(&partial.values);
            self.note = self.note.take().or_else(|| partial.note.clone());
        }
        self.values.resize(end, None);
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
    let key = |cases: &[Case]| {
        let words = cases.iter().flat_map(Case::words).chain(foci.iter().flat_map(|focus| focus.words()));
        job_key(series.name(), &words.collect::<Vec<u64>>())
    };
    let replayed = first.subject.replayed.is_some();
    let is_counted = is_counted(series, first);
    let mut refusals = cases.iter().map(|case| refusal(series, case));
    // A count on a trace serves all of its cases or none.
    let refused = if is_counted { refusals.find_map(|reason| reason) } else { refusals.reduce(Option::and).flatten() };
    if let Some(reason) = refused {
        measurement.add(Some(&Partial::refusal(reason)), cases.len());
        return measurement;
    }
    if first.subject.real_cache.is_some() {
        return under_rules(
            series,
            cases,
            &foci.iter().map(|&focus| learning::loss_of(focus)).collect::<Vec<_>>(),
            work,
        );
    }
    match series.entry().method {
        Method::Simulated(spec) => {
            for case in cases {
                let key = key(std::slice::from_ref(case));
                // A lone point is an answer, which a rough value would only hold up.
                let draft = if cases.len() > 1 { ask_for_draft(key, spec, case, foci, work) } else { None };
                let (case, foci) = (case.clone(), foci.to_vec());
                let partial = work.ask(key, move |env| {
                    if replayed {
                        simulate::replay(env, spec, &case, &foci)
                    } else {
                        simulate::steady(spec, &case, foci)
                    }
                });
                measurement.add(partial, 1);
                if let (Some(draft), Some(value @ None)) = (draft, measurement.values.last_mut()) {
                    *value = (!partial.is_some_and(Partial::is_done)).then_some(draft);
                }
            }
        }
        _ if is_counted => {
            let (all, foci) = (cases.to_vec(), foci.to_vec());
            measurement.add(work.ask(key(cases), move |env| simulate::stack(env, all, &foci)), cases.len());
        }
        Method::Quick(model) if fits_a_frame(series, cases) => {
            let compute = || {
                let (mut partial, mut hint) = (Partial { progress: 1.0, ..Partial::default() }, Hint::default());
                for case in cases {
                    add_formula(&mut partial, series, model, case, Subject::quick, foci, &mut hint);
                }
                partial
            };
            let partial = if cases.len() > 1 && work.is_watched { remembered(key(cases), compute) } else { compute() };
            measurement.add(Some(&partial), cases.len());
        }
        Method::Quick(model) | Method::Slow(model) => {
            let groups = if matches!(series.entry().method, Method::Quick(_)) { Subject::quick } else { Subject::fine };
            let (all, foci, mut hint) = (cases.to_vec(), foci.to_vec(), Hint::default());
            let job = move |_: &_| {
                Job::each(all, move |case, partial| add_formula(partial, series, model, case, groups, &foci, &mut hint))
            };
            measurement.add(work.ask(key(cases), job), cases.len());
        }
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
fn remembered(key: u64, compute: impl FnOnce() -> Partial) -> Partial {
    thread_local! {
        static LATEST: RefCell<VecDeque<(u64, Partial)>> = RefCell::default();
    }
    LATEST.with_borrow_mut(|latest| {
        let known = latest.iter().position(|entry| entry.0 == key).and_then(|place| latest.remove(place));
        latest.push_front(known.unwrap_or_else(|| (key, compute())));
        latest.truncate(SWEEPS_REMEMBERED);
        latest[0].1.clone()
    })
}

fn under_rules(series: Series, cases: &[Case], losses: &[Loss], work: &mut Work) -> Measurement {
    let mut measurement = Measurement { foci: losses.len(), ..Measurement::default() };
    for case in cases {
        let partial = case
            .subject
            .real_cache
            .as_ref()
            .and_then(|real_cache| learning::values(real_cache, series, case, losses, work));
        measurement.add(partial.as_ref(), 1);
    }
    measurement
}

/// The same for fetches: a value's `miss` is the share of the requests that reach the origin.
pub fn measure_fetches(series: Series, cases: &[Case], focus: Focus, work: &mut Work) -> Measurement {
    let is_ruled = |case: &Case| case.subject.real_cache.is_some();
    if !cases.iter().any(is_ruled) {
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

/// Why a formula that has a value for a case may be far off there, if it may.
pub fn caveat(series: Series, case: &Case) -> Option<&'static str> {
    if case.subject.real_cache.is_some() {
        return None;
    }
    if case.suited(series) != series {
        return Some(COUNTS_OVERSIZE);
    }
    (case.share_of_large(series.entry().fewest_objects) > 0.01).then_some(TOO_COARSE)
}

/// A rough value to show while a long trace is replayed.
fn ask_for_draft(key: u64, spec: Spec, case: &Case, foci: &[Focus], work: &mut Work) -> Option<Value> {
    let is_long = case.subject.replayed.is_some_and(|replayed| replayed.requests >= SHORTEST_DRAFTED);
    let (&[focus], true) = (foci, work.is_watched && is_long) else { return None };
    let case = case.clone();
    *work.ask(job_key("draft", &[key]), move |env| simulate::draft(env, spec, &case, focus))?.values.first()?
}

/// The same at one case.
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
    matches!(series.entry().method, Method::Quick(_))
        && (cases.len() == 1 || (!knapsack && cost * cases.len() <= MOST_WORK_IN_A_FRAME))
}

/// A formula's hit rate, worked out here and now however slow it is.
pub fn formula_at(series: Series, case: &Case, focus: Focus, hint: &mut Hint) -> Option<f64> {
    let (model, groups) = match series.entry().method {
        _ if refusal(series, case).is_some() => return None,
        Method::Quick(model) => (model, case.subject.quick()),
        Method::Slow(model) => (model, case.subject.fine()),
        Method::Simulated(_) => return None,
    };
    Some(case.evaluate(model, groups, &[focus], hint).ok()?[0]?.hit)
}

fn add_formula(
    partial: &mut Partial,
    series: Series,
    model: Model,
    case: &Case,
    groups: fn(&Subject) -> &[crate::workload::Group],
    foci: &[Focus],
    hint: &mut Hint,
) {
    let rates = match refusal(series, case) {
        Some(reason) => Err(reason.into()),
        None => case.evaluate(model, groups(&case.subject), foci, hint),
    };
    match rates {
        Ok(rates) => partial.values.extend(rates.into_iter().map(|rate| rate.map(Value::from))),
        Err(reason) => {
            partial.values.extend(foci.iter().map(|_| None));
            partial.note.get_or_insert(reason);
        }
    }
}
