//! The query logs of dnsmasq, BIND and Unbound. An object is a name with its type of record.

use super::{Emit, Fault, Row, Splitter, named_roles};
use crate::import::Role;
use crate::import::cell::content;
use crate::import::text::dnsmasq;

pub struct Dns {
    has_times: bool,
    has_verdicts: bool,
    row: Row,
}

/// The name and the type.
fn question(line: &[u8]) -> Option<[&[u8]; 2]> {
    let words: Vec<&[u8]> = line.split(|&byte| byte == b' ').filter(|word| !word.is_empty()).collect();
    (0..words.len()).find_map(|at| match words[at..] {
        [query, name, b"from", ..] => Some([name, query.strip_prefix(b"query[")?.strip_suffix(b"]")?]),
        [b"query:", name, b"IN", kind, ..] => Some([name, kind]),
        [b"info:" | b"query:", client, name, kind, b"IN"] if content::is_address(client) => Some([name, kind]),
        _ => None,
    })
}

/// BIND's date and time of day, or Unbound's seconds in brackets.
fn time(line: &[u8]) -> &[u8] {
    if let Some(rest) = line.strip_prefix(b"[") {
        return rest.split(|&byte| byte == b']').next().unwrap_or_default();
    }
    let end = memchr::memchr_iter(b' ', line).nth(1).unwrap_or(0);
    if line.first().is_some_and(u8::is_ascii_digit) && line[..end].contains(&b':') { &line[..end] } else { b"" }
}

fn verdict(line: &[u8]) -> Option<&[u8]> {
    memchr::memmem::rfind(line, dnsmasq::LABEL).map(|at| &line[at + dnsmasq::LABEL.len()..])
}

pub fn resembles(line: &[u8]) -> bool {
    question(line).is_some()
}

impl Dns {
    pub fn new(sample: &[&[u8]]) -> Self {
        let has_time = |line: &&[u8]| content::is_date(time(line)) || line.starts_with(b"[");
        let first = sample.iter().find(|line| resembles(line));
        let has_verdicts = first.is_some_and(|line| verdict(line).is_some());
        Self { has_times: first.is_some_and(has_time), has_verdicts, row: Row::default() }
    }
}

impl Splitter for Dns {
    fn split(&mut self, line: &[u8], emit: Emit) -> Result<(), Fault> {
        match question(line) {
            // Names are the same in any case, and resolvers mix it on purpose.
            Some([name, kind]) => {
                let (name, verdict) =
                    (name.to_ascii_lowercase(), self.has_verdicts.then(|| verdict(line).unwrap_or_default()));
                emit(self.row.fill([time(line), &name, kind].into_iter().chain(verdict)));
            }
            None if line.trim_ascii().is_empty() => {}
            None => return Err(Fault::Aside("no query")),
        }
        Ok(())
    }

    fn columns(&self) -> Option<Vec<(String, Option<Role>)>> {
        let columns = [
            ("time", if self.has_times { Role::Time } else { Role::Ignore }),
            ("name", Role::Key),
            ("type", Role::Key),
            ("cache", Role::Cache),
        ];
        named_roles(&columns[..3 + usize::from(self.has_verdicts)])
    }
}
