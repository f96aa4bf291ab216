//! Turns a text file's lines into requests or objects, a chunk at a time.

use super::{Collector, Objects, Tally};
use crate::import::Refusal;
use crate::import::format::{Fault, Row, Splitter};
use crate::import::layout::Layout;
use crate::import::text::Sample;
use crate::import::text::lines::Chunk;
use crate::import::text::wrapper::Held;
use crate::workload::{Journal, Notes, Record, TraceBuilder};

pub enum Stopped {
    ByFile(Refusal),
    ByLine(String),
}

impl From<Refusal> for Stopped {
    fn from(refusal: Refusal) -> Self {
        Self::ByFile(refusal)
    }
}

/// Where the rows go.
pub enum Target<'a> {
    Trace(&'a mut TraceBuilder, Option<&'a mut Journal>),
    Table(&'a mut Objects),
    /// Requests that wait until those before them have been added.
    Waiting(&'a mut Vec<Record>),
}

impl Target<'_> {
    #[inline]
    pub fn push(&mut self, record: Record) {
        match self {
            Self::Trace(trace, _) => trace.push(record),
            Self::Waiting(all) => all.push(record),
            Self::Table(_) => {}
        }
    }

    /// Hands a full batch of notes to the journal.
    #[inline]
    pub fn make_room(&mut self, notes: &mut Notes) {
        if notes.is_full()
            && let Self::Trace(_, journal) = self
        {
            let batch = std::mem::take(notes);
            journal.iter_mut().for_each(|journal| journal.add(&batch));
        }
    }
}

pub struct LeftOut {
    pub line: u64,
    pub reason: &'static str,
    /// As opposed to a line that the format foresees, such as a comment.
    pub is_unreadable: bool,
}

/// What a chunk held beside its requests.
#[derive(Default)]
pub struct Findings {
    pub tally: Tally,
    pub rows_used: u64,
    pub left_out: Vec<LeftOut>,
}

pub struct Parser<'a> {
    sample: &'a Sample,
    layout: &'a Layout,
    collector: Collector<'a>,
    splitter: Box<dyn Splitter>,
    inner: Held,
    /// The line on which the row in hand began.
    opened_at: u64,
}

impl<'a> Parser<'a> {
    pub fn new(sample: &'a Sample, layout: &'a Layout, collector: Collector<'a>) -> Self {
        let mut splitter = layout.splitter(&sample.lines());
        splitter.narrow(collector.width());
        Self { sample, layout, collector, splitter, inner: Held::default(), opened_at: 0 }
    }

    /// Whether other parsers can take chunks from the middle of the file, and hold their requests.
    pub fn can_share(&self) -> bool {
        !self.splitter.remembers() && !self.collector.expands() && !self.collector.filter.remembers()
    }

    /// Whether the last chunk ended with a whole row, so that a new parser could go on from there.
    pub fn is_between_rows(&self) -> bool {
        !self.splitter.is_open() && !self.inner.has_part()
    }

    pub fn parse(&mut self, chunk: &Chunk, mut target: Target) -> Result<Findings, Stopped> {
        let mut findings = Findings::default();
        if self.collector.note_taker.is_some() {
            findings.tally.notes.reserve(chunk.size());
        }
        for (number, line) in chunk.lines() {
            let Err(fault) = self.parse_line(number, line, &mut target, &mut findings) else { continue };
            let (reason, is_unreadable) = match fault {
                Fault::Aside(reason) => (reason, false),
                Fault::Skip(reason) => (reason, true),
                Fault::Stop(reason) => return Err(Stopped::ByLine(format!("line {}: {reason}", self.opened_at))),
            };
            findings.tally.unreadable += u64::from(is_unreadable);
            findings.left_out.push(LeftOut { line: self.opened_at, reason, is_unreadable });
        }
        Ok(findings)
    }

    fn parse_line(
        &mut self,
        number: u64,
        line: &[u8],
        target: &mut Target,
        findings: &mut Findings,
    ) -> Result<(), Fault> {
        let Self { sample, layout, collector, splitter, inner, opened_at } = self;
        let (mut line, mut stamp) = (line, None);
        if !sample.wrappers.is_empty() {
            if !sample.wrappers.unwrap(line, inner) {
                return Ok(());
            }
            line = &inner.whole.line;
            stamp = Some(&inner.whole.stamp[..]).filter(|_| !sample.stamp.is_empty());
        }
        if !splitter.is_open() {
            *opened_at = number;
        }
        let header_line = layout.header.as_ref().map_or(0, |(line, _)| *line);
        let Findings { tally, rows_used, .. } = findings;
        let mut result = Ok(());
        let split = splitter.split(line, &mut |row: &Row| {
            if row.filled_width() == 0 || number == header_line || result.is_err() {
                return;
            }
            result = match (&layout.header, &mut *target) {
                _ if number < header_line => Err(Fault::Aside("above the header")),
                (Some((_, header)), _) if row == header => Err(Fault::Aside("the header again")),
                (_, Target::Table(objects)) => collector.add_object(row, objects),
                (_, target) => collector.add_request(row, stamp, tally, target),
            };
            *rows_used += u64::from(result.is_ok());
        });
        if tally.notes.lacks_line() {
            tally.notes.quote(line);
        }
        split.and(result)
    }

    pub fn finish(&self) -> Result<(), Refusal> {
        if self.splitter.is_open() {
            return Err(format!("line {}: a quote is never closed, or the file is cut short", self.opened_at).into());
        }
        Ok(())
    }
}
