//! A real cache replayed: its rules and its server's ways, wrapped round any policy, which knows nothing of them.

mod housing;
mod outcome;
mod script;
mod storage;
#[cfg(test)]
mod tests;

use std::sync::Arc;

pub use housing::Housing;
pub use outcome::{Counts, Fate, Fates, Outcomes};
pub use script::{Deed, Item, Script, Step};

use super::timer::Timer;
use super::{Mixing, NEVER, Request, Setup, Spec};
use crate::server::Manager;
use housing::{Costs, usable};
use storage::Storage;

/// Times are in ticks, and `NEVER` stands for no limit.
#[derive(Clone, Debug)]
pub struct Rules {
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
    /// The first share of the steps, which is not counted.
    pub warm_up: f64,
}

#[derive(Clone, Copy)]
struct State {
    /// Of its latest copy, held or not; 0 if it has had none.
    expires: u64,
    /// When it last moved in its policy's order.
    moved: u64,
    /// Its requests since the cache took note of it, up to the one that stores it.
    uses: u8,
    /// Why it is not there, unless it has expired anyway.
    absence: Fate,
    is_new: bool,
}

pub struct Ruled {
    script: Arc<Script>,
    rules: Arc<Rules>,
    housing: Housing,
    costs: Vec<(u64, u8)>,
    storage: Storage,
    states: Vec<State>,
    timer: Timer,
    /// For the policies that know them: each object's requests, and each step's next one for its object.
    popularities: Vec<u32>,
    next_uses: Vec<u32>,
    move_interval: u64,
    done: usize,
    outcomes: Outcomes,
}

impl Rules {
    #[inline]
    fn stored_as(&self, object: u32) -> u32 {
        self.aliases.as_ref().map_or(object, |aliases| aliases[object as usize])
    }
}

impl Ruled {
    pub fn new(script: Arc<Script>, rules: Arc<Rules>, housing: Housing, spec: Spec, setup: Setup) -> Self {
        let Costs { of_object, of_pool } = housing.costs(&script, &rules);
        let rooms = match housing.keeping.page.filter(|_| housing.size < NEVER) {
            Some(page) => {
                Self::new(Arc::clone(&script), Arc::clone(&rules), Housing { size: NEVER, ..housing }, spec, setup)
                    .deal_pages(page, housing.size / page, &of_pool)
            }
            None => vec![housing.room(script.sampling); of_pool.len()],
        };
        let capacities: Vec<(u64, u64)> =
            rooms.iter().zip(&of_pool).map(|(&room, cost)| (room, room / cost)).chain([(NEVER, 0)]).collect();
        let (start, objects) = (script.steps.first().map_or(0, |step| step.ticks), script.items.len());
        let has_times = script.steps.last().is_some_and(|last| last.ticks > start);
        let manager = housing.keeping.manager.filter(|_| has_times && housing.size > 0);
        let manager = manager.map(|manager| Manager { files: manager.files * script.sampling, ..manager });
        let (mut popularities, mut next_uses) = (Vec::new(), Vec::new());
        if spec.knows_popularity || spec.knows_future {
            let mut upcoming = vec![u32::MAX; objects];
            (popularities, next_uses) = (vec![0; objects], vec![u32::MAX; script.steps.len()]);
            for (place, step) in script.steps.iter().enumerate().rev() {
                let object = rules.stored_as(step.object) as usize;
                next_uses[place] = upcoming[object];
                if let Deed::Read(_) = step.deed {
                    (upcoming[object], popularities[object]) = (place as u32, popularities[object] + 1);
                }
            }
        }
        Self {
            storage: Storage::new(spec, setup, &capacities, objects, manager, start + housing.phase),
            states: vec![State { expires: 0, moved: 0, uses: 0, absence: Fate::FirstRequest, is_new: true }; objects],
            outcomes: Outcomes { by_group: vec![Fates::default(); script.groups], ..Outcomes::default() },
            costs: of_object,
            timer: Timer::default(),
            // It belongs to the server's own LRU, and an idle timeout must see every request.
            move_interval: if spec.mixing == Mixing::WhenFull && has_times && rules.idle >= NEVER {
                housing.keeping.move_interval
            } else {
                0
            },
            done: 0,
            popularities,
            next_uses,
            script,
            rules,
            housing,
        }
    }

    /// Each class's room, if pages go to whichever needs one first. Nothing is evicted until they run out, so that is
    /// the same under any policy. Every class gets one at least.
    fn deal_pages(mut self, page: u64, pages: u64, costs: &[u64]) -> Vec<u64> {
        let page_rooms: Vec<f64> = costs.iter().map(|&cost| usable(page, cost, self.script.sampling)).collect();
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
        if self.done == self.script.steps.len() { 1.0 } else { self.done as f64 / self.script.steps.len() as f64 }
    }

