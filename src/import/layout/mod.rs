//! The fourth stage: finds the header and each column's role in the first rows.

mod by_name;
mod by_value;
mod evidence;
mod header;
pub mod known;
mod matching;
mod rivals;
pub mod understand;
pub mod unused;
mod whole_lines;

use hashbrown::HashSet;

use super::cell::column::Column;
use super::cell::time::OUR_ERA;
use super::cell::{content, excerpt, fields, number};
use super::format::template::Template;
use super::format::{self, Row, Splitter};
use super::{Options, Role};
use crate::import::Doubt;
use known::{KNOWN, Known, PLAIN};

/// A column of places on a device or in memory, which can be split into blocks.
#[derive(Clone, Copy)]
pub struct Offset {
    pub column: usize,
    /// Bytes.
    pub unit: u64,
    pub is_hexadecimal: bool,
}

pub struct Layout {
    pub format: &'static str,
    /// `PLAIN` unless it is one with a name.
    pub known: &'static Known,
    /// The user's own format string, which then stands in for `format`.
    pub template: Option<Template>,
    pub names: Vec<String>,
    pub roles: Vec<Role>,
    /// How many of the last columns the format has no use for. They cost time, so they are cut only on demand.
    pub spare: usize,
    /// With its line's number. Lines above it are titles.
    pub header: Option<(u64, Row)>,
    /// What is unclear. The roles are then a suggestion, and have a key only if there is evidence for one.
    pub doubt: Option<String>,
    /// Why the key may be wrong, although the file can be read with it.
    pub key_doubt: Option<String>,
    /// Doubts about the other roles.
    pub role_doubts: Vec<Doubt>,
    pub offset: Option<Offset>,
    /// Only rows that have this word in this column are requests.
    pub only: Option<(usize, &'static str)>,
    /// The rows under the header.
    pub sample: Vec<Row>,
}

fn column(rows: &[Row], index: usize) -> Column<'_> {
    Column::new(rows.iter().map(|row| row.cell(index)))
}

fn usual_width(rows: &[Row]) -> usize {
    format::usual_width(rows.iter()).0
}

fn keys_repeat(rows: &[Row], roles: &[Role]) -> bool {
    let keys: Vec<usize> = (0..roles.len()).filter(|&index| roles[index] == Role::Key).collect();
    let distinct: HashSet<Vec<&[u8]>> =
        rows.iter().map(|row| keys.iter().map(|&key| row.cell(key)).collect()).collect();
    let named = rows.iter().filter(|row| keys.iter().any(|&key| !row.cell(key).is_empty())).count();
    distinct.len() < named
}

/// A single letter must be the whole cell, and a word with `$` after it the cell's end.
pub fn holds(cell: &[u8], word: &str) -> bool {
    match word.strip_suffix('$') {
        Some(ending) => cell.ends_with(ending.as_bytes()),
        None if word.len() == 1 => cell == word.as_bytes(),
        None => memchr::memmem::find(cell, word.as_bytes()).is_some(),
    }
}

impl Layout {
    fn unnamed(width: usize, sample: Vec<Row>) -> Self {
        let names = (1..=width).map(|number| format!("column {number}")).collect();
        let roles = vec![Role::Ignore; width];
        Self {
            format: "",
            known: &PLAIN,
            template: None,
            names,
            roles,
            spare: 0,
            header: None,
            doubt: None,
            key_doubt: None,
            role_doubts: Vec::new(),
            offset: None,
            only: None,
            sample,
        }
    }

    pub fn splitter(&self, sample: &[&[u8]]) -> Box<dyn Splitter> {
        match &self.template {
            Some(template) => Box::new(template.clone()),
            None => format::splitter(self.format, sample),
        }
    }

    pub fn columns_of(&self, role: Role) -> Vec<usize> {
        (0..self.roles.len()).filter(|&column| self.roles[column] == role).collect()
    }

    pub fn first_column(&self, role: Role) -> Option<usize> {
        self.roles.iter().position(|&own| own == role)
    }

    /// The number of columns before the spare ones.
    pub fn core_width(&self) -> usize {
        self.names.len() - self.spare
    }

    pub fn has(&self, role: Role) -> bool {
        self.roles.contains(&role)
    }

    pub fn column(&self, index: usize) -> Column<'_> {
        column(&self.sample, index)
    }

    /// Whether it is a web server's log whose layout is only guessed, so that its format string would help.
    pub fn may_be_told(&self) -> bool {
        let is_of_web = |cell: &[u8]| content::is_locator(cell) || content::is_method(cell);
        let is_web = self.sample.iter().take(20).any(|row| row.cells().flat_map(fields::split).any(is_of_web));
        is_web && self.template.is_none() && self.known.name.is_empty() && self.header.is_none()
    }

    /// Small numbers in no order may be durations, although they are called times.
    pub fn has_sure_times(&self) -> bool {
        let is_sure = |&column: &usize| {
            let times = self.column(column);
            !times.is_numeric()
                || times.values().iter().all(|&time| time > OUR_ERA.start)
                || times.rises()
                || times.falls()
        };
        self.columns_of(Role::Time).iter().all(is_sure)
    }

    /// The column of a write's time to live, which marks the log of a key-value store.
    pub fn ttl(&self) -> Option<usize> {
        let is_web = self.has(Role::Status) || self.format == "access-log";
        self.position("ttl").filter(|&column| self.roles[column] == Role::Ignore && self.has(Role::Op) && !is_web)
    }

    pub fn position(&self, name: &str) -> Option<usize> {
        self.names.iter().position(|own| own.eq_ignore_ascii_case(name))
    }
}

