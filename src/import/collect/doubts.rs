//! Doubts the result: whether the key can be what a cache looks up, and whether a cache would store these requests.

use super::{Collector, Extent, Tally};
use crate::import::cell::{content, fields, number, time, units};
use crate::import::layout::{Layout, unused};
use crate::import::text::Sample;
use crate::import::{Options, Reading, Remedy, Role, Warning};
use crate::spelling::format;

/// With fewer requests than this, any share of new keys may be chance.
const FEWEST_JUDGED: u64 = 20;
const NEARLY_ALL: f64 = 0.95;
const HANDFUL: u64 = 8;

/// What the key holds that changes from one request for an object to the next.
pub fn stray_part(layout: &Layout, collector: &Collector) -> Option<&'static str> {
    let is_time = |word: &[u8]| {
        let is_epoch =
            word.contains(&b'.') && time::numeric(word).is_some_and(|seconds| (1e9..2.5e9).contains(&seconds));
        content::is_clock(word) || content::is_date_with_clock(word) || is_epoch
    };
    let holds = |test: &dyn Fn(&[u8]) -> bool| {
        let in_text = |text: &[u8]| {
            let mut words = fields::split(text).flat_map(|field| field.split(|byte| b",;|=".contains(byte)));
            // A URL's query is part of the key, whatever it holds.
            let is_one_url = content::is_locator(text) && !text.contains(&b' ');
            !is_one_url && words.any(test)
        };
        let rows = || layout.sample.iter().take(60);
        let is_host =
            |column: usize| crate::import::cell::vocabulary::has_word(&layout.names[column], "host authority");
        let has_it = |row: &&crate::import::format::Row| {
            collector
                .key
                .columns()
                .zip(collector.key.texts(row))
                .any(|(column, text)| !is_host(column) && in_text(&text))
        };
        2 * rows().filter(has_it).count() > rows().count()
    };
    if holds(&is_time) { Some("a time") } else { holds(&content::is_address).then_some("an IP address") }
}

/// Why so many objects in so many requests are unlikely.
pub fn by_counts(requests: u64, objects: u64) -> Option<String> {
    let (all, distinct) = (format::count(requests as f64), format::count(objects as f64));
    if requests >= FEWEST_JUDGED && objects as f64 >= NEARLY_ALL * requests as f64 {
        return Some(format!("Nearly every key is new: {distinct} different ones in {all} requests."));
    }
    let is_handful = objects <= HANDFUL && requests >= 25 * objects.max(2);
    is_handful.then(|| {
        format!(
            "There {} in {all} requests.",
            if objects == 1 { "is only one key".into() } else { format!("are only {distinct} different keys") }
        )
    })
}

fn warning(text: String, option: &str, value: &str, label: &str) -> Warning {
    Warning { text, remedy: Some(Remedy { option: option.into(), value: value.into(), label: label.into() }) }
}

/// Requests at different offsets count as different objects, even where they cover the same bytes.
pub fn overlapping_ranges(layout: &Layout, collector: &Collector, options: &Options) -> Option<Warning> {
    let extent = Extent::of(layout).filter(|extent| options.block_size().is_none() && extent.column().is_some())?;
    let range = |row| Some((collector.key.hash(row, extent.column()).ok()?, extent.bytes(row, collector.size(row)?)?));
    let mut ranges: Vec<(u64, (u64, u64))> = layout.sample.iter().filter_map(range).collect();
    ranges.sort_unstable();
    let overlaps = |pair: &[(u64, (u64, u64))]| {
        let [(device, (first, last)), (other_device, (next, _))] = [pair[0], pair[1]];
        device == other_device && first < next && next <= last
    };
    let block = if layout.offset?.is_hexadecimal { "64B" } else { "4KiB" };
    let text = "Some requests overlap, but each offset counts as an object of its own. A real cache holds blocks.";
    let label = format!("Split into blocks of {block}");
    ranges.windows(2).any(overlaps).then(|| warning(text.into(), "block-size", block, &label))
}

/// Whether the writes are those with which a program fills its cache after a miss.
fn has_fills(layout: &Layout, collector: &Collector) -> bool {
    const LOOK_BACK: usize = 8;
    let mut kinds = collector.kinds.clone();
    let rows: Vec<(Option<u64>, bool)> =
        layout.sample.iter().map(|row| (collector.key.hash(row, None).ok(), kinds.read(row).is_read)).collect();
    let follows_read = |&at: &usize| {
        let latest = rows[at.saturating_sub(LOOK_BACK)..at].iter().rfind(|row| row.0 == rows[at].0);
        latest.is_some_and(|row| row.1)
    };
    let writes = || (0..rows.len()).filter(|&at| !rows[at].1);
    let fills = writes().filter(follows_read).count();
    fills >= 10 && 10 * fills >= 8 * writes().count()
}

