//! The one table of policies and series.

use serde::{Deserialize, Serialize};

use crate::engine::work::{ELSEWHERE, RUNS_JOBS};
use crate::model::che::Clock::{Che, Fagin};
use crate::model::size_corrections::Correction;
use crate::model::{self, Model, size_corrections as sized};
use crate::report::{Colour, Marker, Stroke, Style};
use crate::sim::{Spec, policy};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Family {
    Classic,
    Production,
    Popularity,
    Freshness,
    Limit,
}

macro_rules! policies {
    ($($variant:ident $name:literal $label:literal $family:ident $colour:ident $marker:ident $about:literal;)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
        pub enum Policy { $($variant),* }

        impl Policy {
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            pub fn name(self) -> &'static str { match self { $(Self::$variant => $name),* } }
            pub fn label(self) -> &'static str { match self { $(Self::$variant => $label),* } }
            pub fn about(self) -> &'static str { match self { $(Self::$variant => $about),* } }
            pub fn family(self) -> Family { match self { $(Self::$variant => Family::$family),* } }
            pub fn colour(self) -> Colour { match self { $(Self::$variant => Colour::$colour),* } }
            pub fn marker(self) -> Marker { match self { $(Self::$variant => Marker::$marker),* } }
        }
    };
}

// Policies that share a colour differ in their marker.
policies! {
    Lru "lru" "LRU" Classic Blue Circle "Evicts the object requested longest ago.";
    Random "random" "Random" Classic Orange Diamond "Evicts any object, with equal chance.";
    Fifo "fifo" "FIFO" Classic Red Square "Evicts the object that entered first.";
    Clock "clock" "CLOCK" Production Sky Down "FIFO that gives a requested object a second round.";
    Sieve "sieve" "SIEVE" Production Pink Up "A hand sweeps from old to new, sparing what was requested.";
    S3Fifo "s3fifo" "S3-FIFO" Production Olive Diamond "A small trial queue in front of a main one.";
    Arc "arc" "ARC" Production Wine Square "Balances recency against frequency as it goes.";
    QLru "qlru" "q-LRU" Production Indigo Down "LRU that admits an object with probability q.";
    TwoLru "2lru" "2-LRU" Production Teal Square "LRU that admits an object on its second recent request.";
    Climb "climb" "CLIMB" Popularity Brown Up "A hit moves the object up one place.";
    Lfu "lfu" "LFU" Popularity Green Up "Keeps the objects requested most often so far.";
    Lp "lp" "LP" Popularity Green Circle "Knows the popularities and keeps the most popular.";
    A0 "a0" "A0" Popularity Teal Diamond "Admits everything and evicts the least popular.";
    MLru "m-lru" "M-LRU" Freshness Sky Square "LRU that drops stale copies first.";
    MLp "m-lp" "M-LP" Freshness Olive Down "LP that drops stale copies first.";
    Leh "leh" "LEH" Freshness Wine Diamond "Evicts the copy with the fewest hits left in it.";
    Belady "belady" "Belady" Limit Ink Down "Knows the future and evicts what is needed last.";
    Any "any" "Any policy" Limit Grey Circle "What no policy can beat.";
}

impl Policy {
    pub fn series(self) -> impl Iterator<Item = Series> {
        Series::all().filter(move |series| series.row().policy == self)
    }

    /// Apart from the table of series, so that the page's first load has no policy's code.
    pub fn spec(self) -> Option<Spec> {
        macro_rules! specs {
            ($($name:ident)*) => {
                match self {
                    $(Self::$name => Some(Spec::of::<policy::$name>()),)*
                    Self::Any => None,
                }
            };
        }
        specs!(Lru Random Fifo Clock Sieve S3Fifo Arc QLru TwoLru Climb Lfu Lp A0 MLru MLp Leh Belady)
    }

