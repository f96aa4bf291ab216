//! What a cache prints about itself: Redis's or Valkey's `INFO`, memcached's `stats`, `varnishstat -1`, ZFS's
//! `arcstats`, `ccache -s` and `unbound-control stats`.

mod programs;

pub use programs::Program;

use crate::spelling::decimal;
use crate::spelling::parse::byte_unit;
use programs::PROGRAMS;

pub const UNKNOWN: &str = "these are not the statistics of Redis, Valkey, memcached, Varnish, ZFS, ccache or Unbound";

/// Counts since the server started, or since they were last reset. Sizes are in bytes.
#[derive(Clone)]
pub struct Statistics {
    pub program: &'static Program,
    pub hits: f64,
    pub misses: f64,
    pub passed: f64,
    pub evicted: Option<f64>,
    pub expired: f64,
    pub refused: f64,
    pub objects: Option<f64>,
    pub expiring: Option<f64>,
    pub used: Option<f64>,
    pub peak: Option<f64>,
    pub limit: Option<f64>,
    pub reserved: f64,
    pub at_rest: f64,
    pub seconds: Option<f64>,
    /// Redis's `maxmemory-policy`.
    pub policy: Option<String>,
    pub is_replica: bool,
    pub is_shard: bool,
}

/// Each line's name, and the rest of it.
struct Report<'a>(Vec<(&'a str, &'a str)>);

fn entry(line: &str) -> Option<(&str, &str)> {
    let line = line.trim().trim_start_matches('\u{feff}');
    let line = line.strip_prefix("STAT").unwrap_or(line).trim_start();
    let line = line.strip_prefix("kstat.zfs.misc.arcstats.").unwrap_or(line);
    // A name may have spaces, and so it ends at a mark or before the first number.
    let starts_value = |at: usize| line[at..].trim_start().starts_with(|next: char| next.is_ascii_digit());
    let (end, _) =
        line.char_indices().find(|&(at, c)| c == ':' || c == '=' || (c.is_whitespace() && starts_value(at)))?;
    Some((&line[..end], line[end..].trim_start_matches([':', '=']).trim()))
}

fn matches(pattern: &str, name: &str) -> bool {
    // Varnish's storage for short-lived objects has no limit.
    let around =
        |(start, end): (&str, &str)| name.starts_with(start) && name.ends_with(end) && !name.contains("Transient");
    pattern.split_once('*').map_or(pattern == name, around)
}

/// The so-manyth number of a line, in bytes if the line has a unit.
fn nth_number(name: &str, rest: &str, place: usize) -> Option<f64> {
    let mut words: Vec<&str> = rest.split_whitespace().filter(|word| *word != "/").collect();
    // Linux's arcstats has each counter's type before its value.
    if words.len() == 2 && words[0] == "4" && words[1].parse::<u64>().is_ok() && !rest.contains('/') {
        words.remove(0);
    }
    let in_name = name.strip_suffix(')').and_then(|name| byte_unit(name.rsplit_once('(')?.1));
    let unit = in_name.or_else(|| byte_unit(words.get(place + 1)?)).unwrap_or(1.0);
    let number = decimal::read(words.get(place)?)?;
    (0.0..1e20).contains(&number).then_some(number * unit)
}

impl Report<'_> {
    fn text(&self, name: &str) -> Option<&str> {
        self.0.iter().find(|entry| entry.0 == name).map(|entry| entry.1)
    }

    fn has(&self, names: &str) -> bool {
        names.split('|').any(|pattern| self.0.iter().any(|entry| matches(pattern, entry.0)))
    }

    fn term(&self, term: &str) -> Option<f64> {
        let (term, place) = term.strip_suffix("#2").map_or((term, 0), |term| (term, 1));
        let (pattern, field) = term.split_once('/').map_or((term, None), |(pattern, field)| (pattern, Some(field)));
        let number = |&(name, rest): &(&str, &str)| match field {
            Some(field) => {
                let value = rest.split(',').find_map(|pair| pair.strip_prefix(field)?.strip_prefix('='))?;
                nth_number("", value, 0)
            }
            None => nth_number(name, rest, place),
        };
        let mut numbers = self.0.iter().filter(|entry| matches(pattern, entry.0)).filter_map(number);
        if pattern.contains('*') { numbers.reduce(|a, b| a + b) } else { numbers.next() }
    }

    fn counter(&self, names: &str) -> Option<f64> {
        let sum = |terms: &str| terms.split('+').filter_map(|term| self.term(term)).reduce(|a, b| a + b);
        names.split('|').filter(|terms| !terms.is_empty()).find_map(sum)
    }
}

/// `None` if the text is something else, and an error if it is such a text but cannot be used.
pub fn parse(text: &str) -> Option<Result<Statistics, String>> {
    // A client that is not in raw mode prints the whole reply as one quoted string.
    let text = text.replace("\\r\\n", "\n").replace('\r', "\n");
    let report = Report(text.lines().filter_map(entry).collect());
    let program = PROGRAMS.iter().find(|program| report.has(program.mark))?;
    if report.0.iter().filter(|entry| entry.0 == program.hits).count() > 1 {
        return Some(Err("this holds several reports; paste the one of a single server".into()));
    }
    let (Some(hits), Some(misses)) = (report.counter(program.hits), report.counter(program.misses)) else {
        return Some(Err(format!("this has no {} and {}; paste the whole report", program.hits, program.misses)));
    };
    let above_zero = |names: &str| report.counter(names).filter(|&number| number > 0.0);
    Some(Ok(Statistics {
        program,
        hits,
        misses,
        passed: report.counter(program.passed).unwrap_or(0.0),
        evicted: report.counter(program.evicted).or(program.omits_zero.then_some(0.0)),
        expired: report.counter(program.expired).unwrap_or(0.0),
        refused: report.counter(program.refused).unwrap_or(0.0),
        objects: above_zero(program.objects),
        expiring: report.counter(program.expiring),
        used: above_zero(program.used),
        peak: above_zero(program.peak),
        limit: above_zero(program.limit),
        reserved: report.counter(program.reserved).unwrap_or(0.0),
        at_rest: report.counter(program.at_rest).unwrap_or(0.0),
        seconds: above_zero(program.seconds),
        policy: report.text("maxmemory_policy").map(String::from),
        is_replica: matches!(report.text("role"), Some("slave" | "replica")),
        is_shard: report.text("cluster_enabled") == Some("1"),
    }))
}

/// The text of a file that is such a report, from the file's first bytes.
pub fn in_file(head: &[u8]) -> Option<String> {
    // This follows a byte-order mark, because PowerShell saves output as UTF-16.
    let text = encoding_rs::UTF_8.decode(head).0;
    // A trace may have a key such as get_hits:1, but not every counter too.
    let is_report = parse(&text)?.is_ok() || text.contains("# Server") || text.contains("# Stats");
    is_report.then(|| text.into_owned())
}
