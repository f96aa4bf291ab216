//! gzip, zstd and xz, told by their first bytes.

use std::cell::Cell;
use std::io::{self, BufRead, BufReader, Read};
use std::rc::Rc;

use ruzstd::decoding::errors::{FrameDecoderError, ReadFrameHeaderError};
use ruzstd::decoding::{BlockDecodingStrategy, FrameDecoder};

pub type Source<'a> = Box<dyn Read + 'a>;

/// Formats are detected from this many bytes.
pub const HEAD: u64 = 1 << 17;
const MOST_LAYERS: usize = 3;
/// Past `FREE_BYTES`, a file may unpack to this many times its size. Real logs stay under 200.
const LARGEST_RATIO: u64 = 1000;
const FREE_BYTES: u64 = 256 << 20;
const LARGEST_WINDOW: u32 = 128 << 20;

/// The first bytes of a source, and a source that starts with them again.
pub fn peek(mut source: Source, length: u64) -> io::Result<(Vec<u8>, Source)> {
    let mut head = Vec::new();
    source.by_ref().take(length).read_to_end(&mut head)?;
    Ok((head.clone(), Box::new(io::Cursor::new(head).chain(source))))
}

/// The head of the unpacked bytes, and all of them.
pub fn unpack(source: Source) -> io::Result<(Vec<u8>, Source)> {
    let packed = Rc::new(Cell::new(0));
    let mut source: Source = Box::new(Counted { inner: source, count: Rc::clone(&packed) });
    for _ in 0..=MOST_LAYERS {
        let (head, whole) = peek(source, HEAD)?;
        let buffered = |whole| BufReader::with_capacity(1 << 16, whole);
        let (name, inner): (&str, Source) = match head[..] {
            [0x1F, 0x8B, ..] => ("gzip", Box::new(flate2::bufread::MultiGzDecoder::new(buffered(whole)))),
            [0x28, 0xB5, 0x2F, 0xFD, ..] | [0x50..=0x5F, 0x2A, 0x4D, 0x18, ..] => {
                ("zstd", Box::new(Zstd::new(buffered(whole))))
            }
            [0xFD, b'7', b'z', b'X', b'Z', ..] => {
                ("xz", Box::new(lzma_rust2::XzReader::new_mem_limit(buffered(whole), true, 2 * (LARGEST_WINDOW >> 10))))
            }
            [b'B', b'Z', b'h', _, b'1', b'A', b'Y', ..] | [0x04, 0x22, 0x4D, 0x18, ..] => {
                return Err(io::Error::other("bzip2 and lz4 are not read: unpack the file, or use gzip, zstd or xz"));
            }
            [0xD0, 0xCF, 0x11, 0xE0, ..] => {
                return Err(io::Error::other("old or encrypted Excel files are not read: save it as xlsx or CSV"));
            }
            _ => return Ok((head, whole)),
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
        let length = self
            .inner
            .read(buffer)
            .map_err(|error| io::Error::other(format!("the {} data is cut short or damaged ({error})", self.name)))?;
        self.count += length as u64;
        if self.count > FREE_BYTES.max(LARGEST_RATIO * self.packed.get()) {
            return Err(io::Error::other(format!(
                "the file unpacks to over {LARGEST_RATIO} times its size, which no real trace does"
            )));
        }
        Ok(length)
    }
}

/// ruzstd decodes one frame. A file may have several, and skippable ones between them.
struct Zstd<R> {
    source: R,
    decoder: FrameDecoder,
    in_frame: bool,
}

impl<R: BufRead> Zstd<R> {
    fn new(source: R) -> Self {
        let mut decoder = FrameDecoder::new();
        decoder.set_max_window_size(LARGEST_WINDOW.into());
        Self { source, decoder, in_frame: false }
    }

    fn start_frame(&mut self) -> io::Result<()> {
        match self.decoder.reset(&mut self.source) {
            Ok(()) => self.in_frame = true,
            Err(FrameDecoderError::ReadFrameHeaderError(ReadFrameHeaderError::SkipFrame { length, .. })) => {
                if io::copy(&mut self.source.by_ref().take(length.into()), &mut io::sink())? < length.into() {
                    return Err(io::ErrorKind::UnexpectedEof.into());
                }
            }
            Err(error) => return Err(io::Error::other(error)),
        }
        Ok(())
    }
}

impl<R: BufRead> Read for Zstd<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            if !self.in_frame {
                if self.source.fill_buf()?.is_empty() {
                    return Ok(0);
                }
                self.start_frame()?;
            } else if self.decoder.can_collect() > 0 {
                return self.decoder.read(buffer);
            } else if self.decoder.is_finished() {
                if self
                    .decoder
                    .get_checksum_from_data()
                    .is_some_and(|stated| Some(stated) != self.decoder.get_calculated_checksum())
                {
                    return Err(io::Error::other("a wrong checksum"));
                }
                self.in_frame = false;
            } else {
                self.decoder
                    .decode_blocks(&mut self.source, BlockDecodingStrategy::UptoBlocks(1))
                    .map_err(io::Error::other)?;
            }
        }
    }
}
