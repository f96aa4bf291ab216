//! Numbers keys from 0 as they first appear.
//!
//! With millions of keys nearly every look-up misses the processor's cache, and that is most of the time
//! that reading a trace takes. A general hash table misses twice, one after the other. This one misses
//! once, fetches ahead so that the misses overlap, and keeps the popular keys where they are looked for first.

use std::hint::{black_box, select_unpredictable};

/// A vacant slot has the key 0, which is small and so never in the table.
#[derive(Clone, Copy, Default)]
#[repr(C, packed(4))]
struct Slot {
    key: u64,
    number: u32,
}

const VACANT: u32 = u32::MAX;
const FEWEST_SLOTS: usize = 4096;

/// Keys whose places are worked out together.
const GROUP: usize = 512;
/// A processor drops hints to fetch that come all at once, so each is given so many keys before its turn.
const HINTS_AHEAD: usize = 32;
/// Most searches end within so many slots after their first, which may be in the next cache line.
const USUAL_REACH: usize = 2;

/// Keys below this index an array, which is far smaller than the table. Many traces number their objects.
const SMALL: u64 = 1 << 22;

/// For sampling.
pub fn hash(key: u64) -> u64 {
    xxhash_rust::xxh3::xxh3_64(&key.to_le_bytes())
}

pub struct Numbering {
    of_small: Vec<u32>,
    /// For the other keys. One whose slot is taken goes to the next.
    slots: Vec<Slot>,
    in_slots: usize,
    count: usize,
}

/// A key with its bits spread evenly, unless it is small. No two keys become the same, and no large one small.
#[derive(Clone, Copy)]
pub struct Spread(u64);

/// Two odd numbers, and their inverses modulo 2⁶⁴.
const FACTORS: [u64; 2] = [0x9E37_79B9_7F4A_7C15, 0xBF58_476D_1CE4_E5B9];
const INVERSES: [u64; 2] = [0xF1DE_83E1_9937_733D, 0x96DE_1B17_3F11_9089];

impl Spread {
    #[inline]
    pub fn of(key: u64) -> Self {
        let round = |key: u64, factor: u64| (key ^ key >> 32).wrapping_mul(factor);
        Self(among_large(key, |key| round(round(key, FACTORS[0]), FACTORS[1])))
    }

    fn key(self) -> u64 {
        let round = |key: u64, inverse: u64| key.wrapping_mul(inverse) ^ key.wrapping_mul(inverse) >> 32;
        among_large(self.0, |key| round(round(key, INVERSES[1]), INVERSES[0]))
    }
}

/// A permutation of all keys, repeated until it is one of the large keys alone.
#[inline(always)]
fn among_large(mut key: u64, permuted: impl Fn(u64) -> u64) -> u64 {
    if key < SMALL {
        return key;
    }
    loop {
        key = permuted(key);
        if key >= SMALL {
            return key;
        }
    }
}

/// By the high bits, so that a larger table keeps the order and is filled from front to back.
#[inline(always)]
fn first_place(slots: &[Slot], spread: u64) -> usize {
    (spread >> (64 - slots.len().trailing_zeros())) as usize
}

/// Where a key is, or the vacant slot where it would go.
#[inline(always)]
fn search(slots: &[Slot], mut place: usize, key: u64) -> usize {
    // One test for both, as either is hard to predict.
    while (slots[place].key ^ key).min(slots[place].key) != 0 {
        place = (place + 1) & (slots.len() - 1);
    }
    place
}

/// A large key's number, which is `next` if the key is new. A key that comes again swaps into its first place.
#[inline(always)]
fn find_or_add(slots: &mut [Slot], first: usize, key: u64, next: u32) -> u32 {
    let found = search(slots, first, key);
    let is_new = slots[found].key == 0;
    let (number, place) =
        (select_unpredictable(is_new, next, slots[found].number), select_unpredictable(is_new, found, first));
    slots[found] = slots[place];
    slots[place] = Slot { key, number };
    number
}

/// A table is at most five eighths full.
fn slots_for(keys: usize) -> usize {
    (keys + 3 * keys / 5).next_power_of_two().max(FEWEST_SLOTS)
}

/// Asks the processor to fetch a search's slots, if it can be asked.
#[inline(always)]
#[allow(unsafe_code)]
fn hint(_slots: &[Slot], _first: usize) {
    #[cfg(target_arch = "x86_64")]
    for place in [_first, _first + USUAL_REACH] {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        // SAFETY: every x86-64 processor has this instruction, which takes any address and changes no memory.
        unsafe { _mm_prefetch::<_MM_HINT_T0>(_slots.as_ptr().wrapping_add(place).cast()) }
    }
}

