//! Reads a text file to its end, on every core.
//!
//! Helper threads parse chunks as if each began with a new row, and their results are added in the file's order. Where
//! a row turns out to straddle two chunks, both are parsed again here. So the outcome is that of a single reader.

use std::sync::mpsc::{self, Receiver, Sender};
use std::thread::{self, Scope};

use super::filter::UNWANTED;
use super::gather::{Gathered, Sink};
use super::parser::{Findings, Parser, Stopped, Target};
use crate::import::steps::pause;
use crate::import::text::lines::{Chunk, Chunks};
use crate::workload::Record;

/// With more, the thread that reads the file and numbers its keys could not keep up.
const MOST_HELPERS: usize = 16;
/// Chunks that a helper may have in hand, so that parsing goes on while the table of keys grows.
const AHEAD: usize = 8;

type NewParser<'a> = &'a (dyn Fn() -> Parser<'a> + Sync);
/// A chunk, and what it holds if it could be parsed alone.
type Parsed = (Chunk, Option<(Vec<Record>, Findings)>);

struct Stream<'a, 'b> {
    parser: Parser<'a>,
    gathered: &'b mut Gathered,
    /// The file's name, where there are several.
    file: Option<&'b str>,
    rows_used: u64,
    unreadable: u64,
    first_unreadable: Option<(u64, &'static str)>,
}

pub async fn stream(
    mut chunks: Chunks<'_>,
    new_parser: NewParser<'_>,
    file: Option<&str>,
    gathered: &mut Gathered,
) -> Result<(), Stopped> {
    let parser = new_parser();
    let can_share = parser.can_share() && matches!(gathered.sink, Sink::Trace(_));
    let mut stream = Stream { parser, gathered, file, rows_used: 0, unreadable: 0, first_unreadable: None };
    let mut parsed_here = 0;
    while let Some(chunk) = chunks.read()? {
        stream.parse(&chunk)?;
        parsed_here += 1;
        // Not before the second chunk, because an archive may have thousands of small files.
        if parsed_here == 2 && can_share && helpers() > 1 {
            thread::scope(|scope| stream.share(&mut chunks, new_parser, scope))?;
        }
        pause().await;
    }
    stream.finish()
}

fn helpers() -> usize {
    if cfg!(target_arch = "wasm32") {
        return 0;
    }
    thread::available_parallelism().map_or(0, usize::from).min(MOST_HELPERS)
}

fn start_helper<'scope, 'a: 'scope>(
    new_parser: NewParser<'a>,
    scope: &'scope Scope<'scope, '_>,
) -> (Sender<Chunk>, Receiver<Parsed>) {
    let ((to_helper, chunks), (from_helper, results)) = (mpsc::channel::<Chunk>(), mpsc::channel());
    scope.spawn(move || {
        let mut parser = new_parser();
        for chunk in chunks {
            let mut records = Vec::new();
            let findings = parser.parse(&chunk, Target::Waiting(&mut records)).ok();
            let findings = findings.filter(|_| parser.is_between_rows());
            if findings.is_none() {
                parser = new_parser();
            }
            _ = from_helper.send((chunk, Some(records).zip(findings)));
        }
    });
    (to_helper, results)
}

impl<'a> Stream<'a, '_> {
    /// A function of its own, which a browser optimises far sooner than all that sets up the reading.
    #[inline(never)]
    fn parse(&mut self, chunk: &Chunk) -> Result<(), Stopped> {
        let target = match &mut self.gathered.sink {
            Sink::Trace(builder) => Target::Trace(builder, self.gathered.journal.as_mut()),
            Sink::Table(objects) => Target::Table(objects),
        };
        let findings = self.parser.parse(chunk, target)?;
        self.note(findings);
        Ok(())
    }

    /// Deals the rest of the file to the helpers in turn. A channel fails only if its helper has panicked, which the
    /// scope passes on.
    fn share<'scope>(
        &mut self,
        chunks: &mut Chunks,
        new_parser: NewParser<'a>,
        scope: &'scope Scope<'scope, '_>,
    ) -> Result<(), Stopped>
    where
        'a: 'scope,
    {
        let helpers: Vec<_> = (0..helpers()).map(|_| start_helper(new_parser, scope)).collect();
        let (mut dealt, mut added) = (0, 0);
        loop {
            if dealt - added < AHEAD * helpers.len()
                && let Some(chunk) = chunks.read()?
            {
                _ = helpers[dealt % helpers.len()].0.send(chunk);
                dealt += 1;
            } else if added < dealt
                && let Ok(parsed) = helpers[added % helpers.len()].1.recv()
            {
                self.add(parsed)?;
                added += 1;
            } else {
                return Ok(());
            }
        }
    }

    fn add(&mut self, (chunk, parsed): Parsed) -> Result<(), Stopped> {
        match (parsed, &mut self.gathered.sink) {
            (Some((records, findings)), Sink::Trace(builder)) if self.parser.is_between_rows() => {
                builder.extend(&records, |&record| record);
                self.note(findings);
                Ok(())
            }
            _ => self.parse(&chunk),
        }
    }

    fn note(&mut self, Findings { tally, rows_used, left_out }: Findings) {
        self.rows_used += rows_used + left_out.iter().filter(|line| line.reason == UNWANTED).count() as u64;
        self.unreadable += tally.unreadable;
        if let Sink::Trace(builder) = &mut self.gathered.sink {
            builder.note_written(&tally.written);
        }
        if let Some(journal) = &mut self.gathered.journal {
            journal.add(&tally.notes);
        }
        self.gathered.tally.add(tally);
        for line in left_out {
            self.gathered.reading.skip(line.reason, self.file, line.line);
            if line.is_unreadable {
                self.first_unreadable.get_or_insert((line.line, line.reason));
            }
        }
    }

    fn finish(self) -> Result<(), Stopped> {
        self.parser.finish()?;
        let Some((line, reason)) = self.first_unreadable.filter(|_| self.unreadable > self.rows_used) else {
            return Ok(());
        };
        let format = &self.gathered.reading.preview.format;
        Err(Stopped::ByLine(format!("most lines could not be read as {format}, from line {line} on: {reason}")))
    }
}
