//! Times in cells, to milliseconds.

use jiff::Timestamp;
use jiff::civil::DateTime;
use jiff::fmt::strtime;
use jiff::tz::Offset;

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

/// A large number is a date of our era in only one unit. Any other is taken as seconds.
pub fn likely_unit(time: f64) -> usize {
    [1e11, 1e14, 1e17, 5e17].iter().filter(|&&least| time >= least).count()
}

pub struct Clock {
    ticks_per_unit: f64,
    /// Neighbouring lines of a log mostly have the same time, and dates are slow to parse.
    last: (Vec<u8>, Option<u64>),
}

impl Clock {
    pub fn new(unit: usize) -> Self {
        Self { ticks_per_unit: TICKS_PER_SECOND / UNITS[unit].2, last: (Vec::new(), None) }
    }

    pub fn ticks(&mut self, cell: &[u8]) -> Option<u64> {
        if cell != self.last.0 {
            let numeric =
                numeric(cell).map(|time| time * self.ticks_per_unit).filter(|ticks| (0.0..1e18).contains(ticks));
            self.last.1 = numeric.map(|ticks| (ticks + 0.5) as u64).or_else(|| date(cell));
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

/// As in access logs, or ISO 8601. One without a zone counts as UTC.
pub fn date(cell: &[u8]) -> Option<u64> {
    let text = std::str::from_utf8(cell).ok()?;
    let in_log = || strtime::parse("%d/%b/%Y:%H:%M:%S %z", text).ok()?.to_timestamp().ok();
    let civil = || Offset::UTC.to_timestamp(text.parse::<DateTime>().ok().filter(|_| text.contains('-'))?).ok();
    // Not 01/02/2026, which is another day in another country.
    let in_words =
        |layout: &&str| Offset::UTC.to_timestamp(strtime::parse(layout, text).ok()?.to_datetime().ok()?).ok();
    let others = || {
        ["%Y/%m/%d %H:%M:%S", "%d.%m.%Y %H:%M:%S", "%d %b %Y %H:%M:%S", "%b %d, %Y %H:%M:%S"].iter().find_map(in_words)
    };
    let time: Timestamp = in_log().or_else(|| text.parse().ok()).or_else(civil).or_else(others)?;
    time.as_millisecond().try_into().ok()
}
