//! libCacheSim's oracleGeneral: little-endian records of u32 time, u64 id, u32 size and i64 next access.

use std::io::Read;

use crate::import::collect::{self, Collected};
use crate::import::unpack::Source;
use crate::import::{Options, Preview, Reading, Refusal, Role};
use crate::workload::{Record, TICKS_PER_SECOND, TraceBuilder};

pub const NAME: &str = "oracleGeneral";
const RECORD: usize = 24;

pub fn is_binary(head: &[u8]) -> bool {
    // A text file may have a stray zero; a record always has some.
    let starts_like_one =
        head[..head.len().min(RECORD)].contains(&0) && head.as_chunks::<RECORD>().0.iter().all(is_plausible);
    starts_like_one || head.iter().filter(|&&byte| byte == 0).count() > head.len() / 8 || is_noise(head)
}

/// Text has few control characters, and a picture or an unknown archive many.
fn is_noise(head: &[u8]) -> bool {
    head.iter().filter(|&&byte| byte < 8 || (14..26).contains(&byte)).count() > 2 + head.len() / 32
}

/// A next access is a position, or a mark for none.
fn is_plausible(record: &[u8; RECORD]) -> bool {
    let next = fields(record)[3] as i64;
    (-2..1 << 44).contains(&next) || next >= i64::MAX - 1
}

#[inline]
fn fields(record: &[u8; RECORD]) -> [u64; 4] {
    let field = |start: usize, length: usize| {
        let mut bytes = [0; 8];
        bytes[..length].copy_from_slice(&record[start..start + length]);
        u64::from_le_bytes(bytes)
    };
    [field(0, 4), field(4, 8), field(12, 4), field(16, 8)]
}

/// Takes the file in pieces that may break anywhere.
pub struct Reader {
    builder: TraceBuilder,
    /// The start of a record that the last piece broke off.
    broken: Vec<u8>,
    preview: Preview,
}

impl Reader {
    pub fn new(head: &[u8], options: &Options) -> Result<Self, Refusal> {
        let first = head.as_chunks::<RECORD>().0;
        if options.format.is_none() && !first.iter().all(is_plausible) {
            let cut = if head.len() < crate::import::unpack::HEAD as usize && !head.len().is_multiple_of(RECORD) {
                ", or one that is cut short"
            } else {
                ""
            };
            return Err(format!("the file is neither text nor an {NAME} trace{cut}").into());
        }
        let shown = |record: &[u8; RECORD]| {
            let [time, id, size, next] = fields(record);
            vec![time.to_string(), id.to_string(), size.to_string(), (next as i64).to_string()]
        };
        let preview = Preview {
            format: NAME.into(),
            names: ["time", "id", "size", "next access"].map(String::from).into(),
            has_header: false,
            roles: vec![Role::Time, Role::Key, Role::Size, Role::Ignore],
            rows: first.iter().take(collect::PREVIEW_ROWS).map(shown).collect(),
        };
        if options.roles(&preview.names, &preview.roles)?.is_some_and(|roles| roles != preview.roles) {
            return Err(format!("the columns of an {NAME} trace are fixed").into());
        }
        Ok(Self { builder: TraceBuilder::new(true, true, options.memory), broken: Vec::new(), preview })
    }

    pub fn push(&mut self, piece: &[u8]) {
        let mut add = |record: &[u8; RECORD]| {
            let [time, key, size, _] = fields(record);
            self.builder.push(Record { key, size, ticks: time * TICKS_PER_SECOND as u64 });
        };
        let (end, piece) = piece.split_at(piece.len().min((RECORD - self.broken.len()) % RECORD));
        self.broken.extend(end);
        if let Some(mended) = self.broken.first_chunk() {
            add(mended);
            self.broken.clear();
        }
        let (records, rest) = piece.as_chunks();
        records.iter().for_each(add);
        self.broken.extend(rest);
    }

    pub fn finish(self) -> Result<(Collected, Reading), Refusal> {
        if let length @ 1.. = self.broken.len() {
            return Err(format!("the file is cut short: its last {NAME} record has {length} of {RECORD} bytes").into());
        }
        let mut reading = Reading { preview: self.preview, ..Reading::default() };
        Ok((collect::finish_trace(self.builder, &mut reading.notes)?, reading))
    }
}

pub fn read(head: &[u8], mut source: Source, options: &Options) -> Result<(Collected, Reading), Refusal> {
    let (mut reader, mut buffer) = (Reader::new(head, options)?, vec![0; 1 << 17]);
    while let length @ 1.. = source.read(&mut buffer)? {
        reader.push(&buffer[..length]);
    }
    reader.finish()
}