    pub fn simulated() -> impl Iterator<Item = Self> {
        Self::ALL.iter().copied().filter(|policy| policy.simulation().is_some())
    }

    /// The formula for its hit rate that is exact where it applies.
    pub fn exact(self) -> Option<Series> {
        let same = match self {
            Self::Fifo => Self::Random,
            Self::Lfu => Self::Lp,
            other => other,
        };
        same.series().find(|series| series.row().trust == Trust::Exact)
    }

    pub fn simulation(self) -> Option<Series> {
        self.series().find(|series| series.is_simulated())
    }
}

#[derive(Clone, Copy)]
pub enum Method {
    /// Answers within a frame.
    Quick(Model),
    /// Takes the fine groups, and runs in a worker.
    Slow(Model),
    Simulated,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Trust {
    Exact,
    Approximate,
    Sampled,
}

pub struct Row {
    pub name: &'static str,
    pub label: &'static str,
    pub policy: Policy,
    pub method: Method,
    pub trust: Trust,
    stroke: Stroke,
    pub about: &'static str,
}

const fn approximate(
    name: &'static str,
    label: &'static str,
    policy: Policy,
    method: Method,
    stroke: Stroke,
    about: &'static str,
) -> Row {
    Row { name, label, policy, method, trust: Trust::Approximate, stroke, about }
}

const fn exact(
    name: &'static str,
    label: &'static str,
    policy: Policy,
    method: Method,
    stroke: Stroke,
    about: &'static str,
) -> Row {
    Row { trust: Trust::Exact, ..approximate(name, label, policy, method, stroke, about) }
}

macro_rules! simulated {
    ($name:literal, $label:literal, $policy:ident) => {
        Row {
            name: concat!("sim-", $name),
            label: concat!($label, " simulated"),
            policy: Policy::$policy,
            method: Method::Simulated,
            trust: Trust::Sampled,
            stroke: Stroke::Solid,
            about: "Run request by request, with a 95% interval.",
        }
    };
}

const fn slow(model: Model) -> Method {
    Method::Slow(if RUNS_JOBS { model } else { |_, _| Err(ELSEWHERE.into()) })
}

use Method::Quick;
use Policy::Lru;

#[rustfmt::skip]
static ROWS: &[Row] = &[
    approximate("lru-che", "LRU, Che", Lru, Quick(model::che::che), Stroke::Solid,
        "Every object stays one characteristic time."),
    approximate("lru-ct", "LRU, CT", Lru, Quick(model::che::ct), Stroke::Dashed,
        "Fagin's form of the same, in whole requests."),
    exact("lru-exact", "LRU, exact", Lru, slow(model::lru_exact::solve), Stroke::Wide,
        "No approximation, at any size."),
    simulated!("lru", "LRU", Lru),
    approximate("lru-coupon", "LRU, coupon", Lru, slow(model::coupon::solve), Stroke::Dotted,
        "From the coupon collector's mean waiting time."),
    approximate("lru-che-per-object", "LRU, Che per object", Lru, slow(model::per_object::solve), Stroke::DashDot,
        "Each object has a time of its own."),
    approximate("lru-gaussian", "LRU, Gaussian", Lru, slow(model::gaussian::solve), Stroke::Long,
        "The number of distinct objects taken as Gaussian."),
    approximate("lru-asymptotic", "LRU, asymptotic", Lru, slow(model::asymptotic::solve), Stroke::Sparse,
        "The limit for a large Zipf catalogue."),
    approximate("lru-che-oversize", "Che, oversize out", Lru,
        Quick(|p, h| sized::solve(p, h, Che, Correction::Oversize)), Stroke::Short,
        "With sizes: objects larger than the cache left out."),
    approximate("lru-che-unused", "Che, less unused space", Lru,
        Quick(|p, h| sized::solve(p, h, Che, Correction::UnusedSpace)), Stroke::DashDotDot,
        "With sizes: the mean unused space taken off too."),
    approximate("lru-ct-oversize", "CT, oversize out", Lru,
        Quick(|p, h| sized::solve(p, h, Fagin, Correction::Oversize)), Stroke::Pairs,
        "With sizes: the first of those corrections, for CT."),
    approximate("lru-ct-unused", "CT, less unused space", Lru,
        Quick(|p, h| sized::solve(p, h, Fagin, Correction::UnusedSpace)), Stroke::LongShort,
        "With sizes: both corrections, for CT."),
    approximate("random-che", "Random", Policy::Random, Quick(model::random::che), Stroke::Long,
        "One characteristic time. Also FIFO's, while F = ∞."),
    exact("random-exact", "Random, exact", Policy::Random, slow(model::random::exact), Stroke::Wide,
        "No approximation. Also FIFO's."),
    simulated!("random", "Random", Random),
    simulated!("fifo", "FIFO", Fifo),
    simulated!("clock", "CLOCK", Clock),
    simulated!("sieve", "SIEVE", Sieve),
    simulated!("s3fifo", "S3-FIFO", S3Fifo),
    simulated!("arc", "ARC", Arc),
    approximate("qlru-che", "q-LRU, Che", Policy::QLru, Quick(model::qlru::solve), Stroke::DashDot,
        "One characteristic time."),
    simulated!("qlru", "q-LRU", QLru),
    approximate("2lru-che", "2-LRU, Che", Policy::TwoLru, Quick(model::two_lru::solve), Stroke::Dashed,
        "One time for the filter, one for the cache."),
    simulated!("2lru", "2-LRU", TwoLru),
    exact("climb-exact", "CLIMB, exact", Policy::Climb, slow(model::climb::solve), Stroke::Wide,
        "For caches of up to 12 objects."),
    simulated!("climb", "CLIMB", Climb),
    simulated!("lfu", "LFU", Lfu),
    exact("static", "Best static", Policy::Lp, Quick(model::static_best::solve), Stroke::Dotted,
        "The most popular objects, for good: the limit of LP and LFU."),
    simulated!("lp", "LP", Lp),
    exact("a0-exact", "A0, exact", Policy::A0, slow(model::a0::solve), Stroke::Wide,
        "All slots but one are static."),
    simulated!("a0", "A0", A0),
    simulated!("m-lru", "M-LRU", MLru),
    simulated!("m-lp", "M-LP", MLp),
    simulated!("leh", "LEH", Leh),
    simulated!("belady", "Belady", Belady),
    exact("fresh-bound", "Freshness bound", Policy::Any, Quick(model::fresh_bound::solve), Stroke::Dashed,
        "An infinite cache, held back only by F."),
];

/// A row of the table. Its number is not stable between releases; its name is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Series(u8);

impl Series {
    pub fn all() -> impl Iterator<Item = Self> {
        (0..ROWS.len() as u8).map(Self)
    }

    pub fn named(name: &str) -> Option<Self> {
        Self::all().find(|series| series.row().name.eq_ignore_ascii_case(name.trim()))
    }

    pub fn row(self) -> &'static Row {
        &ROWS[usize::from(self.0)]
    }

    pub fn is(self, name: &str) -> bool {
        self.row().name == name
    }

    pub fn spec(self) -> Option<Spec> {
        self.row().policy.spec().filter(|_| self.is_simulated())
    }

    pub fn is_simulated(self) -> bool {
        matches!(self.row().method, Method::Simulated)
    }

    /// Whether it differs from another series only when the cache is measured in bytes.
    pub fn corrects_for_sizes(self) -> bool {
        self.row().name.ends_with("-oversize") || self.row().name.ends_with("-unused")
    }

    pub fn style(self) -> Style {
        let Row { policy, stroke, .. } = *self.row();
        if self.is_simulated() {
            Style::points(policy.colour(), policy.marker())
        } else {
            Style::line(policy.colour(), stroke)
        }
    }
}
