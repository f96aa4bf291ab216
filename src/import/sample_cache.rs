//! A made-up log of an nginx cache, for trying the diagnosis without a file. It runs a plain cache of its own, so it
//! also serves to test the learning against.

use std::collections::BTreeMap;
use std::fmt::Write;

use hashbrown::HashMap;
use rand::RngExt;

use super::sample::local_time;
use crate::workload::{Freshness, Law, Sampler, Workload, seeded};

pub const NAME: &str = "sample-nginx.log";
/// The same cache once its pages no longer vary.
pub const LATER_NAME: &str = "sample-nginx-later.log";
const LINES_A_SECOND: usize = 40;
/// nginx lets its cache overflow until a manager comes round, every so many seconds.
const MANAGER_PERIOD: u64 = 10;
const BLOCK: u64 = 4096;

/// The part of the site that varies, and that newsletters link to.
const PAGES: &str = "/recipes/";
/// The versions of the browsers, of which the newest are the commonest.
const BROWSERS: u64 = 40;
/// In percent of the pages' requests.
const TRACKED: u32 = 30;

/// A part of the site.
struct Section {
    /// In percent of the requests.
    share: u32,
    /// `#` stands for an object's number.
    path: &'static str,
    objects: u64,
    smallest: u64,
    /// In seconds; 0 for never stored.
    ttl: u64,
}

const SITE: [Section; 6] = [
    Section { share: 34, path: "/images/#.webp", objects: 20_000, smallest: 12_000, ttl: 86_400 },
    Section { share: 20, path: "/recipes/#", objects: 3000, smallest: 9000, ttl: 60 },
    Section { share: 18, path: "/assets/#.js", objects: 60, smallest: 30_000, ttl: 86_400 },
    Section { share: 14, path: "/api/ratings/#", objects: 1500, smallest: 300, ttl: 10 },
    Section { share: 8, path: "/search?q=#", objects: 50_000, smallest: 5000, ttl: 0 },
    Section { share: 6, path: "/basket/#", objects: 5000, smallest: 2000, ttl: 0 },
];

/// The cache that writes the log.
#[derive(Clone, Copy)]
pub struct Site {
    pub lines: usize,
    pub size: u64,
    pub ttl_scale: u64,
    /// Requests go to so many caches at random, which all write to the one log.
    pub nodes: u32,
    /// Its pages have a copy for each User-Agent.
    pub varies: bool,
    /// Some links to its pages have tracking parameters.
    pub is_tracked: bool,
}

#[derive(Default)]
struct Node {
    /// For each key: its last line, its last fresh second and its room.
    copies: HashMap<String, (usize, u64, u64)>,
    by_last_line: BTreeMap<usize, String>,
    used: u64,
    next_round: u64,
}

impl Node {
    fn serve(&mut self, key: &str, line: usize, ttl: u64, room: u64, size: u64) -> &'static str {
        let second = (line / LINES_A_SECOND) as u64;
        let (verdict, fresh_until) = match self.copies.get(key) {
            Some(&(_, fresh_until, _)) if second <= fresh_until => ("HIT", fresh_until),
            Some(_) => ("EXPIRED", second + ttl),
            None => ("MISS", second + ttl),
        };
        match self.copies.insert(key.into(), (line, fresh_until, room)) {
            Some((last, ..)) => _ = self.by_last_line.remove(&last),
            None => self.used += room,
        }
        self.by_last_line.insert(line, key.into());
        if second >= self.next_round {
            self.next_round = second + MANAGER_PERIOD;
            self.evict_down_to(size);
        }
        verdict
    }

    fn evict_down_to(&mut self, size: u64) {
        while self.used > size
            && let Some((_, oldest)) = self.by_last_line.pop_first()
        {
            self.used -= self.copies.remove(&oldest).map_or(0, |(.., room)| room);
        }
    }
}

impl Site {
    pub const HEALTHY: Self =
        Self { lines: 120_000, size: 64 << 20, ttl_scale: 1, nodes: 1, varies: false, is_tracked: false };
    pub const SAMPLE: Self = Self { size: 192 << 20, ttl_scale: 15, varies: true, is_tracked: true, ..Self::HEALTHY };

    pub fn named(name: &str) -> Option<Self> {
        (name == NAME || name == LATER_NAME).then_some(Self { varies: name == NAME, ..Self::SAMPLE })
    }

    pub fn log(self) -> String {
        let sampler = |section: &Section| {
            Sampler::new(&Workload::of(Law::Zipf { alpha: 0.95, n: section.objects }, Freshness::Forever))
        };
        let samplers: Vec<Sampler> = SITE.iter().map(sampler).collect();
        let lots: Vec<usize> =
            (0..SITE.len()).flat_map(|section| vec![section; SITE[section].share as usize]).collect();
        let mut nodes: Vec<Node> = (0..self.nodes).map(|_| Node::default()).collect();
        let (mut rng, mut log) = (seeded(2, 0), String::new());
        // The visitors have draws of their own, so that a sick site gets the same requests as a healthy one.
        let mut visitors = seeded(2, 1);
        let browsers = Sampler::new(&Workload::of(Law::Zipf { alpha: 0.7, n: BROWSERS }, Freshness::Forever));
        for line in 0..self.lines {
            let lot = lots[rng.random_range(0..100u32) as usize];
            let (section, rank) = (&SITE[lot], samplers[lot].draw(&mut rng).1);
            let id = rank.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 36;
            let (mut key, bytes) =
                (section.path.replace('#', &id.to_string()), section.smallest + id % (3 * section.smallest));
            let client = rng.random_range(1..255u32);
            let (version, link) = (140 - browsers.draw(&mut visitors).1, visitors.random_range(0..100_000u32));
            let agent = if self.varies || self.is_tracked {
                format!("Mozilla/5.0 Firefox/{version}.0")
            } else {
                "Mozilla/5.0".into()
            };
            let is_page = key.starts_with(PAGES);
            if is_page && self.is_tracked && link % 100 < TRACKED {
                _ = write!(key, "?utm_source=newsletter&utm_campaign={}", link / 100);
            }
            let copy = if is_page && self.varies { format!("{key} {version}") } else { key.clone() };
            let node = &mut nodes[(client % self.nodes) as usize];
            let verdict = match section.ttl * self.ttl_scale {
                0 => "MISS",
                ttl => node.serve(&copy, line, ttl, (bytes + 520).next_multiple_of(BLOCK), self.size),
            };
            let time = local_time(line / LINES_A_SECOND);
            _ = writeln!(
                log,
                "192.0.2.{client} - - [{time}] \"GET {key} HTTP/1.1\" 200 {bytes} \"-\" \"{agent}\" {verdict}"
            );
        }
        log
    }
}
