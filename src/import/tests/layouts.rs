//! Each known layout on its own sample, and layouts that have no row.

use super::*;
use crate::import::layout::known::KNOWN;

/// Three requests from the last line, the first and the last for one object.
fn expanded(sample: &str) -> String {
    let (header, line) =
        sample.rsplit_once('\n').map_or((String::new(), sample), |(header, line)| (format!("{header}\n"), line));
    let line = |time: &str, key: &str| line.replace("$t", time).replace("$k", key) + "\n";
    header + &line("1", "2") + &line("2", "1") + &line("3", "2")
}

#[test]
fn every_known_layout_reads_its_sample() {
    for known in KNOWN {
        let imported = read_with(expanded(known.sample), &[]);
        assert_eq!(imported.reading.preview.format, known.name, "{}", known.sample);
        match &imported.trace {
            Some(trace) => {
                assert_eq!(sequence(&imported), [0, 1, 0], "{}", known.name);
                assert_eq!(trace.seconds, known.columns.contains(":time").then_some(2.0), "{}", known.name);
            }
            None => assert_eq!(imported.data.table.objects(), 3),
        }
    }
}

#[test]
fn fields_are_known_by_what_is_in_them() {
    let samples = [
        r#"Mar  4 10:00:0$t lb haproxy[8]: 192.0.2.$t:50 [04/Mar/2026:10:00:0$t.038] www~ app/web$t 0/0/1/9/9 200 500 - - ---- 3/3/0/0/0 0/0 {a$k.test|curl} "GET /x HTTP/1.1""#,
        r#"192.0.2.$t - - [04/Mar/2026:10:00:0$t +0000] "GET /$k HTTP/1.1" 200 500 "-" "curl" $t "web@docker" "http://10.0.0.$t:80" 3ms"#,
        r#"client$t.isp.example - - [04/Mar/2026:10:00:0$t +0000] "GET /$k HTTP/1.0" 200 500"#,
        r#"192.0.2.$t - jo.user$t.doe [04/Mar/2026:10:00:0$t +0000] "GET /x HTTP/1.1" 200 500 "https://r$t.test/" "curl" "a$k.test" HIT"#,
        r#"192.0.2.$t - - [04/Mar/2026:10:00:0$t +0000] "GET /x HTTP/1.1" 200 500 "-" "curl" rt=0.$t host=a$k.test upstream=b$t.test"#,
        r#"time="2026-03-04 10:00:0$t" ip=192.0.2.$t request="GET /$k HTTP/1.1" status=200 bytes=500 referer=/r$t"#,
        "time:[04/Mar/2026:10:00:0$t +0000]\thost:192.0.2.$t\treq:GET /x \
         HTTP/1.1\tstatus:200\tsize:500\tvhost:a$k.test",
        "192.0.2.$t|2026-03-04|10:00:0$t|GET|a$k.test|/x|200|500|MISS",
        r#"{"timestamp": "2026-03-04T10:00:0$tZ", "httpRequest": {"requestUrl": "https://a.test/$k", "referer": "https://r$t.test/", "remoteIp": "192.0.2.$t"}, "insertId": "$t"}"#,
        r#"{"ts": 177261840$t, "bucket": "b$k", "key": "x", "requester": "u$t"}"#,
        r#"{"ts": 177261840$t, "attributes": {"server.address": "a$k.test", "url.path": "/x", "client.address": "192.0.2.$t"}}"#,
        r#"2026-03-04T10:00:0$tZ,a$k.test,192.0.2.$t,"Mozilla/5.0 (X11; Linux)",/x,500,GET"#,
        "192.0.2.$t 'a$k.test' [04/Mar/2026:10:00:0$t +0000] 'GET /x HTTP/1.1' 200 500",
        r#"192.0.2.$t - - [04/Mar/2026:10:00:0$t +0000] https://a$k.test "GET /x HTTP/1.1" 200 500 "https://r$t.test""#,
        r#"{"ts": 177261840$t, "path": "/x", "query": {"v": "$k"}}"#,
        r#"{"ts": 177261840$t, "request": {"uri": "/x", "headers": {"Host": ["a$k.test"]}}}"#,
        r#"{"ts": 177261840$t, "httpRequest": {"uri": "/x", "headers": [{"name": "Host", "value": "a$k.test"}]}}"#,
        "ts,inode,page\n177261840$t,$k,7",
        "ts,server,path\n177261840$t,web$t.dc.test,/$k",
        r#"[   1$t.5] web$t.dc.test nginx[7]: 192.0.2.$t - - [04/Mar/2026:10:00:0$t +0000] "GET /$k HTTP/1.1" 200 500"#,
        "177261840$t.5 a$t.dc.test app[7]: path=/$k status=200",
        "Wed 2026-03-04 10:00:0$t UTC a$t.dc.test app[7]: path=/$k status=200",
        "ts,path,tail\n177261840$t,/x,?v=$k",
        "HIT|200|177261840$t000|500|192.0.2.$t|https://a.test/$k|Mozilla/5.0 (X11; Linux)",
        "timestamp,volume_id,lba,size\n177261840$t,$k,64,500",
        r#"<13>1 2026-03-04T10:00:0$tZ web app 7 - - {"url": "/$k", "client": "192.0.2.$t"}"#,
        r#"{"__REALTIME_TIMESTAMP": "177261840$t000000", "MESSAGE": "path=/$k status=200 ip=192.0.2.$t"}"#,
        r#"[pod/web/nginx] 2026-03-04T10:00:0$t.000000000Z {"uri": "/$k"}"#,
        r#"web-$t  | 192.0.2.$t - - [04/Mar/2026:10:00:0$t +0000] "GET /$k HTTP/1.1" 200 500"#,
    ];
    for sample in samples {
        let imported = read_with(expanded(sample), &[]);
        assert_eq!((sequence(&imported), imported.trace.unwrap().seconds), (vec![0, 1, 0], Some(2.0)), "{sample}");
    }
}

