//! Replays a log as a real server would serve it, with TTLs, grace, min-uses and an idle timeout. The eviction policy
//! may be any, and knows nothing of those.

mod copy;
mod events;
mod memory;
mod object;
mod recency;
mod stats;
mod storage;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use serde::Serialize;

pub use copy::{CachedCopy, CopyState, Lifetime};
pub use events::{Event, EventLog, Item, Keep, Operation, Refusal, Scope, scrambled};
pub use memory::Memory;
pub use stats::{Breakdown, CacheStatus, Counts, ReplayStats, Weight};

use super::timer::Timer;
use super::{NEVER, Request, Setup, Spec};
use crate::server::Manager;
use memory::usable;
use object::{Object, Stored};
use recency::Recency;
use stats::Counter;
use storage::{Move, Storage};

/// The objects of so many events are read ahead together.
const READ_AHEAD: usize = 64;

/// What becomes of requests for an object that is being fetched.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub enum Lock {
    /// They fetch it too.
    None,
    Wait,
    /// They get the expired copy if there is one. nginx cannot make them wait then.
    WaitOrStale,
}

/// Times are in ticks, and `NEVER` stands for no limit.
#[derive(Clone, Debug)]
pub struct CacheConfig {
    /// For each object; 0 if it is never stored.
    pub ttls: Vec<u64>,
    pub grace: u64,
    /// An object is stored on its so-manyth request.
    pub min_uses: u8,
    pub idle: u64,
    pub lock: Lock,
    /// For each object the one that it is stored as, if some share a key.
    pub aliases: Option<Vec<u32>>,
    /// Whether it has what the real cache had at the start, and keeps a response as long as that did.
    pub follows_log: bool,
    /// The first share of the events, which is not counted.
    pub warm_up: f64,
}

pub struct ServerReplay {
    log: Arc<EventLog>,
    config: Arc<CacheConfig>,
    memory: Memory,
    storage: Storage,
    /// The objects that have had a copy since a flush last took them.
    listed: Vec<u32>,
    /// For a server that deletes what has expired.
    timer: Timer,
    /// Under an idle timeout, each object's last request, and a time before which none goes idle.
    last_requests: Recency,
    next_idle: u64,
    last_time: u64,
    /// For the policies that know them: each object's requests, and each event's next one for its object.
    popularities: Vec<u32>,
    next_uses: Vec<u32>,
    move_interval: u64,
    done: usize,
    halves: [Counter; 2],
}

impl CacheConfig {
    #[inline]
    fn stored_as(&self, object: u32) -> u32 {
        self.aliases.as_ref().map_or(object, |aliases| aliases[object as usize])
    }
}

impl ServerReplay {
    pub fn new(log: Arc<EventLog>, config: Arc<CacheConfig>, memory: Memory, spec: Spec, setup: Setup) -> Self {
        let (objects, of_pool) = memory.objects(&log, &config);
        let rooms = match memory.model.page.filter(|_| memory.size < NEVER) {
            Some(page) => {
                Self::new(Arc::clone(&log), Arc::clone(&config), Memory { size: NEVER, ..memory }, spec, setup)
                    .deal_pages(page, memory.size / page, &of_pool)
            }
            None => vec![memory.room(log.sampling); of_pool.len()],
        };
        let capacities: Vec<(u64, u64)> =
            rooms.iter().zip(&of_pool).map(|(&room, cost)| (room, room / cost)).chain([(NEVER, 0)]).collect();
        let [start, last_time] = [log.events.first(), log.events.last()].map(|end| end.map_or(0, |event| event.ticks));
        let has_times = last_time > start;
        let manager = memory.model.manager.filter(|_| has_times && memory.size > 0);
        let manager = manager.map(|manager| Manager { files: manager.files * log.sampling, ..manager });
        let (mut popularities, mut next_uses) = (Vec::new(), Vec::new());
        if spec.knows_popularity || spec.knows_future {
            let mut upcoming = vec![u32::MAX; objects.len()];
            (popularities, next_uses) = (vec![0; objects.len()], vec![u32::MAX; log.events.len()]);
            for (place, event) in log.events.iter().enumerate().rev() {
                let object = config.stored_as(event.object) as usize;
                next_uses[place] = upcoming[object];
                if let Operation::Read(_) = event.operation {
                    (upcoming[object], popularities[object]) = (place as u32, popularities[object] + 1);
                }
            }
        }
        Self {
            storage: Storage::new(spec, setup, &capacities, objects, manager, start + memory.phase),
            listed: Vec::new(),
            halves: std::array::from_fn(|_| Counter::new(log.groups)),
            timer: Timer::default(),
            last_requests: Recency::default(),
            next_idle: config.idle.max(1),
            last_time,
            // Only the server's own LRU moves hits lazily, and not under an idle timeout, which must see each one.
            move_interval: if spec.is_lru && has_times && config.idle >= NEVER {
                memory.model.move_interval
            } else {
                0
            },
            done: 0,
            popularities,
            next_uses,
            log,
            config,
            memory,
        }
    }

