//! Reads any text format: understands it from the first lines, then streams all of them.

use super::collect::Collector;
use super::format::{self, Fault, Row, json_document};
use super::gather::{Gathered, Shape, Sink};
use super::layout::Layout;
use super::shorten::shortened;
use super::understand::{decimal_mark, preview, understand, unread_times};
use super::unpack::{HEAD, Source, peek};
use super::wrapper::{Inner, Wrappers};
use super::{KeyFacts, Options, Preview, Refusal, Role, doubts, lines, time};

const SAMPLE_LINES: usize = 1000;

/// The first lines, out of their wrapping.
struct Sample {
    lines: Vec<Vec<u8>>,
    terminator: u8,
    wrappers: Wrappers,
    /// The first time that the wrapping gives.
    stamp: Vec<u8>,
}

impl Sample {
    fn of(head: &[u8], options: &Options) -> Self {
        let terminator = lines::terminator(head);
        let mut raw: Vec<&[u8]> = head.split(|&byte| byte == terminator).map(lines::cleaned).collect();
        if head.len() as u64 == HEAD && raw.len() > 1 {
            raw.pop();
        }
        raw.truncate(SAMPLE_LINES);
        // A user who names a format of columns means the lines as they are.
        let may_be_wrapped =
            options.format().is_none_or(|format| ["access-log", "pairs", "redis", "w3c"].contains(&format));
        let wrappers = if may_be_wrapped { Wrappers::detect(&raw) } else { Wrappers::default() };
        let (mut lines, mut stamp, mut inner) = (Vec::new(), Vec::new(), Inner::default());
        for line in raw {
            let is_whole = wrappers.unwrap(line, &mut inner);
            lines.push(if is_whole { inner.line.clone() } else { Vec::new() });
            if stamp.is_empty() && (time::date(&inner.stamp).is_some() || time::numeric(&inner.stamp).is_some()) {
                stamp.clone_from(&inner.stamp);
            }
        }
        Self { lines, terminator, wrappers, stamp }
    }

    fn lines(&self) -> Vec<&[u8]> {
        self.lines.iter().map(Vec::as_slice).collect()
    }
}

/// The head and the whole of a source that has one record a line.
fn by_lines<'a>(source: Source<'a>, options: &Options) -> Result<(Vec<u8>, Source<'a>), Refusal> {
    let (head, source) = peek(source, HEAD)?;
    let may_be = |format: &str| options.format().is_none_or(|given| given == format);
    if let Some(records) = json_document::records(&head).filter(|_| may_be("jsonl")) {
        return Ok(peek(json_document::as_lines(shortened(source), records), HEAD)?);
    }
    if may_be("redis")
        && head.split(|&byte| byte == b'\n').take(3).any(|line| format::redis::resembles(lines::cleaned(line)))
    {
        return Ok(peek(shortened(source), HEAD)?);
    }
    Ok((head, source))
}

fn question(message: String, preview: &Preview, option: &str, likely: String) -> Refusal {
    Refusal { message, preview: Some(Box::new(preview.clone())), answer: Some((option.into(), likely)) }
}

fn key_facts(layout: &Layout, collector: &Collector) -> KeyFacts {
    let is_used = |column: &usize| !layout.column(*column).is_empty();
    let mut names: Vec<&str> =
        collector.key.columns().filter(is_used).map(|column| layout.names[column].as_str()).collect();
    if layout.format == "keys" && layout.header.is_none() {
        names = vec!["the whole line"];
    }
    let name = if names.is_empty() { "each row".into() } else { names.join(" + ") };
    KeyFacts { name, example: collector.key.example(&layout.sample[0]) }
}

