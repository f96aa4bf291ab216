//! The words that headers and operation columns use.

use super::content::{self, is_among};
use super::redis_commands;
use crate::import::Role;

/// Within a role, earlier names are preferred.
const HEADERS: [(Role, &str); 8] = [
    (
        Role::Key,
        "key cachekey objid objectid objectkey object obj requesturi clientrequesturi url requesturl uri path \
         lbn lba sector block offset page file filename resource item itemid name objectname content contentid \
         product sku title video asset request hash address addr id",
    ),
    (Role::Time, "time timestamp ts optime clocktime datetime timelocal timeiso8601 msec date t"),
    (
        Role::Size,
        "size objsize objectsize valuesize sizebytes sizeinbytes bytes bodybytessent bytessent responsesize \
         contentlength filesize length len",
    ),
    (Role::Op, "op operation method requestmethod command cmd rw opcode iotype"),
    (Role::Status, "status statuscode"),
    (Role::Cache, "cachestatus cache"),
    (Role::Repeat, "opcount repeat repeats repeatcount"),
    (
        Role::Count,
        "count counts requests requestcount hits hitcount views pageviews accesses downloads visits clicks \
         frequency freq share percent percentage pct probability prob p popularity weight",
    ),
];

/// The hexadecimal ones are SCSI's codes. Single letters are a processor's loads and instruction fetches.
const READS: &str = "get gets get_lease gat gats read r head lookup getex item_get load l i 08 28 88 a8";
const WRITES: &str = "set add replace cas append prepend delete del incr decr write w put post patch set_lease \
    item_store store s m 0a 2a 8a aa";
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

/// Whether the name, or the last field of a JSON path, is one of these.
pub fn is_named(name: &str, wanted: &str) -> bool {
    name.rsplit('.').next().is_some_and(|last| is_among(wanted, squeezed(last).as_bytes()))
}

/// The words of `EdgeResponseBytes`, `cs(Host)` or `http.request_uri`.
fn words(name: &str) -> Vec<&[u8]> {
    let bytes = name.as_bytes();
    let starts_word = |at: usize| {
        let before_lower = bytes.get(at + 1).is_some_and(u8::is_ascii_lowercase);
        bytes[at].is_ascii_uppercase() && (bytes[at - 1].is_ascii_lowercase() || before_lower)
    };
    let (mut words, mut start) = (Vec::new(), 0);
    for at in 0..=bytes.len() {
        let is_gap = bytes.get(at).is_none_or(|byte| !byte.is_ascii_alphanumeric());
        if is_gap || (at > start && starts_word(at)) {
            words.push(&bytes[start..at]);
            start = at + usize::from(is_gap);
        }
    }
    words
}

/// Whether any word of the name is one of these.
pub fn has_word(name: &str, wanted: &str) -> bool {
    words(name).into_iter().any(|word| is_among(wanted, word))
}

/// The verb of S3's `REST.GET.OBJECT`, or else the whole.
fn verb(operation: &[u8]) -> &[u8] {
    let mut parts = operation.split(|&byte| byte == b'.');
    match (parts.next(), parts.next()) {
        (Some(b"REST" | b"WEBSITE"), Some(verb)) => verb,
        _ => operation,
    }
}

/// blkparse adds letters to R and W for how the request was made.
fn has_flags(operation: &[u8], letter: u8) -> bool {
    operation.first() == Some(&letter) && operation[1..].iter().all(|flag| b"ASMF".contains(flag))
}

pub fn is_read(operation: &[u8]) -> bool {
    is_among(READS, verb(operation)) || has_flags(operation, b'R') || redis_commands::is_read(operation)
}

pub fn is_write(operation: &[u8]) -> bool {
    is_among(WRITES, verb(operation))
}

pub fn is_operation(cell: &[u8]) -> bool {
    let verb = verb(cell);
    cell.len() > 2 && (is_among(READS, verb) || is_among(WRITES, verb) || content::is_method(verb))
}

/// An operation in a letter or two, which only its neighbours tell from a key.
pub fn is_short_operation(cell: &[u8]) -> bool {
    is_among("r w l s m i", cell) || has_flags(cell, b'R') || has_flags(cell, b'W')
}

pub fn is_total(name: &[u8]) -> bool {
    // A path such as /total is an object.
    name.first().is_some_and(u8::is_ascii_alphabetic)
        && is_among(TOTALS, squeezed(&String::from_utf8_lossy(name)).as_bytes())
}
