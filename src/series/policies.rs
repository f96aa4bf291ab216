//! The one table of policies. A row gives a policy its menu entry and its `sim-` series.

use serde::{Deserialize, Serialize};

use crate::report::{Colour, Marker};
use crate::sim::{Spec, policy};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Family {
    Classic,
    Production,
    Server,
    Popularity,
    Freshness,
    Limit,
}

#[derive(Clone, Copy)]
pub struct Simulation {
    pub name: &'static str,
    pub label: &'static str,
    pub spec: Spec,
}

pub struct PolicyRow {
    pub name: &'static str,
    pub label: &'static str,
    pub about: &'static str,
    pub family: Family,
    pub colour: Colour,
    pub marker: Marker,
    pub simulation: Option<Simulation>,
}

/// Stands for every policy at once, so it has no simulation.
const ANY: PolicyRow = PolicyRow {
    name: "any",
    label: "Any policy",
    about: "What no policy can beat.",
    family: Family::Limit,
    colour: Colour::Grey,
    marker: Marker::Circle,
    simulation: None,
};

macro_rules! policies {
    ($($type:ident $name:literal $label:literal $family:ident $colour:ident $marker:ident $about:literal;)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
        pub enum Policy { $($type,)* Any }

        pub const POLICIES: &[Policy] = &[$(Policy::$type,)* Policy::Any];

        static ROWS: &[PolicyRow] = &[
            $(PolicyRow {
                name: $name,
                label: $label,
                about: $about,
                family: Family::$family,
                colour: Colour::$colour,
                marker: Marker::$marker,
                simulation: Some(Simulation {
                    name: concat!("sim-", $name),
                    label: concat!($label, " simulated"),
                    spec: Spec::of::<policy::$type>(),
                }),
            },)*
            ANY,
        ];
    };
}

// The type in `sim::policy`, the name in links, the label, the family and the look.
// Policies that share a colour differ in their marker.
policies! {
    Lru "lru" "LRU" Classic Blue Circle
        "Evicts the least recently used object: the one whose last request was longest ago.";
    Random "random" "Random" Classic Orange Diamond
        "Evicts any object, with equal chance.";
    Fifo "fifo" "FIFO" Classic Red Square
        "Evicts the object that entered first.";
    Mru "mru" "MRU" Classic Green Diamond
        "Evicts the object requested last, which suits a loop and little else.";
    Clock "clock" "CLOCK" Production Sky Down
        "FIFO that gives a requested object a second round. A new object's reference bit is 0.";
    ClockSet "clock-set" "CLOCK (bit set)" Production Brown Circle
        "CLOCK as textbooks on paging have it: a new page's reference bit is 1.";
    Sieve "sieve" "SIEVE" Production Pink Up
        "Goes through the objects from old to new, and evicts the next one that has not been requested since \
         it last passed.";
    S3Fifo "s3fifo" "S3-FIFO" Production Olive Diamond
        "Tries new objects in a small queue, and moves those that hit to a main one.";
    Arc "arc" "ARC" Production Wine Square
        "Divides the cache between recently and often requested objects, and adjusts the split as it runs.";
    WTinyLfu "wtinylfu" "W-TinyLFU" Production Teal Circle
        "Admits an object only in place of a less requested one. Caffeine uses it, and moka a variant.";
    Slru "slru" "SLRU" Production Brown Diamond
        "Segmented LRU: a second request moves an object to a protected part.";
    Lirs "lirs" "LIRS" Production Indigo Up
        "Keeps the objects whose requests come closest together.";
    QLru "qlru" "q-LRU" Production Indigo Down
        "LRU that admits an object with probability q.";
    TwoLru "2lru" "2-LRU" Production Teal Square
        "LRU that admits an object on its second recent request.";
    RedisLru "redis-lru" "Redis LRU" Server Red Circle
        "allkeys-lru of Redis 7.0 and Valkey: the idlest of a few sampled keys.";
    RedisLfu "redis-lfu" "Redis LFU" Server Wine Up
        "allkeys-lfu of Redis 7.0 and Valkey: the least used of a few sampled keys.";
    Memcached "memcached" "memcached" Server Sky Diamond
        "The policy of memcached 1.6, with its hot, warm and cold queues.";
    Climb "climb" "CLIMB" Popularity Brown Up
        "Keeps a list. A hit moves the object up one place, and a miss replaces the last.";
    Lfu "lfu" "LFU" Popularity Green Up
        "Counts the requests for every object, held or not, and admits one only in place of a lower count.";
    Lp "lp" "LP" Popularity Green Circle
        "Knows the popularities and keeps the most popular.";
    A0 "a0" "A0" Popularity Teal Diamond
        "Admits everything and evicts the least popular.";
    MLru "m-lru" "M-LRU" Freshness Sky Square
        "LRU that drops stale copies first.";
    MLp "m-lp" "M-LP" Freshness Olive Down
        "LP that drops stale copies first.";
    Leh "leh" "LEH" Freshness Wine Diamond
        "Evicts the copy with the fewest hits left in it.";
    Belady "belady" "OPT (Belady)" Limit Ink Down
        "Belady's optimal policy, also called MIN. It knows the future, and evicts what is needed last.";
}

impl Policy {
    pub fn row(self) -> &'static PolicyRow {
        &ROWS[self as usize]
    }

    pub fn name(self) -> &'static str {
        self.row().name
    }

    pub fn label(self) -> &'static str {
        self.row().label
    }

    /// A policy by its name in links, or by the name that textbooks have for it.
    pub fn named(name: &str) -> Option<Self> {
        let name = if name.eq_ignore_ascii_case("opt") { Self::Belady.name() } else { name };
        Self::simulated().find(|policy| policy.name().eq_ignore_ascii_case(name))
    }

    /// Whether chance decides what a miss evicts, so that nobody can foretell it.
    pub fn draws_lots(self) -> bool {
        matches!(self, Self::Random | Self::QLru | Self::RedisLru | Self::RedisLfu)
    }

    /// Whether a miss may leave its object out of the cache. Books on paging know no such policy.
    pub fn may_refuse(self) -> bool {
        matches!(self, Self::QLru | Self::TwoLru | Self::Lfu | Self::Lp | Self::MLp | Self::Leh)
    }

    /// The same policy as others have it, and the words that offer that.
    pub fn variant(self) -> Option<(Self, &'static str)> {
        match self {
            Self::Clock => Some((Self::ClockSet, "Set a new page's bit, as textbooks do")),
            Self::ClockSet => Some((Self::Clock, "Clear a new page's bit, as caches do")),
            _ => None,
        }
    }

    /// The six that people know, which lead a menu.
    pub const BEST_KNOWN: [Self; 6] = [Self::Lru, Self::Fifo, Self::Lfu, Self::Random, Self::Clock, Self::Arc];

    pub fn simulated() -> impl Iterator<Item = Self> {
        POLICIES.iter().copied().filter(|policy| policy.row().simulation.is_some())
    }
}
