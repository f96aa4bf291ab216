//! What the views say of a cache that was learned from its log: how well that went, and where to doubt it.

use super::plain_amount;
use crate::engine::{Kind, Plan, RealCache, Value, reasons};
use crate::learn::{Findings, Fullness, KeyGroup, Learned, Loss, SizeEvidence, WhatIf};
use crate::report::diagnosis::{AsLogged, tenths};
use crate::scenario::{Now, View};
use crate::series::Series;
use crate::server::Server;
use crate::sim::{NEVER, Weight};
use crate::spelling::format::{self, percent};
use crate::workload::{TICKS_PER_SECOND, pattern_matches};

/// A hit rate that rises by this much from the whole log to its second half is still warming up.
const COLD_START: f64 = 0.035;
/// A TTL shows its effect once the log is so many times as long.
const FEWEST_LIVES: u64 = 2;
/// A size shows its effect once the server has enforced it so many times.
const FEWEST_ROUNDS: u64 = 3;

/// Almost any rules explain a log of fewer requests.
const FEWEST_REQUESTS: u64 = 50;

/// A capture that leaves less than this open gives one figure. One that leaves over the second open has no reasons.
const NARROW_RANGE: f64 = 0.025;
pub const WIDE_RANGE: f64 = 0.15;
/// From this share of the requests, revalidations make a dashboard's figure differ visibly from ours.
const FEWEST_REVALIDATED: f64 = 0.005;
/// A size that the owner gives is said to differ from the logged bytes beyond this factor.
const NOTABLE_SCALE: f64 = 1.25;
/// The server's own hit rate is said to differ from the log's beyond this.
const OTHER_TRAFFIC: f64 = 0.05;

/// What was learned, if the plan is of the cache that wrote the log.
pub fn of(plan: &Plan) -> Option<&Learned> {
    if let Kind::Learned(learned) = &plan.kind { Some(learned) } else { None }
}

/// The hit rates that are possible, where a capture leaves that open.
pub fn open_range(plan: &Plan) -> Option<[f64; 2]> {
    of(plan)?.findings.logged_range.filter(|[low, high]| high - low > NARROW_RANGE)
}

/// Why nothing may be concluded from the rules that were learned, as the start of a sentence.
pub fn unexplained(plan: &Plan) -> Option<String> {
    let learned = of(plan)?;
    match plan.trace()?.requests {
        few @ ..FEWEST_REQUESTS => {
            Some(format!("The log has only {} to learn from", format::counted(few as f64, "request")))
        }
        _ if learned.premises.refuses_writes => {
            Some("It is full and refuses writes, which a capture does not show".into())
        }
        _ if !learned.findings.has_hits() => Some("The log has no hit to learn from".into()),
        _ => (!learned.explains_the_log()).then(|| "The rules that were learned do not explain this log".into()),
    }
}

/// The hit rate by the log's own verdicts.
pub fn logged(plan: &Plan) -> Option<f64> {
    let of_journal = plan.learned().and_then(|learned| learned.findings.logged);
    of_journal.map(|logged| logged[reasons::weight(plan) as usize]).or_else(|| plan.trace()?.real_hit_rate)
}

/// Whether nothing differs from the cache that wrote the log.
pub fn is_as_it_was(plan: &Plan, series: Series) -> bool {
    let (Some(learned), Some(cache)) = (of(plan), plan.real_cache()) else { return false };
    let has_same_rules = cache.what_if.is_as_learned(&learned.findings);
    has_same_rules && series.entry().is_learned && plan.capacity() == plan.size_now()
}

fn is_warming_up(findings: &Findings) -> bool {
    findings.sampling == 1.0 && findings.logged.is_some_and(|[logged, _]| findings.logged_late - logged > COLD_START)
}

pub fn as_logged(plan: &Plan, series: Series) -> Option<AsLogged> {
    let Learned { findings, room, .. } = of(plan).filter(|_| is_as_it_was(plan, series))?;
    let seconds = |ticks: u64| ticks as f64 / TICKS_PER_SECOND;
    Some(AsLogged {
        name: plan.own_data()?.name(),
        room: if let SizeEvidence::Evicts { fitted, .. } = room.evidence { Some(fitted as f64) } else { None },
        grace: seconds(findings.grace),
        idle: seconds(findings.idle),
        min_uses: findings.min_uses,
        is_warming_up: is_warming_up(findings),
    })
}

/// Whether sizes are in the log's bytes, which are seldom the ones that are stored.
pub fn has_logged_bytes(plan: &Plan) -> bool {
    plan.cache.now == Some(Now::Auto)
        && of(plan).is_some_and(|learned| !learned.findings.has_written_ttls)
        && plan.objects_take_bytes()
}

