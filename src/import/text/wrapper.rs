//! Takes a log line out of what carries it: syslog, journald, Docker's JSON, CRI, Fluentd's records, a table's cell,
//! and the prefixes of kubectl and Docker Compose.

use serde_json::Value;

use crate::import::cell::{content, fields, number};

/// The fields in which collectors keep the line, and its time.
const MESSAGES: [&str; 6] = ["log", "MESSAGE", "message", "textPayload", "line", "msg"];
const STAMPS: [&str; 4] = ["time", "__REALTIME_TIMESTAMP", "timestamp", "@timestamp"];
const STAMP: &str = "a time stamp";
const MOST_LAYERS: usize = 3;

/// What a layer held.
#[derive(Default)]
pub struct Inner {
    pub line: Vec<u8>,
    pub stamp: Vec<u8>,
    /// Whether the next line of its stream goes on with this one.
    pub is_partial: bool,
    pub is_stderr: bool,
}

/// The latest whole line, and the beginning of one for each of a container's two streams.
#[derive(Default)]
pub struct Held {
    pub whole: Inner,
    parts: [Option<Inner>; 2],
}

impl Held {
    pub fn has_part(&self) -> bool {
        self.parts.iter().any(Option::is_some)
    }
}

/// Whether lines are those of a log, which only the formats can tell.
pub type LogTest = fn(&[&[u8]]) -> bool;

type Peel = fn(&[u8]) -> Option<Inner>;

/// Each with its name, and whether its own shape is proof enough. Otherwise what it holds must look like a log.
const WRAPPERS: [(&str, Peel, bool); 10] = [
    ("Docker's or journald's JSON", from_container_json, true),
    ("a collector's JSON", from_json, false),
    ("Fluentd's time and tag", from_fluentd, true),
    ("a table's cell", from_cell, false),
    ("CRI", from_cri, true),
    ("syslog", from_syslog, true),
    ("journalctl's prefix", from_journalctl, true),
    ("kubectl's prefix", from_kubectl, true),
    ("a container's name", from_container_name, false),
    (STAMP, from_stamp, false),
];

fn inner(line: &[u8], stamp: &[u8]) -> Option<Inner> {
    Some(Inner { line: line.into(), stamp: stamp.into(), ..Inner::default() })
}

/// The first word, and what follows the space after it.
fn word(text: &[u8]) -> Option<(&[u8], &[u8])> {
    let space = memchr::memchr(b' ', text)?;
    Some((&text[..space], &text[space + 1..]))
}

fn is_stamp(word: &[u8]) -> bool {
    let begins_so = word.len() >= 19 && word[4] == b'-' && word[10] == b'T' && content::is_clock(&word[11..]);
    // A row of a CSV file may begin with a time too, and have its first space much later.
    let is_of_time = |byte: &u8| byte.is_ascii_digit() || b".:+-Z".contains(byte);
    begins_so && word.iter().skip(20).all(is_of_time)
}

fn from_json(line: &[u8]) -> Option<Inner> {
    let value: Value = serde_json::from_slice(line).ok()?;
    let text = |name: &&str| value.get(name)?.as_str();
    let message = MESSAGES.iter().find_map(text)?;
    // Docker ends each whole line with its line feed.
    let is_partial = value.get("stream").is_some() && !message.ends_with('\n') && message.len() >= 16 << 10;
    let stamp = STAMPS.iter().find_map(text).unwrap_or_default();
    let is_stderr = value.get("stream").is_some_and(|stream| stream == "stderr");
    Some(Inner { is_partial, is_stderr, ..inner(message.trim_end_matches(['\n', '\r']).as_bytes(), stamp.as_bytes())? })
}

fn from_container_json(line: &[u8]) -> Option<Inner> {
    let has = |name: &[u8]| memchr::memmem::find(line, name).is_some();
    if (has(b"\"log\"") && has(b"\"stream\"")) || has(b"\"__REALTIME_TIMESTAMP\"") { from_json(line) } else { None }
}

