//! Formats that are known but not read, each with the way out.

const UNPACK: &str = "unpack it first, or use gzip, zstd, xz, tar or zip";
const EXPORT: &str = "export the table as CSV";
const CAPTURE: &str = "write its requests as text, for example with tshark -T fields -e http.request.full_uri";
const OTHER: &str = "choose a log, a trace or a table";

/// The first bytes, the format's name and the advice.
const FOREIGN: [(&[u8], &str, &str); 19] = [
    (
        b"PAR1\x15",
        "a Parquet file",
        "convert it, for example with duckdb -c \"COPY (FROM 'log.parquet') TO 'log.csv'\"",
    ),
    (b"ARROW1\0", "an Arrow file", EXPORT),
    (b"Obj\x01", "an Avro file", EXPORT),
    (b"SQLite format 3\0", "an SQLite database", EXPORT),
    (b"\x89HDF\r\n", "an HDF5 file", EXPORT),
    (b"\x93NUMPY", "a NumPy array", "save it with numpy.savetxt"),
    (b"\xD0\xCF\x11\xE0", "an old or encrypted Excel file", "save it as xlsx or CSV"),
    (b"LPKSHHRH", "a binary systemd journal", "write it as text with journalctl --file"),
    (b"REDIS00", "a Redis snapshot", "record the requests with redis-cli monitor"),
    (b"\xD4\xC3\xB2\xA1", "a packet capture", CAPTURE),
    (b"\xA1\xB2\xC3\xD4", "a packet capture", CAPTURE),
    (b"\x0A\x0D\x0D\x0A", "a packet capture", CAPTURE),
    (b"\x04\x22\x4D\x18", "compressed with lz4", UNPACK),
    (b"7z\xBC\xAF\x27\x1C", "a 7z archive", UNPACK),
    (b"Rar!\x1A\x07", "a RAR archive", UNPACK),
    (b"%PDF-", "a PDF document", OTHER),
    (b"\x89PNG", "a picture", OTHER),
    (b"\xFF\xD8\xFF", "a picture", OTHER),
    (b"\x7FELF", "a program", OTHER),
];

/// Why the file is not read, if it is of such a format.
pub fn refusal(head: &[u8]) -> Option<String> {
    let start = head[..head.len().min(16)].to_ascii_lowercase();
    let (name, advice) = match head {
        [b'B', b'Z', b'h', _, b'1', b'A', b'Y', ..] => ("compressed with bzip2", UNPACK),
        [b'O', b'R', b'C', ..] if head.contains(&0) => ("an ORC file", EXPORT),
        [b'P', b'A', b'R', b'1', ..] if head.contains(&0) => (FOREIGN[0].1, FOREIGN[0].2),
        _ if [&b"<!doctype"[..], b"<html", b"<?xml"].iter().any(|tag| start.starts_with(tag)) => {
            ("HTML or XML", EXPORT)
        }
        _ => FOREIGN.iter().find(|format| head.starts_with(format.0)).map(|format| (format.1, format.2))?,
    };
    Some(format!("the file is {name}, which is not read: {advice}"))
}
