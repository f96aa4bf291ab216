//! Finds the row that names the columns.

use crate::import::Options;
use crate::import::cell::{content, excerpt, number, shown, vocabulary};
use crate::import::format::{self, Row};

/// A title and the like take up to this many rows above the header.
const MOST_PREAMBLE: usize = 12;

pub fn name(cell: &[u8]) -> String {
    excerpt(cell).trim_start_matches('#').trim().into()
}

/// The first row that names columns: with known words, or with text above a column of numbers.
pub fn find(rows: &[(u64, Row)], width: usize, options: &Options) -> Option<usize> {
    // Comments do not count, however many an export puts first.
    let last = MOST_PREAMBLE + rows.iter().take_while(|(_, row)| format::is_comment(row)).count();
    let candidates = || {
        (0..rows.len().min(last))
            .filter(|&index| rows[index].1.cells().filter(|cell| !cell.is_empty()).count() >= width.min(2))
    };
    let is_value = |cell: &[u8]| number::is_number(cell) || content::is_date(cell) || content::is_address(cell);
    let has_number = |index: usize| rows[index].1.cells().any(is_value);
    match options.get("header") {
        Some("no") => return None,
        Some(_) => return candidates().next(),
        None => {}
    }
    if width == 1 {
        // Any text may be a key, so only the plainest names count, and only if they do not return.
        let is_name =
            |row: &Row| vocabulary::is_named(&shown(row.cell(0)), "key keys id objid objectid url uri lbn count share");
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
            .filter(|cell| cell.len() > 1 && !content::is_locator(cell) && vocabulary::role_of(&name(cell)).is_some())
            .count()
    };
    let by_words = candidates().find(|&index| !has_number(index) && known(index) >= 2);
    by_words.or_else(|| {
        let first_numbers = (0..rows.len().min(last + 1))
            .find(|&index| has_number(index) && rows[index].1.width() >= width && rows[index].1.filled_width() > 1);
        let below: Vec<Row> = rows[first_numbers.unwrap_or(0)..].iter().map(|(_, row)| row.clone()).collect();
        let above_numbers = first_numbers.filter(|_| {
            (0..width)
                .any(|column| super::column(&below, column).is_numeric() || super::column(&below, column).is_time())
        });
        above_numbers
            .and_then(|first| candidates().rfind(|&index| index < first && !has_number(index)))
            .or_else(|| candidates().next().filter(|&index| known(index) == 1 && !has_number(index)))
    })
}
