mod damage;
mod doubts;
mod fields;
mod formats;
mod layouts;
mod logs;
mod shuffled;
mod spare_fields;
mod tables;
mod times;
mod verdicts;

use std::io::Write;

use super::*;
use crate::workload::Cursor;

fn options(given: &[(&str, &str)]) -> Options {
    let mut options = Options::with_memory(1 << 30);
    given.iter().for_each(|(name, value)| options.set(name, value).unwrap());
    options
}

#[track_caller]
fn read_with(bytes: impl AsRef<[u8]>, given: &[(&str, &str)]) -> Imported {
    read(bytes.as_ref(), "test", &options(given)).unwrap_or_else(|refusal| panic!("{refusal:?}"))
}

#[track_caller]
fn refusal(bytes: impl AsRef<[u8]>) -> Refusal {
    read(bytes.as_ref(), "test", &options(&[])).err().expect("it was read")
}

/// The objects in order, numbered as they first appear.
fn sequence(imported: &Imported) -> Vec<u32> {
    imported.trace.as_ref().unwrap().read(&mut Cursor::default(), 1 << 20, None).to_vec()
}

fn lines(count: u32, line: impl Fn(u32) -> String) -> String {
    (0..count).map(|index| line(index) + "\n").collect()
}

fn real_hit_rate(imported: &Imported) -> Option<f64> {
    imported.data.trace.as_ref().unwrap().real_hit_rate
}

fn warned(imported: &Imported) -> String {
    imported.reading.warnings.iter().map(|warning| warning.text.as_str()).collect()
}

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

fn zstd(bytes: &[u8]) -> Vec<u8> {
    ruzstd::encoding::compress_to_vec(bytes, ruzstd::encoding::CompressionLevel::Fastest)
}

fn xz(bytes: &[u8]) -> Vec<u8> {
    let mut writer = lzma_rust2::XzWriter::new(Vec::new(), lzma_rust2::XzOptions::with_preset(1)).unwrap();
    writer.write_all(bytes).unwrap();
    writer.finish().unwrap()
}

fn oracle(ids: &[u64]) -> Vec<u8> {
    let record = |(time, id): (usize, &u64)| {
        [&(time as u32).to_le_bytes()[..], &id.to_le_bytes(), &3_000_000_000u32.to_le_bytes(), &(-1i64).to_le_bytes()]
            .concat()
    };
    ids.iter().enumerate().flat_map(record).collect()
}

/// Each is three requests for two objects, the first and the last alike: (format, text, sizes, seconds).
const SAMPLES: [(&str, &str, &[u64], Option<f64>); 16] = [
    ("keys", "a b\n*\nc\na b\n", &[], None),
    ("keys", "user 1\r\nuser 2\r\nuser 1", &[], None),
    ("comma", "# time,op,key,size\n1,get,A,10\n2,set,B,20\n4,get,A,10\n", &[10, 20], Some(3.0)),
    ("comma", "1,A\n2,B\n3,A\n", &[], Some(2.0)),
    (
        "semicolon",
        "Export\n\nurl;bytes;timestamp\n\"/a;\n1\";5;2026-01-01T00:00:00Z\n/b;6;\
         2026-01-01T00:00:01Z\n\"/a;\n1\";5;2026-01-01 00:01:00\n",
        &[5, 6],
        Some(60.0),
    ),
    ("tab", "A\t10\nB\t20\nA\t10\n", &[10, 20], None),
    ("spaces", "# time key size\n1700000000000   A 1\n1700000000500   B 2\n1700000001000   A 1\n", &[1, 2], Some(1.0)),
    ("webcachesim", "1 7 68 0\n2 8 7454 1\n3 7 68 0\n", &[68, 7454], Some(2.0)),
    ("twitter", "0,k1,10,100,1,get,0\n0,k2,12,0,2,set,3600\n5,k1,10,100,1,get,0\n", &[110, 12], Some(5.0)),
    ("comma", "key,op,size,op_count,key_size\n11,GET,50,1,9\n12,GET_LEASE,60,1,9\n11,GET,50,1,9\n", &[50, 60], None),
    (
        "msr",
        "128166372000000000,hm,0,Read,4096,512,9\n128166372010000000,hm,1,Write,4096,1024,9\n128166372020000000,hm,0,Read,4096,512,9\n",
        &[512, 1024],
        Some(2.0),
    ),
    ("arc", "100 2 0 0\n100 1 0 1\n", &[], None),
    (
        "access-log",
        "a.test 192.0.2.1 - - [10/Oct/2026:13:55:36 -0700] \"GET /x?q=\\\"1\\\" HTTP/1.1\" 200 \
         2326 \"-\" \"Agent [1]\"\n\
      b.test 192.0.2.1 - - [10/Oct/2026:13:55:37 -0700] \"GET /x?q=\\\"1\\\" HTTP/1.1\" 304 -\n\
      a.test 192.0.2.2 - - [10/Oct/2026:20:55:46 +0000] \"GET /x?q=\\\"1\\\" HTTP/2.0\" 200 2326\n",
        &[2326, 1],
        Some(10.0),
    ),
    (
        "squid",
        "1286536308.779    180 192.0.2.1 TCP_MISS/200 411 GET http://a.test/x - DIRECT/192.0.2.9 text/html\n\
      1286536309.000      5 192.0.2.1 TCP_HIT/200 99 GET http://a.test/y - NONE/- image/png\n\
      1286536309.279   1180 192.0.2.1 TCP_MISS/200 411 GET http://a.test/x - DIRECT/192.0.2.9 text/html; charset=x\n",
        &[411, 99],
        Some(0.5),
    ),
    (
        "redis",
        "OK\n1339518083.100000 [0 127.0.0.1:60866] \"get\" \"a \\\"b\"\n1339518083.2 [0 lua] \"ping\"\n\
      1339518084.100000 [0 [::1]:60866] \"MGET\" \"c\" \"a \\\"b\"\n",
        &[],
        Some(1.0),
    ),
    (
        "jsonl",
        "{\"ts\":1.5,\"request\":{\"method\":\"GET\",\"host\":\"h\",\"uri\":\"/a\"},\"size\":7,\"status\":200}\n\
      {\"ts\":2,\"request\":{\"method\":\"GET\",\"host\":\"g\",\"uri\":\"/a\"},\"size\":8}\n\
      {\"size\":7,\"ts\":3.5,\"request\":{\"uri\":\"\\/a\",\"method\":\"GET\",\"host\":\"h\"}}\n",
        &[7, 8],
        Some(2.0),
    ),
];
