//! A time line on which each object stands at its latest request, with the space taken from any position on.
//!
//! A position is one bit, so that millions of them stay in the processor's cache. Above the words of 64
//! are levels of cells in blocks of 16, each block under one cell of the next level. A cell has the space
//! under the later cells of its block.

const WORD: usize = 64;
const FAN: usize = 16;

/// Sixteen times all ones, and then zeros: a window on it selects the cells before one.
static EARLIER: [u64; 2 * FAN] = {
    let mut masks = [0; 2 * FAN];
    let mut index = 0;
    while index < FAN {
        masks[index] = u64::MAX;
        index += 1;
    }
    masks
};

pub struct Depths {
    taken: Vec<u64>,
    /// The space at each position. Empty if every object takes 1.
    spaces: Vec<u64>,
    /// The first level has a cell for each word that `end` has passed.
    levels: Vec<Vec<u64>>,
    end: usize,
    /// The space in the word that `end` is in.
    open: u64,
}

impl Depths {
    pub fn new(positions: usize, sized: bool) -> Self {
        let words = positions.div_ceil(WORD);
        let lengths = std::iter::successors(Some(words), |&length| (length > FAN).then(|| length.div_ceil(FAN)));
        let levels = lengths.map(|length| vec![0; length.next_multiple_of(FAN)]).collect();
        Self { taken: vec![0; words], spaces: vec![0; if sized { words * WORD } else { 0 }], levels, end: 0, open: 0 }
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
        self.open += space;
        self.end += 1;
        if self.end.is_multiple_of(WORD) {
            for level in &mut self.levels {
                level[cell - cell % FAN..cell].iter_mut().for_each(|earlier| *earlier += self.open);
                cell /= FAN;
            }
            self.open = 0;
        }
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
        if cell == self.end / WORD {
            self.open -= space;
            return depth;
        }
        for level in &mut self.levels {
            // Loops of fixed length have no branch to mispredict.
            let (cells, masks) = (&mut level.as_chunks_mut::<FAN>().0[cell / FAN], &EARLIER[FAN - cell % FAN..][..FAN]);
            depth += cells[cell % FAN];
            cells.iter_mut().zip(masks).for_each(|(cell, mask)| *cell -= space & mask);
            cell /= FAN;
        }
        depth + self.open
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
