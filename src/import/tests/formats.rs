use super::*;
use crate::sim::Source;
use crate::tests::{assert_close, zipf};

#[test]
fn every_format_is_detected_and_read() {
    for (format, text, sizes, seconds) in SAMPLES {
        let utf16: Vec<u8> = text.encode_utf16().flat_map(u16::to_be_bytes).collect();
        for bytes in [text.as_bytes(), format!("\u{FEFF}{text}").as_bytes(), &utf16] {
            let imported = read_with(bytes, &[]);
            let trace = imported.trace.as_ref().expect(text);
            assert_eq!(
                (imported.reading.preview.format.as_str(), &trace.sizes[..], trace.seconds),
                (format, sizes, seconds),
                "{text}"
            );
            assert_eq!(sequence(&imported), [0, 1, 0], "{text}");
        }
    }
}

#[test]
fn a_key_is_text_and_the_first_line_is_kept() {
    assert_eq!(sequence(&read_with("A\nB\nC\n", &[])), [0, 1, 2]);
    assert_eq!(sequence(&read_with("007\n7\n7.0\n18446744073709551616\n", &[])), [0, 1, 2, 3]);
    assert_eq!(
        sequence(&read_with(
            "{\"key\":7}\n{\"key\":7.0}\n{\"key\":18446744073709551616}\n{\"key\":18446744073709551617}",
            &[]
        )),
        [0, 1, 2, 3]
    );
    for two_rows in ["A\nB", "1,A,10\n2,B,20\n", "5 100 10\n6 200 10\n", "1,100\n2,200\n"] {
        assert_eq!(sequence(&read_with(two_rows, &[])), [0, 1], "{two_rows}");
    }
    assert_eq!(read_with("A\nB\nC\nA\n", &[]).data.trace.unwrap().cap(), 0.25);
    assert_eq!(read_with("<img src=x>\n=1+1\n", &[]).reading.preview.rows, [["<img src=x>"], ["=1+1"]]);
}

#[test]
fn compression_changes_nothing() {
    let (first, second) = (b"A\nB\nC", b"D\nA\n");
    let skippable = [0x50, 0x2A, 0x4D, 0x18, 3, 0, 0, 0, 1, 2, 3];
    let files = [
        [gzip(first), gzip(second)].concat(),
        [&skippable[..], &zstd(first), &skippable, &zstd(second)].concat(),
        [xz(first), xz(second)].concat(),
        gzip(&zstd(b"A\nB\nCD\nA\n")),
    ];
    for file in files {
        assert_eq!(sequence(&read_with(file, &[])), [0, 1, 2, 0]);
    }
}

#[test]
fn a_file_cut_short_says_so() {
    let text: String = (0..3000).map(|line| format!("{}\n", line * 7919 % 1000)).collect();
    for packed in [gzip(text.as_bytes()), zstd(text.as_bytes()), xz(text.as_bytes())] {
        for length in [packed.len() / 2, packed.len() - 1] {
            assert!(refusal(&packed[..length]).message.contains("cut short"), "{length} of {:?}", &packed[..4]);
        }
    }
    assert!(refusal(&oracle(&[1, 2])[..25]).message.contains("cut short"));
    assert!(refusal("key,size\n\"A,1\nB,2\nC,3\n").message.contains("quote"));
}

#[test]
fn sizes_are_kept_whole_and_follow_one_rule() {
    let binary = read_with(oracle(&[5, 1 << 60, 5]), &[]);
    assert_eq!((sequence(&binary), binary.trace.unwrap().sizes), (vec![0, 1, 0], vec![3_000_000_000; 2]));
    let imported = read_with("key,size\nA,10\nA,20\nB,0\nC,5000000000\n", &[]);
    assert_eq!(imported.trace.unwrap().sizes, [20, 1, 5_000_000_000]);
    assert!(imported.reading.notes.len() == 2 && imported.reading.notes.iter().all(|note| note.ends_with(": 1.")));
}

#[test]
fn repeats_and_operations() {
    let meta = "key,op,size,op_count,key_size\na,GET,1,3,1\nb,SET,1,1,1\nc,GET_LEASE,1,4,1\n";
    let all = read_with(meta, &[]);
    assert_eq!(sequence(&all).len(), 8);
    assert!(all.reading.notes[0].contains("(1) count as requests"));
    assert_eq!(sequence(&read_with(meta, &[("ops", "reads")])), [0, 0, 0, 1, 1, 1, 1]);
}

