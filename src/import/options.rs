//! What the user can say about a file, by the same names on the page and on the command line.

use serde::{Deserialize, Serialize};

use super::format::template::Template;
use crate::data::Role;
use crate::spelling::parse::{self, Parsed};
use crate::workload::Parameters;

pub const FORMATS: [&str; 18] = [
    "keys",
    "comma",
    "semicolon",
    "tab",
    "pipe",
    "spaces",
    "access-log",
    "w3c",
    "pairs",
    "uniq-c",
    "dns",
    "redis",
    "jsonl",
    "oracleGeneral",
    "u32be",
    "u32le",
    "u64be",
    "u64le",
];

pub struct Setting {
    pub name: &'static str,
    /// On the page.
    pub label: &'static str,
    pub help: &'static str,
    /// Empty if it takes any text.
    pub values: &'static [&'static str],
    /// What holds unless it is given.
    pub default: &'static str,
}

pub const OPTIONS: [Setting; 13] = [
    Setting { name: "format", label: "Format", help: "The file's format", values: &FORMATS, default: "detected" },
    Setting {
        name: "columns",
        label: "Columns",
        help: "Each column's role, in order (time,key,ignore,size) or by name or number (url=key,3=size). The \
            roles are key, time, size, op, status, cache, repeat, blocks, count and ignore",
        values: &[],
        default: "detected",
    },
    Setting {
        name: "header",
        label: "Header",
        help: "Whether the first row names the columns",
        values: &["yes", "no"],
        default: "detected",
    },
    Setting {
        name: "ops",
        label: "Requests that count",
        help: "Which requests count. Cacheable ones are reads whose response a cache may store",
        values: &["all", "reads", "cacheable"],
        default: "all",
    },
    Setting {
        name: "query",
        label: "Query in the key",
        help: "Whether the part of a URL after ? is part of the key: keep, drop, drop:utm_source,fbclid or keep:id",
        values: &[],
        default: "keep",
    },
    Setting {
        name: "where",
        label: "Only rows where",
        help: "Keep only some rows: host=example.com, target~/api/ (contains), status!=404 or target!~.png. It may be \
            given several times, or joined by &&",
        values: &[],
        default: "all rows",
    },
    Setting {
        name: "log-format",
        label: "Your server's log format",
        help: "nginx's log_format, Apache's LogFormat or varnishncsa's -F, as it stands in the configuration",
        values: &[],
        default: "detected",
    },
    Setting {
        name: "decimal",
        label: "Decimal mark",
        help: "The decimal mark in numbers",
        values: &["point", "comma"],
        default: "detected",
    },
    Setting {
        name: "time-unit",
        label: "Time unit",
        help: "The unit of numeric times",
        values: &["s", "ms", "us", "100ns", "ns", "d"],
        default: "detected",
    },
    Setting {
        name: "date-order",
        label: "Order in dates",
        help: "What comes first in a date such as 04/03/2026",
        values: &["day-first", "month-first", "year-first"],
        default: "detected",
    },
    Setting {
        name: "block-size",
        label: "Block size",
        help: "Split ranges and addresses into blocks of this size, such as 4KiB or 64B",
        values: &[],
        default: "none",
    },
    Setting {
        name: "sheet",
        label: "Sheet",
        help: "The workbook's sheet to read, by name or number",
        values: &[],
        default: "the first visible one with a table",
    },
    Setting {
        name: "key-checked",
        label: "Key checked",
        help: "Say that the key is right, although it looks wrong",
        values: &["yes"],
        default: "no",
    },
];

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Options {
    /// One for each of `OPTIONS`.
    values: [Option<String>; OPTIONS.len()],
    /// Past this many bytes a trace is sampled.
    pub memory: u64,
    pub journaling: Journaling,
}

/// When a journal is kept beside the trace, which takes time and memory.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Journaling {
    Never,
    IfItShowsCache,
    Always,
}

impl Options {
    pub fn with_memory(memory: u64) -> Self {
        Self { values: Default::default(), memory, journaling: Journaling::Never }
    }

    pub fn get(&self, name: &str) -> Option<&str> {
        self.values[OPTIONS.iter().position(|option| option.name == name)?].as_deref()
    }

