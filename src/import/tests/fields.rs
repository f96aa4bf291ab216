//! The cutting of a line at its spaces, against a twin that takes a byte at a time.

use proptest::prelude::*;

use crate::import::cell::fields;
use crate::tests::cases;

/// Where a quote or a bracket at `open` closes, if a field may end there.
fn close(line: &[u8], open: usize) -> Option<usize> {
    let opener = *line.get(open)?;
    let closer = b"\"']}"[b"\"'[{".iter().position(|&known| known == opener)?];
    let mut at = open + 1;
    while *line.get(at)? != closer {
        at += if opener == b'"' && line[at] == b'\\' { 2 } else { 1 };
    }
    line.get(at + 1).is_none_or(u8::is_ascii_whitespace).then_some(at)
}

fn naive(line: &[u8]) -> Vec<&[u8]> {
    let (mut all, mut at) = (Vec::new(), 0);
    while at < line.len() {
        let start = at;
        if line[at].is_ascii_whitespace() {
            at += 1;
        } else if let Some(end) = close(line, at) {
            all.push(&line[start + 1..end]);
            at = end + 1;
        } else {
            while at < line.len() && !line[at].is_ascii_whitespace() {
                at = 1 + close(line, at + 1).filter(|_| b"=:".contains(&line[at])).unwrap_or(at);
            }
            all.push(&line[start..at]);
        }
    }
    all
}

proptest! {
    #![proptest_config(cases(3000))]

    #[test]
    fn fields_end_where_the_naive_twin_ends_them(
        line in prop::collection::vec(
            prop_oneof![6 => Just(b'a'), 3 => prop::sample::select(&b"   \t\x0b\0\"\"'[]{}=:\\"[..]), 1 => any::<u8>()],
            0..90,
        ),
    ) {
        prop_assert_eq!(fields::split(&line).collect::<Vec<_>>(), naive(&line));
    }
}