    /// Each class's room, if pages go to whichever needs one first. Nothing is evicted until they run out, so that is
    /// the same under any policy. Every class gets one at least.
    fn deal_pages(mut self, page: u64, pages: u64, costs: &[u64]) -> Vec<u64> {
        let page_rooms: Vec<f64> = costs.iter().map(|&cost| usable(page, cost, self.log.sampling)).collect();
        let dealt = |replay: &Self| -> Vec<f64> {
            replay.storage.pools.iter().zip(&page_rooms).map(|(pool, room)| (pool.peak as f64 / room).ceil()).collect()
        };
        while self.progress() < 1.0 && dealt(&self).iter().sum::<f64>() < pages as f64 {
            self.advance(16);
        }
        // If they never run out, no class ever lacks one.
        let spare = (pages as f64 - dealt(&self).iter().sum::<f64>()).max(0.0);
        dealt(&self).iter().zip(&page_rooms).map(|(pages, room)| ((pages + spare).max(1.0) * room) as u64).collect()
    }

    pub fn progress(&self) -> f64 {
        if self.done == self.log.events.len() { 1.0 } else { self.done as f64 / self.log.events.len() as f64 }
    }

    pub fn advance(&mut self, events: usize) {
        let log = Arc::clone(&self.log);
        let all = log.events.len();
        let counted_from = (self.config.warm_up * all as f64) as usize;
        let end = all.min(self.done.saturating_add(events));
        for batch in log.events[self.done..end].chunks(READ_AHEAD) {
            self.read_ahead(batch);
            for event in batch {
                if let Some((status, is_fetch)) = self.take(event).filter(|_| self.done >= counted_from) {
                    let group = self.object(event.object).group;
                    self.halves[usize::from(2 * self.done >= all)].add(event, group, status, is_fetch);
                }
                self.done += 1;
            }
        }
    }

    /// In a loop without branches the memory accesses overlap.
    fn read_ahead(&self, events: &[Event]) {
        std::hint::black_box(events.iter().fold(0, |all, event| all ^ self.object(event.object).uses));
    }

    /// Runs to the end.
    pub fn finish(mut self) -> ReplayStats {
        self.advance(usize::MAX);
        self.stats()
    }

    /// Runs to the end, or until the disagreements with the log are over the limit, and returns them.
    pub fn disagreements_up_to(mut self, limit: f64) -> f64 {
        let so_far = |replay: &Self| replay.halves.iter().map(|half| half.disagreements as f64).sum::<f64>();
        while self.progress() < 1.0 && so_far(&self) <= limit {
            self.advance(16 * READ_AHEAD);
        }
        so_far(&self)
    }

    fn stats(&self) -> ReplayStats {
        let limited = &self.storage.pools[..self.storage.pools.len() - 1];
        ReplayStats::of(&self.halves, limited.iter().map(|pool| pool.peak as f64).sum::<f64>() / self.log.sampling)
    }

