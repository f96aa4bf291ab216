//! Columns that look like a time or a verdict, but could not be given that role.

use super::Layout;
use crate::import::Role;
use crate::import::cell::vocabulary::{has_word, is_named, role_of};
use crate::import::cell::{content, excerpt, verdict};

/// Whether it has hours and minutes in it, as in `4 March, 10:00`.
fn has_clock(cell: &[u8]) -> bool {
    let is_clock = |word: &[u8]| {
        let mut parts = word.split(|&byte| byte == b':').map(<[u8]>::len);
        matches!((parts.next(), parts.next(), parts.next(), parts.next()), (Some(1 | 2), Some(2), None | Some(2), None))
    };
    !content::is_locator(cell)
        && !content::is_address(cell)
        && cell.len() <= 48
        && cell.split(|&byte| !byte.is_ascii_digit() && byte != b':').any(is_clock)
}

fn time(layout: &Layout) -> Option<String> {
    let is_called_so = |column: usize| {
        let name = &layout.names[column];
        role_of(name).is_some_and(|(role, _)| role == Role::Time) || has_word(name, "timestamp datetime")
    };
    let lacks_clock = layout.only_column(Role::Time).is_some_and(|column| {
        let times = layout.column(column);
        times.mostly(|cell| content::is_date(cell) && !cell.contains(&b':'))
    });
    let is_unused = |&column: &usize| {
        let values = layout.column(column);
        // A small number called time is how long the request took.
        let is_duration = values.mostly(|cell| cell[0].is_ascii_digit() && cell.len() < 10 && !cell.contains(&b':'));
        let is_timelike = values.mostly(has_clock) || (is_called_so(column) && !is_duration && !lacks_clock);
        is_timelike && !values.is_empty() && !has_word(&layout.names[column], "modified expires duration elapsed taken")
    };
    let ignored = layout.columns_of(Role::Ignore).into_iter();
    let column = ignored.filter(|_| lacks_clock || !layout.has(Role::Time)).find(is_unused)?;
    Some(format!(
        "“{}” looks like a time but is not used: “{}” is unclear, and times can be numbers, or dates such as \
         2026-01-31 12:00:00.",
        layout.names[column],
        excerpt(layout.column(column).cells[0])
    ))
}

fn verdicts(layout: &Layout) -> Option<String> {
    let is_unused = |&column: &usize| {
        let (name, values) = (&layout.names[column], layout.column(column));
        let is_called_so = is_named(name, "cache xcache hit cachehit verdict")
            || (has_word(name, "cache") && has_word(name, "status result state outcome"));
        let known = values.cells.iter().filter(|cell| content::is_cache_status(cell) && verdict::is_served(cell));
        let has_hits = 20 * known.count() > values.cells.len();
        (has_hits || (is_called_so && values.varies())) && values.distinct() <= 12
    };
    let column = layout.columns_of(Role::Ignore).into_iter().filter(|_| !layout.has(Role::Cache)).find(is_unused)?;
    let cells = layout.column(column).cells;
    let unknown = cells.iter().find(|cell| !content::is_cache_status(cell)).unwrap_or(&cells[0]);
    Some(format!(
        "“{}” looks like the cache's verdict but is not used, because words such as “{}” are not known. The \
         “columns” option can give it that role, as {}=cache.",
        layout.names[column],
        excerpt(unknown),
        column + 1
    ))
}

/// `has_stamps` says that the lines' wrapping gives the times.
pub fn warnings(layout: &Layout, has_stamps: bool) -> Vec<String> {
    let all = [time(layout).filter(|_| !has_stamps), verdicts(layout)];
    all.into_iter().flatten().filter(|_| !layout.has(Role::Count)).collect()
}
