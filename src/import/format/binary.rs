//! Records of a fixed length: libCacheSim's oracleGeneral, with u32 time, u64 id, u32 size and i64 next access,
//! little-endian; and bare keys of 32 or 64 bits.

use hashbrown::HashMap;

use crate::import::gather::{Gathered, Shape, Sink};
use crate::import::outcome::PREVIEW_ROWS;
use crate::import::{KeyFacts, Options, Preview, Refusal, Role};
use crate::workload::{Record, TICKS_PER_SECOND, TraceBuilder};

const ORACLE: &str = "oracleGeneral";
const RECORD: usize = 24;
pub const FORMATS: [&str; 5] = [ORACLE, "u32be", "u32le", "u64be", "u64le"];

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

/// Whether words of this width recur at any distance, as requests do. A field of a longer record recurs only at
/// multiples of the record's length, and the high half of a wider key is the same again and again.
fn holds_keys(head: &[u8], width: usize) -> bool {
    let mut latest: HashMap<&[u8], (usize, usize)> = HashMap::new();
    let mut distances: Vec<usize> = Vec::new();
    for (place, word) in head.chunks_exact(width).enumerate() {
        let (last_place, count) = latest.entry(word).or_insert((place, 0));
        if *count > 0 {
            distances.push(place - *last_place);
        }
        (*last_place, *count) = (place, *count + 1);
    }
    let commonest = latest.values().map(|(_, count)| *count).max().unwrap_or(0);
    let is_spread =
        |period: usize| 4 * distances.iter().filter(|&distance| distance % period != 0).count() > distances.len();
    distances.len() >= 10 && 20 * commonest < 9 * (head.len() / width) && [2, 3, 5].into_iter().all(is_spread)
}

fn detect(head: &[u8]) -> Option<&'static str> {
    let records = head.as_chunks::<RECORD>().0;
    let is_oracle = records.iter().all(is_plausible);
    let falls = records.windows(2).filter(|pair| fields(&pair[1])[0] < fields(&pair[0])[0]).count();
    if is_oracle && 10 * falls <= records.len() {
        return Some(ORACLE);
    }
    // The order of the bytes changes no count, only how the preview shows a key.
    let is_little = |width: usize| {
        let zeros = |at: usize| head.iter().skip(at).step_by(width).filter(|&&byte| byte == 0).count();
        zeros(width - 1) > zeros(0)
    };
    match [4, 8].into_iter().find(|&width| holds_keys(head, width)) {
        Some(4) => Some(if is_little(4) { "u32le" } else { "u32be" }),
        Some(_) => Some(if is_little(8) { "u64le" } else { "u64be" }),
        None => is_oracle.then_some(ORACLE),
    }
}

#[inline]
fn bare_key(word: &[u8], is_little: bool) -> u64 {
    let append = |key: u64, &byte: &u8| key << 8 | u64::from(byte);
    if is_little { word.iter().rev().fold(0, append) } else { word.iter().fold(0, append) }
}

/// Takes the file in pieces that may break anywhere.
pub struct Reader {
    format: &'static str,
    width: usize,
    /// The start of a record that the last piece broke off.
    broken: Vec<u8>,
}

impl Reader {
    pub fn begin(head: &[u8], name: &str, options: &Options, gathered: &mut Gathered) -> Result<Self, Refusal> {
        let Some(format) = options.format().or_else(|| detect(head)) else {
            return Err(format!(
                "the file is neither text nor an {ORACLE} trace, unless it is cut short; if it is a list of \
                 binary keys, give its format as one of {}",
                FORMATS[1..].join(", ")
            )
            .into());
        };
        let width = if format == ORACLE {
            RECORD
        } else if format.starts_with("u32") {
            4
        } else {
            8
        };
        let reader = Self { format, width, broken: Vec::new() };
        let preview = reader.preview(head);
        if options.roles(&preview.names, &preview.roles)?.is_some_and(|roles| roles != preview.roles) {
            return Err(format!("the columns of the format {format} are fixed").into());
        }
        let (is_oracle, column) = (format == ORACLE, usize::from(format == ORACLE));
        let example = preview.rows.first().map(|row| row[column].clone()).unwrap_or_default();
        let key = KeyFacts { name: preview.names[column].clone(), example };
        gathered.begin(
            name,
            Shape { is_table: false, has_sizes: is_oracle, has_times: is_oracle },
            preview,
            key,
            options,
        )?;
        Ok(reader)
    }

    fn preview(&self, head: &[u8]) -> Preview {
        let cells = |record: &[u8]| match record.try_into() {
            Ok(record) => {
                let [time, id, size, next] = fields(record);
                vec![time.to_string(), id.to_string(), size.to_string(), (next as i64).to_string()]
            }
            Err(_) => vec![bare_key(record, self.format.ends_with("le")).to_string()],
        };
        let mut rows: Vec<Vec<String>> = head.chunks_exact(self.width).take(100).map(cells).collect();
        let (names, roles) = if self.format == ORACLE {
            (vec!["time", "id", "size", "next access"], vec![Role::Time, Role::Key, Role::Size, Role::Ignore])
        } else {
            (vec![if self.width == 4 { "each 32-bit number" } else { "each 64-bit number" }], vec![Role::Key])
        };
        let distinct = |column: usize| rows.iter().map(|row| &row[column]).collect::<hashbrown::HashSet<_>>().len();
        let (distinct, sampled) = ((0..names.len()).map(distinct).collect(), rows.len());
        rows.truncate(PREVIEW_ROWS);
        let names = names.into_iter().map(String::from).collect();
        Preview { format: self.format.into(), names, has_header: false, roles, rows, distinct, sampled }
    }

    /// `records` has only whole ones.
    fn add(&self, records: &[u8], builder: &mut TraceBuilder) {
        if self.format == ORACLE {
            for record in records.as_chunks().0 {
                let [time, key, size, _] = fields(record);
                builder.push(Record { key, size, ticks: time * TICKS_PER_SECOND as u64 });
            }
        } else {
            let is_little = self.format.ends_with("le");
            for word in records.chunks_exact(self.width) {
                builder.push(Record { key: bare_key(word, is_little), size: 1, ticks: 0 });
            }
        }
    }

    pub fn push(&mut self, piece: &[u8], gathered: &mut Gathered) {
        let Sink::Trace(builder) = &mut gathered.sink else { return };
        let (end, piece) = piece.split_at(piece.len().min((self.width - self.broken.len()) % self.width));
        self.broken.extend(end);
        if self.broken.len() == self.width {
            self.add(&self.broken, builder);
            self.broken.clear();
        }
        let (records, rest) = piece.split_at(piece.len() - piece.len() % self.width);
        self.add(records, builder);
        self.broken.extend(rest);
    }

    pub fn finish(self) -> Result<(), Refusal> {
        let Self { format, width, broken } = self;
        match broken.len() {
            0 => Ok(()),
            length => {
                Err(format!("the file is cut short: its last {format} record has {length} of {width} bytes").into())
            }
        }
    }
}
