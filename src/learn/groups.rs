//! Sorts keys into groups by their shape, such as `/img/*.jpg` or `user:*`.

mod names;

use hashbrown::HashMap;
use xxhash_rust::xxh3::xxh3_64_with_seed;

use crate::long_loops;
use crate::workload::{Journal, host_and_path};

/// A word is part of a shape if so many keys have it in that place.
const FEWEST_KEYS: u32 = 20;
/// Only a key's first words count, and its ending.
const DEPTH: usize = 4;
/// Keys are sorted in four passes, by ever coarser shapes. After each there may be so many groups.
const MOST_GROUPS: [usize; 4] = [24, 32, 38, 44];
/// A shape with a smaller share of the requests joins a coarser one.
const SMALLEST_SHARE: f64 = 0.002;
/// In a large log, the common words are counted in a sample of about so many keys.
const SAMPLED_KEYS: usize = 40_000;

struct Parts<'a> {
    host: &'a [u8],
    /// Each with the mark after it.
    words: [&'a [u8]; DEPTH],
    has_more: bool,
    ending: &'a [u8],
    has_query: bool,
}

fn is_mark(byte: &u8) -> bool {
    matches!(byte, b'/' | b':' | b'.' | b'|' | b'#')
}

/// What may be common to many keys: the word itself, or the name before an id, as in `item-25`.
fn stem(word: &[u8]) -> (&[u8], bool) {
    let bare = word
        .strip_suffix(word.last().filter(|last| is_mark(last)).map_or(&[][..], std::slice::from_ref))
        .unwrap_or(word);
    let digits = bare.iter().filter(|byte| byte.is_ascii_digit()).count();
    let is_version = digits == 1 && bare.len() > 1 && bare.len() < 4;
    if digits == 0 || is_version {
        return (word, true);
    }
    let letters = bare.iter().take_while(|byte| byte.is_ascii_alphabetic()).count();
    let is_named = letters >= 2 && bare.get(letters).is_some_and(|byte| b"-_".contains(byte));
    (&word[..if is_named { letters + 1 } else { 0 }], false)
}

impl<'a> Parts<'a> {
    fn of(key: &'a [u8]) -> Self {
        let (host, rest) = host_and_path(key);
        let path = &rest[..memchr::memchr(b'?', rest).unwrap_or(rest.len())];
        let dot =
            memchr::memrchr(b'.', path).filter(|&dot| path.starts_with(b"/") && (2..=6).contains(&(path.len() - dot)));
        let is_ending = |&dot: &usize| path[dot + 1].is_ascii_alphabetic() && !path[dot..].contains(&b'/');
        let (stem, ending) = path.split_at(dot.filter(is_ending).unwrap_or(path.len()));
        let mut all = stem.split_inclusive(is_mark);
        let words = std::array::from_fn(|_| all.next().unwrap_or_default());
        Self { host, words, has_more: all.next().is_some(), ending, has_query: path.len() < rest.len() }
    }
}

/// For each start of a key, by its hash: how many keys and how many requests have it.
type Common = HashMap<u64, (u32, u32)>;

struct Shaper {
    common: Common,
    fewest_keys: u32,
    /// A first word with so many requests counts even in one key, as a front page does.
    many_requests: u32,
    has_hosts: bool,
}

/// Seeds that keep the hashes of hosts, endings and first words apart.
const HOST: u64 = 1;
const ENDING: u64 = 2;
const START: u64 = 3;

impl Shaper {
    fn new(journal: &Journal, requests: &[u32]) -> Self {
        let total: u64 = requests.iter().map(|&count| u64::from(count)).sum();
        let fewest_keys = FEWEST_KEYS.max(requests.len() as u32 / 2000);
        let mut shaper =
            Self { common: Common::new(), fewest_keys, many_requests: (total / 100).max(50) as u32, has_hosts: false };
        let first_host = requests.first().map(|_| host_and_path(journal.text(0)).0);
        let stride = requests.len() / SAMPLED_KEYS + 1;
        let is_counted = |&(object, &count): &(usize, &u32)| object % stride == 0 || count >= shaper.many_requests / 10;
        let counted: Vec<(Parts, u32, u32)> = requests
            .iter()
            .enumerate()
            .filter(is_counted)
            .map(|(object, &count)| {
                (Parts::of(journal.text(object)), if object % stride == 0 { stride as u32 } else { 0 }, count)
            })
            .collect();
        shaper.has_hosts = counted.iter().any(|(parts, ..)| Some(parts.host) != first_host);
        let mut places = vec![START; counted.len()];
        for depth in 0..DEPTH {
            for ((parts, keys, requests), &place) in counted.iter().zip(&places) {
                let mut count = |word: &[u8], place: u64| {
                    let known = shaper.common.entry(xxh3_64_with_seed(word, place)).or_default();
                    *known = (known.0 + keys, known.1.saturating_add(*requests));
                };
                count(stem(parts.words[depth]).0, place);
                if depth == 0 {
                    count(parts.host, HOST);
                    count(parts.ending, ENDING);
                }
            }
            for ((parts, ..), place) in counted.iter().zip(&mut places) {
                *place = xxh3_64_with_seed(shaper.kept(parts.words[depth], *place, depth).0, *place);
            }
        }
        shaper
    }

    fn is_common(&self, word: &[u8], place: u64, may_be_one: bool) -> bool {
        let (keys, requests) = self.common.get(&xxh3_64_with_seed(word, place)).copied().unwrap_or_default();
        keys >= self.fewest_keys || (may_be_one && requests >= self.many_requests)
    }

