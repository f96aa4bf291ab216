//! Dates whose order is open, and times that are unlike the rest.

use super::*;

const DAY: f64 = 86_400.0;

fn dated(times: &[&str]) -> String {
    "time,url\n".to_string() + &times.iter().map(|time| format!("\"{time}\",/a\n")).collect::<String>()
}

fn seconds(imported: Imported) -> f64 {
    imported.trace.unwrap().seconds.unwrap()
}

#[test]
fn a_date_in_numbers_is_read_where_its_order_is_settled_or_does_not_matter() {
    for (times, right) in [
        (&["04/03/2026 10:00:00", "04/03/2026 10:07:20.5"][..], 440.5),
        (&["04/03/2026 23:59:59", "05/03/2026 00:00:01"], 2.0),
        (&["3/4/2026 11:59:59 PM", "3/5/2026 12:00:01 AM"], 2.0),
        (&["3/4/26 9:00", "3/4/26 10:30"], 5400.0),
        (&["26/03/04 23:59:59", "26/03/05 00:00:01"], 2.0),
        (&["03-04-2026 10:00:00", "03-09-2026 10:00:00", "03-13-2026 10:00:00"], 9.0 * DAY),
        (&["04/03/2026, 10:00:00", "09/03/2026, 10:00:00", "13/03/2026, 10:00:00"], 9.0 * DAY),
        (&["04.03.2026 10:00", "09.03.2026 10:00"], 5.0 * DAY),
        (&["04/03/2026:10:00:00 +0100", "04/03/2026:10:00:00 +0000"], 3600.0),
    ] {
        assert_eq!(seconds(read_with(dated(times), &[])), right, "{times:?}");
    }
    let next_day = read_with(dated(&["01/02/2026 10:00:00", "01/03/2026 10:00:00"]), &[]);
    assert_eq!(next_day.reading.notes, ["Dates are read with the month first."]);
    let apart = "date,time,url\n3/4/2026,11:59:59 PM,/a\n3/5/2026,1:00:00 AM,/a\n";
    assert_eq!(seconds(read_with(apart, &[])), 3601.0);
}

#[test]
fn the_order_is_asked_for_where_it_matters_and_is_open() {
    let log = dated(&["04/03/2026 10:00:00", "09/03/2026 10:00:00"]);
    assert_eq!(refusal(&log).answer, Some(("date-order".into(), "day-first".into())));
    assert_eq!(seconds(read_with(&log, &[("date-order", "day-first")])), 5.0 * DAY);
    assert_eq!(seconds(read_with(&log, &[("date-order", "month-first")])), 153.0 * DAY);
}

#[test]
fn the_order_may_show_only_late_or_in_another_file() {
    let first_day = vec!["03/04/2026 23:00:00"; 60_000];
    let then = |later: &[&str]| dated(&[&first_day, later].concat());
    assert_eq!(seconds(read_with(then(&["03/05/2026 23:00:00", "04/04/2026 23:00:00"]), &[])), 31.0 * DAY);
    assert!(refusal(then(&["03/09/2026 23:00:00"])).message.contains("date-order"));
    let options = options(&[]);
    let mut importer = Importer::new(&options);
    for time in ["03/05/2026 01:00:00", "03/04/2026 23:00:00"] {
        importer.add_member(time, Box::new(std::io::Cursor::new(dated(&[time, time])))).unwrap();
    }
    assert_eq!(seconds(importer.finish(&[]).unwrap()), 7200.0);
}

#[test]
fn a_first_time_that_is_no_number_is_warned_of() {
    let line = |time: &str| format!("{{\"timestamp\": {time}, \"hash_ids\": [1, 2]}}\n");
    for first in ["null", "\"soon\"", "\"2026-03-04T10:00:00Z\""] {
        let imported = read_with([first, "1000", "2000", "3000", "4000"].map(line).concat(), &[]);
        assert!(warned(&imported).contains("request rate"), "{first}");
        assert_eq!(seconds(imported), 3.0);
    }
}

#[test]
fn a_format_string_may_give_the_date_and_the_time_apart() {
    for (format, first, last) in [
        ("%{%Y-%m-%d}t %{%H:%M:%S}t", "2026-03-04 23:59:59", "2026-03-05 00:00:01"),
        ("%{%T}t|%{%d/%m/%Y}t", "23:59:59|04/03/2026", "00:00:01|05/03/2026"),
        ("[%{%d/%b/%Y}t:%{%T}t %{%z}t]", "[04/Mar/2026:23:59:59 +0000]", "[05/Mar/2026:00:00:01 +0000]"),
    ] {
        let imported = read_with(format!("{first} /a\n{last} /a\n"), &[("log-format", &format!("{format} %U"))]);
        assert_eq!(seconds(imported), 2.0, "{format}");
    }
}