pub fn rounded_sizes(layout: &Layout, mark: char) -> Option<String> {
    let has_fractions = |&column: &usize| {
        let has_one = |cell: &&[u8]| number::parse(cell, mark).is_some_and(|size| size.fract() != 0.0);
        units::of_size(&layout.names[column]).is_none() && layout.column(column).cells.iter().any(has_one)
    };
    layout.columns_of(Role::Size).iter().any(has_fractions).then(|| "Sizes are rounded to whole bytes.".into())
}

pub fn by_first_rows(layout: &Layout, collector: &Collector, sample: &Sample, options: &Options, to: &mut Reading) {
    // A list of every column's role says that the rest are not wanted.
    let is_chosen = options.get("columns").is_some_and(|columns| !columns.contains('=') || columns.contains("=ignore"));
    let unused = if is_chosen { Vec::new() } else { unused::warnings(layout, !sample.stamp.is_empty()) };
    // All that is learned from a log rests on its verdicts.
    let of_verdicts = layout.role_doubts.iter().filter(|doubt| doubt.role == Role::Cache);
    let of_verdicts = of_verdicts.map(|doubt| doubt.text.clone());
    for text in unused.into_iter().chain(of_verdicts).chain(collector.times.doubt_about_start(layout)) {
        to.warn(text, None);
    }
    collector.times.note_on_order().into_iter().for_each(|note| to.note(note));
    // A disk's writes do follow its reads, and a log that shows its cache is learned with its stores.
    let is_plain = !collector.is_web && layout.offset.is_none() && !super::logged_cache::shows_cache(layout);
    if is_plain && options.get("ops").is_none() && has_fills(layout, collector) {
        let text = "Most writes follow a read of their key, as when a program fills its cache after a miss. Each \
            then counts as a hit, so the hit rate is too high.";
        let Warning { text, remedy } = warning(text.into(), "ops", "reads", "Count only reads");
        to.warn(text, remedy);
    }
}

pub fn by_tally(tally: &Tally, requests: u64, options: &Options, reading: &mut Reading) {
    let share = |part: u64, whole: u64| format::share(part as f64 / whole as f64);
    // Fewer than one request in a hundred cannot move the answer by a point.
    let matters = |part: u64| 100 * part >= requests.max(1);
    let Reading { warnings, notes, has_ranges, .. } = reading;
    let unstorable = if options.get("ops") == Some("reads") {
        tally.unstorable.saturating_sub(tally.other_ops)
    } else {
        tally.unstorable
    };
    if options.get("ops") != Some("cacheable") && matters(unstorable) {
        let text = format!(
            "No cache would store the responses to {} of these requests, because of their method or status. \
             They are counted all the same.",
            share(unstorable, requests)
        );
        let has_others = unstorable < requests;
        let switch = warning(text, "ops", "cacheable", "Count only cacheable requests");
        // Every web log has a few, and one with verdicts says itself what its cache did with them.
        if 10 * unstorable > requests && tally.with_verdict == 0 || !has_others {
            warnings.push(Warning { remedy: switch.remedy.filter(|_| has_others), ..switch });
        } else {
            notes.push(switch.text);
        }
    }
    warnings.extend(tally.unknown_words.warning().map(|text| Warning { text, remedy: None }));
    if tally.unreadable > 1 && 20 * tally.unreadable > tally.seen {
        let text = format!(
            "{} of the lines could not be read, and are left out.",
            share(tally.unreadable, tally.unreadable + tally.seen)
        );
        warnings.push(Warning { text, remedy: None });
    }
    if matters(tally.partial) && *has_ranges {
        let text = format!(
            "{} of the requests are for parts of objects, but each counts as a request for the whole.",
            share(tally.partial, requests)
        );
        warnings.push(warning(text, "block-size", "1MiB", "Split into blocks of 1MiB"));
    } else if matters(tally.partial) {
        let text = format!(
            "{} of the responses are parts of objects (status 206). The log does not say which parts, so each \
             counts as a request for the whole.",
            share(tally.partial, requests)
        );
        warnings.push(Warning { text, remedy: None });
    }
    if matters(tally.cut_queries) {
        let text = format!(
            "{} of the URLs end in “?”. Squid cuts queries off unless strip_query_terms is off, so different \
             objects share a key, and a replay of them hits too often.",
            share(tally.cut_queries, requests)
        );
        warnings.push(Warning { text, remedy: None });
    }
}
