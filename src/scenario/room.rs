//! How a size in bytes becomes a number of objects, where all have one size.

use super::{Capacity, Limit, Scenario};
use crate::server::{Contents, Uniform};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Room {
    /// The size is a server's memory setting.
    Server(Uniform),
    /// Objects of `size` bytes share what `reserved` leaves.
    Plain { size: u64, reserved: u64 },
}

impl Room {
    pub fn objects_in(self, bytes: u64) -> u64 {
        match self {
            Self::Server(contents) => contents.objects_in(bytes),
            Self::Plain { size, reserved } => bytes.saturating_sub(reserved) / size,
        }
    }

    pub fn bytes_for(self, objects: u64) -> u64 {
        match self {
            Self::Server(contents) => contents.memory_for(objects),
            Self::Plain { size, reserved } => objects.saturating_mul(size).saturating_add(reserved),
        }
    }

    /// Where a curve begins.
    pub fn least(self) -> u64 {
        if let Self::Server(contents) = self { contents.server.model().least_memory } else { self.bytes_for(1) }
    }
}

impl Scenario {
    /// What the server stores, once the size of its values is known.
    pub(crate) fn contents(&self) -> Option<Uniform> {
        let expires = self.cache.f != Limit::NONE || self.cache.idle != Limit::NONE || self.learns();
        Some(Uniform {
            server: self.server().filter(|_| !self.has_own_sizes())?,
            contents: Contents { key: self.cache.key_size, value: self.traffic.size?, expires },
        })
    }

    fn room(&self) -> Room {
        let plain = Room::Plain { size: self.traffic.size.unwrap_or(1), reserved: self.cache.reserved };
        self.contents().map_or(plain, Room::Server)
    }

    /// `Some` where C is in bytes, and yet the cache is worked out in objects.
    pub(crate) fn converted_room(&self) -> Option<Room> {
        // A trace without sizes of its own can only count objects.
        let counts_objects = self.replays() && !self.has_own_sizes();
        let is_converted = self.cache.server.is_some() || self.cache.reserved > 0 || counts_objects;
        let is_housed = self.wants_journal() && self.has_own_sizes();
        (self.by_bytes() && is_converted && !is_housed).then(|| self.room())
    }

    /// Whether each object takes its size in the cache.
    pub(crate) fn objects_take_bytes(&self) -> bool {
        self.by_bytes() && self.converted_room().is_none()
    }

    pub(crate) fn in_objects(&self, size: Capacity) -> u64 {
        if let Capacity::Bytes(bytes) = size { self.room().objects_in(bytes) } else { self.amount(size) }
    }

    /// The size, in the unit of C, that holds this many objects.
    pub(crate) fn holding(&self, objects: u64) -> u64 {
        if self.by_bytes() { self.room().bytes_for(objects) } else { objects }
    }

    /// The same with a server's memory as the objects that it holds.
    pub(crate) fn without_server(&self) -> Self {
        self.with(|plain| {
            if self.has_own_sizes() {
                plain.cache.server = None;
            }
            if plain.cache.server.take().is_some() || std::mem::take(&mut plain.cache.reserved) > 0 {
                plain.cache.c = Capacity::Objects(self.in_objects(self.cache.c));
                plain.levels.c2 = self.levels.c2.map(|c2| Capacity::Objects(self.in_objects(c2)));
            }
        })
    }
}
