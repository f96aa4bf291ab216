//! The words in which servers log what their cache did.

use super::content::{self, is_among};
use crate::workload::Verdict;

/// The first row that has any word of a status decides, so Fastly's HIT-SYNTH is no hit. They are the words of
/// nginx, Varnish, Apache, Squid, Cloudflare, CloudFront, Fastly, Azure and memcached.
const WORDS: [(Verdict, &str); 7] = [
    (Verdict::Unstorable, "hitpass hitmiss"),
    (
        Verdict::Passed,
        "bypass pass pipe synth dynamic uncacheable ignored deferred redirect error tunnel denied \
        limitexceeded capacityexceeded functiongeneratedresponse lambdageneratedresponse method invalidated \
        noconfig nocache nostore",
    ),
    (Verdict::Expired, "expired modified err flushed"),
    (Verdict::Revalidated, "revalidated refreshhit unmodified old refreshed"),
    (Verdict::Stale, "stale updating hitstale"),
    (Verdict::Miss, "miss not notfound fwd partial"),
    (Verdict::Hit, "hit found originshieldhit"),
];
/// Words that may stand before the verdict, and those that are one only after these.
const LEADS: &str = "tcp udp cache conditional stream remote partial config private";
const FOLLOWERS: &str = "old err refreshed fwd method invalidated noconfig nocache nostore";

/// The parts between marks, but not those inside quotes, which nginx logs as `\x22`.
fn split_outside_quotes(text: &[u8], mark: u8) -> impl Iterator<Item = &[u8]> {
    let (mut is_quoted, mut recent) = (false, [0; 4]);
    let is_end = move |&byte: &u8| {
        recent = [recent[1], recent[2], recent[3], byte];
        is_quoted ^= byte == b'"' || recent == *b"\\x22";
        byte == mark && !is_quoted
    };
    text.split(is_end).map(<[u8]>::trim_ascii)
}

/// In a list the last is the cache nearest to the client.
fn nearest(cell: &[u8]) -> &[u8] {
    split_outside_quotes(cell, b',').last().unwrap_or_default()
}

/// RFC 9211's Cache-Status: a cache's name, and then its parameters in any order.
pub fn by_parameters(cell: &[u8]) -> Option<Verdict> {
    memchr::memchr(b';', cell)?;
    let parameters = || split_outside_quotes(nearest(cell), b';').skip(1);
    let value = |start: &[u8]| parameters().find_map(|parameter| parameter.strip_prefix(start));
    match value(b"fwd=") {
        Some(b"stale") if value(b"fwd-status=") == Some(b"304") => Some(Verdict::Revalidated),
        Some(b"stale") => Some(Verdict::Expired),
        Some(b"bypass" | b"method") => Some(Verdict::Passed),
        Some(_) => Some(Verdict::Miss),
        None if !matches!(value(b"hit"), Some(b"" | b"=?1")) => None,
        None if value(b"ttl=-").is_some() => Some(Verdict::Stale),
        None => Some(Verdict::Hit),
    }
}

fn by_words(status: &[u8]) -> Option<Verdict> {
    let words = || status.split(|byte| !byte.is_ascii_alphabetic()).take(4);
    let has = |known: &str| words().any(|word| is_among(known, word));
    let first = words().next()?;
    let is_verdict = WORDS.iter().any(|(_, known)| is_among(known, first)) && !is_among(FOLLOWERS, first);
    let is_phrase = first.eq_ignore_ascii_case(b"not") && !is_among("not_found", status);
    if !(is_among(LEADS, first) || is_verdict) || is_phrase || is_among("partial", status) {
        return None;
    }
    // In TCP_EXPIRED_HIT and TCP_REFRESH_HIT the origin has confirmed the copy.
    if has("hit") && has("expired refresh") {
        return Some(Verdict::Revalidated);
    }
    WORDS.iter().find(|(_, known)| has(known)).map(|row| row.0)
}

pub fn of(cell: &[u8]) -> Option<Verdict> {
    // Most cells are one of these two, and the search through the words is slow.
    for (word, verdict) in [("hit", Verdict::Hit), ("miss", Verdict::Miss)] {
        if cell.eq_ignore_ascii_case(word.as_bytes()) {
            return Some(verdict);
        }
    }
    // HAProxy names the server that answered.
    if cell.ends_with(b"/<CACHE>") {
        return Some(Verdict::Hit);
    }
    by_parameters(cell).or_else(|| by_words(nearest(cell).split(|&byte| byte == b':').next()?))
}

pub fn flag(cell: &[u8]) -> Option<bool> {
    if is_among("1 true t yes y", cell) { Some(true) } else { is_among("0 false f no n", cell).then_some(false) }
}

/// In a column that is known to hold verdicts, where a flag will do too. `None` for a word that is not known.
pub fn in_column(cell: &[u8]) -> Option<Verdict> {
    let is_squids = cell.len() > 4 && content::status(cell).is_some();
    let word = if is_squids { &cell[..cell.len() - 4] } else { cell };
    let is_none = || content::is_blank(cell) || is_among("none none_none tag_none unknown null n/a", word);
    match of(cell).or_else(|| Some(if flag(cell)? { Verdict::Hit } else { Verdict::Miss })) {
        None if is_none() => Some(Verdict::Passed),
        // HAProxy's backend and server.
        None if !is_squids && cell.contains(&b'/') => Some(Verdict::Miss),
        verdict => verdict,
    }
}

pub fn is_served(cell: &[u8]) -> bool {
    in_column(cell).is_some_and(Verdict::is_served_from_copy)
}
