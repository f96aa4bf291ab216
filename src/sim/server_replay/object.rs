//! All that a replay keeps of an object. A large log's objects do not fit the processor's caches, so each is one
//! cache line, and an event waits on memory once.

use super::{CacheStatus, CachedCopy, Item};

/// What takes room under an object's name.
#[derive(Clone, Copy, PartialEq)]
pub enum Stored {
    Nothing,
    /// Only the count of its requests, under min-uses.
    Name,
    Copy,
}

#[derive(Clone, Copy)]
#[repr(align(64))]
pub struct Object {
    /// 0 if it is never stored.
    pub ttl: u64,
    pub cost: u64,
    pub pool: u8,
    pub group: u16,
    pub fetch_time: u16,

    /// Its latest copy, even if that was evicted.
    pub copy: CachedCopy,
    pub stored: Stored,
    /// If the policy has given it up, its number in the manager's queue.
    pub queued_as: Option<u32>,
    /// When it last moved in its policy's order, and that event's place.
    pub moved: u64,
    pub moved_by: u32,
    /// Its requests since the cache took note of it, up to the one that stores it.
    pub uses: u8,
    /// The status of its next miss, unless its copy would have expired by then.
    pub absence: CacheStatus,
    /// Whether the real cache began with a copy of it, and no event has named it yet.
    pub has_first_copy: bool,
    /// Whether it is among those that a flush must look at.
    pub is_listed: bool,
}

const _: () = assert!(size_of::<Object>() == 64);

impl Object {
    pub fn new(item: &Item, ttl: u64, cost: u64) -> Self {
        Self {
            ttl,
            cost,
            pool: 0,
            group: item.group,
            fetch_time: item.fetch_time,
            copy: CachedCopy::ABSENT,
            stored: Stored::Nothing,
            queued_as: None,
            moved: 0,
            moved_by: u32::MAX,
            uses: 0,
            absence: CacheStatus::FirstRequest,
            has_first_copy: item.first_age.is_some(),
            is_listed: false,
        }
    }

    #[inline]
    pub fn is_there(&self) -> bool {
        self.stored != Stored::Nothing
    }

    /// Whether it counts against its pool's room.
    #[inline]
    pub fn is_in_pool(&self) -> bool {
        self.is_there() && self.queued_as.is_none()
    }

    #[inline]
    pub fn space_as(&self, stored: Stored) -> u64 {
        match stored {
            Stored::Nothing => 0,
            Stored::Name => 1,
            Stored::Copy => self.cost,
        }
    }

    #[inline]
    pub fn space(&self) -> u64 {
        self.space_as(self.stored)
    }

    #[inline]
    pub fn leave(&mut self) {
        (self.stored, self.queued_as) = (Stored::Nothing, None);
    }
}
