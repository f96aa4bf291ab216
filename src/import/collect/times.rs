//! From a row's cells to its time.

use crate::import::cell::calendar::{Calendar, Unread};
use crate::import::cell::time::{self, Clock};
use crate::import::cell::{content, excerpt};
use crate::import::format::{Fault, Row};
use crate::import::layout::Layout;
use crate::import::{Options, Role};

#[derive(Clone)]
pub struct TimeReader {
    columns: Vec<usize>,
    clock: Clock,
    /// The name of the times' unit, if they are numbers.
    pub unit: Option<&'static str>,
    joined: Vec<u8>,
    /// Whether the first rows have dates such as 04/03/2026.
    is_numbered: bool,
}

/// The cell of the time, or those of a day and a time of day as one.
#[inline]
fn text<'a>(columns: &[usize], row: &'a Row, joined: &'a mut Vec<u8>) -> Option<&'a [u8]> {
    match *columns {
        [] => None,
        [column] => Some(row.cell(column)),
        [first, second, ..] => {
            let (day, clock) = if content::is_clock(row.cell(first)) { (second, first) } else { (first, second) };
            time::join(row.cell(day), row.cell(clock), joined);
            Some(joined)
        }
    }
}

fn open_order(date: &[u8]) -> String {
    format!("it is unclear whether the day or the month comes first in “{}”", excerpt(date))
}

impl TimeReader {
    /// `stamp` is the first time that the lines' wrapping gives, if it gives one.
    pub fn new(layout: &Layout, stamp: &[u8], options: &Options) -> Self {
        let columns = layout.columns_of(Role::Time);
        let first_number = match columns[..] {
            [column] => layout.sample.iter().find_map(|row| time::numeric(row.cell(column))),
            [] => time::numeric(stamp),
            _ => None,
        };
        let given_unit = options.get("time-unit").and_then(time::unit_named);
        let unit = match columns[..] {
            [column] => layout.time_unit(column, options).0,
            _ => given_unit.unwrap_or(time::likely_unit(first_number.unwrap_or(0.0))),
        };
        let first = columns.first().map_or(stamp, |&column| layout.sample[0].cell(column));
        let mut clock = Clock::new(unit, first, Calendar::new(options.get("date-order")));
        let is_numeric = matches!(columns[..], [column] if layout.column(column).is_numeric());
        clock.is_relative =
            is_numeric && first_number.is_some_and(|first| first / time::UNITS[unit].2 < time::OUR_ERA.start);
        let is_numbered = time::numbered(first).is_some();
        Self { columns, clock, unit: first_number.map(|_| time::UNITS[unit].1), joined: Vec::new(), is_numbered }
    }

    /// Goes on from the dates of `earlier` files. An error is a question about their order, with the likely answer.
    pub fn survey(&mut self, layout: &Layout, earlier: Option<Calendar>) -> Result<(), (String, &'static str)> {
        let dated = |row: &Row| {
            let text = text(&self.columns, row, &mut self.joined)?;
            Some((time::numbered(text)?.0, text.to_vec()))
        };
        let (days, texts): (Vec<_>, Vec<_>) = layout.sample.iter().filter_map(dated).unzip();
        self.is_numbered |= !days.is_empty();
        let calendar = &mut self.clock.calendar;
        *calendar = earlier.unwrap_or(*calendar);
        calendar.survey(&days).map_or(Ok(()), |open| Err((open_order(&texts[open]), calendar.likely_order())))
    }

    #[inline]
    pub fn calendar(&self) -> Option<Calendar> {
        self.is_numbered.then_some(self.clock.calendar)
    }

    pub fn note_on_order(&self) -> Option<String> {
        let order = self.calendar().filter(|calendar| !calendar.is_open())?.likely_order();
        Some(format!("Dates are read with the {}.", order.replace('-', " ")))
    }

    /// The rate is counted from the first time, so one that is lost moves it.
    pub fn doubt_about_start(&self, layout: &Layout) -> Option<String> {
        let first = layout.sample[0].cell(*self.columns.first().filter(|_| self.clock.is_relative)?);
        let text = format!(
            "The first time, “{}”, is no number as the others are, so its row is left out. The log then starts \
             later, and the request rate may be wrong.",
            excerpt(first)
        );
        time::numeric(first).is_none().then_some(text)
    }

    #[inline]
    pub fn ticks(&mut self, row: &Row, stamp: Option<&[u8]>) -> Result<u64, Fault> {
        let Some(text) = text(&self.columns, row, &mut self.joined).or(stamp) else { return Ok(0) };
        self.clock.ticks(text).map_err(|unread| match unread {
            Unread::NoTime => Fault::Skip("a time that cannot be read"),
            Unread::OrderIsOpen => Fault::Stop(open_order(text) + "; the “date-order” option says which"),
        })
    }
}
