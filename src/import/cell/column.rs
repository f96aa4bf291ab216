//! One column of the first rows, and what its cells have in common.

use hashbrown::{HashMap, HashSet};

use super::{content, number, time, vocabulary};

pub struct Column<'a> {
    /// One for each row.
    all: Vec<&'a [u8]>,
    /// Without the blank ones.
    pub cells: Vec<&'a [u8]>,
}

impl<'a> Column<'a> {
    pub fn new(cells: impl Iterator<Item = &'a [u8]>) -> Self {
        let all: Vec<&[u8]> = cells.collect();
        Self { cells: all.iter().copied().filter(|cell| !content::is_blank(cell)).collect(), all }
    }

    pub fn is_empty(&self) -> bool {
        self.cells.is_empty()
    }

    /// Whether nearly every row has a value in it.
    pub fn is_full(&self) -> bool {
        10 * self.cells.len() >= 9 * self.all.len()
    }

    /// A few damaged rows do not change what a column is. A spread of its cells tells as much as all.
    pub fn mostly(&self, test: impl Fn(&[u8]) -> bool) -> bool {
        let tried = self.cells.iter().step_by(self.cells.len() / 100 + 1);
        3 * tried.clone().filter(|cell| test(cell)).count() > 2 * tried.count()
    }

    pub fn distinct(&self) -> usize {
        self.cells.iter().collect::<HashSet<_>>().len()
    }

    pub fn varies(&self) -> bool {
        self.distinct() > 1
    }

    pub fn repeats(&self) -> bool {
        self.distinct() < self.cells.len()
    }

    pub fn is_numeric(&self) -> bool {
        self.mostly(number::is_number)
    }

    pub fn is_whole(&self) -> bool {
        let is_whole = |cell: &[u8], mark: char| number::parse(cell, mark).is_some_and(|value| value.fract() == 0.0);
        self.mostly(|cell| is_whole(cell, '.') || is_whole(cell, ','))
    }

    /// It could be read as times.
    pub fn is_time(&self) -> bool {
        self.mostly(|cell| time::numeric(cell).is_some() || content::is_date(cell))
    }

    /// Dates, or numbers that lie close together and are dates of our era in some unit.
    pub fn is_surely_time(&self) -> bool {
        let Some(first) = self.cells.first().and_then(|cell| time::numeric(cell)) else {
            return self.mostly(content::is_date);
        };
        let unit = time::UNITS[time::likely_unit(first)].2;
        let is_near = |cell: &[u8]| time::numeric(cell).is_some_and(|other| (other - first).abs() / unit < 3e7);
        time::OUR_ERA.contains(&(first / unit)) && self.mostly(is_near) && (self.rises() || self.falls())
    }

    pub fn values(&self) -> Vec<f64> {
        self.cells.iter().filter_map(|cell| time::numeric(cell).or_else(|| Some(time::date(cell)? as f64))).collect()
    }

    /// Logs are written nearly in order.
    pub fn rises(&self) -> bool {
        let values = self.values();
        let falls = values.windows(2).filter(|pair| pair[1] < pair[0]).count();
        self.is_time() && 10 * falls <= values.len().saturating_sub(1)
    }

    /// As in an export that is newest first.
    pub fn falls(&self) -> bool {
        let values = self.values();
        let rises = values.windows(2).filter(|pair| pair[1] > pair[0]).count();
        self.is_time() && values.len() >= 10 && 20 * rises < values.len() && values.first() > values.last()
    }

    pub fn is_operation(&self) -> bool {
        self.mostly(vocabulary::is_operation)
    }

    /// It tells about a request, and so cannot name an object.
    pub fn describes_request(&self) -> bool {
        let tests = [content::is_address, content::is_date, content::is_clock, content::is_cache_status];
        self.is_operation() || tests.into_iter().any(|test| self.mostly(test))
    }

    /// Whether a key nearly always has the same value here, as it would its size.
    pub fn follows(&self, key: &Column) -> bool {
        let mut known = HashMap::new();
        let rows = key.all.iter().zip(&self.all);
        let changes = rows.filter(|&(key, own)| *known.entry(key).or_insert(own) != own).count();
        4 * changes <= self.all.len() - known.len()
    }

    /// Of the rows whose key has come before, the share that has about the same value here as the last time, as a size
    /// would with its headers. `None` where too few have.
    pub fn steadiness(&self, key: &[&Column]) -> Option<f64> {
        let is_alike = |a: &[u8], b: &[u8]| match (number::any(a), number::any(b)) {
            (Some(a), Some(b)) => (a - b).abs() <= 0.15 * a.max(b),
            _ => a == b,
        };
        let (mut latest, mut repeats, mut steady) = (HashMap::new(), 0, 0);
        for (row, &own) in self.all.iter().enumerate().filter(|(_, own)| !content::is_blank(own) && **own != b"0") {
            if let Some(before) = latest.insert(key.iter().map(|part| part.all[row]).collect::<Vec<_>>(), own) {
                repeats += 1;
                steady += u32::from(is_alike(before, own));
            }
        }
        (repeats >= 15).then(|| f64::from(steady) / f64::from(repeats))
    }

    /// Whether these are the same times as the dates, but with fractions of a second.
    pub fn refines_time(&self, dates: &Column) -> bool {
        let (own, dated) = (self.values(), dates.values());
        let is_same = |(seconds, ticks): (&f64, &f64)| (seconds - ticks / 1000.0).abs() < 60.0;
        let are_whole = dated.iter().all(|ticks| ticks % 1000.0 == 0.0);
        are_whole
            && self.is_full()
            && !self.is_whole()
            && own.len() == dated.len()
            && own.iter().zip(&dated).all(is_same)
    }

    /// Whether it tells apart rows that the other takes for the same.
    pub fn adds_to(&self, other: &Column) -> bool {
        let pairs: HashSet<_> = other.all.iter().zip(&self.all).collect();
        pairs.len() > other.all.iter().collect::<HashSet<_>>().len()
    }
}
