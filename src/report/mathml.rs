//! A small notation for the page's formulas, turned into MathML.
//!
//! Tokens are separated by spaces. `{ … }` groups, `a ^ b` and `a _ b` attach scripts, `frac a b` divides,
//! and a token in quotes is text, with `~` for its spaces. The TeX converters on offer are each larger
//! than the rest of the page.

use std::iter::Peekable;
use std::str::SplitWhitespace;

type Tokens<'a> = Peekable<SplitWhitespace<'a>>;

pub fn render(formula: &str) -> String {
    format!("<math displaystyle=\"true\">{}</math>", row(&mut formula.split_whitespace().peekable()))
}

fn row(tokens: &mut Tokens) -> String {
    let mut markup = String::from("<mrow>");
    while tokens.next_if_eq(&"}").is_none() && tokens.peek().is_some() {
        let base = atom(tokens);
        let below = tokens.next_if_eq(&"_").map(|_| atom(tokens));
        let above = tokens.next_if_eq(&"^").map(|_| atom(tokens));
        markup += &match (below, above) {
            (Some(below), Some(above)) => format!("<msubsup>{base}{below}{above}</msubsup>"),
            (Some(below), None) => format!("<msub>{base}{below}</msub>"),
            (None, Some(above)) => format!("<msup>{base}{above}</msup>"),
            (None, None) => base,
        };
    }
    markup + "</mrow>"
}

fn atom(tokens: &mut Tokens) -> String {
    let token = tokens.next().unwrap_or("");
    let text = token.replace('&', "&amp;").replace('<', "&lt;");
    match token.chars().next() {
        _ if token == "{" => row(tokens),
        _ if token == "frac" => format!("<mfrac>{}{}</mfrac>", atom(tokens), atom(tokens)),
        Some('"') => format!("<mtext>{}</mtext>", text.trim_matches('"').replace('~', "\u{a0}")),
        Some('0'..='9' | '∞' | '…') => format!("<mn>{text}</mn>"),
        Some('>') if token.len() > 1 => format!("<mn>{text}</mn>"),
        Some(first) if first.is_alphabetic() => format!("<mi>{text}</mi>"),
        _ => format!("<mo stretchy=\"false\">{text}</mo>"),
    }
}
