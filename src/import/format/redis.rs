//! The output of Redis's MONITOR: `1700000000.123456 [0 127.0.0.1:50000] "get" "key"`.

use super::{Emit, Fault, Row, Splitter, named_roles};
use crate::import::Role;
use crate::import::cell::{content, fields, redis_commands, time};
use crate::import::text::shorten;

#[derive(Default)]
pub struct Redis(Row);

/// The time, the database, the client and the quoted words.
fn parts(line: &[u8]) -> Option<[&[u8]; 4]> {
    let line = line.strip_prefix(b"+").unwrap_or(line).trim_ascii();
    let (time, rest) = line.split_at(memchr::memchr(b' ', line)?);
    let rest = rest.strip_prefix(b" [").filter(|_| time.iter().all(|byte| byte.is_ascii_digit() || *byte == b'.'))?;
    let end = memchr::memmem::find(rest, b"] \"")?;
    let mut source = rest[..end].splitn(2, |&byte| byte == b' ');
    Some([time, source.next()?, source.next().unwrap_or_default(), &rest[end + 1..]])
}

pub fn resembles(line: &[u8]) -> bool {
    parts(line).is_some_and(|[_, database, ..]| database.iter().all(u8::is_ascii_digit))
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

/// The bytes of a quoted word, in which `\xNN` and `\n` are one each.
fn length(word: &[u8]) -> usize {
    let inside = fields::unquoted(word);
    let mut length = shorten::length_of(inside).unwrap_or(inside.len());
    let mut rest = inside;
    while let Some(at) = memchr::memchr(b'\\', rest) {
        let escape = if rest.get(at + 1) == Some(&b'x') { 4 } else { 2 };
        length = length.saturating_sub(escape - 1);
        rest = rest.get(at + escape..).unwrap_or_default();
    }
    length
}

/// The size of the value that a command writes to a key, and the TTL that it sets, in seconds.
fn written(command: &[u8], arguments: &[&[u8]], key: &[u8], time: &[u8]) -> (Option<usize>, Option<f64>) {
    let is = |names: &str| content::is_among(names, command);
    let after_key =
        arguments.iter().position(|word| std::ptr::eq(*word, key)).map_or(&[][..], |at| &arguments[at + 1..]);
    let seconds = |unit: &[u8], word: &[u8]| {
        let number = time::numeric(fields::unquoted(word))?;
        let is_milli = unit.first().is_some_and(|first| first.eq_ignore_ascii_case(&b'p'));
        let is_date = unit.len() > 2 && unit[unit.len() - 2..].eq_ignore_ascii_case(b"at");
        Some(if is_milli { number / 1000.0 } else { number } - if is_date { time::numeric(time)? } else { 0.0 })
    };
    let option = |pair: &[&[u8]]| {
        let unit = fields::unquoted(pair[0]);
        seconds(unit, pair[1]).filter(|_| content::is_among("ex px exat pxat", unit))
    };
    match after_key {
        [value, options @ ..] if is("set") => (Some(length(value)), options.windows(2).find_map(option)),
        options if is("getex") => (None, options.windows(2).find_map(option)),
        [ttl, value] if is("setex psetex") => (Some(length(value)), seconds(command, ttl)),
        [value, ..] if is("setnx getset mset msetnx") => (Some(length(value)), None),
        [ttl, ..] if is("expire pexpire expireat pexpireat") => (None, seconds(command, ttl)),
        [_, ..] if is("hset hmset hsetnx json.set lpush rpush sadd zadd append") => {
            (Some(after_key.iter().map(|word| length(word)).fold(0, usize::saturating_add)), None)
        }
        _ => (None, None),
    }
}

impl Splitter for Redis {
    fn split(&mut self, line: &[u8], emit: Emit) -> Result<(), Fault> {
        if matches!(line.trim_ascii(), b"" | b"OK" | b"+OK") {
            return Ok(());
        }
        let [time, database, client, words] = parts(line).ok_or(Fault::Skip("not a line of MONITOR"))?;
        let words = quoted(words).filter(|words| !words.is_empty()).ok_or(Fault::Skip("a broken quote"))?;
        let command = fields::unquoted(words[0]);
        if redis_commands::is_flush(command) {
            let emptied = if command.eq_ignore_ascii_case(b"flushdb") { database } else { b"" };
            emit(self.0.fill([time, command, emptied, b"", b"", b"", client]));
            return Ok(());
        }
        let keys = redis_commands::keys(command, &words[1..]).ok_or(Fault::Aside("a command without a known key"))?;
        for key in keys {
            let (size, ttl) = written(command, &words[1..], key, time);
            let [size, ttl] =
                [size.map(|size| size.to_string()), ttl.map(|ttl| ttl.to_string())].map(Option::unwrap_or_default);
            emit(self.0.fill([time, command, database, key, size.as_bytes(), ttl.as_bytes(), client]));
        }
        Ok(())
    }

    fn columns(&self) -> Option<Vec<(String, Option<Role>)>> {
        named_roles(&[
            ("time", Role::Time),
            ("command", Role::Op),
            ("database", Role::Key),
            ("key", Role::Key),
            ("size", Role::Size),
            ("ttl", Role::Ignore),
            ("client", Role::Ignore),
        ])
    }
}
