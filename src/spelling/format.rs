//! Numbers for people to read, and spellings that `parse` reads back unchanged.

const PREFIXES: [&str; 6] = ["", "k", "M", "G", "T", "P"];

/// The shortest text that parses to the same float.
pub fn exact(value: f64) -> String {
    // A tiny negative number may have been rounded to −0, which is read back as 0.
    if value == 0.0 {
        return "0".into();
    }
    if (1e-6..1e19).contains(&value.abs()) { format!("{value}") } else { format!("{value:e}") }
}

fn trim_zeros(text: String) -> String {
    if text.contains('.') { text.trim_end_matches('0').trim_end_matches('.').into() } else { text }
}

fn superscript(exponent: i32) -> String {
    let digits = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];
    exponent.to_string().chars().map(|c| c.to_digit(10).map_or('⁻', |digit| digits[digit as usize])).collect()
}

pub fn scientific(value: f64, digits: usize) -> String {
    let text = format!("{:.*e}", digits - 1, value);
    let (mantissa, exponent) = text.split_once('e').unwrap_or((&text, "0"));
    let (mantissa, power) = (trim_zeros(mantissa.into()), superscript(exponent.parse().unwrap_or(0)));
    if mantissa == "1" { format!("10{power}") } else { format!("{mantissa}×10{power}") }
}

/// To a number of significant digits, but with all of the whole part.
pub fn number(value: f64, digits: usize) -> String {
    let size = value.abs();
    let text = if size == 0.0 {
        "0".into()
    } else if size == f64::INFINITY {
        "∞".into()
    } else if !(1e-5..1e15).contains(&size) {
        scientific(size, digits.min(3))
    } else {
        let decimals = (digits as i32 - 1 - size.log10().floor() as i32).max(0) as usize;
        group(&trim_zeros(format!("{size:.decimals$}")))
    };
    if value < 0.0 { format!("−{text}") } else { text }
}

fn group(digits: &str) -> String {
    let mut text = digits.to_string();
    let whole = digits.find('.').unwrap_or(digits.len());
    for at in (1..whole).rev().filter(|at| (whole - at).is_multiple_of(3)) {
        text.insert(at, ',');
    }
    text
}

pub fn count(value: f64) -> String {
    number(value.round(), 3)
}

/// "1 object", "2 objects".
pub fn counted(value: f64, noun: &str) -> String {
    format!("{} {noun}{}", count(value), if value.round() == 1.0 { "" } else { "s" })
}

/// 1.25M
pub fn compact(value: f64, digits: usize) -> String {
    let (mantissa, prefix) = prefixed(value, digits);
    format!("{mantissa}{prefix}")
}

/// "1.25 million", where 1.25M could be taken for bytes.
pub fn spoken(value: f64) -> String {
    let words = [(1e12, "trillion"), (1e9, "billion"), (1e6, "million")];
    match words.into_iter().find(|&(unit, _)| round(value, 3) >= unit) {
        Some((unit, word)) => format!("{} {word}", number(round(value, 3) / unit, 3)),
        None => count(value),
    }
}

fn prefixed(value: f64, digits: usize) -> (String, &'static str) {
    let rounded = round(value, digits);
    let power = (0..PREFIXES.len())
        .rev()
        .find(|&power| rounded >= 1000f64.powi(power as i32))
        .filter(|_| rounded < 1e18)
        .unwrap_or(0);
    (number(rounded / 1000f64.powi(power as i32), digits), PREFIXES[power])
}

/// To a number of significant digits.
pub fn round(value: f64, digits: usize) -> f64 {
    super::decimal::read(&format!("{:.*e}", digits - 1, value)).unwrap_or(value)
}

/// The same, but never below the value, for the least that will do.
pub fn round_up(value: f64, digits: usize) -> f64 {
    let nearest = round(value, digits);
    if nearest >= value {
        nearest
    } else {
        round(nearest + 10f64.powf(nearest.log10().floor() + 1.0 - digits as f64), digits)
    }
}

/// The end of a range in a message.
pub fn limit(value: u64) -> String {
    if value >= 1_000_000 { scientific(value as f64, 3) } else { count(value as f64) }
}

pub fn bytes(value: f64) -> String {
    bytes_to(value, 3)
}

pub fn bytes_to(value: f64, digits: usize) -> String {
    // A size that was given in binary units is shown in them.
    let binary =
        (1..PREFIXES.len()).rev().map(|power| (value / 1024f64.powi(power as i32), power)).find(|&(units, power)| {
            (1.0..if power > 1 { 10_000.0 } else { 1024.0 }).contains(&units) && units.fract() == 0.0
        });
    match binary {
        Some((units, power)) if round(value, 3) != value => {
            format!("{units} {}iB", PREFIXES[power].to_ascii_uppercase())
        }
        _ => {
            let (mantissa, prefix) = prefixed(value, digits);
            format!("{mantissa} {prefix}B")
        }
    }
}

/// With `digits` significant digits at least, and enough to tell it from 100%.
pub fn percent(share: f64, digits: usize) -> String {
    let value = 100.0 * share;
    if share == 0.0 || share == 1.0 {
        return format!("{value}%");
    }
    if share < 1e-6 {
        return scientific(share, 2);
    }
    if share > 1.0 - 1e-9 && share < 1.0 {
        return ">99.9999999%".into();
    }
    let from_zero = digits.min(if value < 1.0 { 2 } else { 9 }) as i32 - 1 - value.log10().floor() as i32;
    let from_full = if share < 1.0 { 1 - (100.0 - value).log10().floor() as i32 } else { 0 };
    let decimals =
        from_zero.max(from_full).max(0).min(if value < 1.0 { 9 } else { from_full.max(digits as i32 - 2) }) as usize;
    format!("{value:.decimals$}%")
}

