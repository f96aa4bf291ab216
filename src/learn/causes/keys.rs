//! A limit on the number of keys. The log shows only that the cache is full. But if it evicts while it holds a small
//! part of the size that its owner gives, bytes are not its limit.

use super::Cause;
use crate::learn::inquiry::printable;
use crate::server::Server;
use crate::sim::EventLog;
use crate::spelling::format;
use crate::workload::{Journal, Verdict};

/// Logged bytes may be compressed to a fifth of the stored ones. A size that is so many times too large is not that.
const LEAST_FACTOR: f64 = 7.0;

/// Whether a cache of the `given` size that evicts as one of the `fitted` size does is limited in this way.
pub fn is_the_limit(server: Option<Server>, given: u64, fitted: u64) -> bool {
    matches!(server, None | Some(Server::Nginx)) && given as f64 >= LEAST_FACTOR * fitted as f64
}

/// Two requests for a key, of which the first hit and the second found no copy.
fn lines(journal: &Journal, log: &EventLog) -> Option<Vec<String>> {
    let mut latest_hit: Vec<Option<u32>> = vec![None; log.items.len()];
    log.events.iter().find_map(|event| {
        let hit =
            std::mem::replace(&mut latest_hit[event.object as usize], event.is_logged_hit().then_some(event.entry));
        let entries = [hit.filter(|_| event.verdict() == Some(Verdict::Miss))?, event.entry];
        entries.iter().map(|&entry| journal.quote(&journal.entries[entry as usize]).map(printable)).collect()
    })
}

/// It holds about so many `keys`.
pub fn cause(journal: &Journal, log: &EventLog, server: Option<Server>, [given, fitted]: [u64; 2], keys: f64) -> Cause {
    let [given, fitted] = [given, fitted].map(|size| format::bytes(format::round(size as f64, 2)));
    let keys = format::count(format::round(keys, 2));
    let evidence = format!(
        "It evicts when it holds about {keys} keys, which have {fitted} as logged, although its size is {given}."
    );
    let limit = if server == Some(Server::Nginx) {
        "keys_zone, which holds about 8,000 keys a megabyte"
    } else {
        "its limit on entries"
    };
    let advice =
        format!("To be sure, look at {limit}. A log of only a part of the cache's traffic would look the same.");
    let what = "It seems to run out of keys long before it runs out of bytes".into();
    Cause::new("keys", what, evidence, lines(journal, log).unwrap_or_default()).unless_logged(advice)
}
