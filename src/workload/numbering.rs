//! Numbers keys from 0 as they first appear.
//!
//! With millions of keys nearly every look-up misses the processor's cache, and that is most of the time
//! that reading a trace takes. A general hash table misses twice, one after the other. This one misses
//! once, fetches ahead so that the misses overlap, and does not branch on whether a key is new.

use std::hint::{black_box, select_unpredictable};

const SLOTS: usize = 5;
/// The table doubles at this many keys for each bucket.
const FULLEST: usize = 3;

/// One cache line. A vacant slot has the key 0, which is small and so never in the table.
#[derive(Clone, Copy, Default)]
#[repr(C, align(64))]
struct Bucket {
    keys: [u64; SLOTS],
    numbers: [u32; SLOTS],
    used: u32,
}

const VACANT: u32 = u32::MAX;

impl Bucket {
    #[inline(always)]
    fn number_of(&self, key: u64) -> u32 {
        (0..SLOTS).fold(VACANT, |found, slot| select_unpredictable(self.keys[slot] == key, self.numbers[slot], found))
    }
}

/// Keys whose places are worked out together.
const GROUP: usize = 512;
/// A processor drops hints to fetch that come all at once, so each is given so many keys before its turn.
const HINTS_AHEAD: usize = 48;

/// Keys below this index an array, which is far smaller than the table. Many traces number their objects.
const SMALL: u64 = 1 << 22;

/// For sampling.
pub fn hash(key: u64) -> u64 {
    xxhash_rust::xxh3::xxh3_64(&key.to_le_bytes())
}

pub struct Numbering {
    of_small: Vec<u32>,
    /// For the other keys. What does not fit a bucket goes to the next.
    buckets: Vec<Bucket>,
    in_buckets: usize,
    count: usize,
}

/// Its high bits choose the bucket, so that a larger table keeps the order and is filled from front to back.
#[inline]
fn mixed(key: u64) -> u64 {
    let once = (key ^ key >> 32).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    (once ^ once >> 29).wrapping_mul(0xBF58_476D_1CE4_E5B9)
}

#[inline]
fn first_place(buckets: &[Bucket], key: u64) -> usize {
    (mixed(key) >> (64 - buckets.len().trailing_zeros())) as usize
}

/// A large key's number, which is `next` if the key is new. `place` is its first.
#[inline(always)]
fn find_or_add(buckets: &mut [Bucket], mut place: usize, key: u64, next: u32) -> u32 {
    let mask = buckets.len() - 1;
    loop {
        let bucket = &mut buckets[place];
        let mut slot = bucket.used as usize;
        for other in 0..SLOTS {
            slot = select_unpredictable(bucket.keys[other] == key, other, slot);
        }
        if slot < SLOTS {
            let is_new = slot == bucket.used as usize;
            let number = select_unpredictable(is_new, next, bucket.numbers[slot]);
            (bucket.keys[slot], bucket.numbers[slot]) = (key, number);
            bucket.used += u32::from(is_new);
            return number;
        }
        place = (place + 1) & mask;
    }
}

fn entries(buckets: &[Bucket]) -> impl Iterator<Item = (u64, u32)> {
    buckets.iter().flat_map(|bucket| (0..bucket.used as usize).map(|slot| (bucket.keys[slot], bucket.numbers[slot])))
}

/// Asks the processor to fetch a bucket, if it can be asked.
#[inline(always)]
fn hint(_bucket: *const Bucket) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: every x86-64 processor has this instruction, and it changes no memory.
    unsafe {
        std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T0 }>(_bucket.cast());
    }
}

impl Default for Numbering {
    fn default() -> Self {
        Self { of_small: Vec::new(), buckets: vacant(1024), in_buckets: 0, count: 0 }
    }
}

impl Numbering {
    pub fn count(&self) -> usize {
        self.count
    }

    /// Each key and its number.
    pub fn iter(&self) -> impl Iterator<Item = (u64, u32)> {
        (0..).zip(self.of_small.iter().copied()).filter(|&(_, number)| number != VACANT).chain(entries(&self.buckets))
    }

    pub fn number(&mut self, keys: &[u64], numbers: &mut [u32]) {
        for (keys, numbers) in keys.chunks(GROUP).zip(numbers.chunks_mut(GROUP)) {
            while self.in_buckets + keys.len() > FULLEST * self.buckets.len() {
                self.rebuild(2 * self.buckets.len(), Some);
            }
            self.number_group(keys, numbers);
        }
    }

