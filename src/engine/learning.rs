//! Jobs that learn a cache from its log, and replay the log under its rules.

use std::sync::Arc;

use serde::Serialize;

use super::job::{Awaited, Env, Job, NO_TRACE, Partial, STEP, Task};
use super::plan::{Kind, Plan, RealCache};
use super::subject::{Case, Subject};
use super::value::Values;
use super::work::Work;
use crate::learn::{self, CapacityUnit, Learned, Loss, Premises, Told};
use crate::scenario::{Now, Scenario};
use crate::series::{Policy, Series};
use crate::sim::replay::FEWEST_SAMPLED;
use crate::sim::{Event, NEVER, ReplayStats, ServerReplay, Setup};
use crate::spelling::format;
use crate::workload::{Journal, TICKS_PER_SECOND, TtlRule};

/// About what a replay holds for each of the log's objects.
const BYTES_PER_OBJECT: u64 = 100;

/// The replay gives each of its pools a capacity, and keeps the times itself.
fn setup(seed: u64, admission: f64) -> Setup {
    Setup { seed, admission, ticks_per_second: TICKS_PER_SECOND, ..Setup::of(0) }
}

fn journal(env: &Env) -> Option<&Journal> {
    env.as_ref()?.journal.as_ref()
}

/// Learns the cache that wrote the log.
#[derive(Serialize)]
struct Learn {
    premises: Premises,
    corrections: Vec<TtlRule>,
    told: Told,
    unit: CapacityUnit,
    policy: Policy,
}

impl Job for Learn {
    type Output = Learned;

    fn start(self, env: &Env) -> Task<Learned> {
        let (env, mut is_analysed) = (env.clone(), false);
        Task::new(0, move || {
            let Some(journal) = journal(&env) else { return Partial::refusal(NO_TRACE) };
            // The analysis is a step of its own, so that the progress moves.
            if !std::mem::replace(&mut is_analysed, true) {
                learn::analyse(journal, &self.premises);
                return Partial::new(None, 0.4);
            }
            let Self { premises, ref corrections, told, unit, policy } = self;
            Partial::done(match premises.is_diagnosed {
                true => Learned::of(journal, premises, corrections, told, unit, policy.spec(), setup(1, 1.0)),
                false => Learned::unchecked(journal, premises),
            })
        })
    }
}

/// Whether a pattern covers no key. A mistyped one would otherwise pass for a rule that changes nothing.
#[derive(Serialize)]
struct Unmatched {
    premises: Premises,
    pattern: String,
}

impl Job for Unmatched {
    type Output = bool;

    fn start(self, env: &Env) -> Task<bool> {
        let (env, rule) = (env.clone(), TtlRule { pattern: self.pattern, seconds: 0.0 });
        Task::once(move || {
            journal(&env).is_some_and(|journal| !learn::analyse(journal, &self.premises).has_key_for(&rule, journal))
        })
    }
}

/// The plan of a scenario, with what its log shows if it needs that.
pub fn plan(scenario: &Scenario, work: &mut Work) -> Awaited<Plan> {
    let mut plan = Plan::of(scenario);
    let is_diagnosed = match plan.kind {
        Kind::Law | Kind::Trace => return Some(Ok(plan)),
        _ if plan.own_data().is_some_and(|data| !data.has_journal) => {
            return Some(Err("rules need the keys of a log in text".into()));
        }
        Kind::Rules(_) => false,
        Kind::Learned(_) => true,
    };
    let size = match (plan.cache.now, plan.capacity_unit()) {
        (Some(Now::Given(size)), CapacityUnit::Bytes) => Some(plan.amount(size)),
        (Some(Now::Given(size)), CapacityUnit::Objects) => Some(plan.in_objects(size)),
        _ => None,
    };
    let (server, counters) = (plan.server(), plan.cache.counters);
    let premises = Premises {
        server,
        is_diagnosed,
        counted_hit_rate: counters.map(|counters| counters.hit_rate),
        refuses_writes: counters.is_some_and(|counters| counters.refuses_writes),
    };
    let is_part = plan.own_data().is_some_and(|data| data.is_filtered());
    let job = Learn {
        premises,
        corrections: plan.cache.corrections.clone(),
        told: Told { server, size, is_part, has_evicted: counters.and_then(|counters| counters.has_evicted) },
        unit: plan.capacity_unit(),
        policy: plan.cache.own_policy,
    };
    let learned = work.urgently(|work| work.ask(job)).finished()?;
    plan.unmatched_rules = plan.cache.rules.iter().map(|rule| rule.pattern.clone()).collect();
    plan.unmatched_rules
        .retain(|pattern| work.ask(Unmatched { premises, pattern: pattern.clone() }).output == Some(true));
    Some(learned.map(|learned| plan.knowing(Some(&Arc::new(learned)))))
}

