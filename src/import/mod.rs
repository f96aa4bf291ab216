//! From bytes to a workload. Knows no DOM and no file system.
//!
//! The folders are the stages, and each uses only those before it: `unpack` undoes compression and archives, `text`
//! gives lines, `format` cuts them into cells, `layout` says what each column is, and `collect` turns rows into
//! requests and judges the result. `cell` is the vocabulary that they share.

mod cell;
mod collect;
mod data;
mod format;
mod layout;
mod options;
mod outcome;
pub mod sample;
pub mod sample_cache;
pub mod statistics;
mod steps;
#[cfg(test)]
mod tests;
mod text;
mod unpack;

use std::io::Read;

use hashbrown::HashMap;
use xxhash_rust::xxh3::xxh3_64;

pub use options::{Journaling, OPTIONS, Options, Setting};
pub use outcome::{KeyFacts, Preview, Reading, Refusal, Remedy, Skipped, TELL_US, Warning};
pub use steps::Steps;
pub use unpack::Source;

use crate::data::{Data, Doubt, LoggedCache, Role};
use crate::workload::Trace;
use collect::gather::Gathered;
use collect::{doubts, records, text_file};
use format::{binary, xlsx};
use layout::understand;
use text::lines;
use unpack::archive;

const MOST_NESTED: usize = 2;
/// Two files that begin with so many of the same bytes do so by no chance.
const TELLING_START: usize = 4096;
const LARGEST_ZIP: u64 = 512 << 20;

pub struct Imported {
    pub data: Data,
    pub reading: Reading,
    pub trace: Option<Trace>,
}

enum Kind {
    Tar,
    Zip,
    Utf16(&'static encoding_rs::Encoding),
    Records,
    Text,
}

fn kind(head: &[u8], options: &Options) -> Kind {
    if archive::is_zip(head) {
        Kind::Zip
    } else if archive::is_tar(head) {
        Kind::Tar
    } else if options.format().is_some_and(|format| binary::FORMATS.contains(&format)) {
        Kind::Records
    } else if let Some(encoding) = lines::utf16(head) {
        Kind::Utf16(encoding)
    } else if options.format().is_none() && binary::is_binary(head) {
        Kind::Records
    } else {
        Kind::Text
    }
}

/// Reads one file, or several as one workload, telling the formats of `docs/data.md` apart by content.
pub struct Importer<'a> {
    options: &'a Options,
    gathered: Gathered,
    /// The files so far, by the hash of how they begin.
    names: HashMap<u64, String>,
}

impl<'a> Importer<'a> {
    pub fn new(options: &'a Options) -> Self {
        Self { options, gathered: Gathered::new(), names: HashMap::new() }
    }

    pub fn add(&mut self, name: &str, source: Source) -> Result<(), Refusal> {
        self.steps(name, source, false).take_all()
    }

    /// One among several, so that a refusal must name it, and an empty one does no harm.
    pub fn add_member(&mut self, name: &str, source: Source) -> Result<(), Refusal> {
        self.steps(name, source, true).take_all()
    }

