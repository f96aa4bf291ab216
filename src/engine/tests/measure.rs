//! A series is withheld or marked where it does not hold.

use crate::tests::*;

#[test]
fn a_formula_without_grace_is_withheld() {
    let table = scenario("n=1e4&f=500&grace=50&series=random-che,static,lru-coupon").curve(&[100]).unwrap();
    assert_eq!(table.rows[0][1..4], [None; 3]);
    assert!(table.notes.iter().all(|note| note.ends_with("does not hold with grace")), "{:?}", table.notes);
}

#[test]
fn a_queue_formula_is_marked_where_single_objects_are_large() {
    let is_marked = |link: &str, c: u64| !scenario(link).curve(&[c]).unwrap().notes.is_empty();
    let mixed = "classes=a:9:zipf:0.8:1e5:1kB;b:1:zipf:1:50:2MB&c=1B";
    for series in ["slru-che", "s3fifo-che", "clock-che", "2lru-che", "qlru-che"] {
        assert!(is_marked(&format!("{mixed}&series={series}"), 10_000_000), "{series}");
        assert!(is_marked(&format!("series={series}"), 4) && !is_marked(&format!("series={series}"), 100), "{series}");
    }
}