/// Replays the log under a cache's rules.
#[derive(Serialize)]
struct Replay {
    cache: Arc<RealCache>,
    capacity: u64,
    policy: Policy,
    seed: u64,
    admission: f64,
    /// Whether it takes what the log leaves open, the size or some TTLs, to be the least possible.
    is_cautious: bool,
}

impl Job for Replay {
    type Output = ReplayStats;

    fn start(self, env: &Env) -> Task<ReplayStats> {
        let Some((objects, lines)) = journal(env).map(|journal| (journal.objects.len(), journal.entries.len())) else {
            return Task::refused(NO_TRACE);
        };
        let Self { cache, capacity, policy, seed, admission, is_cautious } = self;
        let Learned { premises, room, findings, .. } = &*cache.learned;
        let memory = room.memory(premises.server, &cache.what_if, capacity.min(NEVER), is_cautious);
        let what_if = if is_cautious { cache.what_if.with_shortest_ttls(findings) } else { cache.what_if.clone() };
        let premises = *premises;
        let (env, mut replay) = (env.clone(), None);
        let own_log = if what_if.mends.is_empty() { 0 } else { size_of::<Event>() * lines };
        Task::new(BYTES_PER_OBJECT * objects as u64 + own_log as u64 + 1, move || {
            let Some(journal) = journal(&env) else { return Partial::refusal(NO_TRACE) };
            let running = replay.get_or_insert_with(|| {
                let analysis = learn::analyse(journal, &premises);
                let log = analysis.log_with(&what_if.mends, journal);
                let config = Arc::new(what_if.config(journal, &log, &analysis.findings));
                ServerReplay::new(log, config, memory, policy.spec(), setup(seed, admission))
            });
            running.advance(2 * STEP as usize);
            let progress = running.progress();
            Partial::new(replay.take_if(|_| progress >= 1.0).map(ServerReplay::finish), progress)
        })
    }
}

fn ask(
    cache: &Arc<RealCache>,
    series: Series,
    case: &Case,
    is_cautious: bool,
    work: &mut Work,
) -> Partial<ReplayStats> {
    let (sampling, capacity) = (cache.learned.findings.sampling, case.capacity);
    if sampling < 1.0 && capacity > 0 && (case.setup().objects_held as f64) < FEWEST_SAMPLED / sampling {
        let fewest = format::spoken(FEWEST_SAMPLED / sampling);
        return Partial::refusal(format!("the sample says too little about caches of under {fewest} objects"));
    }
    let policy = cache.policy(series);
    if policy.spec().is_lru
        && !is_cautious
        && let Some(known) = cache.learned.known_replay(&cache.what_if, capacity)
    {
        return Partial::done(known.clone());
    }
    let Subject { seed, admission, .. } = *case.subject;
    work.ask(Replay { cache: Arc::clone(cache), capacity, policy, seed, admission, is_cautious })
}

pub fn replay(cache: &Arc<RealCache>, series: Series, case: &Case, work: &mut Work) -> Partial<ReplayStats> {
    ask(cache, series, case, false, work)
}

/// A value for each loss. One that depends on what the log leaves open has a range, from a second replay.
pub fn predict(
    cache: &Arc<RealCache>,
    series: Series,
    case: &Case,
    losses: &[Loss],
    work: &mut Work,
) -> Partial<Values> {
    let likely = replay(cache, series, case, work);
    let cautious = cache.goes_beyond_the_log(case.capacity).then(|| ask(cache, series, case, true, work));
    let progress = cautious.as_ref().map_or(likely.progress, |cautious| cautious.progress.min(likely.progress));
    let cautious = cautious.and_then(|cautious| cautious.output);
    let values = |stats: &ReplayStats| {
        let value = |&loss: &Loss| Some(cache.value(stats, cautious.as_ref(), loss, case.capacity));
        (progress >= 1.0).then(|| losses.iter().map(value).collect())
    };
    Partial { progress, ..likely.and_then(values) }
}
