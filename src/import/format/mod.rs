//! The third stage, one format a file. A text format cuts lines into cells; `layout` says what the cells mean.

pub mod access_log;
pub mod binary;
mod counted;
mod delimited;
mod dns;
pub mod json_document;
pub mod json_lines;
mod keys;
pub mod pairs;
pub mod redis;
pub mod template;
mod w3c;
pub mod xlsx;

use std::ops::Range;

use super::Role;
use super::cell::column::Column;
use super::cell::content;

/// The cells of one row.
#[derive(Clone, Debug, Default)]
pub struct Row {
    bytes: Vec<u8>,
    /// Where each cell is in the bytes.
    places: Vec<Range<usize>>,
}

impl PartialEq for Row {
    fn eq(&self, other: &Self) -> bool {
        self.cells().eq(other.cells())
    }
}

impl Row {
    #[inline]
    fn clear(&mut self) {
        self.bytes.clear();
        self.places.clear();
    }

    #[inline]
    fn push(&mut self, cell: &[u8]) {
        let start = self.bytes.len();
        self.bytes.extend_from_slice(cell.trim_ascii());
        self.places.push(start..self.bytes.len());
    }

    fn fill<'a>(&mut self, cells: impl IntoIterator<Item = &'a [u8]>) -> &Self {
        self.clear();
        cells.into_iter().for_each(|cell| self.push(cell));
        self
    }

    /// Begins a row whose cells are parts of this line. One copy of it is far quicker than one for each cell, above all
    /// in WebAssembly.
    #[inline]
    fn hold(&mut self, line: &[u8]) {
        self.clear();
        self.bytes.extend_from_slice(line);
    }

    /// Adds a cell of the line that it holds.
    #[inline(always)]
    fn mark(&mut self, line: &[u8], cell: &[u8]) {
        let cell = cell.trim_ascii();
        match cell.first().map_or(Some(0), |first| line.element_offset(first)) {
            Some(start) => self.places.push(start..start + cell.len()),
            None => self.push(cell),
        }
    }

    fn fill_from<'a>(&mut self, line: &'a [u8], cells: impl Iterator<Item = &'a [u8]>) -> &Self {
        self.hold(line);
        cells.for_each(|cell| self.mark(line, cell));
        self
    }

    pub fn width(&self) -> usize {
        self.places.len()
    }

    /// Joins the `extra` cells after a column to it, where a comma inside it was taken for its end.
    pub fn join_after(&self, column: usize, extra: usize) -> Self {
        let joined = self.cells().skip(column).take(extra + 1).collect::<Vec<_>>().join(&b',');
        let mut row = Self::default();
        row.fill(self.cells().take(column).chain([&joined[..]]).chain(self.cells().skip(column + extra + 1)));
        row
    }

    /// Up to the last cell that is not empty.
    pub fn filled_width(&self) -> usize {
        self.places.iter().rposition(|place| !place.is_empty()).map_or(0, |last| last + 1)
    }

    /// Empty beyond the last.
    #[inline(always)]
    pub fn cell(&self, column: usize) -> &[u8] {
        self.places.get(column).map_or(&[], |place| &self.bytes[place.clone()])
    }

    pub fn cells(&self) -> impl Iterator<Item = &[u8]> {
        (0..self.width()).map(|column| self.cell(column))
    }
}