impl Default for Numbering {
    fn default() -> Self {
        Self { of_small: Vec::new(), slots: vec![Slot::default(); FEWEST_SLOTS], in_slots: 0, count: 0 }
    }
}

impl Numbering {
    pub fn count(&self) -> usize {
        self.count
    }

    fn large(&self) -> impl Iterator<Item = (u64, u32)> {
        self.slots.iter().filter(|slot| slot.key != 0).map(|slot| (Spread(slot.key).key(), slot.number))
    }

    /// Each key and its number.
    pub fn iter(&self) -> impl Iterator<Item = (u64, u32)> {
        (0..).zip(self.of_small.iter().copied()).filter(|&(_, number)| number != VACANT).chain(self.large())
    }

    pub fn number(&mut self, keys: &[Spread], numbers: &mut [u32]) {
        let mut others = [0; GROUP];
        for (start, numbers) in (0..).step_by(GROUP).zip(numbers.chunks_mut(GROUP)) {
            let needed = slots_for(self.in_slots + numbers.len());
            if needed > self.slots.len() {
                self.rebuild(needed, Some);
            }
            let group = &keys[start..start + numbers.len()];
            let ahead = keys.get(start + HINTS_AHEAD..start + HINTS_AHEAD + group.len());
            if ahead.is_none() || !cfg!(target_arch = "x86_64") || group[0].0 < SMALL {
                self.fetch(group);
            }
            let listed = self.look_up(group, ahead.unwrap_or(group), numbers, &mut others);
            self.add(group, numbers, &others[..listed]);
        }
    }

    /// Reads the keys' places, in a loop so short that the reads overlap.
    #[inline(never)]
    fn fetch(&self, keys: &[Spread]) {
        if keys[0].0 < SMALL {
            black_box(keys.iter().fold(0, |all, key| all ^ self.of_small.get(key.0 as usize).unwrap_or(&0)));
        } else {
            let number_at = |place: usize| self.slots[place & (self.slots.len() - 1)].number;
            let places = keys.iter().map(|key| first_place(&self.slots, key.0));
            black_box(places.fold(0, |all, place| all ^ number_at(place) ^ number_at(place + USUAL_REACH)));
        }
    }

    /// Most keys are known and in their first place. This finds those, and lists the others. Returns how many they are.
    #[inline(never)]
    fn look_up(&self, keys: &[Spread], ahead: &[Spread], numbers: &mut [u32], others: &mut [u16; GROUP]) -> usize {
        let (slots, mut listed) = (&self.slots[..], 0);
        for (index, ((&Spread(key), &Spread(later)), number)) in keys.iter().zip(ahead).zip(numbers).enumerate() {
            let is_found = if key < SMALL {
                *number = self.of_small.get(key as usize).copied().unwrap_or(VACANT);
                *number != VACANT
            } else {
                hint(slots, first_place(slots, later));
                let slot = slots[first_place(slots, key)];
                *number = slot.number;
                slot.key == key
            };
            others[listed % GROUP] = index as u16;
            listed += usize::from(!is_found);
        }
        listed
    }

    #[inline(never)]
    fn add(&mut self, keys: &[Spread], numbers: &mut [u32], others: &[u16]) {
        let (mut next, mut in_slots) = (self.count as u32, self.in_slots);
        for index in others.iter().map(|&index| usize::from(index)) {
            let Spread(key) = keys[index];
            let number = if key < SMALL {
                self.find_or_add_small(key as usize, next)
            } else {
                let first = first_place(&self.slots, key);
                let number = find_or_add(&mut self.slots, first, key, next);
                in_slots += usize::from(number == next);
                number
            };
            numbers[index] = number;
            next += u32::from(number == next);
        }
        (self.count, self.in_slots) = (next as usize, in_slots);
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
        self.in_slots = self.large().filter_map(|(_, number)| renumber(number)).count();
        self.rebuild(slots_for(self.in_slots), renumber);
        renumbered
    }

    #[inline(never)]
    fn rebuild(&mut self, length: usize, renumber: impl Fn(u32) -> Option<u32>) {
        let old = std::mem::replace(&mut self.slots, vec![Slot::default(); length]);
        let (slots, mut packed) = (&mut self.slots[..], [Slot::default(); GROUP]);
        for some in old.chunks(GROUP) {
            // A vacant slot is copied too and then overwritten, which takes no branch.
            let mut end = 0;
            for &slot in some {
                packed[end % GROUP] = slot;
                end += usize::from(slot.key != 0);
            }
            for &Slot { key, number } in &packed[..end] {
                if let Some(number) = renumber(number) {
                    slots[search(slots, first_place(slots, key), key)] = Slot { key, number };
                }
            }
        }
    }
}
