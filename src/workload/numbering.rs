//! Numbers keys from 0 as they first appear.
//!
//! With millions of keys nearly every look-up misses the processor's cache, and that is most of the time
//! that reading a trace takes. A general hash table misses twice, one after the other. This one misses
//! once, and takes keys in batches so that the misses overlap.

/// In 12 bytes, where a tuple would be padded to 16.
#[derive(Clone, Copy)]
#[repr(C, packed(4))]
struct Entry {
    key: u64,
    number: u32,
}

const VACANT: Entry = Entry { key: 0, number: u32::MAX };

/// Keys below this index an array, which is a sixth of the table's size. Many traces number their objects.
const SMALL: u64 = 1 << 22;

pub fn hash(key: u64) -> u64 {
    xxhash_rust::xxh3::xxh3_64(&key.to_le_bytes())
}

pub struct Numbering {
    of_small: Vec<u32>,
    /// Open addressing with linear probing, for the other keys.
    entries: Vec<Entry>,
    in_entries: usize,
    count: usize,
}

impl Numbering {
    pub fn new() -> Self {
        Self { of_small: Vec::new(), entries: vec![VACANT; 4096], in_entries: 0, count: 0 }
    }

    pub fn count(&self) -> usize {
        self.count
    }

    /// Each key and its number.
    pub fn iter(&self) -> impl Iterator<Item = (u64, u32)> {
        let large = self.entries.iter().map(|entry| (entry.key, entry.number));
        (0..).zip(self.of_small.iter().copied()).chain(large).filter(|&(_, number)| number != VACANT.number)
    }

    #[inline]
    fn first_place(&self, key: u64) -> usize {
        hash(key) as usize & (self.entries.len() - 1)
    }

    /// Where a large key is, or else where it belongs.
    #[inline]
    fn place(&self, key: u64) -> usize {
        let mut place = self.first_place(key);
        while self.entries[place].key != key && self.entries[place].number != VACANT.number {
            place = (place + 1) & (self.entries.len() - 1);
        }
        place
    }

    pub fn number(&mut self, keys: &[u64], numbers: &mut [u32]) {
        while 8 * (self.in_entries + keys.len()) > 5 * self.entries.len() {
            self.rebuild(2 * self.entries.len(), Some);
        }
        // No branch here depends on what is read, so the reads overlap; most keys are at their first place.
        for (&key, number) in keys.iter().zip(numbers.iter_mut()) {
            *number = if key < self.of_small.len() as u64 {
                self.of_small[key as usize]
            } else {
                let entry = self.entries[self.first_place(key)];
                entry.number | u32::from(entry.key != key).wrapping_neg()
            };
        }
        for (&key, number) in keys.iter().zip(numbers).filter(|(_, number)| **number == VACANT.number) {
            *number = self.find_or_add(key);
            self.count += usize::from(*number as usize == self.count);
        }
    }

    fn find_or_add(&mut self, key: u64) -> u32 {
        let next = self.count as u32;
        if key < SMALL {
            if key as usize >= self.of_small.len() {
                self.of_small.resize((key as usize + 1).next_power_of_two(), VACANT.number);
            }
            let number = &mut self.of_small[key as usize];
            *number = next.min(*number);
            return *number;
        }
        let place = self.place(key);
        if self.entries[place].number == VACANT.number {
            self.entries[place] = Entry { key, number: next };
            self.in_entries += 1;
        }
        self.entries[place].number
    }

    /// Keeps the keys that `keep` picks, in their order. Returns each old number's new one, if it has one.
    pub fn retain(&mut self, keep: impl Fn(u64) -> bool) -> Vec<Option<u32>> {
        let mut renumbered = vec![None; self.count];
        self.iter().filter(|&(key, _)| keep(key)).for_each(|(_, number)| renumbered[number as usize] = Some(0));
        renumbered.iter_mut().flatten().zip(0..).for_each(|(number, next)| *number = next);
        self.count = renumbered.iter().flatten().count();
        let renumber = |number: u32| renumbered.get(number as usize).copied().flatten();
        self.of_small.iter_mut().for_each(|number| *number = renumber(*number).unwrap_or(VACANT.number));
        self.in_entries = self.entries.iter().filter_map(|entry| renumber(entry.number)).count();
        self.rebuild((2 * self.in_entries).next_power_of_two().max(4096), renumber);
        renumbered
    }

    fn rebuild(&mut self, length: usize, renumber: impl Fn(u32) -> Option<u32>) {
        for entry in std::mem::replace(&mut self.entries, vacant(length)) {
            if let Some(number) = Some(entry.number).filter(|&number| number != VACANT.number).and_then(&renumber) {
                let place = self.place(entry.key);
                self.entries[place] = Entry { number, ..entry };
            }
        }
    }
}

fn vacant(length: usize) -> Vec<Entry> {
    let mut entries: Vec<Entry> = Vec::with_capacity(length);
    // With small pages nearly every look-up also misses the table of addresses.
    #[cfg(target_os = "linux")]
    {
        const HUGE_PAGE: usize = 2 << 20;
        let start = entries.as_mut_ptr().cast::<u8>();
        let skipped = start.align_offset(HUGE_PAGE);
        if let Some(bytes) = (length * size_of::<Entry>()).checked_sub(skipped) {
            // SAFETY: the range is within the allocation, and this advice changes no contents.
            unsafe { libc::madvise(start.add(skipped).cast(), bytes - bytes % HUGE_PAGE, libc::MADV_HUGEPAGE) };
        }
    }
    entries.resize(length, VACANT);
    entries
}
