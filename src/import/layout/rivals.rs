//! Two columns that could each be the size, the time or the verdict.

use super::Layout;
use super::evidence::against_size;
use crate::import::Role;
use crate::import::cell::vocabulary::has_word;
use crate::import::cell::{content, number, time, units, verdict};
use crate::import::format::Row;
use crate::workload::{TICKS_PER_SECOND, Verdict};

/// A request seldom has more bytes than this, nor do a response's headers.
const HEADER_BYTES: f64 = 2000.0;
/// Two times of one request, such as its start and its end, are mostly no further apart than this.
const SECONDS_APART: f64 = 10.0;

/// What the values say of a column beside the one that has a role.
#[derive(PartialEq)]
enum Claim {
    /// It is no candidate, or a worse one, or it makes no difference.
    None,
    Open,
    Better,
}

fn is_unnamed(layout: &Layout, column: usize) -> bool {
    let number = ["column ", "field "].iter().find_map(|start| layout.names[column].strip_prefix(start));
    // An access log's first columns have our names, not its own.
    let is_by_place = layout.format == "access-log" && column < layout.core_width();
    is_by_place || number.is_some_and(|number| number::whole(number.as_bytes()).is_some())
}

/// The two columns' values, in the rows that have both.
fn pairs(layout: &Layout, columns: [usize; 2], value: impl Fn(&[u8]) -> Option<f64>) -> Vec<(f64, f64)> {
    layout.sample.iter().filter_map(|row| value(row.cell(columns[0])).zip(value(row.cell(columns[1])))).collect()
}

fn nearly_all<T>(items: &[T], test: impl Fn(&T) -> bool) -> bool {
    10 * items.iter().filter(|item| test(item)).count() >= 9 * items.len()
}

fn as_size(layout: &Layout, own: usize, other: usize) -> Claim {
    let (name, values, key) = (&layout.names[other], layout.column(other), layout.key());
    let is_named =
        !is_unnamed(layout, other) && units::is_size(name) && !has_word(name, "upstream origin backend fill");
    let steadiness = layout.steadiness(other, None);
    let is_web = layout.has_locator_in_key();
    let is_candidate = is_named || (is_unnamed(layout, other) && is_web && steadiness.is_some_and(|share| share > 0.9));
    if !(is_candidate && values.is_full() && values.is_whole() && values.varies()) {
        return Claim::None;
    }
    let unit = |column: usize| units::of_size(&layout.names[column]).unwrap_or(1) as f64;
    let sizes = pairs(layout, [own, other], number::any);
    let sizes: Vec<(f64, f64)> = sizes.iter().map(|pair| (pair.0 * unit(own), pair.1 * unit(other))).collect();
    let [own_total, other_total] = sizes.iter().fold([0.0; 2], |sum, pair| [sum[0] + pair.0, sum[1] + pair.1]);
    // Headers add about the same to every body.
    let usual_gap = (other_total - own_total) / sizes.len() as f64;
    let is_alike = |&(own, other): &(f64, f64)| (other - own - usual_gap).abs() <= (0.05 * own).max(100.0);
    let differs_by_headers = usual_gap.abs() < HEADER_BYTES && nearly_all(&sizes, is_alike);
    let is_of_requests = |total: f64, larger: f64, size: fn(&(f64, f64)) -> f64| {
        !is_named && 2.0 * total < larger && nearly_all(&sizes, |pair| size(pair) < HEADER_BYTES)
    };
    // An object's size comes again to the byte, and a request's does not.
    let is_exact = |column: usize| key.last().is_some_and(|key| layout.column(column).follows(key));
    if differs_by_headers
        || against_size(layout, other).is_some()
        || is_of_requests(other_total, own_total, |pair| pair.1)
    {
        Claim::None
    } else if is_of_requests(own_total, other_total, |pair| pair.0) && is_exact(other) && !is_exact(own) {
        Claim::Better
    } else {
        Claim::Open
    }
}

