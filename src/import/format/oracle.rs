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

pub fn read(head: &[u8], mut source: Source, options: &Options) -> Result<(Collected, Reading), Refusal> {
    let first = head.as_chunks::<RECORD>().0;
    if options.format.is_none() && !first.iter().all(is_plausible) {
        let cut = if head.len() < crate::import::unpack::HEAD as usize && !head.len().is_multiple_of(RECORD) {
            ", or one that is cut short"
        } else {
            ""
        };
        return Err(format!("the file is neither text nor an {NAME} trace{cut}").into());
    }
    let mut builder = TraceBuilder::new(true, true, options.memory);
    let (mut buffer, mut filled) = (vec![0; RECORD << 13], 0);
    loop {
        let length = source.read(&mut buffer[filled..])?;
        if length == 0 {
            break;
        }
        let (records, rest) = buffer[..filled + length].as_chunks::<RECORD>();
        for [time, id, size, _] in records.iter().map(fields) {
            builder.push(Record {
                key: xxhash_rust::xxh3::xxh3_64(&id.to_le_bytes()),
                size,
                ticks: time * TICKS_PER_SECOND as u64,
            });
        }
        let (end, rest) = (filled + length, rest.len());
        buffer.copy_within(end - rest..end, 0);
        filled = rest;
    }
    if filled > 0 {
        return Err(format!("the file is cut short: its last {NAME} record has {filled} of {RECORD} bytes").into());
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
    let mut reading = Reading { preview, ..Reading::default() };
    Ok((collect::finish_trace(builder, &mut reading.notes)?, reading))
}
