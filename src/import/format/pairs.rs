//! Fields that carry their names, in any order: `key=value` as in logfmt, or `key:value` as in LTSV.

use super::{Emit, Fault, Row, Splitter};
use crate::import::Role;
use crate::import::cell::{excerpt, fields, vocabulary};

const MOST_COLUMNS: usize = 128;

/// What separates the fields, and a name from its value.
#[derive(Clone, Copy)]
struct Marks {
    between: u8,
    within: u8,
}

impl Marks {
    fn fields(self, line: &[u8]) -> Vec<&[u8]> {
        if self.between == b' ' {
            return fields::split(line).collect();
        }
        let mut is_quoted = false;
        let ends_field = |&byte: &u8| {
            is_quoted ^= byte == b'"' && self.between != b'\t';
            byte == self.between && !is_quoted
        };
        line.split(ends_field).map(<[u8]>::trim_ascii).collect()
    }

    /// How many fields the line names, if that is most of them. Keys such as `user:1` look like pairs too, so one of
    /// the names must be a usual one.
    fn count(self, line: &[u8]) -> usize {
        let fields = self.fields(line);
        let names: Vec<&[u8]> = fields.iter().filter_map(|field| Some(fields::pair(field, self.within)?.0)).collect();
        let is_usual = |name: &&[u8]| vocabulary::role_of(&excerpt(name)).is_some();
        let is_enough = names.len() >= 2 && 2 * names.len() > fields.len();
        if is_enough && (names.len() > 3 || names.iter().any(is_usual)) { names.len() } else { 0 }
    }

    fn of(sample: &[&[u8]]) -> Option<Self> {
        let lines: Vec<&[u8]> = sample.iter().copied().filter(|line| !line.is_empty()).take(40).collect();
        let all = b"=:".iter().flat_map(|&within| b" ;|,\t".map(|between| Self { between, within }));
        let fitting = all.filter(|marks| 2 * lines.iter().filter(|line| marks.count(line) > 0).count() > lines.len());
        fitting.max_by_key(|marks| lines.iter().map(|line| marks.count(line)).sum::<usize>())
    }
}

pub fn resembles(sample: &[&[u8]]) -> bool {
    Marks::of(sample).is_some()
}

pub struct Pairs {
    marks: Marks,
    /// How many fields without a name come first, such as a time.
    unnamed: usize,
    names: Vec<Vec<u8>>,
    row: Row,
}

impl Pairs {
    pub fn new(sample: &[&[u8]]) -> Self {
        let marks = Marks::of(sample).unwrap_or(Marks { between: b' ', within: b'=' });
        let (mut unnamed, mut names): (usize, Vec<Vec<u8>>) = (0, Vec::new());
        for line in sample.iter().filter(|line| marks.count(line) > 0) {
            let fields = marks.fields(line);
            let pairs = fields.iter().map(|field| fields::pair(field, marks.within));
            unnamed = unnamed.max(pairs.clone().take_while(Option::is_none).count());
            for (name, _) in pairs.flatten() {
                if names.len() < MOST_COLUMNS && names.iter().all(|known| known != name) {
                    names.push(name.into());
                }
            }
        }
        Self { marks, unnamed, names, row: Row::default() }
    }
}

impl Splitter for Pairs {
    fn split(&mut self, line: &[u8], emit: Emit) -> Result<(), Fault> {
        if matches!(line.trim_ascii(), b"" | b"OK") {
            return Ok(());
        }
        let mut cells: Vec<&[u8]> = vec![b""; self.unnamed + self.names.len()];
        for (index, field) in self.marks.fields(line).into_iter().enumerate() {
            match fields::pair(field, self.marks.within) {
                Some((name, value)) => {
                    if let Some(column) = self.names.iter().position(|known| known == name) {
                        cells[self.unnamed + column] = value;
                    }
                }
                None if index < self.unnamed => cells[index] = field,
                None => {}
            }
        }
        if cells[self.unnamed..].iter().all(|cell| cell.is_empty()) {
            return Err(Fault::Skip("none of the fields of the first lines"));
        }
        emit(self.row.fill(cells));
        Ok(())
    }

    fn columns(&self) -> Option<Vec<(String, Option<Role>)>> {
        let unnamed = (1..=self.unnamed).map(|number| format!("column {number}"));
        Some(unnamed.chain(self.names.iter().map(|name| excerpt(name))).map(|name| (name, None)).collect())
    }
}
