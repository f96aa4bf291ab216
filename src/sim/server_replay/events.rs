//! A log as reads, writes and deletes of numbered objects: the form in which it is learned from and replayed.

use hashbrown::HashMap;

use crate::sim::NEVER;
use crate::workload::Verdict;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Operation {
    /// With what the real cache did, if that is known.
    Read(Option<Verdict>),
    /// A request that a copy answers, but whose own response is never stored.
    LookUp,
    /// A request that goes past the cache.
    Pass,
    /// A write that follows no miss.
    Overwrite,
    /// Starts a fresh copy's TTL again.
    Renew,
    Delete,
    /// The event's object means nothing.
    Flush(Scope),
}

/// What a flush empties.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Scope {
    All,
    Node(u16),
    Group(u16),
}

/// How long the response to one request is kept.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Keep {
    #[default]
    AsItsObject,
    /// In ticks.
    For(u32),
    Refused(Refusal),
}

/// Why a response was not stored, although others of its group are.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Refusal {
    TooLarge,
    SetsCookie,
    Unknown,
}

#[derive(Clone, Copy, Debug)]
pub struct Event {
    pub ticks: u64,
    pub object: u32,
    /// Its place in the journal, which has its client, its duration and its line.
    pub entry: u32,
    /// What was sent.
    pub bytes: u32,
    pub keep: Keep,
    pub operation: Operation,
}

/// What the cache stores under one name: a key, or one of its variants, on one node.
#[derive(Clone, Copy, Debug, Default)]
pub struct Item {
    /// Its key's number in the journal.
    pub key: u32,
    /// In a key-value store, its database.
    pub node: u16,
    pub variant: u16,
    pub size: u32,
    pub key_size: u16,
    pub group: u16,
    /// How long the real cache kept it fresh: 0 if it never stored it, and `NEVER` without a limit.
    pub ttl: u64,
    /// In ticks; 0 unless requests during a fetch go to the origin too.
    pub fetch_time: u16,
    /// If the real cache had it when the log began: how old it was at its first request.
    pub first_age: Option<u64>,
}

#[derive(Clone, Debug, Default)]
pub struct EventLog {
    /// By time, except that a store's write of several commands has the first one's place and the last one's time.
    pub events: Vec<Event>,
    pub items: Vec<Item>,
    pub groups: usize,
    /// The share of the log's keys that it has.
    pub sampling: f64,
}

/// Stands in for a random draw that is the same in every run. It is Knuth's multiplicative hash.
pub fn scrambled(object: u32) -> u32 {
    object.wrapping_mul(0x9E37_79B9)
}

impl Scope {
    pub fn covers(self, item: &Item) -> bool {
        match self {
            Self::All => true,
            Self::Node(node) => item.node == node,
            Self::Group(group) => item.group == group,
        }
    }
}

impl Keep {
    /// The response's TTL, where its object's was `learned` and now is `given`. One of its own changes in proportion.
    #[inline]
    pub fn ttl(self, learned: u64, given: u64) -> u64 {
        match self {
            Self::Refused(_) => 0,
            Self::For(own) if given == learned => own.into(),
            Self::For(own) if (1..NEVER).contains(&learned) && (1..NEVER).contains(&given) => {
                ((f64::from(own) * given as f64 / learned as f64) as u64).clamp(1, NEVER)
            }
            Self::For(_) | Self::AsItsObject => given,
        }
    }
}

impl Event {
    pub fn new(ticks: u64, object: u32, operation: Operation) -> Self {
        Self { ticks, object, entry: 0, bytes: 0, keep: Keep::AsItsObject, operation }
    }

    pub fn is_request(self) -> bool {
        matches!(self.operation, Operation::Read(_) | Operation::LookUp | Operation::Pass)
    }

    pub fn verdict(self) -> Option<Verdict> {
        if let Operation::Read(verdict) = self.operation { verdict } else { None }
    }

    pub fn is_logged_hit(self) -> bool {
        self.verdict().is_some_and(Verdict::is_hit)
    }
}

impl EventLog {
    pub fn item(&self, event: &Event) -> &Item {
        &self.items[event.object as usize]
    }

    /// For each object the first that has the same name.
    pub fn aliases(&self, name: impl Fn(&Item) -> (u64, u16, u16)) -> Vec<u32> {
        let mut first = HashMap::with_capacity(self.items.len());
        self.items.iter().zip(0..).map(|(item, object)| *first.entry(name(item)).or_insert(object)).collect()
    }

    /// Makes each object one with its alias, which was there at the start if any of them was.
    pub fn merge(&mut self, aliases: &[u32]) {
        for (object, &alias) in aliases.iter().enumerate() {
            let age = self.items[object].first_age;
            self.items[alias as usize].first_age = self.items[alias as usize].first_age.or(age);
        }
        self.events.iter_mut().for_each(|event| event.object = aliases[event.object as usize]);
    }
}
