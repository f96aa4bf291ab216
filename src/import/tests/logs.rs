//! The files of `tests/logs`, several files at once, warnings, and the edges.

use super::*;
use crate::sim::policy::Lru;
use crate::sim::replay::{Expiry, Replay, Units};
use crate::sim::{Setup, Spec};

fn file(name: &str) -> Vec<u8> {
    std::fs::read(format!("{}/tests/logs/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

#[test]
fn every_sample_log_gives_its_counts() {
    for row in String::from_utf8(file("expected.csv")).unwrap().lines().skip(1) {
        let [name, requests, objects, hit_rate, key] = row.splitn(5, ',').collect::<Vec<_>>()[..] else { panic!() };
        let given: &[_] = if key.contains("4 KiB page") { &[("block-size", "4KiB")] } else { &[] };
        let imported = read_with(file(name), given);
        let total: f64 = imported.data.table.runs().iter().map(|run| run.popularity * run.objects as f64).sum();
        assert_eq!([total.to_string(), imported.data.table.objects().to_string()], [requests, objects], "{name}");
        assert_eq!((imported.trace.is_none(), imported.reading.doubt), (key.contains("TABLE"), None), "{name}");
        if let Ok(hit_rate) = hit_rate.parse::<f64>() {
            let units = Units { by_bytes: false, of_bytes: false, warm_up: 0.0 };
            let mut replay =
                Replay::new(imported.trace.unwrap().into(), Spec::of::<Lru>(), Setup::of(3), units, Expiry::Never);
            replay.advance(1000);
            crate::tests::assert_close(1.0 - replay.miss_rate(), hit_rate, 1e-4, name);
        }
    }
}

#[test]
fn edge_files_are_read_or_name_their_limit() {
    for (name, requests) in [("gzip-zero-padded.log.gz", 1000), ("twitter-comma-keys.csv", 1000)] {
        assert_eq!(read_with(file(name), &[]).data.trace.unwrap().requests, requests, "{name}");
    }
    assert_eq!(read_with(file("redis-reads.txt"), &[("ops", "reads")]).data.trace.unwrap().requests, 19);
    for name in ["hidden-first-sheet.xlsx", "table-date.xlsx"] {
        let imported = read_with(file(name), &[]);
        assert_eq!((imported.trace.is_none(), imported.data.table.objects()), (true, 50), "{name}");
    }
    assert_ne!(
        read(&file("table-on-second-sheet.xlsx")[..], "", &options(&[("sheet", "1")]))
            .map(|read| read.data.table.objects())
            .ok(),
        Some(14)
    );
    for name in ["xz-dict256.log.xz", "zstd-long31.log.zst", "many-repeats.csv", "ratio.zst"] {
        let message = refusal(file(name)).message;
        assert!(message.contains("limit") && !message.contains("damaged"), "{name}: {message}");
    }
    assert!(refusal(b"PAR1\x15\x04\0\0").message.contains("Parquet"));
    assert_eq!(sequence(&read_with("time\tkey\n1\t\"Heroes\n2\t12\"\n3\t\"Heroes\n", &[])), [0, 1, 0]);
    let monitor = format!(
        "OK\n1.5 [0 lua] \"mset\" \"a\" \"{}\" \"b\" \"1\"\n2.5 [0 lua] \"get\" \"a\"\n",
        "x\\\"".repeat(1 << 20)
    );
    assert_eq!(sequence(&read_with(monitor, &[])), [0, 1, 0]);
}

fn line(second: u32, method: &str, target: &str, status: u32) -> String {
    format!(
        "HIT 192.0.2.1 - front desk [04/Mar/2026:10:00:{second:02} +0000] \"{method} {target} HTTP/1.1\" {status} 5\n"
    )
}

#[test]
fn what_no_cache_would_store_is_warned_of_and_can_be_left_out() {
    let log = [("GET", "/a?1", 200), ("POST", "/a", 200), ("GET", "/b", 502), ("GET", "/a?2", 404)];
    let log: String = log.map(|(method, target, status)| line(1, method, target, status)).concat();
    assert_eq!(read_with(log.replacen("HIT", "MISS", 1), &[]).data.trace.unwrap().real_hit_rate, Some(0.75));
    // A log's own verdicts would outrank the guess.
    let log = log.replace("HIT ", "");
    let all = read_with(&log, &[]);
    assert!(all.reading.warnings[0].text.contains("50%") && all.reading.warnings[0].remedy.is_some());

    let cacheable = read_with(&log, &[("ops", "cacheable"), ("query", "drop")]);
    assert_eq!((sequence(&cacheable), cacheable.reading.warnings), (vec![0, 0], vec![]));
    let warning = |log: &[u8]| read_with(log, &[]).reading.warnings[0].text.clone();
    assert!(warning(&file("ranges-206.log")).contains("parts of objects"));
    assert!(warning(&file("squid-stripped-query.log")).contains("Squid cuts queries"));
    assert!(
        warning(b"1.1 8 10.0.0.1 TCP_TUNNEL/200 207 CONNECT a.test:443 - HIER_DIRECT/192.0.2.1 -\n").contains("100%")
    );
    assert!(warning(&file("block-pages-msr.csv")).contains("overlap"));
}

#[test]
fn an_unlikely_key_is_doubted_until_it_is_confirmed() {
    let lines = |line: &dyn Fn(u32) -> String| (0..200).map(|index| line(index) + "\n").collect::<String>();
    let files = [
        (lines(&|index| format!("k{index}")), "Nearly every key is new"),
        (lines(&|index| format!("k{}", index % 3)), "only 3 different keys"),
        (lines(&|index| format!("192.0.2.{}", index % 40)), "an IP address"),
    ];
    for (file, reason) in files {
        let imported = read_with(&file, &[]);
        assert!(imported.data.is_doubted && imported.reading.doubt.unwrap().contains(reason));
        assert!(!read_with(&file, &[("key-checked", "yes")]).data.is_doubted);
    }
    let question = refusal(lines(&|index| format!("192.0.2.{index},u{},v{},HIT", index % 7, index % 9)));
    assert_eq!(question.answer, Some(("columns".into(), String::new())), "nothing points to a key");
    assert!(question.preview.unwrap().describe_columns().contains("2. column 2 (“u0”, 7 distinct)"));
}

#[test]
fn several_files_are_merged_by_time() {
    let logs = [
        line(2, "GET", "/b", 200) + &line(4, "GET", "/b", 200),
        line(1, "GET", "/a", 200) + &line(3, "GET", "/a", 200),
    ];
    let mut zip = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    let mut tar = tar::Builder::new(Vec::new());
    for (name, bytes) in [
        ("README", b"Logs.".to_vec()),
        ("access.log", logs[0].clone().into()),
        ("access.log.1.gz", gzip(logs[1].as_bytes())),
    ] {
        zip.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
        zip.write_all(&bytes).unwrap();
        let mut header = tar::Header::new_gnu();
        header.set_size(bytes.len() as u64);
        tar.append_data(&mut header, name, &bytes[..]).unwrap();
    }
    let tar = tar.into_inner().unwrap();
    for archive in [zip.finish().unwrap().into_inner(), gzip(&tar)] {
        let imported = read_with(archive, &[]);
        assert_eq!((sequence(&imported), imported.trace.unwrap().seconds), (vec![1, 0, 1, 0], Some(3.0)));
    }
    for length in [1600, 2048] {
        assert!(read(&tar[..length], "", &options(&[])).is_err(), "cut at {length}");
    }
    let options = options(&[]);
    let mut importer = Importer::new(&options);
    importer.add_member("a", Box::new(logs[0].as_bytes())).unwrap();
    assert!(importer.add_member("b", Box::new(&b"x\ny\n"[..])).unwrap_err().message.contains("one layout"));
}

#[test]
fn conditions_keep_some_rows() {
    let log =
        [("GET", "http://a.test/api/1", 200), ("GET", "http://b.test/api/2", 404), ("POST", "http://a.test/x", 200)];
    let log = log.map(|(method, target, status)| line(1, method, target, status)).concat();
    for (conditions, requests) in
        [("host=a.test", 2), ("target~/api/", 2), ("status!=404 && method=get", 1), ("path!~api", 1)]
    {
        assert_eq!(read_with(&log, &[("where", conditions)]).data.trace.unwrap().requests, requests, "{conditions}");
    }
    for (conditions, reason) in [("colour=red", "no column"), ("status=500", "no row meets")] {
        assert!(read(log.as_bytes(), "", &options(&[("where", conditions)])).err().unwrap().message.contains(reason));
    }
}

#[test]
fn a_query_may_lose_some_of_its_parameters() {
    let log = ["/a?id=1&utm_source=x", "/a?fbclid=7&id=1", "/a?id=2", "/a?utm_medium=y", "/a"];
    let log = log.map(|target| line(1, "GET", target, 200)).concat();
    for query in ["drop:utm_*,fbclid", "keep:id"] {
        assert_eq!(sequence(&read_with(&log, &[("query", query)])), [0, 0, 1, 2, 2], "{query}");
    }
}

#[test]
fn a_file_in_any_order_is_replayed_in_that_of_its_times() {
    let rows: Vec<String> =
        (0..3000u32).map(|index| format!("{},k{}\n", 1_700_000_000 + index, index * index % 97)).collect();
    let gaps_to_same_key = |rows: &[String]| {
        let objects = sequence(&read_with("time,key\n".to_string() + &rows.concat(), &[]));
        (0..objects.len()).map(|at| objects[..at].iter().rposition(|&other| other == objects[at])).collect::<Vec<_>>()
    };
    let mut by_key = rows.clone();
    by_key.sort_by_key(|row| row[10..].to_string());
    let newest_first: Vec<String> = rows.iter().rev().cloned().collect();
    assert!(
        gaps_to_same_key(&by_key) == gaps_to_same_key(&rows)
            && gaps_to_same_key(&newest_first) == gaps_to_same_key(&rows)
    );
    let text = "time,key\n".to_string() + &newest_first.concat();
    let cramped = read(text.as_bytes(), "", &Options::with_memory(50_000)).unwrap();
    assert!(cramped.reading.warnings[0].text.contains("too many to sort"));
}

#[test]
fn monitor_gives_a_write_s_size() {
    let monitor = format!(
        "1.5 [0 a:1] \"SET\" \"a\" \"x\\x00\\n\" \"EX\" \"5\"\n2.5 [0 a:1] \"setex\" \"b\" \"9\" \"{}\"\n3.5 [0 a:1] \"get\" \"a\"\n",
        "y\\xff".repeat(10_000)
    );
    assert_eq!(read_with(&monitor, &[]).trace.unwrap().sizes, [3, 20_000]);
    assert_eq!(read_with(&monitor, &[("ops", "reads")]).trace.unwrap().sizes, [3]);
}

#[test]
fn a_file_beside_its_own_copy_is_warned_of() {
    let log =
        |first: u64, lines: u64| (first..first + lines).map(|at| format!("{at},/a/{}\n", at % 7)).collect::<String>();
    let warnings = |second: Vec<u8>| {
        let options = options(&[("columns", "time,key")]);
        let mut importer = Importer::new(&options);
        importer.add_member("a.log", Box::new(std::io::Cursor::new(log(0, 1000)))).unwrap();
        importer.add_member("b.gz", Box::new(&second[..])).unwrap();
        importer.finish(&["a.log".into(), "b.gz".into()]).unwrap().reading.warnings
    };
    for lines in [1000, 1500] {
        assert!(
            warnings(gzip(log(0, lines).as_bytes()))[0].text.starts_with("b.gz begins with the same lines as a.log.")
        );
    }
    assert!(warnings(gzip(log(1000, 1000).as_bytes())).is_empty());
}
