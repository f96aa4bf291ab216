//! From bytes to a workload. Knows no DOM and no file system.
//!
//! `unpack` undoes compression, a `format` cuts lines into cells, `layout` gives each column a role, and
//! `collect` turns rows into a trace or a table.

mod collect;
mod data;
mod format;
mod layout;
mod lines;
mod number;
mod options;
mod redis_commands;
pub mod sample;
mod shorten;
#[cfg(test)]
mod tests;
mod text;
mod time;
mod unpack;
mod vocabulary;

use std::io::Read;

use serde::{Deserialize, Serialize};

pub use data::{Data, TraceFacts};
pub use options::{OPTIONS, Options, Role};
pub use unpack::HEAD;

use crate::workload::Trace;
use collect::Collected;
use format::{oracle, xlsx};

/// The first rows as they were understood.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Preview {
    pub format: String,
    pub names: Vec<String>,
    pub has_header: bool,
    pub roles: Vec<Role>,
    pub rows: Vec<Vec<String>>,
}

/// Lines that were left out, by reason, with the first few of their numbers.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Skipped {
    pub reason: String,
    pub count: u64,
    pub lines: Vec<u64>,
}

/// How a file was read.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Reading {
    pub preview: Preview,
    pub skipped: Vec<Skipped>,
    /// The rules that were applied, with the number of rows that each touched.
    pub notes: Vec<String>,
}

pub struct Imported {
    pub data: Data,
    pub reading: Reading,
    pub trace: Option<Trace>,
}

/// Why a file was not read. With a preview, it is a question that options can answer.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Refusal {
    pub message: String,
    pub preview: Option<Box<Preview>>,
    /// The option that would answer it, with a likely value.
    pub answer: Option<(String, String)>,
}

impl From<String> for Refusal {
    fn from(message: String) -> Self {
        Self { message, preview: None, answer: None }
    }
}

impl From<std::io::Error> for Refusal {
    fn from(error: std::io::Error) -> Self {
        error.to_string().into()
    }
}

impl Skipped {
    pub fn describe(&self) -> String {
        let numbers: Vec<String> = self.lines.iter().map(u64::to_string).collect();
        let (lines, more) = (
            if self.count == 1 { "line" } else { "lines" },
            if self.count > self.lines.len() as u64 { ", …" } else { "" },
        );
        format!("Skipped {} {lines}, {}: {lines} {}{more}.", self.count, self.reason, numbers.join(", "))
    }
}

impl Imported {
    fn new(name: &str, options: &Options, (collected, reading): (Collected, Reading)) -> Self {
        let (data, trace) = Data::new(name, options, collected);
        Self { data, reading, trace }
    }
}

enum Kind {
    Workbook,
    Utf16(&'static encoding_rs::Encoding),
    Records,
    Text,
}

fn kind(head: &[u8], options: &Options) -> Kind {
    if xlsx::is_zip(head) {
        Kind::Workbook
    } else if let Some(encoding) = lines::utf16(head) {
        Kind::Utf16(encoding)
    } else if options.format.as_deref().map_or(oracle::is_binary(head), |name| name == oracle::NAME) {
        Kind::Records
    } else {
        Kind::Text
    }
}

/// Reads a trace or a table in any of the formats of `docs/data.md`, telling them apart by content.
pub fn read(source: impl Read, name: &str, options: &Options) -> Result<Imported, Refusal> {
    let (head, source) = unpack::unpack(Box::new(source))?;
    if head.is_empty() {
        return Err("the file is empty".to_string().into());
    }
    let read = match kind(&head, options) {
        Kind::Workbook => {
            let (rows, note) = xlsx::to_text(source)?;
            let (collected, mut reading) = text::read(Box::new(&rows[..]), Some("xlsx"), options)?;
            reading.notes.extend(note);
            (collected, reading)
        }
        Kind::Utf16(encoding) => text::read(lines::transcoded(source, encoding), None, options)?,
        Kind::Records => oracle::read(&head, source, options)?,
        Kind::Text => text::read(source, None, options)?,
    };
    Ok(Imported::new(name, options, read))
}

/// The same for a caller that is handed the file in pieces, as a browser is at its quickest. The parsers
/// and decompressors of the other formats ask for their bytes, so only plain binary records can be read so.
pub struct InPieces(oracle::Reader);

impl InPieces {
    /// From the first `HEAD` bytes, which must be pushed too. `None` leaves the file to `read`.
    pub fn start(head: &[u8], options: &Options) -> Option<Self> {
        let is_plain = !head.is_empty() && unpack::unpack(Box::new(head)).ok()?.0 == head;
        let applies = is_plain && matches!(kind(head, options), Kind::Records);
        applies.then(|| oracle::Reader::new(head, options).ok().map(Self))?
    }

    pub fn push(&mut self, piece: &[u8]) {
        self.0.push(piece);
    }

    pub fn finish(self, name: &str, options: &Options) -> Result<Imported, Refusal> {
        Ok(Imported::new(name, options, self.0.finish()?))
    }
}
