//! Reads any text format: detects it from the first lines, then streams all of them.

use super::collect::{Collected, Collector, PREVIEW_ROWS};
use super::format::{self, Fault, Row};
use super::layout::{self, Layout};
use super::number::{self, Evidence};
use super::unpack::{HEAD, Source, peek};
use super::{Options, Preview, Reading, Refusal, Role, Skipped, lines, time, vocabulary};

const SAMPLE_LINES: usize = 1000;
const LINE_NUMBERS_KEPT: usize = 10;

/// `origin` names the format if the text was made from another.
pub fn read(source: Source, origin: Option<&str>, options: &Options) -> Result<(Collected, Reading), Refusal> {
    let (mut head, mut source) = peek(source, HEAD)?;
    if head.split(|&byte| byte == b'\n').take(3).any(format::redis::resembles) {
        (head, source) = peek(super::shorten::shortened(source), HEAD)?;
    }
    if options.format.is_none() && format::json_lines::is_array(&head) {
        return Err("the file is one JSON array; it needs one object a line, as `jq -c '.[]'` writes"
            .to_string()
            .into());
    }
    let terminator = lines::terminator(&head);
    let mut sample: Vec<&[u8]> = head.split(|&byte| byte == terminator).map(lines::cleaned).collect();
    if head.len() as u64 == HEAD && sample.len() > 1 {
        sample.pop();
    }
    sample.truncate(SAMPLE_LINES);

    let (format, layout) = understand(&sample, origin.map(|_| "tab").or(options.format.as_deref()), options)?;
    let preview = preview(origin.or(layout.dialect).unwrap_or(format), &layout);
    let ask = |message: String, option: &str, value: String| Refusal {
        message,
        preview: Some(Box::new(preview.clone())),
        answer: Some((option.into(), value)),
    };
    if let Some(doubt) = layout.doubt.clone().or_else(|| fault_in_roles(&layout)) {
        return Err(ask(doubt, "columns", Role::spell(&layout.roles)));
    }
    let mark = decimal_mark(&layout, options).map_err(|message| ask(message, "decimal", "point".into()))?;

    // More cells than columns mean a delimiter inside a cell, which would shift the ones after it.
    let is_strict = layout.dialect.is_none() || format != "spaces";
    let mut collector = Collector::new(&layout, mark, is_strict, options);
    let mut splitter = format::splitter(format, &sample);
    let (mut skipped, mut used, mut opened_at): (Vec<Skipped>, u64, u64) = (Vec::new(), 0, 0);
    let header_line = layout.header.as_ref().map_or(0, |(line, _)| *line);
    lines::for_each(source, terminator, |number, line| {
        let mut result = Ok(());
        if !splitter.is_open() {
            opened_at = number;
        }
        let split = splitter.split(line, &mut |row: &Row| match &layout.header {
            _ if row.filled_width() == 0 || number == header_line || result.is_err() => {}
            _ if number < header_line => result = Err(Fault::Skip(TITLE)),
            Some((_, header)) if row == header => result = Err(Fault::Skip("the header again")),
            _ => result = collector.add(row).inspect(|()| used += 1),
        });
        match split.and(result) {
            Err(Fault::Skip(reason) | Fault::Aside(reason)) => skip(&mut skipped, reason, opened_at),
            Err(Fault::Stop(reason)) => return Err(ask(format!("line {opened_at}: {reason}"), "", String::new())),
            Ok(()) => {}
        }
        Ok(())
    })
    .map_err(|refusal| Refusal { answer: None, ..refusal })?;
    if splitter.is_open() {
        return Err(format!("line {opened_at}: a quote is never closed, or the file is cut short").into());
    }
    let unreadable = skipped.iter().filter(|skipped| {
        ![TITLE, "a LIRS marker", "a command without a known key"].contains(&skipped.reason.as_str())
    });
    if let Some(worst) = unreadable.max_by_key(|skipped| skipped.count).filter(|worst| worst.count > used) {
        let message = format!(
            "most lines could not be read as {}, from line {} on: {}",
            preview.format, worst.lines[0], worst.reason
        );
        return Err(Refusal { answer: None, ..ask(message, "", String::new()) });
    }
    let mut reading = Reading { preview, skipped, notes: unread_times(&layout).into_iter().collect() };
    Ok((collector.finish(&mut reading.notes)?, reading))
}

const TITLE: &str = "above the header";

