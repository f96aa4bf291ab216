//! How each server writes its log.

use crate::cache::{Answer, Verdict};
use crate::rng::Rng;
use crate::site::{Address, Request, Shape, Site};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Format {
    Nginx,
    Varnish,
    /// With `strip_query_terms off`.
    Squid,
    Cdn,
}

pub const FORMATS: [Format; 4] = [Format::Nginx, Format::Varnish, Format::Squid, Format::Cdn];

const HOST: &str = "http://www.example.com";
/// The start of 10 March 2026, as Unix time. Every log ends on that day.
const MIDNIGHT: f64 = 1_773_100_800.0;
const WORDS: [&str; 12] =
    ["river", "market", "storm", "garden", "league", "museum", "winter", "budget", "linen", "north", "guide", "oak"];

pub fn path(site: &Site, Address { shape, object, tracking }: Address) -> String {
    let mut own = Rng::of(&[site.seed, object, shape as u64, 0]);
    let slug = (0..own.whole(2, 5)).map(|_| own.pick(&WORDS)).collect::<Vec<_>>().join("-");
    // One to one, and it hides the rank.
    let id = 100_000 + (object + 1) * 7919 % 899_981;
    let (word, few) = (own.pick(&WORDS), object as usize);
    let path = match shape {
        Shape::Article => format!("/news/{}/{slug}-{id}", own.pick(&["world", "sport", "science", "travel"])),
        Shape::Product => format!("/shop/item?id={id}"),
        Shape::Listing => format!("/topics/{}?page={}", WORDS[few % 12], few / 12 + 1),
        Shape::Api => format!("/api/v1/comments/{id}"),
        Shape::Asset => format!("/assets/{word}.{:08x}.{}", own.bits() >> 32, own.pick(&["js", "css"])),
        Shape::Image => format!("/media/2026/0{}/{slug}-{id}-640x360.jpg", own.whole(1, 3)),
        Shape::Download => format!("/files/{word}/{word}-{}.{}.zip", object / 20, object % 20),
        Shape::Account => format!("/account/{}", own.pick(&["orders", "settings", "basket"])),
        Shape::Session => "/api/v1/me".into(),
        Shape::Beacon => "/api/v1/events".into(),
    };
    let Some(tag) = tracking else { return path };
    let parameters = match tag as usize {
        tag @ ..24 => {
            let source = ["newsletter&utm_medium=email", "feed&utm_medium=social"][tag % 2];
            format!("utm_source={source}&utm_campaign={}", WORDS[tag / 2])
        }
        _ if tag % 2 == 0 => format!("fbclid=IwAR{tag:016x}"),
        _ => format!("gclid=Cj0K{tag:016x}"),
    };
    format!("{path}{}{parameters}", if path.contains('?') { '&' } else { '?' })
}

fn user_agent(agent: u64) -> String {
    let (version, engine) = (140 - agent / 4, "AppleWebKit/537.36 (KHTML, like Gecko)");
    match (agent, agent % 4) {
        (0, _) => "Mozilla/5.0 (compatible; SweepBot/7.0; +http://example.com/robot/)".into(),
        // A decoy: a bot that asks for what everyone else does is no disease.
        (9, _) => "Mozilla/5.0 (compatible; PreviewBot/2.1; +http://example.com/bot.html)".into(),
        (_, 0) => format!("Mozilla/5.0 (X11; Linux x86_64; rv:{version}.0) Gecko/20100101 Firefox/{version}.0"),
        (_, 1) => format!("Mozilla/5.0 (Linux; Android 10; K) {engine} Chrome/{version}.0.0.0 Mobile Safari/537.36"),
        (_, 2) => format!("Mozilla/5.0 (Windows NT 10.0; Win64; x64) {engine} Chrome/{version}.0.0.0 Safari/537.36"),
        _ => format!("Mozilla/5.0 (Macintosh; Intel Mac OS X 10_15_7) {engine} Chrome/{version}.0.0.0 Safari/537.36"),
    }
}

fn duration(answer: &Answer) -> f64 {
    answer.waited + 4e-5 + answer.request.bytes as f64 / 5e8
}

