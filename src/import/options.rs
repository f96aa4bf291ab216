//! What the user can say about a file, by the same names on the page and on the command line.

use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Role {
    Ignore,
    /// Several key columns make one key together.
    Key,
    Time,
    /// Several size columns are added.
    Size,
    Op,
    /// The row stands for this many requests.
    Repeat,
    /// The row stands for this many consecutive blocks.
    Blocks,
    /// An object's count or share, which makes the file a popularity table.
    Count,
}

impl Role {
    pub const ALL: [(&str, Self); 8] = [
        ("ignore", Self::Ignore),
        ("key", Self::Key),
        ("time", Self::Time),
        ("size", Self::Size),
        ("op", Self::Op),
        ("repeat", Self::Repeat),
        ("blocks", Self::Blocks),
        ("count", Self::Count),
    ];

    pub fn name(self) -> &'static str {
        Self::ALL[self as usize].0
    }

    pub fn spell(roles: &[Self]) -> String {
        roles.iter().map(|role| role.name()).collect::<Vec<_>>().join(",")
    }
}

/// An option's name, its help, and its values if they are few.
pub const OPTIONS: [(&str, &str, &[&str]); 6] = [
    (
        "format",
        "The file's format, if it is not detected",
        &["keys", "comma", "semicolon", "tab", "pipe", "spaces", "access-log", "redis", "jsonl", "oracleGeneral"],
    ),
    (
        "columns",
        "Column roles in order (time,key,ignore,size), or by name or number (url=key,3=size). Roles: key, \
         time, size, op, repeat, blocks, count, ignore",
        &[],
    ),
    ("header", "Whether the first row names the columns", &["yes", "no"]),
    ("ops", "Which operations count as requests; all unless given", &["all", "reads"]),
    ("decimal", "The decimal mark in numbers", &["point", "comma"]),
    ("time-unit", "The unit of numeric times", &["s", "ms", "us", "100ns", "ns", "d"]),
];

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Options {
    pub(super) format: Option<String>,
    pub(super) columns: Option<String>,
    pub(super) header: Option<String>,
    pub(super) ops: Option<String>,
    pub(super) decimal: Option<String>,
    pub(super) time_unit: Option<String>,
    /// Past this many bytes a trace is sampled.
    pub memory: u64,
}

impl Options {
    pub fn with_memory(memory: u64) -> Self {
        Self { format: None, columns: None, header: None, ops: None, decimal: None, time_unit: None, memory }
    }

    fn values(&mut self) -> [&mut Option<String>; 6] {
        [&mut self.format, &mut self.columns, &mut self.header, &mut self.ops, &mut self.decimal, &mut self.time_unit]
    }

    /// An empty value leaves it to be detected.
    pub fn set(&mut self, name: &str, value: &str) -> Result<(), String> {
        let index =
            OPTIONS.iter().position(|option| option.0 == name).ok_or_else(|| format!("there is no option “{name}”"))?;
        let allowed = OPTIONS[index].2;
        if !(value.is_empty() || allowed.is_empty() || allowed.contains(&value)) {
            return Err(format!("{name}: “{value}” is not one of {}", allowed.join(", ")));
        }
        *self.values()[index] = (!value.is_empty()).then(|| value.into());
        Ok(())
    }

    /// Those that are set.
    pub fn given(&self) -> Vec<(&'static str, String)> {
        OPTIONS
            .iter()
            .zip(self.clone().values())
            .filter_map(|(option, value)| Some((option.0, value.take()?)))
            .collect()
    }

    /// The roles that `columns` asks for, on top of the detected ones where it names columns.
    pub(super) fn roles(&self, names: &[String], detected: &[Role]) -> Result<Option<Vec<Role>>, String> {
        let Some(columns) = &self.columns else { return Ok(None) };
        let role = |name: &str| {
            let name = match name.trim() {
                "" | "-" => "ignore",
                "share" => "count",
                "name" => "key",
                other => other,
            };
            Role::ALL
                .iter()
                .find(|role| role.0 == name)
                .map(|role| role.1)
                .ok_or_else(|| format!("columns: there is no role “{name}”"))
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
