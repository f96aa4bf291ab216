//! Whether whole lines, taken as keys, are those of a program's log.

use hashbrown::{HashMap, HashSet};

use super::Layout;
use crate::import::cell::{content, fields};

const WORDS: &str = "debug info notice warn warning error trace hit miss requrl respstatus reqheader vcl";

fn has_logged_word(line: &[u8]) -> bool {
    line.split(|byte| !byte.is_ascii_alphanumeric()).any(|word| content::is_among(WORDS, word))
}

/// A time, an address or a request, which a phrase seldom has.
fn has_logged_field(line: &[u8]) -> bool {
    let words: Vec<&[u8]> = fields::split(line).collect();
    let is_field =
        |word: &&[u8]| content::is_clock(word) || content::is_address(word) || content::is_date_with_clock(word);
    words.iter().any(is_field) || words.windows(2).any(|two| content::is_method(two[0]) && content::is_locator(two[1]))
}

/// Whether a few kinds of line come in turn, so that a line's first word foretells the next line's.
fn come_in_turn(lines: &[&[u8]]) -> bool {
    let first_word = |line| <[u8]>::split(line, |byte| !byte.is_ascii_alphabetic()).find(|word| !word.is_empty());
    let kinds: Vec<Option<&[u8]>> = lines.iter().copied().map(first_word).collect();
    let (mut turns, mut counts) = (HashMap::<_, usize>::new(), HashMap::<_, usize>::new());
    for two in kinds.windows(2) {
        *turns.entry((two[0], two[1])).or_default() += 1;
        *counts.entry(two[1]).or_default() += 1;
    }
    let likeliest = |kind| turns.iter().filter(|(turn, _)| turn.0 == kind).map(|(_, &count)| count).max().unwrap_or(0);
    // In a loop over a few phrases the lines themselves return.
    let is_few = 8 * counts.len() <= lines.len() && 2 * counts.len() < lines.iter().collect::<HashSet<_>>().len();
    let commonest = counts.values().copied().max().unwrap_or(0);
    is_few && 5 * counts.keys().map(|&kind| likeliest(kind)).sum::<usize>() >= 5 * commonest + lines.len()
}

pub fn doubt(layout: &Layout) -> Option<String> {
    let lines: Vec<&[u8]> = layout.sample.iter().map(|row| row.cell(0)).collect();
    if layout.format != "keys" || lines.len() < 10 {
        return None;
    }
    let tenths = |test: fn(&[u8]) -> bool| {
        10 * lines.iter().filter(|line| line.contains(&b' ') && test(line)).count() / lines.len()
    };
    let with_parts = lines.iter().filter(|line| line.contains(&b' ') || fields::pair(line, b'=').is_some()).count();
    let has_several = 10 * with_parts >= 3 * lines.len() && come_in_turn(&lines);
    let is_log = has_several || tenths(has_logged_word) >= 3 || tenths(has_logged_field) >= 1;
    let how = if has_several { ", with several for each request" } else { "" };
    is_log.then(|| format!("Each whole line is taken as a key, but the lines look like a program's log{how}."))
}
