//! A random site, and the requests that its visitors make.

use crate::rng::Rng;

/// The client that sweeps the site. Visitors are numbered from 1.
pub const CRAWLER: u64 = 0;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Shape {
    Article,
    Product,
    Listing,
    Api,
    Asset,
    Image,
    Download,
    Account,
    Session,
    Beacon,
}

impl Shape {
    pub fn is_page(self) -> bool {
        matches!(self, Self::Article | Self::Product | Self::Listing)
    }

    pub fn is_private(self) -> bool {
        matches!(self, Self::Account | Self::Session | Self::Beacon)
    }
}

pub struct Section {
    pub shape: Shape,
    weight: f64,
    popularity: Vec<f64>,
    median_bytes: f64,
    sigma: f64,
    ttl: f64,
    ttl_by_object: bool,
}

impl Section {
    fn draw(shape: Shape, breadth: f64, rng: &mut Rng) -> Self {
        let (weight, objects, kilobytes, sigma, short_lived) = match shape {
            Shape::Article | Shape::Product => (1.0, 5000.0, 35.0, 0.5, 0.7),
            Shape::Listing => (0.7, 600.0, 25.0, 0.4, 0.8),
            Shape::Api => (0.8, 3000.0, 3.0, 0.8, 0.9),
            Shape::Asset => (1.0, 300.0, 25.0, 0.9, 0.1),
            Shape::Image => (1.3, 8000.0, 45.0, 1.0, 0.15),
            Shape::Download => (0.7, 800.0, 500.0, 1.1, 0.1),
            Shape::Account | Shape::Session => (0.12, 8.0, 4.0, 0.5, 0.0),
            Shape::Beacon => (0.05, 3.0, 0.1, 0.1, 0.0),
        };
        let (objects, skew) = ((breadth * objects * rng.log_uniform(0.3, 3.0)).ceil() as u32, rng.percent(70, 110));
        let ttls: &[f64] = if rng.chance(short_lived) { &[5.0, 10.0, 30.0, 60.0, 300.0] } else { &[3600.0, 86400.0] };
        Self {
            shape,
            weight: weight * rng.log_uniform(0.5, 2.0),
            popularity: running_sums((1..=objects).map(|rank| f64::from(rank).powf(-skew))),
            median_bytes: 1000.0 * kilobytes * rng.log_uniform(0.6, 1.6),
            sigma,
            ttl: rng.pick(ttls),
            ttl_by_object: rng.chance(0.2),
        }
    }
}

fn running_sums(weights: impl Iterator<Item = f64>) -> Vec<f64> {
    weights.scan(0.0, |sum, weight| Some(*sum + weight).inspect(|&next| *sum = next)).collect()
}

/// Everything that shows in a URL.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Address {
    pub shape: Shape,
    pub object: u64,
    pub tracking: Option<u64>,
}

#[derive(Clone, Copy)]
pub struct Request {
    /// Seconds from the start of the log, so negative in the warm-up.
    pub time: f64,
    pub client: u64,
    pub method: &'static str,
    pub address: Address,
    pub status: u16,
    pub bytes: u64,
    /// `None` if the response may not be stored.
    pub ttl: Option<f64>,
    pub fetch_seconds: f64,
    pub variant: u64,
    pub node: u64,
    pub passed: bool,
}

pub struct Site {
    pub seed: u64,
    pub sections: Vec<Section>,
    pub lines: u64,
    pub warm_up: u64,
    pub rate: f64,
    /// Text is stored plain and compressed on the way out, so the log shows a third of its size.
    pub compresses: bool,
    clients: u64,
    agents: u64,
    origin_seconds: f64,
    passes_private: bool,
    not_found_ttl: Option<f64>,
}

impl Site {
    pub fn draw(rng: &mut Rng) -> Self {
        use Shape::*;
        let (mut shapes, stored) = (vec![rng.pick(&[Article, Product])], rng.whole(3, 6));
        while shapes.len() < stored as usize {
            let shape = rng.pick(&[Article, Product, Listing, Api, Asset, Image, Download]);
            shapes.extend((!shapes.contains(&shape)).then_some(shape));
        }
        shapes.extend(rng.pick::<&[Shape]>(&[&[Account, Beacon], &[Session, Beacon], &[Account, Session, Beacon]]));
        // Catalogues grow and shrink together, or hardly any site would hit often.
        let (lines, breadth) = (rng.whole(12_000, 30_000), rng.log_uniform(0.06, 1.5));
        Self {
            seed: rng.bits(),
            sections: shapes.into_iter().map(|shape| Section::draw(shape, breadth, rng)).collect(),
            lines,
            warm_up: if rng.chance(0.5) { rng.whole(lines / 2, 2 * lines) } else { 0 },
            rate: rng.log_uniform(5.0, 400.0).round(),
            compresses: rng.chance(0.35),
            // The three documentation networks have 762 addresses.
            clients: rng.whole(200, 760),
            agents: rng.whole(10, 60),
            origin_seconds: rng.log_uniform(0.008, 0.08),
            passes_private: rng.chance(0.5),
            not_found_ttl: rng.pick(&[None, Some(10.0), Some(60.0)]),
        }
    }

    pub fn agent(&self, client: u64) -> u64 {
        if client == CRAWLER { 0 } else { Rng::of(&[self.seed, client]).skewed(1, self.agents + 1) }
    }

    /// The warm-up's requests, and then the log's.
    pub fn requests(&self, crawler_share: f64, rng: &mut Rng) -> Vec<Request> {
        let shares = running_sums(self.sections.iter().map(|section| section.weight));
        let times = running_sums((0..self.warm_up + self.lines).map(|_| -rng.unit().ln() / self.rate));
        let start = times[self.warm_up as usize];
        let draw = |(time, serial): (&f64, u64)| {
            let crawls = rng.chance(crawler_share);
            let section = &self.sections[if crawls { 0 } else { rng.weighted(&shares) }];
            let (shape, rank) = (section.shape, rng.weighted(&section.popularity) as u64);
            let missing = !shape.is_private() && rng.chance(0.012);
            // Broken links and the crawler's finds are numbered beyond every catalogue.
            let object = match (missing, crawls && rng.chance(0.96)) {
                (true, _) => 50_000 + rng.skewed(0, 150),
                (false, true) => 60_000 + serial,
                (false, false) => rank,
            };
            let mut own = Rng::of(&[self.seed, shape as u64, object]);
            let bytes = (section.median_bytes * own.log_normal(section.sigma)) as u64;
            let ttl = section.ttl * if section.ttl_by_object { own.pick(&[0.4, 1.0, 2.0, 3.0, 6.0]) } else { 1.0 };
            let read = if rng.chance(0.015) { "HEAD" } else { "GET" };
            let unchanged = !crawls && !shape.is_private() && rng.chance(0.05);
            let found = if unchanged { 304 } else { 200 };
            Request {
                time: time - start,
                client: if crawls { CRAWLER } else { rng.skewed(1, self.clients) },
                method: if shape == Shape::Beacon { "POST" } else { read },
                address: Address { shape, object, tracking: None },
                status: if missing { 404 } else { found },
                bytes: if missing { 900 } else { bytes },
                ttl: if missing { self.not_found_ttl } else { (!shape.is_private()).then_some(ttl) },
                fetch_seconds: self.origin_seconds * rng.log_normal(0.5),
                variant: 0,
                node: 0,
                passed: shape == Shape::Beacon || (shape.is_private() && self.passes_private),
            }
        };
        times.iter().zip(0..).map(draw).collect()
    }
}
