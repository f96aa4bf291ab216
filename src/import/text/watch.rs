//! Mends two habits of memcached's `watch`. It logs each store's own lookup as if a client had read the key, and it
//! does not pad its microseconds, so that `ts=5.42` is 5.000042 seconds.

use std::collections::VecDeque;
use std::io::{self, BufReader, Read};

use memchr::memmem::find;

use super::lines::next_line;
use crate::import::unpack::Source;

/// Other threads' lines may come between a store and its lookup.
const LOOK_BACK: usize = 32;

pub fn resembles(head: &[u8]) -> bool {
    head.split(|&byte| byte == b'\n').take(20).any(|line| line.starts_with(b"ts=") && field(line, b" gid=").is_some())
}

fn field<'a>(line: &'a [u8], label: &[u8]) -> Option<&'a [u8]> {
    line[find(line, label)? + label.len()..].split(u8::is_ascii_whitespace).next()
}

struct Line {
    text: Vec<u8>,
    /// For a read or a store, a hash of its connection and its key.
    subject: Option<u64>,
    is_read: bool,
}

struct Mended<'a> {
    source: BufReader<Source<'a>>,
    terminator: u8,
    waiting: VecDeque<Line>,
    ready: VecDeque<u8>,
}

pub fn mended(source: Source, terminator: u8) -> Source {
    Box::new(Mended {
        source: BufReader::with_capacity(1 << 16, source),
        terminator,
        waiting: VecDeque::new(),
        ready: VecDeque::new(),
    })
}

fn pad_microseconds(line: &mut Vec<u8>) {
    let end = line.iter().position(|&byte| byte == b' ').filter(|_| line.starts_with(b"ts=")).unwrap_or(0);
    if let Some(point) = memchr::memchr(b'.', &line[..end]) {
        line.splice(point + 1..point + 1, std::iter::repeat_n(b'0', (point + 7).saturating_sub(end)));
    }
}

impl Mended<'_> {
    /// Returns whether there was a line.
    fn take_line(&mut self) -> io::Result<bool> {
        let Some(mut text) = next_line(&mut self.source, self.terminator)? else { return Ok(false) };
        pad_microseconds(&mut text);
        let hash = |label: &[u8]| xxhash_rust::xxh3::xxh3_64(field(&text, label).unwrap_or_default());
        let kind = field(&text, b" type=item_");
        let (subject, is_read) = (kind.map(|_| hash(b" key=") ^ hash(b" cfd=").rotate_left(1)), kind == Some(b"get"));
        if kind == Some(b"store")
            && let Some(lookup) =
                self.waiting.iter_mut().rfind(|line| line.subject == subject).filter(|line| line.is_read)
        {
            // An empty line keeps the numbers of the others.
            *lookup = Line { text: vec![self.terminator], subject: None, is_read: false };
        }
        self.waiting.push_back(Line { text, subject, is_read });
        Ok(true)
    }
}

impl Read for Mended<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.ready.len() < buffer.len().min(1 << 16) {
            if self.waiting.len() <= LOOK_BACK && self.take_line()? {
                continue;
            }
            let Some(line) = self.waiting.pop_front() else { break };
            self.ready.extend(line.text);
        }
        self.ready.read(buffer)
    }
}
