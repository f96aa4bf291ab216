//! What a column's name says of its unit.

use super::number;
use super::vocabulary::has_word;

const SIZES: [(&str, u64); 7] = [
    ("kb kbytes kilobytes", 1000),
    ("kib", 1 << 10),
    ("mb mbytes megabytes", 1_000_000),
    ("mib", 1 << 20),
    ("gb gigabytes", 1_000_000_000),
    ("gib", 1 << 30),
    ("sectors", 512),
];
/// With their names among `time::UNITS`. nginx's `msec` is in seconds, so it is not here.
const TIMES: [(&str, &str); 4] = [
    ("s sec secs seconds", "s"),
    ("ms millis milliseconds", "ms"),
    ("us usec usecs micros microseconds", "us"),
    ("ns nsec nanos nanoseconds", "ns"),
];

/// Bytes in the unit of a size, where the name has one.
pub fn of_size(name: &str) -> Option<u64> {
    // The capitals of KiB would otherwise begin words.
    let lower = name.to_ascii_lowercase();
    SIZES.iter().find(|(words, _)| has_word(name, words) || has_word(&lower, words)).map(|unit| unit.1)
}

pub fn of_time(name: &str) -> Option<&'static str> {
    TIMES.iter().find(|(words, _)| has_word(name, words)).map(|unit| unit.1)
}

/// Whether it names the size of the object, as opposed to that of the request, a header or a name.
pub fn is_size(name: &str) -> bool {
    let of_another = "request req received recv input output cs header headers key overhead id name path url uri";
    let has_unit = of_size(name).is_some();
    // "Size in kB" tells of no input.
    let is_input = has_word(name, "in") && !has_unit;
    (has_word(name, "bytes size length") || has_unit) && !has_word(name, of_another) && !is_input
}

/// The number of a cell such as `Length 8900`.
pub fn labelled_size(cell: &[u8]) -> Option<u64> {
    let end = cell.iter().position(|byte| b" =:".contains(byte))?;
    number::whole(&cell[end + 1..]).filter(|_| std::str::from_utf8(&cell[..end]).is_ok_and(is_size))
}
