//! A sheet of an Excel workbook, as tab-separated text.

use std::io::{Cursor, Read};

use calamine::{DataRef, Reader, SheetVisible, Xlsx};
use zip::ZipArchive;

use crate::import::Refusal;

const LARGEST_PACKED: usize = 64 << 20;
const LARGEST_UNPACKED: usize = 256 << 20;
/// A sheet has a million rows at most, and each of these strings is held in memory.
const MOST_SHARED_STRINGS: usize = 3_000_000;
const MOST_COLUMNS: u32 = 256;
const MOST_ROWS: u32 = 1 << 20;

type Workbook<'a> = Xlsx<Cursor<&'a [u8]>>;

pub struct Sheet {
    pub text: String,
    pub name: String,
    /// The names of all that are not hidden.
    pub visible: Vec<String>,
}

fn unreadable<E>(_: E) -> Refusal {
    "the file is a zip archive, but not a whole xlsx workbook".into()
}

fn over_limit(limit: &str) -> Refusal {
    format!("the workbook has more than the limit of {limit}: save the sheet as CSV").into()
}

/// By unpacking, as the sizes that an archive states may be false.
fn check_size(bytes: &[u8]) -> Result<(), Refusal> {
    if bytes.len() > LARGEST_PACKED {
        return Err(over_limit("64 MiB"));
    }
    let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(unreadable)?;
    let (mut buffer, mut unpacked, mut strings) = (vec![0; 1 << 16], 0, 0);
    for index in 0..archive.len() {
        let mut part = archive.by_index(index).map_err(unreadable)?;
        while let length @ 1.. = part.read(&mut buffer).map_err(unreadable)? {
            unpacked += length;
            strings += memchr::memmem::find_iter(&buffer[..length], b"si>").count();
            if unpacked > LARGEST_UNPACKED {
                return Err(over_limit("256 MiB when unpacked"));
            }
            // Each has an opening and a closing tag.
            if strings > 2 * MOST_SHARED_STRINGS {
                return Err(over_limit("3 million different texts"));
            }
        }
    }
    Ok(())
}

fn text_of(workbook: &mut Workbook, name: &str) -> Result<String, Refusal> {
    // Cell by cell: a whole range would be as large as its farthest cell. A chart's sheet has no cells.
    let Ok(mut cells) = workbook.worksheet_cells_reader(name) else { return Ok(String::new()) };
    let (mut text, mut at) = (String::new(), (0, 0));
    while let Some(cell) = cells.next_cell().map_err(unreadable)? {
        let ((row, column), value) = (cell.get_position(), spelled(cell.get_value()));
        if value.is_empty() || column >= MOST_COLUMNS || row >= MOST_ROWS || (row, column) < at {
            continue;
        }
        text += &"\n".repeat((row - at.0) as usize);
        text += &"\t".repeat((column - if row == at.0 { at.1 } else { 0 }) as usize);
        text += &value;
        at = (row, column);
        if text.len() > LARGEST_UNPACKED {
            return Err(over_limit("256 MiB in a sheet"));
        }
    }
    Ok(text)
}

/// The sheet that is `wanted`, or else the first visible one of those that `merit` rates highest.
pub fn sheet(bytes: &[u8], wanted: Option<&str>, merit: impl Fn(&str) -> u8) -> Result<Sheet, Refusal> {
    check_size(bytes)?;
    let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(unreadable)?;
    let all = workbook.sheet_names();
    let shown = workbook.sheets_metadata().iter().filter(|sheet| sheet.visible == SheetVisible::Visible);
    let visible: Vec<String> = shown.map(|sheet| sheet.name.clone()).collect();
    let candidates = match wanted {
        Some(wanted) => {
            let by_number = || all.get(wanted.parse::<usize>().ok()?.checked_sub(1)?);
            let found = all.iter().find(|name| name.eq_ignore_ascii_case(wanted)).or_else(by_number);
            vec![
                found
                    .ok_or_else(|| format!("there is no sheet “{wanted}”; the sheets are {}", all.join(", ")))?
                    .clone(),
            ]
        }
        None => visible.clone(),
    };
    let mut best: Option<(u8, String, String)> = None;
    for name in candidates {
        let text = text_of(&mut workbook, &name)?;
        let merit = merit(&text);
        if !text.is_empty() && best.as_ref().is_none_or(|best| merit > best.0) {
            best = Some((merit, name, text));
        }
    }
    let (_, name, text) = best.ok_or("the workbook has no visible cells")?;
    Ok(Sheet { text, name, visible })
}

fn spelled(value: &DataRef) -> String {
    let text = |text: &str| {
        if text.is_empty() {
            String::new()
        } else {
            format!("\"{}\"", text.replace('"', "\"\"").replace(['\n', '\r'], " "))
        }
    };
    match value {
        DataRef::Int(whole) => whole.to_string(),
        DataRef::Float(number) if number.fract() == 0.0 => number.to_string(),
        // With an exponent, 1.234 cannot be taken for a thousand and more.
        DataRef::Float(number) => format!("{number:e}"),
        DataRef::DateTime(date) => (date.as_f64() * 86_400.0).to_string(),
        DataRef::String(own) | DataRef::DateTimeIso(own) | DataRef::DurationIso(own) => text(own),
        DataRef::SharedString(shared) => text(shared),
        DataRef::Bool(flag) => flag.to_string(),
        DataRef::Error(error) => error.to_string(),
        DataRef::Empty => String::new(),
    }
}
