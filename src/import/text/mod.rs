//! The second stage: from bytes to lines, out of their encoding and of what carries them.

pub mod dnsmasq;
pub mod lines;
pub mod shorten;
pub mod watch;
pub mod wrapper;

use super::Options;
use super::cell::time;
use super::unpack::HEAD;
use wrapper::{Held, LogTest, Wrappers};

const SAMPLE_LINES: usize = 1000;

/// The first lines, out of their wrapping.
pub struct Sample {
    lines: Vec<Vec<u8>>,
    pub terminator: u8,
    pub wrappers: Wrappers,
    /// The first time that the wrapping gives.
    pub stamp: Vec<u8>,
}

impl Sample {
    /// Without `looks_like_log` the lines are taken as they are.
    pub fn of(head: &[u8], options: &Options, looks_like_log: Option<LogTest>) -> Self {
        let terminator = lines::terminator(head);
        let mut raw: Vec<&[u8]> = head.split(|&byte| byte == terminator).map(lines::cleaned).collect();
        if head.len() as u64 == HEAD && raw.len() > 1 {
            raw.pop();
        }
        raw.truncate(SAMPLE_LINES);
        // A user who names a format of columns means the lines as they are.
        let may_be_wrapped =
            options.format().is_none_or(|format| ["access-log", "dns", "pairs", "redis", "w3c"].contains(&format));
        let wrappers =
            looks_like_log.filter(|_| may_be_wrapped).map(|test| Wrappers::detect(&raw, test)).unwrap_or_default();
        let (mut lines, mut stamp, mut held) = (Vec::new(), Vec::new(), Held::default());
        for line in raw {
            let is_whole = wrappers.unwrap(line, &mut held);
            let inner = &held.whole;
            lines.push(if is_whole { inner.line.clone() } else { Vec::new() });
            if stamp.is_empty() && (time::date(&inner.stamp).is_some() || time::numeric(&inner.stamp).is_some()) {
                stamp.clone_from(&inner.stamp);
            }
        }
        Self { lines, terminator, wrappers, stamp }
    }

    pub fn lines(&self) -> Vec<&[u8]> {
        self.lines.iter().map(Vec::as_slice).collect()
    }
}