/// A share whose last digits are of no interest: 0.1%, 25%.
pub fn share(share: f64) -> String {
    if share > 0.0 && share < 1e-6 { scientific(share, 2) } else { format!("{}%", number(100.0 * share, 3)) }
}

/// A difference of rates, in percentage points.
pub fn points(difference: f64) -> String {
    let size = number(100.0 * difference.abs(), 2);
    format!("{size} percentage point{}", if size == "1" { "" } else { "s" })
}

/// Signed percentage points, where room is short.
pub fn signed_points(difference: f64) -> String {
    let size = number(round(100.0 * difference.abs(), 2).max(0.0), 2);
    match difference {
        _ if difference.abs() < 5e-6 => "0 points".into(),
        _ => format!("{}{size} points", if difference > 0.0 { "+" } else { "−" }),
    }
}

/// Each in seconds, from the longest.
pub const TIME_UNITS: [(f64, &str); 6] =
    [(31_557_600.0, "years"), (86_400.0, "days"), (3600.0, "h"), (60.0, "min"), (1.0, "s"), (0.001, "ms")];

/// In the longest unit of which it has two, or just one.
pub fn duration(seconds: f64) -> String {
    if seconds == 0.0 || seconds.is_infinite() {
        return number(seconds, 1);
    }
    let (length, unit) = time_unit(seconds);
    in_time_unit(seconds / length, unit, 3)
}

/// The same, but never shorter.
pub fn duration_at_least(seconds: f64) -> String {
    let (length, unit) = time_unit(seconds);
    in_time_unit(round_up(round(seconds / length, 12), 3), unit, 3)
}

fn time_unit(seconds: f64) -> (f64, &'static str) {
    let suits =
        |&(length, unit): &(f64, &str)| seconds == length || seconds >= if unit == "s" { 1.0 } else { 2.0 * length };
    TIME_UNITS.into_iter().find(suits).unwrap_or((0.001, "ms"))
}

pub fn in_time_unit(count: f64, unit: &str, digits: usize) -> String {
    let unit = if count == 1.0 && unit.len() > 3 { unit.trim_end_matches('s') } else { unit };
    format!("{} {unit}", number(count, digits))
}

/// A whole number for a box: in words if that loses nothing.
pub fn short_count(value: u64) -> String {
    if (1_000_000..10u64.pow(15)).contains(&value) && round(value as f64, 3) as u64 == value {
        spoken(value as f64)
    } else {
        group(&value.to_string())
    }
}

/// A count as a link has it.
pub fn spell_count(value: u64) -> String {
    let is_round = (10_000..10u64.pow(18)).contains(&value) && round(value as f64, 3) as u64 == value;
    if is_round { compact(value as f64, 3) } else { value.to_string() }
}

pub fn spell_bytes(value: u64) -> String {
    let binary = (1..PREFIXES.len()).rev().map(|power| (10 * power, PREFIXES[power].to_ascii_uppercase()));
    let whole = binary
        .filter(|(bits, _)| value.trailing_zeros() as usize >= *bits)
        .map(|(bits, prefix)| format!("{}{prefix}iB", value >> bits));
    let decimal = [3, 6].map(|digits| bytes_to(value as f64, digits).replace([' ', ','], ""));
    let is_exact = |text: &String| super::parse::bytes(text, 0, u64::MAX) == Ok(value);
    decimal.into_iter().chain(whole).find(is_exact).unwrap_or_else(|| format!("{value}B"))
}

/// Only a Latin letter: α and Α are not the same symbol.
pub fn capitalised(text: &str) -> String {
    text.chars().take(1).map(|first| first.to_ascii_uppercase()).chain(text.chars().skip(1)).collect()
}

/// For a sentence that becomes a clause. It must not begin with a name.
pub fn uncapitalised(text: &str) -> String {
    text.chars().take(1).map(|first| first.to_ascii_lowercase()).chain(text.chars().skip(1)).collect()
}

/// "86% to 91%", for a range round an estimate that is shown with three digits. It has as many where two would leave
/// the estimate outside, or would pass a `cap`.
pub fn range(low: f64, estimate: f64, high: f64, cap: f64) -> String {
    let as_shown = |share: f64, digits: usize| super::parse::fraction(&percent(share, digits)).unwrap_or(share);
    let [rough_low, rough_high] = [low, high].map(|end| as_shown(end, 2));
    let holds =
        (rough_low..=rough_high).contains(&as_shown(estimate, 3)) && rough_high <= cap && rough_low < rough_high;
    let [low, high] = [low, high].map(|end| percent(end, if holds { 2 } else { 3 }));
    format!("{low} to {high}")
}

/// "a, b and c".
pub fn listed(items: &[impl AsRef<str>]) -> String {
    let items: Vec<&str> = items.iter().map(|item| item.as_ref()).collect();
    match &items[..] {
        [earlier @ .., last] if !earlier.is_empty() => format!("{} and {last}", earlier.join(", ")),
        _ => items.concat(),
    }
}
