//! Values that are fine alone, but not with the others.

use super::{Against, Capacity, Limit, Lost, Measure, Popularity, Scenario};
use crate::Error;
use crate::series::Policy;
use crate::spelling::format;
use crate::workload::Freshness;

const NEEDS_SIZE: &str = "a cache in bytes needs an object size";
const NEEDS_RATE: &str = "a time needs a request rate, or a trace with times";

const LOAD_NEEDS_RATE: &str = "the origin's load needs a request rate, or a trace with times";
const NEEDS_HIT_TIME: &str = "a latency needs the time that a hit takes";
const NEEDS_MISS_TIME: &str = "a latency needs the time that a miss takes";
const COST_NEEDS_SIZE: &str = "a cost needs an object size";

/// For a value that lacks another: the fault, the key that mends it, a question for it and an example.
pub const LACKS: [(&str, &str, &str, &str); 8] = [
    (NEEDS_SIZE, "size", "How large is a typical object?", "e.g. 10kB"),
    (COST_NEEDS_SIZE, "size", "How large is a typical object?", "e.g. 10kB"),
    (NEEDS_RATE, "rate", "How many requests come each second?", "e.g. 500"),
    (LOAD_NEEDS_RATE, "rate", "How many requests come each second?", "e.g. 500"),
    (NEEDS_HIT_TIME, "hit-time", "How long does a hit take?", "e.g. 2ms"),
    (NEEDS_MISS_TIME, "miss-time", "How long does a miss take?", "e.g. 40ms"),
    (NEEDS_MEMORY_PRICE, "memory-price", "What does a GB cost for a month?", "e.g. 12"),
    (NEEDS_MISS_PRICE, "miss-price", "What do a million fetches cost?", "e.g. 0.2"),
];

const NEEDS_MEMORY_PRICE: &str = "a cost needs the price of memory";
const NEEDS_MISS_PRICE: &str = "a cost needs the price of a miss";
const NEEDS_LEARNING: &str = "it needs a cache that is learned from its log, with now";

pub fn against_applies(scenario: &Scenario, against: Against) -> bool {
    match against {
        Against::C | Against::F | Against::Grace => true,
        Against::Skew | Against::N => !matches!(scenario.traffic.popularity, Popularity::Mix | Popularity::Data),
        Against::Life | Against::Burst => scenario.trace().is_none(),
    }
}

fn fault(key: &'static str, message: impl Into<String>) -> Result<(), Error> {
    Err(Error::at(key, message.into()))
}

impl Scenario {
    /// Finds a value that is fine alone but not with the others.
    pub(crate) fn check(&self) -> Result<(), Error> {
        self.check_rules()?;
        self.check_sizes()?;
        self.check_times()?;
        self.check_trace()?;
        self.check_loop()?;
        self.check_costs()?;
        if !self.traffic.seen.is_empty() && self.traffic.popularity != Popularity::Zipf {
            return fault(
                "seen",
                "observed hit rates are fitted with a Zipf law, so they cannot go with another workload",
            );
        }
        if let Some(&rank) = self.plot.ranks.iter().find(|&&rank| rank > self.objects()) {
            let (rank, objects) = (format::count(rank as f64), format::count(self.objects() as f64));
            return fault("rank", format!("there is no rank {rank} among {objects} objects"));
        }
        if self.plot.second_axis.is_some_and(|axis| !against_applies(self, axis)) {
            return fault("x2", "a mix or a file has no such parameter to plot against");
        }
        if !against_applies(self, self.plot.against) {
            return fault("x", "a mix or a file has no such parameter to plot against");
        }
        self.check_each()
    }

