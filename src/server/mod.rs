//! Real servers, one a file: what an object costs each, and how its setting becomes room. All are taken on a 64-bit
//! machine with default settings. Knows no logs and no scenarios.

mod jemalloc;
mod memcached;
mod nginx;
mod redis;
mod valkey;
mod varnish;

use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Server {
    Redis,
    Valkey,
    Memcached,
    Nginx,
    Varnish,
}

/// Keys and values of one size each, in a server.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Contents {
    pub server: Server,
    pub key: u64,
    pub value: u64,
    /// Whether keys have a time to live, which Redis keeps in a second table.
    pub expires: bool,
}

pub struct Model {
    /// In links and flags.
    pub name: &'static str,
    pub label: &'static str,
    /// The setting under which it holds next to nothing.
    pub least_memory: u64,
    /// Beside a key of this size.
    pub largest_value: fn(u64) -> u64,
    /// The memory of one object, without its share of any hash table.
    footprint: fn(Contents) -> u64,
    /// How many objects a setting holds.
    objects_in: fn(Contents, u64) -> u64,
}

impl Server {
    pub const ALL: [Self; 5] = [Self::Redis, Self::Valkey, Self::Memcached, Self::Nginx, Self::Varnish];

    pub fn model(self) -> &'static Model {
        match self {
            Self::Redis => &redis::MODEL,
            Self::Valkey => &valkey::MODEL,
            Self::Nginx => &nginx::MODEL,
            Self::Varnish => &varnish::MODEL,
            Self::Memcached => &memcached::MODEL,
        }
    }

    pub fn label(self) -> &'static str {
        self.model().label
    }
}

impl Contents {
    pub fn footprint(self) -> u64 {
        (self.server.model().footprint)(self)
    }

    /// How many hash tables have an entry for each key.
    fn tables(self) -> u64 {
        1 + u64::from(self.expires)
    }

    pub fn objects_in(self, memory: u64) -> u64 {
        (self.server.model().objects_in)(self, memory)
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
