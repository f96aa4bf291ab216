//! A log that is cut by its server's own format string, so that nothing has to be guessed.

mod directive;
mod syntax;

use memchr::memmem::Finder;

use super::{Emit, Fault, Row, Splitter};
use crate::import::Role;
use crate::import::cell::fields;

/// For each role its variables, the best first. The key has a row for each of its parts.
const VARIABLES: [(Role, &str); 7] = [
    (Role::Key, "request_uri request uri document_uri"),
    (Role::Key, "host http_host server_name"),
    (Role::Time, "msec time_iso8601 time_local time_in_brackets time_formatted date_formatted"),
    (Role::Size, "body_bytes_sent bytes_sent sent_http_content_length upstream_response_length"),
    (Role::Op, "request_method"),
    (Role::Status, "status"),
    (
        Role::Cache,
        "upstream_cache_status varnish_handling varnish_hitmiss cache_status sent_http_x_cache_status \
         sent_http_x_cache sent_http_cache_status",
    ),
];

#[derive(Clone)]
struct Field {
    /// Variables with nothing between them are one field.
    names: Vec<String>,
    /// How many spaces its value has at least.
    spaces: usize,
    then: Finder<'static>,
}

#[derive(Clone)]
pub struct Template {
    start: Vec<u8>,
    fields: Vec<Field>,
    row: Row,
}

fn spaces_in(name: &str) -> usize {
    match name {
        "request" => 2,
        "time_local" | "time_in_brackets" => 1,
        _ => name.matches(' ').count(),
    }
}

impl Field {
    fn has(&self, name: &str) -> bool {
        self.names.iter().any(|own| own.trim_end() == name)
    }

    /// Where its value ends in the rest of a line.
    #[inline]
    fn end(&self, rest: &[u8]) -> Option<usize> {
        let then = self.then.needle();
        if then.is_empty() {
            return Some(rest.len());
        }
        let is_end = |&at: &usize| match then[0] {
            b'"' => !fields::is_escaped(rest, at),
            // nginx lists what several upstreams answered as "502, 200" or "404 : 200".
            b' ' => !rest[..at].ends_with(b",") && !rest[at..].starts_with(b" : ") && !rest[..at].ends_with(b" :"),
            _ => true,
        };
        let skipped = self.spaces.checked_sub(1).filter(|_| then[0] == b' ');
        let from = skipped.map_or(Some(0), |spaces| Some(memchr::memchr_iter(b' ', rest).nth(spaces)? + 1))?;
        self.then.find_iter(&rest[from..]).map(|at| from + at).find(is_end)
    }
}

impl Template {
    pub fn new(format: &str) -> Result<Self, String> {
        let parsed = syntax::parse(format)?;
        let (mut fields, mut names) = (Vec::new(), Vec::new());
        for (field, place) in parsed.fields.iter().zip(1..) {
            names.push(field.name.clone());
            if !field.then.is_empty() || place == parsed.fields.len() {
                let spaces = names.iter().map(|name| spaces_in(name)).sum();
                fields.push(Field {
                    names: std::mem::take(&mut names),
                    spaces,
                    then: Finder::new(&field.then).into_owned(),
                });
            }
        }
        let template = Self { start: parsed.start.into(), fields, row: Row::default() };
        if template.best(VARIABLES[0].1).is_none() {
            return Err("it names no request: it needs $request or $request_uri, or %r or %U".into());
        }
        Ok(template)
    }

    fn best(&self, names: &str) -> Option<usize> {
        names.split(' ').find_map(|name| self.fields.iter().position(|field| field.has(name)))
    }

    /// How many of the lines have this format.
    pub fn fitting(&self, lines: &[&[u8]]) -> usize {
        let mut splitter = self.clone();
        lines.iter().filter(|line| !line.is_empty() && splitter.split(line, &mut |_| {}).is_ok()).count()
    }
}

impl Splitter for Template {
    fn split(&mut self, line: &[u8], emit: Emit) -> Result<(), Fault> {
        const UNFIT: Fault = Fault::Skip("not of the given log format");
        if line.trim_ascii().is_empty() {
            return Ok(());
        }
        let mut rest = line.strip_prefix(&self.start[..]).ok_or(UNFIT)?;
        self.row.clear();
        for field in &self.fields {
            let end = field.end(rest).ok_or(UNFIT)?;
            self.row.push(&rest[..end]);
            rest = &rest[end + field.then.needle().len()..];
        }
        emit(&self.row);
        Ok(())
    }

    fn columns(&self) -> Option<Vec<(String, Option<Role>)>> {
        let mut roles = vec![Role::Ignore; self.fields.len()];
        for (role, names) in VARIABLES {
            self.best(names).into_iter().for_each(|field| roles[field] = role);
        }
        let has_only_date = self.best("date_formatted").is_some_and(|date| roles[date] == Role::Time);
        if let Some(clock) = self.best("clock_formatted").filter(|_| has_only_date) {
            roles[clock] = Role::Time;
        }
        // Only a bare path lacks its query.
        if let Some(query) = self.best("args query_string").filter(|_| self.best("request_uri request").is_none()) {
            roles[query] = Role::Key;
        }
        let name = |field: &Field| field.names.iter().map(|name| name.trim_end()).collect::<Vec<_>>().join(" ");
        Some(self.fields.iter().zip(roles).map(|(field, role)| (name(field), Some(role))).collect())
    }
}
