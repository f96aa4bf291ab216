//! Rows with known roles become a trace or a table.

use hashbrown::HashMap;
use xxhash_rust::xxh3::xxh3_64_with_seed;

use super::format::{Fault, Row};
use super::layout::Layout;
use super::lines::excerpt;
use super::time::{self, Clock};
use super::{Options, Refusal, Role, number, vocabulary};
use crate::workload::{Record, Run, SizeRepairs, Table, Trace, TraceBuilder};

pub const PREVIEW_ROWS: usize = 6;
const MOST_REQUESTS_A_ROW: f64 = 1e7;
const LARGEST_SIZE: f64 = 1e15;
/// A table's row while it is read and sorted.
const BYTES_PER_ROW: u64 = 100;

pub enum Collected {
    Trace(Trace),
    Table(Table),
}

enum Sink {
    Trace(Box<TraceBuilder>),
    /// Count and size by key.
    Table(HashMap<u64, (f64, u64)>),
}

pub struct Collector {
    keys: Vec<usize>,
    sizes: Vec<usize>,
    /// The columns for time, op, repeat, blocks and count.
    single: [Option<usize>; 5],
    /// A row needs this many cells, and if the format is strict has no more than the second.
    widths: (usize, Option<usize>),
    mark: char,
    clock: Clock,
    /// The name of the times' unit, if they are numbers.
    time_unit: Option<&'static str>,
    reads_only: bool,
    /// The latest operation, and whether it is a read.
    last_op: (Vec<u8>, bool),
    other_ops: u64,
    rows: u64,
    zero_sizes: u64,
    memory: u64,
    sink: Sink,
}

impl Collector {
    pub fn new(layout: &Layout, mark: char, is_strict: bool, options: &Options) -> Self {
        let single = [Role::Time, Role::Op, Role::Repeat, Role::Blocks, Role::Count]
            .map(|role| layout.columns_of(role).first().copied());
        let sizes = layout.columns_of(Role::Size);
        let first_time =
            single[0].and_then(|column| layout.sample.iter().find_map(|row| time::numeric(row.cell(column))));
        let given_unit = time::UNITS.iter().position(|unit| Some(unit.0) == options.time_unit.as_deref());
        let unit = given_unit.unwrap_or(time::likely_unit(first_time.unwrap_or(0.0)));
        let needed = layout.roles.iter().rposition(|&role| role != Role::Ignore).map_or(0, |last| last + 1);
        Self {
            sink: match single[4] {
                Some(_) => Sink::Table(HashMap::new()),
                None => {
                    Sink::Trace(Box::new(TraceBuilder::new(!sizes.is_empty(), single[0].is_some(), options.memory)))
                }
            },
            keys: layout.columns_of(Role::Key),
            sizes,
            single,
            widths: (needed, is_strict.then_some(layout.names.len())),
            mark,
            clock: Clock::new(unit),
            time_unit: first_time.map(|_| time::UNITS[unit].1),
            reads_only: options.ops.as_deref() == Some("reads"),
            last_op: (Vec::new(), false),
            other_ops: 0,
            rows: 0,
            zero_sizes: 0,
            memory: options.memory,
        }
    }

    /// 64 bits of hash stand for the key. Among 10⁸ objects, two share one with a chance of 1 in 3,700.
    fn key(&self, row: &Row) -> Option<u64> {
        let cells = || self.keys.iter().map(|&column| row.cell(column));
        cells().any(|cell| !cell.is_empty()).then(|| cells().fold(0, |hash, cell| xxh3_64_with_seed(cell, hash)))
    }

    fn whole(&self, cell: &[u8], most: f64) -> Option<u64> {
        number::parse(cell, self.mark)
            .filter(|value| (0.0..=most).contains(value) && value.fract() == 0.0)
            .map(|value| value as u64)
    }

    fn size(&self, row: &Row) -> Option<u64> {
        let part = |&column: &usize| {
            if matches!(row.cell(column), b"" | b"-") { Some(0) } else { self.whole(row.cell(column), LARGEST_SIZE) }
        };
        self.sizes.iter().map(part).sum()
    }

    pub fn add(&mut self, row: &Row) -> Result<(), Fault> {
        let too_wide = self.widths.1.is_some_and(|most| row.width() > most && row.filled_width() > most);
        match self.single[4] {
            Some(count) => self.add_object(row, count, too_wide),
            None if too_wide => Err(Fault::Skip("more cells than columns")),
            None if row.width() < self.widths.0 => {
                Err(Fault::Skip(if row.cell(0).starts_with(b"#") { "a comment" } else { "too few cells" }))
            }
            None => self.add_request(row),
        }
    }

