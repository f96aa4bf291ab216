//! One cache with its diseases, and what each of them truly costs.

use std::collections::HashMap;
use std::fmt;

use crate::cache::{Answer, Cache, Settings, Verdict};
use crate::disease::{Disease, shows_in};
use crate::format::{FORMATS, Format};
use crate::rng::Rng;
use crate::site::{CRAWLER, Request, Site};

/// A disease that costs less is not worth naming.
const LEAST_COST: f64 = 0.03;
/// Every cache without a lock fetches twice now and then. Above this, naming a stampede would be no invention.
const HARMLESS_STAMPEDE: f64 = 0.005;

pub struct Case {
    pub format: Format,
    pub site: Site,
    /// Of all nodes together.
    pub settings: Settings,
    pub size_is_given: bool,
    pub diseases: Vec<Disease>,
    /// For each disease, the misses that it adds, as a share of the log's lines.
    pub costs: Vec<f64>,
    requests: Vec<Request>,
}

impl Case {
    pub fn draw(seed: u64, kinds: &[&str]) -> Self {
        // The format and the forms outlast many attempts, or the costliest would crowd out the others.
        let attempt = |n| Self::attempt(kinds, &mut Rng::of(&[seed, n / 50]), &mut Rng::of(&[seed, n, 0]));
        (0..10_000).find_map(attempt).unwrap_or_else(|| panic!("{kinds:?} never cost enough, with seed {seed}"))
    }

    fn attempt(kinds: &[&str], lasting: &mut Rng, rng: &mut Rng) -> Option<Self> {
        let formats: Vec<Format> =
            FORMATS.into_iter().filter(|&format| kinds.iter().all(|kind| shows_in(kind, format))).collect();
        let (format, site) = (lasting.pick(&formats), Site::draw(rng));
        let diseases: Vec<Disease> =
            kinds.iter().map(|kind| Disease::draw(kind, lasting.chance(0.5), format, &site, rng)).collect();
        let crawled = |disease: &Disease| if let Disease::Crawler { requests } = *disease { requests } else { 0.0 };
        let requests = site.requests(diseases.iter().map(crawled).sum(), rng);

        let stored = requests.iter().filter(|request| request.ttl.is_some());
        let sizes: HashMap<_, _> = stored.map(|request| (request.address, request.bytes)).collect();
        let footprint: u64 = sizes.values().sum();
        // Each of six nodes must fit the largest object, or the cache would be sick with `large` by accident.
        let bytes = ((footprint as f64 * rng.log_uniform(0.05, 3.0)) as u64).max(12 * sizes.values().max()?);
        // A limit on keys has to stand out even where the log shows a third of each size.
        let room_for_keys = bytes / (footprint / sizes.len() as u64);
        if diseases.iter().any(|disease| matches!(disease, Disease::Keys { limit } if 8 * limit > room_for_keys)) {
            return None;
        }
        let (varnish, stampede) = (format == Format::Varnish, kinds.contains(&"stampede"));
        let settings = Settings {
            bytes: bytes.next_multiple_of(1 << 20),
            keys: u64::MAX,
            grace: if varnish { 10.0 } else { 0.0 },
            locks: varnish || (!stampede && rng.chance(0.5)),
        };
        let size_is_given = kinds.contains(&"keys") || lasting.chance(1.0 / 3.0);
        let mut case = Self { format, site, settings, size_is_given, diseases, costs: Vec::new(), requests };

        let sick = case.run(&case.diseases);
        let stampeded = case.share(&sick, |answer| answer.stampeded);
        let misses = |answers: &[Answer]| case.share(answers, |answer| answer.verdict != Verdict::Hit);
        let cost = |index| {
            let mut others = case.diseases.clone();
            match others.remove(index) {
                Disease::Stampede { .. } => stampeded,
                _ => misses(&sick) - misses(&case.run(&others)),
            }
        };
        case.costs =
            (0..kinds.len()).map(cost).map(|cost| (cost >= LEAST_COST).then_some(cost)).collect::<Option<_>>()?;
        (stampede || stampeded <= HARMLESS_STAMPEDE).then_some(case)
    }

    /// The answers to the same requests, the warm-up's too, from a cache with these diseases.
    pub fn run(&self, diseases: &[Disease]) -> Vec<Answer> {
        let (mut settings, mut nodes, mut flushes, mut crawled) = (self.settings, 1, &[][..], false);
        for disease in diseases {
            match disease {
                Disease::Nodes { count, .. } => nodes = *count,
                Disease::Keys { limit } => settings.keys = *limit,
                Disease::Flush { at_seconds } => flushes = at_seconds,
                Disease::Crawler { .. } => crawled = true,
                _ => {}
            }
        }
        let settings = Settings { bytes: settings.bytes / nodes, keys: settings.keys / nodes, ..settings };
        let mut caches: HashMap<u64, Cache> = HashMap::new();
        let answer = |(mut request, serial): (Request, u64)| {
            while flushes.first().is_some_and(|&at| at <= request.time) {
                flushes = &flushes[1..];
                caches.clear();
            }
            diseases.iter().for_each(|disease| disease.afflict(&mut request, serial, &self.site));
            caches.entry(request.node).or_default().answer(request, settings)
        };
        let numbered = self.requests.iter().copied().zip(0..);
        numbered.filter(|(request, _)| crawled || request.client != CRAWLER).map(answer).collect()
    }

    /// Of the log's lines, so without the warm-up.
    pub fn share(&self, answers: &[Answer], counts: impl Fn(&Answer) -> bool) -> f64 {
        let counted = answers.iter().filter(|answer| answer.request.time >= 0.0 && counts(answer));
        counted.count() as f64 / self.site.lines as f64
    }

    /// The log, and its hit rate.
    pub fn log(&self) -> (String, f64) {
        let answers = self.run(&self.diseases);
        let names_nodes = self.diseases.iter().any(|disease| matches!(disease, Disease::Nodes { named: true, .. }));
        let hit_rate = self.share(&answers, |answer| answer.verdict == Verdict::Hit);
        (self.format.log(&self.site, &answers[self.site.warm_up as usize..], names_nodes), hit_rate)
    }
}

impl fmt::Display for Case {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let Self { format, site: Site { rate, warm_up, compresses, .. }, settings, diseases, costs, .. } = self;
        let (size, given) = (settings.bytes >> 20, if self.size_is_given { "given" } else { "not given" });
        write!(out, "{format:?}, {rate}/s, warm-up {warm_up}, {size}MiB {given}, compresses {compresses}, ")?;
        write!(out, "locks {}; {diseases:?} costing {costs:.3?}", settings.locks)
    }
}
