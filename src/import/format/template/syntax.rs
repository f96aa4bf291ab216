//! The format strings of nginx, Apache and varnishncsa, as they stand in a configuration.

use super::directive::format_in;

/// A variable, by nginx's name for it where there is one, and the text after it.
pub struct Field {
    pub name: String,
    pub then: String,
}

pub struct Parsed {
    /// The text before the first variable.
    pub start: String,
    pub fields: Vec<Field>,
}

/// Apache's and varnishncsa's letters.
const LETTERS: [(char, &str); 18] = [
    ('a', "remote_addr"),
    ('h', "remote_addr"),
    ('u', "remote_user"),
    ('l', "identity"),
    ('r', "request"),
    ('m', "request_method"),
    ('U', "uri"),
    ('q', "query_string"),
    ('s', "status"),
    ('b', "body_bytes_sent"),
    ('B', "body_bytes_sent"),
    ('O', "bytes_sent"),
    ('I', "request_length"),
    ('v', "server_name"),
    ('V', "host"),
    ('H', "server_protocol"),
    ('D', "request_time"),
    ('T', "request_time"),
];

/// The name of nginx's variable at the start of a text, and the rest.
fn variable(text: &str) -> Option<(String, &str)> {
    if let Some(braced) = text.strip_prefix("${") {
        return braced.split_once('}').map(|(name, rest)| (name.into(), rest));
    }
    let text = text.strip_prefix('$')?;
    let end = text.find(|c: char| !c.is_ascii_alphanumeric() && c != '_').unwrap_or(text.len());
    (end > 0).then(|| (text[..end].into(), &text[end..]))
}

/// Which part of a time a format of `strftime` gives.
fn time_name(format: &str) -> &'static str {
    let has = |letters: &str| format.split('%').skip(1).any(|rest| rest.starts_with(|c| letters.contains(c)));
    match (has("deFDcs"), has("HITRXcs")) {
        (true, false) => "date_formatted",
        (false, true) => "clock_formatted",
        (false, false) if has("zZ") => "time_zone",
        _ => "time_formatted",
    }
}

/// Reads a directive such as `%>s` or `%{Host}i`.
fn directive(text: &str) -> Option<(String, &str)> {
    let text = text.strip_prefix('%')?.trim_start_matches(|c: char| "<>!,".contains(c) || c.is_ascii_digit());
    let (argument, text) = text.strip_prefix('{').and_then(|braced| braced.split_once('}')).unwrap_or(("", text));
    let letter = text.chars().next().filter(char::is_ascii_alphabetic)?;
    let words = argument.to_ascii_lowercase().replace(|c: char| !c.is_ascii_alphanumeric(), "_");
    let name = match letter {
        't' if argument.is_empty() => "time_in_brackets".into(),
        't' if argument.ends_with("_frac") => "time_fraction".into(),
        // So that the time takes as many words as its own format has.
        't' => time_name(argument).to_string() + &" ".repeat(argument.matches(' ').count()),
        'i' => format!("http_{words}"),
        'o' => format!("sent_http_{words}"),
        _ if !argument.is_empty() => words,
        _ => LETTERS.iter().find(|known| known.0 == letter).map_or(format!("%{letter}"), |known| known.1.into()),
    };
    Some((name, &text[1..]))
}

pub fn parse(text: &str) -> Result<Parsed, String> {
    let format = format_in(text)?;
    let (mut parsed, mut rest) = (Parsed { start: String::new(), fields: Vec::new() }, format.as_str());
    let read = if format.contains('$') { variable } else { directive };
    while let Some(next) = rest.chars().next() {
        if let Some((name, after)) = read(rest) {
            parsed.fields.push(Field { name, then: String::new() });
            rest = after;
        } else {
            parsed.fields.last_mut().map_or(&mut parsed.start, |field| &mut field.then).push(next);
            rest = rest.strip_prefix("%%").unwrap_or(&rest[next.len_utf8()..]);
        }
    }
    if parsed.fields.is_empty() {
        return Err("it has no variable, such as nginx's $request or Apache's %r".into());
    }
    Ok(parsed)
}
