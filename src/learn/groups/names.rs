//! Keeps groups' names from looking alike.

use unicode_width::UnicodeWidthChar;

/// The columns of a long name's start and end that a terminal's table shows, even with a remark after the name.
const HEAD: usize = 16;
const TAIL: usize = 18;
/// So much of what names share is kept before the place where they differ.
const CONTEXT: usize = 8;

/// With one sign for all that cannot be seen, so that shapes which would look the same get one name.
pub fn visible(shape: &[u8]) -> String {
    let is_unseen = |c: char| {
        let is_format =
            matches!(c, '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{2060}'..='\u{2069}');
        is_format || c == '\u{feff}' || c.is_control() || (c.is_whitespace() && c != ' ')
    };
    let name = String::from_utf8_lossy(shape).replace(is_unseen, "\u{fffd}");
    // Spaces at either end would not show.
    let bare = name.trim_matches(' ');
    let star = |is_cut: bool| if is_cut { "*" } else { "" };
    let (start, end) = (name.starts_with(' ') && !bare.starts_with('*'), name.ends_with(' ') && !bare.ends_with('*'));
    if bare.is_empty() { "*".into() } else { [star(start), bare, star(end)].concat() }
}

fn fitting(chars: impl Iterator<Item = char>, width: usize) -> impl Iterator<Item = char> {
    chars.scan(0, move |used, c| {
        *used += c.width().unwrap_or(0);
        (*used <= width).then_some(c)
    })
}

fn look_alike(one: &str, other: &str) -> bool {
    fitting(one.chars(), HEAD).eq(fitting(other.chars(), HEAD))
        && fitting(one.chars().rev(), TAIL).eq(fitting(other.chars().rev(), TAIL))
}

/// The name with a star for most of its first `shared` bytes, which leaves a pattern that its keys match.
fn without_start(name: &str, shared: usize) -> String {
    let context: usize = fitting(name[..shared].chars().rev(), CONTEXT).map(char::len_utf8).sum();
    let start = name[shared - context..shared].rfind(['/', ':', '.']).unwrap_or(0) + shared - context;
    format!("*{}", name[start..].trim_start_matches('*'))
}

/// Where long names differ only in the middle, drops the start that they share.
pub fn tell_apart(names: &mut [String]) {
    let shared = |one: &str, other: &str| -> usize {
        one.chars().zip(other.chars()).take_while(|(a, b)| a == b).map(|(c, _)| c.len_utf8()).sum()
    };
    let whole = names.to_vec();
    for (name, own) in names.iter_mut().zip(&whole) {
        let alike = whole.iter().filter(|other| *other != own && look_alike(own, other));
        if let Some(longest) = alike.map(|other| shared(own, other)).max() {
            *name = without_start(own, longest);
        }
    }
    // Names that differ in two places far apart may still meet.
    for place in 0..names.len() {
        if names[..place].iter().any(|other| look_alike(&names[place], other)) {
            names[place] = format!("{} ({})", whole[place], place + 1);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn long_names_that_differ_in_the_middle_lose_their_start() {
        let name = |region: &str| format!("static.assets.example.com/{region}/thumbnails-of-products/*.jpg");
        let mut names = [name("europe"), name("asia"), "/news/*".into(), "/news/sport/*".into()];
        tell_apart(&mut names);
        let right = ["*/europe/thumbnails-of-products/*.jpg", "*/asia/thumbnails-of-products/*.jpg"];
        assert_eq!(names, [right[0], right[1], "/news/*", "/news/sport/*"]);
    }

    #[test]
    fn names_that_differ_in_two_places_stay_apart() {
        let name = |(a, b)| format!("static.assets.example.com/{a}/a-long-folder-between/{b}/thumbnails-of-products/*");
        let mut names = [("eu", "new"), ("eu", "old"), ("us", "new"), ("us", "old")].map(name);
        tell_apart(&mut names);
        assert!((0..4).all(|one| (0..one).all(|other| !look_alike(&names[one], &names[other]))), "{names:?}");
    }

    #[test]
    fn what_cannot_be_seen_makes_no_other_name() {
        assert_eq!(visible("a\u{200b}:*".as_bytes()), visible("a\u{202e}:*".as_bytes()));
        assert_eq!([" a:*", "a:b ", ""].map(|shape| visible(shape.as_bytes())), ["*a:*", "a:b*", "*"]);
    }
}
