//! Two logs of one cache: what changed, by cause and by group, beside what the earlier one's levers promised.

use super::Facts;
use super::diagnosis::{AsLogged, Diagnosis, KeyGroup, Lever, signed_tenths, tenths};
use crate::sorting::LeanSort;
use crate::spelling::format::{self, listed};

/// Two logs are of one site if their groups have this share of the requests in common. Below the second, their
/// traffic differs enough to sway the hit rate.
const SAME_SITE: f64 = 0.5;
const SAME_TRAFFIC: f64 = 0.9;
/// A setting has been raised if it is so many times what it was. Every lever raises one twofold or more.
const RAISED: f64 = 1.5;
/// A promise is kept to within this.
const USUAL_ERROR: f64 = 0.025;
/// A table has so many groups, and none that moved the hit rate by less than this.
const MOST_GROUPS: usize = 8;
const LEAST_MOVE: f64 = 0.0005;
/// A group is served from copies if this share of its requests hit.
const LEAST_SHARED: f64 = 0.02;

/// A lever of the earlier log.
#[derive(Clone, Debug, PartialEq)]
pub struct Promise {
    pub lever: Lever,
    /// Whether the later log shows the change. `None` where a log cannot.
    pub is_made: Option<bool>,
}

/// Each pair is before and after, with `None` where that log does not have it.
#[derive(Clone, Debug, PartialEq)]
pub struct CauseChange {
    pub kind: String,
    pub what: String,
    pub shares: [Option<f64>; 2],
}

