//! Finds the format string in the lines of a configuration.

const COMMON: &str = r#"%h %l %u %t "%r" %>s %b"#;

/// The formats that servers come with.
fn nicknamed(name: &str) -> Option<String> {
    let combined = format!(r#"{COMMON} "%{{Referer}}i" "%{{User-Agent}}i""#);
    match name {
        "common" => Some(COMMON.into()),
        "combined" => Some(combined),
        "combinedio" => Some(combined + " %I %O"),
        "vhost_combined" => Some(format!("%v:%p {combined}")),
        _ => None,
    }
}

/// A line's words and quoted strings, as they are written.
fn arguments(line: &str) -> Vec<&str> {
    let (mut open, mut is_escaped) = (None, false);
    let is_gap = |c: char| {
        match (open, c) {
            _ if is_escaped => {}
            (None, '"' | '\'') => open = Some(c),
            (Some(quote), _) if c == quote => open = None,
            _ => {}
        }
        is_escaped = c == '\\' && !is_escaped;
        open.is_none() && (c.is_whitespace() || c == ';')
    };
    line.split(is_gap).filter(|word| !word.is_empty()).collect()
}

/// The format that a `CustomLog` or an `access_log` line uses, which another line may define. `None` without one.
fn of_log_file(text: &str) -> Option<Result<String, String>> {
    let text = text.replace("\\\r\n", "").replace("\\\n", "");
    let lines: Vec<Vec<&str>> = text.lines().map(arguments).collect();
    let is = |line: &[&str], directive: &str| line.first().is_some_and(|first| first.eq_ignore_ascii_case(directive));
    let line = lines.iter().find(|line| is(line, "customlog") || is(line, "access_log"))?;
    let Some(&format) = line.get(2).or(is(line, "access_log").then_some(&"combined")) else {
        return Some(Err("the CustomLog line needs a file and then a format".into()));
    };
    let name = format.trim_matches(['"', '\'']);
    let of_apache = lines.iter().find(|line| is(line, "logformat") && line.get(2) == Some(&name)).map(|line| line[1]);
    let of_nginx = lines.iter().position(|line| is(line, "log_format") && line.get(1) == Some(&name));
    Some(match (of_apache.or(format.contains('%').then_some(format)), of_nginx) {
        (Some(format), _) => Ok(unquoted(&format!("LogFormat {format}"))),
        (_, Some(start)) => Ok(unquoted(&text.lines().skip(start).collect::<Vec<_>>().join("\n"))),
        _ => nicknamed(name).ok_or_else(|| format!("“{name}” is only a name, so give the line that defines it too")),
    })
}

/// The quoted strings of a directive, joined, or else the text itself.
fn unquoted(text: &str) -> String {
    let text = text.trim();
    let first = text.split_whitespace().next().unwrap_or_default().to_ascii_lowercase();
    let is_directive = ["log_format", "logformat", "-f"].contains(&first.as_str()) || first.ends_with("varnishncsa");
    let is_whole_string = |quote: char| {
        let inside = text.trim_end_matches(';').strip_prefix(quote).and_then(|rest| rest.strip_suffix(quote));
        inside.is_some_and(|inside| quote == '\'' || !inside.replace("\\\"", "").contains('"'))
    };
    if !is_directive && !is_whole_string('\'') && !is_whole_string('"') {
        return text.replace("\\\"", "\"").replace("\\t", "\t");
    }
    let text = text.split_once("-F").filter(|_| first.ends_with("varnishncsa")).map_or(text, |(_, rest)| rest);
    let (mut joined, mut open, mut chars) = (String::new(), None, text.chars());
    while let Some(c) = chars.next() {
        match (open, c) {
            (None, '"' | '\'') => open = Some(c),
            (None, '#') => _ = chars.find(|&c| c == '\n'),
            (None, ';') => break,
            (None, _) => {}
            // Only nginx joins several strings.
            (Some(quote), _) if c == quote && is_directive && first != "log_format" => break,
            (Some(quote), _) if c == quote => open = None,
            (_, '\\') => joined.extend(chars.next().map(|c| if c == 't' { '\t' } else { c }).filter(|&c| c != '\n')),
            _ => joined.push(c),
        }
    }
    joined
}

pub fn format_in(text: &str) -> Result<String, String> {
    of_log_file(text).unwrap_or_else(|| Ok(nicknamed(text.trim()).unwrap_or_else(|| unquoted(text))))
}
