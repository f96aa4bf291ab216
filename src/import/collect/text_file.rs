//! Reads any text format: understands it from the first lines, then streams all of them.

use super::gather::{Gathered, Shape, Sink};
use super::parser::{Parser, Stopped};
use super::stream::stream;
use super::{Collector, Extent, doubts, logged_cache};
use std::io;

use crate::import::format::{self, json_document};
use crate::import::layout::Layout;
use crate::import::layout::understand::{decimal_mark, preview, understand};
use crate::import::text::lines::{self, Chunks};
use crate::import::text::shorten::shortened;
use crate::import::text::{Sample, dnsmasq, watch};
use crate::import::unpack::{HEAD, Source, peek};
use crate::import::{KeyFacts, Options, Preview, Refusal, Role};
use crate::spelling::format::capitalised;
use crate::spelling::references;
use crate::workload::Journal;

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
    if may_be("pairs") && watch::resembles(&head) {
        return Ok(peek(watch::mended(source, lines::terminator(&head)), HEAD)?);
    }
    if may_be("dns") && dnsmasq::resembles(&head, lines::terminator(&head)) {
        return Ok(peek(dnsmasq::marked(source, lines::terminator(&head)), HEAD)?);
    }
    Ok((head, source))
}

/// The words, if the whole file is one line of pages.
fn reference_string(head: &[u8], options: &Options) -> Option<String> {
    let is_untold = options.format().is_none() && options.get("columns").is_none() && options.template().is_none();
    let text = str::from_utf8(head).ok().filter(|_| is_untold && (head.len() as u64) < HEAD)?;
    references::resembles(text).then(|| references::words(text).join(" "))
}

fn question(message: String, preview: &Preview, option: &str, likely: String) -> Refusal {
    Refusal { preview: Some(Box::new(preview.clone())), answer: Some((option.into(), likely)), ..message.into() }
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

fn other_roles(layout: &Layout) -> String {
    let roles = [
        (Role::Time, "time"),
        (Role::Size, "size"),
        (Role::Op, "operation"),
        (Role::Status, "status"),
        (Role::Cache, "verdict"),
    ];
    let describe = |&(role, noun): &(Role, &str)| {
        let names: Vec<&str> =
            layout.columns_of(role).into_iter().map(|column| layout.names[column].as_str()).collect();
        (!names.is_empty()).then(|| format!("the {noun} is “{}”", names.join(" + ")))
    };
    let parts: Vec<String> = roles.iter().filter_map(describe).collect();
    if parts.is_empty() { String::new() } else { capitalised(&parts.join(", ")) + "." }
}

/// `origin` names the format if the text was made from a workbook.
pub async fn read(
    source: Source<'_>,
    name: &str,
    origin: Option<&str>,
    options: &Options,
    gathered: &mut Gathered,
) -> Result<(), Refusal> {
    let (mut head, mut source) = by_lines(source, options)?;
    let references = reference_string(&head, options).filter(|_| origin.is_none() && gathered.is_empty());
    if let Some(keys) = &references {
        head = keys.replace(' ', "\n").into_bytes();
        source = Box::new(io::Cursor::new(head.clone()));
    }
    let format = references.as_ref().map(|_| "keys").or(origin.map(|_| "tab")).or(options.format());
    let mut sample = Sample::of(&head, options, Some(format::looks_like_log));
    if let Some(template) = options.template() {
        // What looks like a wrapping may be part of the user's format.
        let bare = Sample::of(&head, options, None);
        if template.fitting(&bare.lines()) > template.fitting(&sample.lines()) || sample.wrappers.is_only_a_stamp() {
            sample = bare;
        }
    }
    let layout = understand(&sample.lines(), format, options)?;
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
    let with_preview = |message: String| Refusal { preview: Some(Box::new(preview.clone())), ..message.into() };
    let mut collector = Collector::new(&layout, mark, &sample.stamp, options).map_err(with_preview)?;
    collector.expanded = gathered.tally.expanded;
    let dates = collector.survey_dates(gathered.tally.calendar);
    dates.map_err(|(message, likely)| question(message, &preview, "date-order", likely.into()))?;
    collector.check_expansion().map_err(with_preview)?;

    let is_table = layout.has(Role::Count);
    let has_times = layout.has(Role::Time) || (!sample.stamp.is_empty() && !is_table);
    let shape = Shape { is_table, has_sizes: collector.has_sizes(), has_times };
    let file = (!gathered.is_empty()).then_some(name);
    gathered.begin(name, shape, preview.clone(), key_facts(&layout, &collector), options)?;
    if let Sink::Trace(builder) = &mut gathered.sink {
        builder.may_sort = layout.has_sure_times();
    }
    if file.is_none() {
        let journal = || Journal::new(logged_cache::is_look_aside(&layout), options.parameters(), options.memory);
        gathered.journal = collector.note_taker.is_some().then(journal);
        gathered.signs = logged_cache::shows_cache(&layout).then(|| logged_cache::Signs::of(&layout));
    } else if let Some(journal) = &mut gathered.journal {
        journal.later_file = Some(name.into());
    }
    if let Some(part) = doubts::stray_part(&layout, &collector).filter(|_| !is_table) {
        gathered.reading.doubt = Some(format!("The key holds {part}, which is seldom part of an object's name."));
    }
    let reading = &mut gathered.reading;
    reading.doubt = reading.doubt.take().or(layout.key_doubt.clone());
    if file.is_none() {
        (reading.roles, reading.role_doubts) = (other_roles(&layout), layout.role_doubts.clone());
    }
    if references.is_some() {
        reading.note("The file's one line is read as a reference string, with a request for each word.".into());
        reading.references = references;
    }
    reading.has_ranges = Extent::in_object(&layout).is_some();
    if reading.warnings.is_empty() {
        reading.warnings.extend(doubts::overlapping_ranges(&layout, &collector, options));
    }
    doubts::by_first_rows(&layout, &collector, &sample, options, reading);
    let unit = collector.times.unit.map(|unit| format!("Times are read as {unit}."));
    for note in [doubts::rounded_sizes(&layout, mark), sample.wrappers.note(), unit].into_iter().flatten() {
        reading.note(note);
    }
    let chunks = Chunks::new(source, sample.terminator);
    let new_parser = || Parser::new(&sample, &layout, collector.clone());
    stream(chunks, &new_parser, file, gathered).await.map_err(|stop| match stop {
        Stopped::ByFile(refusal) => refusal,
        Stopped::ByLine(message) => with_preview(message),
    })
}
