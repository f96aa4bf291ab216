//! One format a file. A text format cuts lines into cells; `layout` says what the cells mean.

mod access_log;
mod delimited;
pub mod json_lines;
mod keys;
pub mod oracle;
pub mod redis;
pub mod xlsx;

use super::Role;

/// The cells of one row.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Row {
    bytes: Vec<u8>,
    ends: Vec<usize>,
}

impl Row {
    #[inline]
    fn clear(&mut self) {
        self.bytes.clear();
        self.ends.clear();
    }

    #[inline]
    fn push(&mut self, cell: &[u8]) {
        self.bytes.extend_from_slice(cell.trim_ascii());
        self.ends.push(self.bytes.len());
    }

    fn fill<'a>(&mut self, cells: impl IntoIterator<Item = &'a [u8]>) -> &Self {
        self.clear();
        cells.into_iter().for_each(|cell| self.push(cell));
        self
    }

    pub fn width(&self) -> usize {
        self.ends.len()
    }

    /// Up to the last cell that is not empty.
    pub fn filled_width(&self) -> usize {
        if self.bytes.is_empty() { 0 } else { self.ends.partition_point(|&end| end < self.bytes.len()) + 1 }
    }

    /// Empty beyond the last.
    #[inline]
    pub fn cell(&self, column: usize) -> &[u8] {
        let start = column.checked_sub(1).and_then(|before| self.ends.get(before)).copied().unwrap_or(0);
        self.ends.get(column).map_or(&[], |&end| &self.bytes[start..end])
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

    /// Whether a quoted cell is still open.
    fn is_open(&self) -> bool {
        false
    }
}

/// A format, by its name among the options.
pub fn splitter(format: &str, sample: &[&[u8]]) -> Box<dyn Splitter> {
    match format {
        "access-log" => Box::<access_log::AccessLog>::default(),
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
    let (mut splitter, mut rows) = (splitter(format, sample), Vec::new());
    for (line, number) in sample.iter().zip(1..) {
        _ = splitter.split(line, &mut |row| rows.extend((row.filled_width() > 0).then(|| (number, row.clone()))));
    }
    rows
}

/// The most common width, and how many rows have it.
pub fn usual_width(rows: &[(u64, Row)]) -> (usize, usize) {
    let mut widths: Vec<usize> = rows.iter().map(|(_, row)| row.width()).collect();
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
    if mostly(access_log::resembles) {
        return "access-log";
    }
    // The delimiter that gives most rows the same width, of two cells at least. Earlier ones win ties.
    let agreement = |format: &str| {
        let rows = rows(format, sample);
        let (width, count) = usual_width(&rows);
        if width >= 2 && 2 * count > rows.len() { count } else { 0 }
    };
    let scored = delimited::DELIMITERS.iter().map(|delimiter| (delimiter.0, agreement(delimiter.0)));
    let best = scored.rev().max_by_key(|(_, count)| *count).filter(|(_, count)| *count > 0);
    best.map_or(if agreement("spaces") > 0 { "spaces" } else { "keys" }, |(format, count)| {
        // Keys with a comma in them now and then, in a file of columns that spaces separate.
        if agreement("spaces") > count + count / 4 { "spaces" } else { format }
    })
}
