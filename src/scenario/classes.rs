//! The rows of a traffic mix, spelled `name:share:law:parameter:n:size:f` and joined by `;`.

use percent_encoding::{AsciiSet, CONTROLS, percent_decode_str, utf8_percent_encode};
use serde::{Deserialize, Serialize};

use super::quantities::{self, Limit, MOST_OBJECTS};
use crate::spelling::format;
use crate::spelling::parse::{self, Parsed};

pub const MOST_CLASSES: usize = 12;
pub const LARGEST_OBJECT: u64 = 1_000_000_000_000;
pub const COLUMNS: [&str; 7] = ["name", "share", "law", "α or ρ", "objects", "size", "F"];
const IN_NAMES: &AsciiSet = &CONTROLS.add(b':').add(b';').add(b'%');

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct ClassRow {
    pub name: String,
    pub share: f64,
    pub geometric: bool,
    pub parameter: f64,
    pub n: u64,
    pub size: u64,
    /// `None` takes the scenario's.
    pub f: Option<Limit>,
}

impl ClassRow {
    pub fn named(name: String) -> Self {
        Self { name, share: 10.0, geometric: false, parameter: 0.8, n: 10_000, size: 1000, f: None }
    }

    pub fn set(&mut self, column: usize, text: &str) -> Parsed<()> {
        match column {
            0 if text.trim().is_empty() || text.trim().chars().count() > 40 => {
                return Err("a name has 1 to 40 characters".into());
            }
            0 => self.name = text.trim().into(),
            1 => {
                self.share = parse::real_within(text.trim().trim_end_matches('%'), 1e-9, 1e9)
                    .map_err(|_| format!("“{}” is not a share above 0", text.trim()))?
            }
            2 => {
                self.geometric = parse::choice(text, &[("zipf", false), ("geometric", true)])?;
                if self.geometric && !(self.parameter > 0.0 && self.parameter <= 1.0) {
                    self.parameter = 0.9;
                }
            }
            3 if self.geometric => self.parameter = parse::positive_fraction(text)?,
            3 => self.parameter = parse::real_within(text, 0.0, 5.0)?,
            4 => self.n = parse::count(text, 1, MOST_OBJECTS)?,
            5 => self.size = parse::bytes(text, 1, LARGEST_OBJECT)?,
            _ => self.f = parse::optional(text, quantities::limit)?,
        }
        Ok(())
    }

    /// For a box on the page, where 10G objects would read as bytes.
    pub fn shown(&self, column: usize) -> String {
        if column == 4 { format::short_count(self.n) } else { self.get(column) }
    }

    fn get(&self, column: usize) -> String {
        match column {
            0 => self.name.clone(),
            1 => format::exact(self.share),
            2 => if self.geometric { "geometric" } else { "zipf" }.into(),
            3 => format::exact(self.parameter),
            4 => format::spell_count(self.n),
            5 => format::spell_bytes(self.size),
            _ => self.f.map(quantities::spell_limit).unwrap_or_default(),
        }
    }
}

pub fn parse(text: &str) -> Parsed<Vec<ClassRow>> {
    let row = |(index, text): (usize, &str)| {
        let cells: Vec<&str> = text.split(':').collect();
        if !(6..=COLUMNS.len()).contains(&cells.len()) {
            return Err(format!("class {} is not name:share:law:parameter:n:size, with :f after it or not", index + 1));
        }
        let mut row = ClassRow::named(String::new());
        for (column, cell) in cells.into_iter().enumerate() {
            let cell = percent_decode_str(cell).decode_utf8_lossy();
            row.set(column, &cell).map_err(|fault| format!("class {}, {}: {fault}", index + 1, COLUMNS[column]))?;
        }
        Ok(row)
    };
    let rows: Vec<ClassRow> =
        text.split(';').filter(|row| !row.trim().is_empty()).enumerate().map(row).collect::<Parsed<_>>()?;
    if (1..=MOST_CLASSES).contains(&rows.len()) {
        Ok(rows)
    } else {
        Err(format!("a mix has 1 to {MOST_CLASSES} classes"))
    }
}

pub fn spell(rows: &[ClassRow]) -> String {
    let row = |row: &ClassRow| {
        let mut cells = vec![utf8_percent_encode(&row.name, IN_NAMES).to_string()];
        cells.extend((1..COLUMNS.len()).map(|column| row.get(column)).filter(|cell| !cell.is_empty()));
        cells.join(":")
    };
    rows.iter().map(row).collect::<Vec<_>>().join(";")
}
