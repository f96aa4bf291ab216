//! A diagnosis as plain text for a terminal.

use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use super::comparison::Comparison;
use super::diagnosis::{Diagnosis, Unranked, tenths};
use super::{Facts, Report};
use crate::spelling::format::capitalised;
use crate::spelling::shell;

const WIDTH: usize = 100;
const BAR: f64 = 60.0;
const MOST_GROUPS: usize = 20;
const LONGEST_NAME: usize = 44;

/// Without what a terminal would obey, or what would turn the line round.
fn printable(text: &str) -> String {
    text.replace(|c: char| c.is_control() || matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}'), "?")
}

/// Padded to a number of columns, or cut in the middle, since names mostly differ at one of their ends.
fn cell(text: &str, width: usize) -> String {
    let mut text = printable(text);
    if text.width() > width {
        let fitting = |chars: &mut dyn Iterator<Item = char>, room: usize| -> usize {
            let mut used = 0;
            let fits = |c: &char| {
                used += c.width().unwrap_or(0);
                used <= room
            };
            chars.take_while(fits).map(char::len_utf8).sum()
        };
        let (room, head) = (width.saturating_sub(1), 3 * width / 7);
        let (start, end) = (fitting(&mut text.chars(), head), fitting(&mut text.chars().rev(), room - head));
        text = format!("{}…{}", &text[..start], &text[text.len() - end..]);
    }
    let padding = " ".repeat(width.saturating_sub(text.width()));
    text + &padding
}

fn wrapped(text: &str, indent: usize) -> Vec<String> {
    let mut lines = vec![String::new()];
    for word in printable(text).split(' ').map(|word| cell(word, word.width().min(WIDTH - indent))) {
        match lines.last_mut() {
            Some(line) if line.is_empty() => *line = word,
            Some(line) if indent + line.width() + 1 + word.width() <= WIDTH => *line += &format!(" {word}"),
            _ => lines.push(word),
        }
    }
    lines.iter().map(|line| " ".repeat(indent) + line).collect()
}

fn groups(diagnosis: &Diagnosis) -> Vec<String> {
    let shown = &diagnosis.groups[..diagnosis.groups.len().min(MOST_GROUPS)];
    let width = shown.iter().map(|group| group.name.width() + 2).max().unwrap_or(0).clamp(8, LONGEST_NAME);
    let row = |name: &str, [share, hit, kept, reason]: [&str; 4]| {
        format!("{}{share:>10}{hit:>8}   {kept:<21}{reason}", cell(name, width))
    };
    let mut lines = vec![String::new(), row("Groups", [diagnosis.counted, "hits", "kept for", "main reason"])];
    for group in shown {
        let reason = group.reason_text();
        lines.push(row(
            &format!("  {}", group.name),
            [&tenths(group.share), &group.hit_text(), &group.kept_for, reason],
        ));
    }
    let more = diagnosis.groups.len() - shown.len();
    lines.extend((more > 0).then(|| format!("  and {more} more, which --json lists")));
    if shown.is_empty() { Vec::new() } else { lines }
}

fn levers(diagnosis: &Diagnosis) -> Vec<String> {
    let width = diagnosis.levers.iter().map(|lever| lever.what.width() + 2).max().unwrap_or(0).clamp(64, WIDTH - 18);
    let row = |what: &str, gain: &str, origin: &str| format!("{}{gain:>9}{origin:>9}", cell(what, width));
    let title = "What would help";
    let mut lines =
        vec![String::new(), if diagnosis.levers.is_empty() { title.into() } else { row(title, "points", "origin") }];
    for lever in &diagnosis.levers {
        lines.push(row(&format!("  {}", lever.what), &lever.gain_text(), &lever.origin_text()));
        lines.extend(lever.range.map(|_| format!("      An estimate: {} points.", lever.range_text())));
        lines.extend(wrapped(&lever.shifts_text(), 6).into_iter().filter(|line| !line.trim().is_empty()));
        lines.extend(wrapped(&lever.price, 6));
        lines
            .push(printable(&format!("      Try it here: {}", shell::line(&shell::flag(lever.flag.0, &lever.flag.1)))));
    }
    lines.extend(diagnosis.advice.iter().flat_map(|advice| wrapped(advice, 2)));
    lines
}

fn unranked(diagnosis: &Diagnosis) -> Vec<String> {
    let mut lines = if diagnosis.unranked.is_empty() { Vec::new() } else { vec![String::new(), "Not ranked".into()] };
    for Unranked { what, why } in &diagnosis.unranked {
        lines.extend(wrapped(what, 2).into_iter().chain(wrapped(why, 6)));
    }
    lines
}

