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
pub mod sample;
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

use crate::workload::Trace;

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

/// Reads a trace or a table in any of the formats of `docs/data.md`, telling them apart by content.
pub fn read(source: impl Read, name: &str, options: &Options) -> Result<Imported, Refusal> {
    let (head, source) = unpack::unpack(Box::new(source))?;
    if head.is_empty() {
        return Err("the file is empty".to_string().into());
    }
    let (collected, reading) = if format::xlsx::is_zip(&head) {
        let (rows, note) = format::xlsx::to_text(source)?;
        let (collected, mut reading) = text::read(Box::new(&rows[..]), Some("xlsx"), options)?;
        reading.notes.extend(note);
        (collected, reading)
    } else if let Some(encoding) = lines::utf16(&head) {
        text::read(lines::transcoded(source, encoding), None, options)?
    } else if options.format.as_deref().map_or(format::oracle::is_binary(&head), |name| name == format::oracle::NAME) {
        format::oracle::read(&head, source, options)?
    } else {
        text::read(source, None, options)?
    };
    let (data, trace) = Data::new(name, options, collected);
    Ok(Imported { data, reading, trace })
}
