//! Numbers as the page shows them.

use super::format;

#[test]
fn numbers_are_shown_plainly() {
    assert_eq!(
        [0.403104, 0.999987, 0.0011737, 1.0, 3e-9].map(|share| format::percent(share, 4)),
        ["40.31%", "99.9987%", "0.12%", "100%", "3×10⁻⁹"]
    );
    assert_eq!([999_999.0, 1500.0, 12.0].map(|value| format::compact(value, 3)), ["1M", "1.5k", "12"]);
    assert_eq!([67_108_864.0, 5e11].map(format::bytes), ["64 MiB", "500 GB"]);
}

#[test]
fn a_range_holds_its_estimate_and_keeps_under_its_cap() {
    assert_eq!(format::range(0.861, 0.87, 0.892, 1.0), "86% to 89%");
    assert_eq!(format::range(0.4754, 0.4754, 0.52, 1.0), "47.5% to 52.0%");
    assert_eq!(format::range(0.40, 0.45, 0.476, 0.476), "40.0% to 47.6%");
}

#[test]
fn the_least_that_will_do_is_rounded_up() {
    assert_eq!([18.01, 18.0, 99.1, 0.0].map(|value| super::format::round_up(value, 2)), [19.0, 18.0, 100.0, 0.0]);
    assert_eq!([600.0, 600.1, 0.0011].map(super::format::duration_at_least), ["10 min", "10.1 min", "1.1 ms"]);
}

#[test]
fn zero_is_spelled_without_a_sign() {
    assert_eq!(format::exact(-0.0), "0");
}
