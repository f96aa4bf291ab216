//! The last stage: rows with known roles become requests, or the objects of a table.

pub mod doubts;
mod extent;
mod filter;
mod further;
pub mod gather;
mod key;
mod kind;
pub mod logged_cache;
mod notes;
mod parser;
pub mod records;
mod stream;
mod tally;
pub mod text_file;
mod times;
mod verdicts;

pub use extent::Extent;
pub use key::KeyReader;
pub use tally::{Objects, Tally};
#[cfg(test)]
pub use verdicts::VerdictReader;

use filter::Filter;
use kind::{Kind, KindReader};
use notes::NoteTaker;
use parser::Target;
use times::TimeReader;
use xxhash_rust::xxh3::xxh3_64_with_seed;

use super::cell::calendar::Calendar;
use super::cell::{content, excerpt, number, redis_commands, vocabulary};
use super::format::{Fault, Row};
use super::layout::Layout;
use super::{Options, Role};
use crate::import::cell::units;
use crate::workload::{Action, Entry, Record};

/// A fuzzer would spend its time on repeating one request.
const MOST_REQUESTS_A_ROW: f64 = if cfg!(fuzzing) { 1e3 } else { 1e7 };
/// A few rows must not stand for more requests than can be read in a moment. Longer files get this many a row.
const MOST_EXPANDED: u64 = 100_000_000;
const EXPANDED_A_ROW: u64 = 10_000;
const LARGEST_SIZE: f64 = 1e15;
/// A table's row while it is read and sorted.
const BYTES_PER_ROW: u64 = 100;

#[derive(Clone, Copy, PartialEq)]
enum Counted {
    All,
    Reads,
    Cacheable,
}

#[derive(Clone)]
pub struct Collector<'a> {
    layout: &'a Layout,
    pub key: KeyReader,
    /// Each with the bytes in its unit.
    sizes: Vec<(usize, u64)>,
    pub times: TimeReader,
    op: Option<usize>,
    kinds: KindReader,
    pub filter: Filter,
    pub note_taker: Option<NoteTaker>,
    repeat: Option<usize>,
    blocks: Option<usize>,
    count: Option<usize>,
    /// The number is the size of a block.
    split: Option<(Extent, u64)>,
    range: Option<Extent>,
    /// Only a key-value store's log has one.
    ttl: Option<usize>,
    least_width: usize,
    most_width: usize,
    mark: char,
    counted: Counted,
    pub is_web: bool,
    rows: u64,
    /// Requests beyond the first of their row, those of earlier files included.
    pub expanded: u64,
    memory: u64,
}

impl<'a> Collector<'a> {
    /// `stamp` is the first time that the lines' wrapping gives, if it gives one.
    pub fn new(layout: &'a Layout, mark: char, stamp: &[u8], options: &Options) -> Result<Self, String> {
        let with_unit = |column: usize| {
            let named = units::of_size(&layout.names[column]).filter(|_| layout.known.name.is_empty());
            (column, named.unwrap_or(layout.known.size_unit))
        };
        let split = match (options.block_size(), Extent::assumed(layout)) {
            (Some(block), Some(extent)) => Some((extent, block)),
            (Some(_), None) => return Err("blocks need byte ranges, or a key that is an offset or an address".into()),
            (None, _) => None,
        };
        let key = KeyReader::new(layout, options.parameters());
        let is_optional = |column: usize| layout.known.range.is_some() && layout.roles[column] == Role::Size;
        let is_needed = |column: &usize| layout.roles[*column] != Role::Ignore && !is_optional(*column);
        // More cells than columns mean a delimiter inside a cell, which would shift the ones after it.
        let is_strict = layout.known.name.is_empty() || layout.format != "spaces";
        let has_methods = layout.first_column(Role::Op).is_some_and(|op| layout.column(op).mostly(content::is_method));
        let has_locator = key.columns().any(|column| layout.column(column).mostly(content::is_locator));
        Ok(Self {
            layout,
            sizes: layout.columns_of(Role::Size).into_iter().map(with_unit).collect(),
            times: TimeReader::new(layout, stamp, options),
            op: layout.first_column(Role::Op),
            note_taker: NoteTaker::new(layout, options),
            filter: Filter::new(layout, options)?,
            kinds: KindReader::new(layout, key.request_column()),
            repeat: layout.first_column(Role::Repeat),
            blocks: layout.first_column(Role::Blocks),
            count: layout.first_column(Role::Count),
            split,
            range: Extent::in_object(layout),
            ttl: layout.ttl(),
            least_width: (0..layout.roles.len()).rfind(is_needed).map_or(0, |last| last + 1),
            most_width: if is_strict { layout.names.len() } else { usize::MAX },
            mark,
            counted: match options.get("ops") {
                Some("reads") => Counted::Reads,
                Some("cacheable") => Counted::Cacheable,
                _ => Counted::All,
            },
            is_web: has_locator || layout.has(Role::Status) || (has_methods && layout.has(Role::Cache)),
            rows: 0,
            expanded: 0,
            memory: options.memory,
            key,
        })
    }