    fn add_request(&mut self, row: &Row) -> Result<(), Fault> {
        let [time, op, repeat, blocks, _] = self.single.map(|column| column.map(|column| row.cell(column)));
        if repeat.is_some() && op.is_none_or(<[u8]>::is_empty) && row.cells().any(vocabulary::is_total) {
            return Err(Fault::Skip("a total"));
        }
        let key = self.key(row).ok_or(Fault::Skip("no key"))?;
        let size = self.size(row).ok_or(Fault::Skip("a size that is not a whole number of bytes"))?;
        let ticks =
            time.map_or(Some(0), |cell| self.clock.ticks(cell)).ok_or(Fault::Skip("a time that cannot be read"))?;
        let times = |cell: Option<&[u8]>| {
            cell.map_or(Some(1), |cell| self.whole(cell, LARGEST_SIZE))
                .ok_or(Fault::Skip("a count that is not a whole number"))
        };
        let (repeats, span) = (times(repeat)?, times(blocks)?);
        if repeats as f64 * span as f64 > MOST_REQUESTS_A_ROW {
            return Err(Fault::Stop("the row stands for more than the limit of 10⁷ requests".into()));
        }
        let first_block = blocks
            .map(|_| number::whole(row.cell(self.keys[0])).ok_or(Fault::Skip("a block that is not a number")))
            .transpose()?;
        if let Some(op) = op {
            if op != self.last_op.0 {
                self.last_op = (op.into(), vocabulary::is_read(op));
            }
            self.other_ops += if self.last_op.1 { 0 } else { repeats * span };
            if self.reads_only && !self.last_op.1 {
                return Ok(());
            }
        }
        let Sink::Trace(builder) = &mut self.sink else { return Ok(()) };
        for offset in 0..span.min(repeats * span) {
            let key = first_block.map_or(key, |first| first + offset);
            (0..repeats).for_each(|_| builder.push(Record { key, size, ticks }));
        }
        Ok(())
    }

    /// A table has few rows and each one matters, so one that cannot be read stops it.
    fn add_object(&mut self, row: &Row, column: usize, too_wide: bool) -> Result<(), Fault> {
        let cell = row.cell(column);
        if row.cells().any(vocabulary::is_total) {
            return Err(Fault::Skip("a total"));
        }
        if cell.is_empty() {
            return Err(Fault::Skip("no count"));
        }
        if too_wide {
            return Err(Fault::Stop(
                "the row has more cells than there are columns; a number or a name with a comma needs quotes".into(),
            ));
        }
        let count = number::parse(cell, self.mark).filter(|count| (0.0..1e30).contains(count));
        let count = count.ok_or_else(|| Fault::Stop(format!("“{}” is not a count or a share", excerpt(cell))))?;
        let size = self.size(row).ok_or_else(|| Fault::Stop("the size is not a whole number of bytes".into()))?;
        let key = if self.keys.is_empty() {
            self.rows
        } else {
            self.key(row).ok_or(Fault::Skip("no name, as under a column of sums"))?
        };
        if count < 1e-30 {
            return Err(Fault::Skip("never requested"));
        }
        self.rows += 1;
        self.zero_sizes += u64::from(size == 0 && !self.sizes.is_empty());
        let Sink::Table(objects) = &mut self.sink else { return Ok(()) };
        let object = objects.entry(key).or_insert((0.0, 1));
        *object = (object.0 + count, object.1.max(size));
        if objects.len() as u64 * BYTES_PER_ROW > self.memory {
            return Err(Fault::Stop(format!(
                "the table has more than the limit of {} objects",
                self.memory / BYTES_PER_ROW
            )));
        }
        Ok(())
    }

    pub fn finish(self, notes: &mut Vec<String>) -> Result<Collected, Refusal> {
        match self.sink {
            Sink::Trace(builder) => {
                let fate = if self.reads_only {
                    "were left out"
                } else {
                    "count as requests like reads, which the “ops” option changes"
                };
                notes.extend(
                    (self.other_ops > 0)
                        .then(|| format!("Writes, deletes and other operations ({}) {fate}.", self.other_ops)),
                );
                notes.extend(self.time_unit.map(|unit| format!("Times are read as {unit}.")));
                finish_trace(*builder, notes)
            }
            Sink::Table(objects) if objects.is_empty() => Err("no row has a count above 0".to_string().into()),
            Sink::Table(objects) => {
                let repeated = self.rows - objects.len() as u64;
                notes.extend(
                    (repeated > 0).then(|| format!("Rows that repeat a name ({repeated}) were added to its count.")),
                );
                notes.extend(size_notes(SizeRepairs { changed: 0, zero: self.zero_sizes }));
                let run = |(popularity, size): (f64, u64)| Run {
                    popularity,
                    size: (!self.sizes.is_empty()).then_some(size),
                    objects: 1,
                };
                let mut runs: Vec<Run> = objects.into_values().map(run).collect();
                // The map's order is random, and merging sums floats.
                runs.sort_unstable_by_key(|run| (run.popularity.to_bits(), run.size));
                Ok(Collected::Table(Table::new(runs)))
            }
        }
    }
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

pub fn finish_trace(mut builder: TraceBuilder, notes: &mut Vec<String>) -> Result<Collected, Refusal> {
    builder.flush();
    notes.extend(size_notes(builder.repairs));
    notes.extend((builder.out_of_order > 0).then(|| {
        format!(
            "The file's order is kept; requests whose time steps back take the latest time before them: {}.",
            builder.out_of_order
        )
    }));
    let trace = builder.finish();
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
