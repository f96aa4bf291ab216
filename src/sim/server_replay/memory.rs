//! A cache's capacity: how its server divides it, and what each object takes of it.

use super::{CacheConfig, EventLog};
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

/// Each object's cost and pool. The last pool is for what is kept outside the limit.
pub struct Costs {
    pub of_object: Vec<(u64, u8)>,
    /// The cost of the objects of each pool but the last, or their mean.
    pub of_pool: Vec<u64>,
}

impl Memory {
    pub fn costs(self, log: &EventLog, config: &CacheConfig) -> Costs {
        let cost = |(item, &ttl): (&super::Item, &u64)| {
            (self.model.cost)(Contents { key: item.key_size.into(), value: item.size.into(), expires: ttl < NEVER })
        };
        let costs: Vec<u64> = log.items.iter().zip(&config.ttls).map(cost).collect();
        let class = |cost: u64| self.model.page.map_or(0, |page| cost.min(page / 2));
        let mut of_pool = Vec::new();
        for &cost in &costs {
            if let Err(place) = of_pool.binary_search(&class(cost)) {
                of_pool.insert(place, class(cost));
            }
        }
        let cost_and_pool = |(&cost, &ttl): (&u64, &u64)| {
            let is_transient = ttl.saturating_add(config.grace) < self.model.transient_below;
            (
                cost,
                if is_transient { of_pool.len() } else { of_pool.partition_point(|&other| other < class(cost)) } as u8,
            )
        };
        let of_object = costs.iter().zip(&config.ttls).map(cost_and_pool).collect();
        if self.model.page.is_none() {
            of_pool = vec![(costs.iter().sum::<u64>() / costs.len().max(1) as u64).max(1)];
        }
        Costs { of_object, of_pool }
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
