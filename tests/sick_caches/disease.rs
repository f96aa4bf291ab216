//! What can be wrong with a cache, and what each thing does to a request.

use crate::format::Format;
use crate::rng::Rng;
use crate::site::{CRAWLER, Request, Shape, Site};

pub const KINDS: [&str; 10] =
    ["vary", "nodes", "flush", "passes", "tracking", "crawler", "stampede", "keys", "large", "set-cookie"];

#[derive(Clone, Debug)]
pub enum Disease {
    VaryByAgent { sections: Vec<Shape> },
    VaryByHiddenHeader { sections: Vec<Shape>, values: u64 },
    Nodes { count: u64, round_robin: bool, named: bool },
    Flush { at_seconds: Vec<f64> },
    Passes { clients: f64 },
    Tracking { pages: f64, click_ids: f64 },
    Crawler { requests: f64 },
    Stampede { fetch_seconds: f64, ttl: f64 },
    Keys { limit: u64 },
    Large { over_bytes: u64 },
    CookieOnKeys { section: Shape, keys: f64 },
    CookieAtRandom { responses: f64 },
}

/// Whether a disease can occur in this server, and show in its log.
pub fn shows_in(kind: &str, format: Format) -> bool {
    match kind {
        "keys" => format == Format::Nginx,
        "stampede" => format != Format::Varnish,
        // Squid logs neither passes nor user agents, and stores a response without its cookie.
        "passes" | "crawler" | "set-cookie" => format != Format::Squid,
        _ => true,
    }
}

impl Disease {
    /// `first_form` chooses between the two forms that some kinds have.
    pub fn draw(kind: &str, first_form: bool, format: Format, site: &Site, rng: &mut Rng) -> Self {
        let mut stored: Vec<Shape> = site.sections.iter().map(|section| section.shape).collect();
        stored.retain(|shape| !shape.is_private());
        let sections = stored[..rng.whole(1, stored.len() as u64 - 1) as usize].to_vec();
        let has_columns = format != Format::Squid;
        match kind {
            "vary" if first_form && has_columns => Self::VaryByAgent { sections },
            "vary" => Self::VaryByHiddenHeader { sections, values: rng.whole(3, 8) },
            "nodes" => {
                Self::Nodes { count: rng.whole(2, 6), round_robin: rng.chance(0.5), named: first_form && has_columns }
            }
            "flush" => {
                let instant = |_| (rng.percent(8, 92) * site.lines as f64 / site.rate * 10.0).round() / 10.0;
                let mut at_seconds: Vec<f64> = (0..1 + site.seed % 5).map(instant).collect();
                at_seconds.sort_by(f64::total_cmp);
                Self::Flush { at_seconds }
            }
            "passes" => Self::Passes { clients: rng.percent(15, 50) },
            "tracking" => Self::Tracking { pages: rng.percent(20, 60), click_ids: rng.percent(20, 80) },
            "crawler" => Self::Crawler { requests: rng.percent(10, 35) },
            "stampede" => Self::Stampede { fetch_seconds: rng.percent(60, 300), ttl: rng.pick(&[2.0, 5.0, 10.0]) },
            "keys" => Self::Keys { limit: rng.log_uniform(200.0, 2000.0) as u64 },
            "large" => Self::Large { over_bytes: 128 << rng.whole(10, 14) },
            "set-cookie" if first_form => Self::CookieOnKeys { section: rng.pick(&stored), keys: rng.percent(10, 25) },
            "set-cookie" => Self::CookieAtRandom { responses: rng.percent(10, 25) },
            _ => panic!("no such disease: {kind}"),
        }
    }

    /// Its luck depends on the request alone, so that curing one disease of a pair leaves the other as it was.
    pub fn afflict(&self, request: &mut Request, serial: u64, site: &Site) {
        let (shape, client) = (request.address.shape, request.client);
        let luck = |purpose: &str, of: u64| Rng::of(&[site.seed, purpose.bytes().map(u64::from).sum(), of]);
        match *self {
            Self::VaryByAgent { ref sections } if sections.contains(&shape) => request.variant = site.agent(client),
            Self::VaryByHiddenHeader { ref sections, values } if sections.contains(&shape) => {
                request.variant = luck("header", client).skewed(0, values);
            }
            Self::Nodes { count, round_robin: true, .. } => request.node = serial % count,
            Self::Nodes { count, .. } => request.node = luck("node", serial).bits() % count,
            Self::Passes { clients } if client != CRAWLER => request.passed |= luck("passed", client).chance(clients),
            Self::Tracking { pages, click_ids } if shape.is_page() && client != CRAWLER => {
                // A campaign's parameters come again and again; a click's never do.
                let mut rng = luck("tracking", serial);
                let tag = if rng.chance(click_ids) { rng.bits() } else { rng.skewed(0, 24) };
                request.address.tracking = rng.chance(pages).then_some(tag);
            }
            Self::Stampede { fetch_seconds, ttl } if shape.is_page() || shape == Shape::Api => {
                request.fetch_seconds = fetch_seconds * luck("slow", serial).log_normal(0.15);
                request.ttl = request.ttl.map(|_| ttl);
            }
            Self::Large { over_bytes } if request.bytes > over_bytes => request.ttl = None,
            Self::CookieOnKeys { section, keys } if shape == section => {
                request.ttl.take_if(|_| luck("cookie", request.address.object).chance(keys));
            }
            Self::CookieAtRandom { responses } if luck("cookie", serial).chance(responses) => request.ttl = None,
            _ => {}
        }
    }
}
