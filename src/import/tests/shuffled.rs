//! One trace, written in any order of fields, quoting and wrapping, gives its own counts or a question.

use std::cell::Cell;
use std::collections::HashMap;

use proptest::prelude::*;
use proptest::test_runner::TestRunner;

use super::*;
use crate::tests::cases;

/// Each field's name and value, for a request for one of 3 × 12 objects.
fn fields(index: usize, object: usize, has_request_line: bool) -> Vec<(&'static str, String)> {
    let noise = xxhash_rust::xxh3::xxh3_64(&index.to_le_bytes());
    let path = format!("/p/{}?v={}", object / 6, object / 3 % 2);
    vec![
        if has_request_line { ("request", format!("GET {path} HTTP/1.1")) } else { ("uri", path) },
        ("host", format!("site{}.example.com", object % 3)),
        ("client", format!("192.0.2.{}", noise % 200)),
        ("time", format!("2026-03-04T10:{:02}:{:02}Z", index / 60, index % 60)),
        ("status", ["200", "200", "304", "404"][noise as usize / 7 % 4].into()),
        ("bytes", (1000 + 37 * object).to_string()),
        ("method", "GET".into()),
        ("cache", ["HIT", "MISS"][noise as usize / 11 % 2].into()),
        ("referer", format!("https://other.example/{}", noise % 5)),
        ("agent", format!("Mozilla/5.0 (X11; v{})", noise % 3)),
        ("took", format!("0.{:04}", noise % 900)),
    ]
}

fn line(fields: &[(&str, String)], style: usize, quotes_all: bool) -> String {
    let quoted =
        |value: &String| if quotes_all || value.contains([' ', ';']) { format!("\"{value}\"") } else { value.clone() };
    let join = |spell: &dyn Fn(&(&str, String)) -> String, between: &str| {
        fields.iter().map(spell).collect::<Vec<_>>().join(between)
    };
    match style {
        0 => join(&|(name, value)| if *name == "time" { format!("[{value}]") } else { quoted(value) }, " "),
        1..=4 => join(&|(_, value)| quoted(value), [" ", ",", "\t", "|"][style - 1]),
        5 => join(&|(name, value)| format!("{name}={}", quoted(value)), " "),
        6 => join(&|(name, value)| format!("{name}:{value}"), "\t"),
        _ => format!("{{{}}}", join(&|(name, value)| format!("\"{name}\": \"{value}\""), ", ")),
    }
}

fn wrapped(line: String, wrapper: usize) -> String {
    match wrapper {
        0 => format!("Mar  4 10:00:01 web1.example.net app[12]: {line}"),
        1 => format!("2026-03-04T10:00:01.038Z stdout F {line}"),
        2 => serde_json::json!({ "log": line + "\n", "stream": "stdout", "time": "2026-03-04T10:00:01Z" }).to_string(),
        3 => format!("2026-03-04T10:00:01.038000000Z {line}"),
        _ => line,
    }
}

#[test]
fn slow_any_layout_gives_the_same_counts_or_a_question() {
    let objects = prop::collection::vec((0.0..1.0f64).prop_map(|draw| (36.0 * draw * draw) as usize), 60..200);
    let order = prop::sample::subsequence((2..11).collect::<Vec<usize>>(), 1..9)
        .prop_map(|others| [vec![0, 1], others].concat())
        .prop_shuffle();
    let (answered, all) = (Cell::new(0), 1500);
    let strategy = (objects, order, 0..8usize, 0..8usize, any::<[bool; 3]>());
    let result = TestRunner::new(cases(all)).run(
        &strategy,
        |(objects, order, style, wrapper, [quotes_all, has_header, has_request_line])| {
            let ordered = |index: usize, object: usize| {
                let fields = fields(index, object, has_request_line);
                order.iter().map(|&field| fields[field].clone()).collect::<Vec<_>>()
            };
            let mut lines: Vec<String> = objects
                .iter()
                .enumerate()
                .map(|(index, &object)| line(&ordered(index, object), style, quotes_all))
                .collect();
            if has_header && (2..=4).contains(&style) {
                let names: Vec<_> = ordered(0, 0).into_iter().map(|(name, _)| (name, name.to_string())).collect();
                lines.insert(0, line(&names, style, quotes_all));
            }
            let file: String = lines.into_iter().map(|line| wrapped(line, wrapper) + "\n").collect();
            let mut numbers = HashMap::new();
            let number = |object: &usize| {
                let next = numbers.len() as u32;
                *numbers.entry(*object).or_insert(next)
            };
            let expected: Vec<u32> = objects.iter().map(number).collect();
            match read(file.as_bytes(), "", &options(&[])) {
                Ok(imported) if !imported.data.is_doubted => {
                    prop_assert!(
                        imported.trace.is_some() && sequence(&imported) == expected,
                        "{:?}\n{}",
                        imported.reading.key,
                        &file[..600]
                    );
                    answered.set(answered.get() + 1);
                }
                Ok(_) => {}
                Err(refusal) => prop_assert!(refusal.preview.is_some(), "{}\n{}", refusal.message, &file[..600]),
            }
            Ok(())
        },
    );
    if let Err(proptest::test_runner::TestError::Fail(reason, _)) = result {
        panic!("{reason}");
    }
    assert!(10 * answered.get() > 9 * all, "only {} of {all} were read without a question", answered.get());
}