    /// Goes on from the dates of `earlier` files. An error is a question about their order, with the likely answer.
    pub fn survey_dates(&mut self, earlier: Option<Calendar>) -> Result<(), (String, &'static str)> {
        self.times.survey(self.layout, earlier)?;
        self.filter.has_open_dates = self.times.calendar().is_some_and(Calendar::is_open);
        Ok(())
    }

    pub fn has_sizes(&self) -> bool {
        !self.sizes.is_empty() || self.split.is_some()
    }

    /// How many of a row's first cells it looks at.
    pub fn width(&self) -> usize {
        if self.note_taker.is_some() || matches!(self.range, Some(Extent::InObject(..))) {
            return usize::MAX;
        }
        let range = if let Some(Extent::InHeader(column)) = self.range { Some(column) } else { None };
        self.filter.columns().chain(range).map(|column| column + 1).fold(self.least_width, usize::max)
    }

    /// Whether a row may stand for any number of requests.
    pub fn expands(&self) -> bool {
        self.repeat.is_some() || self.blocks.is_some() || self.split.is_some()
    }

    /// Refuses at once if the first rows alone stand for too many requests.
    pub fn check_expansion(&self) -> Result<(), String> {
        let requests =
            |row: &Row| Some(self.number_in(row, self.repeat)?.saturating_mul(self.number_in(row, self.blocks)?));
        let each = self.layout.sample.iter().filter_map(requests).filter(|&count| count as f64 <= MOST_REQUESTS_A_ROW);
        if each.sum::<u64>() > MOST_EXPANDED { Err(too_many()) } else { Ok(()) }
    }

    fn whole(&self, cell: &[u8], most: f64) -> Option<u64> {
        let value = number::parse(cell, self.mark)?;
        ((0.0..=most).contains(&value) && value.fract() == 0.0).then_some(value as u64)
    }

    /// 1 where there is no such column.
    fn number_in(&self, row: &Row, column: Option<usize>) -> Option<u64> {
        column.map_or(Some(1), |column| self.whole(row.cell(column), LARGEST_SIZE))
    }

    pub fn size(&self, row: &Row) -> Option<u64> {
        let part = |&(column, unit): &(usize, u64)| match row.cell(column) {
            // HAR writes −1 for a size that it does not know.
            b"" | b"-" | b"-1" => Some(0),
            cell => {
                let Some(number) = number::parse(cell, self.mark) else { return units::labelled_size(cell) };
                let bytes = number * unit as f64;
                ((0.0..=LARGEST_SIZE).contains(&bytes) && !cell.ends_with(b"%")).then_some((bytes + 0.5) as u64)
            }
        };
        self.sizes.iter().map(part).sum()
    }

    fn is_too_wide(&self, row: &Row) -> bool {
        row.width() > self.most_width && row.filled_width() > self.most_width
    }

    /// Tallies a kind of request, and returns whether it counts.
    fn judge(&self, row: &Row, kind: Kind, requests: u64, tally: &mut Tally) -> bool {
        tally.seen += requests;
        tally.other_ops += if kind.is_read { 0 } else { requests };
        tally.unstorable += if kind.is_storable || !self.is_web { 0 } else { requests };
        let counts = match self.counted {
            Counted::All => true,
            Counted::Reads => kind.is_read,
            Counted::Cacheable => kind.is_storable,
        };
        if !counts {
            tally.left_out += requests;
            return false;
        }
        let is_part = |extent: Extent| extent.is_part(row, self.size(row).unwrap_or(0));
        if self.split.is_none() && (kind.status == Some(206) || self.range.is_some_and(is_part)) {
            tally.partial += requests;
        }
        tally.cut_queries += u64::from(self.key.ends_in_question_mark(row));
        // A key-value store's hit rate is that of its reads.
        if let Some(verdict) = kind.verdict.filter(|_| kind.is_read || self.is_web) {
            tally.with_verdict += requests;
            tally.real_hits += requests * u64::from(verdict.is_served_from_copy());
            kind.unknown_word.into_iter().for_each(|column| tally.unknown_words.count(row.cell(column), requests));
        }
        true
    }

