//! The ways in which logs say what their cache did.

use super::*;
use crate::import::cell::verdict;
use crate::workload::Verdict::*;

#[test]
fn a_verdict_is_known_in_each_vendor_s_words() {
    for (cell, right) in [
        ("Edge; ttl=30; hit", Some(Hit)),
        ("Edge;hit;ttl=-4", Some(Stale)),
        ("Edge; stored; fwd=uri-miss", Some(Miss)),
        ("Edge; fwd-status=304; fwd=stale", Some(Revalidated)),
        ("Edge; fwd=stale; fwd-status=200", Some(Expired)),
        ("Edge; fwd=bypass", Some(Passed)),
        ("Shield; hit, Edge; fwd=vary-miss; detail=hit", Some(Miss)),
        (r#"Edge; key="/a,b;fwd=miss"; hit"#, Some(Hit)),
        (r"Edge; hit; key=\x22/a,b\x22", Some(Hit)),
        ("Edge; hit=?0", None),
        ("REMOTE_HIT", Some(Hit)),
        ("PARTIAL_HIT", Some(Miss)),
        ("CACHE_NOCONFIG", Some(Passed)),
        ("PRIVATE_NOSTORE", Some(Passed)),
        ("N/A", Some(Passed)),
        ("TCP_EXPIRED_HIT", Some(Revalidated)),
        ("NONE_NONE/400", Some(Passed)),
        ("app/web1", Some(Miss)),
        ("yes", Some(Hit)),
        ("WARM", None),
    ] {
        assert_eq!(verdict::in_column(cell.as_bytes()), right, "{cell}");
    }
}

#[test]
fn a_cache_status_with_numbers_is_found_without_a_format() {
    for words in [["Edge; fwd=uri-miss; fwd-status=200", "Edge; ttl=9; hit"], ["MISS from e1", "HIT from e1"]] {
        let line = |at| {
            let word = words[usize::from(at > 0)];
            format!("192.0.2.1 - - [04/Mar/2026:10:00:0{at} +0000] \"GET /a HTTP/1.1\" 200 5 \"{word}\"")
        };
        assert_eq!(real_hit_rate(&read_with(lines(4, line), &[])), Some(0.75), "{words:?}");
    }
}

#[test]
fn an_unknown_word_is_named_with_its_count_wherever_it_is() {
    let word = |at: u32| if at >= 39_997 { "WARM" } else { ["MISS", "HIT"][at as usize % 2] };
    let log = "url,cache\n".to_string() + &lines(40_000, |at| format!("/page/{},{}", at / 2, word(at)));
    assert!(warned(&read_with(&log, &[])).contains("“WARM” in 3 requests"));
    assert_eq!(warned(&read_with(log.replace("WARM", "HIT"), &[])), "");
}

#[test]
fn google_leaves_out_the_flags_that_are_false() {
    let flags = |at: u32| match at {
        ..1200 => r#", "cacheLookup": true"#,
        1200..1600 => r#", "cacheLookup": true, "cacheHit": true"#,
        1600..1800 => r#", "cacheLookup": true, "cacheHit": true, "cacheValidatedWithOriginServer": true"#,
        _ => "",
    };
    let line = |at| format!(r#"{{"httpRequest": {{"requestUrl": "https://a.test/{}"{}}}}}"#, at % 50, flags(at));
    let log = lines(2000, line);
    let imported = read_with(&log, &[]);
    assert_eq!((real_hit_rate(&imported), imported.data.trace.unwrap().unanswerable), (Some(0.3), 0.1));
    let layout = layout::detect("jsonl", &log.lines().take(9).map(str::as_bytes).collect::<Vec<_>>(), &options(&[]));
    let mut reader = collect::VerdictReader::new(&layout, layout.columns_of(Role::Cache)[0]);
    let some = [0, 1200, 1600, 1800].map(line);
    let rows =
        format::rows_of(&mut *layout.splitter(&[some[0].as_bytes()]), &some.each_ref().map(|line| line.as_bytes()));
    let verdicts: Vec<_> = rows.iter().filter_map(|(_, row)| reader.read(row)).collect();
    assert_eq!(verdicts, [Miss, Hit, Revalidated, Passed]);
}

#[test]
fn a_flag_that_is_never_false_is_absent_on_a_miss() {
    let log = lines(40, |at| format!(r#"{{"url": "/{}"{}}}"#, at % 10, if at < 10 { "" } else { r#", "hit": true"# }));
    let imported = read_with(log, &[]);
    assert_eq!((real_hit_rate(&imported), imported.data.trace.unwrap().unanswerable), (Some(0.75), 0.0));
}

#[test]
fn dnsmasq_gives_its_verdict_in_the_lines_after_a_query() {
    let messages = [
        "query[A] a.test from 192.0.2.9",
        "forwarded a.test to 192.0.2.53",
        "query[A] a.test from 192.0.2.8",
        "reply a.test is <CNAME>",
        "query[A] a.test from 192.0.2.9",
        "cached a.test is <CNAME>",
        "forwarded a.test to 192.0.2.53",
        "query[A] ads.test from 192.0.2.9",
        "gravity blocked ads.test is 0.0.0.0",
        "query[A] a.test from 192.0.2.9",
        "cached a.test is <CNAME>",
        "cached b.test is 198.51.100.1",
    ];
    for (extra, end) in [("", "\n"), ("17 192.0.2.9/5353 ", "\r\n")] {
        let log = messages.map(|message| format!("Jan 24 00:00:00 dnsmasq[412]: {extra}{message}{end}")).concat();
        let imported = read_with(log.trim_end(), &[]);
        assert_eq!((sequence(&imported), real_hit_rate(&imported)), (vec![0, 0, 0, 1, 0], Some(0.2)));
    }
}

#[test]
fn squid_and_a_cdn_are_known_by_their_fields() {
    let server = |header: &str, [miss, hit]: [&str; 2]| {
        let row =
            |line: usize| format!("{},/a/{},{}\n", 1_770_000_000 + line, line % 5, if line < 5 { miss } else { hit });
        let text = format!("time,url,{header}\n") + &(0..40).map(row).collect::<String>();
        let mut options = crate::import::Options::with_memory(1 << 26);
        options.journaling = crate::import::Journaling::Always;
        crate::import::read(std::io::Cursor::new(text), "a.csv", &options).unwrap().data.cache.unwrap().server
    };
    use crate::server::Server::{Cdn, Squid};
    assert_eq!(server("cache", ["TCP_MISS", "TCP_HIT"]), Some(Squid));
    assert_eq!(server("cache,pop", ["TCP_MISS,AMS", "TCP_HIT,AMS"]), Some(Cdn));
    assert_eq!(server("cf_cache_status", ["MISS", "HIT"]), Some(Cdn));
    assert_eq!(server("cache,population", ["MISS,x", "HIT,x"]), None);
}

#[test]
fn repeated_rows_reach_the_journal_in_batches_and_keep_their_lines() {
    let rows = [("/a", "MISS", 5000), ("/b", "MISS", 1), ("/a", "HIT", 3191), ("/c", "HIT", 2049)];
    let line = |(key, verdict, repeats): (&str, &str, usize)| format!("{key},{verdict},{repeats}");
    let mut options = options(&[("columns", "key,cache,repeat")]);
    options.journaling = crate::import::Journaling::Always;
    let imported = read(rows.map(line).join("\n").as_bytes(), "test", &options).unwrap();
    let journal = imported.trace.unwrap().journal.unwrap();
    let kept = journal.entries.iter().map(|entry| [journal.text(entry.object as usize), journal.quote(entry).unwrap()]);
    let kept: Vec<_> = kept.map(|texts| texts.map(|text| String::from_utf8_lossy(text).into_owned())).collect();
    let expected: Vec<_> = rows.iter().flat_map(|&row| vec![[row.0.to_string(), line(row)]; row.2]).collect();
    assert!(kept == expected);
}
