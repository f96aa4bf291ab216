//! The parameters, in groups. Their defaults are part of link version 1: a link leaves them out, so they never change.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::classes::ClassRow;
use super::costs::{Measure, Target, Unknown};
use super::each::Each;
use super::quantities::{Capacity, Limit, Observation};
use super::rules::Counters;
use super::rules::Now;
use crate::data::Data;
use crate::scenario::lesson::Packed;
use crate::series::{Policy, Series};
use crate::server::{Mend, Server};
use crate::workload::{Circuit, TtlRule};

pub const WALK_OBJECTS: &str = "ABCDEFGHIJKL";
pub const LONGEST_WALK: u64 = 2000;
pub const MOST_SLOTS: u64 = 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Default, Serialize, Deserialize)]
pub enum View {
    #[default]
    Curve,
    Objects,
    WarmUp,
    Levels,
    Why,
    Step,
    Misses,
    Map,
}

impl View {
    /// The other views take a trace's frequencies as a law.
    pub fn replays_traces(self) -> bool {
        matches!(self, Self::Curve | Self::Misses)
    }

    /// Whether it allows for locality, loops, a grace and an idle timeout.
    pub fn knows_timing(self) -> bool {
        matches!(self, Self::Curve | Self::Misses | Self::Map | Self::Objects)
    }

    /// Whether its chart can show a load, a latency or a cost.
    pub fn takes_any_measure(self) -> bool {
        matches!(self, Self::Curve | Self::Map | Self::Levels)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Popularity {
    Zipf,
    Geometric,
    HotSet,
    Mix,
    /// The user's trace or table.
    Data,
}

/// The parameter along the curve's x axis.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Against {
    C,
    /// α, ρ or the hot share, whichever the law has.
    Skew,
    N,
    F,
    Life,
    Burst,
    Grace,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Mode {
    Normal,
    Present,
    Embed,
}

/// What the user has not given, so that the range round an answer must cover other values too.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Assumed {
    pub n: bool,
    /// The TTL at which hit rates were observed is an estimate from a server's counters.
    pub ttl: bool,
    pub alpha: bool,
}

/// What is requested. Each law keeps its parameters while another is chosen.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Traffic {
    pub popularity: Popularity,
    pub alpha: f64,
    pub rho: f64,
    pub hot: u64,
    pub hot_share: f64,
    pub n: u64,
    pub size: Option<u64>,
    pub classes: Vec<ClassRow>,
    pub shares_of_bytes: bool,
    pub data: Option<Arc<Data>>,
    /// Requests a second.
    pub rate: Option<f64>,
    /// Hit rates that the user has observed, each at a cache size. They decide α, and perhaps N.
    pub seen: Vec<Observation>,
    pub assumed: Assumed,
    /// How often each rank's object is replaced by a new one.
    pub life: Limit,
    /// The chance that a request is repeated, and the mean delay until then.
    pub burst: f64,
    pub gap: Limit,
    /// Further objects that are requested in order, and their share of the requests.
    pub circuit: Option<Circuit>,
    pub loop_share: f64,
}

