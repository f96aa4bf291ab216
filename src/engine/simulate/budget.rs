//! How long a simulation must run to forget its start, or why it cannot.

use crate::engine::subject::{Case, Focus};
use crate::model::che::{self, Clock};
use crate::model::{Hint, Model, Problem, belady, oversize, random, static_best};
use crate::sim::steady::{Schedule, Settling};
use crate::sim::{Mixing, Spec};
use crate::spelling::format;
use crate::workload::{Detail, Group, Segment, Turns};

pub const LONGEST_WARM_UP: f64 = (1 << 25) as f64;
pub const MOST_HELD: f64 = 4e6;
pub const MOST_HELD_WITH_TWIN: f64 = 1e6;
/// A miniature cache must hold this many of the largest objects that fit the real one.
pub const FEWEST_LARGEST: f64 = 100.0;
const LONGEST_FORESIGHT: f64 = (1 << 21) as f64;
/// A policy that counts every object of a huge catalogue gets this many requests to warm up, and to measure.
const LONGEST_COUNTING: f64 = (1 << 21) as f64;
const SHORTEST_ROUND: f64 = (1 << 15) as f64;
const SINKING_ROUND: f64 = (1 << 18) as f64;
/// Rounds stop at this many requests, or at a half-width that is under a pixel of the chart.
const USUAL_LONGEST: f64 = (3 << 19) as f64;
const PRECISION: f64 = 0.002;
/// An entry and its place in a hash table, both while they grow.
pub const BYTES_PER_ENTRY: f64 = 120.0;

#[derive(Clone, Copy)]
pub struct Budget {
    pub schedule: Schedule,
    pub foresight: usize,
    pub memory: u64,
}

/// Lengths are powers of two, so that the last digit of a formula cannot change a simulation.
pub fn rounded(requests: f64) -> f64 {
    (requests as u64).min(1 << 63).next_power_of_two() as f64
}

/// How long the cache takes to fill, and how many objects it then holds.
pub fn filling(case: &Case) -> (f64, f64) {
    let fitting: Vec<Group> =
        case.subject.quick().iter().filter(|group| group.space <= case.capacity as f64).copied().collect();
    let (workload, capacity) = (&case.subject.workload, case.capacity as f64);
    let filled = Clock::Che.fill_in(workload, &fitting, capacity, &mut Hint::default());
    let held: f64 = if workload.has_order() {
        // Hit rates then say little about what is held.
        (case.setup().objects_held as f64).min(filled.time)
    } else {
        fitting.iter().zip(&filled.rates).map(|(group, rate)| group.weight * rate.hit).sum()
    };
    // A cache that holds everything is full once the rarest object has come.
    let all_seen = || {
        (held.max(1.0).ln() + 5.0)
            / fitting.iter().map(|group| group.p).fold(1.0, f64::min)
            / (1.0 - workload.locality.burst)
    };
    (if filled.time.is_finite() { filled.time } else { all_seen() }, held)
}

/// The longest life of a copy, if going stale changes the result by enough to see.
fn lifetime(spec: Spec, case: &Case) -> f64 {
    let workload = &case.subject.workload;
    if !workload.goes_stale() {
        return 0.0;
    }
    let model: Model = if matches!(spec.mixing, Mixing::Slow { .. }) { static_best::solve } else { che::che };
    let miss = |problem: &Problem| model(problem, &mut Hint::default()).map_or(0.0, |solution| solution.overall().miss);
    let forever = workload.without_freshness();
    let without = miss(&Problem::new(&forever, &forever.groups(Detail::Quick), case.capacity as f64));
    if miss(&case.problem(case.subject.quick())) - without < 2e-4 * without + 1e-7 {
        return 0.0;
    }
    let time = case.time();
    let held = case.subject.quick().iter().filter(|group| group.life.is_finite());
    // A copy that is all but sure to be evicted first never shows its age.
    let ages = |group: &&Group| {
        matches!(spec.mixing, Mixing::Slow { .. }) || group.p * (-group.p * time).exp() * group.life < 16.0
    };
    held.filter(|group| group.p * time > 0.01 || group.life < time)
        .filter(ages)
        .map(|group| group.life)
        .fold(0.0, f64::max)
}

