//! Times in cells, to milliseconds.

use jiff::civil::{self, DateTime};
use jiff::fmt::strtime;
use jiff::tz::Offset;
use jiff::{SignedDuration, Timestamp};

use super::calendar::{Calendar, Day, Unread};
use super::number;
use crate::workload::TICKS_PER_SECOND;

/// A unit's option value, its name in a note, and how many of it make a second.
pub const UNITS: [(&str, &str, f64); 6] = [
    ("s", "seconds", 1.0),
    ("ms", "milliseconds", 1e3),
    ("us", "microseconds", 1e6),
    ("100ns", "units of 100 ns", 1e7),
    ("ns", "nanoseconds", 1e9),
    ("d", "days", 1.0 / 86_400.0),
];

/// The years 1995 to 2049, in seconds.
pub const OUR_ERA: std::ops::Range<f64> = 8e8..2.5e9;

/// Its place among `UNITS`.
pub fn unit_named(name: &str) -> Option<usize> {
    UNITS.iter().position(|unit| unit.0 == name)
}

/// A large number is a date of our era in only one unit. Any other is taken as seconds.
pub fn likely_unit(time: f64) -> usize {
    [1e11, 1e14, 1e17, 5e17].iter().filter(|&&least| time >= least).count()
}

/// Excel's day numbers for the years 2000 to 2050.
pub const EXCEL_DAYS: std::ops::Range<f64> = 36_526.0..54_789.0;

const TICKS_A_DAY: i64 = 86_400_000;

/// The year 2000, in which dates without a year are put.
const YEARLESS: std::ops::Range<u64> = 946_684_800_000..978_307_200_000;

#[derive(Clone)]
pub struct Clock {
    ticks_per_unit: f64,
    /// Neighbouring lines of a log mostly have the same time, and dates are slow to parse.
    last: (Vec<u8>, Result<u64, Unread>),
    /// The file's first time, if it is a date without a year.
    yearless_start: Option<u64>,
    pub calendar: Calendar,
    /// Whether the times are numbers that count from the log's start, so that a date has no place among them.
    pub is_relative: bool,
}

impl Clock {
    pub fn new(unit: usize, first: &[u8], calendar: Calendar) -> Self {
        let yearless_start =
            date(first).filter(|ticks| YEARLESS.contains(ticks) && memchr::memmem::find(first, b"2000").is_none());
        let (ticks_per_unit, last) = (TICKS_PER_SECOND / UNITS[unit].2, (Vec::new(), Err(Unread::NoTime)));
        Self { ticks_per_unit, last, yearless_start, calendar, is_relative: false }
    }

    /// January after December is in the next year, and December after January, newest first, in the year before.
    fn in_its_year(&self, ticks: u64) -> u64 {
        let year = YEARLESS.end - YEARLESS.start;
        match self.yearless_start {
            Some(start) if ticks + year / 2 < start => ticks + year,
            Some(start) if ticks > start + year - year / 12 => ticks - year,
            _ => ticks,
        }
    }

    fn dated(&mut self, cell: &[u8]) -> Result<u64, Unread> {
        match numbered(cell) {
            _ if self.is_relative => None,
            Some((day, clock)) => on_day(self.calendar.day(day)?, clock),
            None => plain_date(cell).map(|ticks| self.in_its_year(ticks)),
        }
        .ok_or(Unread::NoTime)
    }

    pub fn ticks(&mut self, cell: &[u8]) -> Result<u64, Unread> {
        if cell != self.last.0 {
            let numeric =
                numeric(cell).map(|time| time * self.ticks_per_unit).filter(|ticks| (0.0..1e18).contains(ticks));
            self.last.1 = numeric.map_or_else(|| self.dated(cell), |ticks| Ok((ticks + 0.5) as u64));
            cell.clone_into(&mut self.last.0);
        }
        self.last.1
    }
}

/// Times are never grouped in thousands, so a comma is a decimal mark.
pub fn numeric(cell: &[u8]) -> Option<f64> {
    let decimal = || {
        let text = std::str::from_utf8(cell).ok()?;
        text.parse().ok().or_else(|| text.replace(',', ".").parse().ok()).filter(|time: &f64| time.is_finite())
    };
    number::whole(cell).map(|time| time as f64).or_else(decimal)
}

