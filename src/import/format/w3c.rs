//! The W3C extended format, as IIS and CloudFront write it. A `#Fields` line names the columns, and may come
//! again with others.

use super::{Emit, Fault, Row, Splitter};
use crate::import::Role;
use crate::import::cell::{content, excerpt, fields};

pub struct W3c {
    /// Every name in the first lines.
    names: Vec<String>,
    /// For each of them, its place in the lines under the latest header.
    places: Vec<Option<usize>>,
    width: usize,
    row: Row,
}

fn header(line: &[u8]) -> Option<Vec<String>> {
    let (word, names) = line.split_at_checked(7)?;
    let names = names.strip_prefix(b":").unwrap_or(names);
    word.eq_ignore_ascii_case(b"#fields").then(|| fields::split(names).map(excerpt).collect())
}

pub fn resembles(sample: &[&[u8]]) -> bool {
    sample.iter().take(20).any(|line| header(line).is_some())
}

impl W3c {
    pub fn new(sample: &[&[u8]]) -> Self {
        let mut names = Vec::new();
        for name in sample.iter().filter_map(|line| header(line)).flatten() {
            if !names.contains(&name) {
                names.push(name);
            }
        }
        Self { names, places: Vec::new(), width: 0, row: Row::default() }
    }
}

impl Splitter for W3c {
    fn split(&mut self, line: &[u8], emit: Emit) -> Result<(), Fault> {
        if let Some(names) = header(line) {
            self.places = self.names.iter().map(|name| names.iter().position(|other| other == name)).collect();
            self.width = names.len();
        }
        if line.starts_with(b"#") || line.trim_ascii().is_empty() {
            return Ok(());
        }
        let cells: Vec<&[u8]> = if line.contains(&b'\t') {
            line.split(|&byte| byte == b'\t').collect()
        } else {
            fields::split(line).collect()
        };
        if cells.len() < self.width || self.width == 0 {
            return Err(Fault::Skip("fewer cells than the #Fields line names"));
        }
        // A field that one header lacks must equal the dash that stands for it under another.
        let cell = |place: &Option<usize>| place.map(|place| cells[place]).filter(|cell| !content::is_blank(cell));
        emit(self.row.fill(self.places.iter().map(|place| cell(place).unwrap_or_default())));
        Ok(())
    }

    fn remembers(&self) -> bool {
        true
    }

    fn columns(&self) -> Option<Vec<(String, Option<Role>)>> {
        Some(self.names.iter().map(|name| (name.clone(), None)).collect())
    }
}
