//! A lesson as text that any editor can change: a line for each field, with its name and a colon in front.

use super::{LONGEST_FILE, Lesson, Step, too_long};
use crate::scenario::link;
use crate::spelling::parse::Parsed;

const HEADING: &str = "hitcurve lesson";
const VERSION: &str = "1";
const FIELDS: [&str; 10] = ["Title", "About", "Step", "Id", "Source", "Link", "Chart", "Tiles", "Question", "Note"];
/// These may go on over further lines.
const PROSE: [&str; 3] = ["About", "Question", "Note"];

/// UTF-8, or the UTF-16 that Windows' editors write.
pub fn decode(bytes: &[u8]) -> Parsed<String> {
    // Only so much of a file is read, which may end within a character.
    if bytes.len() > LONGEST_FILE {
        return Err(too_long());
    }
    let wide = |bytes: &[u8], order: fn([u8; 2]) -> u16| {
        String::from_utf16(&bytes.chunks_exact(2).map(|pair| order([pair[0], pair[1]])).collect::<Vec<_>>()).ok()
    };
    let text = match bytes {
        [0xFF, 0xFE, ..] | [_, 0, ..] => wide(bytes, u16::from_le_bytes),
        [0xFE, 0xFF, ..] | [0, ..] => wide(bytes, u16::from_be_bytes),
        _ => String::from_utf8(bytes.into()).ok(),
    };
    text.ok_or_else(|| "its text is not in UTF-8; save it again in that encoding".into())
}

fn trimmed(line: &str) -> &str {
    line.trim_matches(|c: char| c.is_whitespace() || matches!(c, '\u{feff}' | '\u{1a}'))
}

/// Whether a file that begins so is meant as a lesson, in whichever encoding.
pub fn resembles(bytes: &[u8]) -> bool {
    let letters = bytes.iter().take(400).filter(|byte| byte.is_ascii_alphanumeric()).map(u8::to_ascii_lowercase);
    letters.take(HEADING.len() - 1).eq(HEADING.bytes().filter(|&byte| byte != b' '))
}

fn check_heading(line: &str) -> Parsed<()> {
    let heading = line.split_whitespace().collect::<Vec<_>>().join(" ").to_ascii_lowercase();
    match heading.strip_prefix(HEADING).map(str::trim) {
        Some(VERSION) => Ok(()),
        Some(other) if !other.is_empty() => {
            Err(format!("this release reads lessons of version {VERSION}, not “{}”", excerpt(other)))
        }
        _ => Err(format!("its first line must be “{HEADING} {VERSION}”")),
    }
}

fn excerpt(line: &str) -> String {
    line.chars().take(30).chain(line.chars().nth(30).map(|_| '…')).collect()
}

/// A field as it stands in the text.
struct Field {
    line: usize,
    name: &'static str,
    value: String,
}

/// People number their steps.
fn without_number(name: &str) -> &str {
    let bare = name.trim_end_matches(|c: char| c.is_ascii_digit() || c.is_whitespace());
    if bare.eq_ignore_ascii_case("Step") { bare } else { name.trim() }
}

/// The field whose letters a line's first word has, give or take one.
fn misspelt_field(line: &str) -> Option<&'static str> {
    let word = line.split_once(':')?.0.trim().to_ascii_lowercase();
    let is_near = |field: &&str| {
        let field = field.to_ascii_lowercase();
        let gap = |letter: char| word.matches(letter).count().abs_diff(field.matches(letter).count());
        field.len() > 2
            && word.len().abs_diff(field.len()) <= 1
            && word.get(..1) == field.get(..1)
            && ('a'..='z').map(gap).sum::<usize>() <= 1
    };
    FIELDS.into_iter().find(is_near)
}

