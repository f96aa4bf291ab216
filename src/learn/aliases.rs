//! Keys that differ only in their query: which would be one object without it, and whether they are the same.

use hashbrown::HashMap;
use xxhash_rust::xxh3::xxh3_64;

use super::inquiry::{Envelope, Inquiry, printable, quantile};
use super::tally::Tally;
use crate::sim::{EventLog, Item, NEVER};
use crate::workload::{Journal, Parameters};

/// Only so many parameters, the commonest, are tried.
const MOST_TRIED: usize = 12;
const FEWEST_COMPARED: usize = 20;
/// A shared copy may have expired or been evicted meanwhile, so only this share of the new keys must hit it.
const LEAST_SHARED_HITS: f64 = 0.4;
/// These mostly count visitors or defeat a browser's cache, but some sites use them otherwise.
const MAYBE_TRACKING: [&str; 7] = ["campaign", "ref", "referrer", "_", "cb", "cachebust", "cachebuster"];

/// For each item the first that it is one with under these parameters. `None` if that changes nothing.
pub fn under(journal: &Journal, log: &EventLog, parameters: &Parameters) -> Option<Vec<u32>> {
    if *parameters == Parameters::All || !journal.has_queries() {
        return None;
    }
    let key = |item: &Item| xxh3_64(&parameters.filter(journal.text(item.key as usize), false));
    let aliases = log.aliases(|item| (key(item), item.node, item.variant));
    aliases.iter().zip(0..).any(|(&alias, own)| alias != own).then_some(aliases)
}

/// Whether the real cache took them for one object: a new key hit far more often if its alias had come before.
pub fn were_shared(log: &EventLog, aliases: &[u32]) -> bool {
    let (mut is_seen, mut has_alias_come) = (vec![false; aliases.len()], vec![false; aliases.len()]);
    // The first requests of keys that came alone, and of those that came after an alias.
    let mut by_group = vec![[Tally::default(); 2]; log.groups];
    for event in &log.events {
        let (Some(verdict), object) = (event.verdict(), event.object as usize) else { continue };
        let alias = aliases[object] as usize;
        let has_come = std::mem::replace(&mut has_alias_come[alias], true);
        if !std::mem::replace(&mut is_seen[object], true) {
            by_group[usize::from(log.items[alias].group)][usize::from(has_come)].add(!verdict.is_hit());
        }
    }
    let [alone, after_alias] =
        [0, 1].map(|kind| by_group.iter().map(|group| group[kind]).fold(Tally::default(), Tally::and));
    let misses_if_apart = |[alone, after_alias]: [Tally; 2]| alone.rate() * after_alias.all as f64;
    // In a warm log a popular group's new keys hit anyway, so they are compared within their group too.
    let expected = misses_if_apart([alone, after_alias]).min(by_group.into_iter().map(misses_if_apart).sum());
    let misses_half_as_often = 2.0 * (after_alias.misses as f64) < expected;
    after_alias.all >= FEWEST_COMPARED && 1.0 - after_alias.rate() > LEAST_SHARED_HITS && misses_half_as_often
}

/// A group whose keys never repeat shows no rule of its own. If the same paths are never stored with another query or
/// with none, it is not stored either, and a shorter key would gain it nothing.
pub fn refuse_like_their_paths(inquiry: &mut Inquiry) {
    if inquiry.log.items.iter().all(|item| item.ttl > 0) {
        return;
    }
    let Some(paths) = under(inquiry.journal, &inquiry.log, &Parameters::None) else { return };
    let (mut is_refused, mut has_copy) = (vec![false; paths.len()], vec![false; inquiry.log.groups]);
    for (object, item) in inquiry.log.items.iter().enumerate() {
        is_refused[paths[object] as usize] |= item.ttl == 0;
        has_copy[usize::from(item.group)] |= inquiry.has_copy(object);
    }
    let mut by_group = vec![Tally::default(); inquiry.log.groups];
    for (item, &path) in inquiry.log.items.iter().zip(&paths) {
        by_group[usize::from(item.group)].add(is_refused[path as usize]);
    }
    for item in &mut inquiry.log.items {
        let (group, refused) = (usize::from(item.group), by_group[usize::from(item.group)]);
        if !has_copy[group] && refused.misses >= FEWEST_COMPARED && refused.rate() > 0.5 {
            item.ttl = 0;
        }
    }
}

