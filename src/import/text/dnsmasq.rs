//! dnsmasq says what it did with a query in the lines after it. This adds that to the query's own line.

use std::collections::VecDeque;
use std::io::{self, BufReader, Read};

use super::lines::next_line;
use crate::import::cell::content;
use crate::import::unpack::Source;

/// What is added, before the verdict.
pub const LABEL: &[u8] = b" cache=";
/// An answer has a line for each of its records.
const MOST_LINES: usize = 64;

fn words(line: &[u8]) -> impl DoubleEndedIterator<Item = &[u8]> {
    line.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty())
}

/// The last four words, which are the whole message whatever stands before it.
fn message(line: &[u8]) -> Option<[&[u8]; 4]> {
    let mut words = words(line).rev();
    let (last, third, second) = (words.next()?, words.next()?, words.next()?);
    Some([words.next()?, second, third, last])
}

fn queried(line: &[u8]) -> Option<&[u8]> {
    let [verb, name, link, client] = message(line)?;
    (verb.starts_with(b"query[") && link == b"from" && content::is_address(client)).then_some(name)
}

/// The verdict that a line gives, and for which name.
fn outcome(line: &[u8]) -> Option<(&'static str, &[u8])> {
    let words: Vec<&[u8]> = words(line).collect();
    words.windows(3).find_map(|three| match *three {
        [b"forwarded", name, b"to"] => Some(("miss", name)),
        [b"cached", name, b"is"] => Some(("hit", name)),
        [b"cached-stale", name, b"is"] => Some(("stale", name)),
        // Its configuration, a hosts file or a list of blocked names.
        [source, name, b"is"] if source != b"reply" => Some(("pass", name)),
        _ => None,
    })
}

pub fn resembles(head: &[u8], terminator: u8) -> bool {
    let lines = || head.split(|&byte| byte == terminator).take(1000);
    let is_of_cache = |line: &[u8]| outcome(line).is_some_and(|(verdict, _)| verdict != "pass");
    let queries = lines().filter_map(queried).count();
    // Where most of the other lines were filtered out, the rest would give a wrong hit rate.
    queries > 0 && lines().any(is_of_cache) && 4 * lines().filter_map(outcome).count() >= 3 * queries
}

/// A query with no line of its own waits for the answer to an earlier one.
fn verdict(name: &[u8], after: &[Vec<u8>]) -> &'static str {
    let mut outcomes = after.iter().filter_map(|line| outcome(line));
    let first = outcomes.next().map_or("miss", |(verdict, _)| verdict);
    // An alias may be held although its target is not.
    if first == "hit" && outcomes.any(|outcome| outcome == ("miss", name)) { "miss" } else { first }
}

struct Marked<'a> {
    source: BufReader<Source<'a>>,
    terminator: u8,
    /// From a query up to the next.
    held: Vec<Vec<u8>>,
    ready: VecDeque<u8>,
}

pub fn marked(source: Source, terminator: u8) -> Source {
    let source = BufReader::with_capacity(1 << 16, source);
    Box::new(Marked { source, terminator, held: Vec::new(), ready: VecDeque::new() })
}

impl Marked<'_> {
    fn release(&mut self) {
        if let [query, after @ ..] = &mut self.held[..]
            && let Some(verdict) = queried(query).map(|name| verdict(name, after))
        {
            let end = query.trim_ascii_end().len();
            query.splice(end..end, [LABEL, verdict.as_bytes()].concat());
        }
        self.held.drain(..).for_each(|line| self.ready.extend(line));
    }
}

impl Read for Marked<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.ready.len() < buffer.len().min(1 << 16) {
            let Some(line) = next_line(&mut self.source, self.terminator)? else {
                self.release();
                break;
            };
            if queried(&line).is_some() || self.held.len() == MOST_LINES {
                self.release();
            }
            self.held.push(line);
        }
        self.ready.read(buffer)
    }
}
