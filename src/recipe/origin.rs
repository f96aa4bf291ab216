//! What an origin can tell any cache that follows HTTP, and plain instructions for a cache of which no more is known.

use super::{Action, Found, Keys, Recipe, as_large, mebibytes};
use crate::spelling::format::{self, listed};

const WHERE_STORED: &str = "Do so only for responses that are the same for everyone, and never beside private, \
    no-store or no-cache";
/// RFC 9111, sections 3.5 and 5.2.2.10.
const OF_MAX_AGE: &str = "Browsers will keep them for longer too. Raise an s-maxage that is there, but add none: it \
    lets a cache share responses to requests with Authorization, and forbids stale copies.";

pub fn longer_ttl(keys: &Keys, seconds: u64) -> Recipe {
    let instruction =
        format!("At the origin, for {}, set this in the header and keep the rest. {WHERE_STORED}", keys.in_words());
    let header = format!("Cache-Control: max-age={seconds}");
    Recipe::new("Cache-Control: max-age").step(&instruction, &header).mind(OF_MAX_AGE)
}

pub fn longer_ttls(times: f64) -> Recipe {
    let instruction =
        format!("At the origin, make the max-age of every response {times} times as long. {WHERE_STORED}");
    Recipe::new("Cache-Control: max-age").step(&instruction, "").mind(OF_MAX_AGE)
}

pub fn grace(seconds: u64) -> Recipe {
    let instruction = format!("At the origin, set this in the header and keep the rest. {WHERE_STORED}");
    Recipe::new("Cache-Control: stale-while-revalidate")
        .step(&instruction, &format!("Cache-Control: stale-while-revalidate={seconds}"))
        .mind("It has no effect beside s-maxage, must-revalidate or proxy-revalidate. Browsers follow it too.")
}

/// For a cache that cannot rewrite a request's header before it compares the variants.
pub fn without_vary(keys: &Keys, headers: &[String]) -> Recipe {
    let instruction = format!(
        "At the origin, for {}, take this out of the header. Keep every other name, above all Cookie and Authorization",
        keys.in_words()
    );
    Recipe::new("Vary").step(&instruction, &format!("Vary: {}", headers.join(", ")))
}

pub const NORMALISE: &str = "If there are a few kinds of response, do not drop the header. Reduce it to one value for \
    each kind before the cache sees it, which gains less.";

/// The balancer need not be the same program as the nodes.
pub fn route() -> Recipe {
    Recipe::new("the balancer's method")
        .step(
            "In the upstream block of an nginx in front of the nodes, in place of its method",
            "hash $request_uri consistent;",
        )
        .mind("In HAProxy it is “balance uri whole” with “hash-type consistent”.")
}

pub fn purge_by_address() -> Recipe {
    Recipe::new("purges").step(
        "In place of emptying the cache, purge each address that has changed, or give a changed file a new name",
        "",
    )
}

pub fn without_parameters(names: &[String]) -> Recipe {
    let instruction = "In the cache's key, leave these parameters of the query out, and keep all others";
    Recipe::new("the cache key").step(instruction, &names.join(", "))
}

pub fn look_up(keys: &Keys) -> Recipe {
    let instruction = format!(
        "In the rule that makes requests with a cookie bypass the cache, let those for {} be answered from a copy. \
         Do not store their own responses",
        keys.in_words()
    );
    Recipe::new("the rule for cookies").step(&instruction, "")
}

pub fn larger_objects(bytes: u64) -> Recipe {
    let instruction =
        format!("Find the rule that refuses a response for its length, and raise it to {} MiB", mebibytes(2 * bytes));
    Recipe::new("the limit on an object's size").step(&instruction, "")
}

pub fn memory(times: f64) -> Recipe {
    Recipe::new("the cache's size").step(&format!("Make the cache {}", as_large(times)), "")
}

pub fn recipe(action: &Action) -> Found {
    let told = |setting: &'static str, instruction: &str| Recipe::new(setting).step(instruction, "");
    Ok(match action {
        Action::Memory { times, .. } => memory(*times),
        Action::Ttl { keys, seconds, .. } => longer_ttl(keys, *seconds),
        Action::AllTtls { times } => longer_ttls(*times),
        Action::Grace { seconds } => grace(*seconds).mind("Not every cache honours it: Squid does not."),
        Action::Idle { seconds } => {
            told("the idle timeout", &format!("Raise the idle timeout to {}", format::duration(*seconds as f64)))
        }
        Action::DropParameters(names) => without_parameters(names),
        Action::Vary { keys, headers, .. } => without_vary(keys, headers).mind(NORMALISE),
        Action::Route => route(),
        Action::Flush => purge_by_address(),
        Action::Pass(keys) => look_up(keys),
        Action::Crawlers(agents) => {
            let who = listed(agents);
            let who = if agents.is_empty() { "the crawler's address" } else { &who };
            told("what is stored", &format!("Answer requests from {who} from a copy, but store nothing for them"))
        }
        Action::Lock { .. } => told("request collapsing", "Turn on the collapsing of requests for one object"),
        Action::MoreKeys(keys) => {
            let keys = format::count(format::round_up(*keys as f64, 2));
            told("the limit on entries", &format!("Raise the limit on entries to {keys}"))
        }
        Action::Large(bytes) => larger_objects(*bytes),
        Action::MinUses(_) | Action::Policy { .. } => return Err(None),
    })
}
