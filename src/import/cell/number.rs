//! Numbers in cells, as spreadsheets write them.

use super::shown;

/// What a cell says about the decimal mark.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Evidence {
    None,
    Mark(char),
    /// `1,234` is a thousand and more, or one and a bit.
    Ambiguous,
}

#[inline]
pub fn whole(cell: &[u8]) -> Option<u64> {
    let digits = (1..=19).contains(&cell.len()).then_some(cell)?;
    digits.iter().try_fold(0, |value, byte| byte.is_ascii_digit().then(|| 10 * value + u64::from(byte - b'0')))
}

/// Without spaces and apostrophes between digits, and whether it had a percent sign.
fn bare(cell: &[u8]) -> (String, bool) {
    let text = shown(cell);
    let digits = text.trim().trim_end_matches('%');
    (
        digits.chars().filter(|c| !c.is_whitespace() && !matches!(c, '\'' | '’')).collect(),
        digits.len() < text.trim().len(),
    )
}

/// In threes, or in twos and then three as in India.
fn is_grouped(digits: &str, separator: char) -> bool {
    let parts: Vec<&str> = digits.split(separator).collect();
    let [first, middle @ .., last] = &parts[..] else { return false };
    (1..=3).contains(&first.len())
        && !first.starts_with('0')
        && last.len() == 3
        && middle.iter().all(|part| matches!(part.len(), 2 | 3))
}

pub fn evidence(cell: &[u8]) -> Evidence {
    let (with_point, with_comma) = (parse(cell, '.'), parse(cell, ','));
    match (with_point, with_comma) {
        (Some(_), None) => Evidence::Mark('.'),
        (None, Some(_)) => Evidence::Mark(','),
        // No share is over a thousand percent.
        (Some(point), Some(comma)) if point != comma && bare(cell).1 => {
            Evidence::Mark(if point < comma { '.' } else { ',' })
        }
        (Some(point), Some(comma)) if point != comma => Evidence::Ambiguous,
        _ => Evidence::None,
    }
}

pub fn is_number(cell: &[u8]) -> bool {
    any(cell).is_some()
}

/// With whichever mark reads it.
pub fn any(cell: &[u8]) -> Option<f64> {
    parse(cell, '.').or_else(|| parse(cell, ','))
}

#[inline]
pub fn parse(cell: &[u8], mark: char) -> Option<f64> {
    whole(cell).map(|value| value as f64).or_else(|| parse_slowly(cell, mark))
}

fn parse_slowly(cell: &[u8], mark: char) -> Option<f64> {
    // Most cells that are tried are text, and this spares them the copies.
    if cell.iter().any(|byte| byte.is_ascii_alphabetic() && !byte.eq_ignore_ascii_case(&b'e')) {
        return None;
    }
    let (text, percent) = bare(cell);
    let separator = if mark == '.' { ',' } else { '.' };
    let (integer, fraction) = text.split_at(text.find(mark).unwrap_or(text.len()));
    if fraction.contains(separator) || (integer.contains(separator) && !is_grouped(integer, separator)) {
        return None;
    }
    let value: f64 = (integer.replace(separator, "") + &fraction.replace(mark, ".")).parse().ok()?;
    value.is_finite().then_some(if percent { value / 100.0 } else { value })
}
