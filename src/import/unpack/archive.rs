//! The files in a tar or a zip archive.

use std::io::{Cursor, Read};

use zip::ZipArchive;
use zip::result::ZipError;

use super::{Source, guarded};
use crate::import::Refusal;
use crate::import::cell::vocabulary::has_word;

pub type Visit<'a> = &'a mut dyn FnMut(&str, Source) -> Result<(), Refusal>;

pub fn is_tar(head: &[u8]) -> bool {
    head.get(257..262) == Some(b"ustar") && head[..257].contains(&0)
}

pub fn is_zip(head: &[u8]) -> bool {
    head.starts_with(b"PK\x03\x04")
}

/// Whether it is no log: what macOS adds, or what describes the others.
pub fn is_incidental(path: &str) -> bool {
    let name = path.rsplit('/').next().unwrap_or(path);
    let words = "readme license licence copying md md5 sha1 sha256 checksums md5sums sha256sums";
    name.starts_with('.') || path.starts_with("__MACOSX") || has_word(name, words)
}

pub fn each_in_tar(source: Source, visit: Visit) -> Result<(), Refusal> {
    let damaged = || Refusal::from("the tar archive is cut short or damaged");
    // An error of the layer below is worded already.
    let worded = |error: std::io::Error| if error.to_string().starts_with("the ") { error.into() } else { damaged() };
    let mut archive = tar::Archive::new(source);
    for entry in archive.entries().map_err(worded)? {
        let entry = entry.map_err(worded)?;
        if entry.header().entry_type().is_file() {
            let (name, size) = (String::from_utf8_lossy(&entry.path_bytes()).into_owned(), entry.size());
            let mut content = entry.take(size);
            visit(&name, Box::new(&mut content))?;
            std::io::copy(&mut content, &mut std::io::sink())?;
            if content.limit() > 0 {
                return Err(damaged());
            }
        }
    }
    // An archive ends in blocks of zeros, of which the reader has taken the first.
    if std::io::copy(&mut archive.into_inner(), &mut std::io::sink())? == 0 { Err(damaged()) } else { Ok(()) }
}

/// A zip archive has its list of files at its end, so it is held whole.
pub fn hold(source: Source, most: u64) -> Result<Vec<u8>, Refusal> {
    let mut bytes = Vec::new();
    if source.take(most + 1).read_to_end(&mut bytes)? as u64 > most {
        return Err(format!("the zip archive is larger than the limit of {} MiB: unpack it first", most >> 20).into());
    }
    Ok(bytes)
}

fn open(bytes: &[u8]) -> Result<ZipArchive<Cursor<&[u8]>>, Refusal> {
    ZipArchive::new(Cursor::new(bytes))
        .map_err(|_| "the file is cut short: it is not a whole xlsx workbook or zip archive".into())
}

pub fn is_workbook(bytes: &[u8]) -> Result<bool, Refusal> {
    let archive = open(bytes)?;
    let has = |name: &str| archive.index_for_name(name).is_some();
    if has("content.xml") || has("xl/workbook.bin") || has("word/document.xml") || has("Index/Document.iwa") {
        return Err("of office documents only xlsx workbooks are read: save the table as xlsx or CSV".into());
    }
    Ok(has("xl/workbook.xml"))
}

pub fn each_in_zip(bytes: &[u8], visit: Visit) -> Result<(), Refusal> {
    let mut archive = open(bytes)?;
    for index in 0..archive.len() {
        let member = archive.by_index(index).map_err(|error| match error {
            ZipError::UnsupportedArchive(_) | ZipError::CompressionMethodNotSupported(_) => {
                "the zip archive is encrypted, or packed in a way that is not read: unpack it first"
            }
            _ => "the zip archive is cut short or damaged",
        })?;
        if member.is_file() {
            let (name, packed) = (String::from_utf8_lossy(member.name_raw()).into_owned(), member.compressed_size());
            visit(&name, guarded("zip", Box::new(member), packed))?;
        }
    }
    Ok(())
}
