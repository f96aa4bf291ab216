//! The words of the opening answer that a newcomer may not know, each with its meaning.

use crate::engine::{Kind, Plan};
use crate::scenario::{Mode, View};

const TERMS: [(&str, &str); 4] = [
    (
        "cache",
        "A cache is a small, fast store for copies of objects, such as pages or images, that are slow to fetch. When \
         it is full, it must throw one out to take another in.",
    ),
    ("catalogue", "The catalogue is all the different objects that anyone may ask for. The slider N says how many."),
    (
        "hits",
        "A request hits if the cache has a copy of its object. Otherwise it misses, and the object must be fetched. \
         The hit rate is the share of all requests that hit.",
    ),
    ("misses", "A request misses if the cache has no copy of its object, which must then be fetched."),
];

/// Those of this plan's answer. Someone who brings a log knows them, and a lecturer says them.
pub fn of(plan: &Plan) -> Vec<(&'static str, String)> {
    if plan.view != View::Curve || plan.kind != Kind::Law || plan.page.mode == Mode::Present {
        return Vec::new();
    }
    let policy = plan.first_series().policy().row();
    let own = format!(
        "{} is a policy: the rule by which a full cache evicts (throws out) an object. {}",
        policy.label, policy.about
    );
    TERMS.iter().map(|&(word, meaning)| (word, meaning.to_string())).chain([(policy.label, own)]).collect()
}

/// Plain text and one of the words in turn. It begins and ends with plain text, which may be empty.
pub fn split<'a>(text: &'a str, words: &[&str]) -> Vec<&'a str> {
    let (mut pieces, mut plain_from) = (Vec::new(), 0);
    for start in text.match_indices(' ').map(|(space, _)| space + 1) {
        let is_here = |word: &&&str| {
            text[start..].strip_prefix(**word).is_some_and(|rest| !rest.starts_with(char::is_alphanumeric))
        };
        if let Some(word) = words.iter().filter(|_| start >= plain_from).find(is_here) {
            pieces.extend([&text[plain_from..start], &text[start..start + word.len()]]);
            plain_from = start + word.len();
        }
    }
    pieces.push(&text[plain_from..]);
    pieces
}

#[cfg(test)]
mod tests {
    use super::split;

    #[test]
    fn only_whole_words_are_terms_and_no_text_is_lost() {
        let pieces = split("A cache of caches hits α under Redis LRU.", &["cache", "hits", "Redis LRU", "LRU"]);
        assert_eq!(pieces, ["A ", "cache", " of caches ", "hits", " α under ", "Redis LRU", "."]);
        assert_eq!(split("", &["cache"]), [""]);
    }
}
