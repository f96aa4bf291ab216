//! A real cache's rules: learned from its log, or given by the user.

use serde::{Deserialize, Serialize};

use super::{Capacity, LARGEST_CAPACITY, Limit, Scenario, View, quantities};
use crate::learn::{CapacityUnit, Learned, WhatIf, ticks};
use crate::server::Server;
use crate::sim::NEVER;
use crate::spelling::parse::{self, Parsed};
use crate::workload::TtlRule;
use crate::workload::{Freshness, Parameters, TICKS_PER_SECOND};

/// The size setting of the cache that wrote the log.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Now {
    Auto,
    Given(Capacity),
}

/// `32m` and `4mb` are copied from a server's configuration, where they are binary.
pub fn now(text: &str) -> Parsed<Now> {
    let (number, unit) = parse::split(text);
    let is_setting = ["k", "m", "g", "K", "M", "G", "kb", "mb", "gb"].contains(&unit);
    let size = match text.trim() {
        word if word.eq_ignore_ascii_case("auto") => return Ok(Now::Auto),
        _ if is_setting => Capacity::Bytes(parse::bytes(&format!("{number}{}iB", &unit[..1]), 1, LARGEST_CAPACITY)?),
        text => quantities::capacity(text)?,
    };
    match size {
        Capacity::Objects(1..) | Capacity::Bytes(1..) => Ok(Now::Given(size)),
        _ => Err("it takes a size above 0, such as 32MiB, or auto".into()),
    }
}

pub fn spell_now(now: Now) -> String {
    if let Now::Given(size) = now { quantities::spell_capacity(size) } else { "auto".into() }
}

/// A time, `inf` or `never`, in seconds.
pub fn keep_for(text: &str) -> Parsed<f64> {
    if text.trim().eq_ignore_ascii_case("never") {
        return Ok(0.0);
    }
    match quantities::grace(text)? {
        Limit::Seconds(seconds) => Ok(seconds),
        Limit::NONE => Ok(f64::INFINITY),
        _ => Err(format!("“{}” needs a unit, as in 30s or 5min; or write never or inf", text.trim())),
    }
}

pub fn spell_keep_for(seconds: f64) -> String {
    match seconds {
        0.0 => "never".into(),
        f64::INFINITY => "inf".into(),
        _ => quantities::spell_limit(Limit::Seconds(seconds)),
    }
}

/// `/product/*=1min`.
pub fn rule(text: &str) -> Parsed<TtlRule> {
    let parts = text.rsplit_once('=').filter(|(pattern, _)| !pattern.is_empty());
    let (pattern, ttl) =
        parts.ok_or_else(|| format!("“{text}” is not a pattern and a TTL, such as /product/*=1min"))?;
    Ok(TtlRule { pattern: pattern.into(), seconds: keep_for(ttl)? })
}

pub fn spell_rule(rule: &TtlRule) -> String {
    format!("{}={}", rule.pattern, spell_keep_for(rule.seconds))
}

impl Scenario {
    /// Whether replays follow what the log shows of its own cache.
    pub(crate) fn learns(&self) -> bool {
        self.replays() && self.cache.now.is_some()
    }

    /// Whether a real cache's rules are to be learned, or the user has given some.
    pub(crate) fn has_rules(&self) -> bool {
        self.cache.now.is_some() || !self.cache.rules.is_empty() || self.cache.min_uses.is_some()
    }

    /// Whether a replay needs the log's keys and doings, and not only its trace.
    pub(crate) fn wants_journal(&self) -> bool {
        // The groups are worth having in the view of the misses, where nothing speaks against the log's own times.
        let is_timed = self.own_data().and_then(|data| data.trace.as_ref()?.seconds).is_some();
        let shows_groups = self.view == View::Misses && is_timed && self.traffic.rate.is_none();
        self.replays() && (self.has_rules() || shows_groups)
    }

    pub(crate) fn is_ruled(&self) -> bool {
        self.wants_journal() && self.own_data().is_some_and(|data| data.has_journal)
    }

    pub(crate) fn learned(&self) -> Option<&Learned> {
        self.cache.learned.as_deref().filter(|_| self.is_ruled())
    }