    fn check_rules(&self) -> Result<(), Error> {
        let trace = self.trace();
        let cache = &self.cache;
        if cache.now.is_none() && cache.c == Capacity::Now {
            return fault("c", NEEDS_LEARNING);
        }
        if cache.now.is_none() && !cache.corrections.is_empty() {
            return fault("correct", NEEDS_LEARNING);
        }
        if cache.now.is_none() && !cache.mends.is_empty() {
            return fault("mend", NEEDS_LEARNING);
        }
        if cache.now.is_none() && cache.own_policy != Policy::Lru {
            return fault("now-policy", NEEDS_LEARNING);
        }
        let given = [
            ("now", cache.now.is_some()),
            ("min-uses", cache.min_uses.is_some()),
            ("rule", !cache.rules.is_empty()),
            ("query", cache.query.is_some()),
        ];
        let Some((key, _)) = given.into_iter().find(|(_, is_given)| *is_given) else { return Ok(()) };
        let Some(trace) = trace else { return fault(key, "it needs a log") };
        if cache.now.is_some() {
            if self.own_data().is_some_and(|data| data.cache.is_none()) {
                return fault("now", "this log does not show which requests hit, so its cache cannot be learned");
            }
            if self.is_now_in_bytes() && !self.has_sizes() {
                return fault("now", NEEDS_SIZE);
            }
            if self.by_bytes() != self.is_now_in_bytes() {
                let unit = if self.by_bytes() { "objects" } else { "bytes, such as 64MiB" };
                return fault("c", format!("it must be in {unit}, as the logged cache's own size is"));
            }
        }
        if self.traffic.rate.is_some() {
            return fault("rate", "rules go by the log's own times");
        }
        if trace.seconds.is_none() {
            if cache.rules.iter().any(|rule| rule.seconds.is_normal()) {
                return fault("rule", "a TTL needs a log with times");
            }
            if cache.corrections.iter().any(|rule| rule.seconds.is_normal()) {
                return fault("correct", "a TTL needs a log with times");
            }
            if let Some((key, _)) = [("f", cache.f), ("idle", cache.idle)].iter().find(|span| span.1 != Limit::NONE) {
                return fault(key, "under rules it needs a log with times");
            }
        }
        Ok(())
    }

    fn check_sizes(&self) -> Result<(), Error> {
        if self.by_bytes() && !self.has_sizes() {
            return fault("c", NEEDS_SIZE);
        }
        if self.traffic.seen.iter().any(|seen| matches!(seen.size, Capacity::Bytes(_))) && !self.has_sizes() {
            return fault("seen", NEEDS_SIZE);
        }
        if self.levels.c2.is_some_and(|c2| matches!(c2, Capacity::Bytes(_)) != self.by_bytes()) {
            return fault("c2", "both levels must be in objects, or both in bytes");
        }
        if self.cache.reserved > 0 && (self.has_own_sizes() || self.cache.server.is_some()) {
            return fault("reserved", "it needs objects of one size, and no server");
        }
        let Some(server) = self.cache.server else { return Ok(()) };
        if !server.can_be_sized() && self.cache.now.is_none() {
            return fault("server", NEEDS_LEARNING);
        }
        if self.has_own_sizes() && !self.needs_keys() && self.cache.now.is_none() {
            return fault(
                "server",
                "without now, a server's memory is worked out for values of one size, and these differ",
            );
        }
        let largest = (server.model().largest_value)(self.cache.key_size);
        if self.traffic.size.is_some_and(|size| size > largest) {
            return fault(
                "server",
                format!("{} stores no value above {}", server.label(), format::bytes(largest as f64)),
            );
        }
        Ok(())
    }

    fn check_times(&self) -> Result<(), Error> {
        if self.request_rate().is_some() {
            return Ok(());
        }
        let (cache, traffic, grace) = (&self.cache, &self.traffic, self.cache.grace.unwrap_or(Limit::ZERO));
        let spans =
            [("f", cache.f), ("idle", cache.idle), ("life", traffic.life), ("gap", traffic.gap), ("grace", grace)];
        if let Some((key, _)) = spans.into_iter().find(|(_, span)| span.is_time()) {
            // Under rules no rate may stand in for the log's own times.
            return fault(
                key,
                if self.has_rules() {
                    "this log covers no time, so no length of time applies to it"
                } else {
                    NEEDS_RATE
                },
            );
        }
        if self.traffic.seen.iter().any(|seen| seen.ttl.is_some_and(Limit::is_time)) {
            return fault("seen", NEEDS_RATE);
        }
        let has_timed_class = self.traffic.classes.iter().any(|class| class.f.is_some_and(Limit::is_time));
        if self.traffic.popularity == Popularity::Mix && has_timed_class {
            return fault("classes", NEEDS_RATE);
        }
        Ok(())
    }

