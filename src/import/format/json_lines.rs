//! One JSON object a line. Its columns are the plain fields of the first lines, nested ones too.

use serde_json::Value;

use super::{Emit, Fault, Row, Splitter};
use crate::import::Role;
use crate::import::cell::{shown, vocabulary};

const MOST_COLUMNS: usize = 200;
/// A list under one of these names is a request for each of its elements.
const LISTS_OF_KEYS: &str = "hashids blockids blockhashes blocks keys ids";

pub struct JsonLines {
    paths: Vec<Vec<String>>,
    list: Option<usize>,
    row: Row,
}

pub fn resembles(line: &[u8]) -> bool {
    // Redis keys such as {user}:1 also start with a brace.
    line.trim_ascii_start().strip_prefix(b"{").is_some_and(|rest| rest.trim_ascii_start().starts_with(b"\""))
}

impl JsonLines {
    pub fn new(sample: &[&[u8]]) -> Self {
        let mut paths = Vec::new();
        for value in sample.iter().filter_map(|line| serde_json::from_str::<Value>(&shown(line)).ok()) {
            gather(&value, &mut Vec::new(), &mut paths);
        }
        paths.sort_by_key(Vec::len);
        paths.truncate(MOST_COLUMNS);
        add_absent_flags(&mut paths);
        let list = paths.iter().position(|path| is_list_of_keys(path));
        Self { paths, list, row: Row::default() }
    }
}

fn gather(value: &Value, path: &mut Vec<String>, paths: &mut Vec<Vec<String>>) {
    match value {
        Value::Object(fields) => {
            for (name, inner) in fields {
                path.push(name.clone());
                gather(inner, path, paths);
                path.pop();
            }
        }
        Value::Array(_) if path.last().is_some_and(|name| name == "headers") => {
            path.push("host".into());
            gather(field(value, "host"), path, paths);
            path.pop();
        }
        Value::Array(_) if !is_list_of_keys(path) && !is_host(path) => {}
        Value::Null => {}
        _ => {
            if !path.is_empty() && paths.len() < 4 * MOST_COLUMNS && !paths.contains(path) {
                paths.push(path.clone());
            }
        }
    }
}

/// Google Cloud leaves out a flag that is false, so the first lines need not show these.
fn add_absent_flags(paths: &mut Vec<Vec<String>>) {
    let is_lookup = |path: &&Vec<String>| path.last().is_some_and(|name| name == "cacheLookup");
    let Some(lookup) = paths.iter().find(is_lookup).cloned() else { return };
    for flag in ["cacheHit", "cacheValidatedWithOriginServer"] {
        let path = [&lookup[..lookup.len() - 1], &[flag.into()]].concat();
        if !paths.contains(&path) {
            paths.push(path);
        }
    }
}

fn is_list_of_keys(path: &[String]) -> bool {
    path.last().is_some_and(|name| vocabulary::is_named(name, LISTS_OF_KEYS))
}

/// Go's servers write every header as a list of values.
fn is_host(path: &[String]) -> bool {
    path.last().is_some_and(|name| name.eq_ignore_ascii_case("host"))
}

/// Also from a list of names and values, which is how some logs write headers.
fn field<'a>(value: &'a Value, name: &str) -> &'a Value {
    let Value::Array(entries) = value else { return &value[name] };
    let has_name = |entry: &&Value| entry["name"].as_str().is_some_and(|own| own.eq_ignore_ascii_case(name));
    entries.iter().find(has_name).map_or(&Value::Null, |entry| &entry["value"])
}

fn text(value: &Value) -> &[u8] {
    match value {
        Value::String(text) => text.as_bytes(),
        // As it was written, so that 7 and 7.0 stay apart.
        Value::Number(number) => number.as_str().as_bytes(),
        Value::Array(values) if values.len() == 1 => text(&values[0]),
        Value::Bool(true) => b"true",
        Value::Bool(false) => b"false",
        _ => b"",
    }
}

impl Splitter for JsonLines {
    fn split(&mut self, line: &[u8], emit: Emit) -> Result<(), Fault> {
        if line.trim_ascii().is_empty() {
            return Ok(());
        }
        let value: Value = serde_json::from_str(&shown(line)).map_err(|error| {
            if error.to_string().starts_with("recursion limit") {
                Fault::Stop("its JSON is nested deeper than the limit of 128".into())
            } else {
                Fault::Skip("not valid JSON")
            }
        })?;
        let mut values: Vec<&Value> =
            self.paths.iter().map(|path| path.iter().fold(&value, |value, name| field(value, name))).collect();
        if let Some(list) = self.list
            && let Value::Array(keys) = values[list]
        {
            for key in keys {
                values[list] = key;
                emit(self.row.fill(values.iter().map(|value| text(value))));
            }
            return Ok(());
        }
        if self.row.fill(values.into_iter().map(text)).filled_width() == 0 {
            return Err(Fault::Skip("none of the fields of the first lines"));
        }
        emit(&self.row);
        Ok(())
    }

    fn columns(&self) -> Option<Vec<(String, Option<Role>)>> {
        Some(self.paths.iter().map(|path| (path.join("."), None)).collect())
    }
}
