//! The user's own requests: a reference string of words, numbers or letters.

use super::{LONGEST_WALK, WALK_OBJECTS};
use crate::spelling::parse::Parsed;
use crate::spelling::references::{is_quote, words};

const LONGEST_NAME: usize = 40;

fn is_walk_object(letter: char) -> bool {
    WALK_OBJECTS.contains(letter.to_ascii_uppercase())
}

/// The name of each request. A text of the letters A to L has a request for each however it is spaced, as links have
/// always had it, and so has any single run of letters. Quotes keep a word whole.
pub fn names(text: &str) -> Vec<String> {
    let (words, is_quoted) = (words(text), text.contains(is_quote));
    let letters = || words.iter().flat_map(|word| word.chars());
    if !is_quoted && letters().all(is_walk_object) {
        letters().map(|letter| letter.to_ascii_uppercase().into()).collect()
    } else if !is_quoted && words.len() == 1 && letters().all(char::is_alphabetic) {
        letters().map(String::from).collect()
    } else {
        words.into_iter().map(String::from).collect()
    }
}

pub fn quoted(names: &[impl AsRef<str>], separator: &str) -> String {
    names.iter().map(|name| format!("\"{}\"", name.as_ref())).collect::<Vec<_>>().join(separator)
}

/// The shortest spelling that reads as these names.
pub fn spell(requests: &[String], separator: &str) -> String {
    let plain = [requests.concat(), requests.join(separator)].into_iter().find(|text| names(text) == requests);
    plain.unwrap_or_else(|| quoted(requests, separator))
}

/// As a link has it.
pub fn parse(text: &str) -> Parsed<String> {
    let names = names(text);
    if names.len() as u64 > LONGEST_WALK {
        return Err(format!("it takes up to {LONGEST_WALK} requests, and these are {}", names.len()));
    }
    if names.is_empty() && text.contains(|c: char| !c.is_whitespace() && c != ',') {
        return Err("it takes words or numbers, such as 7 0 1 2 0".into());
    }
    for (name, number) in names.iter().zip(1..) {
        if name.chars().count() > LONGEST_NAME {
            return Err(format!(
                "request {number} is over {LONGEST_NAME} characters long; put spaces between the requests"
            ));
        }
        if name.contains(|c: char| c.is_control() || matches!(c, '\u{fffd}'..='\u{ffff}')) {
            return Err(format!("request {number} has a character that cannot be shown"));
        }
    }
    Ok(spell(&names, ","))
}
