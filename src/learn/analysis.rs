//! What a log shows of its cache's rules, whatever its size was.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::histories::Histories;
use super::{aliases, groups, look_aside, ticks, ttl};
use crate::sim::server_replay::scrambled;
use crate::sim::{Event, EventLog, Item, NEVER, Operation};
use crate::workload::{Action, Entry, Journal, Parameters, TtlRule, Verdict};

/// A log is warm if a larger share of its keys hit at once.
const WARM_SHARE: f64 = 0.02;
/// Fewer such keys may be chance, such as two lines that were logged out of order.
const FEWEST_WARM_KEYS: usize = 5;
/// A group counts as always passed at so many passes for each lookup, which forgives a few stray lines.
const ALWAYS_PASSED: u64 = 50;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct KeyGroup {
    pub name: String,
    /// One of its keys.
    pub example: Vec<u8>,
    /// The median of its keys' TTLs in ticks: 0 for never stored, and `NEVER` where the log shows no limit.
    pub ttl: u64,
    /// Whether the user has given that TTL, which then holds for all of its keys.
    pub is_corrected: bool,
    /// The share of its requests that the log shows as hits.
    pub logged: f64,
}

/// Times are in ticks.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Findings {
    pub groups: Vec<KeyGroup>,
    pub grace: u64,
    pub min_uses: u8,
    pub idle: u64,
    /// Whether the TTLs are those that the writes give, and so are known beyond the log's length.
    pub has_written_ttls: bool,
    pub is_warm: bool,
    /// Whether copies from before the log were still there in its second half. A first request that misses may then
    /// follow an eviction that the log does not show, so a replay cannot tell what another size would do.
    pub is_shorter_than_a_stay: bool,
    pub span: u64,
    /// The share of the log's keys that it was learned from.
    pub sampling: f64,
    /// The share of the whole log's requests that one miss in that sample stands for.
    pub miss_worth: f64,
    /// By the log's verdicts: its hit rate, that of its second half, and the error that sampling gives them.
    pub logged: Option<f64>,
    pub logged_late: f64,
    pub sampling_error: f64,
    /// The parameters that the real cache had in its key.
    pub parameters: Parameters,
    /// The parameters that are known to be for tracking, and on which the size does not depend.
    pub tracking_parameters: Vec<String>,
}

impl Findings {
    /// With the user's TTLs for the groups that they name.
    pub fn corrected(&self, corrections: &[TtlRule]) -> Self {
        let mut findings = self.clone();
        for group in &mut findings.groups {
            if let Some(correction) = corrections.iter().find(|correction| correction.pattern == group.name) {
                (group.ttl, group.is_corrected) = (ticks(correction.seconds), true);
            }
        }
        findings
    }
}

pub struct Analysis {
    pub log: Arc<EventLog>,
    pub findings: Findings,
}

fn web_events(entries: &[Entry], items: &[Item], groups: usize) -> Vec<Event> {
    let mut counts = vec![[0u64; 2]; groups];
    for entry in entries.iter().filter(|entry| entry.action != Action::Other) {
        counts[usize::from(items[entry.object as usize].group)]
            [usize::from(entry.action == Action::Read(Some(Verdict::Passed)))] += 1;
    }
    let event = |entry: &Entry| {
        let [looked_up, passed] = counts[usize::from(items[entry.object as usize].group)];
        let operation = match entry.action {
            // A group that is always passed is one that is never stored, and a rule could change that.
            Action::Read(Some(Verdict::Passed)) if passed > ALWAYS_PASSED * looked_up => {
                Operation::Read(Some(Verdict::Miss))
            }
            Action::Read(verdict) if verdict != Some(Verdict::Passed) => Operation::Read(verdict),
            _ => Operation::Pass,
        };
        Event { ticks: entry.ticks, object: entry.object, operation }
    };
    entries.iter().map(event).collect()
}

