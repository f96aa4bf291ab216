//! Keys that differ only in their query: which would be one object without it, and whether they are the same.

use hashbrown::HashMap;
use xxhash_rust::xxh3::xxh3_64;

use crate::sim::{Event, Item, Operation};
use crate::workload::{Journal, Parameters};

/// Only so many parameters, the commonest, are tried.
const MOST_TRIED: usize = 6;
const FEWEST_COMPARED: usize = 20;
/// A shared copy may have expired or been evicted meanwhile, so only this share of the new keys must hit it.
const LEAST_SHARED_HITS: f64 = 0.4;
/// Parameters that only count visitors or defeat a browser's cache, beside the `utm_` family.
const TRACKING: &str = "gclid gclsrc gbraid wbraid dclid gad_source gad_campaignid srsltid fbclid igshid msclkid \
    twclid ttclid yclid li_fat_id mc_cid mc_eid _ga _gl _hsenc _hsmi mkt_tok pk_campaign pk_kwd mtm_campaign mtm_kwd \
    campaign ref referrer _ cb cachebust cachebuster";

/// For each object the first that has its key under these parameters. `None` if no two share one.
pub fn under(journal: &Journal, parameters: &Parameters) -> Option<Vec<u32>> {
    let objects = 0..journal.objects.len();
    if *parameters == Parameters::All || !objects.clone().any(|object| journal.text(object).contains(&b'?')) {
        return None;
    }
    let mut first: HashMap<u64, u32> = HashMap::with_capacity(objects.len());
    let alias =
        |object: usize| *first.entry(xxh3_64(&parameters.filter(journal.text(object), false))).or_insert(object as u32);
    let aliases: Vec<u32> = objects.map(alias).collect();
    (first.len() < aliases.len()).then_some(aliases)
}

/// Whether the real cache took them for one object: a new key hit far more often if its alias had come before.
pub fn were_shared(events: &[Event], aliases: &[u32]) -> bool {
    let (mut is_seen, mut has_alias_come) = (vec![false; aliases.len()], vec![false; aliases.len()]);
    let mut counts = [[0.0; 2]; 2];
    for event in events {
        let (Operation::Read(Some(verdict)), object) = (event.operation, event.object as usize) else { continue };
        let has_come = std::mem::replace(&mut has_alias_come[aliases[object] as usize], true);
        if !std::mem::replace(&mut is_seen[object], true) {
            counts[usize::from(has_come)][0] += f64::from(u8::from(verdict.is_hit()));
            counts[usize::from(has_come)][1] += 1.0;
        }
    }
    let [alone, after_alias] = counts.map(|[hits, requests]| hits / requests.max(1.0));
    let misses_half_as_often = 1.0 - after_alias < 0.5 * (1.0 - alone);
    counts[1][1] >= FEWEST_COMPARED as f64 && after_alias > LEAST_SHARED_HITS && misses_half_as_often
}

fn names(key: &[u8]) -> impl Iterator<Item = &[u8]> {
    let query = memchr::memchr(b'?', key).map_or(&[][..], |mark| &key[mark + 1..]);
    query
        .split(|&byte| byte == b'&')
        .filter_map(|pair| pair.split(|&byte| byte == b'=').next())
        .filter(|name| !name.is_empty())
}

/// A signature or a token does not change the size either, and without it in the key a hit would skip the origin's
/// access check. No log tells the two kinds apart, so only known names count.
fn is_for_tracking(name: &[u8]) -> bool {
    let is_utm = name.strip_prefix(b"utm_").is_some_and(|rest| rest.iter().all(u8::is_ascii_alphabetic));
    is_utm || TRACKING.split(' ').any(|known| known.as_bytes() == name)
}

/// The tracking parameters on which the size does not depend, although sizes differ from object to object.
pub fn tracking_parameters(journal: &Journal, items: &[Item]) -> Vec<String> {
    let mut keys: HashMap<&[u8], usize> = HashMap::new();
    (0..items.len())
        .flat_map(|object| names(journal.text(object)))
        .filter(|name| is_for_tracking(name))
        .for_each(|name| *keys.entry(name).or_default() += 1);
    let mut commonest: Vec<(&[u8], usize)> = keys.into_iter().filter(|&(_, keys)| keys >= FEWEST_COMPARED).collect();
    commonest.sort_unstable_by_key(|&(name, keys)| (std::cmp::Reverse(keys), name));
    // A page that repeats its own address differs by a few bytes.
    let is_alike = |a: u32, b: u32| a.abs_diff(b) <= a / 200;
    let changes_nothing = |name: &String| {
        let Some(aliases) = under(journal, &Parameters::AllBut(vec![name.clone()])) else { return false };
        let pairs = aliases.iter().zip(0..).filter(|(alias, own)| *alias != own).map(|(&alias, own)| [alias, own]);
        let sizes: Vec<[u32; 2]> = pairs
            .map(|pair| pair.map(|object| items[object as usize].size))
            .filter(|sizes| !sizes.contains(&0))
            .collect();
        let alike = sizes.iter().filter(|[first, own]| is_alike(*first, *own)).count();
        let alike_by_chance = sizes.windows(2).filter(|pair| is_alike(pair[0][1], pair[1][1])).count();
        let (nearly_all_alike, sizes_differ) = (20 * alike >= 19 * sizes.len(), 2 * alike_by_chance < sizes.len());
        sizes.len() >= FEWEST_COMPARED && nearly_all_alike && sizes_differ
    };
    commonest
        .into_iter()
        .take(MOST_TRIED)
        .map(|(name, _)| String::from_utf8_lossy(name).into_owned())
        .filter(changes_nothing)
        .collect()
}
