//! The fields of an access log that have no role.

use super::*;
use crate::import::format::{self, rows_of};

const COMBINED: &str = r#""https://b.test/" "Mozilla/5.0 (X11)""#;

/// Six requests for three objects.
fn log(tail: impl Fn(usize) -> String) -> String {
    let line = |at: usize| {
        format!("192.0.2.{at} - - [04/Mar/2026:10:00:0{at} +0000] \"GET /{} HTTP/1.1\" 200 5 {}\n", at % 3, tail(at))
    };
    (0..6).map(line).collect()
}

fn last_names(log: &str) -> Vec<String> {
    read_with(log, &[]).reading.preview.names[6..].to_vec()
}

fn requests(log: &str, condition: &str) -> u64 {
    read_with(log, &[("where", condition)]).data.trace.unwrap().requests
}

#[test]
fn further_fields_are_named_after_the_usual_columns() {
    let named = last_names(&log(|at| format!("{COMBINED} HIT 0.00{at} - edge-1 pop=ams time=3")));
    assert_eq!(named, ["cache", "client", "referrer", "agent", "field 11", "field 13", "pop", "other time"]);
    assert_eq!(last_names(&log(|_| r#""-" "a robot""#.into())), ["client", "agent"]);
    assert_eq!(last_names(&log(|_| r#"HIT "curl/8""#.into())), ["cache", "client", "agent"]);
}

#[test]
fn a_further_field_can_be_tested_or_given_a_role() {
    let log = log(|at| format!("{COMBINED} node=edge{}", at % 2));
    assert_eq!([requests(&log, "node=edge1"), requests(&log, "client=192.0.2.4")], [3, 1]);
    assert_eq!(sequence(&read_with(&log, &[("columns", "target=key,node=key")])), [0, 1, 2, 3, 4, 5]);
    assert_eq!(sequence(&read_with(&log, &[("columns", "time,op,key,key,status,size")])), [0, 1, 2, 0, 1, 2]);
}

#[test]
fn a_list_of_upstreams_does_not_shift_the_field_after_it() {
    let upstreams = |at: usize| if at == 2 { "10.0.0.1:80, 10.0.0.2:80" } else { "10.0.0.1:80" };
    assert_eq!(requests(&log(|at| format!("{} edge", upstreams(at))), "field 9=edge"), 6);
}

#[test]
fn a_labelled_verdict_is_read_without_its_label() {
    let log = log(|at| format!("cache={}", ["MISS", "MISS", "-", "HIT", "HIT", "HIT"][at]));
    assert_eq!(read_with(&log, &[]).data.trace.unwrap().real_hit_rate, Some(0.5));
    assert_eq!((requests(&log, "cache=HIT"), last_names(&log)), (3, vec!["cache".into(), "client".into()]));
}

#[test]
fn fields_that_nothing_uses_are_not_cut() {
    let log = log(|_| format!("{COMBINED} HIT node=a"));
    let lines: Vec<&[u8]> = log.lines().map(str::as_bytes).collect();
    for (width, cut) in [(usize::MAX, 11), (8, 8), (0, 7)] {
        let mut splitter = format::splitter("access-log", &lines);
        splitter.narrow(width);
        assert_eq!(rows_of(&mut *splitter, &lines)[0].1.width(), cut);
    }
}
