//! Which cache wrote a log, by its layout and by words that only one server has.

use crate::import::Role;
use crate::import::cell::content;
use crate::import::cell::vocabulary::{has_word, is_named};
use crate::import::layout::Layout;
use crate::server::Server;

/// Whether the application stores what it has missed, and the log shows that.
pub fn is_look_aside(layout: &Layout) -> bool {
    layout.ttl().is_some() || layout.known.server == Some(Server::Memcached)
}

/// Whether the log says what its cache did, by verdicts or by the stores that follow misses.
pub fn shows_cache(layout: &Layout) -> bool {
    layout.has(Role::Cache) || layout.ttl().is_some()
}

/// Whether it has a field that only CDNs log: the place that answered, or a verdict under a CDN's own name.
fn is_of_cdn(layout: &Layout, verdicts: &str) -> bool {
    let is_cdns = |name: &String| has_word(name, "pop colo fastly") || is_named(name, "cachelookup serverdatacenter");
    has_word(verdicts, "cdn cf edge httprequest") || layout.names.iter().any(is_cdns)
}

/// What the first rows say of the server.
#[derive(Clone, Copy, Default)]
pub struct Signs {
    sure: Option<Server>,
    /// Any server may log HIT and MISS, but it is nginx if a later line says that a copy had expired.
    may_be_nginx: bool,
}

impl Signs {
    pub fn of(layout: &Layout) -> Self {
        let surely = |server: Option<Server>| Self { sure: server, may_be_nginx: false };
        if layout.format == "redis" {
            return surely(Some(Server::Redis));
        }
        let Some(column) = layout.first_column(Role::Cache).filter(|_| layout.known.name.is_empty()) else {
            return surely(layout.known.server);
        };
        let (name, words) = (layout.names[column].to_ascii_lowercase(), layout.column(column));
        let all_among = |known: &str| words.cells.iter().all(|cell| content::is_among(known, cell));
        let is_own_log = matches!(layout.format, "access-log" | "log-format");
        // varnishncsa writes the whole URL in the request's line.
        let is_url = |cell: &[u8]| content::is_url(content::request_line(cell).map_or(cell, |(_, target)| target));
        let has_urls = layout.columns_of(Role::Key).into_iter().any(|key| layout.column(key).mostly(is_url));
        let is_varnishs = all_among("hit miss pass pipe synth hitpass hitmiss") && (has_urls || !all_among("hit miss"));
        if name.contains("varnish") || (is_own_log && is_varnishs) {
            return surely(Some(Server::Varnish));
        }
        let is_nginxs = all_among("hit miss bypass expired stale updating revalidated");
        let may_be_nginx = is_nginxs && is_own_log && !name.starts_with("sent_");
        let is_sure = (is_nginxs && name.contains("upstream_cache")) || (may_be_nginx && !all_among("hit miss"));
        let is_squids = words.mostly(|cell| cell.starts_with(b"TCP_"));
        let sure = match () {
            _ if is_sure => Some(Server::Nginx),
            _ if is_of_cdn(layout, &name) => Some(Server::Cdn),
            _ => is_squids.then_some(Server::Squid),
        };
        Self { sure, may_be_nginx }
    }

    pub fn server(self, names_expiry: bool) -> Option<Server> {
        self.sure.or((self.may_be_nginx && names_expiry).then_some(Server::Nginx))
    }
}
