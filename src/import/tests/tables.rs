use super::*;
use crate::tests::assert_close;

#[track_caller]
fn assert_is_the_table(imported: Imported) {
    let runs = imported.data.table.runs();
    assert!(imported.trace.is_none() && runs.len() == 3, "{runs:?}");
    let total: f64 = runs.iter().map(|run| run.popularity).sum();
    for (run, share) in runs.iter().zip([0.625, 0.25, 0.125]) {
        assert_close(run.popularity / total, share, 1e-12, runs);
    }
}

#[test]
fn a_table_reads_the_same_however_it_was_saved() {
    let latin = b"Name;Anteil\r\nCaf\xe9;12,5 %\r\nB;62,5\xa0%\r\nC;25 %\r\n";
    let utf16: Vec<u8> =
        "\u{FEFF}name\tcount\nA\t250\nB\t1250\nC\t500\n".encode_utf16().flat_map(u16::to_le_bytes).collect();
    let files: [&[u8]; 8] = [
        b"name,count\nA,250\nB,1250\nC,500\n",
        b"\xEF\xBB\xBFTop pages 2026,,\n,,\nPage,Hits,\nA,250,\n,,\nB,1250,\nC,500,\nTotal,2000,\n",
        b"A\t250\nB\t1250\nC\t500",
        b"rank,share\n1,0.625\n2,0.25\n3,0.125\n",
        b"name,count\nA,\"250,000\"\nB,\"1,250,000\"\nC,\"500,000\"\nD,0\n",
        b"name,count\rA,250\rB,1 250\rC,500\r",
        latin,
        &utf16,
    ];
    files.into_iter().for_each(|file| assert_is_the_table(read_with(file, &[])));
}

#[test]
fn an_ambiguous_number_is_named() {
    let file = "name;count\nA;250\nB;1,250\nC;500\n";
    assert!(refusal(file).message.contains("“1,250” is ambiguous"));
    assert_is_the_table(read_with(file, &[("decimal", "point")]));
    assert!(refusal("name,count\nA,250\nB,1,250\nC,500\nD,5\n").message.starts_with("line 3"));
    assert!(refusal("name,count\nA,250\nB,-4\nC,500\n").message.contains("“-4”"));
}

#[test]
fn a_workbook_is_a_table() {
    let row = |(index, (name, count)): (usize, (&str, &str))| {
        let value = count
            .parse::<f64>()
            .map_or(format!(" t=\"inlineStr\"><is><t>{count}</t></is>"), |count| format!("><v>{count}</v>"));
        format!(
            "<row r=\"{0}\"><c r=\"B{0}\" t=\"inlineStr\"><is><t>{name}</t></is></c><c r=\"C{0}\"{value}</c></row>",
            index + 3
        )
    };
    let rows: String = [("name", "count"), ("A", "0.250"), ("B", "1.25"), ("C", "0.5"), ("Total", "2")]
        .into_iter()
        .enumerate()
        .map(row)
        .collect();
    let relation = |kind: &str, target: &str| {
        let kind = format!("http://schemas.openxmlformats.org/officeDocument/2006/relationships/{kind}");
        format!("<Relationships><Relationship Id=\"r1\" Type=\"{kind}\" Target=\"{target}\"/></Relationships>")
    };
    let parts = [
        ("_rels/.rels", relation("officeDocument", "xl/workbook.xml")),
        (
            "xl/workbook.xml",
            "<workbook><sheets><sheet name=\"S\" sheetId=\"1\" r:id=\"r1\"/></sheets></workbook>".into(),
        ),
        ("xl/_rels/workbook.xml.rels", relation("worksheet", "worksheets/sheet1.xml")),
        ("xl/worksheets/sheet1.xml", format!("<worksheet><sheetData>{rows}</sheetData></worksheet>")),
    ];
    let mut archive = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    for (name, text) in parts {
        archive.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
        archive.write_all(text.as_bytes()).unwrap();
    }
    let workbook = archive.finish().unwrap().into_inner();
    assert_is_the_table(read_with(&workbook, &[]));
    assert!(refusal(&workbook[..workbook.len() / 2]).message.contains("not a whole xlsx"));
}

#[test]
fn a_zipf_table_gives_back_its_exponent() {
    let rows: String = (1..=500).map(|rank| format!("k{rank},{:e}\n", f64::from(rank).powf(-0.7))).collect();
    let fit = read_with(format!("name,share\n{rows}"), &[]).data.fit;
    assert_eq!((fit.alpha, fit.n, fit.is_poor()), (0.7, 500, false));
}