fn as_time(layout: &Layout, own: usize, other: usize) -> Claim {
    let (times, values) = (layout.column(own), layout.column(other));
    let is_of_object = has_word(&layout.names[other], "modified mtime expires expiry id key");
    if is_of_object || !(values.is_full() && values.varies() && values.is_surely_time()) {
        return Claim::None;
    }
    let seconds = |cell: &[u8]| match time::numeric(cell) {
        Some(number) => Some(number / time::UNITS[time::likely_unit(number)].2),
        None => Some(time::date(cell)? as f64 / TICKS_PER_SECOND),
    };
    let both = pairs(layout, [own, other], seconds);
    let are_days = |time: fn(&(f64, f64)) -> f64| both.iter().all(|pair| time(pair) % 86_400.0 == 0.0);
    let mut gaps: Vec<f64> = both.iter().map(|pair| pair.1 - pair.0).collect();
    gaps.sort_unstable_by(f64::total_cmp);
    let [own_order, other_order] = [&times, &values].map(|column| column.rises() || column.falls());
    if are_days(|pair| pair.1) || (own_order && !other_order) {
        Claim::None
    } else if other_order && (!times.varies() || are_days(|pair| pair.0) || (!own_order && is_unnamed(layout, other))) {
        Claim::Better
    } else if !times.is_surely_time() || nearly_all(&gaps, |gap| (gap - gaps[gaps.len() / 2]).abs() <= SECONDS_APART) {
        Claim::None
    } else {
        Claim::Open
    }
}

fn as_verdict(layout: &Layout, own: usize, other: usize) -> Claim {
    let values = layout.column(other);
    let is_flag = has_word(&layout.names[other], "hit cached") && values.mostly(|cell| verdict::flag(cell).is_some());
    let has_hits = values.cells.iter().any(|cell| verdict::is_served(cell));
    let hits = |row: &Row, column: usize| verdict::is_served(row.cell(column));
    let agree = layout.sample.iter().all(|row| hits(row, own) == hits(row, other));
    // A shield is asked only about what the edge has missed.
    let is_behind = |shield: usize, edge: usize| {
        let is_asked =
            |row: &Row| verdict::in_column(row.cell(shield)).is_none_or(|verdict| verdict != Verdict::Passed);
        let mut edge_hits = layout.sample.iter().filter(|row| hits(row, edge)).peekable();
        edge_hits.peek().is_some() && !edge_hits.any(is_asked)
    };
    if !(has_hits && (is_flag || values.mostly(content::is_cache_status))) || agree {
        return Claim::None;
    }
    match (is_behind(other, own), is_behind(own, other)) {
        (true, false) => Claim::None,
        (false, true) => Claim::Better,
        _ => Claim::Open,
    }
}

/// The column that has the role, and the first other one with this claim to it.
fn find(layout: &Layout, role: Role, wanted: &Claim) -> Option<(usize, usize)> {
    let own = layout.only_column(role).filter(|_| layout.known.name.is_empty() && !layout.has(Role::Count))?;
    let claim = match role {
        Role::Size => as_size,
        Role::Time => as_time,
        _ => as_verdict,
    };
    Some((own, layout.columns_of(Role::Ignore).into_iter().find(|&other| claim(layout, own, other) == *wanted)?))
}

pub const ROLES: [(Role, &str); 3] =
    [(Role::Size, "the size"), (Role::Time, "the time"), (Role::Cache, "the cache's verdict")];

/// Moves each role to a column that the values show to be the right one.
pub fn settle(layout: &mut Layout) {
    for (role, _) in ROLES {
        if let Some((own, better)) = find(layout, role, &Claim::Better) {
            (layout.roles[own], layout.roles[better]) = (Role::Ignore, role);
        }
    }
}

/// The column that has the role, and one that could have it as well.
pub fn open(layout: &Layout, role: Role) -> Option<(usize, usize)> {
    find(layout, role, &Claim::Open)
}
