//! The learned rules, with whatever the user has changed.

use super::{Findings, Lesson, Rule, aliases};
use crate::server::{Keeping, Server};
use crate::sim::NEVER;
use crate::sim::ruled::{Rules, Script};
use crate::workload::journal::Journal;
use crate::workload::{Parameters, TICKS_PER_SECOND};

/// What a cache's size is in.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Measure {
    Objects,
    Bytes,
}

impl Measure {
    pub fn keeping(self, server: Option<Server>) -> Keeping {
        let keeping = server.map_or(Keeping::PLAIN, |server| server.model().keeping);
        match self {
            Self::Bytes => keeping,
            Self::Objects => Keeping { overhead: 0, cost: |_| 1, page: None, ..keeping },
        }
    }
}

/// Times are in ticks.
#[derive(Clone, Debug, PartialEq)]
pub struct WhatIf {
    /// Whether what was learned holds. Otherwise only what the user gives does.
    pub follows_lesson: bool,
    pub measure: Measure,
    /// One TTL in place of every learned one.
    pub ttl: Option<u64>,
    pub rules: Vec<Rule>,
    pub ttl_scale: f64,
    pub grace: u64,
    pub min_uses: u8,
    pub idle: u64,
    pub parameters: Parameters,
    pub warm_up: f64,
}

pub fn ticks(seconds: f64) -> u64 {
    ((seconds * TICKS_PER_SECOND).round() as u64).min(NEVER)
}

impl WhatIf {
    pub fn as_learned(findings: &Findings, measure: Measure) -> Self {
        let Findings { grace, min_uses, idle, .. } = *findings;
        let parameters = findings.parameters.clone();
        Self {
            follows_lesson: true,
            measure,
            ttl: None,
            rules: Vec::new(),
            ttl_scale: 1.0,
            grace,
            min_uses,
            idle,
            parameters,
            warm_up: 0.0,
        }
    }

    /// The TTL of a key that was learned to have `learned`.
    pub fn ttl_of(&self, learned: u64, group: &str, key: &[u8]) -> u64 {
        let ttl = match Rule::for_key(&self.rules, group, key) {
            Some(rule) => ticks(rule.seconds),
            None if !self.follows_lesson => self.ttl.unwrap_or(NEVER),
            None => self.ttl.filter(|_| learned > 0).unwrap_or(learned),
        };
        if (1..NEVER).contains(&ttl) { ((ttl as f64 * self.ttl_scale).round() as u64).clamp(1, NEVER) } else { ttl }
    }

    /// With the learned TTLs and keys as they are, for any sample of the script.
    pub(super) fn plain_rules(&self, script: &Script) -> Rules {
        let Self { grace, min_uses, idle, warm_up, follows_lesson, .. } = *self;
        let ttls = script.items.iter().map(|item| item.ttl).collect();
        Rules { ttls, grace, min_uses, idle, aliases: None, starts_warm: follows_lesson, warm_up }
    }

    pub fn rules(&self, journal: &Journal, lesson: &Lesson) -> Rules {
        let mut rules = self.plain_rules(&lesson.script);
        for (object, (ttl, item)) in rules.ttls.iter_mut().zip(&lesson.script.items).enumerate() {
            *ttl = self.ttl_of(*ttl, &lesson.findings.groups[usize::from(item.group)].name, journal.text(object));
        }
        if self.parameters != lesson.findings.parameters {
            rules.aliases = aliases::under(journal, &self.parameters);
        }
        rules
    }
}
