//! Which bytes a request asks for.

use crate::import::Role;
use crate::import::cell::vocabulary::has_word;
use crate::import::cell::{content, number};
use crate::import::format::Row;
use crate::import::layout::{Layout, Offset};

/// Where a request starts on its device or in its object, and how many bytes it takes.
#[derive(Clone, Copy)]
pub enum Extent {
    OnDevice(Offset),
    /// The columns of the first and the last byte. Without them it is the whole object.
    InObject(usize, usize),
    /// The column of a Range header.
    InHeader(usize),
}

impl Extent {
    pub fn in_object(layout: &Layout) -> Option<Self> {
        let ignored = layout.columns_of(Role::Ignore);
        let named = |words: &str| {
            let is_end =
                |&&column: &&usize| has_word(&layout.names[column], "range") && has_word(&layout.names[column], words);
            ignored.iter().find(is_end).copied()
        };
        let ends = layout.known.range.or_else(|| named("start first from").zip(named("end last to")));
        let is_header = |&&column: &&usize| layout.column(column).mostly(|cell| content::byte_range(cell).is_some());
        ends.map(|(first, last)| Self::InObject(first, last))
            .or_else(|| Some(Self::InHeader(*ignored.iter().find(is_header)?)))
    }

    /// Whether the row asks for less than all of an object of this size.
    pub fn is_part(self, row: &Row, size: u64) -> bool {
        self.bytes(row, size).is_some_and(|(first, last)| first > 0 || last.saturating_add(1) < size)
    }

    pub fn of(layout: &Layout) -> Option<Self> {
        let keys = layout.columns_of(Role::Key);
        Self::in_object(layout).or(layout.offset.filter(|offset| keys.contains(&offset.column)).map(Self::OnDevice))
    }

    /// For a user who has asked for blocks: the last key is then an address, whatever it is called.
    pub fn assumed(layout: &Layout) -> Option<Self> {
        let column = *layout.columns_of(Role::Key).last()?;
        let values = layout.column(column);
        let is_hexadecimal = values.cells.iter().any(|cell| number::whole(cell).is_none());
        let is_address = values.mostly(|cell| content::hexadecimal(cell).is_some() || number::whole(cell).is_some());
        Self::of(layout).or(is_address.then_some(Self::OnDevice(Offset { column, unit: 1, is_hexadecimal })))
    }

    pub fn column(self) -> Option<usize> {
        if let Self::OnDevice(offset) = self { Some(offset.column) } else { None }
    }

    /// The first and the last byte.
    pub fn bytes(self, row: &Row, size: u64) -> Option<(u64, u64)> {
        let first = match self {
            Self::OnDevice(Offset { column, unit, is_hexadecimal }) => {
                let parse = if is_hexadecimal { content::hexadecimal } else { number::whole };
                parse(row.cell(column))?.checked_mul(unit)?
            }
            Self::InObject(first, last) => match (number::whole(row.cell(first)), number::whole(row.cell(last))) {
                (Some(first), Some(last)) => return Some((first, last.max(first))),
                _ => 0,
            },
            Self::InHeader(column) => match content::byte_range(row.cell(column)) {
                Some((first, Some(last))) => return Some((first, last.max(first))),
                open => open.map_or(0, |(first, _)| first),
            },
        };
        Some((first, first.saturating_add(size.max(1) - 1)))
    }
}
