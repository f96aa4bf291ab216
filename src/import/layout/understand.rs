//! From the first lines of a text to its layout, or to what is unclear about it.

use super::{Layout, evidence, whole_lines};
use crate::import::cell::number::{self, Evidence};
use crate::import::cell::{content, excerpt};
use crate::import::format::{self, Fault, Row};
use crate::import::outcome::PREVIEW_ROWS;
use crate::import::{Options, Preview, Refusal, Role, TELL_US};

/// `given` is the format, if that is known.
pub fn understand(sample: &[&[u8]], given: Option<&'static str>, options: &Options) -> Result<Layout, Refusal> {
    let mut layout = match options.template() {
        Some(template) => super::told(template, sample)?,
        None => guess(sample, given, options)?,
    };
    if let Some(roles) = options.roles(&layout.names, &layout.roles)? {
        (layout.roles, layout.doubt, layout.key_doubt) = (roles, None, None);
    }
    layout.doubt = layout.doubt.take().or_else(|| fault_in_roles(&layout));
    let names_size = options.get("columns").is_some_and(|columns| columns.contains("size"));
    layout.role_doubts = evidence::doubts(&layout, names_size || layout.template.is_some(), options);
    if layout.may_be_told() {
        layout.role_doubts.iter_mut().for_each(|doubt| doubt.text += &format!(" {TELL_US}."));
    }
    Ok(layout)
}

fn guess(sample: &[&[u8]], given: Option<&'static str>, options: &Options) -> Result<Layout, Refusal> {
    let format = given.unwrap_or_else(|| format::detect(sample));
    let is_by_place = !["w3c", "pairs", "uniq-c", "dns", "redis", "jsonl"].contains(&format) && given != Some("keys");
    let known = if is_by_place { super::recognise(sample, given, options) } else { None };
    let mut layout = known.unwrap_or_else(|| super::detect(format, sample, options));
    if given.is_none() && options.get("columns").is_none() && is_list_of_phrases(&layout) {
        layout = super::detect("keys", sample, options);
    }
    if layout.sample.is_empty() {
        return Err(why_no_rows(layout.format, sample).into());
    }
    // A capture of reads alone has no sizes.
    if let Some(size) = layout.position("size").filter(|&size| format == "redis" && layout.column(size).is_empty()) {
        layout.roles[size] = Role::Ignore;
    }
    evidence::weigh(&mut layout);
    layout.key_doubt = layout.key_doubt.take().or_else(|| whole_lines::doubt(&layout).filter(|_| given.is_none()));
    Ok(layout)
}

/// Words with spaces between them, or with a comma in only some, are whole keys. A line of a log is not.
fn is_list_of_phrases(layout: &Layout) -> bool {
    let is_ragged = layout.sample.iter().any(|row| row.width() != layout.names.len());
    let is_delimited = ["tab", "semicolon", "comma", "pipe"].contains(&layout.format);
    let is_unexplained = layout.doubt.is_some() && layout.header.is_none();
    let is_log_field = |index: usize| {
        let column = layout.column(index);
        // A path with a space in it is cut into a locator and some words, but not on every line.
        let is_locator = (index > 0 || !is_ragged) && column.mostly(content::is_locator);
        column.describes_request() || column.is_surely_time() || is_locator
    };
    let only_words = layout.sample.iter().all(|row| !number::is_number(row.cell(0))) && !layout.has(Role::Count);
    let has_phrases = layout.format == "spaces" || (is_delimited && is_ragged);
    is_unexplained && only_words && has_phrases && !(0..layout.names.len()).any(is_log_field)
}

pub fn preview(format: &str, layout: &Layout) -> Preview {
    let columns = 0..layout.names.len();
    let cells = |row: &Row| columns.clone().map(|column| excerpt(row.cell(column))).collect();
    Preview {
        format: format.into(),
        names: layout.names.clone(),
        has_header: layout.header.is_some(),
        roles: layout.roles.clone(),
        rows: layout.sample.iter().take(PREVIEW_ROWS).map(cells).collect(),
        distinct: columns.clone().map(|column| layout.column(column).distinct()).collect(),
        sampled: layout.sample.len(),
        may_be_told: layout.may_be_told(),
    }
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
    let doubled = [Role::Op, Role::Repeat, Role::Blocks, Role::Count, Role::Status, Role::Cache]
        .into_iter()
        .find(|&role| count(role) > 1);
    let of_traces = [Role::Time, Role::Op, Role::Repeat, Role::Blocks].into_iter().find(|&role| count(role) > 0);
    let has_clock =
        layout.columns_of(Role::Time).into_iter().any(|column| layout.column(column).mostly(content::is_clock));
    match (doubled, of_traces) {
        (Some(role), _) => Some(format!("only one column can be the {}", role.name())),
        (_, Some(role)) if count(Role::Count) > 0 => {
            Some(format!("a count makes the file a table, which has no {}", role.name()))
        }
        _ if count(Role::Time) > 1 && !(count(Role::Time) == 2 && has_clock) => {
            Some("only one column can be the time, or two if they are a date and a time of day".into())
        }
        _ if count(Role::Key) + count(Role::Count) == 0 => Some("no column is the key".into()),
        _ if count(Role::Blocks) > 0 && count(Role::Key) != 1 => {
            Some("blocks need one key column, with the first block's number".into())
        }
        _ => None,
    }
}

pub fn decimal_mark(layout: &Layout, options: &Options) -> Result<char, String> {
    if let Some(mark) = options.get("decimal") {
        return Ok(if mark == "comma" { ',' } else { '.' });
    }
    let columns = [Role::Count, Role::Size, Role::Repeat].map(|role| layout.columns_of(role)).concat();
    let cells = || layout.sample.iter().flat_map(|row| columns.iter().map(|&column| row.cell(column)));
    let with = |evidence: Evidence| cells().find(|cell| number::evidence(cell) == evidence).map(excerpt);
    match (with(Evidence::Mark('.')), with(Evidence::Mark(',')), with(Evidence::Ambiguous)) {
        (Some(point), Some(comma), _) => Err(format!("“{point}” and “{comma}” disagree on the decimal mark")),
        (None, Some(_), _) => Ok(','),
        (None, None, Some(cell)) => {
            Err(format!("“{cell}” is ambiguous: its mark may be decimal or may group thousands"))
        }
        _ => Ok('.'),
    }
}