#[derive(Clone, Debug, PartialEq)]
pub struct GroupChange {
    pub name: String,
    pub shares: [Option<f64>; 2],
    pub hits: [Option<f64>; 2],
    /// Whether its twin with a query is counted in.
    has_twin: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Comparison {
    pub names: [String; 2],
    pub hits: [f64; 2],
    pub promises: Vec<Promise>,
    pub causes: Vec<CauseChange>,
    /// By how far they moved the hit rate.
    pub groups: Vec<GroupChange>,
    /// The share of the requests that the two have in common, by their groups.
    overlap: f64,
    is_warming_up: [bool; 2],
    /// The groups that were never served from a copy, and now are.
    newly_shared: Vec<String>,
}

/// A shorter key moves requests between a group and its twin with a query.
fn share_of_path(groups: &[KeyGroup], name: &str) -> f64 {
    let is_twin = |group: &&KeyGroup| group.name.trim_end_matches("?*") == name.trim_end_matches("?*");
    groups.iter().filter(is_twin).map(|group| group.share).sum()
}

fn overlap(before: &[KeyGroup], after: &[KeyGroup]) -> f64 {
    let kept = |group: &KeyGroup| {
        group.share * (share_of_path(after, &group.name) / share_of_path(before, &group.name).max(1e-12)).min(1.0)
    };
    before.iter().map(kept).sum()
}

/// Joins each group with a query to its twin without one, where both logs have that twin.
fn joined(groups: &[KeyGroup], others: &[KeyGroup]) -> Vec<KeyGroup> {
    let has = |groups: &[KeyGroup], name: &str| groups.iter().any(|group| group.name == name);
    let has_twin =
        |group: &&KeyGroup| group.name.strip_suffix("?*").is_some_and(|twin| has(others, twin) && has(groups, twin));
    let with_twin = |group: &KeyGroup| {
        let twin = groups.iter().filter(has_twin).find(|twin| twin.name.strip_suffix("?*") == Some(&group.name));
        let (share, hit) = twin.map_or((0.0, 0.0), |twin| (twin.share, twin.hit));
        let all = group.share + share;
        KeyGroup { share: all, hit: (group.share * group.hit + share * hit) / all, ..group.clone() }
    };
    groups.iter().filter(|group| !has_twin(group)).map(with_twin).collect()
}

/// The groups of both logs, by their names.
fn group_changes(before: &[KeyGroup], after: &[KeyGroup]) -> Vec<GroupChange> {
    let twins: Vec<&str> = before.iter().chain(after).filter_map(|group| group.name.strip_suffix("?*")).collect();
    let (before, after) = (&joined(before, after), &joined(after, before));
    let new = after.iter().filter(|group| before.iter().all(|old| old.name != group.name));
    let change = |named: &KeyGroup| {
        let both = [before, after].map(|groups| groups.iter().find(|group| group.name == named.name));
        GroupChange {
            name: named.name.clone(),
            shares: both.map(|group| Some(group?.share)),
            hits: both.map(|group| group.filter(|group| !group.is_hit_unknown).map(|group| group.hit)),
            has_twin: both.iter().all(Option::is_some) && twins.contains(&&*named.name),
        }
    };
    let mut changes: Vec<GroupChange> = before.iter().chain(new).map(change).collect();
    let size = |change: &GroupChange| change.gain().map_or(0.0, f64::abs);
    changes.sort_short(|a, b| size(b).total_cmp(&size(a)));
    changes
}

fn newly_shared(before: &[KeyGroup], after: &[KeyGroup]) -> Vec<String> {
    // Keys that were all new had no chance to hit.
    let had_chance = |old: &KeyGroup| old.reason.as_ref().is_some_and(|reason| reason.id != "first_request");
    let was_refused = |old: &&KeyGroup| old.hit == 0.0 && !old.is_hit_unknown && had_chance(old);
    let hits_now = |old: &&KeyGroup| after.iter().any(|new| new.name == old.name && new.hit >= LEAST_SHARED);
    before.iter().filter(was_refused).filter(hits_now).map(|old| old.name.clone()).collect()
}

fn cause_changes(both: [&Diagnosis; 2]) -> Vec<CauseChange> {
    let (findings, mut changes) = (both.map(Diagnosis::findings), Vec::<CauseChange>::new());
    for cause in findings.iter().flatten() {
        if changes.iter().all(|change| change.kind != cause.kind) {
            let shares =
                findings.each_ref().map(|own| own.iter().find(|own| own.kind == cause.kind).map(|own| own.share));
            changes.push(CauseChange { kind: cause.kind.clone(), what: cause.what.clone(), shares });
        }
    }
    changes
}

/// `is_chosen` tells the groups that were to be kept longer. Most of their requests must show it.
fn are_kept_longer(before: &[KeyGroup], after: &[KeyGroup], is_chosen: impl Fn(&KeyGroup) -> bool) -> Option<bool> {
    let (mut longer, mut all) = (0.0, 0.0);
    for old in before.iter().filter(|old| old.ttl.is_normal() && is_chosen(old)) {
        let Some(new) = after.iter().find(|new| new.name == old.name) else { continue };
        // A TTL that the log no longer shows may as well be hidden by evictions.
        longer +=
            if new.ttl >= RAISED * old.ttl && (new.ttl.is_finite() || new.hit > old.hit) { old.share } else { 0.0 };
        all += old.share;
    }
    (all > 0.0).then_some(longer > all / 2.0)
}

fn is_made(lever: &Lever, both: [&Diagnosis; 2], [old, new]: [&AsLogged; 2], causes: &[CauseChange]) -> Option<bool> {
    let has_eased = |kind: &str| {
        let [before, after] = causes.iter().find(|cause| cause.kind == kind)?.shares.map(|share| share.unwrap_or(0.0));
        // A lever may take away only a part of its cause.
        let promised = if lever.kind == "pass" { lever.gain.min(before) } else { before };
        let has_eased = before - after >= promised / 2.0;
        // A cause that is gone without any gain may only be missing from a log that is written otherwise.
        (!has_eased || lever.gain < USUAL_ERROR || both[1].logged? - both[0].logged? > lever.gain / 4.0)
            .then_some(has_eased)
    };
    let [before, after] = both.map(|diagnosis| &diagnosis.groups[..]);
    let has_more_grace = new.grace > RAISED * old.grace;
    match lever.kind {
        "memory" if both[0].causes.iter().any(|cause| cause.kind == "keys") => None,
        "memory" => Some(new.room? >= RAISED * old.room?),
        "ttl" if lever.flag.0 == "rule" => {
            let name = lever.flag.1.rsplit_once('=')?.0;
            are_kept_longer(before, after, |group| group.name == name)
        }
        "ttl" => are_kept_longer(before, after, |_| true),
        "grace" => Some(has_more_grace),
        "idle" => Some(new.idle > RAISED * old.idle),
        "min-uses" => Some(new.min_uses != old.min_uses),
        "key" => has_eased("tracking"),
        "route" => has_eased("nodes"),
        "pass" => has_eased("passes"),
        // Stale copies end a stampede too.
        "lock" if has_more_grace => None,
        "lock" => has_eased("stampede"),
        "vary" | "flush" | "keys" | "large" => has_eased(lever.kind),
        _ => None,
    }
}

impl GroupChange {
    /// What its own hit rate has added to the whole one, at the mean of its two shares.
    pub fn gain(&self) -> Option<f64> {
        Some((self.shares[0]? + self.shares[1]?) / 2.0 * (self.hits[1]? - self.hits[0]?))
    }
}

impl Comparison {
    /// `None` unless both are of learned caches as they were, and count the same.
    pub fn of(before: &Diagnosis, after: &Diagnosis) -> Option<Self> {
        let logged =
            [before.as_logged.as_ref()?, after.as_logged.as_ref().filter(|_| before.counted == after.counted)?];
        let causes = cause_changes([before, after]);
        let promise =
            |lever: &Lever| Promise { lever: lever.clone(), is_made: is_made(lever, [before, after], logged, &causes) };
        Some(Self {
            names: logged.map(|log| log.name.clone()),
            hits: [before.logged?, after.logged?],
            promises: before.levers.iter().map(promise).collect(),
            groups: group_changes(&before.groups, &after.groups),
            overlap: overlap(&before.groups, &after.groups),
            is_warming_up: logged.map(|log| log.is_warming_up),
            newly_shared: newly_shared(&before.groups, &after.groups),
            causes,
        })
    }

