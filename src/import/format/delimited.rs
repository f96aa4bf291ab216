//! Cells between commas, semicolons, tabs or bars, quoted as in CSV, or between runs of spaces.

use std::borrow::Cow;

use csv_core::{ReadRecordResult, Reader, ReaderBuilder, Terminator};

use super::{Emit, Fault, Row, Splitter};
use crate::import::cell::fields;
use crate::import::text::lines::LONGEST_LINE;

pub const DELIMITERS: [(&str, u8); 4] = [("tab", b'\t'), ("semicolon", b';'), ("comma", b','), ("pipe", b'|')];
const MOST_CELLS: usize = 1 << 14;

pub fn named(format: &str) -> Option<Box<dyn Splitter>> {
    if format == "spaces" || format == "words" {
        return Some(Box::new(Spaced { row: Row::default(), commas_too: format == "words" }));
    }
    let &(_, delimiter) = DELIMITERS.iter().find(|delimiter| delimiter.0 == format)?;
    let reader = ReaderBuilder::new().delimiter(delimiter).terminator(Terminator::Any(b'\n')).build();
    Some(Box::new(Delimited {
        delimiter,
        reader,
        bytes: vec![0; LONGEST_LINE + 2],
        ends: vec![0; MOST_CELLS],
        used: (0, 0),
        open: false,
        row: Row::default(),
    }))
}

struct Spaced {
    row: Row,
    /// For valgrind's `L 7ff0c0,8`.
    commas_too: bool,
}

impl Splitter for Spaced {
    fn split(&mut self, line: &[u8], emit: Emit) -> Result<(), Fault> {
        // So that the names in `# time key size` line up with the cells under them.
        let line = line.strip_prefix(b"# ").unwrap_or(line);
        let is_comma = |&byte: &u8| self.commas_too && byte == b',';
        emit(self.row.fill_from(line, fields::split(line).flat_map(|field| field.split(is_comma))));
        Ok(())
    }
}

struct Delimited {
    delimiter: u8,
    reader: Reader,
    /// The record so far, which may span lines, and how much of each buffer it takes.
    bytes: Vec<u8>,
    ends: Vec<usize>,
    used: (usize, usize),
    open: bool,
    row: Row,
}

fn quotes_close(line: &[u8]) -> bool {
    let mut is_open = false;
    for cell in line.split(|&byte| byte == b'\t') {
        if is_open || cell.starts_with(b"\"") {
            is_open ^= memchr::memchr_iter(b'"', cell).count() % 2 == 1;
        }
    }
    !is_open
}

/// A line that was taken out of JSON may have some, and the reader would end its record there.
fn without_line_feeds(line: &[u8]) -> Cow<'_, [u8]> {
    if memchr::memchr(b'\n', line).is_none() {
        return line.into();
    }
    line.iter().map(|&byte| if byte == b'\n' { b' ' } else { byte }).collect()
}

impl Splitter for Delimited {
    fn split(&mut self, line: &[u8], emit: Emit) -> Result<(), Fault> {
        // Tab files are seldom quoted, so there a quote that does not close on its line is a character.
        let is_plain = memchr::memchr(b'"', line).is_none() || (self.delimiter == b'\t' && !quotes_close(line));
        if !self.open && is_plain {
            emit(self.row.fill_from(line, line.split(|&byte| byte == self.delimiter)));
            return Ok(());
        }
        let line = &*without_line_feeds(line);
        // Empty input would tell the reader that the file has ended.
        for input in [line, b"\n"].into_iter().filter(|input| !input.is_empty()) {
            let (result, _, bytes, ends) =
                self.reader.read_record(input, &mut self.bytes[self.used.0..], &mut self.ends[self.used.1..]);
            self.used = (self.used.0 + bytes, self.used.1 + ends);
            self.open = match result {
                ReadRecordResult::InputEmpty => true,
                ReadRecordResult::Record | ReadRecordResult::End => false,
                _ => {
                    return Err(Fault::Stop(
                        "a quote is not closed within 1 MiB, or the row has too many cells".into(),
                    ));
                }
            };
        }
        if !self.open {
            let ends = &self.ends[..std::mem::take(&mut self.used).1];
            let starts = std::iter::once(&0).chain(ends);
            emit(self.row.fill(starts.zip(ends).map(|(&start, &end)| &self.bytes[start..end])));
        }
        Ok(())
    }

    fn is_open(&self) -> bool {
        self.open
    }
}