    #[inline]
    fn object(&self, number: u32) -> &Object {
        &self.storage.objects[number as usize]
    }

    #[inline]
    fn object_mut(&mut self, number: u32) -> &mut Object {
        &mut self.storage.objects[number as usize]
    }

    /// For a request, its status and whether it causes a fetch.
    #[inline]
    fn take(&mut self, event: &Event) -> Option<(CacheStatus, bool)> {
        let (now, object, min_uses) = (event.ticks, self.config.stored_as(event.object), self.config.min_uses);
        self.storage.catch_up(now, |evicted| {
            if evicted.uses >= min_uses {
                evicted.absence = CacheStatus::Evicted;
            }
        });
        while let Some(due) = self.timer.next_due(now) {
            self.expire(due);
        }
        if self.next_idle <= now {
            self.expire_idle(now);
        }
        let is_stored = self.object(object).ttl > 0;
        match event.operation {
            Operation::Read(_) | Operation::LookUp if is_stored => return Some(self.read(object, event)),
            Operation::Read(_) | Operation::LookUp | Operation::Pass => return Some((CacheStatus::NotCacheable, true)),
            Operation::Overwrite if is_stored => self.write(object, event),
            Operation::Renew if self.is_held(object) && self.state(object, now) == CopyState::Fresh => {
                self.write(object, event);
            }
            Operation::Overwrite | Operation::Renew => {}
            Operation::Delete => self.invalidate(object, now),
            Operation::Flush(scope) => self.flush(scope, now),
        }
        None
    }

    /// Whether its copy is there, and not only the count of its requests.
    fn is_held(&self, object: u32) -> bool {
        self.object(object).stored == Stored::Copy
    }

    #[inline]
    fn state(&self, object: u32, now: u64) -> CopyState {
        self.object(object).copy.state(now, self.config.grace)
    }

    #[inline]
    fn lifetime(&self, object: u32, keep: Keep) -> Lifetime {
        let Object { ttl, fetch_time, .. } = *self.object(object);
        let is_its_own = keep != Keep::AsItsObject && self.config.follows_log;
        Lifetime {
            expiry: self.memory.model.expiry,
            ttl: if is_its_own { keep.ttl(self.log.items[object as usize].ttl, ttl) } else { ttl },
            grace: self.config.grace,
            fetch_time: fetch_time.into(),
        }
    }

    fn write(&mut self, object: u32, event: &Event) {
        self.object_mut(object).has_first_copy = false;
        self.store(object, event.ticks, CachedCopy::stored(event.ticks, self.lifetime(object, event.keep)));
    }

    fn invalidate(&mut self, object: u32, now: u64) {
        self.object_mut(object).has_first_copy = false;
        if !matches!(self.state(object, now), CopyState::Absent | CopyState::TooOld) {
            self.discard(object, CacheStatus::Invalidated);
        }
    }

    /// Forgets its copy, so that its next request misses for this reason.
    fn discard(&mut self, object: u32, absence: CacheStatus) {
        self.storage.delete(object);
        let own = self.object_mut(object);
        (own.copy, own.absence) = (CachedCopy::ABSENT, absence);
    }

    fn flush(&mut self, scope: Scope, now: u64) {
        for object in std::mem::take(&mut self.listed) {
            if scope.covers(&self.log.items[object as usize]) {
                self.object_mut(object).is_listed = false;
                self.invalidate(object, now);
            } else {
                self.listed.push(object);
            }
        }
    }

    #[inline]
    fn expire(&mut self, object: u32) {
        if self.object(object).is_there() {
            self.storage.delete(object);
            self.object_mut(object).absence = CacheStatus::Expired;
        }
    }

    fn expire_idle(&mut self, now: u64) {
        while let Some(place) = self.last_requests.oldest() {
            let Event { ticks, object, .. } = self.log.events[place as usize];
            self.next_idle = ticks + self.config.idle;
            if now < self.next_idle {
                return;
            }
            self.last_requests.remove(place);
            self.expire(self.config.stored_as(object));
        }
        self.next_idle = now + self.config.idle;
    }