    pub fn add_request(
        &mut self,
        row: &Row,
        stamp: Option<&[u8]>,
        tally: &mut Tally,
        target: &mut Target,
    ) -> Result<(), Fault> {
        if let Some(column) = self.layout.known.stretch.filter(|_| self.is_too_wide(row)) {
            return self.add_request(&row.join_after(column, row.width() - self.most_width), stamp, tally, target);
        }
        if self.layout.only.is_some_and(|(column, word)| !super::layout::holds(row.cell(column), word)) {
            self.note_event(row, stamp, tally);
            return Err(Fault::Aside("an event that is no request"));
        }
        if self.layout.format == "redis" && redis_commands::is_flush(self.kinds.operation(row).unwrap_or_default()) {
            self.note_event(row, stamp, tally);
            return Err(Fault::Aside("a flush, which is no request"));
        }
        if content::is_among(self.layout.known.escapes, row.cell(0)) {
            return Err(Fault::Aside("an event that is no request"));
        }
        if self.is_too_wide(row) {
            return Err(Fault::Skip("more cells than columns"));
        }
        if row.cell(0).starts_with(b"==") && self.layout.known.needs_comma {
            return Err(Fault::Aside("a remark of valgrind's"));
        }
        if row.width() < self.least_width {
            return Err(if row.cell(0).starts_with(b"#") {
                Fault::Aside("a comment")
            } else {
                Fault::Skip("too few cells")
            });
        }
        self.filter.check(row)?;
        let has_op = self.op.is_some_and(|op| !row.cell(op).is_empty());
        if self.repeat.is_some() && !has_op && row.cells().any(vocabulary::is_total) {
            return Err(Fault::Aside("a total"));
        }
        let key = self.key.hash(row, self.split.and_then(|(extent, _)| extent.column()))?;
        let size = self.size(row).ok_or(Fault::Skip("a size that is not a number of bytes"))?;
        let ticks = self.times.ticks(row, stamp)?;
        tally.calendar = self.times.calendar();
        let repeats = self.number_in(row, self.repeat).ok_or(Fault::Skip("a count that is not a whole number"))?;
        let (first_block, span) = self.blocks_of(row, size)?;
        if repeats as f64 * span as f64 > MOST_REQUESTS_A_ROW {
            return Err(Fault::Stop("the row stands for more than the limit of 10⁷ requests".into()));
        }
        self.rows += 1;
        let further = (repeats * span).saturating_sub(1);
        self.expanded += further;
        tally.expanded += further;
        if self.expanded > MOST_EXPANDED.max(EXPANDED_A_ROW * self.rows) {
            return Err(Fault::Stop(too_many()));
        }
        // A row that is repeated 0 times has passed those limits, however many blocks it has.
        let span = if repeats == 0 { span.min(1) } else { span };
        let kind = self.kinds.read(row);
        let counts = repeats > 0 && self.judge(row, kind, repeats * span, tally);
        // A key-value store cannot be learned without its writes, whichever operations count.
        if let Some(taker) = self.note_taker.as_ref().filter(|_| counts || !self.is_web)
            && let Some(action) = taker.action(kind, self.kinds.operation(row))
        {
            let key = if self.key.keeps_all() {
                key
            } else {
                taker.key.hash(row, self.split.and_then(|(extent, _)| extent.column()))?
            };
            for (key, size) in self.objects(key, size, first_block, span) {
                let response = notes::response(kind, self.kinds.operation(row));
                let entry = Entry { response, ..Entry::new(ticks, action, size) };
                for _ in 0..repeats {
                    target.make_room(&mut tally.notes);
                    taker.take(row, key, entry, &mut tally.notes);
                }
            }
        }
        if !counts {
            // A read that missed has no size of its own.
            if self.ttl.is_some() && size > 0 {
                tally.written.push((key, size));
            }
            return Ok(());
        }
        for (key, size) in self.objects(key, size, first_block, span) {
            (0..repeats).for_each(|_| target.push(Record { key, size, ticks }));
        }
        Ok(())
    }

