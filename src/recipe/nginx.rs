//! nginx 1.22's proxy cache. A directive in a `location` replaces those above it, which may be what keeps users apart.
//! So no recipe adds a `location`, a `proxy_set_header` or a `proxy_cache_key`, and a `proxy_no_cache` goes into the
//! `http` block, where the owner's own win.

use super::regex::{self, Syntax};
use super::{Action, Found, Keys, Recipe, as_large, mebibytes, origin, time};

pub const IN_HTTP: &str = "In the http block";
pub const IN_SERVER: &str = "In the server block";
pub const IN_LOCATION: &str = "In the location that caches";
pub const ON_PATH: &str = "On your proxy_cache_path line";
const ADD_UPDATING: &str = "If you have a proxy_cache_use_stale, add updating to that one";
/// What a megabyte of `keys_zone` holds.
const KEYS_A_MEGABYTE: u64 = 8000;
/// The default of `inactive`, in seconds.
const USUAL_IDLE: u64 = 600;

fn map(source: &str, name: &str, rows: &[(String, &str)], default: &str) -> String {
    let rows: String = rows.iter().map(|(expression, value)| format!("    \"~{expression}\" {value};\n")).collect();
    format!("map {source} ${name} {{\n{rows}    default {default};\n}}")
}

fn zone(recipe: Recipe, keys: u64) -> Recipe {
    let instruction = format!("{ON_PATH}, unless it is larger already. NAME is the zone's present name");
    recipe.step(&instruction, &format!("keys_zone=NAME:{}m", 1 + keys / KEYS_A_MEGABYTE))
}

/// Whichever of the two limits it has reached, both grow.
fn memory(times: f64, size: Option<u64>, objects: u64) -> Recipe {
    let recipe = Recipe::new("proxy_cache_path max_size, keys_zone");
    match size {
        Some(size) => zone(recipe.step(ON_PATH, &format!("max_size={}m", mebibytes(size))), 2 * objects),
        None => recipe
            .step(&format!("{ON_PATH}, make both max_size and the size of keys_zone {}", as_large(times)), "")
            .mind("The log does not show which of the two is the limit, and raising only the other gains nothing."),
    }
}

/// `proxy_ignore_headers` and `X-Accel-Expires` could outrank the origin's max-age, but they outrank its `private` too.
fn longer_ttl(keys: &Keys, seconds: u64, is_idle_open: bool) -> Recipe {
    let recipe = origin::longer_ttl(keys, seconds).mind(
        "proxy_cache_valid counts only where the origin sends no max-age and no Expires, so alone it may gain nothing.",
    );
    if seconds <= USUAL_IDLE || !is_idle_open {
        return recipe;
    }
    recipe.step(&format!("{ON_PATH}, unless it is longer already"), &format!("inactive={}", time(seconds)))
}

/// The default key is the address as the origin gets it. A key of ours would give an `auth_request` the key of its
/// page, and two sites behind one origin the same keys. So the query is changed, and the owner's key keeps its parts.
fn without_parameters(names: &[String]) -> Recipe {
    let one = regex::parameter(names, "");
    let lines = format!(
        "if ($args ~ \"^(?:{one}&?)+(.*)$\") {{ set $args $1; }}\n\
         if ($args ~ \"^(.*?)(?:&{one})+(.*)$\") {{ set $args $1$2; }}"
    );
    let instruction = format!(
        "{IN_HTTP}, only if your proxy_cache_key has $request_uri. Then put $untracked_uri in its place, and keep the \
         rest of the key"
    );
    let rows = regex::without_parameters(names, "", "$");
    Recipe::new("$args, proxy_cache_key")
        .step(IN_SERVER, &lines)
        .step(&instruction, &map("$request_uri", "untracked_uri", &rows, "$request_uri"))
}

