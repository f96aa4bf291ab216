//! A log's further columns, whose values are kept as small numbers.

use hashbrown::HashMap;
use xxhash_rust::xxh3::xxh3_64;

use super::entry::Texts;

pub const MOST_COLUMNS: usize = 6;
/// So many values of a column keep their text. Later ones share the other numbers by their hash.
const MOST_NAMED: usize = 8192;
const LONGEST_VALUE: usize = 200;

/// What a column seems to hold, by its name and its values. The most useful come first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Meaning {
    Client,
    Database,
    Node,
    Agent,
    /// Whether the response sets a cookie.
    SetCookie,
    /// Another header of the request.
    Header,
    Unknown,
    /// Which of several files the line is from.
    File,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Column {
    pub name: String,
    pub meaning: Meaning,
}

/// A column's values, numbered from 1 as they appear. 0 is for a blank.
#[derive(Default)]
pub struct Values {
    numbers: HashMap<u64, u16>,
    texts: Texts,
}

impl Values {
    pub fn number(&mut self, text: &[u8]) -> u16 {
        if text.is_empty() {
            return 0;
        }
        let hash = xxh3_64(text);
        if let Some(&number) = self.numbers.get(&hash) {
            return number;
        }
        if self.texts.count() == MOST_NAMED {
            return (MOST_NAMED as u64 + 1 + hash % (u64::from(u16::MAX) - MOST_NAMED as u64)) as u16;
        }
        self.texts.push(&text[..text.len().min(LONGEST_VALUE)]);
        self.numbers.insert(hash, self.texts.count() as u16);
        self.texts.count() as u16
    }

    /// How many there are, up to the most that keep their text.
    pub fn count(&self) -> usize {
        self.texts.count()
    }

    pub fn text(&self, number: u16) -> Option<&[u8]> {
        (1..=self.count()).contains(&usize::from(number)).then(|| self.texts.get(usize::from(number) - 1))
    }
}