fn size(plan: &Plan, learned: &Learned) -> Option<String> {
    let plain = |size: u64| plain_amount(plan, format::round(plan.in_own_unit(size) as f64, 2));
    let as_logged = if plan.objects_take_bytes() && !learned.findings.has_written_ttls { " as logged" } else { "" };
    let room = &learned.room;
    Some(match room.evidence {
        SizeEvidence::Evicts { fitted, .. } if room.is_given && (room.scale.ln().abs() > NOTABLE_SCALE.ln()) => {
            format!(
                "Its {} hold about {}{as_logged}, and other sizes go by that ratio.",
                plain_amount(plan, room.size as f64),
                plain(fitted)
            )
        }
        SizeEvidence::ByLaw { .. } | SizeEvidence::NoEviction { may_be_full: true, .. } if !room.is_given => {
            "The log does not show its size.".into()
        }
        _ if room.is_given => return None,
        _ if unexplained(plan).is_some() => "Its size is unknown.".into(),
        SizeEvidence::Evicts { low, high, .. } => {
            let is_part = plan.own_data().is_some_and(|data| data.is_filtered());
            let subject = if is_part { "These rows take" } else { "It holds" };
            let remark = match learned.premises.server {
                _ if as_logged.is_empty() => "",
                Some(Server::Cdn) => "",
                Some(Server::Nginx) => {
                    " Its max_size may be several times that. If it is far more, give it, since keys_zone may be \
                     the limit."
                }
                _ => " Its setting may be several times that.",
            };
            format!("{subject} {} to {}{as_logged}.{remark}", plain(low), plain(high))
        }
        SizeEvidence::NoEviction { .. } if learned.findings.sampling < 1.0 => {
            "The sample does not show its size.".into()
        }
        SizeEvidence::NoEviction { used, .. } => {
            format!("No eviction shows in the log. It needed only {}{as_logged}.", plain(used))
        }
        _ => return None,
    })
}

fn revalidations(findings: &Findings) -> Option<String> {
    let [logged, _] = findings.logged.filter(|_| findings.revalidated >= FEWEST_REVALIDATED)?;
    Some(format!(
        "Another {} of the requests waited for the origin to confirm a copy. A dashboard that counts those shows {}.",
        percent(findings.revalidated, 3),
        percent(logged + findings.revalidated, 3),
    ))
}

/// What was learned that no control and no table shows at first.
fn habits(learned: &Learned) -> Vec<String> {
    let (idle, uses) = (learned.findings.idle, learned.findings.min_uses);
    let idle = (idle < NEVER).then(|| format!("It drops what is idle for {}.", length(idle)));
    idle.into_iter().chain((uses > 1).then(|| format!("It stores an object after {uses} requests."))).collect()
}

fn length(ticks: u64) -> String {
    format::duration(ticks as f64 / TICKS_PER_SECOND)
}

/// Rounded down, so that 100.0% means every request.
fn agreement(learned: &Learned) -> String {
    tenths((1000.0 * learned.agreement).floor() / 1000.0)
}

/// The check against the log, and the size. `prediction` is the value of a what-if.
pub fn account(plan: &Plan, prediction: Option<Value>) -> Vec<String> {
    let (Some(learned), Some(logged)) = (of(plan), logged(plan)) else { return Vec::new() };
    let is_by_bytes = reasons::weight(plan) == Weight::Bytes;
    let replayed = percent(learned.replayed_by(if is_by_bytes { Loss::MissedBytes } else { Loss::Misses }), 3);
    let replayed = if is_by_bytes { replayed + " of the bytes" } else { replayed };
    let range = prediction
        .and_then(|value| Some((value.hit, value.interval?)))
        .map(|(hit, (low, high))| format!("Expect a hit rate of {}.", format::range(low, hit, high, 1.0)));
    let check = format!(
        "Replayed as it was, it hits {} against the log's {}, and agrees with the log on {} of requests.",
        replayed,
        percent(logged, 3),
        agreement(learned),
    );
    // That verdicts which are inferred agree with a replay proves little.
    let check = if learned.findings.logged_range.is_some() {
        format!(
            "The capture has no verdicts, so a read counts as a miss if a store of its key follows. Replayed \
             as it was, it hits {}.",
            replayed
        )
    } else {
        check
    };
    let revalidations = revalidations(&learned.findings).filter(|_| prediction.is_none() && !is_by_bytes);
    range.into_iter().chain(revalidations).chain([check]).chain(size(plan, learned)).chain(habits(learned)).collect()
}

