//! Valkey 9 with jemalloc. It keeps a key inside its value's object, and its hash tables have no entry for each key.

use super::jemalloc::{allocated, string};
use super::{Contents, Model, StorageModel, redis};

/// What an empty Valkey with one client uses.
const AT_REST: u64 = 1_000_000;
/// A table's buckets, over the keys in it. A bucket of 64 bytes holds seven, and is seldom full.
const TABLE_BYTES_A_KEY: f64 = 13.7;
/// An object of up to this size has its value inside it too.
const LARGEST_EMBEDDED: u64 = 128;

pub const MODEL: Model = Model {
    name: "valkey",
    label: "Valkey 9",
    footprint,
    objects_in,
    storage: StorageModel { cost, ..redis::MODEL.storage },
    ..redis::MODEL
};

fn footprint(Contents { key, value, expires, .. }: Contents) -> u64 {
    let key_header = if key < 32 { 2 } else { 4 };
    let with_key = 8 + if expires { 8 } else { 0 } + key_header + key + 1;
    let embedded = with_key + 3 + value + 1;
    if embedded <= LARGEST_EMBEDDED { allocated(embedded) } else { allocated(with_key + 8) + string(value) }
}

fn cost(contents: Contents) -> u64 {
    footprint(contents) + (contents.tables() as f64 * TABLE_BYTES_A_KEY).round() as u64
}

fn objects_in(contents: Contents, memory: u64) -> u64 {
    let each = footprint(contents) as f64 + contents.tables() as f64 * TABLE_BYTES_A_KEY;
    (memory.saturating_sub(AT_REST) as f64 / each) as u64
}