    /// Adds a file a step at a time. An archive or a workbook takes one step for all of it.
    pub fn steps<'b>(
        &'b mut self,
        name: &'b str,
        source: Source<'b>,
        is_member: bool,
    ) -> Steps<'b, Result<(), Refusal>> {
        self.steps_at(name, source, usize::from(is_member))
    }

    fn steps_at<'b>(&'b mut self, name: &'b str, source: Source<'b>, depth: usize) -> Steps<'b, Result<(), Refusal>> {
        let named = move |refusal: Refusal| match depth {
            0 => refusal,
            _ => Refusal { message: format!("{name}: {}", refusal.message), ..refusal },
        };
        Steps::of(async move { self.add_nested(name, source, depth).await.map_err(named) })
    }

    async fn add_nested(&mut self, name: &str, source: Source<'_>, depth: usize) -> Result<(), Refusal> {
        let (head, mut source) = unpack::unpack(source)?;
        if head.is_empty() {
            return if depth == 0 { Err("the file is empty".into()) } else { Ok(()) };
        }
        let kind = kind(&head, self.options);
        if !matches!(kind, Kind::Records)
            && let Some(text) = statistics::in_file(&head)
        {
            self.gathered.reading.statistics = Some(text);
            return Ok(());
        }
        if matches!(kind, Kind::Text | Kind::Utf16(_)) {
            self.warn_of_copy(name, &head);
        }
        let options = self.options;
        let mut member = |name: &str, source: Source| {
            if depth > MOST_NESTED {
                return Err("archives are nested deeper than the limit of 2".into());
            }
            if archive::is_incidental(name) {
                self.gathered.reading.note(format!("{name} was left out, as no log."));
                return Ok(());
            }
            self.steps_at(name, source, depth + 1).take_all()
        };
        match kind {
            Kind::Tar => archive::each_in_tar(source, &mut member),
            Kind::Zip => {
                let bytes = archive::hold(source, LARGEST_ZIP)?;
                if archive::is_workbook(&bytes)? {
                    self.add_workbook(name, &bytes)
                } else {
                    archive::each_in_zip(&bytes, &mut member)
                }
            }
            Kind::Utf16(encoding) => {
                text_file::read(lines::transcoded(source, encoding), name, None, options, &mut self.gathered).await
            }
            Kind::Text => text_file::read(source, name, None, options, &mut self.gathered).await,
            Kind::Records => {
                let reader = records::Reader::begin(&head, name, options, &mut self.gathered)?;
                reader.read(&mut source, &mut self.gathered).await
            }
        }
    }

    /// A log beside its own packed copy would pass for two nodes that each get every request.
    fn warn_of_copy(&mut self, name: &str, head: &[u8]) {
        let Some(start) = head.get(..TELLING_START) else { return };
        if let Some(earlier) = self.names.insert(xxh3_64(start), name.into()) {
            let text = format!(
                "{name} begins with the same lines as {earlier}. If it is a copy, its requests count twice and the \
                 answer is wrong, so open only one of them."
            );
            self.gathered.reading.warnings.push(Warning { text, remedy: None });
        }
    }

    fn add_workbook(&mut self, name: &str, bytes: &[u8]) -> Result<(), Refusal> {
        let options = self.options;
        // A table with a header is likelier to be the data than a title, a summary or a note is.
        let merit = |text: &str| {
            let lines: Vec<&[u8]> = text.lines().take(200).map(str::as_bytes).collect();
            let Ok(layout) = understand::understand(&lines, Some("tab"), options) else { return 0 };
            let is_clear = layout.doubt.is_none() && layout.names.len() > 1;
            u8::from(layout.sample.len() > 2) + 2 * u8::from(is_clear) + u8::from(is_clear && layout.header.is_some())
        };
        let sheet = xlsx::sheet(bytes, options.get("sheet"), merit)?;
        let is_one_of_several = sheet.visible.len() > 1;
        let read = text_file::read(Box::new(sheet.text.as_bytes()), name, Some("xlsx"), options, &mut self.gathered);
        Steps::of(read).take_all().map_err(|refusal| {
            let place = format!("in the sheet “{}” (of {}), ", sheet.name, sheet.visible.join(", "));
            Refusal { message: if is_one_of_several { place + &refusal.message } else { refusal.message }, ..refusal }
        })?;
        if is_one_of_several {
            self.gathered
                .reading
                .note(format!("The sheet “{}” was read; the “sheet” option chooses another.", sheet.name));
            self.gathered.reading.sheets = sheet.visible;
        }
        Ok(())
    }

    pub fn finish(self, names: &[String]) -> Result<Imported, Refusal> {
        let options = self.options;
        let (collected, mut reading, tally) = self.gathered.finish(options)?;
        let (mut data, trace) = Data::new(names, options, collected);
        if let Some(facts) = &mut data.trace {
            facts.real_hit_rate = (tally.with_verdict > 0).then(|| tally.real_hits as f64 / tally.with_verdict as f64);
            let unanswerable = tally.unstorable.max(tally.other_ops).saturating_sub(tally.left_out);
            facts.unanswerable = unanswerable as f64 / facts.requests.max(1) as f64;
            doubts::by_tally(&tally, facts.requests, options, &mut reading);
            reading.doubt = reading.doubt.or_else(|| doubts::by_counts(facts.requests, facts.objects));
        }
        if options.get("key-checked").is_some() {
            reading.doubt = None;
        }
        data.has_partial_sizes = reading.preview.format == "redis" && data.table.has_sizes();
        data.is_of_blocks = reading.preview.format == "mooncake";
        if data.is_of_blocks {
            reading.note("Each hash id is one block of a prompt, and counts as one request.".into());
        }
        data.doubts = std::mem::take(&mut reading.role_doubts);
        if let Some(facts) = data.trace.as_mut().filter(|_| data.doubts.iter().any(|doubt| doubt.role == Role::Cache)) {
            facts.real_hit_rate = None;
        }
        data.cache = reading.cache.filter(|_| data.trace.is_some());
        data.is_doubted = reading.doubt.is_some();
        Ok(Imported { data, reading, trace })
    }
}

pub fn read(source: impl Read, name: &str, options: &Options) -> Result<Imported, Refusal> {
    let mut importer = Importer::new(options);
    importer.add(name, Box::new(source))?;
    importer.finish(&[name.into()])
}