pub enum Fault {
    /// The line cannot be read, for this reason.
    Skip(&'static str),
    /// The line is no request, as the format foresees.
    Aside(&'static str),
    /// The file cannot be read.
    Stop(String),
}

pub type Emit<'a> = &'a mut dyn FnMut(&Row);

pub trait Splitter {
    /// Emits the line's rows: mostly one, but none for a blank line or the middle of a quoted cell.
    fn split(&mut self, line: &[u8], emit: Emit) -> Result<(), Fault>;

    /// The columns' names and roles, for a format that fixes them. A role of `None` goes by the name.
    fn columns(&self) -> Option<Vec<(String, Option<Role>)>> {
        None
    }

    /// How many of the last columns are fields that the format has no use for.
    fn spare_columns(&self) -> usize {
        0
    }

    /// Says that only the first `width` cells of a row are used, so that spare ones past them need not be cut.
    fn narrow(&mut self, _width: usize) {}

    /// What is unclear about the roles of `columns`.
    fn doubt(&self) -> Option<String> {
        None
    }

    /// Why the key may be wrong, although the file can be read with it.
    fn key_doubt(&self) -> Option<String> {
        None
    }

    /// Whether a quoted cell is still open.
    fn is_open(&self) -> bool {
        false
    }

    /// Whether a line's meaning may depend on one far above it, so that no part of a file can be read alone.
    fn remembers(&self) -> bool {
        false
    }
}

/// A format, by its name among the options.
pub fn splitter(format: &str, sample: &[&[u8]]) -> Box<dyn Splitter> {
    match format {
        "access-log" => Box::new(access_log::AccessLog::new(sample)),
        "w3c" => Box::new(w3c::W3c::new(sample)),
        "pairs" => Box::new(pairs::Pairs::new(sample)),
        "dns" => Box::new(dns::Dns::new(sample)),
        "uniq-c" => Box::<counted::Counted>::default(),
        "redis" => Box::<redis::Redis>::default(),
        "jsonl" => Box::new(json_lines::JsonLines::new(sample)),
        _ => delimited::named(format).unwrap_or_else(|| Box::<keys::Keys>::default()),
    }
}

fn named_roles(columns: &[(&str, Role)]) -> Option<Vec<(String, Option<Role>)>> {
    Some(columns.iter().map(|&(name, role)| (name.into(), Some(role))).collect())
}

/// Each row of the sample with its line's number.
pub fn rows(format: &str, sample: &[&[u8]]) -> Vec<(u64, Row)> {
    rows_of(&mut *splitter(format, sample), sample)
}

pub fn rows_of(splitter: &mut dyn Splitter, sample: &[&[u8]]) -> Vec<(u64, Row)> {
    let mut rows = Vec::new();
    for (line, number) in sample.iter().zip(1..) {
        _ = splitter.split(line, &mut |row| rows.extend((row.filled_width() > 0).then(|| (number, row.clone()))));
    }
    rows
}

pub fn is_comment(row: &Row) -> bool {
    row.cell(0).starts_with(b"#")
}

/// The most common width, and how many rows have it.
pub fn usual_width<'a>(rows: impl Iterator<Item = &'a Row> + Clone) -> (usize, usize) {
    let has_data = rows.clone().any(|row| !is_comment(row));
    let mut widths: Vec<usize> = rows.filter(|row| !(has_data && is_comment(row))).map(Row::width).collect();
    widths.sort_unstable();
    widths.chunk_by(|a, b| a == b).map(|same| (same[0], same.len())).max_by_key(|(_, count)| *count).unwrap_or((0, 0))
}

pub fn detect(sample: &[&[u8]]) -> &'static str {
    let lines = sample.iter().filter(|line| !line.trim_ascii().is_empty()).count();
    let mostly = |test: fn(&[u8]) -> bool| 2 * sample.iter().filter(|line| test(line)).count() >= lines;
    if mostly(json_lines::resembles) {
        return "jsonl";
    }
    if mostly(redis::resembles) {
        return "redis";
    }
    // Each query has several other lines after it.
    if 10 * sample.iter().filter(|line| dns::resembles(line)).count() >= lines.max(1) {
        return "dns";
    }
    if w3c::resembles(sample) {
        return "w3c";
    }
    if counted::resembles(sample) {
        return "uniq-c";
    }
    if pairs::resembles(sample) {
        return "pairs";
    }
    // A syslog or a container's output has other lines among those of its access log.
    let requests = sample.iter().filter(|line| access_log::resembles(line)).count();
    if 5 * requests >= lines || (requests >= 5 && 50 * requests >= lines) {
        return "access-log";
    }
    // The delimiter that gives most rows the same width, of two cells at least. Earlier ones win ties.
    let agreement = |format: &str| {
        let mut rows = rows(format, sample);
        if rows.iter().any(|(_, row)| !is_comment(row)) {
            rows.retain(|(_, row)| !is_comment(row));
        }
        let (width, count) = usual_width(rows.iter().map(|(_, row)| row));
        // A delimiter that cuts through quoted texts leaves a quote in each half.
        let cuts_quote =
            |row: &Row| row.cells().filter(|cell| memchr::memchr_iter(b'"', cell).count() % 2 == 1).count() > 1;
        let is_inside_quotes = 2 * rows.iter().filter(|(_, row)| cuts_quote(row)).count() > rows.len();
        if width >= 2 && 2 * count > rows.len() && !is_inside_quotes { count } else { 0 }
    };
    let scored = delimited::DELIMITERS.iter().map(|delimiter| (delimiter.0, agreement(delimiter.0)));
    let best = scored.rev().max_by_key(|(_, count)| *count).filter(|(_, count)| *count > 0);
    let Some((format, count)) = best else { return if agreement("spaces") > 0 { "spaces" } else { "keys" } };
    // Keys with a comma in them now and then, in a file of columns that spaces separate.
    if agreement("spaces") > count + count / 4 {
        return "spaces";
    }
    // A user agent or a time has a semicolon or a comma on every line, but cutting there lays no field bare.
    let is_better = |other: &&str| 10 * agreement(other) >= 9 * count && known_fields(other, sample) >= 3;
    let others = delimited::DELIMITERS.iter().map(|delimiter| delimiter.0).chain(["spaces"]);
    let is_poor = format != "tab" && known_fields(format, sample) == 0;
    others.filter(|_| is_poor).find(is_better).unwrap_or(format)
}

/// How many columns hold what a log's fields usually do.
fn known_fields(format: &str, sample: &[&[u8]]) -> usize {
    let rows = rows(format, &sample[..sample.len().min(50)]);
    let is_known = |&index: &usize| {
        let column = Column::new(rows.iter().map(|(_, row)| row.cell(index)));
        column.describes_request() || column.mostly(content::is_locator) || column.mostly(content::is_status)
    };
    (0..usual_width(rows.iter().map(|(_, row)| row)).0).filter(is_known).count()
}

pub fn looks_like_log(lines: &[&[u8]]) -> bool {
    let tests = [access_log::resembles, json_lines::resembles, redis::resembles];
    let is_delimited = |line: &[u8]| {
        let cells = || line.split(|byte| b",|;\t".contains(byte));
        cells().count() > 2 && cells().any(|cell| content::is_locator(cell.strip_prefix(b"\"").unwrap_or(cell)))
    };
    let alike = lines.iter().filter(|line| tests.iter().any(|test| test(line)) || is_delimited(line)).count();
    2 * alike >= lines.len() || pairs::resembles(lines)
}
