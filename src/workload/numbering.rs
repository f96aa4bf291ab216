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

/// Open addressing with linear probing. Keys must be well-mixed hashes.
pub struct Numbering {
    entries: Vec<Entry>,
    count: usize,
}

impl Numbering {
    pub fn new() -> Self {
        Self { entries: vec![VACANT; 4096], count: 0 }
    }

    pub fn count(&self) -> usize {
        self.count
    }

    /// Each key and its number.
    pub fn iter(&self) -> impl Iterator<Item = (u64, u32)> {
        self.entries.iter().map(|entry| (entry.key, entry.number)).filter(|&(_, number)| number != VACANT.number)
    }

    /// Where the key is, or else where it belongs.
    #[inline]
    fn place(&self, key: u64) -> usize {
        let mask = self.entries.len() - 1;
        let mut place = key as usize & mask;
        while self.entries[place].key != key && self.entries[place].number != VACANT.number {
            place = (place + 1) & mask;
        }
        place
    }

    pub fn number(&mut self, keys: &[u64], numbers: &mut [u32]) {
        while 8 * (self.count + keys.len()) > 5 * self.entries.len() {
            self.rebuild(2 * self.entries.len(), |entry| Some(entry.number));
        }
        // No branch here depends on what is read, so the reads overlap; most keys are at their first place.
        let mask = self.entries.len() - 1;
        for (&key, number) in keys.iter().zip(numbers.iter_mut()) {
            let entry = self.entries[key as usize & mask];
            *number = entry.number | u32::from(entry.key != key).wrapping_neg();
        }
        for (&key, number) in keys.iter().zip(numbers).filter(|(_, number)| **number == VACANT.number) {
            let place = self.place(key);
            if self.entries[place].number == VACANT.number {
                self.entries[place] = Entry { key, number: self.count as u32 };
                self.count += 1;
            }
            *number = self.entries[place].number;
        }
    }

    /// Keeps the keys that `keep` picks, in their order. Returns each old number's new one, if it has one.
    pub fn retain(&mut self, keep: impl Fn(u64) -> bool) -> Vec<Option<u32>> {
        let mut renumbered = vec![None; self.count];
        self.iter().filter(|&(key, _)| keep(key)).for_each(|(_, number)| renumbered[number as usize] = Some(0));
        renumbered.iter_mut().flatten().zip(0..).for_each(|(number, next)| *number = next);
        self.count = renumbered.iter().flatten().count();
        self.rebuild((2 * self.count).next_power_of_two().max(4096), |entry| renumbered[entry.number as usize]);
        renumbered
    }

    fn rebuild(&mut self, length: usize, number: impl Fn(Entry) -> Option<u32>) {
        for entry in std::mem::replace(&mut self.entries, vacant(length)) {
            if let Some(number) = Some(entry).filter(|entry| entry.number != VACANT.number).and_then(&number) {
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
