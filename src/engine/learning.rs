//! Jobs that learn a cache from its log, and replay the log under its rules.

use std::borrow::Cow;
use std::sync::Arc;

use super::simulate::NO_TRACE;
use super::subject::{Case, Focus, Subject};
use super::work::{Env, Job, Partial, STEP, Value, Work, job_key};
use crate::learn::{self, CapacityUnit, Learned, Loss, WhatIf};
use crate::model::Rate;
use crate::scenario::{Now, Scenario};
use crate::series::{Policy, Series};
use crate::sim::replay::FEWEST_SAMPLED;
use crate::sim::server_replay::{Memory, ReplayStats, ServerReplay};
use crate::sim::{NEVER, Setup, Spec, policy};
use crate::spelling::format;
use crate::workload::TICKS_PER_SECOND;
use crate::workload::TtlRule;
use crate::workload::journal::Journal;

/// A doubt below this is no more than any prediction has.
const USUAL_DOUBT: f64 = 0.005;
/// More than any server spends on an object beside its bytes.
const MOST_OVERHEAD: f64 = 5000.0;

/// What a subject's replays follow.
pub struct RealCache {
    pub learned: Arc<Learned>,
    pub what_if: WhatIf,
    own_policy: Policy,
    pub(super) fingerprint: u64,
}

impl RealCache {
    pub(super) fn of(scenario: &Scenario) -> Option<Self> {
        let (what_if, learned) = (scenario.what_if()?, scenario.cache.learned.clone()?);
        let fingerprint = job_key(&format!("{what_if:?}"), &[learning_key(scenario)]);
        Some(Self { learned, what_if, own_policy: scenario.cache.own_policy, fingerprint })
    }

    /// A setting at which nothing is evicted. A class of pages may need a whole one for a single object.
    pub(super) fn room_for_all(&self, bytes: f64, objects: u64) -> f64 {
        let model = self.what_if.unit.storage_model(self.learned.server);
        let pages = model.page.map_or(0, |page| 64 * page);
        2.0 * bytes + MOST_OVERHEAD * objects as f64 + (model.overhead + pages) as f64
    }

    pub fn policy(&self, series: Series) -> Policy {
        if series.entry().is_learned { self.own_policy } else { series.policy() }
    }

    pub fn value(&self, stats: &ReplayStats, loss: Loss) -> Value {
        let rate = Rate::from_miss(self.learned.predict(stats, loss, &self.what_if));
        let doubt = self.learned.doubt(&self.what_if);
        let interval = (doubt > USUAL_DOUBT).then(|| ((rate.hit - doubt).max(0.0), (rate.hit + doubt).min(1.0)));
        Value { interval, ..rate.into() }
    }
}

fn spec_of(policy: Policy) -> Spec {
    policy.simulation().and_then(Series::spec).unwrap_or(Spec::of::<policy::Lru>())
}

/// The rules keep the times, so the policy has none of its own.
fn setup(case: &Case) -> Setup {
    Setup { idle: NEVER, grace: 0, ticks_per_second: TICKS_PER_SECOND, ..case.setup() }
}

fn journal(env: &Env) -> Option<&Journal> {
    env.as_ref()?.journal.as_ref()
}

/// The logged cache's size, as its replays count it.
fn given_size(scenario: &Scenario) -> Option<u64> {
    let Some(Now::Given(size)) = scenario.cache.now else { return None };
    Some(if scenario.measure() == CapacityUnit::Bytes { scenario.amount(size) } else { scenario.in_objects(size) })
}

fn learning_key(scenario: &Scenario) -> u64 {
    let inputs = [
        u64::from(scenario.learns()),
        given_size(scenario).unwrap_or(0),
        scenario.server().map_or(0, |server| 1 + server as u64),
        scenario.measure() as u64,
        scenario.cache.own_policy as u64,
    ];
    job_key("learn", &inputs)
}

fn learning_job(env: &Env, scenario: Scenario) -> Job {
    let env = env.clone();
    let mut is_analysed = false;
    Job::once(move || {
        let Some(journal) = journal(&env) else { return Partial::refusal(NO_TRACE) };
        if !std::mem::replace(&mut is_analysed, true) {
            learn::analyse(journal);
            return Partial { progress: 0.4, ..Partial::default() };
        }
        let learned = if scenario.learns() {
            let setup = Setup { seed: 1, ..setup(&Subject::new(&scenario).at(0)) };
            let spec = spec_of(scenario.cache.own_policy);
            Learned::of(journal, scenario.server(), given_size(&scenario), scenario.measure(), spec, setup)
        } else {
            Learned::unchecked(journal, scenario.server())
        };
        Partial { learned: Some(Arc::new(learned)), progress: 1.0, ..Partial::default() }
    })
}

