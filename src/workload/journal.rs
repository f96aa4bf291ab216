//! Everything that a cache's log says of each request and write, with the keys' text. A `Trace` is enough to replay an
//! ideal cache; this is what a real one is learned from.

use std::any::Any;
use std::sync::{Arc, OnceLock};

use hashbrown::HashMap;

use super::disorder::sort_by_time;
use super::numbering::hash;
use super::{Parameters, TICKS_PER_SECOND, Verdict};

/// Keys are cut to so many bytes, which is enough to tell their group.
pub const LONGEST_KEY: usize = 400;
/// An entry, and the event that is made of it.
const BYTES_PER_ENTRY: u64 = 32;
/// An object in the table of keys, here and in a replay, without its key.
const BYTES_PER_OBJECT: u64 = 96;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Action {
    /// With what the cache did, if the log says.
    Read(Option<Verdict>),
    /// A request that no cache answers, such as a POST.
    Other,
    Store,
    /// Only gives the key a TTL.
    Expire,
    Delete,
    Evict,
}

/// A line of the log, as a reader delivers it.
#[derive(Clone, Copy)]
pub struct Note {
    pub key: u64,
    pub ticks: u64,
    pub size: u64,
    /// In ticks, for a write that sets one.
    pub ttl: Option<u64>,
    pub client: u16,
    pub action: Action,
    /// Where its key's text ends among those of its batch.
    pub text_end: usize,
}

#[derive(Default)]
pub struct Notes {
    pub notes: Vec<Note>,
    pub texts: Vec<u8>,
}

#[derive(Clone, Copy)]
pub struct Entry {
    pub ticks: u64,
    pub object: u32,
    pub client: u16,
    pub action: Action,
}

#[derive(Clone, Copy)]
pub struct Object {
    key: u64,
    text_start: u32,
    text_length: u16,
    /// The largest that it was seen with, or 0.
    pub size: u32,
    /// The latest that a write gave it.
    pub ttl: Option<u64>,
}

/// How a server logs, as far as that changes what its verdicts mean.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct LogSemantics {
    /// The application stores what it has missed, and the log shows that.
    pub is_look_aside: bool,
    /// It counts ages in whole seconds, and keeps a copy that has expired, as nginx does.
    pub is_like_nginx: bool,
    /// The grace that it has unless it is set otherwise, in ticks.
    pub usual_grace: u64,
}

pub struct Journal {
    /// In the order of time.
    pub entries: Vec<Entry>,
    pub objects: Vec<Object>,
    texts: Vec<u8>,
    pub semantics: LogSemantics,
    /// What the user has said of the query. The keys here have all of it.
    pub parameters: Parameters,
    /// The requests in the file, stored or not.
    pub requests: u64,
    /// The reads that it shows as hits.
    pub hits: u64,
    /// A key is kept if its hash has none of these bits.
    sampling_mask: u64,
    numbers: HashMap<u64, u32>,
    memory_limit: u64,
    derived: OnceLock<Arc<dyn Any + Send + Sync>>,
}

impl Journal {
    pub fn new(semantics: LogSemantics, parameters: Parameters, memory_limit: u64) -> Self {
        let (entries, objects, texts, numbers, derived) = Default::default();
        // Places in the keys' text are 32 bits wide.
        let memory_limit = memory_limit.min(u32::MAX.into());
        Self {
            entries,
            objects,
            texts,
            semantics,
            parameters,
            requests: 0,
            hits: 0,
            sampling_mask: 0,
            numbers,
            memory_limit,
            derived,
        }
    }

    pub fn text(&self, object: usize) -> &[u8] {
        let Object { text_start, text_length, .. } = self.objects[object];
        &self.texts[text_start as usize..][..usize::from(text_length)]
    }

    /// The share of the keys that it has.
    pub fn sampling(&self) -> f64 {
        1.0 / f64::from(1 << self.sampling_mask.count_ones())
    }

    pub fn add(&mut self, Notes { notes, texts }: &Notes) {
        let mut start = 0;
        for note in notes {
            let text = &texts[std::mem::replace(&mut start, note.text_end)..note.text_end];
            self.requests += u64::from(matches!(note.action, Action::Read(_) | Action::Other));
            self.hits += u64::from(matches!(note.action, Action::Read(Some(verdict)) if verdict.is_hit()));
            if hash(note.key) & self.sampling_mask == 0 {
                self.add_one(note, text);
            }
        }
        while self.memory() > self.memory_limit && self.sampling_mask.count_ones() < 20 {
            self.halve();
        }
    }

    #[inline]
    fn add_one(&mut self, note: &Note, text: &[u8]) {
        let object = *self.numbers.entry(note.key).or_insert_with(|| {
            let (text_start, text_length) = (self.texts.len() as u32, text.len() as u16);
            self.objects.push(Object { key: note.key, text_start, text_length, size: 0, ttl: None });
            self.texts.extend_from_slice(text);
            self.objects.len() as u32 - 1
        });
        let known = &mut self.objects[object as usize];
        // The answer to a POST is not the object.
        if note.action != Action::Other {
            known.size = known.size.max(note.size.min(u32::MAX.into()) as u32);
        }
        known.ttl = note.ttl.or(known.ttl);
        self.entries.push(Entry { ticks: note.ticks, object, client: note.client, action: note.action });
    }

    fn memory(&self) -> u64 {
        BYTES_PER_ENTRY * self.entries.len() as u64
            + BYTES_PER_OBJECT * self.objects.len() as u64
            + self.texts.len() as u64
    }

    fn halve(&mut self) {
        self.sampling_mask = (self.sampling_mask << 1) | 1 << 32;
        let (objects, texts) = (std::mem::take(&mut self.objects), std::mem::take(&mut self.texts));
        self.numbers.clear();
        let mut renumber = |object: &Object| {
            (hash(object.key) & self.sampling_mask == 0).then(|| {
                let number = self.objects.len() as u32;
                self.numbers.insert(object.key, number);
                self.objects.push(Object { text_start: self.texts.len() as u32, ..*object });
                self.texts.extend_from_slice(&texts[object.text_start as usize..][..usize::from(object.text_length)]);
                number
            })
        };
        let renumbered: Vec<Option<u32>> = objects.iter().map(&mut renumber).collect();
        self.entries
            .retain_mut(|entry| renumbered[entry.object as usize].map(|object| entry.object = object).is_some());
    }

    /// Puts the entries in order. Times in whole seconds are spread evenly over their second.
    pub fn finish(&mut self) {
        self.numbers = HashMap::new();
        if !self.entries.is_sorted_by_key(|entry| entry.ticks) {
            sort_by_time(&mut self.entries, |entry| entry.ticks);
        }
        let second = TICKS_PER_SECOND as u64;
        if self.ticks() > 0 && self.entries.iter().all(|entry| entry.ticks.is_multiple_of(second)) {
            for same in self.entries.chunk_by_mut(|a, b| a.ticks == b.ticks) {
                let count = same.len() as u64;
                same.iter_mut().zip(0..).for_each(|(entry, place)| entry.ticks += place * second / count);
            }
        }
    }

    /// From the first entry to the last.
    pub fn ticks(&self) -> u64 {
        self.entries.last().zip(self.entries.first()).map_or(0, |(last, first)| last.ticks - first.ticks)
    }

    /// What is worked out from it once, for all the jobs that need it.
    pub fn derived<T: Any + Send + Sync>(&self, work_out: impl Fn() -> T) -> Arc<T> {
        Arc::clone(self.derived.get_or_init(|| Arc::new(work_out())))
            .downcast()
            .unwrap_or_else(|_| Arc::new(work_out()))
    }
}