fn mismatch(learned: &Learned, what_if: &WhatIf) -> Option<String> {
    let [logged, _] = learned.findings.logged.filter(|_| !learned.explains_the_log())?;
    let server = if learned.premises.server.is_some() { "the server may be another, " } else { "" };
    let is_corrected = learned.findings.groups.iter().any(|group| group.is_corrected);
    let ttl = if is_corrected { "a TTL that you corrected may not be the real one, " } else { "" };
    let doubt = format::points(learned.doubt(what_if).min(1.0));
    let unexplained = learned.too_much_unexplained().map_or(String::new(), |share| {
        format!(" {} of the requests missed although their copy should have been there.", percent(share, 2))
    });
    Some(format!(
        "The rules do not explain this log: it shows {} hits, its replay has {}, and they agree on {} of requests.\
         {unexplained} As for the cause, {ttl}{server}the log may be a sample, or there may be purges or several \
         nodes that it does not show. Any prediction may be off by {doubt} or more.",
        percent(logged, 3),
        percent(learned.replayed(), 3),
        agreement(learned),
    ))
}

fn shortness(learned: &Learned, what_if: &WhatIf) -> Option<String> {
    let findings = &learned.findings;
    let span = length(findings.span);
    let ttls = findings.groups.iter().map(|group| what_if.ttl_of(group.ttl, &group.name, &group.example));
    let outlasts = ttls.filter(|&ttl| ttl < NEVER).any(|ttl| ttl * FEWEST_LIVES > findings.span);
    let manager =
        learned.premises.server.and_then(|server| Some((server.label(), server.model().storage.manager?.period)));
    let manager = manager
        .filter(|_| !matches!(learned.room.evidence, SizeEvidence::NoEviction { .. } | SizeEvidence::ByLaw { .. }));
    if let Some((server, period)) = manager.filter(|(_, period)| (1..FEWEST_ROUNDS * period).contains(&findings.span)) {
        let period = length(period);
        return Some(format!(
            "The long run will differ: {server} enforces its size only every {period}, and the log covers just {span}."
        ));
    }
    if what_if.follows_findings && what_if.warm_up == 0.0 && is_warming_up(findings) {
        let late = percent(findings.logged_late, 3) + " of requests";
        return Some(format!(
            "The long run will differ: the cache was still warming up, and hit {late} in the log's second half."
        ));
    }
    outlasts
        .then(|| format!("The long run will differ: the log covers {span}, which is too short for some of the TTLs."))
}

/// For a log that shows what its cache did, and is replayed without that.
pub fn ideal_notice(plan: &Plan, remedy: &str) -> Option<String> {
    plan.own_data().filter(|_| matches!(plan.kind, Kind::Trace | Kind::Rules(_)))?.cache?;
    let own = logged(plan).map(|logged| format!(", which by the log hit {}", percent(logged, 3)));
    Some(format!(
        "These figures are for an ideal cache, not for yours{}. To learn yours from the log, {remedy}.",
        own.unwrap_or_default()
    ))
}

/// Curve replays a plain log's keys alone, and Misses knows what each request was. Each says where that matters.
pub fn unanswerable(plan: &Plan) -> Option<String> {
    let is_grouped_in_misses = !plan.has_rules()
        && plan.own_data()?.cache.is_none()
        && plan.with(|misses| misses.view = View::Misses).needs_keys();
    let share = plan.replayed().filter(|_| is_grouped_in_misses)?.unanswerable;
    let (here, other) = if plan.view == View::Misses {
        ("they never hit", "Curve lets them")
    } else {
        ("they can hit", "Misses does not let them")
    };
    (share >= 0.0005).then(|| {
        format!("POSTs, writes and errors are {} of the requests. Here {here}, and {other}.", percent(share, 2))
    })
}

/// Whether the cache may be full although its log is too short to show an eviction.
pub fn hides_evictions(plan: &Plan) -> bool {
    let evidence = of(plan).map(|learned| &learned.room.evidence);
    matches!(evidence, Some(SizeEvidence::ByLaw { .. } | SizeEvidence::NoEviction { may_be_full: true, .. }))
}

/// Whether there is a replay or a law to tell what another size would do.
pub fn can_judge_sizes(plan: &Plan) -> bool {
    !matches!(of(plan).map(|learned| &learned.room.evidence), Some(SizeEvidence::NoEviction { may_be_full: true, .. }))
}

/// Whether the law's estimate for another size holds only if the cache is full, which nothing shows.
pub fn may_have_room(plan: &Plan) -> bool {
    of(plan).is_some_and(|learned| learned.room.fullness() == Some(Fullness::Unknown))
}

pub fn is_filling(plan: &Plan) -> bool {
    of(plan).is_some_and(|learned| learned.room.fullness() == Some(Fullness::Filling))
}

pub fn is_limited_by_keys(plan: &Plan) -> bool {
    of(plan).is_some_and(|learned| matches!(learned.room.evidence, SizeEvidence::LimitedByKeys { .. }))
}

