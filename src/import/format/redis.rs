//! The output of Redis's MONITOR: `1700000000.123456 [0 127.0.0.1:50000] "get" "key"`.

use super::{Emit, Fault, Row, Splitter, named_roles};
use crate::import::Role;
use crate::import::cell::redis_commands;

#[derive(Default)]
pub struct Redis(Row);

/// The time, the database and the quoted words.
fn parts(line: &[u8]) -> Option<[&[u8]; 3]> {
    let line = line.strip_prefix(b"+").unwrap_or(line).trim_ascii();
    let (time, rest) = line.split_at(memchr::memchr(b' ', line)?);
    let rest = rest.strip_prefix(b" [").filter(|_| time.iter().all(|byte| byte.is_ascii_digit() || *byte == b'.'))?;
    let end = memchr::memmem::find(rest, b"] \"")?;
    Some([time, rest[..end].split(|&byte| byte == b' ').next()?, &rest[end + 1..]])
}

pub fn resembles(line: &[u8]) -> bool {
    parts(line).is_some_and(|[_, database, _]| database.iter().all(u8::is_ascii_digit))
}

/// Redis always escapes a byte the same way, so words are compared as it wrote them.
fn quoted(mut text: &[u8]) -> Option<Vec<&[u8]>> {
    let mut words = Vec::new();
    while let Some(inside) = text.strip_prefix(b" \"") {
        let mut end = 0;
        while *inside.get(end)? != b'"' {
            end += if inside[end] == b'\\' { 2 } else { 1 };
        }
        // With its quotes, which keep a key's own spaces from being trimmed.
        words.push(&text[1..end + 3]);
        text = &inside[end + 1..];
    }
    text.is_empty().then_some(words)
}

impl Splitter for Redis {
    fn split(&mut self, line: &[u8], emit: Emit) -> Result<(), Fault> {
        if matches!(line.trim_ascii(), b"" | b"OK" | b"+OK") {
            return Ok(());
        }
        let [time, database, words] = parts(line).ok_or(Fault::Skip("not a line of MONITOR"))?;
        let words = quoted(words).filter(|words| !words.is_empty()).ok_or(Fault::Skip("a broken quote"))?;
        let command = &words[0][1..words[0].len() - 1];
        let keys = redis_commands::keys(command, &words[1..]).ok_or(Fault::Aside("a command without a known key"))?;
        for key in keys {
            emit(self.0.fill([time, command, database, key]));
        }
        Ok(())
    }

    fn columns(&self) -> Option<Vec<(String, Option<Role>)>> {
        named_roles(&[("time", Role::Time), ("command", Role::Op), ("database", Role::Key), ("key", Role::Key)])
    }
}