/// `origin` names the format if the text was made from a workbook.
pub fn read(
    source: Source,
    name: &str,
    origin: Option<&str>,
    options: &Options,
    gathered: &mut Gathered,
) -> Result<(), Refusal> {
    let (head, source) = by_lines(source, options)?;
    let sample = Sample::of(&head, options);
    let layout = understand(&sample.lines(), origin.map(|_| "tab").or(options.format()), options)?;
    let known = Some(layout.known.name).filter(|name| !name.is_empty());
    let preview = preview(origin.or(known).unwrap_or(layout.format), &layout);
    if let Some(doubt) = &layout.doubt {
        let has_key = layout.has(Role::Key) || layout.has(Role::Count);
        let likely =
            if has_key && options.get("columns").is_none() { Role::spell(&layout.roles) } else { String::new() };
        return Err(question(doubt.clone(), &preview, "columns", likely));
    }
    let mark =
        decimal_mark(&layout, options).map_err(|message| question(message, &preview, "decimal", "point".into()))?;
    let with_preview = |message: String| Refusal { message, preview: Some(Box::new(preview.clone())), answer: None };
    let mut collector = Collector::new(&layout, mark, &sample.stamp, options).map_err(with_preview)?;
    collector.check_expansion().map_err(with_preview)?;

    let is_table = layout.has(Role::Count);
    let has_times = layout.has(Role::Time) || (!sample.stamp.is_empty() && !is_table);
    let shape = Shape { is_table, has_sizes: collector.has_sizes(), has_times };
    let file = (!gathered.is_empty()).then_some(name);
    gathered.begin(name, shape, preview.clone(), key_facts(&layout, &collector), options)?;
    if let Some(part) = doubts::stray_part(&layout, &collector).filter(|_| !is_table) {
        gathered.reading.doubt = Some(format!("The key holds {part}, which is seldom part of an object's name."));
    }
    let reading = &mut gathered.reading;
    if reading.warnings.is_empty() {
        reading.warnings.extend(doubts::overlapping_ranges(&layout, &collector, options));
    }
    let unit = collector.time_unit.map(|unit| format!("Times are read as {unit}."));
    for note in [unread_times(&layout).filter(|_| !is_table), sample.wrappers.note(), unit].into_iter().flatten() {
        reading.note(note);
    }
    stream(source, &sample, &layout, &mut collector, file, gathered).map_err(|refusal| match refusal {
        Stopped::ByFile(refusal) => refusal,
        Stopped::ByLine(message) => with_preview(message),
    })
}

enum Stopped {
    ByFile(Refusal),
    ByLine(String),
}

impl From<Refusal> for Stopped {
    fn from(refusal: Refusal) -> Self {
        Self::ByFile(refusal)
    }
}

fn stream(
    source: Source,
    sample: &Sample,
    layout: &Layout,
    collector: &mut Collector,
    file: Option<&str>,
    gathered: &mut Gathered,
) -> Result<(), Stopped> {
    let Gathered { sink, tally, reading, .. } = gathered;
    let mut splitter = format::splitter(layout.format, &sample.lines());
    let header_line = layout.header.as_ref().map_or(0, |(line, _)| *line);
    let (mut used, mut unreadable, mut opened_at): (u64, u64, u64) = (0, 0, 0);
    let mut first_fault = None;
    let mut inner = Inner::default();
    lines::for_each(source, sample.terminator, |number, line| {
        let mut line: &[u8] = line;
        let mut stamp = None;
        if !sample.wrappers.is_empty() {
            if !sample.wrappers.unwrap(line, &mut inner) {
                return Ok(());
            }
            line = &inner.line;
            stamp = Some(&inner.stamp[..]).filter(|_| !sample.stamp.is_empty());
        }
        if !splitter.is_open() {
            opened_at = number;
        }
        let mut result = Ok(());
        let split = splitter.split(line, &mut |row: &Row| {
            if row.filled_width() == 0 || number == header_line || result.is_err() {
                return;
            }
            result = match (&layout.header, &mut *sink) {
                _ if number < header_line => Err(Fault::Aside("above the header")),
                (Some((_, header)), _) if row == header => Err(Fault::Aside("the header again")),
                (_, Sink::Trace(builder)) => collector.add_request(row, stamp, builder, tally),
                (_, Sink::Table(objects)) => collector.add_object(row, objects),
            };
            used += u64::from(result.is_ok());
        });
        match split.and(result) {
            Ok(()) => {}
            Err(Fault::Aside(reason)) => reading.skip(reason, file, opened_at),
            Err(Fault::Skip(reason)) => {
                unreadable += 1;
                first_fault.get_or_insert((opened_at, reason));
                reading.skip(reason, file, opened_at);
            }
            Err(Fault::Stop(reason)) => return Err(Stopped::ByLine(format!("line {opened_at}: {reason}"))),
        }
        Ok(())
    })?;
    if splitter.is_open() {
        return Err(Stopped::ByFile(
            format!("line {opened_at}: a quote is never closed, or the file is cut short").into(),
        ));
    }
    if let Some((line, reason)) = first_fault.filter(|_| unreadable > used) {
        let format = &reading.preview.format;
        return Err(Stopped::ByLine(format!(
            "most lines could not be read as {format}, from line {line} on: {reason}"
        )));
    }
    tally.unreadable += unreadable;
    Ok(())
}