/// A mistyped pattern would otherwise pass for a rule that changes nothing.
fn is_unmatched(rule: &TtlRule, work: &mut Work) -> Option<bool> {
    let rule = rule.clone();
    let partial = work.ask(job_key(&format!("covered by {}", rule.pattern), &[]), |env| {
        let env = env.clone();
        Job::once(move || {
            let is_matched = journal(&env).is_none_or(|journal| learn::analyse(journal).has_key_for(&rule, journal));
            Partial::of_numbers(vec![f64::from(u8::from(is_matched))])
        })
    });
    Some(partial?.numbers == [0.0])
}

/// The scenario with what its log teaches, if it has use for that. `None` until that is known.
pub fn resolved<'a>(scenario: &'a Scenario, work: &mut Work) -> Option<Result<Cow<'a, Scenario>, String>> {
    if !scenario.is_ruled() {
        let lacks_journal = scenario.wants_journal() && scenario.has_rules();
        return Some(if lacks_journal {
            Err("rules need the keys of a log in text".into())
        } else {
            Ok(Cow::Borrowed(scenario))
        });
    }
    let own = scenario.clone();
    let partial = work.urgently(|work| work.ask(learning_key(scenario), move |env| learning_job(env, own)));
    let Partial { learned, note, .. } = partial.filter(|partial| partial.is_done())?;
    let Some(mut learned) = learned.clone() else { return Some(Err(note.clone().unwrap_or_default())) };
    if !scenario.cache.rules.is_empty() {
        let unmatched: Vec<Option<bool>> = scenario.cache.rules.iter().map(|rule| is_unmatched(rule, work)).collect();
        Arc::make_mut(&mut learned).unmatched = unmatched.into_iter().map(|answer| answer == Some(true)).collect();
    }
    Some(Ok(Cow::Owned(scenario.with(|resolved| resolved.cache.learned = Some(learned)))))
}

fn replay_job(env: &Env, real_cache: Arc<RealCache>, spec: Spec, case: &Case) -> Job {
    let Some(objects) = journal(env).map(|journal| journal.objects.len()) else { return Job::refused(NO_TRACE) };
    let (setup, sampling) = (setup(case), real_cache.learned.findings.sampling);
    if sampling < 1.0 && case.capacity > 0 && (setup.objects_held as f64) < FEWEST_SAMPLED / sampling {
        let fewest = format::spoken(FEWEST_SAMPLED / sampling);
        return Job::refused(format!("the sample says too little about caches of under {fewest} objects"));
    }
    let model = real_cache.what_if.unit.storage_model(real_cache.learned.server);
    let memory = Memory { model, size: case.capacity.min(NEVER), phase: real_cache.learned.phase };
    let (env, mut replay) = (env.clone(), None);
    Job::new(100 * objects as u64 + 1, move || {
        let Some(journal) = journal(&env) else { return Partial::refusal(NO_TRACE) };
        let running = replay.get_or_insert_with(|| {
            let analysis = learn::analyse(journal);
            let rules = Arc::new(real_cache.what_if.config(journal, &analysis));
            ServerReplay::new(Arc::clone(&analysis.log), rules, memory, spec, setup)
        });
        running.advance(2 * STEP as usize);
        match (running.progress(), &mut replay) {
            (progress @ ..1.0, _) => Partial { progress, ..Partial::default() },
            (_, done) => Partial::of_numbers(done.take().map(|done| done.finish().numbers()).unwrap_or_default()),
        }
    })
}

/// A replay under rules so far. Its numbers are those of `Outcomes`.
pub fn replay<'a>(
    real_cache: &Arc<RealCache>,
    series: Series,
    case: &Case,
    work: &mut Work<'a>,
) -> Option<&'a Partial> {
    let (policy, real_cache, own) = (real_cache.policy(series), Arc::clone(real_cache), case.clone());
    let key = job_key(
        "ruled",
        &[real_cache.fingerprint, case.capacity, policy as u64, case.subject.seed, case.subject.admission.to_bits()],
    );
    work.ask(key, move |env| replay_job(env, real_cache, spec_of(policy), &own))
}

/// The same as a value for each loss.
pub fn values(
    real_cache: &Arc<RealCache>,
    series: Series,
    case: &Case,
    losses: &[Loss],
    work: &mut Work,
) -> Option<Partial> {
    let partial = replay(real_cache, series, case, work)?;
    let stats = ReplayStats::of_numbers(&partial.numbers);
    let values = losses.iter().map(|&loss| Some(real_cache.value(stats.as_ref()?, loss))).collect();
    Some(Partial { values, progress: partial.progress, note: partial.note.clone(), ..Partial::default() })
}

pub fn loss_of(focus: Focus) -> Loss {
    if focus == Focus::Bytes { Loss::MissedBytes } else { Loss::Misses }
}
