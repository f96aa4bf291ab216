//! The words of a reference string, as textbooks print one and programs list one.

fn is_separator(c: char) -> bool {
    c.is_whitespace() || matches!(c, ',' | ';' | '，' | '、' | '→' | '\u{feff}' | '\u{200b}')
}

pub fn is_quote(c: char) -> bool {
    matches!(c, '"' | '\'' | '“' | '”' | '‘' | '’')
}

/// Without the quotes and brackets round a word, or the full stop after it.
fn bare(word: &str) -> &str {
    let word = word.trim_start_matches(|c| is_quote(c) || "[({<".contains(c));
    word.trim_end_matches(|c| is_quote(c) || "])}>.".contains(c))
}

pub fn words(text: &str) -> Vec<&str> {
    text.split(is_separator).map(bare).filter(|word| !word.is_empty()).collect()
}

/// Whether a text is one line of pages, where nobody has said what it is. Anything else is likelier to be a single
/// record, a header or a sentence.
pub fn resembles(text: &str) -> bool {
    let words = words(text);
    let is_page = |word: &&str| word.len() == 1 || (word.len() <= 4 && word.bytes().all(|byte| byte.is_ascii_digit()));
    let repeats = |words: &[&str]| (0..words.len()).filter(|&place| words[..place].contains(&words[place])).count();
    let head = &words[..words.len().min(1000)];
    !text.trim().contains(['\n', '\r'])
        && words.len() >= 4
        && words.iter().all(|word| word.chars().all(char::is_alphanumeric))
        && (words.iter().all(is_page) || 4 * repeats(head) >= head.len())
}
