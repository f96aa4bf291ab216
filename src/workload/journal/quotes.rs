//! Some of a log's lines as they were written, to be shown as evidence. A long log keeps stretches of them, evenly
//! spread, so that a line is mostly kept with those just before it.

use super::entry::Texts;

const LINES_A_STRETCH: usize = 2048;

pub struct Quotes {
    stretches: Vec<Texts>,
    /// One stretch in so many is kept.
    thinning: usize,
    lines: usize,
    pub bytes: u64,
    most_bytes: u64,
}

impl Quotes {
    pub fn new(most_bytes: u64) -> Self {
        Self { stretches: Vec::new(), thinning: 1, lines: 0, bytes: 0, most_bytes }
    }

    /// The number that the next line will have.
    pub fn next_line(&self) -> u32 {
        self.lines.min(u32::MAX as usize) as u32
    }

    pub fn push(&mut self, line: &[u8]) {
        let (stretch, place) = (self.lines / LINES_A_STRETCH, self.lines % LINES_A_STRETCH);
        self.lines += 1;
        if !stretch.is_multiple_of(self.thinning) {
            return;
        }
        self.stretches.extend((place == 0).then(Texts::default));
        self.stretches[stretch / self.thinning].push(line);
        self.bytes += line.len() as u64;
        if self.bytes > self.most_bytes && self.stretches.len() > 1 {
            self.stretches = std::mem::take(&mut self.stretches).into_iter().step_by(2).collect();
            self.bytes = self.stretches.iter().map(|stretch| stretch.bytes.len() as u64).sum();
            self.thinning *= 2;
        }
    }

    pub fn get(&self, line: u32) -> Option<&[u8]> {
        let (stretch, place) = (line as usize / LINES_A_STRETCH, line as usize % LINES_A_STRETCH);
        let kept = self.stretches.get(stretch / self.thinning).filter(|_| stretch.is_multiple_of(self.thinning))?;
        (place < kept.count()).then(|| kept.get(place))
    }
}
