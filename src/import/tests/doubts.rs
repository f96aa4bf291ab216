//! What is doubted, and what like it is not.

use super::*;

/// One of 23 objects, in no order.
fn object(at: u32) -> u32 {
    (at.wrapping_mul(2_654_435_761) >> 9) % 23
}

fn table(header: &str, rest: impl Fn(u32) -> String) -> String {
    format!("{header}\n") + &lines(200, |at| format!("/{},{}", object(at), rest(at)))
}

fn access_log(rest: impl Fn(u32) -> String) -> String {
    lines(200, |at| {
        format!("192.0.2.1 - - [04/Mar/2026:10:00:00 +0000] \"GET /{} HTTP/1.1\" 200 {}", object(at), rest(at))
    })
}

fn doubted(log: &str, given: &[(&str, &str)]) -> Vec<Role> {
    read_with(log, given).data.doubts.iter().map(|doubt| doubt.role).collect()
}

fn chosen(log: &str, role: Role) -> String {
    let Imported { data, reading: Reading { preview, .. }, .. } = read_with(log, &[]);
    assert_eq!(data.doubts, []);
    preview.names[preview.roles.iter().position(|&own| own == role).unwrap()].clone()
}

#[test]
fn two_sizes_are_a_doubt_unless_the_values_settle_it() {
    let size = |at| 5000 + 900 * object(at);
    let packed = table("url,size,compressed_size", |at| format!("{},{}", size(at), size(at) / 3));
    assert_eq!((doubted(&packed, &[]), doubted(&packed, &[("columns", "3=size")])), (vec![Role::Size], vec![]));
    assert_eq!(doubted(&access_log(|at| format!("{} {}", size(at), 4 * size(at))), &[]), [Role::Size]);
    for (log, right) in [
        (access_log(|at| format!("{} {}", 340 + at % 40, size(at))), "field 8"),
        (access_log(|at| format!("{} {}", size(at), 340 + at % 40)), "bytes"),
        (access_log(|at| format!("{} {}", size(at), size(at) + 310)), "bytes"),
        (access_log(|at| format!("{} {}", size(at), at * 7919 % 50_000)), "bytes"),
    ] {
        assert_eq!(chosen(&log, Role::Size), right);
    }
}

#[test]
fn two_verdicts_are_a_doubt_unless_one_is_a_shield_s() {
    let word = |is_hit: bool| if is_hit { "HIT" } else { "MISS" };
    let open = access_log(|at| format!("{} {} {}", 700 * object(at), word(at % 2 == 0), word(at % 3 == 0)));
    assert_eq!((doubted(&open, &[]), doubted(&open, &[("columns", "cache=cache")])), (vec![Role::Cache], vec![]));
    assert!(warned(&read_with(&open, &[])).contains("“field 9” may be that too"));
    let shield = |at: u32| if at.is_multiple_of(2) { "-" } else { word(at.is_multiple_of(3)) };
    let behind = table("url,first,second", |at| format!("{},{}", shield(at), word(at % 2 == 0)));
    assert_eq!(chosen(&behind, Role::Cache), "second");
    assert_eq!(chosen(&table("url,cache,hit", |at| format!("{},{}", word(at % 2 == 1), at % 2)), Role::Cache), "cache");
}

#[test]
fn two_times_are_a_doubt_unless_they_agree_or_one_is_in_no_order() {
    let with = |other: fn(u32) -> u32| {
        table("url,time,logged", |at| format!("{},{}", 1_772_618_400 + at, 1_772_618_400 + other(at)))
    };
    assert_eq!(doubted(&with(|at| 7 * at), &[]), [Role::Time]);
    assert_eq!(chosen(&with(|at| at + 3600 + at % 2), Role::Time), "time");
    assert_eq!(chosen(&with(|at| 1000 * object(at)), Role::Time), "time");
}

#[test]
fn what_looks_like_a_time_or_a_verdict_is_not_dropped_in_silence() {
    for (log, words) in [
        (table("url,when", |at| format!("4 März 2026 10:{:02}", at / 4)), "“when” looks like a time"),
        (table("url,timestamp", |at| format!("day 4 step {at}")), "“timestamp” looks like a time"),
        (table("url,date,hour", |at| format!("2026-03-04,10:{:02}", at / 4)), "“hour” looks like a time"),
        (table("url,cache", |at| ["WARM", "COLD"][at as usize % 2].into()), "“WARM” are not known"),
        (access_log(|at| ["5 HIT", "5 FETCH"][at as usize % 2].into()), "“FETCH” are not known"),
    ] {
        let said = warned(&read_with(log, &[]));
        assert!(said.contains(words), "{words}: {said}");
    }
    assert_eq!(warned(&read_with(table("url,time", |at| format!("0.{}", object(at))), &[])), "");
}

#[test]
fn several_lines_for_a_request_are_doubted_as_keys_but_phrases_are_not() {
    let is_doubted = |text: String| read(text.as_bytes(), "", &options(&[])).map_or(true, |read| read.data.is_doubted);
    assert!(is_doubted(lines(100, |at| format!("begin a request\nfetching item {} now\ndone", object(at)))));
    assert!(is_doubted(lines(100, |at| format!("Started GET /{} here\nRendered it\nCompleted", object(at)))));
    assert!(is_doubted(lines(100, |at| format!("key=item{}\nsize=500\n---", object(at)))));
    let starts = ["how to", "best", "cheap red", "where is the", "get", "weather in"];
    let phrase = |at: u32| format!("{} thing {}x", starts[object(at * at) as usize % 6], object(at * at + 7));
    assert!(!is_doubted(lines(600, phrase)));
}

#[test]
fn the_write_after_a_miss_is_warned_of() {
    let fill = |at: u32| if at.is_multiple_of(2) { format!("\nset,k{}", object(at)) } else { String::new() };
    let log = "op,key\n".to_string() + &lines(100, |at| format!("get,k{}{}", object(at), fill(at)));
    assert!(warned(&read_with(&log, &[])).contains("fills its cache"));
    assert_eq!(warned(&read_with(&log, &[("ops", "reads")])), "");
    let mixed = lines(300, |at| format!("{},k{}", ["get", "get", "set"][at as usize % 3], object(at)));
    assert_eq!(warned(&read_with("op,key\n".to_string() + &mixed, &[])), "");
}

#[test]
fn a_size_with_a_fraction_is_rounded() {
    let imported = read_with("key,size\na,15.25\nb,16.75\na,15.25\n", &[]);
    assert!(imported.reading.notes.concat().contains("rounded"));
    assert_eq!(imported.trace.unwrap().sizes, [15, 17]);
}
