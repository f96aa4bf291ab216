//! Roles from the values in a file without a header.

use hashbrown::HashMap;

use super::{Column, Layout};
use crate::import::Role::{self, Blocks, Count, Ignore, Key, Op, Size, Time};
use crate::import::{number, time, vocabulary};

/// A dialect's name, and its columns' names and roles.
type Dialect = (&'static str, &'static [(&'static str, Role)]);

const TWITTER: Dialect = (
    "twitter",
    &[
        ("time", Time),
        ("key", Key),
        ("key size", Size),
        ("value size", Size),
        ("client", Ignore),
        ("operation", Op),
        ("ttl", Ignore),
    ],
);
const MSR: Dialect = (
    "msr",
    &[("time", Time), ("host", Key), ("disk", Key), ("type", Op), ("offset", Key), ("size", Size), ("latency", Ignore)],
);
const SQUID: Dialect = (
    "squid",
    &[
        ("time", Time),
        ("elapsed", Ignore),
        ("client", Ignore),
        ("result", Ignore),
        ("bytes", Size),
        ("method", Op),
        ("url", Key),
    ],
);
const ARC: Dialect = ("arc", &[("start", Key), ("count", Blocks)]);
const WEBCACHESIM: Dialect = ("webcachesim", &[("time", Time), ("id", Key), ("size", Size)]);

impl Column<'_> {
    fn values(&self) -> Vec<f64> {
        self.0.iter().filter_map(|cell| time::numeric(cell).or_else(|| Some(time::date(cell)? as f64))).collect()
    }

    /// Logs are written nearly in order.
    fn rises(&self) -> bool {
        let values = self.values();
        self.is_time()
            && 10 * values.windows(2).filter(|pair| pair[1] < pair[0]).count() <= values.len().saturating_sub(1)
    }

    fn is_whole(&self) -> bool {
        self.mostly(|cell| {
            ['.', ','].iter().any(|&mark| number::parse(cell, mark).is_some_and(|value| value.fract() == 0.0))
        })
    }

    fn is_operation(&self) -> bool {
        self.mostly(vocabulary::is_operation)
    }
}

fn dialect(columns: &[Column], format: &str) -> Option<Dialect> {
    let whole = |indices: &[usize]| indices.iter().all(|&index| columns[index].is_whole());
    match columns.len() {
        7 if columns[5].is_operation() && whole(&[2, 3]) && columns[0].is_time() => Some(TWITTER),
        7 if columns[3].is_operation() && whole(&[0, 2, 4, 5]) => Some(MSR),
        7.. if format == "spaces"
            && columns[0].is_time()
            && columns[3].mostly(|cell| cell.contains(&b'/'))
            && whole(&[1, 4]) =>
        {
            Some(SQUID)
        }
        4 if format == "spaces"
            && whole(&[0, 1, 2, 3])
            && (columns[2].mostly(|cell| cell == b"0") || (!columns[0].rises() && columns[3].rises())) =>
        {
            Some(ARC)
        }
        3.. if format == "spaces" && whole(&[1, 2]) && columns[0].rises() => Some(WEBCACHESIM),
        _ => None,
    }
}

pub fn assign(layout: &mut Layout, format: &str) {
    let Layout { names, roles, sample, .. } = layout;
    let columns: Vec<Column> = (0..names.len()).map(|index| Column::of(sample, index)).collect();
    if let Some((name, known)) = dialect(&columns, format) {
        layout.dialect = Some(name);
        known.iter().enumerate().for_each(|(index, &(name, role))| (names[index], roles[index]) = (name.into(), role));
        return;
    }
    let mut free: Vec<usize> = (0..columns.len()).filter(|&index| !columns[index].0.is_empty()).collect();
    let mut take = |free: &mut Vec<usize>, role: Role, test: &dyn Fn(usize) -> bool| {
        if let Some(place) = free.iter().position(|&index| test(index)).filter(|_| free.len() > 1) {
            roles[free.remove(place)] = role;
        }
    };
    let first = free.first().copied();
    take(&mut free, Time, &|index| Some(index) == first && columns[index].rises());
    take(&mut free, Op, &|index| columns[index].is_operation());
    let is_trace = roles.iter().any(|&role| role != Ignore);
    let (numbers, texts): (Vec<usize>, Vec<usize>) = free.iter().partition(|&&index| columns[index].is_numeric());
    let Some(&key) = texts.first().or(numbers.first()) else { return };
    roles[key] = Key;
    let other = numbers.iter().copied().find(|&index| index != key);

    layout.doubt = match (free.len(), other) {
        (1, _)
            if roles[0] == Time
                && sample.len() > 2
                && !columns[key].repeats()
                && could_be_table(&columns[0], &columns[key]) =>
        {
            Some("no key repeats, so this may be a popularity table and not a trace with times".into())
        }
        (1, _) => None,
        (2, Some(other))
            if (is_trace && (texts.len() == 1 || roles[0] == Time))
                || (columns[key].repeats() && follows(sample, key, other)) =>
        {
            roles[other] = Size;
            None
        }
        (2 | 3, Some(other)) if !is_trace && !columns[key].repeats() => {
            roles[other] = Count;
            // Cells pasted from a spreadsheet, or shares, are a table.
            let is_plain = free.len() == 2 && texts.len() == 1 && (format == "tab" || !columns[other].is_whole());
            (!is_plain).then(|| format!("it is unclear whether column {} is a count or a size", other + 1))
        }
        _ => Some("it is unclear which column is the key".into()),
    };
}

/// Counts that `sort -n` put in order, or ranks beside falling counts. Real times are large, or start
/// from 0 or 1 and count up beside keys in no order.
fn could_be_table(first: &Column, second: &Column) -> bool {
    let (values, seconds) = (first.values(), second.values());
    let counts_up = values.windows(2).all(|pair| pair[1] - pair[0] <= 1.0);
    if second.is_numeric() {
        seconds.windows(2).all(|pair| pair[1] <= pair[0])
    } else {
        !counts_up && values[0] > 0.0 && values[0] < 1e6 && first.is_whole()
    }
}

/// Whether a key nearly always has the same value beside it, as it would its size.
fn follows(sample: &[crate::import::format::Row], key: usize, other: usize) -> bool {
    let mut known = HashMap::new();
    let changes =
        sample.iter().filter(|row| *known.entry(row.cell(key)).or_insert(row.cell(other)) != row.cell(other)).count();
    4 * changes <= sample.len() - known.len()
}
