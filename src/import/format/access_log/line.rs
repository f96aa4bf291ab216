//! One line: its request, and the fields on either side.

use std::ops::Range;

use crate::import::cell::{content, fields};

/// Lists of addresses and names with spaces shift the fields, so a place is counted from whichever end is steady.
#[derive(Clone, Copy, PartialEq)]
pub enum Place {
    Front(usize),
    BeforeRequest(usize),
    AfterRequest(usize),
    Back(usize),
    /// The value of the first field with this label.
    Labelled(usize),
}

impl Place {
    /// How many fields after the request must be cut to find it.
    pub fn reach(self) -> usize {
        match self {
            Self::Front(_) | Self::BeforeRequest(_) => 0,
            Self::AfterRequest(index) => index + 1,
            Self::Back(_) | Self::Labelled(_) => usize::MAX,
        }
    }
}

/// A line's fields on either side of its request.
#[derive(Default)]
pub struct Parts {
    before: Vec<Range<usize>>,
    after: Vec<Range<usize>>,
}

/// Where the request's quotes are, and its method and target.
#[inline]
pub fn find_request(line: &[u8]) -> Option<(Range<usize>, &[u8], &[u8])> {
    let mut from = 0;
    loop {
        let open = from + memchr::memchr(b'"', &line[from..])?;
        let close = open + 1 + fields::closing_quote(&line[open + 1..])?;
        let stands_apart =
            (open == 0 || b" =]".contains(&line[open - 1])) && matches!(line.get(close + 1), None | Some(b' '));
        if let Some((method, target)) = content::request_line(&line[open + 1..close]).filter(|_| stands_apart) {
            return Some((open..close + 1, method, target));
        }
        from = close + 1;
    }
}

/// nginx's error log quotes the request too, and a container mixes the two logs.
pub fn is_error(front: &[u8]) -> bool {
    front.ends_with(b"request: ")
}

pub fn resembles(line: &[u8]) -> bool {
    find_request(line).is_some_and(|(quotes, ..)| !is_error(&line[..quotes.start]))
}

impl Parts {
    #[inline]
    pub fn cut(&mut self, line: &[u8], request: Range<usize>, most_after: usize) {
        self.before.clear();
        self.before.extend(fields::ranges(&line[..request.start]));
        self.after.clear();
        let shifted = |field: Range<usize>| field.start + request.end..field.end + request.end;
        self.after.extend(fields::ranges(&line[request.end..]).take(most_after).map(shifted));
        join_date_and_clock(line, &mut self.before);
    }

    #[inline(always)]
    pub fn get<'a>(&self, line: &'a [u8], place: Place, labels: &[String]) -> &'a [u8] {
        let range = match place {
            Place::Front(index) => self.before.get(index),
            Place::BeforeRequest(index) => self.before.iter().nth_back(index),
            Place::AfterRequest(index) => self.after.get(index),
            Place::Back(index) => self.after.iter().nth_back(index),
            Place::Labelled(label) => return self.labelled(line, &labels[label]),
        };
        range.map_or(b"", |range| &line[range.clone()])
    }

    #[inline(never)]
    fn labelled<'a>(&self, line: &'a [u8], label: &str) -> &'a [u8] {
        self.pairs(line).find(|(name, _)| *name == label.as_bytes()).map_or(b"", |(_, value)| value)
    }

    /// How many fields stand before the request, and how many after it.
    pub fn widths(&self) -> (usize, usize) {
        (self.before.len(), self.after.len())
    }

    pub fn pairs<'a>(&self, line: &'a [u8]) -> impl Iterator<Item = (&'a [u8], &'a [u8])> {
        self.before.iter().chain(&self.after).filter_map(|range| fields::pair(&line[range.clone()], b'='))
    }
}

/// `2026-03-04 10:00:00,123` is one time.
#[inline]
fn join_date_and_clock(line: &[u8], fields: &mut Vec<Range<usize>>) {
    let is_day = |field: &[u8]| matches!(field.len(), 10 | 11) && field[0].is_ascii_digit();
    let is_pair = |pair: &[Range<usize>]| is_day(&line[pair[0].clone()]) && content::is_clock(&line[pair[1].clone()]);
    if let Some(day) = fields.windows(2).position(is_pair) {
        fields[day].end = fields.remove(day + 1).end;
    }
}

/// HAProxy puts captured headers between braces, joined by bars.
pub fn first_capture(cell: &[u8]) -> &[u8] {
    cell.split(|&byte| byte == b'|').next().unwrap_or_default()
}