    /// An empty value leaves it to be detected.
    pub fn set(&mut self, name: &str, value: &str) -> Result<(), String> {
        let index = OPTIONS
            .iter()
            .position(|option| option.name == name)
            .ok_or_else(|| format!("there is no option “{name}”"))?;
        let allowed = OPTIONS[index].values;
        if !(value.is_empty() || allowed.is_empty() || allowed.contains(&value)) {
            return Err(format!("{name}: “{value}” is not one of {}", allowed.join(", ")));
        }
        let checked = match name {
            _ if value.is_empty() => Ok(()),
            "block-size" => block_size(value).map(drop),
            "query" => Parameters::parse(value).map(drop),
            "log-format" => Template::new(value).map(drop),
            "where" => conditions(value).map(drop),
            _ => Ok(()),
        };
        checked.map_err(|fault| format!("{name}: {fault}"))?;
        self.values[index] = (!value.is_empty()).then(|| value.into());
        Ok(())
    }

    /// The options that are set.
    pub fn given(&self) -> Vec<(&'static str, String)> {
        OPTIONS.iter().zip(&self.values).filter_map(|(option, value)| Some((option.name, value.clone()?))).collect()
    }

    pub(super) fn format(&self) -> Option<&'static str> {
        FORMATS.into_iter().find(|&format| Some(format) == self.get("format"))
    }

    pub(super) fn conditions(&self) -> Vec<Condition> {
        self.get("where").and_then(|text| conditions(text).ok()).unwrap_or_default()
    }

    pub(super) fn template(&self) -> Option<Template> {
        Template::new(self.get("log-format")?).ok()
    }

    pub fn parameters(&self) -> Parameters {
        self.get("query").and_then(|text| Parameters::parse(text).ok()).unwrap_or(Parameters::All)
    }

    pub(super) fn block_size(&self) -> Option<u64> {
        block_size(self.get("block-size")?).ok()
    }

    /// The roles that `columns` asks for, on top of the detected ones where it names columns.
    pub(super) fn roles(&self, names: &[String], detected: &[Role]) -> Result<Option<Vec<Role>>, String> {
        let Some(columns) = self.get("columns") else { return Ok(None) };
        let role = |name: &str| {
            let name = match name.trim() {
                "" | "-" => "ignore",
                "share" => "count",
                "name" => "key",
                other => other,
            };
            Role::named(name).ok_or_else(|| format!("columns: there is no role “{name}”"))
        };
        let mut given = Vec::new();
        for (position, item) in columns.split(',').enumerate() {
            let (column, role) = match item.rsplit_once('=') {
                None => (Some(position), role(item)?),
                Some((name, wanted)) => {
                    let by_number = || name.trim().parse::<usize>().ok()?.checked_sub(1);
                    (
                        names.iter().position(|known| known.eq_ignore_ascii_case(name.trim())).or_else(by_number),
                        role(wanted)?,
                    )
                }
            };
            let missing = || format!("columns: “{item}” has no column; the file's are {}", names.join(", "));
            given.push((column.filter(|&column| column < names.len()).ok_or_else(missing)?, role));
        }
        let keeps = |role: &Role| columns.contains('=') && given.iter().all(|(_, wanted)| wanted != role);
        let mut roles: Vec<Role> = detected.iter().map(|role| if keeps(role) { *role } else { Role::Ignore }).collect();
        given.into_iter().for_each(|(column, role)| roles[column] = role);
        Ok(Some(roles))
    }
}

fn block_size(text: &str) -> Parsed<u64> {
    parse::bytes(text, 1, 1 << 40)
}

/// One test of the “where” option.
#[derive(Clone)]
pub struct Condition {
    pub name: String,
    value: String,
    is_part: bool,
    is_negated: bool,
}

impl Condition {
    pub fn holds(&self, cell: &[u8]) -> bool {
        let value = self.value.as_bytes();
        // A host is the same with its port.
        let is_equal = || {
            cell.eq_ignore_ascii_case(value)
                || cell.strip_prefix(value).is_some_and(|rest| matches!(rest, b":80" | b":443"))
        };
        (if self.is_part { memchr::memmem::find(cell, value).is_some() } else { is_equal() }) != self.is_negated
    }
}

fn conditions(text: &str) -> Parsed<Vec<Condition>> {
    let condition = |text: &str| {
        let fault =
            || format!("“{}” is not a condition such as host=example.com, target~/api/ or status!=404", text.trim());
        let at = text.find(['=', '~']).ok_or_else(fault)?;
        let name = text[..at].trim_end_matches('!').trim();
        let (is_part, is_negated) = (text[at..].starts_with('~'), text[..at].ends_with('!'));
        let condition = Condition { name: name.into(), value: text[at + 1..].trim().into(), is_part, is_negated };
        if name.is_empty() || name.ends_with(['<', '>']) { Err(fault()) } else { Ok(condition) }
    };
    text.split("&&").map(condition).collect()
}