/// `time<tab>tag<tab>{record}`
fn from_fluentd(line: &[u8]) -> Option<Inner> {
    let mut cells = line.splitn(3, |&byte| byte == b'\t');
    let (stamp, _tag, record) = (cells.next()?, cells.next()?, cells.next()?);
    inner(record, stamp).filter(|_| record.starts_with(b"{\"") && content::is_date(stamp))
}

/// The quoted cell of an export that holds a whole line. It is known by the doubled quotes round its request.
fn from_cell(line: &[u8]) -> Option<Inner> {
    let request = memchr::memmem::find(line, b" HTTP/")?;
    let opens = |&at: &usize| at == 0 || b",;\t".contains(&line[at - 1]);
    let mut end = 0;
    for start in memchr::memchr_iter(b'"', line).filter(opens) {
        if start < end {
            continue;
        }
        let (mut cell, mut at) = (Vec::new(), start + 1);
        while at < line.len() && (line[at] != b'"' || line.get(at + 1) == Some(&b'"')) {
            cell.push(line[at]);
            at += 1 + usize::from(line[at] == b'"');
        }
        end = at + 1;
        if (start..at).contains(&request) {
            let is_line = cell.contains(&b'"') && !cell.starts_with(b"\"");
            let first = line.split(|byte| b",;\t".contains(byte)).next().filter(|first| content::is_date(first));
            return inner(&cell, first.unwrap_or_default()).filter(|_| is_line);
        }
    }
    None
}

fn from_cri(line: &[u8]) -> Option<Inner> {
    let (stamp, rest) = word(line).filter(|(stamp, _)| is_stamp(stamp))?;
    let is_stderr = rest.starts_with(b"stderr ");
    let (tag, rest) = word(rest.strip_prefix(b"stdout ").or(rest.strip_prefix(b"stderr "))?)?;
    Some(Inner { is_partial: tag == b"P", is_stderr, ..inner(rest, stamp)? })
}

/// `<13>Mar  4 10:00:01 host program[7]: line`, with an ISO time or not, and RFC 5424's form.
fn from_syslog(mut line: &[u8]) -> Option<Inner> {
    if let Some(rest) = line.strip_prefix(b"<") {
        line = &rest[memchr::memchr(b'>', rest)? + 1..];
        if let Some(rest) = line.strip_prefix(b"1 ") {
            return from_rfc_5424(rest);
        }
    }
    let is_old_style = line.len() > 16 && line[0].is_ascii_uppercase() && line[3] == b' ' && line[6] == b' ';
    let (stamp, rest) = if is_old_style {
        let (_, rest) = word(&line[7..]).filter(|(clock, _)| content::is_clock(clock))?;
        (&line[..line.len() - rest.len() - 1], rest)
    } else {
        word(line).filter(|(stamp, _)| is_stamp(stamp))?
    };
    let is_tag = |word: &[u8]| word.ends_with(b":") && word[0].is_ascii_alphabetic();
    let (first, rest) = word(rest)?;
    let rest = if is_tag(first) { rest } else { word(rest).filter(|(second, _)| is_tag(second))?.1 };
    inner(rest, stamp)
}

/// `host program[7]: line` after `[  12.5]`, `1772618401.5` or `Wed 2026-03-04 10:00:01 UTC`.
fn from_journalctl(line: &[u8]) -> Option<Inner> {
    let end = memchr::memmem::find(&line[..line.len().min(200)], b"]: ")?;
    let mut words = line[..end].rsplitn(3, |&byte| byte == b' ');
    let (program, _machine, time) = (words.next()?, words.next()?, words.next()?);
    let process = &program[memchr::memrchr(b'[', program)? + 1..];
    let stamp = match time {
        [b'[', since_boot @ .., b']'] => since_boot.trim_ascii(),
        [_, _, _, b' ', dated @ ..] => dated.get(..19).filter(|dated| content::is_date(dated))?,
        seconds => seconds,
    };
    let is_time = number::is_number(stamp) || content::is_date(stamp);
    inner(&line[end + 3..], stamp).filter(|_| is_time && number::whole(process).is_some())
}

