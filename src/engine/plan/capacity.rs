//! The cache's size, and how a size in bytes becomes a number of objects where all have one size.

use serde::Serialize;

use super::{Kind, Plan};
use crate::scenario::{Capacity, LARGEST_CAPACITY, Limit, Now, Scenario};
use crate::server::{Contents, Server, Uniform};
use crate::spelling::format;

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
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

impl Plan {
    /// In the unit of C.
    pub fn capacity(&self) -> u64 {
        if self.cache.c == Capacity::Now { self.size_now() } else { self.amount(self.cache.c) }
    }

    /// The logged cache's size, in the unit of C; 0 until it is known.
    pub fn size_now(&self) -> u64 {
        match (self.cache.now, &self.kind) {
            (Some(Now::Auto), Kind::Learned(learned)) => self.in_own_unit(learned.room.size),
            _ => self.amount(Capacity::Now),
        }
    }

    /// A size that was learned, in the unit of C.
    pub fn in_own_unit(&self, learned: u64) -> u64 {
        self.converted_room().map_or(learned, |room| room.bytes_for(learned))
    }

    pub fn second_capacity(&self) -> Capacity {
        self.levels.c2.unwrap_or(self.in_unit(self.capacity().saturating_mul(10).min(LARGEST_CAPACITY)))
    }

    /// For a workload that comes without a size: about a tenth of the catalogue, where a curve shows the most.
    pub fn telling_size(&self) -> Capacity {
        self.in_unit(format::round(self.workload().space() / 10.0, 1).ceil() as u64)
    }

    /// The user's choice, or else the one that the log shows.
    pub fn server(&self) -> Option<Server> {
        match self.kind {
            Kind::Learned(_) => self.cache.server.or_else(|| self.own_data()?.cache?.server),
            _ => self.cache.server,
        }
    }

    /// What the server stores, once the size of its values is known.
    pub fn contents(&self) -> Option<Uniform> {
        let expires =
            self.cache.f != Limit::NONE || self.cache.idle != Limit::NONE || matches!(self.kind, Kind::Learned(_));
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
    pub fn converted_room(&self) -> Option<Room> {
        // A trace without sizes of its own can only count objects.
        let is_converted = self.cache.server.is_some() || self.cache.reserved > 0 || self.kind != Kind::Law;
        (self.by_bytes() && !self.has_own_sizes() && is_converted).then(|| self.room())
    }

    /// Whether each object takes its size in the cache.
    pub fn objects_take_bytes(&self) -> bool {
        self.by_bytes() && self.converted_room().is_none()
    }

    pub fn in_objects(&self, size: Capacity) -> u64 {
        if let Capacity::Bytes(bytes) = size { self.room().objects_in(bytes) } else { self.amount(size) }
    }

    /// The size, in the unit of C, that holds this many objects.
    pub fn holding(&self, objects: u64) -> u64 {
        if self.by_bytes() { self.room().bytes_for(objects) } else { objects }
    }

    /// The memory that a size in the unit of C takes.
    pub fn in_bytes(&self, size: u64) -> f64 {
        (if self.by_bytes() { size } else { self.room().bytes_for(size) }) as f64
    }

    /// The scenario with about the same cache, in bytes or else in objects.
    pub fn measured_in_bytes(&self, bytes: bool) -> Scenario {
        if self.by_bytes() == bytes {
            return self.scenario.clone();
        }
        let unit = if bytes { Capacity::Bytes } else { Capacity::Objects };
        let other = self.with(|other| (other.cache.c, other.levels.c2) = (unit(0), None));
        let amount = if self.has_own_sizes() {
            let share = self.capacity() as f64 / self.workload().space();
            format::round((share * other.workload().space()).min(LARGEST_CAPACITY as f64), 2)
        } else {
            format::round(other.holding(self.in_objects(self.cache.c)).min(LARGEST_CAPACITY) as f64, 3)
        };
        other.scenario.with(|other| other.cache.c = unit(amount as u64))
    }

    /// The same question with its sizes in objects and its times in requests, which needs no object size or rate.
    pub fn in_plain_units(&self) -> Scenario {
        let in_objects = |size: Capacity| match size {
            Capacity::Bytes(_) => Capacity::Objects(self.in_objects(size)),
            other => other,
        };
        let in_requests = |span: &mut Limit| {
            if span.is_time() {
                *span = Limit::requests((self.in_requests(*span).round() as u64).max(1));
            }
        };
        self.scenario.with(|plain| {
            let Scenario { traffic, cache, levels, .. } = plain;
            (cache.c, levels.c2) = (in_objects(cache.c), levels.c2.map(in_objects));
            traffic.seen.iter_mut().for_each(|seen| seen.size = in_objects(seen.size));
            [&mut cache.f, &mut cache.idle, &mut traffic.life, &mut traffic.gap]
                .into_iter()
                .chain(&mut cache.grace)
                .for_each(in_requests);
            traffic.classes.iter_mut().flat_map(|class| &mut class.f).for_each(in_requests);
            traffic.seen.iter_mut().flat_map(|seen| &mut seen.ttl).for_each(in_requests);
        })
    }

    /// The same plan for a view that knows no servers: their memory becomes the number of objects that it holds.
    pub fn without_server(&self) -> Self {
        self.with(|plain| {
            if self.has_own_sizes() {
                plain.cache.server = None;
            }
            if plain.cache.server.take().is_some() || std::mem::take(&mut plain.cache.reserved) > 0 {
                plain.cache.c = Capacity::Objects(self.in_objects(self.cache.c));
                // Ten times the memory holds more than ten times the objects.
                plain.levels.c2 = Some(Capacity::Objects(self.in_objects(self.second_capacity())));
            }
        })
    }
}
