//! How many objects a real server keeps in its memory setting: Redis 7.0 with jemalloc, and memcached 1.6, on a 64-bit
//! machine with default settings. `scripts/bench servers` measures both against this.

use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Server {
    Redis,
    Memcached,
}

/// What an empty Redis with one client uses.
const REDIS_AT_REST: u64 = 950_000;
/// A Redis hash table that has no memory to double in fills up to this load.
const FULLEST_TABLE: f64 = 1.618;
const POINTER: u64 = 8;
const SLAB_PAGE: u64 = 1 << 20;
const LARGEST_CHUNK: u64 = SLAB_PAGE / 2;
/// An item's header with its CAS number, the key's terminator and the value's line end.
const ITEM_OVERHEAD: u64 = 48 + 8 + 1 + 2;

/// Keys and values of one size each, in a server.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Contents {
    pub server: Server,
    pub key: u64,
    pub value: u64,
    /// Whether keys have a time to live, which Redis keeps in a second table.
    pub expires: bool,
}

/// jemalloc's classes: multiples of 16 up to 128, and then four for each doubling.
fn allocated(bytes: u64) -> u64 {
    if bytes <= 8 { 8 } else { bytes.next_multiple_of((bytes.next_power_of_two() / 8).max(16)) }
}

/// A Redis string has a header that grows with its length, and a terminator.
fn redis_string(length: u64) -> u64 {
    let header = match length {
        0..32 => 1,
        32..0x100 => 3,
        0x100..0x1_0000 => 5,
        0x1_0000..0x1_0000_0000 => 9,
        _ => 17,
    };
    allocated(header + length + 1)
}

/// memcached's classes start at 96 bytes and grow by a quarter.
fn chunk(bytes: u64) -> u64 {
    let classes = std::iter::successors(Some(96u64), |size| Some((size + size / 4).next_multiple_of(8)));
    let mut regular = classes.take_while(|&size| size + size / 4 < LARGEST_CHUNK);
    regular.find(|&size| size >= bytes).unwrap_or(LARGEST_CHUNK)
}

impl Server {
    pub fn label(self) -> &'static str {
        match self {
            Self::Redis => "Redis 7.0",
            Self::Memcached => "memcached 1.6",
        }
    }

    pub fn largest_value(self, key: u64) -> u64 {
        match self {
            Self::Redis => 512 << 20,
            Self::Memcached => SLAB_PAGE.saturating_sub(key + ITEM_OVERHEAD),
        }
    }

    /// The setting under which it holds next to nothing.
    pub fn least_memory(self) -> u64 {
        SLAB_PAGE
    }
}

impl Contents {
    /// The memory of one object, without its share of the hash tables.
    pub fn footprint(self) -> u64 {
        match self.server {
            Server::Redis => {
                // A short value shares one allocation with its 16-byte object.
                let value =
                    if self.value <= 44 { allocated(16 + 3 + self.value + 1) } else { 16 + redis_string(self.value) };
                self.tables() * allocated(3 * POINTER) + redis_string(self.key) + value
            }
            Server::Memcached => match ITEM_OVERHEAD + self.key + self.value {
                item if item <= LARGEST_CHUNK => chunk(item),
                item => LARGEST_CHUNK + chunk(item - LARGEST_CHUNK),
            },
        }
    }

    fn tables(self) -> u64 {
        1 + u64::from(self.expires)
    }

    pub fn objects_in(self, memory: u64) -> u64 {
        let footprint = self.footprint();
        match self.server {
            Server::Memcached if footprint > LARGEST_CHUNK => memory / SLAB_PAGE * SLAB_PAGE / footprint,
            Server::Memcached => memory / SLAB_PAGE * (SLAB_PAGE / footprint),
            Server::Redis => {
                let beside =
                    |buckets: u64| memory.saturating_sub(REDIS_AT_REST + self.tables() * POINTER * buckets) / footprint;
                let mut buckets = 4;
                // A full table doubles if the old and the new one fit together, or if it is overfull.
                while beside(3 * buckets) >= buckets || beside(buckets) as f64 > FULLEST_TABLE * buckets as f64 {
                    buckets *= 2;
                }
                beside(buckets)
            }
        }
    }

    /// A memory setting that holds this many objects, and hardly more.
    pub fn memory_for(self, objects: u64) -> u64 {
        let (mut low, mut high) = (0, 1 << 60);
        while high - low > 1 {
            let middle = low + (high - low) / 2;
            *(if self.objects_in(middle) >= objects { &mut high } else { &mut low }) = middle;
        }
        high
    }
}