/// Writes a day and a time of day as one date.
pub fn join(day: &[u8], clock: &[u8], joined: &mut Vec<u8>) {
    joined.clear();
    match number::whole(day).filter(|&number| EXCEL_DAYS.contains(&(number as f64))) {
        Some(number) => {
            let since_2000 = SignedDuration::from_hours(24 * (number as i64 - EXCEL_DAYS.start as i64));
            joined.extend(civil::date(2000, 1, 1).saturating_add(since_2000).to_string().bytes());
        }
        None => joined.extend(day),
    }
    joined.push(b' ');
    joined.extend(clock);
}

/// Whether it is a date that lacks its time of day.
pub fn is_day(cell: &[u8]) -> bool {
    let mut joined = Vec::new();
    join(cell, b"00:00:00", &mut joined);
    date(&joined).is_some()
}

/// Layouts that name a zone, and those that count as UTC.
const ZONED: [&str; 6] = [
    "%d/%b/%Y:%H:%M:%S %z",
    "%d/%b/%Y:%H:%M:%S%.f %z",
    "%Y-%m-%d %H:%M:%S%.f %z",
    "%Y-%m-%d %H:%M:%S%.f %:z",
    "%d/%b/%Y %H:%M:%S %z",
    "%a, %d %b %Y %H:%M:%S %z",
];
const UNZONED: [&str; 13] = [
    "%d-%b-%Y %H:%M:%S%.f",
    "%d/%b/%Y:%H:%M:%S%.f",
    "%d/%b/%Y %H:%M:%S%.f",
    "%Y/%m/%d %H:%M:%S%.f",
    "%Y-%m-%d %H:%M:%S%.f",
    "%Y-%m-%d %H:%M",
    "%Y-%m-%d %I:%M:%S%.f %p",
    "%Y-%m-%d %I:%M %p",
    "%d %b %Y %H:%M:%S%.f",
    "%b %d, %Y %H:%M:%S",
    "%a %b %d %H:%M:%S%.f %Y",
    "%a, %d %b %Y %H:%M:%S GMT",
    "%Y-%m-%d %H:%M:%S%.f UTC",
];

/// A date in numbers alone, such as 04/03/2026 10:00, and the ticks since its midnight.
pub fn numbered(cell: &[u8]) -> Option<(Day, i64)> {
    let bare = cell.strip_prefix(b"[").and_then(|rest| rest.strip_suffix(b"]")).unwrap_or(cell);
    match Day::at_start(bare)? {
        (day, []) => Some((day, 0)),
        // On the second day, so that a zone cannot put it before the first.
        (day, [b' ' | b',' | b':' | b'T', clock @ ..]) => {
            Some((day, plain_date(&[b"1970-01-02 ", clock.trim_ascii()].concat())? as i64 - TICKS_A_DAY))
        }
        _ => None,
    }
}

fn on_day(day: i32, clock: i64) -> Option<u64> {
    (i64::from(day) * TICKS_A_DAY + clock).try_into().ok()
}

/// Any date. Where its order of day and month is open, only a `Clock` reads it rightly.
pub fn date(cell: &[u8]) -> Option<u64> {
    numbered(cell).map_or_else(|| plain_date(cell), |(day, clock)| on_day(day.any()?, clock))
}

/// As in access logs, in syslog, or ISO 8601.
fn plain_date(cell: &[u8]) -> Option<u64> {
    let text = std::str::from_utf8(cell).ok()?.trim_matches(['[', ']']);
    if !(10..=48).contains(&text.len()) || !text.contains([':', '-']) {
        return None;
    }
    let in_utc = |time: DateTime| Offset::UTC.to_timestamp(time).ok();
    let zoned = |layout: &str| strtime::parse(layout, text).ok()?.to_timestamp().ok();
    let unzoned = |layout: &str, text: &str| in_utc(strtime::parse(layout, text).ok()?.to_datetime().ok()?);
    let time: Timestamp = zoned(ZONED[0])
        .or_else(|| text.parse().ok())
        .or_else(|| in_utc(text.parse().ok().filter(|_| text.contains('-'))?))
        .or_else(|| ZONED[1..].iter().find_map(|layout| zoned(layout)))
        .or_else(|| UNZONED.iter().find_map(|layout| unzoned(layout, text)))
        // Syslog leaves the year out. A leap year has every day.
        .or_else(|| unzoned("%Y %b %d %H:%M:%S%.f", &format!("2000 {text}")))?;
    time.as_millisecond().try_into().ok()
}