/// Why the log's own hit rate is not sure.
fn doubt_of_capture(plan: &Plan) -> Option<String> {
    let logged = of(plan)?.findings.logged?[0];
    let counted = plan
        .cache
        .counters
        .map(|counters| counters.hit_rate)
        .filter(|counted| (counted - logged).abs() > OTHER_TRAFFIC);
    if let Some(counted) = counted {
        let counted = percent(counted, 3);
        return Some(format!(
            "By its own statistics the server has hit {counted} since it started, so this log may not be typical."
        ));
    }
    open_range(plan).filter(|_| plan.cache.counters.is_none()).map(|_| {
        format!(
            "A capture cannot tell whether a key that is only read exists, or whether one that is stored after every \
             read was there. The figures here take the hit rate to be {}. The server's INFO would settle it.",
            percent(logged, 3)
        )
    })
}

/// An idle timeout that explains the log as well as a full cache does, if a copy could outlive it.
pub fn rival_idle(plan: &Plan) -> Option<u64> {
    let RealCache { learned, what_if, .. } = plan.real_cache()?;
    let idle = learned.room.rival_idle?;
    let outlives = |ttl: u64| ttl.saturating_add(what_if.grace) > idle;
    let mut ttls = learned.findings.groups.iter().map(|group| what_if.ttl_of(group.ttl, &group.name, b""));
    (!plan.cache.rules.is_empty() || ttls.any(outlives)).then_some(idle)
}

/// Reasons to doubt a replay under rules.
pub fn warnings(plan: &Plan) -> Vec<String> {
    let mut warnings = Vec::new();
    let Some(RealCache { learned, what_if, .. }) = plan.real_cache() else { return warnings };
    let findings = &learned.findings;
    warnings.extend(mismatch(&learned, &what_if).filter(|_| what_if.follows_findings));
    warnings.extend(shortness(&learned, &what_if));
    warnings.extend(doubt_of_capture(plan));
    if hides_evictions(plan) {
        let others = match can_judge_sizes(plan) {
            true if is_filling(plan) => "Its misses are still falling, so it is taken to have room left",
            true => "Other sizes are estimated from the keys' popularity, for a cache that is full",
            false => "Figures for other sizes may be far off",
        };
        warnings.push(format!(
            "The log is shorter than a copy stays, so it shows no eviction. {others}; a longer log would tell."
        ));
    }
    if let Some(idle) = rival_idle(plan).map(length) {
        warnings.push(format!(
            "A full cache and an idle timeout of {idle} explain this log about equally, and only the first would gain \
             from memory. Give the cache's size to tell them apart."
        ));
    }
    let usual_grace = Server::storage_of(learned.premises.server).usual_grace;
    let has_less_grace = what_if.grace < findings.grace || (plan.cache.grace.is_some() && what_if.grace < usual_grace);
    if what_if.follows_findings && findings.has_unknown_ttl() && has_less_grace {
        let warning = "Less grace may cost more than this. Grace can hide a short TTL from the log, so give the \
            real one for any group whose TTL the log does not show.";
        warnings.push(warning.into());
    }
    let is_newly_stored = |group: &&KeyGroup| group.ttl == 0 && what_if.ttl_of(0, &group.name, &group.example) > 0;
    let newly_stored: Vec<&str> = findings.groups.iter().filter(is_newly_stored).map(|group| &*group.name).collect();
    if what_if.follows_findings && !newly_stored.is_empty() {
        warnings.push(format!(
            "This stores {}, which your cache does not. Such pages are often private.",
            format::listed(&newly_stored)
        ));
    }
    for KeyGroup { name, .. } in findings.groups.iter().filter(|group| what_if.rules.for_group(&group.name).is_some()) {
        if findings.groups.iter().any(|other| other.name != *name && pattern_matches(name, &other.example)) {
            let wider = name.replacen('*', "**", 1);
            let remedy = if wider == *name { format!("{name}**") } else { wider };
            warnings.push(format!("The rule for {name} is for that group alone. {remedy} would reach others too."));
        }
    }
    if findings.sampling < 1.0 {
        let (one_in, error) = (format::count(1.0 / findings.sampling), format::points(findings.sampling_error));
        warnings.push(format!("The log is large, so this goes by 1 key in {one_in}, and is good to about {error}."));
    }
    let idle_mends = plan.cache.mends.iter().filter(|mend| !what_if.mends.contains(mend));
    warnings.extend(idle_mends.map(|mend| {
        format!("“{}” changes nothing here: this log has no such cause, or no safe cure for it.", mend.label())
    }));
    let is_stray = |name: &&String| findings.groups.iter().all(|group| group.name != **name);
    let strays = plan.cache.corrections.iter().map(|correction| &correction.pattern).filter(is_stray);
    warnings.extend(strays.map(|name| format!("This log has no group “{name}” to correct.")));
    warnings
        .extend(plan.unmatched_rules.iter().map(|rule| format!("No key of this log matches the rule for “{rule}”.")));
    warnings
}
