//! A JSON document as a stream of lines, one for each record: the elements of an array, as in HAR, or objects
//! that are spread over several lines. Nothing is held but the record in hand.

use std::io::{self, BufRead, BufReader, Read};

use crate::import::cell::content::is_among;
use crate::import::text::lines::cleaned;
use crate::import::unpack::Source;

/// The names under which exports keep their records.
const LISTS: &str = "entries records logs data items results result events requests hits rows value";

/// Follows the nesting, a byte at a time.
#[derive(Default)]
struct Scanner {
    depth: usize,
    in_string: bool,
    is_escaped: bool,
    /// The start of the latest string, which is a field's name if a list follows.
    latest: Vec<u8>,
    /// The depth inside the list of records, while in it.
    list: Option<usize>,
}

impl Scanner {
    fn advance(&mut self, byte: u8) {
        if self.in_string {
            self.in_string = byte != b'"' || self.is_escaped;
            self.is_escaped = byte == b'\\' && !self.is_escaped;
            if self.in_string && self.list.is_none() && self.latest.len() < 16 {
                self.latest.push(byte);
            }
            return;
        }
        match byte {
            b'"' => {
                self.in_string = true;
                self.latest.clear();
            }
            b'[' | b'{' => {
                let is_list = byte == b'[' && (self.depth == 0 || (self.depth <= 2 && is_among(LISTS, &self.latest)));
                self.depth += 1;
                if is_list && self.list.is_none() {
                    self.list = Some(self.depth);
                }
            }
            b']' | b'}' => {
                self.list.take_if(|depth| *depth == self.depth);
                self.depth = self.depth.saturating_sub(1);
            }
            _ => {}
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Records {
    InList,
    AtTop,
}

/// Where the records are, unless the file is no JSON or has one on each line already.
pub fn records(head: &[u8]) -> Option<Records> {
    let text = cleaned(head).trim_ascii_start();
    let object = text.strip_prefix(b"[").unwrap_or(text).trim_ascii_start();
    if !object.strip_prefix(b"{")?.trim_ascii_start().starts_with(b"\"") {
        return None;
    }
    let mut scanner = Scanner::default();
    let mut has_records = false;
    let end = text.iter().position(|&byte| {
        has_records |= byte == b'{' && !scanner.in_string && scanner.list == Some(scanner.depth);
        scanner.advance(byte);
        scanner.depth == 0
    });
    let (first, rest) = text.split_at(end.map_or(text.len(), |end| end + 1));
    let is_alone = rest.trim_ascii().is_empty() || text.starts_with(b"[");
    if has_records && is_alone {
        return Some(Records::InList);
    }
    // A first line that is merely damaged is followed by another object at the margin.
    let second_line = first.split(|&byte| byte == b'\n').nth(1);
    let is_spread = second_line.is_some_and(|line| !line.starts_with(b"{"));
    is_spread.then_some(Records::AtTop)
}

struct Lines<'a> {
    source: BufReader<Source<'a>>,
    records: Records,
    scanner: Scanner,
}

pub fn as_lines(source: Source, records: Records) -> Source {
    Box::new(Lines { source: BufReader::with_capacity(1 << 16, source), records, scanner: Scanner::default() })
}

impl Read for Lines<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let mut filled = 0;
        while filled == 0 && !buffer.is_empty() {
            let bytes = self.source.fill_buf()?;
            if bytes.is_empty() {
                return if self.scanner.depth == 0 { Ok(0) } else { Err(io::Error::other("the JSON is cut short")) };
            }
            let length = bytes.len().min(buffer.len());
            for &byte in &bytes[..length] {
                let level = if self.records == Records::AtTop { Some(0) } else { self.scanner.list };
                let before = self.scanner.depth;
                self.scanner.advance(byte);
                let Some(level) = level else { continue };
                let is_inside = before.max(self.scanner.depth) > level;
                if is_inside && (self.scanner.in_string || !byte.is_ascii_whitespace()) {
                    buffer[filled] = byte;
                    filled += 1;
                } else if !is_inside && (byte == b',' || byte == b']' || self.records == Records::AtTop) {
                    buffer[filled] = b'\n';
                    filled += 1;
                }
            }
            self.source.consume(length);
        }
        Ok(filled)
    }
}
