//! Streams a file from the user's disk into `import`. To cancel, the page ends the worker.

use std::io::{self, Read};
use std::rc::Rc;

use js_sys::Uint8Array;
use web_sys::{Blob, FileReaderSync};

use super::messages::Reply;
use super::reply;
use crate::import::{self, Imported, Options};
use crate::scenario::work::Env;

const CHUNK: f64 = (4 << 20) as f64;

struct BlobReader {
    blob: Blob,
    /// Where the next chunk starts.
    next: f64,
    chunk: Uint8Array,
    used: u32,
}

impl Read for BlobReader {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.used == self.chunk.length() && self.next < self.blob.size() {
            reply(&Reply::Reading(self.next / self.blob.size()));
            let slice = self.blob.slice_with_f64_and_f64(self.next, self.next + CHUNK);
            let bytes = slice.and_then(|slice| FileReaderSync::new()?.read_as_array_buffer(&slice));
            let bytes = bytes.map_err(|_| {
                io::Error::other("the file cannot be read; it may be a folder, or have changed since it was chosen")
            })?;
            (self.chunk, self.used, self.next) = (Uint8Array::new(&bytes), 0, self.next + CHUNK);
        }
        let length = (self.chunk.length() - self.used).min(buffer.len() as u32);
        self.chunk.subarray(self.used, self.used + length).copy_to(&mut buffer[..length as usize]);
        self.used += length;
        Ok(length as usize)
    }
}

pub fn import(file: Option<Blob>, name: &str, options: &Options) -> Env {
    let source: Box<dyn Read> = match file {
        Some(blob) => Box::new(BlobReader { blob, next: 0.0, chunk: Uint8Array::new_with_length(0), used: 0 }),
        None => Box::new(io::Cursor::new(import::sample::log())),
    };
    let (outcome, trace) = match import::read(source, name, options) {
        Ok(Imported { data, reading, trace }) => (Ok(Box::new((data, reading))), trace),
        Err(refusal) => (Err(refusal), None),
    };
    reply(&Reply::Imported(outcome));
    trace.map(Rc::new)
}