/// The parameters that the verdicts show to be in the key. Events for keys that differ only in others get one object.
fn settle_key(journal: &Journal, events: &mut [Event]) -> Parameters {
    for parameters in [journal.parameters.clone(), Parameters::None] {
        if let Some(aliases) =
            aliases::under(journal, &parameters).filter(|aliases| aliases::were_shared(events, aliases))
        {
            events.iter_mut().for_each(|event| event.object = aliases[event.object as usize]);
            return parameters;
        }
    }
    Parameters::All
}

/// Gives an age that fits to each key that hit before it was ever fetched. Returns whether there are many.
fn note_warm_keys(log: &mut EventLog, histories: &Histories, grace: u64) -> bool {
    let mut is_touched = vec![false; log.items.len()];
    let (mut keys, mut warm) = (0.0, 0.0);
    for event in log.events.iter().filter(|event| event.operation != Operation::Pass) {
        let (object, item) = (event.object as usize, &mut log.items[event.object as usize]);
        let (false, Operation::Read(Some(verdict))) =
            (std::mem::replace(&mut is_touched[object], true), event.operation)
        else {
            continue;
        };
        keys += 1.0;
        if !verdict.is_hit() {
            continue;
        }
        warm += 1.0;
        let reads = histories.of(object);
        let since = |at: usize| reads.get(at).map(|read| read.ticks - event.ticks);
        let hits = reads.iter().take_while(|read| read.verdict == Verdict::Hit).count();
        // It was fresh at the last of those hits, and is taken to have expired by the verdict after it.
        let (least, most) = (since(hits.saturating_sub(1)).unwrap_or(0), since(hits).unwrap_or(NEVER).min(item.ttl));
        let chance = f64::from(scrambled(event.object)) / f64::from(u32::MAX);
        let left = if least < most {
            least + (chance * (most - least) as f64) as u64
        } else {
            (chance * item.ttl as f64) as u64
        };
        item.first_age = Some(match item.ttl {
            NEVER => 0,
            ttl if hits == 0 && grace > 0 => ttl + 1000,
            ttl => ttl.saturating_sub(left + 1),
        });
    }
    warm > WARM_SHARE * keys
}

/// Whether the keys that first appear in the second half, which is the one that predictions go by, hit at once too.
fn is_still_warm_late(log: &EventLog) -> bool {
    let mut is_seen = vec![false; log.items.len()];
    let (mut keys, mut warm) = (0, 0);
    for (place, event) in log.events.iter().enumerate().filter(|(_, event)| event.operation != Operation::Pass) {
        let is_new = !std::mem::replace(&mut is_seen[event.object as usize], true);
        if is_new && event.is_request() && 2 * place >= log.events.len() && log.items[event.object as usize].ttl > 0 {
            keys += 1;
            warm += usize::from(is_logged_hit(event));
        }
    }
    warm >= FEWEST_WARM_KEYS && warm as f64 > WARM_SHARE * f64::from(keys)
}

/// A group's objects, each as its TTL and its number.
type Members = Vec<(u64, usize)>;

fn describe(journal: &Journal, log: &EventLog, names: Vec<String>) -> Vec<KeyGroup> {
    let mut members: Vec<Members> = vec![Vec::new(); names.len()];
    log.items.iter().enumerate().for_each(|(object, item)| members[usize::from(item.group)].push((item.ttl, object)));
    let mut counts = vec![[0.0; 2]; names.len()];
    for event in log.events.iter().filter(|event| event.is_request()) {
        counts[usize::from(log.items[event.object as usize].group)][usize::from(is_logged_hit(event))] += 1.0;
    }
    let group = |((name, mut members), [misses, hits]): ((String, Members), [f64; 2])| {
        let middle = members.len() / 2;
        let (ttl, example) = if members.is_empty() { (0, 0) } else { *members.select_nth_unstable(middle).1 };
        KeyGroup {
            name,
            example: journal.text(example).into(),
            ttl,
            is_corrected: false,
            logged: hits / (hits + misses).max(1.0),
        }
    };
    names.into_iter().zip(members).zip(counts).map(group).collect()
}

