//! Finds the header and each column's role in the first rows.

mod by_name;
mod by_value;

use super::format::{self, Row};
use super::lines::{excerpt, shown};
use super::{Options, Role, number, time, vocabulary};

/// A title and the like take up to this many rows above the header.
const MOST_PREAMBLE: usize = 12;

pub struct Layout {
    /// A known dialect's name, if it is one.
    pub dialect: Option<&'static str>,
    pub names: Vec<String>,
    pub roles: Vec<Role>,
    /// With its line's number. Lines above it are titles.
    pub header: Option<(u64, Row)>,
    /// What is unclear, if the roles are only a suggestion.
    pub doubt: Option<String>,
    /// The rows under the header.
    pub sample: Vec<Row>,
}

impl Layout {
    pub fn columns_of(&self, role: Role) -> Vec<usize> {
        (0..self.roles.len()).filter(|&column| self.roles[column] == role).collect()
    }
}

/// One column of the sample, without its empty cells.
struct Column<'a>(Vec<&'a [u8]>);

impl<'a> Column<'a> {
    fn of(rows: &'a [Row], column: usize) -> Self {
        Self(rows.iter().map(|row| row.cell(column)).filter(|cell| !cell.is_empty()).collect())
    }

    /// A few damaged rows do not change what a column is.
    fn mostly(&self, test: impl Fn(&[u8]) -> bool) -> bool {
        3 * self.0.iter().filter(|cell| test(cell)).count() > 2 * self.0.len()
    }

    fn is_numeric(&self) -> bool {
        self.mostly(number::is_number)
    }

    fn is_time(&self) -> bool {
        self.mostly(|cell| time::numeric(cell).is_some() || time::date(cell).is_some())
    }

    fn repeats(&self) -> bool {
        let mut cells = self.0.clone();
        cells.sort_unstable();
        cells.windows(2).any(|pair| pair[0] == pair[1])
    }
}

fn name(cell: &[u8]) -> String {
    excerpt(cell).trim_start_matches('#').trim().into()
}

/// The first row that names columns: with known words, or with text above a column of numbers.
fn find_header(rows: &[(u64, Row)], width: usize, options: &Options) -> Option<usize> {
    let candidates = || {
        (0..rows.len().min(MOST_PREAMBLE))
            .filter(|&index| rows[index].1.cells().filter(|cell| !cell.is_empty()).count() >= width.min(2))
    };
    let has_number =
        |index: usize| rows[index].1.cells().any(|cell| number::is_number(cell) || time::date(cell).is_some());
    match options.header.as_deref() {
        Some("no") => return None,
        Some(_) => return candidates().next(),
        None => {}
    }
    if width == 1 {
        // Any text may be a key, so only the plainest names count, and only if they do not return.
        let is_name = |row: &Row| {
            vocabulary::is_named(
                &shown(row.cell(0)),
                &["key", "keys", "id", "objid", "objectid", "url", "uri", "lbn", "count", "share"],
            )
        };
        let first = &rows.first()?.1;
        return (rows.len() > 1
            && !first.cell(0).starts_with(b"/")
            && is_name(first)
            && rows[1..].iter().all(|(_, row)| row != first))
        .then_some(0);
    }
    let known = |index: usize| {
        rows[index]
            .1
            .cells()
            .filter(|cell| cell.len() > 1 && !cell.starts_with(b"/") && vocabulary::role_of(&name(cell)).is_some())
            .count()
    };
    let by_words = candidates().find(|&index| !has_number(index) && known(index) >= 2);
    by_words.or_else(|| {
        let first_numbers = (0..rows.len().min(MOST_PREAMBLE + 1))
            .find(|&index| has_number(index) && rows[index].1.width() >= width && rows[index].1.filled_width() > 1);
        let below: Vec<Row> = rows[first_numbers.unwrap_or(0)..].iter().map(|(_, row)| row.clone()).collect();
        let above_numbers = first_numbers.filter(|_| {
            (0..width).any(|column| Column::of(&below, column).is_numeric() || Column::of(&below, column).is_time())
        });
        above_numbers
            .and_then(|first| candidates().rfind(|&index| index < first && !has_number(index)))
            .or_else(|| candidates().next().filter(|&index| known(index) == 1 && !has_number(index)))
    })
}

/// `fixed` is the columns of a format that has its own.
pub fn detect(
    format: &str,
    fixed: Option<Vec<(String, Option<Role>)>>,
    rows: Vec<(u64, Row)>,
    options: &Options,
) -> Layout {
    let usual = format::usual_width(&rows).0;
    let header = fixed.is_none().then(|| find_header(&rows, usual, options)).flatten();
    let is_comment = |row: &Row| usual > 1 && row.cell(0).starts_with(b"#") && row.width() != usual;
    let sample: Vec<Row> = rows[header.map_or(0, |index| index + 1)..]
        .iter()
        .map(|(_, row)| row.clone())
        .filter(|row| !is_comment(row))
        .collect();
    let header = header.map(|index| rows[index].clone());
    // Spreadsheets pad rows with empty cells.
    let width = header
        .as_ref()
        .map_or(usual.min(sample.iter().map(Row::filled_width).max().unwrap_or(0)), |(_, row)| row.filled_width());
    let numbered = |column: usize| format!("column {}", column + 1);
    let names: Vec<String> = match (&fixed, &header) {
        (Some(columns), _) => columns.iter().map(|(name, _)| name.clone()).collect(),
        (_, Some((_, row))) => (0..width)
            .map(|column| {
                Some(name(row.cell(column))).filter(|name| !name.is_empty()).unwrap_or_else(|| numbered(column))
            })
            .collect(),
        _ => (0..width).map(numbered).collect(),
    };
    let mut layout =
        Layout { dialect: None, roles: vec![Role::Ignore; names.len()], names, header, doubt: None, sample };
    match fixed.and_then(|columns| columns.into_iter().map(|(_, role)| role).collect()) {
        Some(roles) => layout.roles = roles,
        None if layout.header.is_some() || format == "jsonl" => by_name::assign(&mut layout),
        None => by_value::assign(&mut layout, format),
    }
    layout
}