/// The share of the requests that tell about a focus. For bytes, the largest objects decide.
pub fn effective_share(case: &Case, focus: Focus) -> f64 {
    let workload = &case.subject.workload;
    let moment = |power: i32| {
        workload.segments().iter().map(|segment| segment.mass * (segment.size as f64).powi(power)).sum::<f64>()
    };
    match focus {
        Focus::Bytes if workload.sizes_differ() => moment(1).powi(2) / moment(2),
        Focus::Object { key, neighbours } if key < workload.objects() => {
            (workload.probe(key).p * (2 * neighbours + 1) as f64).min(0.5)
        }
        _ => 1.0,
    }
}

/// The requests in a round of the loop, if a policy that held on to a part of it would gain enough to see.
fn round_of_loop(case: &Case) -> f64 {
    let most_gain = |looped: &Segment| looped.top * (case.capacity / looped.space).min(looped.count) as f64;
    let looped = case.subject.workload.looped().filter(|looped| looped.turns == Turns::Loop);
    looped.filter(|looped| most_gain(looped) > PRECISION / 2.0).map_or(0.0, |looped| 1.0 / looped.top)
}

/// How far ahead Belady's policy must look, if it ever evicts.
fn horizon(case: &Case) -> Option<f64> {
    let (workload, capacity) = (&case.subject.workload, case.capacity as f64);
    let independent = belady::horizon(&oversize::without(case.subject.quick(), capacity), capacity);
    // Repeats stretch the time between bursts, and no object is requested after its life.
    // A scan keeps the cache evicting, and no rank must be taken for one of its objects.
    let longest = if workload.has_scan() { workload.time_for_all_ranks() } else { f64::INFINITY };
    let horizon = (independent.min(longest).max(round_of_loop(case)) / (1.0 - workload.locality.burst))
        .min(workload.locality.life)
        .min(workload.idle);
    horizon.is_finite().then_some(horizon)
}

/// With turnover, a policy that goes by popularity alone slowly fills up with objects that once were popular.
pub fn keeps_the_dead(spec: Spec, case: &Case) -> bool {
    let workload = &case.subject.workload;
    workload.locality.has_turnover() && workload.idle.is_infinite() && (spec.remembers_all || spec.knows_popularity)
}