impl Format {
    /// Every server writes a line when its request ends, though Varnish and the CDN stamp it with the start.
    pub fn log(self, site: &Site, answers: &[Answer], names_nodes: bool) -> String {
        let end = |answer: &Answer| answer.request.time + duration(answer);
        let mut answers: Vec<&Answer> = answers.iter().collect();
        answers.sort_by(|a, b| end(a).total_cmp(&end(b)));
        answers.into_iter().map(|answer| self.line(site, answer, names_nodes) + "\n").collect()
    }

    fn verdict(self, Answer { verdict, request, .. }: &Answer) -> &'static str {
        match (self, verdict) {
            (Self::Varnish, Verdict::Hit) => "hit",
            (Self::Varnish, Verdict::Pass) => "pass",
            (Self::Varnish, _) => "miss",
            (Self::Squid, Verdict::Hit) if request.status == 304 => "TCP_INM_HIT",
            (Self::Squid, Verdict::Hit) if request.bytes < 512 << 10 => "TCP_MEM_HIT",
            (Self::Squid, Verdict::Hit) => "TCP_HIT",
            (Self::Squid, Verdict::Expired) => "TCP_REFRESH_MODIFIED",
            (Self::Squid, _) => "TCP_MISS",
            (Self::Nginx, _) if request.method == "POST" => "-",
            (_, Verdict::Hit) => "HIT",
            (_, Verdict::Miss) => "MISS",
            (_, Verdict::Expired) => "EXPIRED",
            (_, Verdict::Pass) => "BYPASS",
        }
    }

    fn line(self, site: &Site, answer: &Answer, names_nodes: bool) -> String {
        let Request { time, client, method, address, status, bytes, node, .. } = answer.request;
        let (path, agent, verdict) = (path(site, address), user_agent(site.agent(client)), self.verdict(answer));
        let ip = format!("{}.{}", ["192.0.2", "198.51.100", "203.0.113"][client as usize % 3], client / 3 + 1);
        let media_type = match address.shape {
            Shape::Image => "image/jpeg",
            Shape::Download => "application/zip",
            Shape::Asset if path.ends_with("css") => "text/css",
            Shape::Asset => "text/javascript",
            Shape::Api | Shape::Session | Shape::Beacon => "application/json",
            _ => "text/html",
        };
        let compressed = site.compresses && !matches!(address.shape, Shape::Image | Shape::Download);
        let sent = if status == 304 || method == "HEAD" { 0 } else { bytes / if compressed { 3 } else { 1 } };
        let (start, seconds) = (time + (site.seed % 70_000_000) as f64 / 1000.0, duration(answer));
        let node = names_nodes.then(|| format!("edge-{:02}", node + 1));
        let combined = |at: f64, host: &str, took: String| {
            let clock = format!("{:02}:{:02}:{:02}", at as u32 / 3600, at as u32 / 60 % 60, at as u32 % 60);
            let node = node.as_ref().map_or(String::new(), |name| format!(" {name}"));
            format!(r#"{ip} - - [10/Mar/2026:{clock} +0000] "{method} {host}{path} HTTP/1.1" {status} {sent} "#)
                + &format!(r#""-" "{agent}" {verdict} {took}{node}"#)
        };
        match self {
            Self::Nginx => combined(start + seconds, "", format!("{seconds:.3}")),
            Self::Varnish => combined(start, HOST, format!("{:.0}", seconds * 1e6)),
            Self::Squid => {
                let peer = if answer.verdict == Verdict::Hit { "HIER_NONE/-" } else { "HIER_DIRECT/203.0.113.254" };
                // Squid counts the headers too.
                let (end, took, sent) = (MIDNIGHT + start + seconds, seconds * 1e3, sent + 300 + client % 40);
                format!(
                    "{end:.3} {took:6.0} {ip} {verdict}/{status} {sent} {method} {HOST}{path} - {peer} {media_type}"
                )
            }
            Self::Cdn => {
                let pop = node.map_or(String::new(), |name| format!(r#","pop":"{name}""#));
                format!(r#"{{"timestamp":{:.3},"method":"{method}","url":"{HOST}{path}","#, MIDNIGHT + start)
                    + &format!(r#""status":{status},"bytes":{sent},"cache_status":"{verdict}","client_ip":"{ip}","#)
                    + &format!(r#""user_agent":"{agent}","duration_ms":{:.1}{pop}}}"#, seconds * 1e3)
            }
        }
    }
}