#[test]
fn what_may_be_part_of_the_key_is_asked_about() {
    let with_headers =
        ["ts,file,offset\n177261840$t,/data,$k000", "ts,tenant_id,key\n177261840$t,$k,x", "pid,vaddr\n$k,0x7000"];
    let others = [
        "host,path\nweb1,/x\nweb1,/y\nweb2,/x\n",
        "AMS 192.0.2.1 \"GET /x HTTP/1.1\" 200 5\nAMS 192.0.2.1 \"GET /y HTTP/1.1\" 200 5\nFRA 192.0.2.1 \"GET /x HTTP/1.1\" 200 5\n",
        "property,path\nshop.test,/x\nblog.test,/x\nshop.test,/x\n",
        "path,q\n/x,v=1\n/x,\n/x,v=1\n",
        "192.0.2.1 GET /x v=1 200\n192.0.2.2 GET /x - 200\n192.0.2.3 GET /x v=1 200\n",
    ];
    for file in with_headers.map(expanded).iter().map(String::as_str).chain(others) {
        let (option, suggested) = refusal(file).answer.unwrap();
        assert_eq!(sequence(&read_with(file, &[(&option, &suggested)])), [0, 1, 0], "{file}");
    }
}

#[test]
fn a_log_level_or_a_scheme_in_front_is_no_host() {
    let line = |level: &str| format!("{level}  192.0.2.1:5000 - \"GET /x HTTP/1.1\" 200 OK\n");
    assert_eq!(sequence(&read_with(["INFO:", "WARNING:", "http", "https"].map(line).concat(), &[])), [0; 4]);
}

#[test]
fn a_header_that_comes_again_may_have_other_fields() {
    let log = "#Fields: cs-uri-stem c-ip\n/a 192.0.2.1\n#Fields: c-ip cs-uri-query cs-uri-stem\n192.0.2.2 x=1 \
        /a\n192.0.2.3 - /a\n";
    assert_eq!(sequence(&read_with(log, &[])), [0, 1, 0]);
    assert_eq!(sequence(&read_with(log, &[("query", "drop")])), [0, 0, 0]);
}

