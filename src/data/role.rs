//! What a file's column is taken for.

use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Role {
    Ignore,
    /// Several key columns make one key together.
    Key,
    /// A date and a time of day may be two columns.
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
    /// An HTTP status.
    Status,
    /// Whether the real cache hit.
    Cache,
}

impl Role {
    pub const ALL: [(&str, Self); 10] = [
        ("ignore", Self::Ignore),
        ("key", Self::Key),
        ("time", Self::Time),
        ("size", Self::Size),
        ("op", Self::Op),
        ("repeat", Self::Repeat),
        ("blocks", Self::Blocks),
        ("count", Self::Count),
        ("status", Self::Status),
        ("cache", Self::Cache),
    ];

    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.iter().find(|role| role.0 == name).map(|role| role.1)
    }

    pub fn name(self) -> &'static str {
        Self::ALL[self as usize].0
    }

    pub fn spell(roles: &[Self]) -> String {
        roles.iter().map(|role| role.name()).collect::<Vec<_>>().join(",")
    }
}
