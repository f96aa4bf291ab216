//! Text in any usual encoding, line by line. Keys stay bytes, so only UTF-16 needs converting.

use std::io::{self, BufRead, Read};

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE};
use encoding_rs_io::DecodeReaderBytesBuilder;

use crate::import::Refusal;
use crate::import::unpack::Source;

pub const LONGEST_LINE: usize = 1 << 20;
/// Tests cut even their small files into many chunks.
const CHUNK: usize = if cfg!(test) { 1 << 10 } else { 1 << 18 };
const BYTE_ORDER_MARK: &[u8] = b"\xEF\xBB\xBF";

/// By its mark, or by nearly every other byte being 0 in text that has none.
pub fn utf16(head: &[u8]) -> Option<&'static Encoding> {
    let mostly_plain = |order: fn([u8; 2]) -> u16| {
        let units = || head.chunks_exact(2).map(|pair| order([pair[0], pair[1]]));
        let plain = units().filter(|unit| (0x20..0x100).contains(unit) || (9..=13).contains(unit)).count();
        head.len() >= 4 && 10 * plain >= 9 * (head.len() / 2) && units().all(|unit| unit != 0)
    };
    // A binary trace may begin with the mark's two bytes, but then has whole units of 0.
    let is_text = || head.chunks_exact(2).all(|pair| pair != [0, 0]);
    match head {
        [0xFF, 0xFE, ..] if is_text() => Some(UTF_16LE),
        [0xFE, 0xFF, ..] if is_text() => Some(UTF_16BE),
        _ if mostly_plain(u16::from_le_bytes) => Some(UTF_16LE),
        _ => mostly_plain(u16::from_be_bytes).then_some(UTF_16BE),
    }
}

pub fn transcoded<'a>(source: Source<'a>, encoding: &'static Encoding) -> Source<'a> {
    Box::new(DecodeReaderBytesBuilder::new().encoding(Some(encoding)).build(source))
}

/// Old Macs end lines with a carriage return alone.
pub fn terminator(head: &[u8]) -> u8 {
    if head.contains(&b'\n') || !head.contains(&b'\r') { b'\n' } else { b'\r' }
}

/// Without surrounding carriage returns and marks, which files joined together have in their middle.
pub fn cleaned(mut line: &[u8]) -> &[u8] {
    while let Some(rest) = line.strip_prefix(BYTE_ORDER_MARK) {
        line = rest;
    }
    while let [rest @ .., b'\r' | 0x1A] = line {
        line = rest;
    }
    line
}

/// With its terminator. One that is too long comes in pieces.
pub fn next_line(source: &mut impl BufRead, terminator: u8) -> io::Result<Option<Vec<u8>>> {
    let mut line = Vec::with_capacity(128);
    let length = source.take(LONGEST_LINE as u64).read_until(terminator, &mut line)?;
    Ok((length > 0).then_some(line))
}

/// Some whole lines of a file.
pub struct Chunk {
    bytes: Vec<u8>,
    terminator: u8,
    first_line: u64,
}

impl Chunk {
    pub fn size(&self) -> usize {
        self.bytes.len()
    }

    /// Each line with its number in the file, from 1.
    pub fn lines(&self) -> impl Iterator<Item = (u64, &[u8])> {
        let mut start = 0;
        let line_up_to = move |end: usize| cleaned(&self.bytes[std::mem::replace(&mut start, end + 1)..end]);
        (self.first_line..).zip(memchr::memchr_iter(self.terminator, &self.bytes).map(line_up_to))
    }
}

pub struct Chunks<'a> {
    source: Source<'a>,
    terminator: u8,
    /// The start of the line that the last chunk broke off.
    broken: Vec<u8>,
    next_line: u64,
    /// A terminal would wait for more if it were asked again.
    has_ended: bool,
}

impl<'a> Chunks<'a> {
    pub fn new(source: Source<'a>, terminator: u8) -> Self {
        Self { source, terminator, broken: Vec::new(), next_line: 1, has_ended: false }
    }

    /// `None` at the end of the file. It stays a function of its own, which a browser optimises sooner.
    #[inline(never)]
    pub fn read(&mut self) -> Result<Option<Chunk>, Refusal> {
        let (mut bytes, terminator, first_line) = (std::mem::take(&mut self.broken), self.terminator, self.next_line);
        loop {
            let start = bytes.len();
            bytes.reserve(CHUNK);
            self.has_ended = self.has_ended || self.source.by_ref().take(CHUNK as u64).read_to_end(&mut bytes)? == 0;
            if self.has_ended {
                if bytes.is_empty() {
                    return Ok(None);
                }
                bytes.push(terminator);
            }
            // Only the first line can be too long, because the others lie within one read.
            let first_end = memchr::memchr(terminator, &bytes[start..]).map_or(bytes.len(), |end| start + end);
            if first_end > LONGEST_LINE {
                return Err(format!("line {first_line} is longer than the limit of 1 MiB").into());
            }
            if let Some(last_end) = memchr::memrchr(terminator, &bytes[start..]) {
                self.broken = bytes.split_off(start + last_end + 1);
                self.next_line += memchr::memchr_iter(terminator, &bytes).count() as u64;
                return Ok(Some(Chunk { bytes, terminator, first_line }));
            }
        }
    }
}
