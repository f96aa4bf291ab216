//! A file on the user's disk. The browser streams it while the reader works, which halves the wait for its bytes.

use std::cell::RefCell;
use std::collections::VecDeque;
use std::io::{self, Read};

use js_sys::futures::JsFuture;
use js_sys::{ArrayBuffer, Uint8Array};
use wasm_bindgen::JsCast;
use web_sys::{Blob, FileReaderSync, ReadableStreamByobReader, ReadableStreamReadResult};

use super::messages::Reply;
use super::{REPORT_EVERY, reply};

/// Bytes at a time, when streaming and when asking for a slice.
const PIECE: u32 = 1 << 20;
const SLICE: f64 = (4 << 20) as f64;
/// More than a step of the reading takes, even with the longest line.
const AHEAD: u32 = 2 << 20;

struct Progress {
    read: f64,
    size: f64,
    reported: f64,
}

impl Progress {
    /// Through all of the files, at the start of the one at `index`.
    fn at(files: &[Blob], index: usize) -> Self {
        let size_of = |files: &[Blob]| files.iter().map(Blob::size).sum();
        Self { read: size_of(&files[..index]), size: size_of(files), reported: js_sys::Date::now() }
    }

    fn advance(&mut self, bytes: f64) {
        self.read += bytes;
        if js_sys::Date::now() > self.reported + REPORT_EVERY {
            self.reported = js_sys::Date::now();
            reply(&Reply::Reading((self.read / self.size).min(1.0)));
        }
    }
}

/// What has been fetched, and not yet read.
struct InHand {
    pieces: VecDeque<Uint8Array>,
    bytes: u32,
    /// Where the next piece starts in the file.
    next: f64,
    progress: Progress,
    /// Not every browser has one for files. It is given up once a step takes more than is in hand, as for an archive.
    stream: Option<ReadableStreamByobReader>,
    /// Those of pieces that have been read, for the stream to fill again.
    spare_buffers: Vec<ArrayBuffer>,
}

impl InHand {
    fn add(&mut self, piece: Uint8Array) {
        self.bytes += piece.length();
        self.next += f64::from(piece.length());
        self.progress.advance(piece.length().into());
        self.pieces.push_back(piece);
    }

    /// The stream and a buffer for it, if there is too little in hand.
    fn order(&mut self, size: f64) -> Option<(ReadableStreamByobReader, ArrayBuffer)> {
        let stream = self.stream.clone().filter(|_| self.bytes < AHEAD && self.next < size)?;
        Some((stream, self.spare_buffers.pop().unwrap_or_else(|| ArrayBuffer::new(PIECE))))
    }

    fn end_stream(&mut self) {
        if let Some(stream) = self.stream.take() {
            // One that has failed refuses, which is no news.
            js_sys::futures::spawn_local(async move { _ = JsFuture::from(stream.cancel()).await });
        }
    }
}

pub struct File {
    blob: Blob,
    size: f64,
    in_hand: RefCell<InHand>,
}

impl File {
    /// The one at `index`, which reports its progress through all of them.
    pub fn open(files: &[Blob], index: usize) -> Self {
        let blob = files[index].clone();
        let in_hand = InHand {
            pieces: VecDeque::new(),
            bytes: 0,
            next: 0.0,
            progress: Progress::at(files, index),
            stream: ReadableStreamByobReader::new(&blob.stream()).ok(),
            spare_buffers: Vec::new(),
        };
        Self { size: blob.size(), blob, in_hand: RefCell::new(in_hand) }
    }

    /// Fetches enough for the next step. If the stream fails, `read` meets the same error and reports it.
    pub async fn top_up(&self) {
        let order = || self.in_hand.borrow_mut().order(self.size);
        while let Some((stream, buffer)) = order() {
            let result = JsFuture::from(stream.read_with_array_buffer_view(&Uint8Array::new(&buffer))).await;
            let result = result.ok().map(JsCast::unchecked_into::<ReadableStreamReadResult>);
            match result.filter(|result| result.get_done() != Some(true)) {
                Some(result) => self.in_hand.borrow_mut().add(result.get_value().unchecked_into()),
                None => self.in_hand.borrow_mut().end_stream(),
            }
        }
    }

    fn slice(&self, start: f64) -> io::Result<Uint8Array> {
        let slice = self.blob.slice_with_f64_and_f64(start, start + SLICE);
        let bytes = slice.and_then(|slice| FileReaderSync::new()?.read_as_array_buffer(&slice)).ok();
        let is_as_promised = |piece: &Uint8Array| piece.length() > 0 || self.size == 0.0;
        bytes.map(|bytes| Uint8Array::new(&bytes)).filter(is_as_promised).ok_or_else(|| {
            io::Error::other("the file cannot be read; it may be a folder, or have changed since it was chosen")
        })
    }
}

impl Read for &File {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let in_hand = &mut *self.in_hand.borrow_mut();
        // A folder, or a file that is gone, may claim to be empty. Only reading it tells.
        if in_hand.pieces.is_empty() && (in_hand.next < self.size || self.size == 0.0) {
            in_hand.end_stream();
            in_hand.add(self.slice(in_hand.next)?);
        }
        let Some(piece) = in_hand.pieces.pop_front() else { return Ok(0) };
        let length = piece.length().min(buffer.len() as u32);
        piece.subarray(0, length).copy_to(&mut buffer[..length as usize]);
        in_hand.bytes -= length;
        if length < piece.length() {
            in_hand.pieces.push_front(piece.subarray(length, piece.length()));
        } else if in_hand.stream.is_some() {
            in_hand.spare_buffers.push(piece.buffer());
        }
        Ok(length as usize)
    }
}

impl Drop for File {
    fn drop(&mut self) {
        self.in_hand.get_mut().end_stream();
    }
}
