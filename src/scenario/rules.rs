//! What the user says of a real cache: its size, and TTLs for some of its keys.

use serde::{Deserialize, Serialize};

use super::{Cache, Capacity, LARGEST_CAPACITY, Limit, Scenario, View, quantities};
use crate::Error;
use crate::spelling::parse::{self, Parsed};
use crate::workload::TtlRule;

/// The size setting of the cache that wrote the log.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Now {
    Auto,
    Given(Capacity),
}

/// What the server that wrote the log has counted since it started.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Counters {
    pub hit_rate: f64,
    pub has_evicted: Option<bool>,
    /// For lack of memory.
    pub refuses_writes: bool,
}

impl Counters {
    pub fn spelled(self) -> String {
        let evicted = self.has_evicted.map_or("", |has_evicted| if has_evicted { "full" } else { "roomy" });
        format!("{},{evicted},{}", self.hit_rate, if self.refuses_writes { "refuses" } else { "" })
    }

    pub fn read(text: &str) -> Option<Self> {
        let [hit_rate, evicted, refuses] = text.split(',').collect::<Vec<_>>()[..] else { return None };
        let has_evicted = (!evicted.is_empty()).then_some(evicted == "full");
        Some(Self { hit_rate: parse::fraction(hit_rate).ok()?, has_evicted, refuses_writes: !refuses.is_empty() })
    }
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
    /// Whether a real cache's rules are to be learned, or the user has given some.
    pub(crate) fn has_rules(&self) -> bool {
        self.cache.now.is_some() || !self.cache.rules.is_empty() || self.cache.min_uses.is_some()
    }

    /// Whether a replay needs the log's keys and verdicts, and not only its trace.
    pub(crate) fn needs_keys(&self) -> bool {
        let Some(trace) = self.trace().filter(|_| self.view.replays_traces()) else { return false };
        // The view of the misses shows the groups of keys, unless a given rate overrules the log's own times.
        self.has_rules() || (self.view == View::Misses && trace.seconds.is_some() && self.traffic.rate.is_none())
    }

    /// Whether the logged cache's size is in bytes.
    pub(super) fn is_now_in_bytes(&self) -> bool {
        match self.cache.now {
            Some(Now::Given(size)) => matches!(size, Capacity::Bytes(_)),
            _ => self.has_sizes(),
        }
    }

    /// Turns learning on or off. The size follows, as an ideal cache has none of its own.
    pub(crate) fn set_now(&mut self, now: Option<Now>) {
        let (was_in_bytes, was_on) = (self.by_bytes(), self.cache.now.is_some());
        if now.is_none() && self.cache.c == Capacity::Now {
            self.cache.c = Some(self.amount(Capacity::Now))
                .filter(|&size| size > 0)
                .map_or(Self::default().cache.c, |size| self.in_unit(size));
        }
        self.cache.now = now;
        self.cache.counters.take_if(|_| now.is_none());
        if now.is_some() && (!was_on || was_in_bytes != self.is_now_in_bytes()) {
            self.cache.c = Capacity::Now;
        }
    }

    /// What quotes the user's file and so enters no link, as flags with their values. The options for reading it are
    /// with its data.
    pub(crate) fn file_flags(&self) -> Vec<(&'static str, String)> {
        let Cache { corrections, rules, query, .. } = &self.cache;
        let corrections = corrections.iter().map(|correction| ("correct", spell_rule(correction)));
        let rules = rules.iter().map(|rule| ("rule", spell_rule(rule)));
        corrections.chain(rules).chain(query.iter().map(|query| ("query", query.clone()))).collect()
    }

    /// Sets one of those flags, or else a key.
    pub(crate) fn set_flag(&mut self, name: &str, text: &str) -> Result<(), Error> {
        match name {
            "correct" => self.add_correction(rule(text).map_err(|fault| Error::at("correct", fault))?),
            "rule" => self.add_rule(rule(text).map_err(|fault| Error::at("rule", fault))?),
            "query" => self.cache.query = Some(text.into()),
            key => self.set_key(key, text)?,
        }
        Ok(())
    }

    /// Replaces any rule for the same pattern.
    pub(crate) fn add_rule(&mut self, rule: TtlRule) {
        self.cache.rules.retain(|other| other.pattern != rule.pattern);
        self.cache.rules.push(rule);
    }

    /// Replaces any correction of the same group.
    pub(crate) fn add_correction(&mut self, correction: TtlRule) {
        self.cache.corrections.retain(|other| other.pattern != correction.pattern);
        self.cache.corrections.push(correction);
    }
}
