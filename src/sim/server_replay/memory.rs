//! A cache's capacity: how its server divides it, and what each object takes of it.

use super::object::Object;
use super::{CacheConfig, EventLog, Item};
use crate::server::{Contents, StorageModel};
use crate::sim::NEVER;

/// A cache's size, and how its server stores objects.
#[derive(Clone, Copy)]
pub struct Memory {
    pub model: StorageModel,
    /// The setting, or `NEVER` for no limit.
    pub size: u64,
    /// How long after the log's start the manager makes its first round.
    pub phase: u64,
}

impl Memory {
    pub fn cost(self, item: &Item, ttl: u64) -> u64 {
        (self.model.cost)(Contents { key: item.key_size.into(), value: item.size.into(), expires: ttl < NEVER })
    }

    /// The objects in their pools, and the cost of each pool's objects or their mean. One further pool, which is not
    /// listed, is for what is kept outside the limit.
    pub(super) fn objects(self, log: &EventLog, config: &CacheConfig) -> (Vec<Object>, Vec<u64>) {
        let is_transient = |ttl: u64| ttl.saturating_add(config.grace) < self.model.transient_below;
        let mut total = 0;
        let object = |(item, &ttl): (&Item, &u64)| {
            let cost = self.cost(item, ttl);
            total += cost;
            Object { pool: is_transient(ttl).into(), ..Object::new(item, ttl, cost) }
        };
        let mut objects: Vec<Object> = log.items.iter().zip(&config.ttls).map(object).collect();
        let Some(page) = self.model.page else {
            let mean = total / objects.len().max(1) as u64;
            return (objects, vec![mean.max(1)]);
        };
        let class = |object: &Object| object.cost.min(page / 2);
        let mut classes = Vec::new();
        for object in &objects {
            if let Err(place) = classes.binary_search(&class(object)) {
                classes.insert(place, class(object));
            }
        }
        for object in &mut objects {
            let own = classes.partition_point(|&other| other < class(object));
            object.pool = if is_transient(object.ttl) { classes.len() } else { own } as u8;
        }
        (objects, classes)
    }

    /// Whether it has room for all that a replay without a limit held at its `peak`. LRU then gives that same replay.
    pub fn holds(self, peak: f64, sampling: f64) -> bool {
        self.size >= NEVER || (self.model.page.is_none() && self.room(sampling) as f64 / sampling >= peak)
    }

    /// The room for objects, at the scale of the log's sample.
    pub(super) fn room(self, sampling: f64) -> u64 {
        if self.size >= NEVER {
            NEVER
        } else {
            (self.size.saturating_sub(self.model.overhead) as f64 * sampling) as u64
        }
    }
}

/// What a page holds of objects of one cost, at the scale of the log's sample.
pub(super) fn usable(page: u64, cost: u64, sampling: f64) -> f64 {
    (page / cost * cost) as f64 * sampling
}
