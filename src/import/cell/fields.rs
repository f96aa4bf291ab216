//! Cuts a line at its spaces, but not inside quotes or brackets.

use std::ops::Range;

use wide::u8x16;

/// Whether a backslash that is not itself escaped stands before this place.
#[inline]
pub fn is_escaped(text: &[u8], at: usize) -> bool {
    text[..at].iter().rev().take_while(|&&byte| byte == b'\\').count() % 2 == 1
}

#[inline]
pub fn unquoted(text: &[u8]) -> &[u8] {
    if let [b'"', inside @ .., b'"'] = text { inside } else { text }
}

/// The closing quote of a text that starts after the opening one.
#[inline]
pub fn closing_quote(text: &[u8]) -> Option<usize> {
    memchr::memchr_iter(b'"', text).find(|&at| !is_escaped(text, at))
}

/// Where each field is, without its quotes or brackets. A labelled one, `name="a b"`, keeps them.
pub struct Fields<'a> {
    line: &'a [u8],
    at: usize,
}

pub fn ranges(line: &[u8]) -> Fields<'_> {
    Fields { line, at: 0 }
}

pub fn split(line: &[u8]) -> impl Iterator<Item = &[u8]> {
    ranges(line).map(|range| &line[range])
}

impl Fields<'_> {
    /// Where the quote or bracket at `open` closes, if there is one and that is also the end of a field.
    #[inline(always)]
    fn close(&self, open: usize) -> Option<usize> {
        let rest = &self.line[open + 1..];
        let length = match self.line[open] {
            b'"' => closing_quote(rest)?,
            b'\'' => memchr::memchr(b'\'', rest)?,
            b'[' => memchr::memchr(b']', rest)?,
            b'{' => memchr::memchr(b'}', rest)?,
            _ => return None,
        };
        rest.get(length + 1).is_none_or(u8::is_ascii_whitespace).then_some(open + 1 + length)
    }
}

impl Iterator for Fields<'_> {
    type Item = Range<usize>;

    #[inline(always)]
    fn next(&mut self) -> Option<Range<usize>> {
        let line = self.line;
        let start = self.at + line[self.at..].iter().position(|byte| !byte.is_ascii_whitespace())?;
        if let Some(close) = self.close(start) {
            self.at = close + 1;
            return Some(start + 1..close);
        }
        let mut end = start;
        loop {
            end += plain_length(&line[end..]);
            if line.get(end).is_none_or(u8::is_ascii_whitespace) {
                self.at = end;
                return Some(start..end);
            }
            let is_label = matches!(line[end], b'=' | b':') && end + 1 < line.len();
            end = if is_label { self.close(end + 1).unwrap_or(end) } else { end } + 1;
        }
    }
}

/// The bytes before the first that may end a field or a label. Sixteen are tried at once, for speed.
#[inline(always)]
fn plain_length(text: &[u8]) -> usize {
    let (blocks, rest) = text.as_chunks::<16>();
    for (block, start) in blocks.iter().zip((0..).step_by(16)) {
        let bytes = u8x16::from_array(*block);
        let is = |byte: u8| bytes.simd_eq(u8x16::splat(byte));
        let stops = (bytes.min(u8x16::splat(b' ')).simd_eq(bytes) | is(b'=') | is(b':')).to_bitmask();
        if stops != 0 {
            return start + stops.trailing_zeros() as usize;
        }
    }
    text.len() - rest.len() + rest.iter().take_while(|&&byte| byte > b' ' && byte != b'=' && byte != b':').count()
}

/// The name and the value of `name=value` or `name:value`.
pub fn pair(field: &[u8], mark: u8) -> Option<(&[u8], &[u8])> {
    let (name, value) = field.split_at(memchr::memchr(mark, field)?);
    let is_name = name.first().is_some_and(|first| first.is_ascii_alphabetic() || b"_@".contains(first))
        && name.iter().all(|byte| byte.is_ascii_alphanumeric() || b"_-.@".contains(byte));
    let value = match value[1..].trim_ascii() {
        [b'"', inside @ .., b'"'] | [b'\'', inside @ .., b'\''] | [b'[', inside @ .., b']'] => inside,
        bare => bare,
    };
    (is_name && !(mark == b':' && value.starts_with(b"//"))).then_some((name, value))
}
