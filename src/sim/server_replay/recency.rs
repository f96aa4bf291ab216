//! Objects in the order of their last move, as a bit for each of the log's events. A linked list would wait on memory
//! for an object's neighbours at every move.

/// The places of the events that were an object's last move.
#[derive(Default)]
pub struct Recency {
    words: Vec<u64>,
    /// The words before this one are empty.
    first_word: usize,
}

impl Recency {
    #[inline]
    pub fn insert(&mut self, place: u32) {
        let word = place as usize / 64;
        if self.words.len() <= word {
            self.words.resize(word + 1, 0);
        }
        self.words[word] |= 1 << (place % 64);
        self.first_word = self.first_word.min(word);
    }

    #[inline]
    pub fn remove(&mut self, place: u32) {
        if let Some(word) = self.words.get_mut(place as usize / 64) {
            *word &= !(1 << (place % 64));
        }
    }

    #[inline]
    pub fn oldest(&mut self) -> Option<u32> {
        while *self.words.get(self.first_word)? == 0 {
            self.first_word += 1;
        }
        Some(64 * self.first_word as u32 + self.words[self.first_word].trailing_zeros())
    }
}