fn is_logged_hit(event: &Event) -> bool {
    matches!(event.operation, Operation::Read(Some(verdict)) if verdict.is_hit())
}

impl Analysis {
    pub fn has_key_for(&self, rule: &TtlRule, journal: &Journal) -> bool {
        let group = |item: &Item| &self.findings.groups[usize::from(item.group)].name;
        self.log.items.iter().enumerate().any(|(object, item)| rule.covers(group(item), journal.text(object)))
    }

    pub fn of(journal: &Journal) -> Self {
        let (group_of, mut names) = groups::sort(journal);
        let item = |(object, &group): (usize, &u16)| Item {
            size: journal.objects[object].size,
            key_size: journal.text(object).len() as u16,
            group,
            ttl: NEVER,
            first_age: None,
        };
        let mut items: Vec<Item> = group_of.iter().enumerate().map(item).collect();
        let semantics = journal.semantics;
        let mut events = if semantics.is_look_aside {
            look_aside::events(journal, &mut items, names.len())
        } else {
            web_events(&journal.entries, &items, names.len())
        };
        let parameters = settle_key(journal, &mut events);
        let has_verdicts = events.iter().any(|event| matches!(event.operation, Operation::Read(Some(_))));
        let mut log = EventLog { events, items, groups: names.len(), sampling: journal.sampling() };

        let histories = Histories::new(&log, semantics.is_like_nginx);
        let (mut grace, mut idle, mut min_uses) = (0, NEVER, 1);
        if has_verdicts && !semantics.is_look_aside {
            grace = ttl::learn(&mut log, &mut names, &histories, semantics.usual_grace);
            idle = if semantics.is_like_nginx { ttl::idle_timeout(&log, &histories) } else { NEVER };
            min_uses = histories.min_uses as u8;
        }
        let is_warm = note_warm_keys(&mut log, &histories, grace);

        let mut misses = vec![0.0; log.items.len()];
        let requests = || log.events.iter().filter(|event| event.is_request());
        requests().filter(|event| !is_logged_hit(event)).for_each(|event| misses[event.object as usize] += 1.0);
        // Whether a hot key is in the sample sways its requests, but hardly its misses.
        let miss_worth = match log.sampling < 1.0 {
            false => 1.0 / requests().count().max(1) as f64,
            true if journal.hits == 0 => 1.0 / (log.sampling * journal.requests as f64),
            // The whole log's misses are known, and the sample is scaled to them.
            true => (1.0 - journal.hits as f64 / journal.requests as f64) / misses.iter().sum::<f64>().max(1.0),
        };
        let late: Vec<bool> =
            log.events[log.events.len() / 2..].iter().filter(|event| event.is_request()).map(is_logged_hit).collect();
        let findings = Findings {
            groups: describe(journal, &log, names),
            grace,
            min_uses,
            idle,
            has_written_ttls: semantics.is_look_aside,
            is_warm,
            is_shorter_than_a_stay: is_warm && is_still_warm_late(&log),
            span: journal.ticks(),
            sampling: log.sampling,
            miss_worth,
            logged: has_verdicts.then(|| (1.0 - miss_worth * misses.iter().sum::<f64>()).max(0.0)),
            logged_late: late.iter().filter(|&&is_hit| is_hit).count() as f64 / late.len().max(1) as f64,
            // Two standard deviations of the misses, where each key is in the sample by chance.
            sampling_error: 2.0
                * miss_worth
                * ((1.0 - log.sampling) * misses.iter().map(|own| own * own).sum::<f64>()).sqrt(),
            tracking_parameters: if parameters == Parameters::None {
                Vec::new()
            } else {
                aliases::tracking_parameters(journal, &log.items)
            },
            parameters,
        };
        Self { log: Arc::new(log), findings }
    }
}
