//! What the real cache did with a row's request, and the words for it that are not known.

use super::kind::Meanings;
use crate::import::cell::vocabulary::is_named;
use crate::import::cell::{content, excerpt, verdict};
use crate::import::format::Row;
use crate::import::layout::Layout;
use crate::spelling::format;
use crate::workload::Verdict;

const MOST_COUNTED: usize = 32;
const MOST_NAMED: usize = 5;

#[derive(Clone)]
pub struct VerdictReader {
    pub column: usize,
    /// Google's flags for whether the cache was asked, and whether it asked the origin about its copy.
    looked_up: Option<usize>,
    validated: Option<usize>,
    /// Whether the column is a flag that is left out where it is false.
    omits_misses: bool,
    words: Meanings<Option<Verdict>>,
}

fn is_set(cell: &[u8]) -> bool {
    verdict::flag(cell) == Some(true)
}

impl VerdictReader {
    pub fn new(layout: &Layout, column: usize) -> Self {
        let values = layout.column(column);
        let is_googles = is_named(&layout.names[column], "cachehit");
        let beside = |wanted: &str| layout.names.iter().position(|name| is_googles && is_named(name, wanted));
        Self {
            column,
            looked_up: beside("cachelookup"),
            validated: beside("cachevalidatedwithoriginserver"),
            omits_misses: !values.is_empty() && values.cells.iter().all(|cell| is_set(cell)),
            words: Meanings::default(),
        }
    }

    /// `None` for a word that is not known.
    #[inline]
    pub fn read(&mut self, row: &Row) -> Option<Verdict> {
        let cell = row.cell(self.column);
        let flag = |column: Option<usize>| column.map(|column| is_set(row.cell(column)));
        match (self.words.of(cell, verdict::in_column)?, flag(self.looked_up)) {
            (Verdict::Hit, _) if flag(self.validated) == Some(true) => Some(Verdict::Revalidated),
            (Verdict::Miss | Verdict::Passed, Some(true)) => Some(Verdict::Miss),
            (Verdict::Miss | Verdict::Passed, Some(false)) => Some(Verdict::Passed),
            (_, None) if self.omits_misses && content::is_blank(cell) => Some(Verdict::Miss),
            (verdict, _) => Some(verdict),
        }
    }
}

#[derive(Default)]
pub struct UnknownWords {
    /// The first few, each with its requests.
    words: Vec<(String, u64)>,
    requests: u64,
}

impl UnknownWords {
    fn count_word(&mut self, word: String, requests: u64) {
        match self.words.iter().position(|known| known.0 == word) {
            Some(place) => self.words[place].1 += requests,
            None if self.words.len() < MOST_COUNTED => self.words.push((word, requests)),
            None => {}
        }
    }

    pub fn count(&mut self, cell: &[u8], requests: u64) {
        self.requests += requests;
        self.count_word(excerpt(cell), requests);
    }

    pub fn add(&mut self, other: Self) {
        self.requests += other.requests;
        other.words.into_iter().for_each(|(word, requests)| self.count_word(word, requests));
    }

    pub fn warning(&self) -> Option<String> {
        let mut words: Vec<&(String, u64)> = self.words.iter().collect();
        words.sort_by_key(|word| std::cmp::Reverse(word.1));
        words.truncate(MOST_NAMED);
        let counted = |requests: u64| format::counted(requests as f64, "request");
        let mut parts: Vec<String> = words.iter().map(|word| format!("“{}” in {}", word.0, counted(word.1))).collect();
        let others = self.requests - words.iter().map(|word| word.1).sum::<u64>();
        parts.extend((others > 0).then(|| format!("others in {}", counted(others))));
        let parts: Vec<&str> = parts.iter().map(String::as_str).collect();
        (self.requests > 0).then(|| {
            format!(
                "Some of the log's verdicts are not known, and count as misses: {}. If one means a hit, the log's own \
                 hit rate is too low.",
                format::listed(&parts)
            )
        })
    }
}
