#[test]
fn a_spreadsheet_gets_text_as_text() {
    assert_eq!(
        super::csv::text_row(&["=1+1".into(), "a,\"b\"".into(), "plain".into()]),
        "'=1+1,\"a,\"\"b\"\"\",plain\n"
    );
}