fn understand<'a>(sample: &[&[u8]], given: Option<&'a str>, options: &Options) -> Result<(&'a str, Layout), Refusal> {
    let lay_out = |format: &str| {
        layout::detect(format, format::splitter(format, sample).columns(), format::rows(format, sample), options)
    };
    let mut format = given.unwrap_or_else(|| format::detect(sample));
    let mut layout = lay_out(format);
    // Words with spaces between them, or with a comma in only some, are whole keys.
    let is_ragged = layout.sample.iter().any(|row| row.width() != layout.names.len());
    let unexplained = layout.doubt.is_some() && layout.header.is_none() && given.is_none() && options.columns.is_none();
    let only_words =
        layout.sample.iter().all(|row| !number::is_number(row.cell(0))) && !layout.roles.contains(&Role::Count);
    if unexplained && only_words && format != "jsonl" && (format == "spaces" || is_ragged) {
        format = "keys";
        layout = lay_out(format);
    }
    if layout.sample.is_empty() {
        return Err(why_no_rows(format, sample).into());
    }
    if let Some(roles) = options.roles(&layout.names, &layout.roles)? {
        (layout.roles, layout.doubt) = (roles, None);
    }
    Ok((format, layout))
}

fn unread_times(layout: &Layout) -> Option<String> {
    let is_time = |name: &String| vocabulary::role_of(name).is_some_and(|(role, _)| role == Role::Time);
    let column = layout.names.iter().position(is_time).filter(|_| !layout.roles.contains(&Role::Time))?;
    let cell = layout.sample[0].cell(column);
    let advice = "times can be numbers, or dates such as 2026-01-31 12:00:00";
    (time::numeric(cell).is_none() && time::date(cell).is_none()).then(|| {
        format!("“{}” is not used: “{}” is unclear, and {advice}.", layout.names[column], lines::excerpt(cell))
    })
}

fn why_no_rows(format: &str, sample: &[&[u8]]) -> String {
    let mut splitter = format::splitter(format, sample);
    let fault =
        sample.iter().zip(1..).find_map(|(line, number)| Some((number, splitter.split(line, &mut |_| {}).err()?)));
    match fault {
        Some((number, Fault::Stop(reason))) => format!("line {number}: {reason}"),
        Some((number, Fault::Skip(reason) | Fault::Aside(reason))) => {
            format!("none of the first lines could be read as {format}; line {number} is {reason}")
        }
        None if splitter.is_open() => "a quote in the first rows is never closed".into(),
        None => "the file has no rows".into(),
    }
}

fn fault_in_roles(layout: &Layout) -> Option<String> {
    let count = |role: Role| layout.columns_of(role).len();
    let doubled =
        [Role::Time, Role::Op, Role::Repeat, Role::Blocks, Role::Count].into_iter().find(|&role| count(role) > 1);
    let of_traces = [Role::Time, Role::Op, Role::Repeat, Role::Blocks].into_iter().find(|&role| count(role) > 0);
    match (doubled, of_traces) {
        (Some(role), _) => Some(format!("only one column can be the {}", role.name())),
        (_, Some(role)) if count(Role::Count) > 0 => {
            Some(format!("a count makes the file a table, which has no {}", role.name()))
        }
        _ if count(Role::Key) + count(Role::Count) == 0 => Some("no column is the key".into()),
        _ if count(Role::Blocks) > 0 && count(Role::Key) != 1 => {
            Some("blocks need one key column, with the first block's number".into())
        }
        _ => None,
    }
}

fn decimal_mark(layout: &Layout, options: &Options) -> Result<char, String> {
    if let Some(mark) = &options.decimal {
        return Ok(if mark == "comma" { ',' } else { '.' });
    }
    let columns = [Role::Count, Role::Size, Role::Repeat].map(|role| layout.columns_of(role)).concat();
    let cells = || layout.sample.iter().flat_map(|row| columns.iter().map(|&column| row.cell(column)));
    let with = |evidence: Evidence| cells().find(|cell| number::evidence(cell) == evidence).map(lines::excerpt);
    match (with(Evidence::Mark('.')), with(Evidence::Mark(',')), with(Evidence::Ambiguous)) {
        (Some(point), Some(comma), _) => Err(format!("“{point}” and “{comma}” disagree on the decimal mark")),
        (None, Some(_), _) => Ok(','),
        (None, None, Some(cell)) => {
            Err(format!("“{cell}” is ambiguous: its mark may be decimal or may group thousands"))
        }
        _ => Ok('.'),
    }
}

fn preview(format: &str, layout: &Layout) -> Preview {
    let cells = |row: &Row| (0..layout.names.len()).map(|column| lines::excerpt(row.cell(column))).collect();
    Preview {
        format: format.into(),
        names: layout.names.clone(),
        has_header: layout.header.is_some(),
        roles: layout.roles.clone(),
        rows: layout.sample.iter().take(PREVIEW_ROWS).map(cells).collect(),
    }
}

fn skip(skipped: &mut Vec<Skipped>, reason: &str, line: u64) {
    let index = skipped.iter().position(|known| known.reason == reason).unwrap_or_else(|| {
        skipped.push(Skipped { reason: reason.into(), ..Skipped::default() });
        skipped.len() - 1
    });
    skipped[index].count += 1;
    if skipped[index].lines.len() < LINE_NUMBERS_KEPT {
        skipped[index].lines.push(line);
    }
}
