//! Tries a known layout on the first rows.

use super::known::Known;
use super::{Layout, Offset};
use crate::import::Role;
use crate::import::cell::column::Column;
use crate::import::cell::{content, number, vocabulary};
use crate::import::format::Row;

/// A column as a known layout describes it.
struct Expected {
    name: &'static str,
    shape: &'static str,
    role: Role,
}

fn expected(known: &Known) -> Vec<Expected> {
    let column = |text: &'static str| {
        let (text, role) = text.split_once(':').unwrap_or((text, "ignore"));
        let (name, shape) = text.split_once('=').unwrap_or((text, "any"));
        Expected { name, shape, role: Role::named(role).unwrap_or(Role::Ignore) }
    };
    known.columns.split(", ").filter(|text| *text != "…").map(column).collect()
}

fn is_hexadecimal(column: &Column) -> bool {
    let is_no_decimal = |cell: &&[u8]| number::whole(cell).is_none() || (cell.len() > 1 && cell[0] == b'0');
    column.mostly(|cell| cell.len() >= 3 && content::hexadecimal(cell).is_some())
        && column.cells.iter().any(is_no_decimal)
}

fn has_shape(shape: &str, column: &Column, before: Option<&Column>) -> bool {
    let is_one_of = |words: &str| column.mostly(|cell| content::is_among(words, cell));
    match shape {
        "any" => true,
        "maybe" => column.is_empty() || column.is_whole(),
        "text" => !column.is_numeric(),
        "number" => column.is_numeric(),
        "whole" => column.is_whole(),
        "zero" => is_one_of("0"),
        "bit" => column.cells.iter().all(|cell| content::is_among("0 1", cell)),
        "access" => {
            is_one_of("0 1 2 3 4")
                && column.cells.iter().any(|cell| content::is_among("0 1 2", cell))
                && (!column.rises() || !column.varies())
        }
        "hex" => is_hexadecimal(column),
        "label" => column.mostly(|cell| cell.starts_with(b"0x") && cell.ends_with(b":")),
        "pair" => column.mostly(|cell| cell.split(|&byte| byte == b',').filter_map(number::whole).count() == 2),
        "size" => column.is_whole() && before.is_some_and(|key| column.follows(key)),
        "time" => column.is_time(),
        "date" => column.mostly(content::is_date),
        "epoch" => column.is_whole() && column.is_surely_time(),
        "rising" => column.rises(),
        "rising whole" => column.is_whole() && column.rises(),
        "unsorted" => column.is_whole() && !column.rises(),
        "op" => column.is_operation(),
        "letter" => column.mostly(vocabulary::is_short_operation),
        "rest" => column.mostly(|cell| cell.starts_with(b"REST.") || cell.starts_with(b"WEBSITE.")),
        "address" => column.mostly(content::is_address),
        "request" => column.mostly(content::is_request_line),
        "slash" => {
            column.mostly(|cell| cell.len() > 4 && !content::is_locator(cell) && content::status(cell).is_some())
        }
        "project" => {
            let is_code = |cell: &[u8]| cell.iter().all(|byte| byte.is_ascii_lowercase() || b".-".contains(byte));
            column.mostly(is_code) && !column.is_operation() && !column.mostly(vocabulary::is_short_operation)
        }
        _ => false,
    }
}

/// For a file without a header.
pub fn by_place(known: &'static Known, rows: &[Row]) -> Option<Layout> {
    let expected = expected(known);
    let needed = expected.iter().filter(|column| column.shape != "maybe").count();
    let is_open = known.columns.ends_with('…');
    let stretched = |row: &Row| match (known.stretch, row.width().saturating_sub(expected.len())) {
        (Some(column), extra @ 1..) => row.join_after(column, extra),
        _ => row.clone(),
    };
    let fits = |row: &Row| row.width() >= needed && (is_open || row.filled_width() <= expected.len());
    let sample: Vec<Row> = rows.iter().map(stretched).filter(fits).collect();
    // Events other than requests may be shorter, and may be most of the file.
    let least = if known.only.is_some() { rows.len() / 8 } else { rows.len() / 2 };
    if sample.len() <= least {
        return None;
    }
    let columns: Vec<Column> = (0..expected.len()).map(|index| super::column(&sample, index)).collect();
    let has_its_shape = |index: usize| {
        let before = index.checked_sub(1).map(|before| &columns[before]);
        has_shape(expected[index].shape, &columns[index], before)
    };
    if !(0..expected.len()).all(has_its_shape) {
        return None;
    }
    let is_table = expected.iter().any(|column| column.role == Role::Count);
    if is_table && columns[1].repeats() && !columns[0].adds_to(&columns[1]) {
        return None;
    }
    let width = super::usual_width(&sample).max(expected.len());
    let mut layout = Layout::unnamed(width, sample);
    for (index, column) in expected.iter().enumerate() {
        (layout.names[index], layout.roles[index]) = (column.name.into(), column.role);
    }
    adopt(known, &mut layout);
    Some(layout)
}

/// For columns that have names. Returns whether it fits.
pub fn by_name(known: &'static Known, layout: &mut Layout) -> bool {
    let mut roles = vec![Role::Ignore; layout.names.len()];
    for column in expected(known) {
        let choices: Vec<usize> =
            column.name.trim_end_matches('?').split('|').filter_map(|name| layout.position(name)).collect();
        // HAR writes −1 or 0 for a size that it does not know.
        let has_values =
            |&&index: &&usize| layout.column(index).cells.iter().any(|cell| !content::is_among("-1 0", cell));
        match choices.iter().find(has_values).or(choices.last()).copied() {
            Some(index) => roles[index] = column.role,
            None if column.name.ends_with('?') => {}
            None => return false,
        }
    }
    layout.roles = roles;
    adopt(known, layout);
    true
}

fn adopt(known: &'static Known, layout: &mut Layout) {
    layout.known = known;
    layout.offset = known.offset.and_then(|(name, unit)| {
        Some(Offset { column: layout.position(name)?, unit, is_hexadecimal: known.is_hexadecimal })
    });
    layout.only = known.only.and_then(|(name, words)| {
        let column = layout.position(name)?;
        let occurs = |word: &&str| layout.sample.iter().any(|row| super::holds(row.cell(column), word));
        Some((column, words.split(' ').find(occurs)?))
    });
    if let Some((column, word)) = layout.only {
        layout.sample.retain(|row| super::holds(row.cell(column), word));
    }
}