impl Default for Traffic {
    fn default() -> Self {
        Self {
            popularity: Popularity::Zipf,
            alpha: 1.0,
            rho: 0.9,
            hot: 1,
            hot_share: 0.845,
            n: 1_000_000,
            size: None,
            classes: Vec::new(),
            shares_of_bytes: false,
            data: None,
            rate: None,
            seen: Vec::new(),
            assumed: Assumed::default(),
            life: Limit::NONE,
            burst: 0.0,
            gap: Limit::requests(100),
            circuit: None,
            loop_share: 0.25,
        }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Cache {
    pub c: Capacity,
    pub f: Limit,
    /// q-LRU's q.
    pub admission: f64,
    pub idle: Limit,
    /// With a server, a size in bytes is its memory setting.
    pub server: Option<Server>,
    pub key_size: u64,
    /// Bytes of C that hold something else, which is never evicted.
    pub reserved: u64,
    /// Every TTL is so many times as long.
    pub ttl_scale: f64,
    /// `None` for as learned, or else none.
    pub grace: Option<Limit>,
    /// An object is stored on its so-manyth request. `None` for as learned, or else 1.
    pub min_uses: Option<u8>,
    pub now: Option<Now>,
    /// The causes that are taken out of the logged cache, in order and each once.
    pub mends: Vec<Mend>,
    /// The real TTLs of some groups of keys, where the user knows better than what was learned. No link has them.
    pub corrections: Vec<TtlRule>,
    /// The user's TTLs for some of a log's keys. No link has them, as they quote the log.
    pub rules: Vec<TtlRule>,
    /// A what-if for the query's part in the key, spelled as `--query` is. No link has it either.
    pub query: Option<String>,
    /// The policy of the cache that wrote the log, where its statistics name one.
    pub own_policy: Policy,
    /// What else those statistics say. No link has it.
    pub counters: Option<Counters>,
}

impl Default for Cache {
    fn default() -> Self {
        Self {
            c: Capacity::Objects(1000),
            f: Limit::NONE,
            admission: 0.1,
            idle: Limit::NONE,
            server: None,
            key_size: 32,
            reserved: 0,
            ttl_scale: 1.0,
            grace: None,
            min_uses: None,
            now: None,
            mends: Vec::new(),
            corrections: Vec::new(),
            rules: Vec::new(),
            query: None,
            own_policy: Policy::Lru,
            counters: None,
        }
    }
}

/// What is measured, and how it is drawn.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Plot {
    pub ranks: Vec<u64>,
    pub of_bytes: bool,
    /// `None` stands for the view's default.
    pub series: Option<Vec<Series>>,
    pub each: Option<Each>,
    pub hidden: Vec<String>,
    pub against: Against,
    /// For the map: its second axis, its formula if that is not the first series', and a formula whose hit rate is
    /// taken from that one's.
    pub second_axis: Option<Against>,
    pub formula: Option<Series>,
    pub versus: Option<Series>,
    pub x_log: Option<bool>,
    pub y: Measure,
    pub y_log: bool,
    pub zoom: Option<(f64, f64)>,
    pub points: u64,
    pub target: Option<Target>,
    pub unknown: Unknown,
    pub show_errors: bool,
}

impl Default for Plot {
    fn default() -> Self {
        Self {
            ranks: Vec::new(),
            of_bytes: false,
            series: None,
            each: None,
            hidden: Vec::new(),
            against: Against::C,
            second_axis: None,
            formula: None,
            versus: None,
            x_log: None,
            y: Measure::Hit,
            y_log: false,
            zoom: None,
            points: 49,
            target: None,
            unknown: Unknown::Size,
            show_errors: true,
        }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Simulation {
    pub requests: Option<u64>,
    pub seed: u64,
    /// The share of a trace, from its start, that warms the cache up and is not counted.
    pub warm_up: f64,
}

impl Default for Simulation {
    fn default() -> Self {
        Self { requests: None, seed: 1, warm_up: 0.0 }
    }
}

/// For the Warm-up view: the share of the cache that is emptied.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Lost {
    pub share: f64,
}

impl Default for Lost {
    fn default() -> Self {
        Self { share: 1.0 }
    }
}

/// For the Fleet view.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Levels {
    pub policy: Policy,
    pub edges: u64,
    pub c2: Option<Capacity>,
    pub hop: f64,
}

impl Default for Levels {
    fn default() -> Self {
        Self { policy: Policy::Lru, edges: 4, c2: None, hop: 0.3 }
    }
}

/// For the Step through view.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Walk {
    /// Two to four.
    pub policies: Vec<Policy>,
    pub slots: u64,
    pub sequence: String,
    pub step: u64,
}

impl Default for Walk {
    fn default() -> Self {
        Self { policies: vec![Policy::Lru, Policy::Fifo], slots: 4, sequence: String::new(), step: 0 }
    }
}

/// What only arranges the page.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Page {
    pub mode: Mode,
    /// The step whose note is shown: an example's name, or its number in the user's lesson.
    pub example: Option<String>,
    /// The workers have no use for it.
    #[serde(skip)]
    pub lesson: Option<Arc<Packed>>,
    /// Whether the answer is hidden until it has been guessed.
    pub guess: bool,
}

impl Default for Page {
    fn default() -> Self {
        Self { mode: Mode::Normal, example: None, lesson: None, guess: false }
    }
}