    pub fn is_of_one_site(&self) -> bool {
        self.overlap >= SAME_SITE
    }

    pub fn gain(&self) -> f64 {
        self.hits[1] - self.hits[0]
    }

    pub fn headline(&self) -> String {
        // The difference is that of the two figures as they are shown.
        let [from, to] = self.hits.map(|hit| (1000.0 * hit).round() / 1000.0);
        let [before, after] = [from, to].map(tenths);
        let change =
            format!("The hit rate went from {before} to {after}, which is {} points.", signed_tenths(to - from));
        let made: Vec<&Promise> = self.promises.iter().filter(|promise| promise.is_made == Some(true)).collect();
        match made[..] {
            _ if self.promises.is_empty() || !self.is_of_one_site() => change,
            [] => format!("{change} The later log does not show that a suggested change was made."),
            [only] => {
                let (low, high) = only.lever.range.unwrap_or((only.lever.gain, only.lever.gain));
                let verdict = match self.gain() {
                    gain if gain < low - USUAL_ERROR => ", so it fell short",
                    gain if gain > high + USUAL_ERROR => ", so something else has helped too",
                    _ => "",
                };
                format!("{change} “{}” promised {}{verdict}.", only.lever.what, only.lever.gain_with_range())
            }
            _ => {
                let gains: Vec<String> = made.iter().map(|promise| promise.lever.gain_text()).collect();
                let gains = listed(&gains);
                format!("{change} It shows {} changes, which promised {gains}, each alone.", made.len())
            }
        }
    }

    /// Why the difference may be no gain, or not the changes' doing.
    pub fn doubts(&self) -> Vec<String> {
        let differs = format::share(1.0 - self.overlap);
        let of_traffic = match self.overlap {
            ..SAME_SITE => {
                Some("The two logs have few groups of keys in common, so they may be of different caches.".into())
            }
            ..SAME_TRAFFIC => {
                Some(format!("The traffic has changed too: {differs} of the requests have moved to other groups."))
            }
            _ => None,
        };
        let of_warmth = match self.is_warming_up {
            [false, true] => Some("The later cache was still warming up, so it will hit more than this."),
            [true, false] => Some("The earlier cache was still warming up, so some of the gain may be only from that."),
            _ => None,
        };
        let shared: Vec<&str> = self.newly_shared.iter().map(String::as_str).collect();
        let of_privacy = (!shared.is_empty()).then(|| {
            format!(
                "The cache now answers {} from a copy, which it never did before. Check at once that those are the \
                 same for everyone. If they are not, users are getting each other's responses.",
                listed(&shared)
            )
        });
        of_privacy.into_iter().chain(of_traffic).chain(of_warmth.map(String::from)).collect()
    }

    /// Those that have rows.
    pub fn tables(&self) -> Vec<Facts> {
        let promise = |promise: &Promise| {
            let seen = promise.is_made.map_or("cannot tell", |is_made| if is_made { "yes" } else { "no" });
            vec![promise.lever.what.clone(), promise.lever.gain_with_range(), seen.into()]
        };
        let cause = |cause: &CauseChange| {
            let [before, after] = cause.shares.map(|share| share.map_or("not found".into(), tenths));
            vec![cause.what.clone(), before, after]
        };
        let group = |group: &GroupChange| {
            let [before, after] = group.hits.map(|hit| hit.map_or("–".into(), tenths));
            let name = format!("{}{}", group.name, if group.has_twin { ", with any query" } else { "" });
            vec![name, before, after, group.gain().map_or("–".into(), signed_tenths)]
        };
        let matters = |group: &&GroupChange| match group.gain() {
            Some(gain) => gain.abs() >= LEAST_MOVE,
            None => group.shares.iter().flatten().any(|&share| share >= USUAL_ERROR),
        };
        let groups = self.groups.iter().filter(matters).take(MOST_GROUPS);
        let mut tables = vec![
            Facts::new(
                "What was promised",
                &["Change", "points", "followed"],
                self.promises.iter().map(promise).collect(),
            ),
            Facts::new("Misses by cause", &["Cause", "before", "after"], self.causes.iter().map(cause).collect()),
            Facts::new("Hits by group", &["Group", "before", "after", "points overall"], groups.map(group).collect()),
        ];
        tables.retain(|table| !table.rows.is_empty());
        tables
    }
}
