//! A time line on which each object stands at its latest request, with the space taken from any position on.
//!
//! A position is one bit, so that millions of them stay in the processor's cache. Above the words of 64
//! are levels of sums, each over 16 cells of the level below.

const WORD: usize = 64;
const FAN: usize = 16;

/// Sixteen zeros and then ones: a window on it selects the cells after one.
static LATER: [u64; 2 * FAN] = {
    let mut masks = [0; 2 * FAN];
    let mut index = FAN;
    while index < 2 * FAN {
        masks[index] = u64::MAX;
        index += 1;
    }
    masks
};

pub struct Depths {
    taken: Vec<u64>,
    /// The space at each position. Empty if every object takes 1.
    spaces: Vec<u64>,
    /// The first level has a cell for each word.
    levels: Vec<Vec<u64>>,
    end: usize,
}

impl Depths {
    pub fn new(positions: usize, sized: bool) -> Self {
        let words = positions.div_ceil(WORD);
        let lengths = std::iter::successors(Some(words), |&length| (length > FAN).then(|| length.div_ceil(FAN)));
        let levels = lengths.map(|length| vec![0; length.next_multiple_of(FAN)]).collect();
        Self { taken: vec![0; words], spaces: vec![0; if sized { words * WORD } else { 0 }], levels, end: 0 }
    }

    /// The position that `push` takes next.
    pub fn end(&self) -> usize {
        self.end
    }

    pub fn has_room_for(&self, positions: usize) -> bool {
        self.end + positions <= self.taken.len() * WORD
    }

    #[inline]
    pub fn push(&mut self, space: u64) {
        let mut cell = self.end / WORD;
        self.taken[cell] |= 1 << (self.end % WORD);
        if let Some(own) = self.spaces.get_mut(self.end) {
            *own = space;
        }
        for level in &mut self.levels {
            level[cell] += space;
            cell /= FAN;
        }
        self.end += 1;
    }

    /// Empties a position, and returns the space that was at it and after it.
    #[inline]
    pub fn take(&mut self, position: usize) -> u64 {
        let (mut cell, bit) = (position / WORD, position % WORD);
        let (mut depth, space) = match self.spaces.get_mut(position..(cell + 1) * WORD) {
            Some(spaces) => (spaces.iter().sum(), std::mem::take(&mut spaces[0])),
            None => (u64::from((self.taken[cell] >> bit).count_ones()), 1),
        };
        self.taken[cell] &= !(1 << bit);
        for level in &mut self.levels {
            // A masked sum of fixed length has no branch to mispredict.
            let (cells, masks) = (&level.as_chunks::<FAN>().0[cell / FAN], &LATER[FAN - 1 - cell % FAN..][..FAN]);
            depth += cells.iter().zip(masks).map(|(cell, mask)| cell & mask).sum::<u64>();
            level[cell] -= space;
            cell /= FAN;
        }
        depth
    }

    /// Moves every object down to close the gaps, so that memory follows the objects and not the requests.
    pub fn close_gaps<'a>(&mut self, positions: impl Iterator<Item = &'a mut u32>) {
        let mut count = 0;
        let count_before = |word: &u64| {
            count += word.count_ones();
            count - word.count_ones()
        };
        let before: Vec<u32> = self.taken.iter().map(count_before).collect();
        for position in positions {
            let (word, bit) = (*position as usize / WORD, *position as usize % WORD);
            *position = before[word] + (self.taken[word] & ((1 << bit) - 1)).count_ones();
        }
        let old = std::mem::replace(self, Self::new(self.taken.len() * WORD, !self.spaces.is_empty()));
        let spaces = old.spaces.into_iter().filter(|&space| space > 0).chain(std::iter::repeat(1));
        spaces.take(count as usize).for_each(|space| self.push(space));
    }
}
