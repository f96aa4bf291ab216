//! The text of Redis's or Valkey's `INFO`, or of memcached's `stats`.

use crate::server::Server;

/// Counts since the server started, or since they were last reset.
#[derive(Clone, Debug, PartialEq)]
pub struct Statistics {
    pub server: Server,
    pub hits: u64,
    pub misses: u64,
    pub evicted: Option<u64>,
    pub expired: Option<u64>,
    pub objects: Option<u64>,
    /// In bytes. `None` for a limit if there is none.
    pub used: Option<u64>,
    pub limit: Option<u64>,
    pub seconds: Option<u64>,
    /// Redis's `maxmemory-policy`.
    pub policy: Option<String>,
}

/// A line's name and value: `name:value`, or `STAT name value`.
fn entry(line: &str) -> Option<(&str, &str)> {
    let line = line.trim().trim_start_matches('\u{feff}');
    let (name, value) = line.strip_prefix("STAT").unwrap_or(line).trim_start().split_once([':', ' ', '\t', '='])?;
    Some((name, value.trim()))
}

/// `None` if the text is something else, and an error if it is such a text but cannot be used.
pub fn parse(text: &str) -> Option<Result<Statistics, String>> {
    // A client that is not in raw mode prints the whole reply as one quoted string.
    let text = text.replace("\\r\\n", "\n").replace('\r', "\n");
    let entries: Vec<(&str, &str)> = text.lines().filter_map(entry).collect();
    let all = |name: &str| entries.iter().filter(|entry| entry.0 == name).map(|entry| entry.1).collect::<Vec<&str>>();
    let number = |name: &str| all(name).first().and_then(|value| value.parse::<u64>().ok());
    let (server, [hits, misses]) = match (number("keyspace_hits"), number("get_hits")) {
        (Some(_), _) => (Server::Redis, ["keyspace_hits", "keyspace_misses"]),
        (_, Some(_)) => (Server::Memcached, ["get_hits", "get_misses"]),
        _ if number("used_memory").is_some() || !all("redis_version").is_empty() => {
            return Some(Err("this part of INFO has no keyspace_hits; paste all of INFO".into()));
        }
        _ => return None,
    };
    if all(hits).len() > 1 {
        return Some(Err("this holds several reports; paste the one of a single server".into()));
    }
    let (Some(hits), Some(misses)) = (number(hits), number(misses)) else {
        return Some(Err(format!("{misses} is missing; paste the whole report")));
    };
    Some(Ok(match server {
        Server::Redis => Statistics {
            server,
            hits,
            misses,
            evicted: number("evicted_keys"),
            expired: number("expired_keys"),
            objects: entries.iter().filter_map(keys_in_database).reduce(u64::saturating_add),
            used: number("used_memory"),
            limit: number("maxmemory").filter(|&limit| limit > 0),
            seconds: number("uptime_in_seconds"),
            policy: all("maxmemory_policy").first().map(|&policy| policy.into()),
        },
        Server::Memcached => Statistics {
            server,
            hits,
            misses,
            evicted: number("evictions"),
            expired: [number("reclaimed"), number("get_expired")].into_iter().flatten().reduce(u64::saturating_add),
            objects: number("curr_items"),
            used: number("bytes"),
            limit: number("limit_maxbytes").filter(|&limit| limit > 0),
            seconds: number("uptime"),
            policy: None,
        },
    }))
}

/// From `db0:keys=12,expires=0,avg_ttl=0`.
fn keys_in_database(&(name, value): &(&str, &str)) -> Option<u64> {
    name.strip_prefix("db")?.parse::<u32>().ok()?;
    value.strip_prefix("keys=")?.split(',').next()?.parse().ok()
}
