//! What a piece of text is: a number, a time, an address, an operation. Every stage asks this.

pub mod calendar;
pub mod column;
pub mod content;
pub mod fields;
pub mod hosts;
pub mod number;
pub mod query;
pub mod redis_commands;
pub mod time;
pub mod units;
pub mod verdict;
pub mod vocabulary;

use std::borrow::Cow;

use encoding_rs::WINDOWS_1252;

/// For showing: UTF-8 if it is that, else Windows-1252.
pub fn shown(bytes: &[u8]) -> Cow<'_, str> {
    std::str::from_utf8(bytes).map_or_else(|_| WINDOWS_1252.decode_without_bom_handling(bytes).0, Cow::Borrowed)
}

/// Text cut to fit a message or a cell.
pub fn excerpt(bytes: &[u8]) -> String {
    let text = shown(bytes);
    let start: String = text.chars().take(80).map(|c| if c.is_control() { ' ' } else { c }).collect();
    if text.chars().count() > 80 { start + "…" } else { start }
}