#[test]
fn skipped_lines_are_counted_with_their_numbers() {
    let imported = read_with(
        "time,key,size\n1,A,1\nx,A,1\n2,B,big\n3,A\ntime,key,size\n4,A,1\n5,B,1\n6,B,1\n7,B,1\n8,B,1,9\n",
        &[],
    );
    let lines: Vec<&[u64]> = imported.reading.skipped.iter().map(|skipped| &skipped.lines[..]).collect();
    assert_eq!(lines, [[3], [4], [5], [6], [11]]);
    assert_eq!(sequence(&imported).len(), 5);
}

#[test]
fn what_is_ambiguous_is_asked_and_can_be_answered() {
    let file = "x,a\ny,a\nx,b\n";
    assert_eq!(refusal(file).answer.unwrap().0, "columns");
    assert_eq!(sequence(&read_with(file, &[("columns", "key,-")])), [0, 1, 0]);
    assert_eq!(sequence(&read_with(file, &[("columns", "2=key")])), [0, 0, 1]);
    assert_eq!(sequence(&read_with(file, &[("format", "keys")])), [0, 1, 2]);
    assert_eq!(sequence(&read_with("key\nA\n", &[("header", "no")])), [0, 1]);
    assert!(refusal("A,5\nB,3\n").message.contains("count or a size"));
}

#[test]
fn files_as_other_programs_save_them() {
    assert_eq!(
        sequence(&read_with(b"{\"key\":\"caf\xe9\"}\n{\"key\":\"b\"}\n{\"key\":\"caf\xe9\"}\n", &[])),
        [0, 1, 0]
    );
    assert_eq!(sequence(&read_with("key,op,op_count\na,GET,2\nb,GET,1\nTotal,,3\n", &[])), [0, 0, 1]);
    assert_eq!(sequence(&read_with("[\n  {\"key\": 1},\n  {\"key\": 2}\n]\n", &[])), [0, 1]);
    assert!(
        refusal(
            (0..4000u64).flat_map(|i| xxhash_rust::xxh3::xxh3_64(&i.to_le_bytes()).to_le_bytes()).collect::<Vec<u8>>()
        )
        .message
        .contains("neither text")
    );
    let dotted = read_with("time,key\n31.01.2026 23:59:00,a\n01.02.2026 00:01:00,b\n", &[]);
    assert_eq!(dotted.trace.unwrap().seconds, Some(120.0));
}

#[test]
fn limits_are_stated() {
    assert!(refusal(vec![b'x'; 3 << 20]).message.contains("1 MiB"));
    assert!(refusal(format!("{}1{}\n", "{\"a\":".repeat(200), "}".repeat(200))).message.contains("nested"));
    assert!(refusal(gzip(&gzip(&gzip(&gzip(b"A\n"))))).message.contains("3 times"));
    assert!(refusal("key,op_count\nA,999999999999\n").message.contains("10⁷"));
    assert!(
        refusal(gzip(&gzip(&[b"A", &[b' '; 1 << 19][..], b"\n"].concat()).repeat(600))).message.contains("1000 times")
    );
    for nothing in ["", "\n\n", "key,size\n"] {
        assert!(refusal(nothing).preview.is_none());
    }
}

fn drawn(alpha: f64, n: u64, requests: usize, seed: u64) -> Data {
    let mut batch = Vec::new();
    Source::new(&zipf(alpha, n), seed, false, 0).fill(&mut batch, requests);
    read_with(oracle(&batch.iter().map(|request| request.key).collect::<Vec<_>>()), &[]).data
}

#[test]
fn the_fit_is_not_biased_on_a_short_trace() {
    for seed in 0..5 {
        let fit = drawn(0.8, 100_000, 100_000, seed).fit;
        assert_close(fit.alpha, 0.8, 0.03, seed);
        assert_close(fit.n as f64 / 1e5, 1.0, 0.15, seed);
        assert!(!fit.is_poor());
    }
    for (alpha, n) in [(0.0, 500), (0.5, 1000), (1.2, 1_000_000)] {
        let fit = drawn(alpha, n, 100_000, 1).fit;
        assert_close(fit.alpha, alpha, 0.03, n);
        assert!(!fit.is_poor(), "{fit:?}");
    }
}

#[test]
fn a_law_that_is_not_zipf_is_flagged() {
    let two_classes: Vec<u64> =
        (0..40_000).map(|request| if request % 2 == 0 { request % 400 } else { request + 1000 }).collect();
    assert!(read_with(oracle(&two_classes), &[]).data.fit.is_poor());
}

