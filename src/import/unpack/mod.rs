//! The first stage: undoes gzip, zstd and xz, which it tells by their first bytes, and opens archives.

pub mod archive;
mod foreign;
mod gzip;
mod zstd;

use std::cell::Cell;
use std::io::{self, BufReader, Read};
use std::rc::Rc;

pub type Source<'a> = Box<dyn Read + 'a>;

/// Formats are detected from this many bytes.
pub const HEAD: u64 = 1 << 17;
const MOST_LAYERS: usize = 3;
/// Past `FREE_BYTES`, a file may unpack to this many times its size. Real logs stay under 200.
const LARGEST_RATIO: u64 = 1000;
/// A fuzzer would spend its time on unpacking so much.
const FREE_BYTES: u64 = if cfg!(fuzzing) { 1 << 20 } else { 256 << 20 };
const LARGEST_XZ_KIB: u32 = 256 << 10;

/// The first bytes of a source, and a source that starts with them again.
pub fn peek(mut source: Source, length: u64) -> io::Result<(Vec<u8>, Source)> {
    let mut head = Vec::new();
    source.by_ref().take(length).read_to_end(&mut head)?;
    Ok((head.clone(), Box::new(io::Cursor::new(head).chain(source))))
}

/// The head of the unpacked bytes, and all of them.
pub fn unpack(source: Source) -> io::Result<(Vec<u8>, Source)> {
    let (packed_head, source) = peek(source, 2 * HEAD)?;
    // Unpacking alone is far quicker than reading, so a file that unpacks without end is tried for that first.
    let trial = layers(Box::new(&packed_head[..])).and_then(|(_, mut all)| io::copy(&mut all, &mut io::sink()));
    match trial {
        Err(error) if error.kind() == io::ErrorKind::FileTooLarge => Err(error),
        _ => layers(source),
    }
}

fn layers(source: Source) -> io::Result<(Vec<u8>, Source)> {
    let packed = Rc::new(Cell::new(0));
    let mut source: Source = Box::new(Counted { inner: source, count: Rc::clone(&packed) });
    for _ in 0..=MOST_LAYERS {
        let (head, whole) = peek(source, HEAD)?;
        let buffered = |whole| BufReader::with_capacity(1 << 16, whole);
        let (name, inner): (&str, Source) = match head[..] {
            [0x1F, 0x8B, ..] => ("gzip", Box::new(gzip::Gzip::new(buffered(whole)))),
            [0x28, 0xB5, 0x2F, 0xFD, ..] | [0x50..=0x5F, 0x2A, 0x4D, 0x18, ..] => {
                ("zstd", Box::new(zstd::Zstd::new(buffered(whole))))
            }
            [0xFD, b'7', b'z', b'X', b'Z', ..] => {
                ("xz", Box::new(lzma_rust2::XzReader::new_mem_limit(buffered(whole), true, LARGEST_XZ_KIB)))
            }
            _ => {
                return match foreign::refusal(&head) {
                    Some(reason) => Err(io::Error::other(reason)),
                    None => Ok((head, whole)),
                };
            }
        };
        source = Box::new(Unpacked { name, inner, packed: Rc::clone(&packed), count: 0 });
    }
    Err(io::Error::other(format!("the file is compressed more than {MOST_LAYERS} times over")))
}

struct Counted<'a> {
    inner: Source<'a>,
    count: Rc<Cell<u64>>,
}

impl Read for Counted<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.inner.read(buffer).inspect(|&length| self.count.set(self.count.get() + length as u64))
    }
}

/// Words a decoder's errors, and stops a file that unpacks without end.
struct Unpacked<'a> {
    name: &'static str,
    inner: Source<'a>,
    packed: Rc<Cell<u64>>,
    count: u64,
}

impl Read for Unpacked<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.inner.read(buffer).map_err(|error| worded(self.name, error))?;
        self.count += length as u64;
        if self.count > FREE_BYTES.max(LARGEST_RATIO * self.packed.get()) {
            let message = format!(
                "the file unpacks to over the limit of {LARGEST_RATIO} times its size, which no real trace does"
            );
            return Err(io::Error::new(io::ErrorKind::FileTooLarge, message));
        }
        Ok(length)
    }
}

/// A decoder's own words are for programmers, so they are left out.
fn worded(name: &str, error: io::Error) -> io::Error {
    let over_limit = |limit: &str| {
        let message = format!("the {name} data needs more than the limit of {limit} to unpack: unpack it first");
        io::Error::new(io::ErrorKind::FileTooLarge, message)
    };
    match error.kind() {
        io::ErrorKind::FileTooLarge => error,
        io::ErrorKind::OutOfMemory => over_limit(if name == "xz" { "256 MiB" } else { "a 128 MiB window" }),
        _ => io::Error::other(format!("the {name} data is cut short or damaged")),
    }
}

/// Applies the usual errors and limit to what another decoder unpacks from so many bytes.
pub fn guarded<'a>(name: &'static str, inner: Source<'a>, packed: u64) -> Source<'a> {
    Box::new(Unpacked { name, inner, packed: Rc::new(Cell::new(packed)), count: 0 })
}
