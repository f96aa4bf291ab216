//! Gathers the requests, or the objects, of one file or of several.

use super::logged_cache::Signs;
use super::{Objects, Tally};
use crate::import::{KeyFacts, LoggedCache, Options, Preview, Reading, Refusal, Warning};
use crate::workload::{Journal, Ordering, SizeRepairs, Table, Trace, TraceBuilder};

#[expect(clippy::large_enum_variant, reason = "there is one for each import")]
pub enum Collected {
    Trace(Trace),
    Table(Table),
}

pub enum Sink {
    Trace(Box<TraceBuilder>),
    Table(Objects),
}

/// Files are read together only if they agree in this.
#[derive(Clone, Copy, PartialEq)]
pub struct Shape {
    pub is_table: bool,
    pub has_sizes: bool,
    pub has_times: bool,
}

pub struct Gathered {
    pub sink: Sink,
    pub tally: Tally,
    pub reading: Reading,
    pub journal: Option<Journal>,
    /// `None` unless the log shows what its cache did.
    pub signs: Option<Signs>,
    shape: Option<Shape>,
    /// The names of the files that have been begun.
    files: Vec<String>,
}

impl Gathered {
    pub fn new() -> Self {
        let sink = Sink::Table(Objects::default());
        Self {
            sink,
            tally: Tally::default(),
            reading: Reading::default(),
            journal: None,
            signs: None,
            shape: None,
            files: Vec::new(),
        }
    }

    pub fn is_empty(&self) -> bool {
        self.files.is_empty()
    }

    pub fn begin(
        &mut self,
        name: &str,
        shape: Shape,
        preview: Preview,
        key: KeyFacts,
        options: &Options,
    ) -> Result<(), Refusal> {
        match (self.shape, &mut self.sink) {
            (None, _) => {
                if !shape.is_table {
                    let builder = TraceBuilder::new(shape.has_sizes, shape.has_times, options.memory);
                    self.sink = Sink::Trace(Box::new(builder));
                }
                (self.shape, self.reading.preview, self.reading.key) = (Some(shape), preview, key);
            }
            (Some(first), _) if first != shape || key.name != self.reading.key.name => {
                let (own, other) = (describe(shape, &key), describe(first, &self.reading.key));
                let first_name = &self.files[0];
                return Err(format!(
                    "it is {own}, but {first_name} is {other}; only files of one layout are read together"
                )
                .into());
            }
            (_, Sink::Trace(builder)) => builder.end_part(),
            (_, Sink::Table(_)) => {}
        }
        self.files.push(name.into());
        Ok(())
    }

    pub fn finish(self, options: &Options) -> Result<(Collected, Reading, Tally), Refusal> {
        let Self { sink, tally, mut reading, journal, signs, shape, files } = self;
        let names_expiry = journal.as_ref().is_some_and(|journal| journal.totals.names_expiry);
        reading.cache = signs.map(|signs| LoggedCache { server: signs.server(names_expiry) });
        if shape.is_none() && reading.statistics.is_some() {
            let refusal = Refusal::from("the file holds a server's statistics, not requests: give it with --stats");
            return Err(Refusal { statistics: reading.statistics, ..refusal });
        }
        let shape = shape.ok_or("there is no file with anything to read in it")?;
        if files.len() > 1 {
            let how = match shape {
                Shape { is_table: true, .. } => "and their counts added up",
                Shape { has_times: true, .. } => "in the order of their times",
                _ => "in the order given, because they have no times",
            };
            let more = if files.len() > 5 { ", …" } else { "" };
            let first = files[..files.len().min(5)].join(", ");
            reading.notes.push(format!("{} files were read {how}: {first}{more}.", files.len()));
        }
        let left_out = tally.left_out;
        if left_out > 0 {
            reading
                .notes
                .insert(0, format!("Requests that the “ops” option does not count ({left_out}) were left out."));
        } else if tally.other_ops > 0 {
            let note = "count as requests like reads, which the “ops” option changes";
            reading.notes.insert(0, format!("Writes, deletes and other operations ({}) {note}.", tally.other_ops));
        }
        let collected = match sink {
            Sink::Trace(_) if left_out > 0 && left_out == tally.seen => {
                return Err(format!("the “ops” option leaves out all {left_out} requests").into());
            }
            Sink::Trace(_) if tally.seen == 0 && options.get("where").is_some() => {
                return Err("no row meets the conditions of the “where” option".into());
            }
            Sink::Trace(builder) => finish_trace(*builder, journal, &mut reading)?,
            Sink::Table(objects) => finish_table(objects, shape.has_sizes, &mut reading.notes)?,
        };
        Ok((collected, reading, tally))
    }
}

fn describe(shape: Shape, key: &KeyFacts) -> String {
    let with = |has: bool| if has { "with" } else { "without" };
    let kind = if shape.is_table { "table" } else { "trace" };
    format!("a {kind} of “{}” {} times and {} sizes", key.name, with(shape.has_times), with(shape.has_sizes))
}

fn finish_table(objects: Objects, has_sizes: bool, notes: &mut Vec<String>) -> Result<Collected, Refusal> {
    if objects.by_key.is_empty() {
        return Err("no row has a count above 0".into());
    }
    let repeated = objects.rows - objects.by_key.len() as u64;
    if repeated > 0 {
        notes.push(format!("Rows that repeat a name ({repeated}) were added to its count."));
    }
    notes.extend(size_notes(SizeRepairs { changed: 0, zero: objects.zero_sizes }));
    Ok(Collected::Table(Table::new(objects.runs(has_sizes))))
}

fn size_notes(repairs: SizeRepairs) -> impl Iterator<Item = String> {
    let changed = (repairs.changed > 0).then(|| {
        format!(
            "An object takes the largest size it is seen with; rows that differed from the size before: {}.",
            repairs.changed
        )
    });
    changed.into_iter().chain(
        (repairs.zero > 0).then(|| format!("A size of 0, or none, counts as 1 byte; rows with one: {}.", repairs.zero)),
    )
}

fn finish_trace(
    mut builder: TraceBuilder,
    mut journal: Option<Journal>,
    reading: &mut Reading,
) -> Result<Collected, Refusal> {
    builder.end_part();
    let Reading { notes, warnings, .. } = reading;
    notes.extend(size_notes(builder.repairs));
    let Ordering { late, was_sorted, was_too_large } = builder.ordering;
    notes.extend(was_sorted.then(|| "The requests were not in the order of their times, and were put in it.".into()));
    if was_too_large {
        let text = "The requests are not in the order of their times, and are too many to sort in memory. The replay \
            follows the file's order, so sort the file first, or give each server's log as a file of its own.";
        warnings.push(Warning { text: text.into(), remedy: None });
    } else if late > 0 {
        notes.push(format!(
            "The file's order is kept; requests whose time steps back take the latest time before them: {late}."
        ));
    }
    let mut trace = builder.finish();
    journal.iter_mut().for_each(Journal::finish);
    trace.journal = journal;
    if trace.counts.is_empty() {
        let cause = if trace.requests == 0 {
            "the file has no requests"
        } else {
            "the trace has too few keys to be sampled within the memory limit"
        };
        return Err(cause.to_string().into());
    }
    notes.extend(
        (trace.sampling < 1.0)
            .then(|| format!("Sampled: to stay within the memory limit, 1 key in {} is kept.", 1.0 / trace.sampling)),
    );
    Ok(Collected::Trace(trace))
}
