//! Takes the notes for a journal, from which a real cache is learned.

use percent_encoding::percent_decode;

use super::kind::Kind;
use super::logged_cache::{is_look_aside, shows_cache};
use super::{KeyReader, further};
use crate::import::cell::{content, fields, time};
use crate::import::format::Row;
use crate::import::layout::Layout;
use crate::import::{Journaling, Options, Role};
use crate::server::Server;
use crate::workload::journal::Column;
use crate::workload::{Action, Entry, LONGEST_KEY, Meaning, Notes, Parameters, Response, TICKS_PER_SECOND, Verdict};

/// What a key-value store's operations do to a key, beside the reads.
const OPERATIONS: [(Action, &str); 6] = [
    (
        Action::Store,
        "set setex psetex setnx getset mset msetnx restore add replace cas item_store set_lease insert put",
    ),
    (Action::Delete, "del unlink delete deleted getdel"),
    (Action::Expire, "expire pexpire expireat pexpireat persist touch"),
    (Action::Evict, "eviction"),
    (Action::Flush, "flushdb flushall"),
    (
        Action::Amend,
        "append prepend incr incrby incrbyfloat decr decrby setbit setrange hset hmset hsetnx hincrby hincrbyfloat \
         lpush rpush sadd zadd zincrby pfadd geoadd xadd json.set json.merge json.mset",
    ),
];
/// memcached takes a TTL of over 30 days for a date.
const LONGEST_TTL: f64 = 30.0 * 86_400.0;

#[derive(Clone)]
pub struct NoteTaker {
    /// Reads the whole query too.
    pub key: KeyReader,
    /// The places of the key's parts, in the order host, path, query.
    order: Vec<usize>,
    is_look_aside: bool,
    is_escaped: bool,
    ttl: Option<usize>,
    max_age: Option<usize>,
    /// With the ticks in its unit.
    duration: Option<(usize, f64)>,
    further: Vec<(usize, Column)>,
}

impl NoteTaker {
    /// `None` if no journal is wanted of this log.
    pub fn new(layout: &Layout, options: &Options) -> Option<Self> {
        let is_wanted = match options.journaling {
            Journaling::Never => false,
            Journaling::IfItShowsCache => shows_cache(layout),
            Journaling::Always => true,
        };
        if !is_wanted || layout.has(Role::Count) {
            return None;
        }
        let key = KeyReader::new(layout, Parameters::All);
        let columns: Vec<usize> = key.columns().collect();
        let mut order: Vec<usize> = (0..columns.len()).collect();
        let is_locator = |place: usize| layout.column(columns[place]).mostly(content::is_locator);
        order.sort_by_cached_key(|&place| (key.is_query(place), is_locator(place)));
        Some(Self {
            key,
            order,
            is_look_aside: is_look_aside(layout),
            is_escaped: layout.known.server == Some(Server::Memcached),
            ttl: layout.ttl(),
            max_age: further::max_age(layout),
            duration: further::duration(layout),
            further: further::columns(layout),
        })
    }

    /// `None` for a row that leaves the cache as it is.
    #[inline]
    pub fn action(&self, kind: Kind, operation: Option<&[u8]>) -> Option<Action> {
        let is = |names: &str| operation.is_some_and(|operation| content::is_among(names, operation));
        if self.is_look_aside {
            let other = || OPERATIONS.iter().find(|(_, names)| is(names)).map(|operation| operation.0);
            return if kind.is_read { Some(Action::Read(kind.verdict)) } else { other() };
        }
        let was_looked_at = kind.is_read && matches!(kind.verdict, Some(Verdict::Passed | Verdict::Unstorable));
        match () {
            // A purge is no request, and one that was refused removes nothing.
            _ if !kind.is_read && is("purge ban fastlypurge softpurge") => {
                kind.status.is_none_or(|status| status < 400 || status == 404).then_some(Action::Delete)
            }
            _ if kind.is_storable || was_looked_at => Some(Action::Read(kind.verdict)),
            _ => Some(Action::Other),
        }
    }

    /// As a rule would name it: `host/path?query`, or a store's key without its quotes and the usual database.
    fn write_key(&self, row: &Row, text: &mut Vec<u8>) {
        let start = text.len();
        for &place in &self.order {
            let part = self.key.part(place, row);
            if content::is_blank(&part) {
                continue;
            }
            let (host, path) = content::host_and_path(&part);
            let bare = fields::unquoted(path);
            let is_usual_database = self.is_look_aside && bare == b"0" && text.len() == start && self.order.len() > 1;
            if is_usual_database {
                continue;
            }
            if !host.is_empty() {
                text.truncate(start);
            }
            match bare.first() {
                _ if text.len() == start => {}
                Some(b'/' | b'?') => {}
                _ => text.push(if self.key.is_query(place) { b'?' } else { b'/' }),
            }
            text.extend_from_slice(host);
            if self.is_escaped { text.extend(percent_decode(bare)) } else { text.extend_from_slice(bare) }
        }
        text.truncate(start + LONGEST_KEY);
    }

    fn ttl(&self, row: &Row, action: Action) -> Option<u32> {
        let seconds = match action {
            Action::Read(_) if !self.is_look_aside => {
                further::read_max_age(row.cell(self.max_age?))?.clamp(0.0, LONGEST_TTL)
            }
            // Of the reads only GETEX has one.
            Action::Read(_) | Action::Store | Action::Expire => {
                time::numeric(row.cell(self.ttl?)).filter(|&seconds| seconds > 0.0 && seconds <= LONGEST_TTL)?
            }
            _ => return None,
        };
        Some((seconds * TICKS_PER_SECOND).ceil() as u32)
    }

    /// `entry` lacks only what the row's other cells say.
    #[inline]
    pub fn take(&self, row: &Row, key: u64, mut entry: Entry, notes: &mut Notes) {
        if notes.entries.is_empty() {
            notes.columns = self.further.iter().map(|(_, column)| column.clone()).collect();
        }
        self.write_key(row, &mut notes.cells.bytes);
        notes.cells.end();
        for (place, column) in &self.further {
            notes.cells.push(match row.cell(*place) {
                cell if content::is_blank(cell) => b"",
                cell if column.meaning != Meaning::SetCookie => cell,
                cell if content::is_among("0 false no null", cell) => b"",
                _ => b"yes",
            });
        }
        let duration = self.duration.and_then(|(column, ticks)| Some(time::numeric(row.cell(column))? * ticks));
        entry.duration = duration.unwrap_or(0.0) as u16;
        entry.ttl = self.ttl(row, entry.action).unwrap_or(Entry::NO_TTL);
        entry.line = notes.lines.count() as u32;
        notes.entries.push((key, entry));
    }
}

#[inline]
pub fn response(kind: Kind, operation: Option<&[u8]>) -> Response {
    match kind.status {
        Some(404 | 410) => Response::NotFound,
        Some(301 | 302 | 307 | 308) => Response::Redirect,
        Some(206 | 304) => Response::Part,
        _ if operation == Some(b"HEAD") => Response::Part,
        _ => Response::Whole,
    }
}