    /// The part of a word that the shape keeps, and whether that is all of it.
    fn kept<'a>(&self, word: &'a [u8], place: u64, depth: usize) -> (&'a [u8], bool) {
        let (stem, is_whole) = stem(word);
        if stem.is_empty()
            || self.is_common(stem, place, is_whole && (depth == 1 || (depth == 0 && word.ends_with(b":"))))
        {
            (stem, is_whole)
        } else {
            (b"", false)
        }
    }

    /// Writes a key's shape. At a coarseness of 1 it loses its host, at 2 all but its first word, and at 3 that too.
    fn write(&self, key: &[u8], coarseness: usize, shape: &mut Vec<u8>) {
        let (parts, mut place) = (Parts::of(key), START);
        shape.clear();
        let star = |shape: &mut Vec<u8>| {
            // `*/*` says no more than `*`.
            if shape.len() >= 2 && shape[shape.len() - 2] == b'*' {
                shape.pop();
            } else if shape.last() != Some(&b'*') {
                shape.push(b'*');
            }
        };
        if coarseness == 0 && self.has_hosts && self.is_common(parts.host, HOST, false) {
            shape.extend_from_slice(parts.host);
        }
        // A path keeps its first slash, or `*.jpg` could stand beside `/*.jpg`.
        let root = usize::from(parts.words[0] == b"/");
        let depth = [DEPTH, DEPTH, root + 1, root][coarseness];
        for (word, level) in parts.words[..depth].iter().take_while(|word| !word.is_empty()).zip(0..) {
            let (kept, is_whole) = self.kept(word, place, level);
            place = xxh3_64_with_seed(kept, place);
            shape.extend_from_slice(kept);
            if !is_whole {
                star(shape);
                shape.extend(word.last().filter(|last| is_mark(last)));
            }
        }
        let has_ending = self.is_common(parts.ending, ENDING, true);
        if parts.has_more
            || parts.words.get(depth).is_some_and(|word| !word.is_empty())
            || !has_ending && !parts.ending.is_empty()
        {
            star(shape);
        }
        shape.extend(parts.ending.iter().filter(|_| has_ending));
        if parts.has_query {
            shape.extend_from_slice(b"?*");
        }
    }
}

/// Each object's group, and each group's name, which is a pattern that its keys match.
pub fn sort(journal: &Journal) -> (Vec<u16>, Vec<String>) {
    let mut requests = vec![0u32; journal.objects.len()];
    journal.entries.iter().for_each(|entry| requests[entry.object as usize] += 1);
    let (shaper, fewest) = (Shaper::new(journal, &requests), SMALLEST_SHARE * journal.entries.len() as f64);
    let (mut groups, mut names) = (vec![0; requests.len()], Vec::<String>::new());
    let (mut left, mut shape): (Vec<usize>, _) = ((0..requests.len()).collect(), Vec::new());
    for (coarseness, most) in MOST_GROUPS.into_iter().enumerate() {
        // Each shape's number, its requests, and the group that it becomes.
        let (mut numbers, mut shapes) = (HashMap::<Vec<u8>, usize>::new(), Vec::<(u64, Option<u16>)>::new());
        let mut number_of = |&object: &usize| {
            shaper.write(journal.text(object), coarseness, &mut shape);
            let number = *numbers.entry_ref(&shape[..]).or_insert(shapes.len());
            shapes.resize(shapes.len().max(number + 1), (0, None));
            shapes[number].0 += u64::from(requests[object]);
            number
        };
        let own: Vec<usize> = long_loops::collect(left.iter().map(&mut number_of));
        let mut ranked: Vec<(Vec<u8>, usize)> = numbers.into_iter().collect();
        ranked.sort_by_key(|&(_, number)| (std::cmp::Reverse(shapes[number].0), number));
        for (shape, number) in ranked {
            let name = names::visible(&shape);
            let known = names.iter().position(|known| *known == name);
            if known.is_none() && (names.len() >= most || (shapes[number].0 as f64) < fewest) {
                continue;
            }
            shapes[number].1 = Some(known.unwrap_or(names.len()) as u16);
            names.extend(known.is_none().then_some(name));
        }
        let mut own = own.into_iter();
        left.retain(|&object| {
            own.next().and_then(|number| shapes[number].1).map(|group| groups[object] = group).is_none()
        });
    }
    if !left.is_empty() {
        // `*` already reads as all the other keys.
        let group = names.iter().position(|name| name == "*").unwrap_or(names.len());
        left.iter().for_each(|&object| groups[object] = group as u16);
        names.extend((group == names.len()).then(|| OTHERS.into()));
    }
    names::tell_apart(&mut names);
    (groups, names)
}

/// The name of the keys that fit no group.
pub const OTHERS: &str = "(other keys)";

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_coarsest_shape_of_a_path_is_still_a_path() {
        let shaper = Shaper { common: Common::new(), fewest_keys: 0, many_requests: 0, has_hosts: false };
        let shapes = ["/img/a/1.jpg", "/1.jpg", "user:1"].map(|key| {
            let mut shape = Vec::new();
            shaper.write(key.as_bytes(), 3, &mut shape);
            names::visible(&shape)
        });
        assert_eq!(shapes, ["/*.jpg", "/*.jpg", "*"]);
    }
}