/// Their lines are never broken, so that they can be pasted.
fn recipes(diagnosis: &Diagnosis) -> Vec<String> {
    let mut lines = Vec::new();
    for (lever, recipe) in diagnosis.recipes() {
        lines.push(String::new());
        lines.extend(wrapped(&format!("How to: {}", lever.what), 0));
        lines.extend(wrapped(&recipe.caution, 2));
        lines.push(String::new());
        let kept = |line: &str| line.split('\t').map(printable).collect::<Vec<_>>().join("\t");
        lines.extend(recipe.text().lines().map(|line| format!("    {}", kept(line))));
    }
    lines
}

fn causes(diagnosis: &Diagnosis, with_lines: bool) -> Vec<String> {
    let (findings, mut lines) = (diagnosis.findings(), Vec::new());
    let row = |what: &str, share: &str| format!("{}{share:>18}", cell(what, WIDTH - 18));
    if !findings.is_empty() {
        lines.extend([String::new(), row("What is wrong", &format!("missed {}", diagnosis.counted))]);
    }
    for cause in &findings {
        lines.push(row(&format!("  {}", cause.what), &cause.share_text()));
        lines.extend(wrapped(&cause.evidence, 6));
        lines.extend(cause.lines.iter().filter(|_| with_lines).map(|line| format!("      | {}", printable(line))));
    }
    let has_more = !with_lines && findings.iter().any(|cause| !cause.lines.is_empty());
    lines.extend(
        has_more.then(|| "  --lines adds lines of the log that show it, with their clients' addresses.".into()),
    );
    lines
}

pub fn diagnosis(report: &Report, diagnosis: &Diagnosis, with_lines: bool) -> String {
    let mut lines: Vec<String> = report.sentences().iter().flat_map(|sentence| wrapped(sentence, 0)).collect();
    for (heading, items) in &diagnosis.conditions {
        lines.extend(wrapped(&format!("{heading}: {}.", items.join("; ")), 0));
    }
    lines.extend(causes(diagnosis, with_lines));
    lines.extend([String::new(), capitalised(diagnosis.counted)]);
    for part in diagnosis.parts.iter().filter(|part| part.share > 0.0) {
        let bar = "█".repeat((BAR * part.share).round() as usize);
        lines.push(format!("  {:<14}{:>7}  {bar}", part.label, tenths(part.share)));
        lines.extend(Some(part.remark()).filter(|remark| !remark.is_empty()).map(|remark| format!("    {remark}")));
    }
    lines.extend(groups(diagnosis));
    lines.extend(levers(diagnosis));
    lines.extend(unranked(diagnosis));
    lines.extend(recipes(diagnosis));
    joined(&lines)
}

fn joined(lines: &[String]) -> String {
    lines.iter().map(|line| format!("{}\n", line.trim_end())).collect()
}

/// The first column takes the room that the others leave.
fn table(Facts { title, header, rows }: &Facts) -> Vec<String> {
    let width = |column: usize| rows.iter().chain([header]).map(|row| row[column].width()).max().unwrap_or(0) + 3;
    let figures: usize = (1..header.len()).map(width).sum();
    let row = |name: &str, cells: &[String]| {
        let figures_of_row = (1..cells.len()).map(|column| format!("{:>1$}", cells[column], width(column)));
        cell(name, WIDTH - figures) + &figures_of_row.collect::<String>()
    };
    let body = rows.iter().map(|cells| row(&format!("  {}", cells[0]), cells));
    [String::new(), row(title, header)].into_iter().chain(body).collect()
}

pub fn comparison(comparison: &Comparison) -> String {
    let [before, after] = &comparison.names;
    let mut lines = wrapped(&format!("Before and after: {before} → {after}"), 0);
    lines.extend(wrapped(&comparison.headline(), 0));
    lines.extend(comparison.doubts().iter().flat_map(|doubt| wrapped(&format!("Warning: {doubt}"), 0)));
    lines.extend(comparison.tables().iter().flat_map(table));
    joined(&lines)
}

#[test]
fn a_long_name_is_cut_in_the_middle() {
    assert_eq!(cell("static.example.com/img/*.jpg", 14), "static…g/*.jpg");
    assert_eq!([cell("日本語のページ", 7), cell("ab", 3)], ["日…ジ  ", "ab "]);
}