fn fields(text: &str) -> Parsed<Vec<Field>> {
    let text = text.replace("\r\n", "\n");
    let mut lines = text.split(['\n', '\r']).map(trimmed).zip(1..).skip_while(|(line, _)| line.is_empty());
    check_heading(lines.next().map_or("", |(line, _)| line))?;
    let (mut fields, mut is_after_gap) = (Vec::<Field>::new(), false);
    for (text, line) in lines {
        let named = text.split_once(':').and_then(|(name, value)| {
            let name = FIELDS.into_iter().find(|known| known.eq_ignore_ascii_case(without_number(name)))?;
            Some(Field { line, name, value: trimmed(value).into() })
        });
        if named.is_none()
            && let Some(meant) = misspelt_field(text)
        {
            return Err(format!(
                "line {line}, “{}”, seems to be a misspelt {meant}; if it is text, put “Note:” before it",
                excerpt(text)
            ));
        }
        match (named, fields.last_mut()) {
            _ if text.is_empty() => {}
            (Some(field), _) => fields.push(field),
            (None, Some(last)) if PROSE.contains(&last.name) => {
                last.value.extend((!last.value.is_empty()).then_some(if is_after_gap { '\n' } else { ' ' }));
                last.value += text;
            }
            (None, _) => {
                return Err(format!(
                    "line {line}, “{}”, must begin with one of {}, and a colon",
                    excerpt(text),
                    FIELDS.join(", ")
                ));
            }
        }
        is_after_gap = text.is_empty();
    }
    Ok(fields)
}

/// An address that was copied from the page may have a mode, and a whole lesson, in it. What is left is read as a link
/// again, so nothing in it may pass for a part of an address.
fn link_of_step(address: &str) -> String {
    let fragment = link::without_page_keys(address).replace('#', "%23").replace("://", ":%2F/");
    let pairs: Vec<&str> = fragment.split('&').map(trimmed).collect();
    link::without_page_keys(&pairs.join("&"))
}

impl Step {
    fn text_of(&mut self, field: &str) -> Option<&mut String> {
        Some(match field {
            "Step" => &mut self.title,
            "Id" => &mut self.id,
            "Source" => &mut self.source,
            "Link" => &mut self.link,
            "Chart" => &mut self.chart,
            "Question" => &mut self.question,
            "Note" => &mut self.note,
            _ => return None,
        })
    }
}

impl Lesson {
    fn set(&mut self, Field { line, name, value }: Field) -> Parsed<()> {
        self.steps.extend((name == "Step").then(Step::default));
        let text = match (name, self.steps.last_mut()) {
            ("Title", None) => &mut self.title,
            ("About", None) => &mut self.about,
            (_, None) => return Err(format!("line {line} has a {name} before the first Step")),
            ("Tiles", Some(step)) => {
                let switch = crate::spelling::parse::choice(&value, &[("on", true), ("off", false)]);
                step.shows_tiles = switch.map_err(|fault| format!("line {line}: {fault}"))?;
                return Ok(());
            }
            (_, Some(step)) => step
                .text_of(name)
                .ok_or_else(|| format!("line {line}: the lesson's {name} must come before its steps"))?,
        };
        if !text.is_empty() && !PROSE.contains(&name) {
            return Err(format!("line {line} has a second {name}, so a line with Step may be missing before it"));
        }
        text.extend((!text.is_empty()).then_some('\n'));
        *text += &if name == "Link" { link_of_step(&value) } else { value };
        Ok(())
    }

    /// Any number of steps, whose links are not checked.
    pub fn read(text: &str) -> Parsed<Self> {
        let mut lesson = Self::default();
        fields(text)?.into_iter().try_for_each(|field| lesson.set(field))?;
        match lesson.steps.iter().position(|step| step.link.is_empty()) {
            Some(index) => Err(format!("step {} has no Link with a scenario in it", index + 1)),
            None => Ok(lesson),
        }
    }

    /// Each line of a note is a field of its own, so that no note can pass for another field.
    pub fn to_text(&self) -> String {
        let field = |name: &str, value: &str| -> String {
            let value = if PROSE.contains(&name) { value.into() } else { value.replace(['\n', '\r'], " ") };
            let line = |line: &str| format!("{name}: {}", trimmed(line)).trim_end().to_string() + "\n";
            trimmed(&value)
                .split(['\n', '\r'])
                .filter(|_| name == "Step" || !trimmed(&value).is_empty())
                .map(line)
                .collect()
        };
        let mut text = format!("{HEADING} {VERSION}\n") + &field("Title", &self.title) + &field("About", &self.about);
        for Step { title, id, source, link, chart, shows_tiles, question, note } in &self.steps {
            let values: [&str; 8] =
                [title, id, source, link, chart, if *shows_tiles { "on" } else { "" }, question, note];
            text.push('\n');
            text.extend(FIELDS[2..].iter().zip(values).map(|(name, value)| field(name, value)));
        }
        text
    }
}
