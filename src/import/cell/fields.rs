//! Cuts a line at its spaces, but not inside quotes or brackets.

use std::ops::Range;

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
    /// Where the quote or bracket at `open` closes, if that is also the end of a field.
    #[inline]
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

    #[inline]
    fn next(&mut self) -> Option<Range<usize>> {
        let start = self.at + self.line[self.at..].iter().position(|byte| !byte.is_ascii_whitespace())?;
        if let Some(close) = self.close(start) {
            self.at = close + 1;
            return Some(start + 1..close);
        }
        self.at = start;
        while self.at < self.line.len() && !self.line[self.at].is_ascii_whitespace() {
            let is_label = matches!(self.line[self.at], b'=' | b':') && self.at + 1 < self.line.len();
            self.at = if is_label { self.close(self.at + 1).unwrap_or(self.at) } else { self.at } + 1;
        }
        Some(start..self.at)
    }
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
