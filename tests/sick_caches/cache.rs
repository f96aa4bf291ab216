//! A naive LRU cache, which shares no code with the product's.

use std::collections::{BTreeMap, HashMap};

use crate::site::{Address, Request};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Verdict {
    Hit,
    Miss,
    Expired,
    Pass,
}

pub struct Answer {
    pub request: Request,
    pub verdict: Verdict,
    /// How long it waited for the origin.
    pub waited: f64,
    /// It missed while a fetch of its key was under way.
    pub stampeded: bool,
}

#[derive(Clone, Copy)]
pub struct Settings {
    pub bytes: u64,
    pub keys: u64,
    pub grace: f64,
    /// Requests wait for a fetch that is under way, and are logged as hits.
    pub locks: bool,
}

type Key = (Address, u64);

/// A copy takes its room when its fetch starts, and can be served from `arrives` on.
#[derive(Clone, Copy)]
struct Held {
    bytes: u64,
    arrives: f64,
    expires: f64,
    fetched_by: Verdict,
    last_use: u64,
}

#[derive(Default)]
pub struct Cache {
    held: HashMap<Key, Held>,
    by_last_use: BTreeMap<u64, Key>,
    bytes: u64,
    uses: u64,
}

impl Cache {
    pub fn answer(&mut self, request: Request, settings: Settings) -> Answer {
        let (now, key) = (request.time, (request.address, request.variant));
        let hit = Answer { request, verdict: Verdict::Hit, waited: 0.0, stampeded: false };
        let fetch = |verdict| Answer { verdict, waited: request.fetch_seconds, ..hit };
        if request.passed {
            return fetch(Verdict::Pass);
        }
        let arrives = now + request.fetch_seconds;
        let fetched = |fetched_by| {
            request.ttl.map(|ttl| Held {
                bytes: request.bytes,
                arrives,
                expires: arrives + ttl,
                fetched_by,
                last_use: 0,
            })
        };
        let (answer, kept) = match self.remove(key) {
            None => (fetch(Verdict::Miss), fetched(Verdict::Miss)),
            Some(old) if now < old.arrives && settings.locks => {
                (Answer { waited: old.arrives - now, ..hit }, Some(old))
            }
            Some(old) if now < old.arrives => {
                let merge = |new: Held| Held {
                    arrives: old.arrives.min(arrives),
                    expires: old.expires.max(new.expires),
                    ..old
                };
                (Answer { stampeded: true, ..fetch(old.fetched_by) }, fetched(old.fetched_by).map(merge).or(Some(old)))
            }
            Some(old) if now < old.expires => (hit, Some(old)),
            // The stale copy is served while the new one is fetched in the background.
            Some(old) if now < old.expires + settings.grace => {
                (hit, fetched(Verdict::Expired).map(|new| Held { arrives: now, ..new }))
            }
            Some(old) => (fetch(Verdict::Expired), fetched(Verdict::Expired).or(Some(old))),
        };
        if let Some(held) = kept {
            self.insert(key, held, settings);
        }
        answer
    }

    fn insert(&mut self, key: Key, held: Held, settings: Settings) {
        self.uses += 1;
        self.bytes += held.bytes;
        self.held.insert(key, Held { last_use: self.uses, ..held });
        self.by_last_use.insert(self.uses, key);
        while self.bytes > settings.bytes || self.held.len() as u64 > settings.keys {
            self.remove(*self.by_last_use.values().next().unwrap());
        }
    }

    fn remove(&mut self, key: Key) -> Option<Held> {
        let held = self.held.remove(&key)?;
        self.by_last_use.remove(&held.last_use);
        self.bytes -= held.bytes;
        Some(held)
    }
}
