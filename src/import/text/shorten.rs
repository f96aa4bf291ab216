//! Stands a hash in for each very long quoted string, so that a value of any length can be passed over.

use std::io::{self, BufRead, BufReader, Read};

use xxhash_rust::xxh3::Xxh3;

use crate::import::unpack::Source;

const LONGEST_STRING: usize = 8192;

const MARK: &str = "(long text ";

/// The length of the string that a hash stands in for, if this is one.
pub fn length_of(text: &[u8]) -> Option<usize> {
    let digits = text.strip_prefix(MARK.as_bytes())?.strip_suffix(b")")?.get(17..)?;
    std::str::from_utf8(digits).ok()?.parse().ok()
}

struct Shortened<'a> {
    source: BufReader<Source<'a>>,
    /// What is ready to be handed on, from `taken`.
    ready: Vec<u8>,
    taken: usize,
}

/// For text in which a backslash escapes a quote, and no string spans lines.
pub fn shortened(source: Source) -> Source {
    Box::new(Shortened { source: BufReader::with_capacity(1 << 16, source), ready: Vec::new(), taken: 0 })
}

impl Shortened<'_> {
    /// Copies up to and including the next opening quote. Returns whether there was one.
    fn copy_outside(&mut self) -> io::Result<bool> {
        let bytes = self.source.fill_buf()?;
        let quote = memchr::memchr(b'"', bytes);
        let length = quote.map_or(bytes.len(), |at| at + 1);
        self.ready.extend_from_slice(&bytes[..length]);
        self.source.consume(length);
        Ok(quote.is_some())
    }

    fn copy_string(&mut self) -> io::Result<()> {
        let start = self.ready.len();
        let (mut hash, mut is_escaped, mut end): (Option<Xxh3>, bool, Option<u8>) = (None, false, None);
        let mut bytes_meant: usize = 0;
        while end.is_none() {
            let bytes = self.source.fill_buf()?;
            if bytes.is_empty() {
                break;
            }
            let stop = if is_escaped { Some(0) } else { memchr::memchr3(b'"', b'\\', b'\n', bytes) };
            let (mut length, mut escaped) = (bytes.len(), 0);
            if let Some(at) = stop {
                end = Some(bytes[at]).filter(|&byte| byte == b'\n' || (byte == b'"' && !is_escaped));
                // An escape stands for one byte: `\n` has one character too many, and `\xNN` three.
                escaped = if !is_escaped {
                    0
                } else if bytes[at] == b'x' {
                    3
                } else {
                    1
                };
                is_escaped = bytes[at] == b'\\' && !is_escaped;
                length = at + 1;
            }
            self.ready.extend_from_slice(&bytes[..length - usize::from(end.is_some())]);
            bytes_meant = (bytes_meant + length - usize::from(end.is_some())).saturating_sub(escaped);
            self.source.consume(length);
            if hash.is_some() || self.ready.len() - start > LONGEST_STRING {
                hash.get_or_insert_default().update(&self.ready[start..]);
                self.ready.truncate(start);
            }
        }
        if let Some(hash) = hash {
            self.ready.extend_from_slice(format!("{MARK}{:016x} {bytes_meant})", hash.digest()).as_bytes());
        }
        self.ready.extend(end);
        Ok(())
    }
}

impl Read for Shortened<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.taken == self.ready.len() {
            self.ready.clear();
            self.taken = 0;
            while self.ready.len() < 1 << 16 && !self.source.fill_buf()?.is_empty() {
                if self.copy_outside()? {
                    self.copy_string()?;
                }
            }
        }
        let length = (&self.ready[self.taken..]).read(buffer)?;
        self.taken += length;
        Ok(length)
    }
}
