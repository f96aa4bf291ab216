//! From a row's cells to the key, or the keys, that it asks for.

use std::borrow::Cow;

use xxhash_rust::xxh3::xxh3_64_with_seed;

use crate::import::Role;
use crate::import::cell::{content, excerpt, query};
use crate::import::format::{Fault, Row};
use crate::import::layout::Layout;
use crate::workload::Parameters;

#[derive(Clone, Copy)]
struct Part {
    column: usize,
    /// Of `GET /x HTTP/1.1`, only the target counts.
    is_request: bool,
    /// The query in a column of its own.
    is_query: bool,
}

#[derive(Clone)]
pub struct KeyReader {
    parts: Vec<Part>,
    parameters: Parameters,
}

impl KeyReader {
    pub fn new(layout: &Layout, parameters: Parameters) -> Self {
        let columns = layout.columns_of(Role::Key);
        let part = |&column: &usize| Part {
            column,
            is_request: layout.column(column).mostly(content::is_request_line),
            is_query: columns.len() > 1 && query::is_query(&layout.names[column], &layout.column(column)),
        };
        let is_kept = |part: &Part| !(part.is_query && parameters == Parameters::None);
        Self { parts: columns.iter().map(part).filter(is_kept).collect(), parameters }
    }

    #[inline(always)]
    fn text<'a>(&self, part: Part, row: &'a Row) -> Cow<'a, [u8]> {
        let mut text = row.cell(part.column);
        if part.is_request {
            text = content::request_line(text).map_or(b"", |(_, target)| target);
        }
        self.parameters.filter(text, part.is_query)
    }

    #[inline]
    pub fn ends_in_question_mark(&self, row: &Row) -> bool {
        self.parts.last().is_some_and(|&part| self.text(part, row).ends_with(b"?"))
    }

    #[inline]
    pub fn part<'a>(&self, place: usize, row: &'a Row) -> Cow<'a, [u8]> {
        self.text(self.parts[place], row)
    }

    pub fn is_query(&self, place: usize) -> bool {
        self.parts[place].is_query
    }

    pub fn keeps_all(&self) -> bool {
        matches!(self.parameters, Parameters::All)
    }

    pub fn columns(&self) -> impl Iterator<Item = usize> {
        self.parts.iter().map(|part| part.column)
    }

    pub fn texts<'a>(&self, row: &'a Row) -> impl Iterator<Item = Cow<'a, [u8]>> {
        self.parts.iter().map(|&part| self.text(part, row))
    }

    pub fn example(&self, row: &Row) -> String {
        let texts: Vec<Cow<[u8]>> = self.texts(row).filter(|text| !content::is_blank(text)).collect();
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
            let text = self.text(*part, row);
            if part.is_request && text.is_empty() {
                let is_connection = row.cell(part.column) == b"- - -";
                return Err(if is_connection {
                    Fault::Aside("a connection without a request")
                } else {
                    Fault::Skip("not an HTTP request")
                });
            }
            is_blank &= text.is_empty();
            if Some(part.column) != without {
                hash = xxh3_64_with_seed(&text, hash);
            }
        }
        if is_blank { Err(Fault::Skip("no key")) } else { Ok(hash) }
    }
}
