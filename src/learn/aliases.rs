//! Keys that differ only in their query: which would be one object without it, and whether they are the same.

use hashbrown::HashMap;
use xxhash_rust::xxh3::xxh3_64;

use crate::sim::ruled::{Deed, Item, Step};
use crate::workload::Parameters;
use crate::workload::journal::Journal;

/// Only so many parameters, the commonest, are tried.
const MOST_TRIED: usize = 6;
const FEWEST_COMPARED: usize = 20;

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
pub fn were_shared(steps: &[Step], aliases: &[u32]) -> bool {
    let (mut is_seen, mut has_alias_come) = (vec![false; aliases.len()], vec![false; aliases.len()]);
    let mut counts = [[0.0; 2]; 2];
    for step in steps {
        let (Deed::Read(Some(verdict)), object) = (step.deed, step.object as usize) else { continue };
        let has_come = std::mem::replace(&mut has_alias_come[aliases[object] as usize], true);
        if !std::mem::replace(&mut is_seen[object], true) {
            counts[usize::from(has_come)][0] += f64::from(u8::from(verdict.is_hit()));
            counts[usize::from(has_come)][1] += 1.0;
        }
    }
    let [alone, after_alias] = counts.map(|[hits, requests]| hits / requests.max(1.0));
    counts[1][1] >= FEWEST_COMPARED as f64 && after_alias > 0.4 && 1.0 - after_alias < 0.5 * (1.0 - alone)
}

fn names(key: &[u8]) -> impl Iterator<Item = &[u8]> {
    let query = memchr::memchr(b'?', key).map_or(&[][..], |mark| &key[mark + 1..]);
    query
        .split(|&byte| byte == b'&')
        .filter_map(|pair| pair.split(|&byte| byte == b'=').next())
        .filter(|name| !name.is_empty())
}

/// The parameters on which the size does not depend, although sizes differ from object to object.
pub fn idle_parameters(journal: &Journal, items: &[Item]) -> Vec<String> {
    let mut keys: HashMap<&[u8], usize> = HashMap::new();
    (0..items.len())
        .flat_map(|object| names(journal.text(object)))
        .for_each(|name| *keys.entry(name).or_default() += 1);
    let mut commonest: Vec<(&[u8], usize)> = keys.into_iter().filter(|&(_, keys)| keys >= FEWEST_COMPARED).collect();
    commonest.sort_unstable_by_key(|&(name, keys)| (std::cmp::Reverse(keys), name));
    let is_alike = |a: u32, b: u32| a.abs_diff(b) <= a / 200;
    let is_idle = |name: &String| {
        let Some(aliases) = under(journal, &Parameters::AllBut(vec![name.clone()])) else { return false };
        let pairs = aliases.iter().zip(0..).filter(|(alias, own)| *alias != own).map(|(&alias, own)| [alias, own]);
        let sizes: Vec<[u32; 2]> = pairs
            .map(|pair| pair.map(|object| items[object as usize].size))
            .filter(|sizes| !sizes.contains(&0))
            .collect();
        let alike = sizes.iter().filter(|[first, own]| is_alike(*first, *own)).count();
        let alike_by_chance = sizes.windows(2).filter(|pair| is_alike(pair[0][1], pair[1][1])).count();
        sizes.len() >= FEWEST_COMPARED && 20 * alike >= 19 * sizes.len() && 2 * alike_by_chance < sizes.len()
    };
    // A name must be one that the option can take.
    let is_plain = |name: &String| name.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"_-.[]".contains(&byte));
    commonest
        .into_iter()
        .take(MOST_TRIED)
        .map(|(name, _)| String::from_utf8_lossy(name).into_owned())
        .filter(is_plain)
        .filter(is_idle)
        .collect()
}
