//! Dates such as 04/03/2026, whose order of day and month only the log's other dates can show.

use jiff::civil::{self, Date};

use super::number;

/// Each order's value of the option, and where it has the year, the month and the day.
const ORDERS: [(&str, [usize; 3]); 3] =
    [("day-first", [2, 1, 0]), ("month-first", [2, 0, 1]), ("year-first", [0, 1, 2])];

/// A date's number of days since 1970 in each of the orders in which it is a date.
#[derive(Clone, Copy, PartialEq)]
pub struct Day([Option<i32>; 3]);

impl Day {
    /// The date at the start of a cell, and what follows it.
    pub fn at_start(cell: &[u8]) -> Option<(Self, &[u8])> {
        let mark = *cell.iter().take(3).find(|byte| b"/-.".contains(byte))?;
        let end = cell.iter().position(|&byte| !byte.is_ascii_digit() && byte != mark).unwrap_or(cell.len());
        let mut parts = cell[..end].split(|&byte| byte == mark);
        let digits = [parts.next()?, parts.next()?, parts.next()?];
        // Without a time of day, 10.1.22 is a version and 12-04-17 a name.
        let is_dated = digits[2].len() == 4 || (digits[2].len() == 2 && cell[end..].contains(&b':'));
        if parts.next().is_some() || digits[1].len() > 2 || !is_dated {
            return None;
        }
        let numbers = [number::whole(digits[0])?, number::whole(digits[1])?, number::whole(digits[2])?];
        let in_order = |(name, [year, month, day]): (&str, [usize; 3])| {
            let is_used = digits[year].len() >= 2 && digits[day].len() <= 2 && (mark != b'.' || name == "day-first");
            let year = numbers[year] as i16 + if digits[year].len() == 2 { 2000 } else { 0 };
            let date = Date::new(year, numbers[month] as i8, numbers[day] as i8).ok();
            let date = date.filter(|_| is_used && (1970..2100).contains(&year))?;
            Some((date.duration_since(civil::date(1970, 1, 1)).as_hours() / 24) as i32)
        };
        let day = Self(ORDERS.map(in_order));
        day.any().map(|_| (day, &cell[end..]))
    }

    /// In the first order in which it is a date.
    pub fn any(self) -> Option<i32> {
        self.0.into_iter().flatten().next()
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Unread {
    NoTime,
    /// Its distance from the first date depends on the order, which nothing has shown.
    OrderIsOpen,
}

/// Follows a log's dates. While they all are the same day, their order does not matter.
#[derive(Clone, Copy)]
pub struct Calendar {
    is_possible: [bool; 3],
    /// The first date, and the day that it was taken for.
    first: Option<(Day, i32)>,
}

impl Calendar {
    pub fn new(order: Option<&str>) -> Self {
        Self { is_possible: ORDERS.map(|(name, _)| order.is_none_or(|order| order == name)), first: None }
    }

    /// Keeps the orders that pass, unless none does.
    fn keep(&mut self, passes: impl Fn(usize) -> bool) -> bool {
        let kept: [bool; 3] = std::array::from_fn(|order| self.is_possible[order] && passes(order));
        let is_any = kept.contains(&true);
        if is_any {
            self.is_possible = kept;
        }
        is_any
    }

    fn orders(self) -> impl Iterator<Item = usize> {
        (0..ORDERS.len()).filter(move |&order| self.is_possible[order])
    }

    pub fn is_open(self) -> bool {
        self.orders().count() > 1
    }

    /// The option's value for the likeliest order.
    pub fn likely_order(self) -> &'static str {
        ORDERS[self.orders().next().unwrap_or(0)].0
    }

    /// Learns from the first rows before any is read. Returns the place of a date that leaves the order open.
    pub fn survey(&mut self, days: &[Day]) -> Option<usize> {
        days.iter().for_each(|day| _ = self.keep(|order| day.0[order].is_some()));
        let mut trial = *self;
        let open: Vec<usize> = (0..days.len()).filter(|&at| trial.day(days[at]) == Err(Unread::OrderIsOpen)).collect();
        self.is_possible = trial.is_possible;
        let mut trial = *self;
        days.first().into_iter().for_each(|&first| _ = trial.day(first));
        open.into_iter().find(|&at| trial.day(days[at]) == Err(Unread::OrderIsOpen))
    }

    /// Days since 1970. Should the first date turn out to have been another day, the distances from it are still right.
    pub fn day(&mut self, day: Day) -> Result<i32, Unread> {
        if !self.keep(|order| day.0[order].is_some()) {
            return Err(Unread::NoTime);
        }
        let likely = self.orders().find_map(|order| day.0[order]).ok_or(Unread::NoTime)?;
        let (first, start) = *self.first.get_or_insert((day, likely));
        let distance = |order: usize| Some(day.0[order]? - first.0[order]?);
        // A log that crosses midnight moves on by a day, and not by a month or a year.
        self.keep(|order| distance(order).is_some_and(|days| days.abs() == 1));
        let mut distances = self.orders().filter_map(distance);
        let days = distances.next().ok_or(Unread::NoTime)?;
        if distances.all(|other| other == days) { Ok(start + days) } else { Err(Unread::OrderIsOpen) }
    }
}
