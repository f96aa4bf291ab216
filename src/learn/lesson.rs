//! What a log teaches of its cache's rules, whatever its size was.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::histories::Histories;
use super::{aliases, groups, look_aside, ttl};
use crate::sim::NEVER;
use crate::sim::ruled::{Deed, Item, Script, Step};
use crate::workload::journal::{Action, Entry, Journal};
use crate::workload::{Parameters, Verdict};

/// A log is warm if a larger share of its keys hit at once.
const WARM_SHARE: f64 = 0.02;
/// Fewer such keys may be chance, such as two lines that were logged out of order.
const FEWEST_WARM_KEYS: usize = 5;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct KeyGroup {
    pub name: String,
    /// One of its keys.
    pub example: Vec<u8>,
    /// The median of its keys' TTLs in ticks: 0 for never stored, and `NEVER` where the log shows no limit.
    pub ttl: u64,
    /// The share of its requests that the log shows as hits.
    pub logged: f64,
}

/// Times are in ticks.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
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
    /// What a miss of that sample is worth, as a share of the whole log's requests.
    pub miss_worth: f64,
    /// By the log's verdicts: its hit rate, that of its second half, and the error that sampling gives them.
    pub logged: Option<f64>,
    pub logged_late: f64,
    pub sampling_error: f64,
    /// The parameters that the real cache had in its key.
    pub parameters: Parameters,
    /// Those of them that are known to be for tracking, and on which the size does not depend.
    pub tracking_parameters: Vec<String>,
}

pub struct Lesson {
    pub script: Arc<Script>,
    pub findings: Findings,
}

fn web_steps(entries: &[Entry], items: &[Item], groups: usize) -> Vec<Step> {
    let mut counts = vec![[0u64; 2]; groups];
    for entry in entries.iter().filter(|entry| entry.action != Action::Other) {
        counts[usize::from(items[entry.object as usize].group)]
            [usize::from(entry.action == Action::Read(Some(Verdict::Passed)))] += 1;
    }
    let step = |entry: &Entry| {
        let [looked_up, passed] = counts[usize::from(items[entry.object as usize].group)];
        let deed = match entry.action {
            // A group that is always passed is one that is never stored, and a rule could change that.
            Action::Read(Some(Verdict::Passed)) if passed > 50 * looked_up => Deed::Read(Some(Verdict::Miss)),
            Action::Read(verdict) if verdict != Some(Verdict::Passed) => Deed::Read(verdict),
            _ => Deed::Pass,
        };
        Step { ticks: entry.ticks, object: entry.object, deed }
    };
    entries.iter().map(step).collect()
}

/// The parameters that the verdicts show to be in the key. Steps for keys that differ only in others get one object.
fn settle_key(journal: &Journal, steps: &mut [Step]) -> Parameters {
    for parameters in [journal.parameters.clone(), Parameters::None] {
        if let Some(aliases) =
            aliases::under(journal, &parameters).filter(|aliases| aliases::were_shared(steps, aliases))
        {
            steps.iter_mut().for_each(|step| step.object = aliases[step.object as usize]);
            return parameters;
        }
    }
    Parameters::All
}