#[test]
fn the_sample_is_an_access_log() {
    let imported = read_with(sample::log(), &[]);
    assert_eq!(
        (imported.reading.preview.format.as_str(), imported.data.trace.unwrap().requests),
        ("access-log", 200_000)
    );
    assert!(imported.reading.skipped.is_empty());
}

#[test]
fn rows_that_straddle_chunks_are_read_as_by_one_reader() {
    let key = |index: usize| index * index % 97;
    // Some keys are quoted over many lines, each of which would pass for a row of its own.
    let row = |index: usize| match (index % 500, key(index) % 10) {
        (499, _) => "broken,row\n".into(),
        (_, 0) => format!("{index},\"{}k{}\",7\n", "1,decoy,7\n".repeat(3 * key(index)), key(index)),
        _ => format!("{index},k{},7\n", key(index)),
    };
    let file: String = std::iter::once("time,key,size\n".into()).chain((0..5000).map(row)).collect();
    let imported = read_with(&file, &[("format", "comma")]);

    let mut seen = Vec::new();
    let number = |key: usize| {
        if !seen.contains(&key) {
            seen.push(key);
        }
        seen.iter().position(|&known| known == key).unwrap() as u32
    };
    let expected: Vec<u32> = (0..5000).filter(|index| index % 500 != 499).map(key).map(number).collect();
    assert_eq!(sequence(&imported), expected);
    let broken: Vec<u64> =
        (1..).zip(file.lines()).filter(|(_, line)| *line == "broken,row").map(|(at, _)| at).collect();
    assert_eq!(imported.reading.skipped[0].lines, broken);
}

#[test]
fn the_limit_on_repeats_holds_for_several_files_together() {
    // Writes that are left out count towards the limit, and take no time.
    let file = format!("op,key,op_count\nGET,a,1\n{}", "SET,a,10000000\n".repeat(6));
    let options = options(&[("ops", "reads")]);
    let mut importer = Importer::new(&options);
    importer.add_member("first", Box::new(file.as_bytes())).unwrap();
    let refusal = importer.add_member("second", Box::new(file.as_bytes())).unwrap_err();
    assert!(refusal.message.contains("limit of 10⁸ requests"), "{}", refusal.message);
}

#[test]
fn one_line_of_pages_is_a_reference_string() {
    for file in ["7 0 1 7 0\n", "\u{feff}7, 0, 1, 7, 0.\r\n", "[7,0,1,7,0]", "7\t0\t1\t7\t0\n\n", "cat dog emu cat dog"]
    {
        assert_eq!(sequence(&read_with(file, &[])), [0, 1, 2, 0, 1], "{file}");
    }
    assert_eq!(sequence(&read_with("7 0 1 7 0\n", &[("format", "keys")])), [0]);
}

#[test]
fn a_format_is_found_in_the_line_that_names_the_log_s_file() {
    let line = |path| format!("192.0.2.1 - - [04/Mar/2026:10:00:00 +0000] \"GET {path} HTTP/1.1\" 200 7 \"-\" \"x\"\n");
    let log = ["/a", "/b", "/a"].map(line).concat();
    let format = r#""%h %l %u %t \"%r\" %>s %b \"%{Referer}i\" \"%{User-Agent}i\"""#;
    for lines in [
        format!("CustomLog logs/access_log {format}"),
        format!(r#"CustomLog "logs/my site.log" {format} env=!quiet"#),
        format!("CustomLog \"|/usr/bin/rotatelogs /var/log/access.%Y-%m-%d 86400\" \\\n  {format}"),
        "CustomLog ${APACHE_LOG_DIR}/access.log combined".into(),
        format!("LogFormat \"%U\" short\nLogFormat {format} mine\nCustomLog \"logs/x\" mine"),
        "access_log /var/log/nginx/access.log;".into(),
        "log_format main '$remote_addr - - [$time_local] '\n'\"$request\" $status $bytes_sent $rest';\n\
         access_log x main;"
            .into(),
    ] {
        let imported = read_with(&log, &[("log-format", &lines)]);
        assert_eq!((sequence(&imported), imported.trace.unwrap().sizes), (vec![0, 1, 0], vec![7, 7]), "{lines}");
    }
    assert!(options(&[]).set("log-format", "CustomLog logs/x mine").unwrap_err().contains("“mine” is only a name"));
}
