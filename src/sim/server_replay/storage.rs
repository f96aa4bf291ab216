//! A server's room, under any policy: one pool or a pool for each class of size, and a manager that may lag behind.

use std::collections::VecDeque;

use crate::server::Manager;
use crate::sim::{Cache, NEVER, Request, Setup, Spec};

/// Objects that compete for the same room.
pub struct Pool {
    /// `None` if its room has no limit, so that no policy has anything to decide.
    cache: Option<Box<dyn Cache>>,
    pub used: u64,
    pub peak: u64,
}

/// Where an object is stored.
#[derive(Clone, Copy, Default)]
struct Place {
    /// 0 if it is not there.
    space: u64,
    pool: u8,
    /// If the policy has given it up, its number in the manager's queue.
    queued_as: Option<u32>,
}

pub struct Storage {
    pub pools: Vec<Pool>,
    places: Vec<Place>,
    manager: Option<Manager>,
    next_round: u64,
    to_delete: VecDeque<(u32, u32)>,
    queued_so_far: u32,
    /// The files that the manager may still delete in this round, which in a sample is not a whole number.
    allowance: f64,
    gone: Vec<u64>,
    /// Objects that have left for lack of room, for the caller to take.
    pub evicted: Vec<u32>,
}

impl Storage {
    /// `capacities` has each pool's room, or `NEVER` for no limit, and about how many objects that is.
    pub fn new(
        spec: Spec,
        setup: Setup,
        capacities: &[(u64, u64)],
        objects: usize,
        manager: Option<Manager>,
        first_round: u64,
    ) -> Self {
        let dense_keys = (capacities.len() <= 2).then_some(objects);
        let pool = |&(capacity, objects_held): &(u64, u64)| {
            let cache =
                (capacity < NEVER).then(|| (spec.build)(&Setup { capacity, objects_held, dense_keys, ..setup }));
            Pool { cache, used: 0, peak: 0 }
        };
        Self {
            pools: capacities.iter().map(pool).collect(),
            places: vec![Place::default(); objects],
            manager,
            next_round: if manager.is_some() { first_round } else { NEVER },
            to_delete: VecDeque::new(),
            queued_so_far: 0,
            allowance: 0.0,
            gone: Vec::new(),
            evicted: Vec::new(),
        }
    }

    #[inline]
    pub fn has(&self, object: u32) -> bool {
        self.places[object as usize].space > 0
    }

    /// A request for an object, which is then there unless the policy refuses it.
    #[inline]
    pub fn place(&mut self, request: &Request, pool: usize, is_fetched: bool) {
        let object = request.key as u32;
        let before = self.places[object as usize];
        if before.space != request.space {
            self.delete(object);
        }
        let own = &mut self.pools[pool];
        if before.space != request.space || before.queued_as.is_some() {
            own.used += request.space;
            own.peak = own.peak.max(own.used);
        }
        self.places[object as usize] = Place { space: request.space, pool: pool as u8, queued_as: None };
        let Some(cache) = &mut own.cache else { return };
        cache.place(request, is_fetched, &mut self.gone);
        for key in self.gone.drain(..) {
            let place = &mut self.places[key as usize];
            // A ghost that is forgotten had left already.
            if place.space == 0 || place.queued_as.is_some() {
                continue;
            }
            own.used -= place.space;
            if self.manager.is_some() {
                self.queued_so_far = self.queued_so_far.wrapping_add(1);
                place.queued_as = Some(self.queued_so_far);
                self.to_delete.push_back((key as u32, self.queued_so_far));
            } else {
                *place = Place::default();
                self.evicted.push(key as u32);
            }
        }
    }

    pub fn delete(&mut self, object: u32) {
        let place = std::mem::take(&mut self.places[object as usize]);
        if place.space > 0 && place.queued_as.is_none() {
            let pool = &mut self.pools[usize::from(place.pool)];
            pool.used -= place.space;
            pool.cache.iter_mut().for_each(|cache| cache.delete(object.into()));
        }
    }

    /// Lets the manager make the rounds that are due.
    #[inline]
    pub fn catch_up(&mut self, now: u64) {
        while let Some(manager) = self.manager.filter(|_| self.next_round <= now) {
            self.allowance += manager.files;
            while self.allowance >= 1.0
                && let Some((object, number)) = self.to_delete.pop_front()
            {
                if self.places[object as usize].queued_as == Some(number) {
                    self.places[object as usize] = Place::default();
                    self.evicted.push(object);
                    self.allowance -= 1.0;
                }
            }
            if self.to_delete.is_empty() {
                self.allowance = 0.0;
                self.next_round += (now - self.next_round + 1).next_multiple_of(manager.period);
            } else {
                self.next_round += manager.pause;
            }
        }
    }
}