    pub fn advance(&mut self, steps: usize) {
        let all = self.script.steps.len();
        let counted_from = (self.rules.warm_up * all as f64) as usize;
        let end = all.min(self.done.saturating_add(steps));
        for place in self.done..end {
            self.done = place;
            let step = self.script.steps[place];
            let Some((fate, is_fetch)) = self.take(step).filter(|_| place >= counted_from) else { continue };
            let (item, is_miss, outcomes) =
                (&self.script.items[step.object as usize], fate != Fate::Hit, &mut self.outcomes);
            outcomes.by_group[usize::from(item.group)][fate as usize] += 1.0;
            outcomes.whole.add(item.size, is_miss, is_fetch);
            if 2 * place >= all {
                outcomes.second_half.add(item.size, is_miss, is_fetch);
            }
            if let Deed::Read(Some(verdict)) = step.deed {
                outcomes.disagreements += f64::from(u8::from(verdict.is_hit() == is_miss));
            }
        }
        self.done = end;
    }

    /// Runs to the end.
    pub fn outcomes(mut self) -> Outcomes {
        self.advance(usize::MAX);
        let limited = &self.storage.pools[..self.storage.pools.len() - 1];
        let peak = limited.iter().map(|pool| pool.peak as f64).sum::<f64>() / self.script.sampling;
        Outcomes { peak, ..self.outcomes }
    }

    /// For a request, its fate and whether it causes a fetch.
    #[inline]
    fn take(&mut self, step: Step) -> Option<(Fate, bool)> {
        let (now, object) = (step.ticks, self.rules.stored_as(step.object));
        self.storage.catch_up(now);
        for evicted in self.storage.evicted.drain(..) {
            let state = &mut self.states[evicted as usize];
            if state.uses >= self.rules.min_uses {
                state.absence = Fate::Evicted;
            }
        }
        while let Some(due) = self.timer.next_due(now) {
            self.remove(due, Fate::Expired);
        }
        let is_stored = self.rules.ttls[object as usize] > 0;
        match step.deed {
            Deed::Read(_) if is_stored => return Some(self.read(object, now)),
            Deed::Read(_) | Deed::Pass => return Some((Fate::NotCacheable, true)),
            Deed::Overwrite if is_stored => self.store(object, now, now),
            Deed::Overwrite => {}
            Deed::Delete => {
                let state = self.states[object as usize];
                if state.expires > 0 && now < state.expires.saturating_add(self.rules.grace) {
                    self.storage.delete(object);
                    self.states[object as usize] = State { expires: 0, absence: Fate::Invalidated, ..state };
                }
            }
        }
        self.states[object as usize].is_new = false;
        None
    }

    fn remove(&mut self, object: u32, absence: Fate) {
        if self.storage.has(object) {
            self.storage.delete(object);
            self.states[object as usize].absence = absence;
        }
    }

    #[inline]
    fn read(&mut self, object: u32, now: u64) -> (Fate, bool) {
        if std::mem::take(&mut self.states[object as usize].is_new)
            && let Some(age) = self.script.items[object as usize].first_age.filter(|_| self.rules.starts_warm)
        {
            self.store(object, now, now.saturating_sub(age));
        }
        let State { expires, uses, absence, .. } = self.states[object as usize];
        let uses = if self.storage.has(object) { uses } else { 0 };
        let is_too_old = expires > 0 && now >= expires.saturating_add(self.rules.grace);
        if uses >= self.rules.min_uses && now < expires {
            if now >= self.states[object as usize].moved + self.move_interval {
                self.request(object, now, false);
            }
            return (Fate::Hit, false);
        }
        let fate = match uses >= self.rules.min_uses {
            _ if is_too_old => Fate::Expired,
            true => Fate::Hit,
            false => absence,
        };
        if uses.saturating_add(1) >= self.rules.min_uses {
            self.store(object, now, now);
        } else {
            self.states[object as usize].uses = uses + 1;
            self.request(object, now, true);
        }
        (fate, true)
    }

    #[inline]
    fn store(&mut self, object: u32, now: u64, fetched: u64) {
        let (state, ttl) = (&mut self.states[object as usize], self.rules.ttls[object as usize]);
        state.expires = NEVER.min((self.housing.keeping.expiry)(fetched, ttl));
        state.uses = self.rules.min_uses;
        self.request(object, now, true);
    }

    #[inline]
    fn request(&mut self, object: u32, now: u64, is_fetched: bool) {
        self.states[object as usize].moved = now;
        let (state, (cost, pool)) = (self.states[object as usize], self.costs[object as usize]);
        let is_copy = state.uses >= self.rules.min_uses;
        let useless_from = if is_copy { NEVER.min(state.expires.saturating_add(self.rules.grace)) } else { NEVER };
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
        let deleted_at = if self.housing.keeping.deletes_expired { useless_from } else { NEVER };
        if (is_fetched && self.housing.keeping.deletes_expired) || self.rules.idle < NEVER {
            self.timer.set(object, deleted_at.min(now + self.rules.idle));
        }
    }
}
