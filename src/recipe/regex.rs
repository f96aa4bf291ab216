//! Names from a log as regular expressions. Whatever a server's language or the expression would obey is escaped.

use crate::spelling::format::listed;
use crate::workload::host_and_path;

/// Some groups of keys, by their names, in which `*` stands for anything.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Keys {
    pub groups: Vec<String>,
    /// Other groups that those names would match too.
    pub except: Vec<String>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Syntax {
    /// Between double quotes, in nginx and in Varnish.
    Perl,
    /// As a bare word of Squid's.
    Posix,
}

/// An expression that matches the text. Squid cannot spell a space or a quote, so any one character stands for those.
pub fn literal(text: &str, syntax: Syntax) -> String {
    let (mut rest, mut escaped) = (text.as_bytes(), String::new());
    while let [first, others @ ..] = rest {
        // nginx and Varnish log an odd byte as \x22.
        let code = others.strip_prefix(b"x").and_then(|code| str::from_utf8(code.get(..2)?).ok());
        let logged = code.filter(|_| *first == b'\\').and_then(|code| u8::from_str_radix(code, 16).ok());
        let byte = logged.unwrap_or(*first);
        rest = if logged.is_some() { &rest[4..] } else { others };
        match (byte, syntax) {
            (b'a'..=b'z' | b'A'..=b'Z' | b'0'..=b'9', _) => escaped.push(byte.into()),
            (b'/' | b'_' | b'-' | b':' | b'=' | b',' | b'@' | b'%' | b'&' | b'~' | b'!', _) => {
                escaped.push(byte.into())
            }
            (b' ' | b';', Syntax::Perl) => escaped.push(byte.into()),
            (b'.' | b'?' | b'+' | b'*' | b'(' | b')' | b'[' | b'|', _) => escaped.extend(['\\', byte.into()]),
            (_, Syntax::Perl) => escaped += &format!("\\x{byte:02x}"),
            (_, Syntax::Posix) => escaped.push('.'),
        }
    }
    escaped
}

/// `a|b`.
pub fn any_of(texts: &[String], syntax: Syntax) -> String {
    texts.iter().map(|text| literal(text, syntax)).collect::<Vec<_>>().join("|")
}

fn with_stars(pattern: &str, star: &str) -> String {
    pattern.split('*').map(|piece| literal(piece, Syntax::Perl)).collect::<Vec<_>>().join(star)
}

/// A name that says nothing of the query is for any. A star in the path never reaches into the query, where a client
/// could write what it likes.
fn of_group(name: &str, with_host: bool) -> String {
    let (host, rest) = name.split_at(host_and_path(name.as_bytes()).0.len());
    let host = match host {
        _ if !with_host => String::new(),
        "" => "[^/]*".into(),
        _ => with_stars(host, "[^/]*") + "(:[0-9]+)?",
    };
    let (path, has_query) = rest.strip_suffix("?*").map_or((rest, false), |path| (path, true));
    let path = with_stars(path, "[^?]*");
    match path.strip_suffix("[^?]*") {
        _ if has_query => format!("{host}{path}\\?"),
        Some(start) => format!("{host}{start}"),
        None => format!("{host}{path}(\\?|$)"),
    }
}

impl Keys {
    pub fn has_hosts(&self) -> bool {
        self.groups.iter().chain(&self.except).any(|name| !host_and_path(name.as_bytes()).0.is_empty())
    }

    /// For some of its names. It matches the start of a path with its query, with the host before it if `has_hosts`.
    fn expression(&self, names: &[String]) -> String {
        let each: Vec<String> = names.iter().map(|name| of_group(name, self.has_hosts())).collect();
        if let [only] = &each[..] { only.clone() } else { format!("({})", each.join("|")) }
    }

    pub fn perl(&self) -> String {
        let except = (!self.except.is_empty()).then(|| format!("(?!{})", self.expression(&self.except)));
        format!("^{}{}", except.unwrap_or_default(), self.expression(&self.groups))
    }

    pub fn in_words(&self) -> String {
        let (groups, except) = (listed(&self.groups), listed(&self.except));
        if self.except.is_empty() { groups } else { format!("{groups} (but not {except})") }
    }
}

/// One of these parameters with its value, which has none of the `barred` characters.
pub fn parameter(names: &[String], barred: &str) -> String {
    format!("(?:{})=[^&{barred}]*+", any_of(names, Syntax::Perl))
}

/// Expressions that take a run of these parameters out of a URL, each with its replacement: where they are the whole
/// query, where they begin it, and where they follow another. No part matches one of the `barred` characters.
pub fn without_parameters(names: &[String], barred: &str, end: &str) -> [(String, &'static str); 3] {
    let one = parameter(names, barred);
    let (path, any) = (format!("[^?{barred}]*"), if barred.is_empty() { ".".into() } else { format!("[^{barred}]") });
    [
        (format!("^({path})\\?(?:{one}&?)+{end}"), "$1"),
        (format!("^({path}\\?)(?:{one}&)+({any}*){end}"), "$1$2"),
        (format!("^({path}\\?{any}*?)(?:&{one})+({any}*){end}"), "$1$2"),
    ]
}
