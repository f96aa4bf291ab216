//! Which kind of question a scenario asks.

use crate::engine::plan::{Kind, Plan};
use crate::import::sample_cache::Site;
use crate::tests::logs::{SITE, opened};
use crate::tests::plan;

#[test]
fn the_kind_follows_from_the_view_the_file_and_the_rules() {
    let log = Site { lines: 500, ..SITE }.log();
    let kind = |link: &str| Plan::of(&opened(&log, link, 1 << 30).0).kind;
    assert_eq!(plan("view=misses").kind, Kind::Law);
    assert_eq!(kind("view=objects&now=auto"), Kind::Law);
    assert_eq!(kind("view=curve"), Kind::Trace);
    assert_eq!(kind("view=misses&rate=10"), Kind::Trace);
    assert!(matches!(kind("view=misses"), Kind::Rules(_)));
    assert!(matches!(kind("view=curve&min-uses=2"), Kind::Rules(_)));
    assert!(matches!(kind("view=curve&now=auto"), Kind::Learned(_)));
}

#[test]
fn a_change_of_unit_keeps_about_the_same_cache() {
    let converted = |link: &str, bytes: bool| plan(link).measured_in_bytes(bytes).get("c").unwrap();
    assert_eq!([converted("size=2kB&c=500", true), converted("size=2kB&c=1MB", false)], ["1MB", "500"]);
    assert_eq!(converted("classes=a:1:zipf:1:100:1kB;b:1:zipf:1:100:9kB&c=20", true), "100kB");
}
