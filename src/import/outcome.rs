//! What reading a file tells the user: how it was understood, what to doubt, or why it was refused.

use serde::{Deserialize, Serialize};

use crate::data::{Doubt, LoggedCache, Role};

pub const TELL_US: &str =
    "You can also give your server's own format string, as the “log-format” option (--log-format)";
pub const PREVIEW_ROWS: usize = 6;

/// The first rows as they were understood.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Preview {
    pub format: String,
    pub names: Vec<String>,
    pub has_header: bool,
    pub roles: Vec<Role>,
    pub rows: Vec<Vec<String>>,
    /// How many different values each column has, among the first `sampled` rows.
    pub distinct: Vec<usize>,
    pub sampled: usize,
    /// Whether the server's own format string would settle any doubt.
    pub may_be_told: bool,
}

/// An option's value that would mend what a warning is about.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Remedy {
    pub option: String,
    pub value: String,
    /// For its button.
    pub label: String,
}

/// A reason why the hit rates may not be those of a real cache.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Warning {
    pub text: String,
    pub remedy: Option<Remedy>,
}

/// What is taken as an object's name.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct KeyFacts {
    /// Such as "host + target".
    pub name: String,
    pub example: String,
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
    pub key: KeyFacts,
    /// Which columns have the other roles, as a sentence. Empty if none has.
    pub roles: String,
    pub role_doubts: Vec<Doubt>,
    /// Why the key looks wrong, if it does.
    pub doubt: Option<String>,
    pub warnings: Vec<Warning>,
    pub cache: Option<LoggedCache>,
    /// Whether the log says which bytes were asked for.
    pub has_ranges: bool,
    /// A workbook's visible sheets.
    pub sheets: Vec<String>,
    /// The text of a server's statistics, if one of the files was that.
    pub statistics: Option<String>,
    /// The words of a file that is one reference string.
    pub references: Option<String>,
}

/// Why a file was not read. With a preview, it is a question that options can answer.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Refusal {
    pub message: String,
    pub preview: Option<Box<Preview>>,
    /// The option that would answer it, with a likely value. That is empty where nothing points to one.
    pub answer: Option<(String, String)>,
    /// The file's text, if it holds a server's statistics and no requests.
    pub statistics: Option<String>,
}

impl From<String> for Refusal {
    fn from(message: String) -> Self {
        Self { message, preview: None, answer: None, statistics: None }
    }
}

impl From<&str> for Refusal {
    fn from(message: &str) -> Self {
        message.to_string().into()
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

impl Preview {
    /// Each column by name, with an example and how many different values it has.
    pub fn describe_columns(&self) -> String {
        let describe = |(column, name): (usize, &String)| {
            let example = self.rows.iter().map(|row| row[column].as_str()).find(|cell| !cell.is_empty());
            let example: String = example.unwrap_or_default().chars().take(40).collect();
            format!("{}. {name} (“{example}”, {} distinct)", column + 1, self.distinct[column])
        };
        let columns: Vec<String> = self.names.iter().enumerate().map(describe).collect();
        format!("In the first {} rows the columns are {}", self.sampled, columns.join(", "))
    }
}

impl Reading {
    /// `file` names the file, where there are several.
    pub(super) fn skip(&mut self, reason: &str, file: Option<&str>, line: u64) {
        const LINE_NUMBERS_KEPT: usize = 10;
        let reason = file.map_or(reason.into(), |file| format!("{reason}, in {file}"));
        let index = self.skipped.iter().position(|known| known.reason == reason).unwrap_or_else(|| {
            self.skipped.push(Skipped { reason, ..Skipped::default() });
            self.skipped.len() - 1
        });
        self.skipped[index].count += 1;
        if self.skipped[index].lines.len() < LINE_NUMBERS_KEPT {
            self.skipped[index].lines.push(line);
        }
    }

    pub(super) fn warn(&mut self, text: String, remedy: Option<Remedy>) {
        if self.warnings.iter().all(|known| known.text != text) {
            self.warnings.push(Warning { text, remedy });
        }
    }

    pub(super) fn note(&mut self, note: String) {
        if !self.notes.contains(&note) {
            self.notes.push(note);
        }
    }
}