/// A known layout without a header, if the lines are of one. `given` is the format that the user has named.
pub fn recognise(sample: &[&[u8]], given: Option<&str>, options: &Options) -> Option<Layout> {
    let rows_as = |format: &'static str| -> (&str, Vec<Row>) {
        let rows = format::rows(format, sample).into_iter().map(|(_, row)| row);
        // valgrind's own remarks start with ==.
        (format, rows.filter(|row| !format::is_comment(row) && !row.cell(0).starts_with(b"==")).collect())
    };
    let has_comma = sample.iter().filter(|line| line.contains(&b',')).count() * 2 > sample.len().saturating_sub(8);
    // A tab or a semicolon may have taken the comma's place in a spreadsheet, and a tab the space's.
    let detected = given.unwrap_or_else(|| format::detect(sample));
    let delimited = ["tab", "semicolon", "pipe"].into_iter().find(|&format| format == detected).unwrap_or("comma");
    let all = [("comma", rows_as(delimited)), ("spaces", rows_as("spaces")), ("words", rows_as("words"))];
    KNOWN.iter().filter(|known| has_comma || !known.needs_comma).find_map(|known| {
        let (_, (format, rows)) = all.iter().find(|(family, _)| *family == known.format)?;
        let is_allowed = given.is_none_or(|given| given == *format) && (*format != "spaces" || detected != "tab");
        let has_header = || header::find(&format::rows(format, sample), usual_width(rows), options).is_some();
        let layout = matching::by_place(known, rows).filter(|_| is_allowed)?;
        (known.only.is_some() || known.needs_comma || !has_header()).then_some(Layout { format, ..layout })
    })
}

/// The layout that the user's format string gives.
pub fn told(mut template: Template, sample: &[&[u8]]) -> Result<Layout, String> {
    let lines = sample.iter().filter(|line| !line.is_empty());
    let rows: Vec<Row> = format::rows_of(&mut template, sample).into_iter().map(|(_, row)| row).collect();
    let (names, roles): (Vec<String>, Vec<Option<Role>>) = template.columns().unwrap_or_default().into_iter().unzip();
    let roles = roles.into_iter().flatten().collect();
    let mut layout =
        Layout { format: "log-format", template: Some(template), names, roles, ..Layout::unnamed(0, rows) };
    let is_unfit = |role: Role, test: fn(&[u8]) -> bool| {
        layout
            .columns_of(role)
            .into_iter()
            .any(|column| !layout.column(column).is_empty() && !layout.column(column).mostly(test))
    };
    let is_shifted = is_unfit(Role::Size, number::is_number) || is_unfit(Role::Status, number::is_number);
    if 5 * layout.sample.len() < lines.clone().count() || is_shifted {
        let first = excerpt(lines.clone().next().unwrap_or(&&b""[..]));
        return Err(format!("the log format does not fit these lines, such as “{first}”"));
    }
    // A variable of the user's own shows by its values what it is.
    for column in layout.columns_of(Role::Ignore) {
        let (values, time) = (layout.column(column), layout.first_column(Role::Time));
        if !layout.has(Role::Cache) && values.mostly(content::is_cache_status) {
            layout.roles[column] = Role::Cache;
        } else if values.is_surely_time() && time.is_none_or(|time| values.refines_time(&layout.column(time))) {
            time.into_iter().for_each(|time| layout.roles[time] = Role::Ignore);
            layout.roles[column] = Role::Time;
        }
    }
    Ok(layout)
}

pub fn detect(format: &'static str, sample: &[&[u8]], options: &Options) -> Layout {
    let mut splitter = format::splitter(format, sample);
    let (fixed, spare) = (splitter.columns(), splitter.spare_columns());
    let (doubt, key_doubt) = (splitter.doubt(), splitter.key_doubt());
    let rows = format::rows_of(&mut *splitter, sample);
    let usual = format::usual_width(rows.iter().map(|(_, row)| row)).0;
    let header = if fixed.is_none() { header::find(&rows, usual, options) } else { None };
    let is_comment = |row: &Row| usual > 1 && format::is_comment(row) && row.width() != usual;
    let below = &rows[header.map_or(0, |index| index + 1)..];
    let sample: Vec<Row> = below.iter().map(|(_, row)| row.clone()).filter(|row| !is_comment(row)).collect();
    let header = header.map(|index| rows[index].clone());
    let width = match (&fixed, &header) {
        (Some(columns), _) => columns.len(),
        (_, Some((_, row))) => row.filled_width(),
        // Spreadsheets pad rows with empty cells.
        _ => usual.min(sample.iter().map(Row::filled_width).max().unwrap_or(0)),
    };
    let mut layout = Layout { format, header, spare, doubt, key_doubt, ..Layout::unnamed(width, sample) };
    for (index, name) in layout.names.iter_mut().enumerate() {
        let own = match (&fixed, &layout.header) {
            (Some(columns), _) => columns[index].0.clone(),
            (_, Some((_, row))) => header::name(row.cell(index)),
            _ => continue,
        };
        if !own.is_empty() {
            *name = own;
        }
    }
    let has_names = fixed.is_some() || layout.header.is_some();
    match fixed.and_then(|columns| columns.into_iter().map(|(_, role)| role).collect()) {
        Some(roles) => layout.roles = roles,
        None if has_names => {
            let mut named = KNOWN.iter().filter(|known| known.format.is_empty());
            if !named.any(|known| matching::by_name(known, &mut layout)) {
                by_name::assign(&mut layout);
            }
        }
        None => by_value::assign(&mut layout),
    }
    layout
}
