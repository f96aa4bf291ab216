//! Replays a log as a real server would serve it, with TTLs, grace, min-uses and an idle timeout. The eviction policy
//! may be any, and knows nothing of those.

mod events;
mod memory;
mod stats;
mod storage;
#[cfg(test)]
mod tests;

use std::sync::Arc;

pub use events::{Event, EventLog, Item, Operation, scrambled};
pub use memory::Memory;
pub use stats::{Breakdown, CacheStatus, Counts, ReplayStats};

use super::timer::Timer;
use super::{Mixing, NEVER, Request, Setup, Spec};
use crate::server::Manager;
use memory::{Costs, usable};
use storage::Storage;

/// Times are in ticks, and `NEVER` stands for no limit.
#[derive(Clone, Debug)]
pub struct CacheConfig {
    /// For each object; 0 if it is never stored.
    pub ttls: Vec<u64>,
    pub grace: u64,
    /// An object is stored on its so-manyth request.
    pub min_uses: u8,
    pub idle: u64,
    /// For each object the one that it is stored as, if some share a key.
    pub aliases: Option<Vec<u32>>,
    /// Whether what the real cache had at the start is there too.
    pub starts_warm: bool,
    /// The first share of the events, which is not counted.
    pub warm_up: f64,
}

#[derive(Clone, Copy)]
struct State {
    /// When its latest copy stops being fresh, even if that was evicted. 0 if it has had none.
    expires: u64,
    /// When it last moved in its policy's order.
    moved: u64,
    /// Its requests since the cache took note of it, up to the one that stores it.
    uses: u8,
    /// The status of its next miss, unless its copy would have expired by then.
    absence: CacheStatus,
    is_new: bool,
}

pub struct ServerReplay {
    log: Arc<EventLog>,
    config: Arc<CacheConfig>,
    memory: Memory,
    costs: Vec<(u64, u8)>,
    storage: Storage,
    states: Vec<State>,
    timer: Timer,
    /// For the policies that know them: each object's requests, and each event's next one for its object.
    popularities: Vec<u32>,
    next_uses: Vec<u32>,
    move_interval: u64,
    done: usize,
    stats: ReplayStats,
}

impl CacheConfig {
    #[inline]
    fn stored_as(&self, object: u32) -> u32 {
        self.aliases.as_ref().map_or(object, |aliases| aliases[object as usize])
    }
}