    /// Why the scenario cannot be given in a measure, if it cannot.
    pub(crate) fn lack(&self, measure: Measure) -> Option<&'static str> {
        let costs = self.costs;
        match measure {
            Measure::Hit | Measure::Miss => None,
            _ if self.plot.of_bytes || !self.plot.ranks.is_empty() => {
                Some("load, latency and cost are of all the requests, and not of bytes or of single ranks")
            }
            Measure::Origin | Measure::Cost if self.request_rate().is_none() => Some(LOAD_NEEDS_RATE),
            Measure::Latency if costs.hit_time.is_none() => Some(NEEDS_HIT_TIME),
            Measure::Latency if costs.miss_time.is_none() => Some(NEEDS_MISS_TIME),
            Measure::Cost if self.has_own_sizes() && !self.by_bytes() => {
                Some("a cost needs the cache's size in bytes, as these objects differ in size")
            }
            Measure::Cost if !self.has_sizes() => Some(COST_NEEDS_SIZE),
            Measure::Cost if costs.memory_price.is_none() => Some(NEEDS_MEMORY_PRICE),
            Measure::Cost if costs.miss_price.is_none() => Some(NEEDS_MISS_PRICE),
            _ => None,
        }
    }

    /// Shows a measure, with an example for each value that it lacks. Returns those keys, or why it cannot be shown.
    pub(crate) fn show_with_examples(&mut self, measure: Measure) -> Result<Vec<&'static str>, &'static str> {
        let mut supplied = Vec::new();
        while let Some(lack) = self.lack(measure) {
            let &(_, key, _, example) = LACKS.iter().find(|known| known.0 == lack).ok_or(lack)?;
            self.set_key(key, example.trim_start_matches("e.g. ")).map_err(|_| lack)?;
            supplied.push(key);
        }
        self.plot.y = measure;
        Ok(supplied)
    }

    fn check_costs(&self) -> Result<(), Error> {
        let without_rate = self.request_rate().is_none().then_some(LOAD_NEEDS_RATE);
        let lacks = [
            ("origin-limit", self.costs.origin_limit.and(without_rate)),
            ("lost", without_rate.filter(|_| self.lost != Lost::default())),
            ("y", self.lack(self.plot.y)),
            ("target", self.plot.target.and_then(|target| self.lack(target.measure()))),
        ];
        lacks.into_iter().find_map(|(key, lack)| Some(fault(key, lack?))).unwrap_or(Ok(()))
    }

    fn check_loop(&self) -> Result<(), Error> {
        match self.traffic.circuit {
            Some(_) if self.trace().is_some() => fault("loop", "a trace brings its own order"),
            Some(_) if self.has_own_sizes() => fault("loop", "it needs objects of one size, and these have their own"),
            Some(_) if !self.traffic.seen.is_empty() => {
                fault("loop", "observed hit rates are fitted with a Zipf law alone")
            }
            _ => Ok(()),
        }
    }

    fn check_trace(&self) -> Result<(), Error> {
        if self.trace().is_none() && self.simulation.warm_up > 0.0 {
            return fault("warm-up", "only a trace has a warm-up to leave out");
        }
        if self.trace().is_some() && (self.traffic.burst > 0.0 || self.traffic.life != Limit::NONE) {
            let key = if self.traffic.burst > 0.0 { "burst" } else { "life" };
            return fault(key, "a trace brings its own locality");
        }
        if self.trace().is_none() || !self.view.replays_traces() {
            return Ok(());
        }
        let (f, idle) = (self.cache.f, self.cache.idle);
        if matches!(f, Limit::InRequests(Freshness::ByRank { .. })) {
            return fault("f", "a trace takes one F for all its objects");
        }
        if f != Limit::NONE && idle != Limit::NONE && f.is_time() != idle.is_time() {
            return fault("idle", "on a trace, F and the idle timeout must both be times, or both numbers of requests");
        }
        if !self.plot.ranks.is_empty() {
            return fault("rank", "a trace is replayed whole; the Objects view has hit rates by rank");
        }
        Ok(())
    }

    /// Gives a key its default.
    pub(crate) fn reset(&mut self, key: &str) {
        _ = self.set_key(key, &Self::default().get(key).unwrap_or_default());
    }

    /// Resets what `check` blames under a key.
    pub(super) fn reset_blamed(&mut self, key: &str) {
        match key {
            "classes" => {
                for class in &mut self.traffic.classes {
                    class.f.take_if(|f| f.is_time());
                }
            }
            "rule" => self.cache.rules.clear(),
            "correct" => self.cache.corrections.clear(),
            "query" => self.cache.query = None,
            "now" => self.set_now(None),
            "c" if self.cache.now.is_some() => self.cache.c = Capacity::Now,
            key => {
                self.reset(key);
                // A zoom is in the units of one axis.
                self.plot.zoom.take_if(|_| key == "c" || key == "x");
            }
        }
    }

    /// Resets whatever `check` finds, and returns those faults.
    pub(crate) fn repair(&mut self) -> Vec<Error> {
        let mut faults = Vec::new();
        while let Err(fault) = self.check() {
            self.reset_blamed(fault.key().unwrap_or_default());
            faults.push(fault);
        }
        faults
    }
}
