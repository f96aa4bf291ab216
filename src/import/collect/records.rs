//! Turns fixed binary records into requests.

use std::io::Read;

use super::gather::{Gathered, Shape, Sink};
use crate::import::format::binary::{FORMATS, ORACLE, RECORD, bare_key, detect, fields};
use crate::import::outcome::PREVIEW_ROWS;
use crate::import::steps::pause;
use crate::import::{KeyFacts, Options, Preview, Refusal, Role};
use crate::workload::{Record, TICKS_PER_SECOND, TraceBuilder};

const PIECE: usize = 1 << 18;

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
        let shape = Shape { is_table: false, has_sizes: is_oracle, has_times: is_oracle };
        gathered.begin(name, shape, preview, key, options)?;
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
        Preview {
            format: self.format.into(),
            names,
            has_header: false,
            roles,
            rows,
            distinct,
            sampled,
            may_be_told: false,
        }
    }

    /// `records` has only whole ones.
    fn add(&self, records: &[u8], builder: &mut TraceBuilder) {
        if self.format == ORACLE {
            builder.extend(records.as_chunks().0, |record| {
                let [time, key, size, _] = fields(record);
                Record { key, size, ticks: time * TICKS_PER_SECOND as u64 }
            });
        } else {
            let is_little = self.format.ends_with("le");
            for word in records.chunks_exact(self.width) {
                builder.push(Record { key: bare_key(word, is_little), size: 1, ticks: 0 });
            }
        }
    }

    fn push(&mut self, piece: &[u8], gathered: &mut Gathered) {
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

    pub async fn read(mut self, source: &mut dyn Read, gathered: &mut Gathered) -> Result<(), Refusal> {
        let mut buffer = vec![0; PIECE];
        while let length @ 1.. = source.read(&mut buffer)? {
            self.push(&buffer[..length], gathered);
            pause().await;
        }
        let Self { format, width, broken } = self;
        match broken.len() {
            0 => Ok(()),
            length => {
                Err(format!("the file is cut short: its last {format} record has {length} of {width} bytes").into())
            }
        }
    }
}
