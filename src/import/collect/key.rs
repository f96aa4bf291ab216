//! From a row's cells to the key, or the keys, that it asks for.

use xxhash_rust::xxh3::xxh3_64_with_seed;

use crate::import::cell::query;
use crate::import::cell::{content, excerpt, number};
use crate::import::format::{Fault, Row};
use crate::import::layout::{Layout, Offset};
use crate::import::{Options, Role};

#[derive(Clone, Copy)]
struct Part {
    column: usize,
    /// Of `GET /x HTTP/1.1`, only the target counts.
    is_request: bool,
    drops_query: bool,
}

impl Part {
    #[inline]
    fn text(self, row: &Row) -> &[u8] {
        let mut text = row.cell(self.column);
        if self.is_request {
            text = content::request_line(text).map_or(b"", |(_, target)| target);
        }
        if self.drops_query {
            text = &text[..memchr::memchr(b'?', text).unwrap_or(text.len())];
        }
        text
    }
}

#[derive(Clone)]
pub struct KeyReader {
    parts: Vec<Part>,
}

impl KeyReader {
    pub fn new(layout: &Layout, options: &Options) -> Self {
        let drops_query = options.get("query") == Some("drop");
        let mut columns = layout.columns_of(Role::Key);
        let is_query = |column: usize| query::is_query(&layout.names[column], &layout.column(column));
        if drops_query && columns.len() > 1 {
            columns.retain(|&column| !is_query(column));
        }
        let part = |column: usize| Part {
            column,
            is_request: layout.column(column).mostly(content::is_request_line),
            drops_query,
        };
        Self { parts: columns.into_iter().map(part).collect() }
    }

    pub fn columns(&self) -> impl Iterator<Item = usize> {
        self.parts.iter().map(|part| part.column)
    }

    pub fn texts<'a>(&self, row: &'a Row) -> impl Iterator<Item = &'a [u8]> {
        self.parts.iter().map(|part| part.text(row))
    }

    pub fn example(&self, row: &Row) -> String {
        let texts: Vec<&[u8]> = self.texts(row).filter(|text| !content::is_blank(text)).collect();
        excerpt(&texts.join(&b' '))
    }

    /// The column that holds the whole request, method and all.
    pub fn request_column(&self) -> Option<usize> {
        self.parts.iter().find(|part| part.is_request).map(|part| part.column)
    }

    /// 64 bits of hash stand for the key. Among 10⁸ objects, two share one with a chance of 1 in 3,700.
    #[inline]
    pub fn hash(&self, row: &Row, without: Option<usize>) -> Result<u64, Fault> {
        let (mut hash, mut is_blank) = (0, true);
        for part in &self.parts {
            let text = part.text(row);
            if part.is_request && text.is_empty() {
                return Err(Fault::Skip("not an HTTP request"));
            }
            is_blank &= text.is_empty();
            if Some(part.column) != without {
                hash = xxh3_64_with_seed(text, hash);
            }
        }
        if is_blank { Err(Fault::Skip("no key")) } else { Ok(hash) }
    }
}

/// Where a request starts on its device or in its object, and how many bytes it takes.
#[derive(Clone, Copy)]
pub enum Extent {
    OnDevice(Offset),
    /// The columns of the first and the last byte. Without them it is the whole object.
    InObject(usize, usize),
}

impl Extent {
    pub fn of(layout: &Layout) -> Option<Self> {
        let keys = layout.columns_of(Role::Key);
        let in_object = layout.known.range.map(|(first, last)| Self::InObject(first, last));
        in_object.or(layout.offset.filter(|offset| keys.contains(&offset.column)).map(Self::OnDevice))
    }

    /// The same for a user who has asked for blocks: the last key is then an address, whatever it is called.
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
        };
        Some((first, first.saturating_add(size.max(1) - 1)))
    }
}