/// `rarest` is the smallest effective share that will be read.
pub fn steady(spec: Spec, case: &Case, rarest: f64) -> Result<Budget, String> {
    let (groups, workload) = (case.subject.quick(), &case.subject.workload);
    let (fill_time, held) = filling(case);
    let locality = workload.locality;
    if locality.burst * locality.gap > MOST_HELD {
        return Err(format!("over {} repeats would be waiting at once", format::spoken(MOST_HELD)));
    }
    let never_evicts =
        fill_time >= workload.idle || (case.capacity as f64 >= workload.space() && !workload.is_endless());
    let lifetime = lifetime(spec, case);
    let longest_life = groups.iter().map(|group| group.life).fold(0.0, f64::max);
    let horizon = spec.knows_future.then(|| horizon(case)).flatten();
    let (stay, stays_to_forget) = match spec.mixing {
        // Every copy is stale long before it could be evicted, so the cache need not even fill.
        Mixing::WhenFull if fill_time > 4.0 * longest_life + 100.0 => (longest_life, 8.0),
        _ if never_evicts => (fill_time.min(4.0 * longest_life), 2.0),
        Mixing::WhenFull => (fill_time, 1.5 + 10.0 / held.max(1.0).sqrt()),
        Mixing::Gradual if spec.knows_future => (fill_time, 2.0),
        Mixing::Gradual if workload.has_order() => (2.0 * fill_time, 6.0),
        Mixing::Gradual => (random::fill(groups, case.capacity as f64, &mut Hint::default()).time, 6.0),
        Mixing::Slow { .. } => (fill_time, 4.0),
    };
    let burst_length = (locality.burst * locality.gap / (1.0 - locality.burst)).min(65_536.0);
    // A slow policy takes its time over each new favourite, so a run must see several of them.
    let turnover =
        if matches!(spec.mixing, Mixing::Slow { .. }) && locality.life <= SINKING_ROUND { locality.life } else { 0.0 };
    // LRU keeps nothing for longer than it takes to fill, whereas others may keep a part of a loop for good.
    let round = if spec.mixing == Mixing::WhenFull { 0.0 } else { round_of_loop(case) };
    let remembers = stay.max(lifetime).max(burst_length).max(turnover).max(round / 2.0).max(1.0);
    let needed =
        (stay * stays_to_forget).max(2.0 * round).max(4.0 * lifetime).max(2.0 * horizon.unwrap_or(0.0)).max(4096.0);
    let objects = if locality.has_turnover() { f64::INFINITY } else { workload.objects() as f64 };
    let counting = spec.remembers_all && objects > MOST_HELD;
    let longest = if counting { LONGEST_COUNTING } else { LONGEST_WARM_UP };
    if needed > longest {
        return Err(format!(
            "reaching the steady state would take over {} requests",
            format::spoken(format::round(longest, 2))
        ));
    }
    let slow = matches!(spec.mixing, Mixing::Slow { .. });
    let for_rarest = (1000.0 / rarest).min(4_194_304.0);
    let (warm_up, measured, most) = match case.subject.requests {
        Some(requests) => {
            (rounded(if slow { (16.0 * needed).max(262_144.0).min(longest) } else { needed }), requests as f64, 0.0)
        }
        // It has no steady state to reach, so runs of one length are the ones that can be compared.
        None if keeps_the_dead(spec, case) => (rounded(needed.max(SINKING_ROUND)), SINKING_ROUND, 0.0),
        None => {
            let warm_up = rounded(if slow { (4.0 * needed).min(longest) } else { needed });
            // The rounds go by the overall hit rate, so a single rank or the largest objects get a long first one.
            let shortest = if rarest < 1.0 { 1_048_576.0 } else { SHORTEST_ROUND };
            let measured = rounded((8.0 * remembers).max(for_rarest).clamp(shortest, longest.min(16_777_216.0)));
            (warm_up, measured, (warm_up + measured).max(USUAL_LONGEST))
        }
    };
    let length = most.max(warm_up + measured);

    let most_held = if slow { MOST_HELD_WITH_TWIN } else { MOST_HELD };
    let held = if slow { held } else { held.min(length) };
    let counted = if spec.remembers_all { objects.min(length) } else { 0.0 };
    if held > most_held || counted > 8.0 * MOST_HELD {
        return Err(format!("it would have to track over {} objects", format::spoken(most_held)));
    }
    // A small cache's horizon varies the most.
    let ahead = horizon.map_or(0.0, |horizon| horizon * (1.25 + 8.0 / held.max(1.0).sqrt()));
    let foresight = if spec.knows_future { rounded(ahead.clamp(16_384.0, 1e15)) } else { 0.0 };
    if foresight > LONGEST_FORESIGHT {
        return Err(format!(
            "it would have to look over {} requests ahead",
            format::spoken(format::round(LONGEST_FORESIGHT, 2))
        ));
    }
    let entries = held * if slow { 4.0 } else { 1.0 } + counted / 3.0 + foresight;

    Ok(Budget {
        schedule: Schedule {
            warm_up: warm_up as u64,
            measured: measured as u64,
            memory: rounded(remembers) as u64,
            longest: most as u64,
            precision: PRECISION,
            settling: if keeps_the_dead(spec, case) { Settling::Sinks } else { Settling::Shown },
        },
        foresight: foresight as usize,
        memory: (BYTES_PER_ENTRY * entries) as u64 + 1,
    })
}