/// Nor does such a group show its TTL. It is given that of the same paths without a query, unless a hit was older.
pub fn expire_like_their_paths(inquiry: &mut Inquiry) {
    let mut ttls = vec![Vec::new(); inquiry.log.groups];
    inquiry.log.items.iter().for_each(|item| ttls[usize::from(item.group)].push(item.ttl));
    let mut of_twin = |(name, envelope): (&String, &Envelope)| {
        let twin = inquiry.names.iter().position(|other| Some(other.as_str()) == name.strip_suffix("?*"))?;
        quantile(&mut ttls[twin], 0.5).filter(|&ttl| ttl > envelope.oldest)
    };
    let of_twins: Vec<Option<u64>> = inquiry.names.iter().zip(&inquiry.envelopes).map(&mut of_twin).collect();
    for item in inquiry.log.items.iter_mut().filter(|item| item.ttl == NEVER) {
        item.ttl = of_twins[usize::from(item.group)].unwrap_or(NEVER);
    }
}

pub fn names(key: &[u8]) -> impl Iterator<Item = &[u8]> {
    let query = memchr::memchr(b'?', key).map_or(&[][..], |mark| &key[mark + 1..]);
    query
        .split(|&byte| byte == b'&')
        .filter_map(|pair| pair.split(|&byte| byte == b'=').next())
        .filter(|name| !name.is_empty())
}

/// Whether keys that differ only in these parameters have one size, although sizes differ from object to object.
fn changes_no_size(journal: &Journal, log: &EventLog, parameters: &Parameters) -> bool {
    // A page that repeats its own address differs by a few bytes.
    let is_alike = |a: u32, b: u32| a.abs_diff(b) <= a / 200;
    let aliases = under(journal, log, parameters).unwrap_or_default();
    let pairs = aliases.iter().zip(0..).filter(|(alias, own)| *alias != own).map(|(&alias, own)| [alias, own]);
    let sizes: Vec<[u32; 2]> = pairs
        .map(|pair| pair.map(|object| log.items[object as usize].size))
        .filter(|sizes| !sizes.contains(&0))
        .collect();
    let alike = sizes.iter().filter(|[first, own]| is_alike(*first, *own)).count();
    let alike_by_chance = sizes.windows(2).filter(|pair| is_alike(pair[0][1], pair[1][1])).count();
    // Some clients get a page compressed and some do not.
    let (nearly_all_alike, sizes_differ) = (5 * alike >= 4 * sizes.len(), 2 * alike_by_chance < sizes.len());
    sizes.len() >= FEWEST_COMPARED && nearly_all_alike && sizes_differ
}

/// The names that many keys have in their query, the commonest first.
pub fn common_parameters(journal: &Journal) -> Vec<String> {
    if !journal.has_queries() {
        return Vec::new();
    }
    let mut keys: HashMap<&[u8], usize> = HashMap::new();
    let all = (0..journal.objects.len()).flat_map(|object| names(journal.text(object)));
    all.for_each(|name| *keys.entry(name).or_default() += 1);
    let mut common: Vec<(&[u8], usize)> = keys.into_iter().filter(|&(_, keys)| keys >= FEWEST_COMPARED).collect();
    common.sort_unstable_by_key(|&(name, keys)| (std::cmp::Reverse(keys), name));
    common.into_iter().map(|(name, _)| printable(name)).collect()
}

/// The log's tracking parameters, the commonest first. A signature or a token changes no size either, and without it in
/// the key a hit would skip the origin's access check. No log tells the two kinds apart, so only known names count.
pub fn tracking_parameters(journal: &Journal, log: &EventLog) -> Vec<String> {
    let untracked = Parameters::untracked();
    let is_sure = |name: &str| {
        let is_plain = name.bytes().all(|byte| byte.is_ascii_alphabetic() || byte == b'_');
        is_plain && untracked.filter(name.as_bytes(), true).is_empty()
    };
    let mut commonest = common_parameters(journal);
    commonest.retain(|name| is_sure(name) || MAYBE_TRACKING.contains(&&**name));
    let is_idle =
        |name: &String| is_sure(name) || changes_no_size(journal, log, &Parameters::AllBut(vec![name.clone()]));
    commonest.into_iter().take(MOST_TRIED).filter(is_idle).collect()
}
