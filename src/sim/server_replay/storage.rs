//! A server's room, under any policy: one pool or a pool for each class of size, and a manager that may lag behind.

use std::collections::VecDeque;

use super::object::{Object, Stored};
use super::recency::Recency;
use crate::server::Manager;
use crate::sim::{Cache, NEVER, Request, Setup, Spec};

/// What chooses a pool's victims.
enum Order {
    /// Its room has no limit, so there is nothing to decide.
    Needless,
    Lru(Recency),
    Policy(Box<dyn Cache>),
}

/// Objects that compete for the same room.
pub struct Pool {
    order: Order,
    room: u64,
    used: u64,
    pub peak: u64,
}

/// A request for an object, as its pool sees it.
#[derive(Clone, Copy)]
pub struct Move {
    pub object: u32,
    /// That of its event.
    pub place: u32,
    pub stored: Stored,
    pub is_fetched: bool,
}

/// What the policies have given up.
#[derive(Default)]
struct Victims {
    manager: Option<Manager>,
    to_delete: VecDeque<(u32, u32)>,
    queued_so_far: u32,
    /// Those that have left.
    evicted: Vec<u32>,
}

pub struct Storage {
    pub pools: Vec<Pool>,
    pub objects: Vec<Object>,
    victims: Victims,
    next_round: u64,
    /// The files that the manager may still delete in this round, which in a sample is not a whole number.
    allowance: f64,
    gone: Vec<u64>,
}

impl Victims {
    /// Returns the room that it frees.
    #[inline]
    fn add(&mut self, number: u32, objects: &mut [Object]) -> u64 {
        let object = &mut objects[number as usize];
        let space = object.space();
        if self.manager.is_some() {
            self.queued_so_far = self.queued_so_far.wrapping_add(1);
            object.queued_as = Some(self.queued_so_far);
            self.to_delete.push_back((number, self.queued_so_far));
        } else {
            object.leave();
            self.evicted.push(number);
        }
        space
    }
}

impl Storage {
    /// `capacities` has each pool's room, or `NEVER` for no limit, and about how many objects that is.
    pub fn new(
        spec: Spec,
        setup: Setup,
        capacities: &[(u64, u64)],
        objects: Vec<Object>,
        manager: Option<Manager>,
        first_round: u64,
    ) -> Self {
        let dense_keys = (capacities.len() <= 2).then_some(objects.len());
        let pool = |&(capacity, objects_held): &(u64, u64)| {
            let order = match capacity {
                NEVER.. => Order::Needless,
                _ if spec.is_lru => Order::Lru(Recency::default()),
                _ => Order::Policy((spec.build)(&Setup { capacity, objects_held, dense_keys, ..setup })),
            };
            Pool { order, room: capacity, used: 0, peak: 0 }
        };
        Self {
            pools: capacities.iter().map(pool).collect(),
            objects,
            victims: Victims { manager, ..Victims::default() },
            next_round: if manager.is_some() { first_round } else { NEVER },
            allowance: 0.0,
            gone: Vec::new(),
        }
    }

    /// The object is then there, unless the policy refuses it. `object_at` gives the object of an event's place.
    #[inline(always)]
    pub fn place(
        &mut self,
        Move { object: number, place, stored, is_fetched }: Move,
        request: impl FnOnce(&Object) -> Request,
        object_at: impl Fn(u32) -> u32,
    ) {
        let before = &self.objects[number as usize];
        let space = before.space_as(stored);
        if before.is_there() && before.space() != space {
            self.delete(number);
        }
        let object = &mut self.objects[number as usize];
        let (pool, was_in_pool) = (&mut self.pools[usize::from(object.pool)], object.is_in_pool());
        if !was_in_pool {
            pool.used += space;
            pool.peak = pool.peak.max(pool.used);
        }
        (object.stored, object.queued_as) = (stored, None);
        let moved_by = std::mem::replace(&mut object.moved_by, place);
        match &mut pool.order {
            Order::Needless => {}
            Order::Lru(_) if space > pool.room => pool.used -= self.victims.add(number, &mut self.objects),
            Order::Lru(recency) => {
                recency.remove(moved_by);
                recency.insert(place);
                while pool.used > pool.room
                    && let Some(oldest) = recency.oldest()
                {
                    recency.remove(oldest);
                    pool.used -= self.victims.add(object_at(oldest), &mut self.objects);
                }
            }
            Order::Policy(cache) => {
                cache.place(&request(object), is_fetched, &mut self.gone);
                for key in self.gone.drain(..) {
                    // A ghost that is forgotten had left already.
                    if self.objects[key as usize].is_in_pool() {
                        pool.used -= self.victims.add(key as u32, &mut self.objects);
                    }
                }
            }
        }
    }

    #[inline]
    pub fn delete(&mut self, number: u32) {
        let object = &mut self.objects[number as usize];
        if object.is_in_pool() {
            let pool = &mut self.pools[usize::from(object.pool)];
            pool.used -= object.space();
            match &mut pool.order {
                Order::Needless => {}
                Order::Lru(recency) => recency.remove(object.moved_by),
                Order::Policy(cache) => cache.delete(number.into()),
            }
        }
        object.leave();
    }

    /// Lets the manager make the rounds that are due, and shows each object that has since left for lack of room.
    #[inline]
    pub fn catch_up(&mut self, now: u64, mut on_evicted: impl FnMut(&mut Object)) {
        if self.next_round <= now {
            self.make_rounds(now);
        }
        while let Some(evicted) = self.victims.evicted.pop() {
            on_evicted(&mut self.objects[evicted as usize]);
        }
    }

    fn make_rounds(&mut self, now: u64) {
        let Victims { manager: Some(manager), to_delete, evicted, .. } = &mut self.victims else { return };
        while self.next_round <= now {
            self.allowance += manager.files;
            while self.allowance >= 1.0
                && let Some((number, turn)) = to_delete.pop_front()
            {
                let object = &mut self.objects[number as usize];
                if object.queued_as == Some(turn) {
                    object.leave();
                    evicted.push(number);
                    self.allowance -= 1.0;
                }
            }
            if to_delete.is_empty() {
                self.allowance = 0.0;
                self.next_round += (now - self.next_round + 1).next_multiple_of(manager.period);
            } else {
                self.next_round += manager.pause;
            }
        }
    }
}
