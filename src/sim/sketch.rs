//! TinyLFU's estimate of how often a key was lately requested: a count-min sketch of 4-bit counters, which are halved
//! after ten requests for each object that the cache holds.

const ROWS: u32 = 4;
const MOST: u64 = 15;

pub struct Sketch {
    /// Sixteen counters a word, and a word for each object, as in Caffeine.
    words: Vec<u64>,
    added: u64,
    period: u64,
}

impl Sketch {
    pub fn new(objects: u64) -> Self {
        let words = objects.clamp(16, 1 << 23).next_power_of_two();
        Self { words: vec![0; words as usize], added: 0, period: objects.max(1).saturating_mul(10) }
    }

    /// Each of a key's counters as its word and its shift. They share a line of the processor's cache.
    #[inline]
    fn places(&self, key: u64) -> [(usize, u32); ROWS as usize] {
        let hash = xxhash_rust::xxh3::xxh3_64(&key.to_le_bytes());
        let block = (hash >> 32) as usize & (self.words.len() - 1) & !7;
        [0, 1, 2, 3].map(|row| {
            let bits = (hash >> (8 * row)) as u32;
            (block + 2 * row + (bits & 1) as usize, 4 * (bits >> 1 & 15))
        })
    }

    #[inline]
    pub fn frequency(&self, key: u64) -> u64 {
        self.places(key).into_iter().fold(MOST, |least, (word, shift)| least.min(self.words[word] >> shift & MOST))
    }

    #[inline]
    pub fn add(&mut self, key: u64) {
        let mut has_risen = false;
        for (word, shift) in self.places(key) {
            let has_room = self.words[word] >> shift & MOST < MOST;
            self.words[word] += u64::from(has_room) << shift;
            has_risen |= has_room;
        }
        self.added += u64::from(has_risen);
        if self.added >= self.period {
            self.words.iter_mut().for_each(|word| *word = *word >> 1 & 0x7777_7777_7777_7777);
            self.added /= 2;
        }
    }
}
