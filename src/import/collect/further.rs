//! What the columns without a role may tell of a request: its client, its node, its duration or its max-age.

use crate::import::Role;
use crate::import::cell::column::Column;
use crate::import::cell::hosts::{self, Named};
use crate::import::cell::vocabulary::{has_word, is_named};
use crate::import::cell::{content, number, time, units, verdict};
use crate::import::layout::Layout;
use crate::workload::journal::{self, MOST_COLUMNS};
use crate::workload::{Meaning, TICKS_PER_SECOND, Verdict};

const CLIENTS: &str = "client cfd remoteaddr remoteip clientip cip cliip ip clientaddress clientaddr clienthost";
const NODES: &str = "node pop colo datacenter edge hostname pod instance machine computername identity server shard";
const HEADERS: &str = "accept language lang encoding device country origin cookie variant vary locale mobile";
const DURATIONS: &str = "duration elapsed latency taken rt urt took ttfb";
/// These tell of the response or of another party, and are no part of any key.
const UNRELATED: &str = "referer referrer upstream backend status type protocol age id result error";

/// The columns that are kept as numbers, by their places in a row. One place is left for the file's name.
pub fn columns(layout: &Layout) -> Vec<(usize, journal::Column)> {
    let duration = duration(layout).map(|(place, _)| place);
    let describe = |place: usize| {
        let (name, values) = (&layout.names[place], layout.column(place));
        let meaning = meaning(name, &values)
            .filter(|&meaning| layout.roles[place] == Role::Ignore || meaning == Meaning::Database)?;
        Some((place, journal::Column { name: name.clone(), meaning }, !values.varies()))
    };
    let mut all: Vec<_> =
        (0..layout.names.len()).filter(|&place| Some(place) != duration).filter_map(describe).collect();
    all.sort_by_key(|(_, column, is_constant)| (column.meaning, *is_constant));
    let mut has_client = false;
    all.retain(|(_, column, _)| column.meaning != Meaning::Client || !std::mem::replace(&mut has_client, true));
    all.into_iter().take(MOST_COLUMNS - 1).map(|(place, column, _)| (place, column)).collect()
}

fn meaning(name: &str, values: &Column) -> Option<Meaning> {
    let is_unnamed = name.starts_with("field ") || name.starts_with("column ");
    let is_unique = values.cells.len() > 20 && 10 * values.distinct() > 9 * values.cells.len();
    // A node may be given by its number, but most numbers are times and sizes.
    let is_measure = values.is_numeric()
        && (values.distinct() > 64 || !values.cells.iter().all(|cell| number::whole(cell).is_some()));
    Some(match () {
        _ if name.to_ascii_lowercase().replace(['-', '_'], "").contains("setcookie") => Meaning::SetCookie,
        _ if values.is_empty() => return None,
        _ if is_named(name, CLIENTS) || has_word(name, "forwarded") => Meaning::Client,
        _ if is_named(name, "database") => Meaning::Database,
        _ if has_word(name, "agent useragent ua") => Meaning::Agent,
        _ if is_unique || is_measure || has_word(name, DURATIONS) || values.mostly(content::is_locator) => return None,
        _ if has_word(name, NODES) && !has_word(name, "upstream backend status result protocol port") => Meaning::Node,
        _ if has_word(name, UNRELATED) || (values.is_numeric() && !is_unnamed) => return None,
        _ if has_word(name, HEADERS) => Meaning::Header,
        _ if hosts::named_by("", values) != Named::Site
            && !values.describes_request()
            && !values.is_numeric()
            && has_digits(values) =>
        {
            Meaning::Node
        }
        _ => Meaning::Unknown,
    })
}

/// Two or three capitals alone may be a country as well as a place with a node.
fn has_digits(values: &Column) -> bool {
    values.mostly(|cell| cell.iter().any(u8::is_ascii_digit))
}

/// The middle values of a column among the hits and among the other requests, if it has numbers for both.
fn medians(layout: &Layout, place: usize) -> Option<[f64; 2]> {
    let verdicts = layout.first_column(Role::Cache)?;
    let median = |is_hit: bool| {
        let rows = layout
            .sample
            .iter()
            .filter(|row| verdict::in_column(row.cell(verdicts)).is_some_and(Verdict::is_hit) == is_hit);
        let mut values: Vec<f64> = rows.filter_map(|row| time::numeric(row.cell(place))).collect();
        values.sort_by(f64::total_cmp);
        values.get(values.len() / 2).copied()
    };
    Some([median(true).unwrap_or(0.0), median(false)?])
}

/// The column that says how long a request took, with the ticks in its unit.
pub fn duration(layout: &Layout) -> Option<(usize, f64)> {
    let unit = |place: usize| {
        let (name, values) = (&layout.names[place], layout.column(place));
        let [hit, miss] = medians(layout, place).filter(|_| values.is_numeric() && !values.is_surely_time())?;
        let says_so = has_word(name, DURATIONS) || has_word(name, "time");
        // A number that is 0 for hits and large for misses may be the bytes that came from the origin.
        let looks_so = name.starts_with("field ") && miss > 3.0 * hit && (hit > 0.0 || miss < 2000.0);
        let per_second = match units::of_time(name).and_then(time::unit_named) {
            Some(unit) => time::UNITS[unit].2,
            None if values.cells.iter().any(|cell| number::whole(cell).is_none()) => 1.0,
            None if miss > 5000.0 || (hit >= 20.0 && miss > 50.0 * hit) => 1e6,
            None => 1e3,
        };
        let ticks = TICKS_PER_SECOND / per_second;
        (says_so || looks_so).then_some((place, ticks, (says_so, (miss * ticks) as u64)))
    };
    // The time to connect is only a part of it.
    let longest = layout.columns_of(Role::Ignore).into_iter().filter_map(unit).max_by_key(|(.., merit)| *merit);
    longest.map(|(place, ticks, _)| (place, ticks))
}

/// The column that has a response's max-age, as a number or in its Cache-Control.
pub fn max_age(layout: &Layout) -> Option<usize> {
    let has_it = |&place: &usize| {
        let (name, values) = (&layout.names[place], layout.column(place));
        let is_header = |cell: &&[u8]| memchr::memmem::find(cell, b"max-age=").is_some();
        let is_of_request = has_word(name, "request req") || name.starts_with("http_");
        (is_named(name, "maxage smaxage") && values.is_numeric())
            || (values.cells.iter().any(is_header) && !is_of_request)
    };
    layout.columns_of(Role::Ignore).into_iter().find(has_it)
}

/// In seconds, for a shared cache (RFC 9111, section 5.2.2). 0 if it must not store the response.
pub fn read_max_age(cell: &[u8]) -> Option<f64> {
    let directives = || cell.split(|&byte| byte == b',').map(<[u8]>::trim_ascii);
    let value = |name: &[u8]| directives().find_map(|directive| time::numeric(directive.strip_prefix(name)?));
    let forbids = directives().any(|directive| content::is_among("private no-store", directive));
    time::numeric(cell).or(forbids.then_some(0.0)).or_else(|| value(b"s-maxage=")).or_else(|| value(b"max-age="))
}