impl ServerReplay {
    pub fn new(log: Arc<EventLog>, config: Arc<CacheConfig>, memory: Memory, spec: Spec, setup: Setup) -> Self {
        let Costs { of_object, of_pool } = memory.costs(&log, &config);
        let rooms = match memory.model.page.filter(|_| memory.size < NEVER) {
            Some(page) => {
                Self::new(Arc::clone(&log), Arc::clone(&config), Memory { size: NEVER, ..memory }, spec, setup)
                    .deal_pages(page, memory.size / page, &of_pool)
            }
            None => vec![memory.room(log.sampling); of_pool.len()],
        };
        let capacities: Vec<(u64, u64)> =
            rooms.iter().zip(&of_pool).map(|(&room, cost)| (room, room / cost)).chain([(NEVER, 0)]).collect();
        let (start, objects) = (log.events.first().map_or(0, |event| event.ticks), log.items.len());
        let has_times = log.events.last().is_some_and(|last| last.ticks > start);
        let manager = memory.model.manager.filter(|_| has_times && memory.size > 0);
        let manager = manager.map(|manager| Manager { files: manager.files * log.sampling, ..manager });
        let (mut popularities, mut next_uses) = (Vec::new(), Vec::new());
        if spec.knows_popularity || spec.knows_future {
            let mut upcoming = vec![u32::MAX; objects];
            (popularities, next_uses) = (vec![0; objects], vec![u32::MAX; log.events.len()]);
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
            states: vec![
                State { expires: 0, moved: 0, uses: 0, absence: CacheStatus::FirstRequest, is_new: true };
                objects
            ],
            stats: ReplayStats { by_group: vec![Breakdown::default(); log.groups], ..ReplayStats::default() },
            costs: of_object,
            timer: Timer::default(),
            // Only the server's own LRU moves hits lazily, and not under an idle timeout, which must see each one.
            move_interval: if spec.mixing == Mixing::WhenFull && has_times && config.idle >= NEVER {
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
        let all = self.log.events.len();
        let counted_from = (self.config.warm_up * all as f64) as usize;
        let end = all.min(self.done.saturating_add(events));
        for place in self.done..end {
            self.done = place;
            let event = self.log.events[place];
            let Some((status, is_fetch)) = self.take(event).filter(|_| place >= counted_from) else { continue };
            let (item, is_miss, stats) =
                (&self.log.items[event.object as usize], status != CacheStatus::Hit, &mut self.stats);
            stats.by_group[usize::from(item.group)][status] += 1.0;
            stats.whole.add(item.size, is_miss, is_fetch);
            if 2 * place >= all {
                stats.second_half.add(item.size, is_miss, is_fetch);
            }
            if let Operation::Read(Some(verdict)) = event.operation {
                stats.disagreements += f64::from(u8::from(verdict.is_hit() == is_miss));
            }
        }
        self.done = end;
    }

    /// Runs to the end.
    pub fn finish(mut self) -> ReplayStats {
        self.advance(usize::MAX);
        let limited = &self.storage.pools[..self.storage.pools.len() - 1];
        let peak = limited.iter().map(|pool| pool.peak as f64).sum::<f64>() / self.log.sampling;
        ReplayStats { peak, ..self.stats }
    }

    /// For a request, its status and whether it causes a fetch.
    #[inline]
    fn take(&mut self, event: Event) -> Option<(CacheStatus, bool)> {
        let (now, object) = (event.ticks, self.config.stored_as(event.object));
        self.storage.catch_up(now);
        for evicted in self.storage.evicted.drain(..) {
            let state = &mut self.states[evicted as usize];
            if state.uses >= self.config.min_uses {
                state.absence = CacheStatus::Evicted;
            }
        }
        while let Some(due) = self.timer.next_due(now) {
            self.remove(due, CacheStatus::Expired);
        }
        let is_stored = self.config.ttls[object as usize] > 0;
        match event.operation {
            Operation::Read(_) if is_stored => return Some(self.read(object, now)),
            Operation::Read(_) | Operation::Pass => return Some((CacheStatus::NotCacheable, true)),
            Operation::Overwrite if is_stored => self.store(object, now, now),
            Operation::Overwrite => {}
            Operation::Delete => {
                let state = self.states[object as usize];
                if state.expires > 0 && now < state.expires.saturating_add(self.config.grace) {
                    self.storage.delete(object);
                    self.states[object as usize] = State { expires: 0, absence: CacheStatus::Invalidated, ..state };
                }
            }
        }
        self.states[object as usize].is_new = false;
        None
    }

    fn remove(&mut self, object: u32, absence: CacheStatus) {
        if self.storage.has(object) {
            self.storage.delete(object);
            self.states[object as usize].absence = absence;
        }
    }

    #[inline]
    fn read(&mut self, object: u32, now: u64) -> (CacheStatus, bool) {
        if std::mem::take(&mut self.states[object as usize].is_new)
            && let Some(age) = self.log.items[object as usize].first_age.filter(|_| self.config.starts_warm)
        {
            self.store(object, now, now.saturating_sub(age));
        }
        let State { expires, uses, absence, .. } = self.states[object as usize];
        let uses = if self.storage.has(object) { uses } else { 0 };
        let is_too_old = expires > 0 && now >= expires.saturating_add(self.config.grace);
        if uses >= self.config.min_uses && now < expires {
            if now >= self.states[object as usize].moved + self.move_interval {
                self.request(object, now, false);
            }
            return (CacheStatus::Hit, false);
        }
        let status = match uses >= self.config.min_uses {
            _ if is_too_old => CacheStatus::Expired,
            true => CacheStatus::Hit,
            false => absence,
        };
        if uses.saturating_add(1) >= self.config.min_uses {
            self.store(object, now, now);
        } else {
            self.states[object as usize].uses = uses + 1;
            self.request(object, now, true);
        }
        (status, true)
    }

    #[inline]
    fn store(&mut self, object: u32, now: u64, fetched: u64) {
        let (state, ttl) = (&mut self.states[object as usize], self.config.ttls[object as usize]);
        state.expires = NEVER.min((self.memory.model.expiry)(fetched, ttl));
        state.uses = self.config.min_uses;
        self.request(object, now, true);
    }

    #[inline]
    fn request(&mut self, object: u32, now: u64, is_fetched: bool) {
        self.states[object as usize].moved = now;
        let (state, (cost, pool)) = (self.states[object as usize], self.costs[object as usize]);
        let is_copy = state.uses >= self.config.min_uses;
        let useless_from = if is_copy { NEVER.min(state.expires.saturating_add(self.config.grace)) } else { NEVER };
        let request = Request {
            key: object.into(),
            rank: object.into(),
            // Until it is stored, only its name is kept.
            space: if is_copy { cost } else { 1 },
            size: 1,
            now,
            expires: useless_from.max(now + 1),
            p: self.popularities.get(object as usize).map_or(0.0, |&requests| f64::from(requests)),
            next_use: self.next_uses.get(self.done).map_or(NEVER, |&next| u64::from(next)),
        };
        self.storage.place(&request, pool.into(), is_fetched);
        let deleted_at = if self.memory.model.deletes_expired { useless_from } else { NEVER };
        if (is_fetched && self.memory.model.deletes_expired) || self.config.idle < NEVER {
            self.timer.set(object, deleted_at.min(now + self.config.idle));
        }
    }
}