fn look_up(keys: &Keys) -> Recipe {
    let source = if keys.has_hosts() { "$host$request_uri" } else { "$request_uri" };
    Recipe::new("proxy_cache_bypass")
        .step(
            &format!("{IN_HTTP}. If you bypass for one cookie only, put its variable in place of $http_cookie"),
            &map(source, "cookie_of_page", &[(keys.perl(), "\"\"")], "$http_cookie"),
        )
        .step(
            &format!(
                "{IN_LOCATION}, in place of your proxy_cache_bypass for cookies. Keep its other \
                 conditions, and your proxy_no_cache"
            ),
            "proxy_cache_bypass $cookie_of_page $http_authorization;",
        )
}

fn crawlers(agents: &[String]) -> Recipe {
    let (instruction, source, expression) = match agents {
        [] => (format!("{IN_HTTP}. ADDRESS is the crawler's, from the log"), "$remote_addr", "^ADDRESS$".into()),
        _ => (IN_HTTP.into(), "$http_user_agent", regex::any_of(agents, Syntax::Perl)),
    };
    Recipe::new("proxy_no_cache").step(&instruction, &map(source, "is_crawler", &[(expression, "1")], "0")).step(
        &format!("{IN_HTTP} too. If a server or a location has a proxy_no_cache, add $is_crawler to that one"),
        "proxy_no_cache $is_crawler;",
    )
}

/// nginx locks only an object that has no copy. For an expired one, the others must get the stale copy.
fn lock(seconds: u64) -> Recipe {
    let wait = time((4 * seconds).max(5));
    Recipe::new("proxy_cache_lock")
        .step(
            IN_LOCATION,
            &format!("proxy_cache_lock on;\nproxy_cache_lock_timeout {wait};\nproxy_cache_lock_age {wait};"),
        )
        .step(&format!("{IN_LOCATION}. {ADD_UPDATING}"), "proxy_cache_use_stale updating;")
        .mind("nginx logs them as HIT all the same. Skip this if an expired copy must never be served.")
}

pub fn recipe(action: &Action) -> Found {
    Ok(match action {
        Action::Memory { times, size, objects } => memory(*times, *size, *objects),
        Action::Ttl { keys, seconds, is_idle_open } => longer_ttl(keys, *seconds, *is_idle_open),
        Action::AllTtls { times } => origin::longer_ttls(*times)
            .step("Do the same to each proxy_cache_valid, which counts only where the origin sends no max-age", ""),
        Action::Grace { .. } => Recipe::new("proxy_cache_use_stale")
            .step(
                &format!("{IN_LOCATION}. {ADD_UPDATING}"),
                "proxy_cache_use_stale updating;\nproxy_cache_background_update on;",
            )
            .mind("nginx will serve a copy of any age once, until inactive removes it, even under must-revalidate."),
        Action::Idle { seconds } => {
            Recipe::new("proxy_cache_path inactive").step(ON_PATH, &format!("inactive={}", time(*seconds)))
        }
        Action::DropParameters(names) => without_parameters(names),
        Action::MinUses(uses) => Recipe::new("proxy_cache_min_uses")
            .step(IN_LOCATION, &format!("proxy_cache_min_uses {uses};"))
            .mind("A key that is only counted takes room in keys_zone too."),
        Action::Vary { keys, headers, .. } => origin::without_vary(keys, headers).mind(
            "If there are a few kinds of response, normalise the header first: map it to a word for each kind, and \
             add that word to proxy_cache_key, which gains less. Never make nginx ignore Vary, as it would ignore a \
             Vary: Cookie too.",
        ),
        Action::Route => origin::route(),
        Action::Flush => Recipe::new("the cache's folder").step(
            "In a shell, in place of emptying the folder, for each page that has changed. FOLDER is that of \
             proxy_cache_path, and KEY the page's proxy_cache_key",
            "find FOLDER -type f -name \"$(printf %s 'KEY' | md5sum | cut -c -32)\" -delete",
        ),
        Action::Pass(keys) => look_up(keys),
        Action::Crawlers(agents) => crawlers(agents),
        Action::Lock { seconds } => lock(*seconds),
        Action::MoreKeys(keys) => zone(Recipe::new("proxy_cache_path keys_zone"), *keys),
        Action::Large(bytes) => {
            origin::larger_objects(*bytes).mind("nginx has no such limit of its own, so look at proxy_no_cache.")
        }
        Action::Policy { .. } => return Err(None),
    })
}
