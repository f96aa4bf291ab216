//! nginx's and Apache's common and combined logs:
//! `[host] client ident user [time] "GET /target HTTP/1.1" status bytes …`

use memchr::{memchr, memchr_iter};

use super::{Emit, Fault, Row, Splitter, named_roles};
use crate::import::Role;

#[derive(Default)]
pub struct AccessLog(Row);

fn words(text: &[u8]) -> impl DoubleEndedIterator<Item = &[u8]> {
    text.split(|&byte| byte == b' ').filter(|word| !word.is_empty())
}

/// The front, the time, the request and the rest.
fn parts(line: &[u8]) -> Option<[&[u8]; 4]> {
    let quote = memchr(b'"', line)?;
    let stamped = line[..quote].trim_ascii_end().strip_suffix(b"]")?;
    let bracket = memchr::memrchr(b'[', stamped)?;
    let request = &line[quote + 1..];
    // Apache escapes a quote inside the request with a backslash.
    let is_escaped = |at: usize| request[..at].iter().rev().take_while(|&&byte| byte == b'\\').count() % 2 == 1;
    let end = memchr_iter(b'"', request).find(|&at| !is_escaped(at))?;
    Some([&stamped[..bracket], &stamped[bracket + 1..], &request[..end], &request[end + 1..]])
}

pub fn resembles(line: &[u8]) -> bool {
    parts(line).is_some_and(|[_, time, ..]| time.contains(&b':'))
}

impl Splitter for AccessLog {
    fn split(&mut self, line: &[u8], emit: Emit) -> Result<(), Fault> {
        if line.trim_ascii().is_empty() {
            return Ok(());
        }
        let [front, time, request, rest] = parts(line).ok_or(Fault::Skip("not an access log's line"))?;
        let space = memchr(b' ', request).filter(|&space| request[..space].iter().all(u8::is_ascii_uppercase));
        let (method, target) = request.split_at(space.ok_or(Fault::Skip("not an HTTP request"))?);
        let version = memchr::memrchr(b' ', target).filter(|&space| target[space..].starts_with(b" HTTP/"));
        let host = words(front).next().filter(|_| words(front).count() > 3).unwrap_or(b"");
        let mut rest = words(rest);
        let (status, bytes) = rest.next().zip(rest.next()).ok_or(Fault::Skip("no status and size"))?;
        emit(self.0.fill([time, method, host, &target[..version.unwrap_or(target.len())], status, bytes]));
        Ok(())
    }

    fn columns(&self) -> Option<Vec<(String, Option<Role>)>> {
        named_roles(&[
            ("time", Role::Time),
            ("method", Role::Op),
            ("host", Role::Key),
            ("target", Role::Key),
            ("status", Role::Ignore),
            ("bytes", Role::Size),
        ])
    }
}
