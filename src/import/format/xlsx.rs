//! An Excel workbook's first sheet that has cells, as tab-separated text.

use std::io::{self, Cursor, Read};

use calamine::{DataRef, Reader, Xlsx};

use crate::import::Refusal;
use crate::import::unpack::Source;

const LARGEST_PACKED: u64 = 64 << 20;
const LARGEST_UNPACKED: u64 = 256 << 20;
const MOST_COLUMNS: u32 = 256;
const MOST_ROWS: u32 = 1 << 20;

pub fn is_zip(head: &[u8]) -> bool {
    head.starts_with(b"PK\x03\x04")
}

fn unreadable(error: impl std::fmt::Display) -> Refusal {
    format!("the file is a zip archive, but not a whole xlsx workbook ({error})").into()
}

/// By unpacking, as the sizes that an archive states may be false.
fn check_size(bytes: &[u8]) -> Result<(), Refusal> {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(unreadable)?;
    let mut left = LARGEST_UNPACKED;
    for index in 0..archive.len() {
        left -= io::copy(&mut archive.by_index(index).map_err(unreadable)?.take(left), &mut io::sink())
            .map_err(unreadable)?;
        if left == 0 {
            return Err("the workbook unpacks to more than the limit of 256 MiB: save the sheet as CSV"
                .to_string()
                .into());
        }
    }
    Ok(())
}

/// The text, and a note if there were other sheets.
pub fn to_text(source: Source) -> Result<(Vec<u8>, Option<String>), Refusal> {
    let mut bytes = Vec::new();
    if source.take(LARGEST_PACKED + 1).read_to_end(&mut bytes)? as u64 > LARGEST_PACKED {
        return Err("the workbook is larger than the limit of 64 MiB: save the sheet as CSV".to_string().into());
    }
    check_size(&bytes)?;
    let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(unreadable)?;
    let names = workbook.sheet_names();
    for name in &names {
        // Cell by cell: a whole range would be as large as its farthest cell.
        let Ok(mut cells) = workbook.worksheet_cells_reader(name) else { continue };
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
            if text.len() as u64 > LARGEST_UNPACKED {
                return Err("the sheet is larger than the limit of 256 MiB".to_string().into());
            }
        }
        if !text.is_empty() {
            return Ok((
                text.into_bytes(),
                (names.len() > 1).then(|| format!("Only the sheet “{name}” was read, of {}.", names.len())),
            ));
        }
    }
    Err("the workbook has no cells".to_string().into())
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