fn from_rfc_5424(text: &[u8]) -> Option<Inner> {
    let mut parts = text.splitn(6, |&byte| byte == b' ');
    let (stamp, rest) = (parts.next()?, parts.nth(4)?);
    let is_end = |&at: &usize| !rest[..at].ends_with(b"\\");
    let after_data = || Some(&rest[memchr::memmem::find_iter(rest, b"] ").find(is_end)? + 2..]);
    inner(rest.strip_prefix(b"- ").or_else(after_data)?, stamp)
}

/// `[pod/web/nginx] line`, or a time to the nanosecond and then the line.
fn from_kubectl(line: &[u8]) -> Option<Inner> {
    let (prefix, rest) = word(line)?;
    if prefix.starts_with(b"[pod/") { inner(rest, b"") } else { from_stamp(line).filter(|_| prefix.len() >= 30) }
}

/// `web-1  | line`
fn from_container_name(line: &[u8]) -> Option<Inner> {
    let is_name = |name: &[u8]| name.first().is_some_and(u8::is_ascii_alphabetic) && !name.contains(&b'.');
    let (_, rest) = word(line).filter(|(name, _)| is_name(name) && !content::is_cache_status(name))?;
    inner(rest.trim_ascii_start().strip_prefix(b"| ")?, b"")
}

fn from_stamp(line: &[u8]) -> Option<Inner> {
    let (stamp, rest) = word(line).filter(|(stamp, _)| is_stamp(stamp))?;
    // Classic load balancers' logs begin with a time of their own.
    let is_own =
        fields::split(rest).skip(1).take(2).filter(|field| field.contains(&b':') && content::is_address(field)).count()
            == 2;
    if is_own { None } else { inner(rest, stamp) }
}

/// The layers that a file's lines are wrapped in, the outermost first.
#[derive(Clone, Default)]
pub struct Wrappers(Vec<(&'static str, Peel)>);

impl Wrappers {
    pub fn detect(sample: &[&[u8]], looks_like_log: LogTest) -> Self {
        let mut lines: Vec<Vec<u8>> =
            sample.iter().filter(|line| !line.is_empty()).take(60).map(|line| line.to_vec()).collect();
        let mut layers = Vec::new();
        while layers.len() < MOST_LAYERS && !lines.is_empty() {
            let fits = |&(name, peel, is_proof): &(&'static str, Peel, bool)| {
                let held: Vec<Vec<u8>> = lines.iter().filter_map(|line| Some(peel(line)?.line)).collect();
                let views: Vec<&[u8]> = held.iter().map(Vec::as_slice).collect();
                let is_wrapped = 2 * held.len() > lines.len() && (is_proof || looks_like_log(&views));
                is_wrapped.then_some((name, peel, held))
            };
            let Some((name, peel, held)) = WRAPPERS.iter().find_map(fits) else { break };
            layers.push((name, peel));
            lines = held;
        }
        Self(layers)
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn is_only_a_stamp(&self) -> bool {
        self.0.iter().all(|layer| layer.0 == STAMP)
    }

    pub fn note(&self) -> Option<String> {
        let names: Vec<&str> = self.0.iter().map(|layer| layer.0).collect();
        (!names.is_empty()).then(|| format!("Each line was taken out of its wrapping: {}.", names.join(", then ")))
    }

    /// Leaves the line in `held`, and returns whether it is whole. A line that is not wrapped stays as it is.
    pub fn unwrap(&self, line: &[u8], held: &mut Held) -> bool {
        let mut next = Inner { line: line.into(), ..Inner::default() };
        for (_, peel) in &self.0 {
            let Some(peeled) = peel(&next.line) else { continue };
            next.line = peeled.line;
            next.is_partial |= peeled.is_partial;
            next.is_stderr |= peeled.is_stderr;
            if !peeled.stamp.is_empty() {
                next.stamp = peeled.stamp;
            }
        }
        let part = &mut held.parts[usize::from(next.is_stderr)];
        if let Some(mut start) = part.take().filter(|start| start.line.len() < super::lines::LONGEST_LINE) {
            start.line.append(&mut next.line);
            next = Inner { is_partial: next.is_partial, ..start };
        }
        let is_whole = !next.is_partial;
        if is_whole {
            held.whole = next
        } else {
            *part = Some(next)
        }
        is_whole
    }
}
