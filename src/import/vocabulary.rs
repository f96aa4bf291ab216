//! The words that headers and operation columns use.

use super::Role;

/// Within a role, earlier names are preferred.
const HEADERS: [(Role, &str); 6] = [
    (
        Role::Key,
        "key cachekey objid objectid object obj url uri requesturi requesturl path lbn lba block offset page \
         file filename \
                 resource item itemid name objectname content contentid product sku title video asset request \
                 hash address id",
    ),
    (Role::Time, "time timestamp ts optime clocktime datetime timelocal timeiso8601 msec date t"),
    (
        Role::Size,
        "size objsize objectsize valuesize sizebytes sizeinbytes bytes bodybytessent bytessent responsesize \
         contentlength filesize length len",
    ),
    (Role::Op, "op operation method requestmethod command cmd rw"),
    (Role::Repeat, "opcount repeat repeats repeatcount"),
    (
        Role::Count,
        "count counts requests requestcount hits hitcount views pageviews accesses downloads visits clicks \
         frequency freq \
                   share percent percentage pct probability prob p popularity weight",
    ),
];

const READS: &str = "get gets get_lease gat gats read r head lookup mget getex getrange hget hmget hgetall \
    exists strlen lrange lindex \
                     smembers sismember zrange zrevrange zrangebyscore zscore 08 28 88 a8";
const WRITES: &str =
    "set add replace cas append prepend delete del incr decr write w put post patch set_lease touch 0a 2a 8a aa";
const TOTALS: &str =
    "total totals grandtotal sum subtotal overall gesamt summe gesamtsumme gesamtergebnis totale totaal totalgnral";

fn squeezed(name: &str) -> String {
    name.chars().filter(char::is_ascii_alphanumeric).map(|c| c.to_ascii_lowercase()).collect()
}

/// The role that a column's name suggests, and how strongly: lower is stronger.
pub fn role_of(name: &str) -> Option<(Role, usize)> {
    // Of a JSON path, the last field.
    let word =
        if name.trim() == "%" { "percent".into() } else { squeezed(name.trim_end_matches('.').rsplit('.').next()?) };
    HEADERS.iter().find_map(|(role, words)| Some((*role, words.split_whitespace().position(|known| known == word)?)))
}

pub fn is_named(name: &str, wanted: &[&str]) -> bool {
    name.rsplit('.').next().is_some_and(|last| wanted.contains(&squeezed(last).as_str()))
}

fn is_among(words: &str, cell: &[u8]) -> bool {
    words.split_ascii_whitespace().any(|word| cell.eq_ignore_ascii_case(word.as_bytes()))
}

/// The hexadecimal ones are SCSI's codes.
pub fn is_read(operation: &[u8]) -> bool {
    is_among(READS, operation) || super::redis_commands::is_read(operation)
}

pub fn is_operation(cell: &[u8]) -> bool {
    cell.len() > 2 && (is_read(cell) || is_among(WRITES, cell))
}

pub fn is_total(name: &[u8]) -> bool {
    // A path such as /total is an object.
    name.first().is_some_and(u8::is_ascii_alphabetic)
        && is_among(TOTALS, squeezed(&String::from_utf8_lossy(name)).as_bytes())
}
