//! The replay's naive twin: one list that is searched from end to end, with no timer, no pools and no policy code.

use super::super::{Deed, Fate, Housing, Rules, Script, Step};
use crate::sim::NEVER;

#[derive(Clone, Copy)]
struct Entry {
    object: usize,
    space: u64,
    /// `None` while only its requests are counted, before it has reached min-uses.
    expires: Option<u64>,
    uses: u8,
    last_moved: u64,
    is_transient: bool,
    /// The policy has given it up, and it waits for the manager.
    is_given_up: bool,
}

#[derive(Clone, Copy)]
struct History {
    was_touched: bool,
    latest_expiry: Option<u64>,
    left_because: Fate,
}

pub struct Naive<'a> {
    script: &'a Script,
    rules: &'a Rules,
    housing: Housing,
    is_lru: bool,
    /// The next to be evicted comes first.
    entries: Vec<Entry>,
    histories: Vec<History>,
    next_round: u64,
}

impl<'a> Naive<'a> {
    /// FIFO, unless it `is_lru`. A manager must be able to delete everything in one round.
    pub fn new(script: &'a Script, rules: &'a Rules, housing: Housing, is_lru: bool) -> Self {
        let history = History { was_touched: false, latest_expiry: None, left_because: Fate::FirstRequest };
        let (histories, next_round) = (vec![history; script.items.len()], script.steps[0].ticks + housing.phase);
        Self { script, rules, housing, is_lru, entries: Vec::new(), histories, next_round }
    }

    /// For a request, what became of it and whether it caused a fetch.
    pub fn serve(&mut self, step: Step) -> Option<(Fate, bool)> {
        let own = step.object as usize;
        let (now, object) = (step.ticks, self.rules.aliases.as_ref().map_or(own, |aliases| aliases[own] as usize));
        self.let_time_pass(now);
        let is_cacheable = self.rules.ttls[object] > 0;
        if step.deed == Deed::Pass || (step.is_request() && !is_cacheable) {
            return Some((Fate::NotCacheable, true));
        }
        let is_new = !std::mem::replace(&mut self.histories[object].was_touched, true);
        match step.deed {
            Deed::Overwrite if is_cacheable => self.store(object, now, now),
            Deed::Delete
                if self.histories[object].latest_expiry.is_some_and(|expiry| !self.is_useless(expiry, now)) =>
            {
                self.entries.retain(|entry| entry.object != object);
                (self.histories[object].latest_expiry, self.histories[object].left_because) = (None, Fate::Invalidated);
            }
            Deed::Read(_) => {
                if let Some(age) = self.script.items[object].first_age.filter(|_| is_new && self.rules.starts_warm) {
                    self.store(object, now, now - age);
                }
                return Some(self.read(object, now));
            }
            _ => {}
        }
        None
    }

    fn is_useless(&self, expiry: u64, now: u64) -> bool {
        now >= expiry + self.rules.grace
    }

    fn let_time_pass(&mut self, now: u64) {
        while let Some(manager) = self.housing.keeping.manager.filter(|_| self.next_round <= now) {
            self.evict_what_was_given_up();
            self.next_round += manager.period;
        }
        for entry in self.entries.clone() {
            let is_useless = entry.expires.is_some_and(|expiry| self.is_useless(expiry, now));
            if now >= entry.last_moved + self.rules.idle || (is_useless && self.housing.keeping.deletes_expired) {
                self.entries.retain(|other| other.object != entry.object);
                self.histories[entry.object].left_because = Fate::Expired;
            }
        }
    }

    fn evict_what_was_given_up(&mut self) {
        for entry in self.entries.iter().filter(|entry| entry.is_given_up && entry.expires.is_some()) {
            self.histories[entry.object].left_because = Fate::Evicted;
        }
        self.entries.retain(|entry| !entry.is_given_up);
    }

    fn read(&mut self, object: usize, now: u64) -> (Fate, bool) {
        let held = self.entries.iter().find(|entry| entry.object == object).copied();
        if let Some(entry) = held.filter(|entry| entry.expires.is_some_and(|expiry| now < expiry)) {
            let moves_lazily = self.is_lru && self.rules.idle == NEVER;
            if !moves_lazily || now >= entry.last_moved + self.housing.keeping.move_interval {
                self.put(Entry { last_moved: now, is_given_up: false, ..entry });
            }
            return (Fate::Hit, false);
        }
        let history = self.histories[object];
        let fate = if history.latest_expiry.is_some_and(|expiry| self.is_useless(expiry, now)) {
            Fate::Expired
        } else if held.is_some_and(|entry| entry.expires.is_some()) {
            Fate::Hit
        } else {
            history.left_because
        };
        let uses = held.map_or(0, |entry| entry.uses) + 1;
        if uses >= self.rules.min_uses {
            self.store(object, now, now);
        } else {
            self.put(Entry { space: 1, expires: None, uses, ..self.copy(object, now, now) });
        }
        (fate, true)
    }

    fn copy(&self, object: usize, now: u64, fetched: u64) -> Entry {
        let ttl = self.rules.ttls[object];
        Entry {
            object,
            space: self.script.items[object].size.into(),
            expires: Some((self.housing.keeping.expiry)(fetched, ttl)),
            uses: self.rules.min_uses,
            last_moved: now,
            is_transient: ttl + self.rules.grace < self.housing.keeping.transient_below,
            is_given_up: false,
        }
    }

    fn store(&mut self, object: usize, now: u64, fetched: u64) {
        let copy = self.copy(object, now, fetched);
        self.histories[object].latest_expiry = copy.expires;
        self.put(copy);
    }

    fn put(&mut self, entry: Entry) {
        let keeps_its_place =
            |old: &&mut Entry| old.object == entry.object && old.space == entry.space && !old.is_given_up;
        if let Some(old) = self.entries.iter_mut().find(keeps_its_place).filter(|_| !self.is_lru) {
            *old = entry;
            return;
        }
        self.entries.retain(|old| old.object != entry.object);
        let room = self.housing.size.saturating_sub(self.housing.keeping.overhead);
        self.entries.push(Entry { is_given_up: entry.space > room && !entry.is_transient, ..entry });
        let takes_room = |entry: &Entry| !entry.is_given_up && !entry.is_transient;
        while self.entries.iter().filter(|entry| takes_room(entry)).map(|entry| entry.space).sum::<u64>() > room {
            self.entries.iter_mut().find(|entry| takes_room(entry)).unwrap().is_given_up = true;
        }
        if self.housing.keeping.manager.is_none() {
            self.evict_what_was_given_up();
        }
    }
}