    /// The cache that wrote the log, if it has been learned and replays follow it.
    pub(crate) fn real_cache(&self) -> Option<&Learned> {
        self.learned().filter(|_| self.learns())
    }

    /// The user's choice, or else the one that the log shows.
    pub(crate) fn server(&self) -> Option<Server> {
        self.cache.server.or_else(|| self.own_data().filter(|_| self.learns())?.cache?.server)
    }

    pub(crate) fn measure(&self) -> CapacityUnit {
        if self.objects_take_bytes() { CapacityUnit::Bytes } else { CapacityUnit::Objects }
    }

    /// Whether the logged cache's size is in bytes.
    pub(super) fn is_now_in_bytes(&self) -> bool {
        match self.cache.now {
            Some(Now::Given(size)) => matches!(size, Capacity::Bytes(_)),
            _ => self.has_sizes(),
        }
    }

    /// A size that was learned, in the unit of C.
    pub(crate) fn in_own_unit(&self, learned: u64) -> u64 {
        self.converted_room().map_or(learned, |room| room.bytes_for(learned))
    }

    /// The logged cache's size, in the unit of C; 0 until it is known.
    pub(crate) fn size_now(&self) -> u64 {
        match self.cache.now {
            Some(Now::Given(size)) => self.amount(size),
            _ => self.learned().map_or(0, |learned| self.in_own_unit(learned.size)),
        }
    }

    /// Turns learning on or off. The size follows, as an ideal cache has none of its own.
    pub(crate) fn set_now(&mut self, now: Option<Now>) {
        let (was_in_bytes, was_on) = (self.by_bytes(), self.cache.now.is_some());
        if now.is_none() && self.cache.c == Capacity::Now {
            self.cache.c = Some(self.capacity())
                .filter(|&size| size > 0)
                .map_or(Self::default().cache.c, |size| self.in_unit(size));
        }
        self.cache.now = now;
        if now.is_some() && (!was_on || was_in_bytes != self.is_now_in_bytes()) {
            self.cache.c = Capacity::Now;
        }
    }

    /// Replaces any rule for the same pattern.
    pub(crate) fn add_rule(&mut self, rule: TtlRule) {
        self.cache.rules.retain(|other| other.pattern != rule.pattern);
        self.cache.rules.push(rule);
    }

    fn in_ticks(&self, span: Limit) -> u64 {
        match span {
            Limit::Seconds(seconds) => ticks(seconds),
            requests => ticks(self.in_requests(requests) / self.request_rate().unwrap_or(1.0)),
        }
    }

    /// The grace that was learned, if there was any.
    pub(super) fn learned_grace(&self) -> Option<Limit> {
        let grace = self.real_cache()?.findings.grace;
        Some(if grace >= NEVER {
            Limit::InRequests(Freshness::Forever)
        } else {
            Limit::Seconds(grace as f64 / TICKS_PER_SECOND)
        })
    }

    /// The query's parameters that the user has chosen for the key.
    fn chosen_parameters(&self) -> Option<Parameters> {
        let of_file = self.own_data()?.options.iter().find(|(name, _)| name == "query").map(|(_, text)| text);
        Parameters::parse(self.cache.query.as_ref().or(of_file)?).ok()
    }

    /// The rules that replays follow, once the log has been learned.
    pub(crate) fn what_if(&self) -> Option<WhatIf> {
        let learned = WhatIf::as_learned(&self.learned()?.findings, self.measure());
        let (cache, follows_findings) = (&self.cache, self.learns());
        let limit = |limit: Limit| (limit != Limit::NONE).then(|| self.in_ticks(limit));
        let parameters = self.chosen_parameters();
        Some(WhatIf {
            follows_findings,
            unit: learned.unit,
            ttl: limit(cache.f),
            rules: cache.rules.clone(),
            ttl_scale: cache.ttl_scale,
            grace: self.in_ticks(self.grace()),
            min_uses: cache.min_uses.unwrap_or(if follows_findings { learned.min_uses } else { 1 }),
            idle: limit(cache.idle).unwrap_or(if follows_findings { learned.idle } else { NEVER }),
            parameters: parameters.unwrap_or(learned.parameters),
            warm_up: self.simulation.warm_up,
        })
    }
}
