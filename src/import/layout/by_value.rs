//! Roles from the values alone, in a file without a header and of no known layout.

use super::Layout;
use crate::import::Role::{self, Cache, Count, Ignore, Key, Op, Size, Status, Time};
use crate::import::cell::column::Column;
use crate::import::cell::{content, query, time, vocabulary};

const UNCLEAR: &str = "it is unclear which column is the key";

struct Columns<'a> {
    values: Vec<Column<'a>>,
    roles: Vec<Role>,
    /// The columns with values and no role yet.
    free: Vec<usize>,
}

impl Columns<'_> {
    /// Gives a role to the first column that passes, but leaves one column for the key.
    fn take(&mut self, role: Role, test: impl Fn(&Column) -> bool) -> bool {
        let place = self.free.iter().position(|&index| test(&self.values[index])).filter(|_| self.free.len() > 1);
        if let Some(place) = place {
            self.roles[self.free.remove(place)] = role;
        }
        place.is_some()
    }

    fn passing(&self, test: impl Fn(&Column) -> bool) -> Vec<usize> {
        self.free.iter().copied().filter(|&index| test(&self.values[index])).collect()
    }

    /// A number counts as a spreadsheet's day only if it is in order, and just before the time of day.
    fn take_day_and_clock(&mut self) -> bool {
        let Some(&clock) = self.passing(|column| column.mostly(content::is_clock)).first() else { return false };
        let is_day = |&index: &usize| {
            let column = &self.values[index];
            !column.is_numeric() || (index + 1 == clock && (column.rises() || column.falls() || !column.varies()))
        };
        let day = self.passing(|column| column.mostly(time::is_day)).into_iter().find(is_day);
        let Some(day) = day.filter(|_| self.free.len() > 2) else { return false };
        (self.roles[day], self.roles[clock]) = (Time, Time);
        self.free.retain(|&index| index != day && index != clock);
        true
    }

    /// Explains every column that tells about the request. Returns whether one is the client's address.
    fn take_descriptions(&mut self) -> bool {
        let is_dated = self.take_day_and_clock() || self.take(Time, |column| column.mostly(content::is_date));
        if !is_dated
            && !self.take(Time, |column| column.is_surely_time())
            && self.free.len() > 1
            && self.values[self.free[0]].rises()
        {
            self.take(Time, |_| true);
        }
        if !self.take(Op, |column| column.is_operation())
            && self.free.len() + self.roles.iter().filter(|&&role| role == Time).count() > 2
        {
            self.take(Op, |column| column.mostly(|cell| content::is_among("r w", cell)));
        }
        self.take(Cache, |column| column.mostly(content::is_cache_status));
        let has_client = !self.passing(|column| column.mostly(content::is_address)).is_empty();
        let is_protocol = |column: &Column| {
            column.mostly(|cell| cell.starts_with(b"HTTP/") || content::is_among("+0000 http https", cell))
        };
        while self.take(Ignore, |column| column.describes_request() || is_protocol(column)) {}
        has_client
    }

    /// For a web log: the key is where the object is, and other texts say nothing about it.
    fn around_locator(&mut self, has_client: bool) -> Option<String> {
        // A referrer is always a whole URL, so a path or a request line beside one is the request's own.
        let tests: [fn(&[u8]) -> bool; 3] = [content::is_request_line, content::is_path, content::is_url];
        let mut kinds = tests.into_iter().map(|test| self.passing(|column| column.mostly(test) && column.is_full()));
        let Some(locators) = kinds.find(|found| !found.is_empty()) else { return Some(UNCLEAR.into()) };
        let key = locators[0];
        if locators.iter().any(|&other| self.values[other].adds_to(&self.values[key])) {
            return Some("several columns hold paths or URLs, and it is unclear which is the key".into());
        }
        self.roles[key] = Key;
        self.take(Status, |column| column.mostly(content::is_status));
        let wholes = self.passing(|column| column.is_whole());
        let is_size = |&index: &usize| wholes.len() == 1 || self.values[index].follows(&self.values[key]);
        let sizes: Vec<usize> = wholes.iter().copied().filter(is_size).collect();
        if let Some(&size) =
            sizes.iter().find(|&&index| self.values[index].varies()).or(sizes.first().filter(|_| sizes.len() == 1))
        {
            self.roles[size] = Size;
        }

        let is_whole_url = self.values[key].mostly(content::is_url);
        let hosts = self.passing(|column| !is_whole_url && column.mostly(content::is_host) && column.varies());
        let queries = self.passing(|column| query::is_query("", column));
        let maybe_queries = self.passing(query::may_be_query);
        for &index in hosts.iter().take(1).chain(&queries) {
            self.roles[index] = Key;
        }
        if hosts.len() > 1 || (hosts.len() == 1 && !has_client && self.values[hosts[0]].distinct() > 20) {
            return Some(format!("column {} holds host names, which may be the site's or the client's", hosts[0] + 1));
        }
        let unexplained = maybe_queries.into_iter().find(|index| !queries.contains(index))?;
        // Unlike a timing or a session, a query is often absent, and comes again.
        if !self.values[unexplained].is_full() && self.values[unexplained].repeats() {
            self.roles[unexplained] = Key;
        }
        Some(format!("column {} may be the query, which would be part of the key", unexplained + 1))
    }

    fn without_locator(&mut self, is_pasted: bool) -> Option<String> {
        let is_trace = self.roles.iter().any(|&role| role != Ignore);
        let (numbers, texts): (Vec<usize>, Vec<usize>) =
            self.free.iter().partition(|&&index| self.values[index].is_numeric());
        let &key = texts.first().or(numbers.first())?;
        let other = numbers.iter().copied().find(|&index| index != key);
        let (keys, timed) = (&self.values[key], self.roles[0] == Time);
        self.roles[key] = Key;
        match (self.free.len(), other) {
            (1, _) if timed && keys.cells.len() > 2 && !keys.repeats() && could_be_table(&self.values[0], keys) => {
                Some("no key repeats, so this may be a popularity table and not a trace with times".into())
            }
            (1, _) => None,
            (2, Some(other)) if self.is_size(key, other, is_trace) => {
                self.roles[other] = Size;
                None
            }
            (2 | 3, Some(other)) if !is_trace && !keys.repeats() => {
                self.roles[other] = Count;
                // Cells pasted from a spreadsheet, or shares, are a table.
                let is_plain =
                    self.free.len() == 2 && texts.len() == 1 && (is_pasted || !self.values[other].is_whole());
                (!is_plain).then(|| format!("it is unclear whether column {} is a count or a size", other + 1))
            }
            _ => {
                // The only text among numbers is evidence enough to suggest it.
                let is_likely = texts.len() == 1 && keys.repeats() && !keys.mostly(vocabulary::is_short_operation);
                self.roles[key] = if is_likely { Key } else { Ignore };
                Some(UNCLEAR.into())
            }
        }
    }

    fn is_size(&self, key: usize, other: usize, is_trace: bool) -> bool {
        let (keys, sizes) = (&self.values[key], &self.values[other]);
        // A text with few values beside a number with many is a volume and an offset.
        let could_be_scope = sizes.distinct() > 2 * keys.distinct();
        let is_plain = !keys.is_numeric() && !could_be_scope;
        if is_trace { is_plain || sizes.follows(keys) } else { keys.repeats() && sizes.follows(keys) }
    }
}

pub fn assign(layout: &mut Layout) {
    let values: Vec<Column> = (0..layout.names.len()).map(|index| layout.column(index)).collect();
    // A dash is a key like any other where there is nothing else.
    let free = (0..values.len()).filter(|&index| !values[index].is_empty() || values.len() == 1).collect();
    let mut columns = Columns { values, roles: layout.roles.clone(), free };
    let has_client = columns.take_descriptions();
    let has_status = !columns.passing(|column| column.mostly(content::is_status) && column.repeats()).is_empty();
    let is_log =
        has_client || (has_status && columns.free.len() > 2) || columns.roles.iter().any(|&role| role != Ignore);
    let has_locator = !columns.passing(|column| column.mostly(content::is_locator)).is_empty();
    let doubt = if is_log && has_locator && columns.free.len() > 1 {
        columns.around_locator(has_client)
    } else {
        columns.without_locator(layout.format == "tab")
    };
    (layout.roles, layout.doubt) = (columns.roles, doubt);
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
