//! What kind of request a row is: whether it reads, whether a cache may store the answer, and what the real one did.

use super::verdicts::VerdictReader;
use crate::import::Role;
use crate::import::cell::{content, vocabulary};
use crate::import::format::Row;
use crate::import::layout::Layout;
use crate::workload::Verdict;

/// What RFC 9111 lets a cache store unasked (RFC 9110, section 15.1), and 304, which a cache answers from its copy.
const STORABLE: [u64; 13] = [200, 203, 204, 206, 300, 301, 304, 308, 404, 405, 410, 414, 501];

#[derive(Clone, Copy)]
pub struct Kind {
    pub is_read: bool,
    pub is_storable: bool,
    pub status: Option<u64>,
    pub verdict: Option<Verdict>,
    /// The verdict's column, if its word there is not known and so counts as a miss.
    pub unknown_word: Option<usize>,
}

/// Remembers what the latest few words meant, because a log has only a few.
#[derive(Clone, Default)]
pub struct Meanings<T>(Vec<(Vec<u8>, T)>);

impl<T: Copy> Meanings<T> {
    #[inline]
    pub fn of(&mut self, word: &[u8], work_out: impl Fn(&[u8]) -> T) -> T {
        if let Some(known) = self.0.iter().find(|known| known.0 == word) {
            return known.1;
        }
        let meaning = work_out(word);
        self.0.truncate(7);
        self.0.push((word.into(), meaning));
        meaning
    }
}

#[derive(Clone)]
pub struct KindReader {
    op: Option<usize>,
    /// The column of `GET /x HTTP/1.1`.
    request: Option<usize>,
    status: Option<usize>,
    reads: &'static str,
    /// Those of `STORABLE`, and any that the first rows show to hit.
    storable: Vec<u64>,
    is_read: Meanings<bool>,
    verdicts: Option<VerdictReader>,
}

impl KindReader {
    pub fn new(layout: &Layout, request: Option<usize>) -> Self {
        let mut reader = Self {
            op: layout.first_column(Role::Op),
            request,
            // Squid writes the status after its verdict.
            status: layout.first_column(Role::Status).or(layout.first_column(Role::Cache)),
            reads: layout.known.reads,
            storable: STORABLE.into(),
            is_read: Meanings(Vec::new()),
            verdicts: layout.first_column(Role::Cache).map(|column| VerdictReader::new(layout, column)),
        };
        for row in &layout.sample {
            let Kind { status, verdict, .. } = reader.read(row);
            let hitting = status.filter(|status| {
                verdict.is_some_and(Verdict::is_served_from_copy) && !reader.storable.contains(status)
            });
            reader.storable.extend(hitting);
        }
        reader
    }

    #[inline]
    pub fn operation<'a>(&self, row: &'a Row) -> Option<&'a [u8]> {
        let method = || Some(content::request_line(row.cell(self.request?))?.0);
        self.op.map(|column| row.cell(column)).or_else(method)
    }

    #[inline]
    pub fn read(&mut self, row: &Row) -> Kind {
        let reads = self.reads;
        let is_read = |op: &[u8]| if reads.is_empty() { vocabulary::is_read(op) } else { content::is_among(reads, op) };
        let is_read = self.operation(row).is_none_or(|op| self.is_read.of(op, is_read));
        let status = self.status.and_then(|column| content::status(row.cell(column)));
        let logged = self.verdicts.as_mut().map(|reader| reader.read(row).ok_or(reader.column));
        let verdict = logged.map(|logged| logged.unwrap_or(Verdict::Miss));
        // The log's own verdict outranks what the method and the status suggest.
        let is_storable = match verdict {
            Some(Verdict::Passed | Verdict::Unstorable) => false,
            Some(Verdict::Hit | Verdict::Stale | Verdict::Expired | Verdict::Revalidated) => true,
            Some(Verdict::Miss) | None => is_read && status.is_none_or(|status| self.storable.contains(&status)),
        };
        Kind { is_read, is_storable, status, verdict, unknown_word: logged.and_then(Result::err) }
    }
}
