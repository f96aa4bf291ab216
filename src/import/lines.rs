//! Text in any usual encoding, line by line. Keys stay bytes, so only UTF-16 needs converting.

use std::borrow::Cow;
use std::io::Read;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};
use encoding_rs_io::DecodeReaderBytesBuilder;

use super::Refusal;
use super::unpack::Source;

pub const LONGEST_LINE: usize = 1 << 20;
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

/// For showing: UTF-8 if it is that, else Windows-1252.
pub fn shown(bytes: &[u8]) -> Cow<'_, str> {
    std::str::from_utf8(bytes).map_or_else(|_| WINDOWS_1252.decode_without_bom_handling(bytes).0, Cow::Borrowed)
}

/// The same, cut to fit a message or a cell.
pub fn excerpt(bytes: &[u8]) -> String {
    let text = shown(bytes);
    let start: String = text.chars().take(80).map(|c| if c.is_control() { ' ' } else { c }).collect();
    if text.chars().count() > 80 { start + "…" } else { start }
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

/// Calls `visit` with each line's number, from 1, and its bytes.
pub fn for_each<E: From<Refusal>>(
    mut source: Source,
    terminator: u8,
    mut visit: impl FnMut(u64, &[u8]) -> Result<(), E>,
) -> Result<(), E> {
    let mut buffer = vec![0; LONGEST_LINE + 1];
    let (mut filled, mut number) = (0, 0);
    loop {
        let length = source.read(&mut buffer[filled..]).map_err(Refusal::from)?;
        let mut start = 0;
        for end in memchr::memchr_iter(terminator, &buffer[filled..filled + length]) {
            number += 1;
            visit(number, cleaned(&buffer[start..filled + end]))?;
            start = filled + end + 1;
        }
        filled += length;
        if length == 0 {
            return if filled > 0 { visit(number + 1, cleaned(&buffer[..filled])) } else { Ok(()) };
        }
        buffer.copy_within(start..filled, 0);
        filled -= start;
        if filled == buffer.len() {
            return Err(Refusal::from(format!("line {} is longer than the limit of 1 MiB", number + 1)).into());
        }
    }
}