    /// The key and the size of each object that a row asks for.
    #[inline]
    fn objects(&self, key: u64, size: u64, first_block: Option<u64>, span: u64) -> impl Iterator<Item = (u64, u64)> {
        (0..span).map(move |offset| match (first_block, self.split) {
            (Some(first), Some((_, block))) => (xxh3_64_with_seed(&(first + offset).to_le_bytes(), key), block),
            (Some(first), None) => (first + offset, size),
            (None, _) => (key, size),
        })
    }

    /// An eviction, a delete or a flush is no request, but tells what became of keys.
    fn note_event(&mut self, row: &Row, stamp: Option<&[u8]>, tally: &mut Tally) -> Option<()> {
        let (ticks, kind) = (self.times.ticks(row, stamp).ok()?, self.kinds.read(row));
        let taker = self.note_taker.as_ref()?;
        let action = taker
            .action(kind, self.kinds.operation(row))
            .filter(|action| matches!(action, Action::Evict | Action::Delete | Action::Flush))?;
        let key = if action == Action::Flush { 0 } else { taker.key.hash(row, None).ok()? };
        taker.take(row, key, Entry::new(ticks, action, 0), &mut tally.notes);
        Some(())
    }

    /// The first block that the row asks for, if it asks for blocks, and how many objects it asks for.
    fn blocks_of(&self, row: &Row, size: u64) -> Result<(Option<u64>, u64), Fault> {
        if let Some((extent, block)) = self.split {
            let (first, last) = extent.bytes(row, size).ok_or(Fault::Skip("an address that is not a number"))?;
            return Ok((Some(first / block), last / block - first / block + 1));
        }
        let span = self.number_in(row, self.blocks).ok_or(Fault::Skip("a count that is not a whole number"))?;
        if self.blocks.is_none() {
            return Ok((None, span));
        }
        let first = self.key.texts(row).next().and_then(|text| number::whole(&text));
        Ok((Some(first.ok_or(Fault::Skip("a block that is not a number"))?), span))
    }

    /// A table has few rows and each one matters, so one that cannot be read stops it.
    pub fn add_object(&self, row: &Row, objects: &mut Objects) -> Result<(), Fault> {
        let cell = self.count.map_or(&b""[..], |column| row.cell(column));
        // A page may be called Total, so in a format that has no sums no row is taken for one.
        let has_sums = self.layout.known.name.is_empty() && self.layout.format != "uniq-c";
        if has_sums && row.cells().any(vocabulary::is_total) {
            return Err(Fault::Aside("a total"));
        }
        self.filter.check_conditions(row)?;
        if cell.is_empty() {
            return Err(Fault::Skip("no count"));
        }
        if self.is_too_wide(row) {
            return Err(Fault::Stop(
                "the row has more cells than there are columns; a number or a name with a comma needs quotes".into(),
            ));
        }
        let count = number::parse(cell, self.mark).filter(|count| (0.0..1e30).contains(count));
        let count = count.ok_or_else(|| Fault::Stop(format!("“{}” is not a count or a share", excerpt(cell))))?;
        let size = self.size(row).ok_or_else(|| Fault::Stop("the size is not a number of bytes".into()))?;
        let key = if self.layout.has(Role::Key) {
            self.key.hash(row, None).map_err(|_| Fault::Skip("no name, as under a column of sums"))?
        } else {
            objects.rows
        };
        if count < 1e-30 {
            return Err(Fault::Aside("never requested"));
        }
        objects.rows += 1;
        objects.zero_sizes += u64::from(size == 0 && !self.sizes.is_empty());
        let object = objects.by_key.entry(key).or_insert((0.0, 1));
        *object = (object.0 + count, object.1.max(size));
        let most = self.memory / BYTES_PER_ROW;
        if objects.by_key.len() as u64 > most {
            return Err(Fault::Stop(format!("the table has more than the limit of {most} objects")));
        }
        Ok(())
    }
}

fn too_many() -> String {
    "so few rows stand for more than the limit of 10⁸ requests; if the order does not matter, read the repeats \
     as a table's counts"
        .into()
}
