//! The words in which servers log what their cache did.

use super::content::{self, is_among};
use crate::workload::Verdict;

/// The first row that has any word of a status decides, so Fastly's HIT-SYNTH is no hit. They are the words of
/// nginx, Varnish, Apache, Squid, Cloudflare, CloudFront, Fastly and memcached, and of RFC 9211's Cache-Status.
const WORDS: [(Verdict, &str); 7] = [
    (Verdict::Unstorable, "hitpass hitmiss"),
    (
        Verdict::Passed,
        "bypass pass pipe synth dynamic uncacheable ignored deferred redirect error tunnel denied \
        limitexceeded capacityexceeded functiongeneratedresponse lambdageneratedresponse method invalidated",
    ),
    (Verdict::Expired, "expired modified err flushed"),
    (Verdict::Revalidated, "revalidated refreshhit unmodified old refreshed"),
    (Verdict::Stale, "stale updating hitstale"),
    (Verdict::Miss, "miss not notfound fwd"),
    (Verdict::Hit, "hit found originshieldhit"),
];
/// Words that may stand before the verdict, and those that are one only after these.
const LEADS: &str = "tcp udp cache conditional stream";
const FOLLOWERS: &str = "old err refreshed fwd method invalidated";

pub fn of(cell: &[u8]) -> Option<Verdict> {
    // HAProxy names the server that answered.
    if cell.ends_with(b"/<CACHE>") {
        return Some(Verdict::Hit);
    }
    // In a list the last is the cache nearest to the client. RFC 9211 puts its name before a semicolon.
    let last = cell.rsplit(|&byte| byte == b',').next()?.trim_ascii();
    let parameters = memchr::memchr(b';', last).map(|at| last[at + 1..].trim_ascii());
    let parameters = parameters.filter(|rest| rest.starts_with(b"hit") || rest.starts_with(b"fwd="));
    if parameters.is_some_and(|rest| rest.starts_with(b"fwd=stale")) {
        return Some(Verdict::Expired);
    }
    let status = parameters.unwrap_or(last).split(|&byte| byte == b':').next()?;
    let words = || status.split(|byte| !byte.is_ascii_alphabetic()).take(4);
    let first = words().next()?;
    let is_verdict = WORDS.iter().any(|(_, known)| is_among(known, first)) && !is_among(FOLLOWERS, first);
    let is_phrase = first.eq_ignore_ascii_case(b"not") && !is_among("not_found", status);
    if !(parameters.is_some() || is_among(LEADS, first) || is_verdict) || is_phrase {
        return None;
    }
    WORDS.iter().find(|(_, known)| words().any(|word| is_among(known, word))).map(|row| row.0)
}

/// In a column that is known to hold verdicts, where a flag will do too.
pub fn in_column(cell: &[u8]) -> Verdict {
    match of(cell) {
        Some(verdict) => verdict,
        None if is_among("1 true", cell) => Verdict::Hit,
        None if content::is_blank(cell) || is_among("none unknown", cell) => Verdict::Passed,
        None => Verdict::Miss,
    }
}
