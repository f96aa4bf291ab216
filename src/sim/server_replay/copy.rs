//! What a copy is at a moment. Learning a cache and replaying it both go by this alone.

use crate::sim::NEVER;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CopyState {
    Absent,
    /// The origin has not answered yet, so a further request goes there too.
    BeingFetched,
    Fresh,
    /// Past its TTL, and still served while it is fetched again.
    Stale,
    /// Past its grace too.
    TooOld,
}

/// How a cache keeps a copy. Times are in ticks.
#[derive(Clone, Copy)]
pub struct Lifetime {
    /// When a copy that is stored at a time, with a TTL, stops being fresh.
    pub expiry: fn(u64, u64) -> u64,
    /// 0 if it is not stored.
    pub ttl: u64,
    pub grace: u64,
    /// How long the origin takes, where other requests do not wait for it.
    pub fetch_time: u64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct CachedCopy {
    /// When the origin's answer arrives.
    ready: u64,
    /// When it stops being fresh; 0 if there is none.
    expires: u64,
}

impl CachedCopy {
    pub const ABSENT: Self = Self { ready: 0, expires: 0 };

    /// One that is there from a time on.
    #[inline]
    pub fn stored(at: u64, lifetime: Lifetime) -> Self {
        match lifetime.ttl {
            0 => Self::ABSENT,
            ttl => Self { ready: 0, expires: NEVER.min((lifetime.expiry)(at, ttl)) },
        }
    }

    /// From when it is of no use.
    #[inline]
    pub fn end(self, grace: u64) -> u64 {
        NEVER.min(self.expires.saturating_add(grace))
    }

    #[inline]
    pub fn state(self, now: u64, grace: u64) -> CopyState {
        match () {
            _ if self.expires == 0 => CopyState::Absent,
            _ if now < self.ready => CopyState::BeingFetched,
            _ if now < self.expires => CopyState::Fresh,
            _ if now < self.end(grace) => CopyState::Stale,
            _ => CopyState::TooOld,
        }
    }

    /// After a request has gone to the origin. What could be served meanwhile still can.
    #[inline]
    pub fn fetched(self, now: u64, lifetime: Lifetime) -> Self {
        let arrival = now + lifetime.fetch_time;
        let ready = match self.state(now, lifetime.grace) {
            CopyState::Absent | CopyState::TooOld => arrival,
            CopyState::BeingFetched | CopyState::Fresh | CopyState::Stale => self.ready,
        };
        Self { ready, ..Self::stored(arrival, lifetime) }
    }
}