/// Gives an age that fits to each key that hit before it was ever fetched. Returns whether there are many.
fn note_warm_keys(script: &mut Script, histories: &Histories, grace: u64) -> bool {
    let mut is_touched = vec![false; script.items.len()];
    let (mut keys, mut warm) = (0.0, 0.0);
    for step in script.steps.iter().filter(|step| step.deed != Deed::Pass) {
        let (object, item) = (step.object as usize, &mut script.items[step.object as usize]);
        let (false, Deed::Read(Some(verdict))) = (std::mem::replace(&mut is_touched[object], true), step.deed) else {
            continue;
        };
        keys += 1.0;
        if !verdict.is_hit() {
            continue;
        }
        warm += 1.0;
        let reads = histories.of(object);
        let since = |at: usize| reads.get(at).map(|read| read.ticks - step.ticks);
        let hits = reads.iter().take_while(|read| read.verdict == Verdict::Hit).count();
        // It was fresh at the last of those hits, and is taken to have expired by the verdict after it.
        let (least, most) = (since(hits.saturating_sub(1)).unwrap_or(0), since(hits).unwrap_or(NEVER).min(item.ttl));
        let chance = f64::from(step.object.wrapping_mul(0x9E37_79B9)) / f64::from(u32::MAX);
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
fn is_still_warm_late(script: &Script) -> bool {
    let mut is_seen = vec![false; script.items.len()];
    let (mut keys, mut warm) = (0, 0);
    for (place, step) in script.steps.iter().enumerate().filter(|(_, step)| step.deed != Deed::Pass) {
        let is_new = !std::mem::replace(&mut is_seen[step.object as usize], true);
        if is_new && step.is_request() && 2 * place >= script.steps.len() && script.items[step.object as usize].ttl > 0
        {
            keys += 1;
            warm += usize::from(is_logged_hit(step));
        }
    }
    warm >= FEWEST_WARM_KEYS && warm as f64 > WARM_SHARE * f64::from(keys)
}

/// The TTL and the number of each object of a group.
type Members = Vec<(u64, usize)>;

fn describe(journal: &Journal, script: &Script, names: Vec<String>) -> Vec<KeyGroup> {
    let mut members: Vec<Members> = vec![Vec::new(); names.len()];
    script
        .items
        .iter()
        .enumerate()
        .for_each(|(object, item)| members[usize::from(item.group)].push((item.ttl, object)));
    let mut counts = vec![[0.0; 2]; names.len()];
    for step in script.steps.iter().filter(|step| step.is_request()) {
        counts[usize::from(script.items[step.object as usize].group)][usize::from(is_logged_hit(step))] += 1.0;
    }
    let group = |((name, mut members), [misses, hits]): ((String, Members), [f64; 2])| {
        let middle = members.len() / 2;
        let (ttl, example) = if members.is_empty() { (0, 0) } else { *members.select_nth_unstable(middle).1 };
        KeyGroup { name, example: journal.text(example).into(), ttl, logged: hits / (hits + misses).max(1.0) }
    };
    names.into_iter().zip(members).zip(counts).map(group).collect()
}

fn is_logged_hit(step: &Step) -> bool {
    matches!(step.deed, Deed::Read(Some(verdict)) if verdict.is_hit())
}

impl Lesson {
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
        let manner = journal.manner;
        let mut steps = if manner.is_look_aside {
            look_aside::steps(journal, &mut items, names.len())
        } else {
            web_steps(&journal.entries, &items, names.len())
        };
        let parameters = settle_key(journal, &mut steps);
        let has_verdicts = steps.iter().any(|step| matches!(step.deed, Deed::Read(Some(_))));
        let mut script = Script { steps, items, groups: names.len(), sampling: journal.sampling() };

        let histories = Histories::new(&script, manner.is_like_nginx);
        let (mut grace, mut idle, mut min_uses) = (0, NEVER, 1);
        if has_verdicts && !manner.is_look_aside {
            grace = ttl::learn(&mut script, &mut names, &histories, manner.usual_grace);
            idle = if manner.is_like_nginx { ttl::idle_timeout(&script, &histories) } else { NEVER };
            min_uses = histories.min_uses as u8;
        }
        let is_warm = note_warm_keys(&mut script, &histories, grace);

        let mut misses = vec![0.0; script.items.len()];
        let requests = || script.steps.iter().filter(|step| step.is_request());
        requests().filter(|step| !is_logged_hit(step)).for_each(|step| misses[step.object as usize] += 1.0);
        // Whether a hot key is in the sample sways its requests, but hardly its misses.
        let miss_worth = match script.sampling < 1.0 {
            false => 1.0 / requests().count().max(1) as f64,
            true if journal.hits == 0 => 1.0 / (script.sampling * journal.requests as f64),
            // The whole log's misses are known, and the sample is scaled to them.
            true => (1.0 - journal.hits as f64 / journal.requests as f64) / misses.iter().sum::<f64>().max(1.0),
        };
        let late: Vec<bool> =
            script.steps[script.steps.len() / 2..].iter().filter(|step| step.is_request()).map(is_logged_hit).collect();
        let findings = Findings {
            groups: describe(journal, &script, names),
            grace,
            min_uses,
            idle,
            has_written_ttls: manner.is_look_aside,
            is_warm,
            is_shorter_than_a_stay: is_warm && is_still_warm_late(&script),
            span: journal.ticks(),
            sampling: script.sampling,
            miss_worth,
            logged: has_verdicts.then(|| (1.0 - miss_worth * misses.iter().sum::<f64>()).max(0.0)),
            logged_late: late.iter().filter(|&&is_hit| is_hit).count() as f64 / late.len().max(1) as f64,
            sampling_error: 2.0
                * miss_worth
                * ((1.0 - script.sampling) * misses.iter().map(|own| own * own).sum::<f64>()).sqrt(),
            tracking_parameters: if parameters == Parameters::None {
                Vec::new()
            } else {
                aliases::tracking_parameters(journal, &script.items)
            },
            parameters,
        };
        Self { script: Arc::new(script), findings }
    }
}