#[test]
fn a_line_that_the_container_cut_in_two_is_joined() {
    let log = "2026-03-04T10:00:01Z stdout P {\"url\":\n2026-03-04T10:00:01Z stdout \
        F \"/a\"}\n2026-03-04T10:00:02Z stdout F {\"url\":\"/a\"}\n";
    assert_eq!(sequence(&read_with(log, &[])), [0, 0]);
}

#[test]
fn json_documents_are_streamed() {
    let entry = |url: &str| {
        format!(r#"{{"request": {{"method": "GET", "url": "{url}"}}, "body": "{}"}}"#, r#"\"]}"#.repeat(400_000))
    };
    let har = format!(
        r#"{{"log": {{"pages": [{{"id": 1}}], "entries": [{}]}}}}"#,
        ["http://a/1", "http://a/2", "http://a/1"].map(entry).join(",")
    );
    assert_eq!(sequence(&read_with(&har, &[])), [0, 1, 0]);
    assert!(refusal(&har[..har.len() - 2]).message.contains("cut short"));
    assert_eq!(sequence(&read_with("{\n  \"key\": \"a b\"\n}\n{\n  \"key\": \"ab\"\n}\n", &[])), [0, 1]);
}

#[test]
fn ranges_and_addresses_are_split_into_blocks() {
    let addresses = read_with("l 0x1000 1\ns 0x103f 1\nl 0x1040 1\n", &[("block-size", "64B")]);
    assert_eq!((sequence(&addresses), addresses.trace.unwrap().sizes), (vec![0, 0, 1], vec![64, 64]));
    let ranges = "1 REST.GET.OBJECT a 300 100 299\n2 REST.PUT.OBJECT a 300\n3 REST.DELETE.OBJECT b\n";
    assert_eq!(sequence(&read_with(ranges, &[("block-size", "100")])), [0, 1, 2, 0, 1, 3]);
}

#[test]
fn bare_keys_are_told_from_longer_records() {
    let keys: Vec<u64> = (0..600u64).map(|index| xxhash_rust::xxh3::xxh3_64(&index.to_le_bytes()) % 50).collect();
    let file = |spell: &dyn Fn(usize, u64) -> Vec<u8>| -> Vec<u8> {
        keys.iter().enumerate().flat_map(|(at, &key)| spell(at, key)).collect()
    };
    let formats = [
        ("u32be", file(&|_, key| (key as u32).to_be_bytes().into())),
        ("u64le", file(&|_, key| key.to_le_bytes().into())),
        ("u64be", file(&|_, key| key.wrapping_mul(0x9E37_79B9_7F4A_7C15).to_be_bytes().into())),
    ];
    for (format, bytes) in formats {
        let imported = read_with(bytes, &[]);
        let facts = imported.data.trace.unwrap();
        assert_eq!((imported.reading.preview.format.as_str(), facts.requests, facts.objects), (format, 600, 50));
    }
    let with_times = file(&|at, key| [(1_700_000_000 + at as u64).to_be_bytes(), key.to_be_bytes()].concat());
    assert!(refusal(with_times).message.contains("u64be"));
}

#[test]
fn a_list_of_several_values_is_not_taken_for_its_first() {
    let imported = read_with("{\"key\": \"a\"}\n{\"key\": [\"a\", \"b\"]}\n{\"key\": \"a\"}\n", &[]);
    assert_eq!((sequence(&imported), &imported.reading.skipped[0].lines[..]), (vec![0, 0], &[2][..]));
}

#[test]
fn a_day_in_a_column_of_its_own_may_be_spelled_as_a_spreadsheet_does() {
    for [first, next] in [
        ["2026-02-28", "2026-03-01"],
        ["2026/02/28", "2026/03/01"],
        ["28.02.2026", "01.03.2026"],
        ["28 Feb 2026", "1 Mar 2026"],
        ["46081", "46082"],
    ] {
        for header in ["date,time,uri\n", ""] {
            let text = format!("{header}{first},23:59:00,/a\n{first},23:59:30,/b\n{next},00:01:00,/a\n");
            assert_eq!(read_with(text, &[]).trace.unwrap().seconds, Some(120.0), "{header}{first}");
        }
    }
}
