//! What the allocator of Redis and Valkey hands out.

/// jemalloc's classes: multiples of 16 up to 128, and then four for each doubling.
pub fn allocated(bytes: u64) -> u64 {
    if bytes <= 8 { 8 } else { bytes.next_multiple_of((bytes.next_power_of_two() / 8).max(16)) }
}

/// A Redis string has a header that grows with its length, and a terminator.
pub fn string(length: u64) -> u64 {
    let header = match length {
        0..32 => 1,
        32..0x100 => 3,
        0x100..0x1_0000 => 5,
        0x1_0000..0x1_0000_0000 => 9,
        _ => 17,
    };
    allocated(header + length + 1)
}
