//! A file is refused with a message, or gives figures that are finite and agree with each other.

use crate::data::{Data, TraceFacts};
use crate::import::{self, Imported, Journaling, Options, Reading, Refusal, statistics};
use crate::workload::{Cursor, Table, Trace};

const MEMORY: u64 = 64 << 20;
/// Sums of floats differ with the order of their terms.
const ROUNDING: f64 = 1.0 + 1e-9;

/// The bytes are a file, after any lines such as `--format=comma`.
pub fn check(bytes: &[u8]) {
    let (mut options, file) = split_options(bytes);
    // Without a journal, fewer of a row's cells are cut.
    options.journaling = if file.len().is_multiple_of(4) { Journaling::Never } else { Journaling::Always };
    match import::read(file, "fuzz", &options) {
        Ok(imported) => check_imported(&imported),
        Err(refusal) => check_refusal(&refusal),
    }
}

fn split_options(mut bytes: &[u8]) -> (Options, &[u8]) {
    let mut options = Options::with_memory(MEMORY);
    while let Some(flagged) = bytes.strip_prefix(b"--")
        && let Some(end) = memchr::memchr(b'\n', flagged)
        && let Some((name, value)) = String::from_utf8_lossy(&flagged[..end]).split_once('=')
    {
        _ = options.set(name, value);
        bytes = &flagged[end + 1..];
    }
    (options, bytes)
}

fn is_amount(value: f64) -> bool {
    value.is_finite() && value >= 0.0
}

fn is_share(value: f64) -> bool {
    (0.0..=1.0).contains(&value)
}

fn check_refusal(refusal: &Refusal) {
    assert!(!refusal.message.trim().is_empty());
    if let Some(preview) = &refusal.preview {
        assert!(!preview.describe_columns().is_empty());
    }
    if let Some(text) = &refusal.statistics {
        check_statistics(text);
    }
}

fn check_statistics(text: &str) {
    match statistics::parse(text).expect("a file of statistics is read as one") {
        Ok(read) => {
            let counters = [read.hits, read.misses, read.passed, read.expired, read.refused, read.reserved];
            let optional = [read.evicted, read.objects, read.expiring, read.used, read.peak, read.limit, read.seconds];
            assert!(counters.into_iter().chain(optional.into_iter().flatten()).all(is_amount));
        }
        Err(message) => assert!(!message.is_empty()),
    }
}

fn check_imported(Imported { data, reading, trace }: &Imported) {
    check_reading(reading);
    check_table(&data.table);
    assert!(is_amount(data.fit.alpha) && is_amount(data.fit.misfit) && data.fit.n > 0, "{:?}", data.fit);
    assert_eq!(data.trace.is_some(), trace.is_some());
    if let (Some(facts), Some(trace)) = (&data.trace, trace) {
        check_facts(facts);
        check_trace(trace, facts, data);
    }
}

fn check_reading(reading: &Reading) {
    let preview = &reading.preview;
    assert_eq!(preview.roles.len(), preview.names.len(), "{preview:?}");
    assert!(preview.rows.iter().all(|row| row.len() == preview.names.len()), "{preview:?}");
    assert!(reading.skipped.iter().all(|skipped| skipped.count >= skipped.lines.len() as u64));
}

fn check_table(table: &Table) {
    assert!(!table.runs().is_empty());
    for run in table.runs() {
        assert!(is_amount(run.popularity) && run.popularity > 0.0 && run.objects > 0, "{run:?}");
        assert!(run.size.is_some() == table.has_sizes() && run.size != Some(0), "{run:?}");
    }
    let total: f64 = table.runs().iter().map(|run| run.popularity * run.objects as f64).sum();
    assert!(total.is_finite(), "{table:?}");
    assert!(table.runs().is_sorted_by(|a, b| a.popularity >= b.popularity), "{table:?}");
}

fn check_facts(facts: &TraceFacts) {
    assert!(facts.requests > 0 && facts.objects > 0 && facts.seen_once <= facts.objects, "{facts:?}");
    let amounts = [facts.bytes, facts.object_bytes, facts.resolution, facts.seconds.unwrap_or(0.0)];
    assert!(amounts.into_iter().all(is_amount), "{facts:?}");
    assert!(facts.expected.iter().all(|&(_, objects)| is_amount(objects)), "{facts:?}");
    let shares = [facts.cap(), facts.sampling, facts.unanswerable, facts.real_hit_rate.unwrap_or(0.0)];
    assert!(shares.into_iter().all(is_share), "{facts:?}");
}

fn check_trace(trace: &Trace, facts: &TraceFacts, data: &Data) {
    let mut counts = vec![0; trace.counts.len()];
    let mut cursor = Cursor::default();
    while let objects @ [_, ..] = trace.read(&mut cursor, 1 << 12, None) {
        objects.iter().for_each(|&object| counts[object as usize] += 1);
    }
    assert_eq!(counts, trace.counts);
    // A sample's figures are estimates.
    if facts.sampling == 1.0 {
        assert_eq!([trace.stored_requests() as u64, facts.tabled_requests], [facts.requests; 2], "{facts:?}");
        assert_eq!([counts.len() as u64, data.table.objects()], [facts.objects; 2], "{facts:?}");
        assert!(!data.table.has_sizes() || facts.object_bytes <= facts.bytes * ROUNDING, "{facts:?}");
    }
}
