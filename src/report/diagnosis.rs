//! Why a cache misses and what would help, as plain data.

use super::Colour;
use crate::recipe::Recipe;

/// The hits, or the misses that have one reason.
#[derive(Clone, Debug, PartialEq)]
pub struct Part {
    /// Its name in JSON and CSV.
    pub id: &'static str,
    pub label: &'static str,
    pub about: &'static str,
    pub colour: Colour,
    /// Its share of all requests.
    pub share: f64,
    /// Of the expired, the share of all requests whose copies would have been evicted anyway.
    pub evicted_anyway: f64,
}

/// What a lever does to the origin's load, the latency or the cost.
#[derive(Clone, Debug, PartialEq)]
pub struct Shift {
    /// Its name in JSON.
    pub id: &'static str,
    /// A latency is infinite where the origin is overloaded.
    pub before: f64,
    pub after: f64,
    /// Empty if it changes too little to see.
    pub words: String,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Lever {
    /// Its name in JSON.
    pub kind: &'static str,
    pub what: String,
    /// The rise in hit rate, and its range where it is an estimate.
    pub gain: f64,
    pub range: Option<(f64, f64)>,
    /// The change in the origin's load, as a share of that load.
    pub origin: f64,
    pub shifts: Vec<Shift>,
    pub price: String,
    /// `None` without a server.
    pub recipe: Option<Recipe>,
    /// The flag that tries it, and its value.
    pub flag: (&'static str, String),
}

/// A change that its owner might look for among the levers, and why it is not there.
#[derive(Clone, Debug, PartialEq)]
pub struct Unranked {
    pub what: String,
    pub why: String,
}

/// Something that is wrong with a cache.
#[derive(Clone, Debug, PartialEq)]
pub struct Cause {
    /// Its name in JSON.
    pub kind: String,
    pub what: String,
    pub evidence: String,
    /// Lines of the user's log, which may have clients' addresses.
    pub lines: Vec<String>,
    /// The share that missed because of it.
    pub share: f64,
    /// What it may be at least, where the log leaves a size or a TTL open. Otherwise it is `share`.
    pub least_share: f64,
    /// Whether the log is too short to show all that it costs.
    pub may_cost_more: bool,
}

/// Keys of one shape.
#[derive(Clone, Debug, PartialEq)]
pub struct KeyGroup {
    /// Text from the user's file.
    pub name: String,
    /// Its share of all requests.
    pub share: f64,
    pub hit: f64,
    /// Whether a capture leaves it open, so that it may as well be all.
    pub is_hit_unknown: bool,
    /// In seconds: 0 if it is never stored, and infinite where no limit is known.
    pub ttl: f64,
    /// The TTL in words.
    pub kept_for: String,
    /// Whether that is the user's rule or correction, and not what was learned.
    pub is_overruled: bool,
    /// The main one for its misses, if it has any.
    pub reason: Option<Part>,
}

/// What a later log of the same cache is compared by, beside the causes and the groups. Times are in seconds.
#[derive(Clone, Debug, PartialEq)]
pub struct AsLogged {
    /// The file's.
    pub name: String,
    /// What the cache holds, as logged, if the log shows it.
    pub room: Option<f64>,
    pub grace: f64,
    pub idle: f64,
    pub min_uses: u8,
    pub is_warming_up: bool,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Diagnosis {
    /// `None` unless it is of a learned cache with nothing changed.
    pub as_logged: Option<AsLogged>,
    /// The hits first. They add up to 1.
    pub parts: Vec<Part>,
    /// "memory", "ttl" or "idle", if one of them holds the hit rate down more than the others.
    pub limit: Option<&'static str>,
    /// What it depends on beside the main sliders: each kind's heading, and its items.
    pub conditions: Vec<(&'static str, Vec<String>)>,
    /// What the shares are of: "requests" or "bytes".
    pub counted: &'static str,
    /// The log's own hit rate, and what is possible where the log does not show every verdict.
    pub logged: Option<f64>,
    pub logged_range: Option<[f64; 2]>,
    /// Whether the server's own statistics would settle that.
    pub wants_statistics: bool,
    /// The costliest first.
    pub causes: Vec<Cause>,
    /// The share that missed although it should have hit. `None` unless a cache is learned.
    pub unexplained: Option<f64>,
    /// By falling gain.
    pub levers: Vec<Lever>,
    pub unranked: Vec<Unranked>,
    /// What else there is to say of changes, such as that none helps.
    pub advice: Vec<String>,
    /// By the misses that they cause.
    pub groups: Vec<KeyGroup>,
}

/// A smaller share of unexplained misses is no more than coarse clocks and sizes leave in any log.
const LEAST_UNEXPLAINED: f64 = 0.01;
/// A lower bound under this says nothing.
const LEAST_BOUND: f64 = 0.01;

impl Diagnosis {
    pub fn recipes(&self) -> impl Iterator<Item = (&Lever, &Recipe)> {
        self.levers.iter().filter_map(|lever| Some((lever, lever.recipe.as_ref()?)))
    }

    /// The causes, and then what they leave unexplained.
    pub fn findings(&self) -> Vec<Cause> {
        let unexplained = self.unexplained.filter(|&share| share >= LEAST_UNEXPLAINED).map(|share| Cause {
            kind: "unexplained".into(),
            what: "Unexplained".into(),
            evidence: "These missed although their copy should have been fresh and still there. Purges that are not \
                logged would do that, or clients that force a reload, or nodes that the log does not name, or a log \
                that has only some of the requests."
                .into(),
            lines: Vec::new(),
            share,
            least_share: share,
            may_cost_more: false,
        });
        self.causes.iter().cloned().chain(unexplained).collect()
    }
}

impl KeyGroup {
    pub fn hit_text(&self) -> String {
        if self.is_hit_unknown { "?".into() } else { tenths(self.hit) }
    }

    pub fn reason_text(&self) -> &'static str {
        self.reason.as_ref().map_or("", |part| part.label)
    }
}

impl Cause {
    pub fn share_text(&self) -> String {
        self.share_spelled(tenths)
    }

    pub fn is_cost_unknown(&self) -> bool {
        self.may_cost_more && self.share < LEAST_BOUND
    }

    pub fn share_spelled(&self, spell: fn(f64) -> String) -> String {
        let share = spell(self.share);
        match (self.least_share < self.share, self.may_cost_more) {
            _ if self.is_cost_unknown() => "not known".into(),
            (false, false) => share,
            (false, true) => format!("at least {share}"),
            (true, true) => format!("roughly {share}"),
            (true, false) if self.least_share < LEAST_BOUND => format!("up to {share}"),
            (true, false) => format!("{} to {share}", spell(self.least_share)),
        }
    }

    /// Why its share is not a plain figure.
    pub fn doubt(&self) -> Option<String> {
        let least = match self.least_share < LEAST_BOUND {
            true => "next to nothing".into(),
            false => format!("as little as {}", tenths(self.least_share)),
        };
        let cost = match (self.least_share < self.share, self.may_cost_more) {
            _ if self.is_cost_unknown() => return Some("The log is too short to show what that costs.".into()),
            (false, false) => return None,
            (false, true) => "more".into(),
            (true, false) => least,
            (true, true) => format!("{least}, or far more than this"),
        };
        Some(format!(
            "It may cost {cost}. That depends on how long a mended cache would keep its copies, which the log does \
             not show."
        ))
    }
}

impl Part {
    /// What must be said beside its share, lest it be taken for what a longer TTL would gain.
    pub fn remark(&self) -> String {
        match tenths(self.evicted_anyway) {
            _ if self.evicted_anyway < 0.0005 => String::new(),
            anyway if anyway == tenths(self.share) => "(and would have been evicted anyway)".into(),
            anyway => format!("({anyway} would have been evicted anyway)"),
        }
    }
}

impl Lever {
    /// In percentage points: "+2.6".
    pub fn gain_text(&self) -> String {
        signed_tenths(self.gain)
    }

    /// "0.0 to 5.2", or nothing if it is no estimate.
    pub fn range_text(&self) -> String {
        self.range
            .map(|(low, high)| format!("{:.1} to {:.1}", 100.0 * low, 100.0 * high).replace('-', "−"))
            .unwrap_or_default()
    }

    /// "+2.6 (0.0 to 5.2)", or the gain alone if it is no estimate.
    pub fn gain_with_range(&self) -> String {
        self.range.map_or(self.gain_text(), |_| format!("{} ({})", self.gain_text(), self.range_text()))
    }

    pub fn shifts_text(&self) -> String {
        self.shifts
            .iter()
            .map(|shift| shift.words.as_str())
            .filter(|words| !words.is_empty())
            .collect::<Vec<_>>()
            .join(" ")
    }

    pub fn origin_text(&self) -> String {
        match (100.0 * self.origin).round() {
            0.0 => "0%".into(),
            percent => format!("{percent:+}%").replace('-', "−"),
        }
    }
}

/// A difference of shares in points: "+2.6", "0.0" or "−0.3".
pub fn signed_tenths(difference: f64) -> String {
    match (1000.0 * difference).round() / 10.0 {
        0.0 => "0.0".into(),
        points => format!("{points:+.1}").replace('-', "−"),
    }
}

/// A share to the tenth of a point, as a diagnosis gives them all.
pub fn tenths(share: f64) -> String {
    format!("{:.1}%", 100.0 * share)
}
