//! From a server's own statistics to a scenario, or to the reason why its size is not the question.

use crate::import::statistics::Statistics;
use crate::scenario::classes::LARGEST_OBJECT;
use crate::scenario::{Capacity, LARGEST_CAPACITY, MOST_OBJECTS, Scenario};
use crate::server::Server;
use crate::spelling::format;

/// Fewer lookups than this say nothing.
const FEWEST_LOOKUPS: f64 = 100.0;
/// Redis counts as full from this share of its limit.
const FULL: f64 = 0.8;
/// The statistics do not tell the catalogue's size, and it hardly matters. It is taken as this many caches.
const CATALOGUE: f64 = 100.0;

pub struct Reading {
    /// `None` if no curve follows from the statistics.
    pub scenario: Option<Scenario>,
    pub sentences: Vec<String>,
}

pub fn read(statistics: &Statistics) -> Reading {
    let lookups = statistics.hits as f64 + statistics.misses as f64;
    if lookups < FEWEST_LOOKUPS {
        let sentence =
            format!("The server has seen only {}, which is too few to go by.", format::counted(lookups, "lookup"));
        return Reading { scenario: None, sentences: vec![sentence] };
    }
    let hit = statistics.hits as f64 / lookups;
    let mut sentences =
        vec![format!("The server has hit {} of {} lookups.", format::percent(hit, 3), format::spoken(lookups))];
    let scenario = match (
        statistics.evicted,
        statistics.objects.filter(|&objects| objects > 0),
        statistics.limit.or(statistics.used),
    ) {
        (Some(0), ..) => {
            sentences.extend(without_evictions(statistics));
            None
        }
        (Some(evicted), Some(objects), Some(memory)) => {
            let scenario = at_its_size(statistics, hit, objects, memory);
            let size = format::bytes(scenario.traffic.size.unwrap_or(1) as f64);
            sentences.push(format!(
                "It holds {}, at about {size} each with the server's overhead.",
                format::counted(objects as f64, "object")
            ));
            sentences.extend(cautions(statistics, evicted));
            Some(scenario)
        }
        _ => {
            sentences.push(
                "A curve also needs its evictions, its memory and its number of keys, so paste the whole report."
                    .into(),
            );
            None
        }
    };
    Reading { scenario, sentences }
}

fn is_part_empty(statistics: &Statistics) -> bool {
    // memcached's count of bytes leaves out what its slabs waste, so it never looks full.
    let share = if statistics.server == Server::Redis { FULL } else { FULL / 2.0 };
    statistics.used.zip(statistics.limit).is_some_and(|(used, limit)| (used as f64) < share * limit as f64)
}

fn at_its_size(statistics: &Statistics, hit: f64, objects: u64, memory: u64) -> Scenario {
    let taken = if is_part_empty(statistics) { statistics.used.unwrap_or(memory) } else { memory };
    let size = ((taken as f64 / objects as f64).round() as u64).clamp(1, LARGEST_OBJECT);
    let memory = Capacity::Bytes(memory.clamp(1, LARGEST_CAPACITY));
    let mut scenario = Scenario::default();
    (scenario.cache.c, scenario.traffic.size) = (memory, Some(size));
    scenario.traffic.seen = vec![(memory, format::round(hit, 6))];
    let catalogue =
        (CATALOGUE * scenario.in_objects(memory) as f64).max(2.0 * scenario.in_objects(memory) as f64 / hit);
    scenario.traffic.n = format::round(catalogue.clamp(1.0, MOST_OBJECTS as f64), 1) as u64;
    let lookups = statistics.hits as f64 + statistics.misses as f64;
    let rate = statistics.seconds.filter(|&seconds| seconds > 0).map(|seconds| lookups / seconds as f64);
    scenario.traffic.rate = rate.map(|rate| format::round(rate.clamp(1e-6, 1e12), 3));
    scenario
}

fn cautions(statistics: &Statistics, evicted: u64) -> Vec<String> {
    let mut cautions = vec!["These counts run since the server started, so they include its warm-up.".to_string()];
    if statistics.expired.is_some_and(|expired| expired > evicted) {
        cautions.push(
            "More objects expire than are evicted, so a larger cache will gain less than the curve shows.".into(),
        );
    } else if (evicted as f64) < 0.1 * statistics.misses as f64 {
        cautions.push(
            "It has evicted far fewer objects than it has missed, so most misses have another cause, \
            and a larger cache will gain less than the curve shows."
                .into(),
        );
    }
    if is_part_empty(statistics) {
        cautions.push("It is far from full at the moment, so the evictions may be from another time.".into());
    }
    cautions
}

fn without_evictions(statistics: &Statistics) -> Vec<String> {
    let is_full = statistics.used.zip(statistics.limit).is_some_and(|(used, limit)| used as f64 >= 0.95 * limit as f64);
    if let Some(policy) = statistics.policy.as_deref().filter(|policy| is_full && !policy.starts_with("allkeys")) {
        return vec![format!(
            "It is full and has evicted nothing: under the policy {policy} it may be refusing new objects. A \
             cache usually runs with allkeys-lru or allkeys-lfu."
        )];
    }
    let misses = statistics.misses as f64;
    let cause = match (statistics.expired.unwrap_or(0) as f64, statistics.objects.unwrap_or(0) as f64) {
        _ if misses == 0.0 => return vec!["It has evicted nothing and never missed, so size is not the limit.".into()],
        (expired, _) if expired >= 0.3 * misses => format!(
            "{} objects have expired, against {} misses, so a longer TTL may help.",
            format::spoken(expired),
            format::spoken(misses)
        ),
        (_, objects) if objects >= 0.3 * misses => "It holds about as many objects as it has missed, so the \
            misses are mostly first requests, and it may still be warming up."
            .into(),
        _ => "It has missed far more often than objects were stored or expired. So the application probably \
            looks up keys that it never stores, or deletes them."
            .into(),
    };
    vec![
        "It has evicted nothing, so size is not the limit, and more memory would not raise the hit rate.".into(),
        cause,
    ]
}