    #[inline]
    fn read(&mut self, object: u32, &Event { ticks: now, keep, operation, .. }: &Event) -> (CacheStatus, bool) {
        if std::mem::take(&mut self.object_mut(object).has_first_copy)
            && let Some(age) = self.log.items[object as usize].first_age.filter(|_| self.config.follows_log)
        {
            let lifetime = self.lifetime(object, Keep::AsItsObject);
            self.store(object, now, CachedCopy::stored(now.saturating_sub(age), lifetime));
        }
        let Object { copy, uses, absence, moved, stored, .. } = *self.object(object);
        let uses = if stored == Stored::Nothing { 0 } else { uses };
        let is_held = self.is_held(object);
        let status = match self.state(object, now) {
            CopyState::Fresh if is_held => {
                if now >= moved + self.move_interval {
                    self.request(object, now, false);
                }
                return (CacheStatus::Hit, false);
            }
            CopyState::BeingFetched if is_held && self.config.lock != Lock::None => return (absence, false),
            CopyState::Stale if is_held => CacheStatus::Hit,
            CopyState::TooOld => CacheStatus::Expired,
            _ => absence,
        };
        if operation == Operation::LookUp {
            return (status, true);
        }
        let lifetime = self.lifetime(object, keep);
        if lifetime.ttl == 0 {
            // A stale copy is served once more, and is then lost to the response that is not stored.
            self.discard(object, CacheStatus::NotCacheable);
            return (if status == CacheStatus::Hit { status } else { CacheStatus::NotCacheable }, true);
        }
        if uses.saturating_add(1) >= self.config.min_uses {
            // Requests that come before the origin has answered miss for the same reason.
            if lifetime.fetch_time > 0 && status != CacheStatus::Hit {
                self.object_mut(object).absence = status;
            }
            let copy = match is_held {
                true if self.config.lock == Lock::WaitOrStale => {
                    CachedCopy::stored(now + lifetime.fetch_time, lifetime)
                }
                true => copy.fetched(now, lifetime),
                false => CachedCopy::ABSENT.fetched(now, lifetime),
            };
            self.store(object, now, copy);
        } else {
            self.object_mut(object).uses = uses + 1;
            self.request(object, now, true);
        }
        (status, true)
    }

    #[inline]
    fn store(&mut self, object: u32, now: u64, copy: CachedCopy) {
        let own = &mut self.storage.objects[object as usize];
        (own.copy, own.uses) = (copy, self.config.min_uses);
        if !std::mem::replace(&mut own.is_listed, true) {
            self.listed.push(object);
        }
        self.request(object, now, true);
    }

    #[inline]
    fn request(&mut self, object: u32, now: u64, is_fetched: bool) {
        let (own, config, place) = (&mut self.storage.objects[object as usize], &*self.config, self.done as u32);
        own.moved = now;
        if config.idle < NEVER {
            self.last_requests.remove(own.moved_by);
            self.last_requests.insert(place);
        }
        let is_copy = own.uses >= config.min_uses;
        let stored = if is_copy { Stored::Copy } else { Stored::Name };
        let useless_from = if is_copy { own.copy.end(config.grace) } else { NEVER };
        let request = |own: &Object| Request {
            key: object.into(),
            rank: object.into(),
            space: own.space(),
            size: 1,
            now,
            expires: useless_from.max(now + 1),
            p: self.popularities.get(object as usize).map_or(0.0, |&requests| f64::from(requests)),
            next_use: self.next_uses.get(self.done).map_or(NEVER, |&next| u64::from(next)),
        };
        let object_at = |place: u32| config.stored_as(self.log.events[place as usize].object);
        self.storage.place(Move { object, place, stored, is_fetched }, request, object_at);
        if is_fetched && self.memory.model.deletes_expired {
            // What outlasts the log needs no alarm.
            self.timer.set(object, if useless_from > self.last_time { NEVER } else { useless_from });
        }
    }
}
