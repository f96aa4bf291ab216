//! Jobs that learn a cache from its log, and replay the log under its rules.

use std::sync::Arc;

use super::plan::{Kind, Plan, RealCache};
use super::simulate::NO_TRACE;
use super::subject::{Case, Focus, Subject};
use super::work::{Env, Job, Partial, STEP, Work, job_key};
use crate::learn::{self, CapacityUnit, Learned, Loss};
use crate::scenario::{Now, Scenario};
use crate::series::{Policy, Series};
use crate::sim::replay::FEWEST_SAMPLED;
use crate::sim::server_replay::{Memory, ReplayStats, ServerReplay};
use crate::sim::{NEVER, Setup, Spec, policy};
use crate::spelling::format;
use crate::workload::journal::Journal;
use crate::workload::{TICKS_PER_SECOND, TtlRule};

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
fn given_size(plan: &Plan) -> Option<u64> {
    let Some(Now::Given(size)) = plan.cache.now else { return None };
    Some(if plan.capacity_unit() == CapacityUnit::Bytes { plan.amount(size) } else { plan.in_objects(size) })
}

fn learning_key(plan: &Plan) -> u64 {
    let inputs = [
        u64::from(matches!(plan.kind, Kind::Learned(_))),
        given_size(plan).unwrap_or(0),
        plan.server().map_or(0, |server| 1 + server as u64),
        plan.capacity_unit() as u64,
        plan.cache.own_policy as u64,
    ];
    job_key("learn", &inputs)
}

fn learning_job(env: &Env, plan: Plan) -> Job {
    let env = env.clone();
    let mut is_analysed = false;
    Job::once(move || {
        let Some(journal) = journal(&env) else { return Partial::refusal(NO_TRACE) };
        if !std::mem::replace(&mut is_analysed, true) {
            learn::analyse(journal);
            return Partial { progress: 0.4, ..Partial::default() };
        }
        let learned = if matches!(plan.kind, Kind::Learned(_)) {
            let setup = Setup { seed: 1, ..setup(&Subject::new(&plan).at(0)) };
            let spec = spec_of(plan.cache.own_policy);
            Learned::of(journal, plan.server(), given_size(&plan), plan.capacity_unit(), spec, setup)
        } else {
            Learned::unchecked(journal, plan.server())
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

/// The plan, with what its log shows if it needs that. `None` until that is known.
pub fn plan(scenario: &Scenario, work: &mut Work) -> Option<Result<Plan, String>> {
    let mut plan = Plan::of(scenario);
    let own = plan.clone();
    if let Kind::Law | Kind::Trace = plan.kind {
        return Some(Ok(plan));
    }
    if scenario.own_data().is_some_and(|data| !data.has_journal) {
        return Some(Err("rules need the keys of a log in text".into()));
    }
    let partial = work.urgently(|work| work.ask(learning_key(&own), move |env| learning_job(env, own)));
    let partial = partial.filter(|partial| partial.is_done())?;
    let Some(found) = partial.learned.clone() else { return Some(Err(partial.note.clone().unwrap_or_default())) };
    plan = plan.knowing(Some(&found));
    let unmatched = scenario.cache.rules.iter().filter(|rule| is_unmatched(rule, work) == Some(true));
    plan.unmatched_rules = unmatched.map(|rule| rule.pattern.clone()).collect();
    Some(Ok(plan))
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
        &[real_cache.fingerprint(), case.capacity, policy as u64, case.subject.seed, case.subject.admission.to_bits()],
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
