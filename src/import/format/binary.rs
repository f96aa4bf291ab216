//! Records of a fixed length: libCacheSim's oracleGeneral, with u32 time, u64 id, u32 size and i64 next access,
//! little-endian; and bare keys of 32 or 64 bits.

use hashbrown::HashMap;

pub const ORACLE: &str = "oracleGeneral";
pub const RECORD: usize = 24;
pub const FORMATS: [&str; 5] = [ORACLE, "u32be", "u32le", "u64be", "u64le"];

pub fn is_binary(head: &[u8]) -> bool {
    // A text file may have a stray zero; a record always has some.
    let starts_like_one =
        head[..head.len().min(RECORD)].contains(&0) && head.as_chunks::<RECORD>().0.iter().all(is_plausible);
    starts_like_one || head.iter().filter(|&&byte| byte == 0).count() > head.len() / 8 || is_noise(head)
}

/// Text has few control characters, and a picture or an unknown archive many.
fn is_noise(head: &[u8]) -> bool {
    head.iter().filter(|&&byte| byte < 8 || (14..26).contains(&byte)).count() > 2 + head.len() / 32
}

/// A next access is a position, or a mark for none.
fn is_plausible(record: &[u8; RECORD]) -> bool {
    let next = fields(record)[3] as i64;
    (-2..1 << 44).contains(&next) || next >= i64::MAX - 1
}

#[inline]
pub fn fields(record: &[u8; RECORD]) -> [u64; 4] {
    let field = |start: usize, length: usize| {
        let mut bytes = [0; 8];
        bytes[..length].copy_from_slice(&record[start..start + length]);
        u64::from_le_bytes(bytes)
    };
    [field(0, 4), field(4, 8), field(12, 4), field(16, 8)]
}

/// Whether words of this width recur at any distance, as requests do. A field of a longer record recurs only at
/// multiples of the record's length, and the high half of a wider key is the same again and again.
fn holds_keys(head: &[u8], width: usize) -> bool {
    let mut latest: HashMap<&[u8], (usize, usize)> = HashMap::new();
    let mut distances: Vec<usize> = Vec::new();
    for (place, word) in head.chunks_exact(width).enumerate() {
        let (last_place, count) = latest.entry(word).or_insert((place, 0));
        if *count > 0 {
            distances.push(place - *last_place);
        }
        (*last_place, *count) = (place, *count + 1);
    }
    let commonest = latest.values().map(|(_, count)| *count).max().unwrap_or(0);
    let is_spread =
        |period: usize| 4 * distances.iter().filter(|&distance| distance % period != 0).count() > distances.len();
    distances.len() >= 10 && 20 * commonest < 9 * (head.len() / width) && [2, 3, 5].into_iter().all(is_spread)
}

pub fn detect(head: &[u8]) -> Option<&'static str> {
    let records = head.as_chunks::<RECORD>().0;
    let is_oracle = records.iter().all(is_plausible);
    let falls = records.windows(2).filter(|pair| fields(&pair[1])[0] < fields(&pair[0])[0]).count();
    if is_oracle && 10 * falls <= records.len() {
        return Some(ORACLE);
    }
    // The order of the bytes changes no count, only how the preview shows a key.
    let is_little = |width: usize| {
        let zeros = |at: usize| head.iter().skip(at).step_by(width).filter(|&&byte| byte == 0).count();
        zeros(width - 1) > zeros(0)
    };
    match [4, 8].into_iter().find(|&width| holds_keys(head, width)) {
        Some(4) => Some(if is_little(4) { "u32le" } else { "u32be" }),
        Some(_) => Some(if is_little(8) { "u64le" } else { "u64be" }),
        None => is_oracle.then_some(ORACLE),
    }
}

#[inline]
pub fn bare_key(word: &[u8], is_little: bool) -> u64 {
    let append = |key: u64, &byte: &u8| key << 8 | u64::from(byte);
    if is_little { word.iter().rev().fold(0, append) } else { word.iter().fold(0, append) }
}
