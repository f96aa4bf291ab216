//! The learned rules, with whatever the user has changed.

use serde::Serialize;

use super::{Findings, aliases};
use crate::server::{Mend, Server, StorageModel};
use crate::sim::{CacheConfig, EventLog, Lock, NEVER};
use crate::workload::{Journal, Parameters, TICKS_PER_SECOND, TtlRules};

/// What a cache's size is in.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub enum CapacityUnit {
    Objects,
    Bytes,
}

impl CapacityUnit {
    pub fn storage_model(self, server: Option<Server>) -> StorageModel {
        let model = Server::storage_of(server);
        match self {
            Self::Bytes => model,
            Self::Objects => StorageModel { overhead: 0, cost: |_| 1, page: None, ..model },
        }
    }
}

/// Times are in ticks.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct WhatIf {
    /// Whether what was learned holds. Otherwise only what the user gives does.
    pub follows_findings: bool,
    pub unit: CapacityUnit,
    /// For each group, the TTL that the user knows it to have.
    pub corrected: Vec<Option<u64>>,
    /// One TTL in place of every learned one.
    pub ttl: Option<u64>,
    pub rules: TtlRules,
    pub ttl_scale: f64,
    pub grace: u64,
    pub min_uses: u8,
    pub idle: u64,
    pub lock: Lock,
    /// Only those that the cache has a cause for.
    pub mends: Vec<Mend>,
    pub parameters: Parameters,
    pub warm_up: f64,
}

pub fn ticks(seconds: f64) -> u64 {
    ((seconds * TICKS_PER_SECOND).round() as u64).min(NEVER)
}

impl WhatIf {
    pub fn as_learned(findings: &Findings, unit: CapacityUnit) -> Self {
        let Findings { grace, min_uses, idle, .. } = *findings;
        let parameters = findings.parameters.clone();
        Self {
            follows_findings: true,
            unit,
            corrected: findings.groups.iter().map(|group| group.is_corrected.then_some(group.ttl)).collect(),
            ttl: None,
            rules: TtlRules::default(),
            ttl_scale: 1.0,
            grace,
            min_uses,
            idle,
            lock: Lock::None,
            mends: Vec::new(),
            parameters,
            warm_up: 0.0,
        }
    }

    pub fn is_as_learned(&self, findings: &Findings) -> bool {
        *self == Self::as_learned(findings, self.unit)
    }

    /// The TTL of a key that was learned to have `learned`.
    pub fn ttl_of(&self, learned: u64, group: &str, key: &[u8]) -> u64 {
        let ttl = match self.rules.for_key(group, key) {
            Some(rule) => ticks(rule.seconds),
            None if !self.follows_findings => self.ttl.unwrap_or(NEVER),
            None => self.ttl.filter(|_| learned > 0).unwrap_or(learned),
        };
        let is_scaled = self.ttl_scale != 1.0 && (1..NEVER).contains(&ttl);
        if is_scaled { ((ttl as f64 * self.ttl_scale).round() as u64).clamp(1, NEVER) } else { ttl }
    }

    /// With the learned TTLs and keys as they are, for any sample of the log.
    pub(super) fn plain_config(&self, log: &EventLog) -> CacheConfig {
        let Self { grace, min_uses, idle, lock, warm_up, follows_findings, .. } = *self;
        let ttls = log.items.iter().map(|item| self.corrected[usize::from(item.group)].unwrap_or(item.ttl)).collect();
        CacheConfig { ttls, grace, min_uses, idle, lock, aliases: None, follows_log: follows_findings, warm_up }
    }

    /// The same with each TTL that the log leaves open as short as its hits allow.
    pub fn with_shortest_ttls(&self, findings: &Findings) -> Self {
        let ttls = self.corrected.iter().zip(&findings.groups);
        Self { corrected: ttls.map(|(own, group)| own.or(group.shortest_ttl(findings.span))).collect(), ..self.clone() }
    }

    pub fn config(&self, journal: &Journal, log: &EventLog, findings: &Findings) -> CacheConfig {
        let mut config = self.plain_config(log);
        for (ttl, item) in config.ttls.iter_mut().zip(&log.items) {
            let group = &findings.groups[usize::from(item.group)];
            // Another TTL for a group that is stored does not store the few keys of it that are refused.
            let stays_refused =
                self.follows_findings && *ttl == 0 && group.ttl > 0 && self.rules.for_group(&group.name).is_some();
            if !stays_refused {
                *ttl = self.ttl_of(*ttl, &group.name, journal.text(item.key as usize));
            }
        }
        if self.parameters != findings.parameters {
            config.aliases = aliases::under(journal, log, &self.parameters);
        }
        config
    }
}
