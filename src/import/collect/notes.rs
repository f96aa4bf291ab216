//! Takes the notes for a journal, from which a real cache is learned.

use percent_encoding::percent_decode;
use xxhash_rust::xxh3::xxh3_64;

use super::KeyReader;
use super::kind::Kind;
use crate::import::cell::{content, time};
use crate::import::format::Row;
use crate::import::layout::Layout;
use crate::import::{Journaling, Options, Role};
use crate::server::Server;
use crate::workload::{Action, LONGEST_KEY, LogSemantics, Note, Notes, Parameters, TICKS_PER_SECOND};

const STORES: &str =
    "set setex psetex setnx getset mset msetnx add replace cas hset hmset json.set item_store set_lease";
/// memcached takes a TTL of over 30 days for a date.
const LONGEST_TTL: f64 = 30.0 * 86_400.0;

/// The server whose log this is, by its layout and its words for verdicts.
pub fn recognise(layout: &Layout) -> Option<Server> {
    if layout.format == "redis" {
        return Some(Server::Redis);
    }
    if !layout.known.name.is_empty() {
        return layout.known.server;
    }
    let column = *layout.columns_of(Role::Cache).first()?;
    let (name, words) = (layout.names[column].to_ascii_lowercase(), layout.column(column));
    let all_among = |known: &str| words.cells.iter().all(|cell| known.split(' ').any(|word| word.as_bytes() == *cell));
    let is_own_log = matches!(layout.format, "access-log" | "log-format");
    if name.contains("varnish") || (is_own_log && all_among("hit miss pass pipe synth hitpass hitmiss")) {
        return Some(Server::Varnish);
    }
    let has_its_words = all_among("HIT MISS BYPASS EXPIRED STALE UPDATING REVALIDATED");
    let is_of_upstream = name.contains("upstream_cache") || (is_own_log && !name.starts_with("sent_"));
    (has_its_words && is_of_upstream).then_some(Server::Nginx)
}

/// Whether the log says what its cache did, by verdicts or by the stores that follow misses.
pub fn shows_cache(layout: &Layout) -> bool {
    layout.has(Role::Cache) || layout.ttl().is_some()
}

pub fn semantics(layout: &Layout) -> LogSemantics {
    let server = recognise(layout);
    LogSemantics {
        is_look_aside: layout.ttl().is_some() || server == Some(Server::Memcached),
        is_like_nginx: server == Some(Server::Nginx),
        usual_grace: server.map_or(0, |server| server.model().storage.usual_grace),
    }
}

#[derive(Clone)]
pub struct NoteTaker {
    /// Reads the whole query too.
    pub key: KeyReader,
    /// The places of the key's parts, in the order host, path, query.
    order: Vec<usize>,
    is_look_aside: bool,
    is_escaped: bool,
    ttl: Option<usize>,
    client: Option<usize>,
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
            is_look_aside: semantics(layout).is_look_aside,
            is_escaped: layout.known.server == Some(Server::Memcached),
            ttl: layout.ttl(),
            client: layout.position("client").or(layout.position("cfd")),
        })
    }

    /// `None` for a row that leaves the cache as it is.
    #[inline]
    pub fn action(&self, kind: Kind, operation: Option<&[u8]>) -> Option<Action> {
        if !self.is_look_aside {
            let is_passed_read = kind.is_read && kind.verdict == Some(crate::workload::Verdict::Passed);
            return Some(if kind.is_storable || is_passed_read { Action::Read(kind.verdict) } else { Action::Other });
        }
        let is = |names: &str| operation.is_some_and(|operation| content::is_among(names, operation));
        match () {
            _ if kind.is_read => Some(Action::Read(kind.verdict)),
            _ if is(STORES) => Some(Action::Store),
            _ if is("del unlink delete deleted getdel") => Some(Action::Delete),
            _ if is("expire pexpire expireat pexpireat touch") => Some(Action::Expire),
            _ => is("eviction").then_some(Action::Evict),
        }
    }

    /// As a rule would name it: `host/path?query`, or a store's key without its quotes and the usual database.
    fn write_key(&self, row: &Row, text: &mut Vec<u8>) {
        let start = text.len();
        for &place in &self.order {
            let part = self.key.part(place, row);
            let (host, path) = content::host_and_path(&part);
            let bare = path.strip_prefix(b"\"").and_then(|rest| rest.strip_suffix(b"\"")).unwrap_or(path);
            let is_usual_database = self.is_look_aside && bare == b"0" && text.len() == start && self.order.len() > 1;
            if content::is_blank(&part) || is_usual_database {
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

    /// `note` lacks only what the row's other cells say.
    #[inline]
    pub fn take(&self, row: &Row, mut note: Note, notes: &mut Notes) {
        self.write_key(row, &mut notes.texts);
        note.text_end = notes.texts.len();
        note.client = self.client.map_or(0, |column| xxh3_64(row.cell(column)) as u16);
        if matches!(note.action, Action::Store | Action::Expire) {
            let seconds = self.ttl.and_then(|column| time::numeric(row.cell(column))).filter(|&seconds| seconds > 0.0);
            note.ttl = seconds
                .filter(|&seconds| seconds <= LONGEST_TTL)
                .map(|seconds| (seconds * TICKS_PER_SECOND).ceil() as u64);
        }
        notes.notes.push(note);
    }
}
