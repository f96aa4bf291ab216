//! One JSON object a line. Its columns are the plain fields of the first lines, nested ones too.

use serde_json::Value;

use super::{Emit, Fault, Row, Splitter};
use crate::import::Role;
use crate::import::lines::shown;

const MOST_COLUMNS: usize = 64;

pub struct JsonLines {
    paths: Vec<Vec<String>>,
    row: Row,
}

pub fn resembles(line: &[u8]) -> bool {
    // Redis keys such as {user}:1 also start with a brace.
    line.trim_ascii_start().strip_prefix(b"{").is_some_and(|rest| rest.trim_ascii_start().starts_with(b"\""))
}

/// Whether the file is one JSON array of objects, whose lines would otherwise pass for keys or cells.
pub fn is_array(head: &[u8]) -> bool {
    crate::import::lines::cleaned(head).trim_ascii_start().strip_prefix(b"[").is_some_and(resembles)
}

impl JsonLines {
    pub fn new(sample: &[&[u8]]) -> Self {
        let mut paths = Vec::new();
        for value in sample.iter().filter_map(|line| serde_json::from_str::<Value>(&shown(line)).ok()) {
            gather(&value, &mut Vec::new(), &mut paths);
        }
        paths.sort_by_key(Vec::len);
        paths.truncate(MOST_COLUMNS);
        Self { paths, row: Row::default() }
    }
}

fn gather(value: &Value, path: &mut Vec<String>, paths: &mut Vec<Vec<String>>) {
    match value {
        Value::Object(fields) => {
            for (name, field) in fields {
                path.push(name.clone());
                gather(field, path, paths);
                path.pop();
            }
        }
        Value::String(_) | Value::Number(_)
            if !path.is_empty() && paths.len() < 16 * MOST_COLUMNS && !paths.contains(path) =>
        {
            paths.push(path.clone())
        }
        _ => {}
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
        let cell = |path: &Vec<String>| match path.iter().fold(&value, |value, name| &value[name]) {
            Value::String(text) => text.as_bytes(),
            // As it was written, so that 7 and 7.0 stay apart.
            Value::Number(number) => number.as_str().as_bytes(),
            _ => b"",
        };
        if self.row.fill(self.paths.iter().map(cell)).filled_width() == 0 {
            return Err(Fault::Skip("none of the fields of the first lines"));
        }
        emit(&self.row);
        Ok(())
    }

    fn columns(&self) -> Option<Vec<(String, Option<Role>)>> {
        Some(self.paths.iter().map(|path| (path.join("."), None)).collect())
    }
}