    fn number_group(&mut self, keys: &[u64], numbers: &mut [u32]) {
        let mut places = [0; GROUP + HINTS_AHEAD];
        places.iter_mut().zip(keys).for_each(|(place, &key)| *place = first_place(&self.buckets, key));
        self.fetch(keys, &places);
        // Most keys are known and in their first place. A loop that only reads finds those, and lists the others.
        let (mut others, mut listed) = ([0; GROUP], 0);
        for (index, (&key, places)) in keys.iter().zip(places.windows(HINTS_AHEAD + 1)).enumerate() {
            numbers[index] = if key < SMALL {
                self.of_small.get(key as usize).copied().unwrap_or(VACANT)
            } else {
                hint(self.buckets.as_ptr().wrapping_add(places[HINTS_AHEAD]));
                self.buckets[places[0]].number_of(key)
            };
            others[listed] = index;
            listed += usize::from(numbers[index] == VACANT);
        }
        for &index in &others[..listed] {
            let (key, next) = (keys[index], self.count as u32);
            numbers[index] = if key < SMALL {
                self.find_or_add_small(key as usize, next)
            } else {
                find_or_add(&mut self.buckets, places[index], key, next)
            };
            self.count += usize::from(numbers[index] == next);
            self.in_buckets += usize::from(numbers[index] == next && key >= SMALL);
        }
    }

    /// Begins to fetch the keys' places. Without hints it reads them all, in a loop so short that the reads overlap.
    #[inline]
    fn fetch(&self, keys: &[u64], places: &[usize]) {
        if keys.first().is_some_and(|&key| key < SMALL) {
            black_box(keys.iter().fold(0, |all, &key| all ^ self.of_small.get(key as usize).unwrap_or(&0)));
        } else if cfg!(target_arch = "x86_64") {
            places[..HINTS_AHEAD].iter().for_each(|&place| hint(&self.buckets[place]));
        } else {
            black_box(places.iter().fold(0, |all, &place| all ^ self.buckets[place].used));
        }
    }

    #[inline]
    fn find_or_add_small(&mut self, key: usize, next: u32) -> u32 {
        if key >= self.of_small.len() {
            self.of_small.resize((key + 1).next_power_of_two(), VACANT);
        }
        let number = &mut self.of_small[key];
        *number = next.min(*number);
        *number
    }

    /// Keeps the keys that `keep` picks, in their order. Returns each old number's new one, if it has one.
    pub fn retain(&mut self, keep: impl Fn(u64) -> bool) -> Vec<Option<u32>> {
        let mut renumbered = vec![None; self.count];
        self.iter().filter(|&(key, _)| keep(key)).for_each(|(_, number)| renumbered[number as usize] = Some(0));
        renumbered.iter_mut().flatten().zip(0..).for_each(|(number, next)| *number = next);
        self.count = renumbered.iter().flatten().count();
        let renumber = |number: u32| renumbered.get(number as usize).copied().flatten();
        self.of_small.iter_mut().for_each(|number| *number = renumber(*number).unwrap_or(VACANT));
        self.in_buckets = entries(&self.buckets).filter_map(|(_, number)| renumber(number)).count();
        self.rebuild((self.in_buckets / 2).next_power_of_two().max(1024), renumber);
        renumbered
    }

    fn rebuild(&mut self, length: usize, renumber: impl Fn(u32) -> Option<u32>) {
        let old = std::mem::replace(&mut self.buckets, vacant(length));
        for some in old.chunks(GROUP / SLOTS) {
            // Whole buckets are copied over each other's vacant ends, which takes no branch.
            let (mut packed, mut end) = ([(0, 0); GROUP], 0);
            for bucket in some {
                (0..SLOTS).for_each(|slot| packed[end + slot] = (bucket.keys[slot], bucket.numbers[slot]));
                end += bucket.used as usize;
            }
            for (key, number) in packed[..end].iter().filter_map(|&(key, number)| Some((key, renumber(number)?))) {
                self.add_new(key, number);
            }
        }
    }

    #[inline]
    fn add_new(&mut self, key: u64, number: u32) {
        let mut place = first_place(&self.buckets, key);
        while self.buckets[place].used as usize == SLOTS {
            place = (place + 1) & (self.buckets.len() - 1);
        }
        let bucket = &mut self.buckets[place];
        (bucket.keys[bucket.used as usize], bucket.numbers[bucket.used as usize]) = (key, number);
        bucket.used += 1;
    }
}

fn vacant(length: usize) -> Vec<Bucket> {
    let mut buckets: Vec<Bucket> = Vec::with_capacity(length);
    // With small pages nearly every look-up also misses the table of addresses.
    #[cfg(target_os = "linux")]
    {
        const HUGE_PAGE: usize = 2 << 20;
        let start = buckets.as_mut_ptr().cast::<u8>();
        let skipped = start.align_offset(HUGE_PAGE);
        if let Some(bytes) = (length * size_of::<Bucket>()).checked_sub(skipped) {
            // SAFETY: the range is within the allocation, and this advice changes no contents.
            unsafe { libc::madvise(start.add(skipped).cast(), bytes - bytes % HUGE_PAGE, libc::MADV_HUGEPAGE) };
        }
    }
    buckets.resize(length, Bucket::default());
    buckets
}
