//! What a cell is, by what is in it.

use std::net::{IpAddr, SocketAddr};

use super::{number, time, verdict};

const METHODS: &str = "GET HEAD POST PUT DELETE PATCH OPTIONS CONNECT TRACE PURGE PROPFIND";
const STATUSES: [std::ops::RangeInclusive<u64>; 8] =
    [100..=103, 200..=208, 300..=308, 400..=431, 444..=464, 494..=499, 500..=511, 520..=530];

pub fn is_among(words: &str, cell: &[u8]) -> bool {
    words.split_ascii_whitespace().any(|word| cell.eq_ignore_ascii_case(word.as_bytes()))
}

/// Logs write a dash for a value that they lack, and Envoy three for a connection that has no request.
pub fn is_blank(cell: &[u8]) -> bool {
    matches!(cell, b"" | b"-" | b"- - -")
}

/// The method and the target of `GET /x HTTP/1.1`.
#[inline]
pub fn request_line(cell: &[u8]) -> Option<(&[u8], &[u8])> {
    let space = cell.iter().position(|byte| !byte.is_ascii_uppercase()).filter(|&at| at >= 3 && cell[at] == b' ')?;
    let (method, rest) = (&cell[..space], &cell[space + 1..]);
    match memchr::memrchr(b' ', rest).filter(|&at| rest[at..].starts_with(b" HTTP/")) {
        Some(version) => Some((method, &rest[..version])),
        None => (is_method(method) && (rest.starts_with(b"/") || is_url(rest))).then_some((method, rest)),
    }
}

pub fn is_request_line(cell: &[u8]) -> bool {
    request_line(cell).is_some()
}

pub fn is_method(cell: &[u8]) -> bool {
    is_among(METHODS, cell)
}

#[inline]
pub fn is_url(cell: &[u8]) -> bool {
    let scheme = cell.iter().take_while(|byte| byte.is_ascii_alphanumeric()).count();
    scheme > 1 && cell[scheme..].starts_with(b"://")
}

pub fn is_path(cell: &[u8]) -> bool {
    cell.starts_with(b"/")
}

/// Whether it says where an object is.
pub fn is_locator(cell: &[u8]) -> bool {
    is_path(cell) || is_url(cell) || is_request_line(cell)
}

/// An IP address, perhaps with a port, or the first of a list.
pub fn is_address(cell: &[u8]) -> bool {
    let first = cell.split(|&byte| byte == b',').next().unwrap_or_default();
    let Ok(text) = std::str::from_utf8(first) else { return false };
    // Amazon's load balancers put no brackets round an IPv6 address with a port.
    let bare = text.rsplit_once(':').filter(|(_, port)| port.parse::<u16>().is_ok()).map_or(text, |(bare, _)| bare);
    text.parse::<SocketAddr>().is_ok() || text.parse::<IpAddr>().is_ok() || bare.parse::<IpAddr>().is_ok()
}

/// A name with dots, perhaps with a port. A file's name looks the same, so the usual endings are ruled out.
pub fn is_host(cell: &[u8]) -> bool {
    const ENDINGS: &str =
        "html htm php js css png jpg jpeg gif svg webp ico json xml txt mp4 ts pdf zip gz bin dat access";
    let name = match memchr::memrchr(b':', cell) {
        Some(colon) if number::whole(&cell[colon + 1..]).is_some() => &cell[..colon],
        _ => cell,
    };
    let Some(dot) = memchr::memrchr(b'.', name) else { return name == b"localhost" };
    let ending = &name[dot + 1..];
    let is_plain = name.iter().all(|byte| byte.is_ascii_alphanumeric() || b".-_".contains(byte));
    // S3's operations, such as REST.GET.OBJECT, are in capitals.
    dot > 0 && is_plain && ending.len() >= 2 && ending.iter().all(u8::is_ascii_lowercase) && !is_among(ENDINGS, ending)
}

/// Also after a slash, as Squid writes it.
#[inline]
pub fn status(cell: &[u8]) -> Option<u64> {
    match cell {
        // Envoy writes this where it sent no response.
        [b'0'] => Some(0),
        [_, _, _] => number::whole(cell),
        [.., b'/', _, _, _] => number::whole(&cell[cell.len() - 3..]),
        _ => None,
    }
}

pub fn is_status(cell: &[u8]) -> bool {
    cell.len() == 3 && status(cell).is_some_and(|code| STATUSES.iter().any(|codes| codes.contains(&code)))
}

pub fn is_cache_status(cell: &[u8]) -> bool {
    // A key such as hit:17 is none, but a cache's name may have a number, as in “HIT from edge1”.
    let own = &cell[..memchr::memmem::find(cell, b" from ").unwrap_or(cell.len())];
    let has_number = own.iter().any(u8::is_ascii_digit) && status(cell).is_none();
    if has_number { verdict::by_parameters(cell) } else { verdict::of(cell) }.is_some()
}

pub fn is_date(cell: &[u8]) -> bool {
    time::date(cell).is_some()
}

pub fn is_date_with_clock(cell: &[u8]) -> bool {
    cell.contains(&b':') && is_date(cell)
}

/// A time of day alone.
pub fn is_clock(cell: &[u8]) -> bool {
    let hours = cell.iter().take(2).take_while(|byte| byte.is_ascii_digit()).count();
    let [b':', a, b, b':', c, d, rest @ ..] = &cell[hours..] else { return false };
    let ends = matches!(rest, [] | [b'.' | b',' | b'Z' | b'+' | b'-', ..] | b" AM" | b" PM" | b" am" | b" pm");
    hours > 0 && [a, b, c, d].iter().all(|byte| byte.is_ascii_digit()) && ends
}

pub fn hexadecimal(cell: &[u8]) -> Option<u64> {
    let digits = cell.strip_prefix(b"0x").or(cell.strip_prefix(b"0X")).unwrap_or(cell);
    u64::from_str_radix(std::str::from_utf8(digits).ok()?, 16).ok()
}

/// The first byte and perhaps the last of `bytes=0-99`, or of a response's `bytes 0-99/500`.
pub fn byte_range(cell: &[u8]) -> Option<(u64, Option<u64>)> {
    let range = cell.strip_prefix(b"bytes=").or(cell.strip_prefix(b"bytes "))?;
    let mut ends = range.split(|byte| b"-/,".contains(byte));
    Some((number::whole(ends.next()?)?, ends.next().and_then(number::whole)))
}

/// The host of a URL, which a bare path lacks, and the rest.
#[inline]
pub fn host_and_path(locator: &[u8]) -> (&[u8], &[u8]) {
    let Some(colon) = is_url(locator).then(|| memchr::memchr(b':', locator)).flatten() else { return (b"", locator) };
    let rest = &locator[colon + 3..];
    rest.split_at(memchr::memchr(b'/', rest).unwrap_or(rest.len()))
}
