//! A sketch is scored once, against the curve that was asked for.

use crate::engine::{Results, Work};
use crate::tests::*;
use crate::view::guess::{Attempt, Cover};

/// Under equal popularity the curve is the plot's diagonal.
const DIAGONAL: &str = "alpha=0&n=1000&c=10&scale=linear&series=lru-che&errors=off&guess=on";

#[derive(Default)]
struct Page {
    attempt: Attempt,
    seen: Vec<u64>,
    opened: u32,
}

impl Page {
    /// What it says, with these keys changed.
    fn show(&mut self, changes: &str) -> String {
        let scenario = scenario(&format!("{DIAGONAL}&{changes}"));
        let report = crate::view::report(&scenario, &mut Work::new(&Results::new()));
        self.attempt.follow(&scenario, self.opened, report.figures.first(), &mut self.seen);
        self.attempt.apply(&scenario, report).sentences().join(" ")
    }

    fn sketch(&mut self, from: (f64, f64), to: (f64, f64)) -> String {
        self.show("");
        self.attempt.draw(from, to);
        self.attempt.reveal();
        self.show("")
    }
}

#[test]
fn a_score_stays_as_it_was_given_or_is_not_shown() {
    let mut page = Page::default();
    // A level line at the bottom is half the height off.
    let score = "Your guess was 50 percentage points off on average from “LRU, Che”.";
    assert!(page.sketch((0.0, 0.0), (1.0, 0.0)).contains(score));
    for changes in ["scale=log", "yscale=log", "c=500", "zoom=1,10"] {
        assert!(page.show(changes).contains(score), "{changes}");
    }
    for changes in ["y=miss", "alpha=1"] {
        assert!(!page.show(changes).contains("guess"), "{changes}");
    }
    assert!(page.show("x=alpha").contains("what does it look like?"));
    assert!(page.sketch((0.0, 0.0), (1.0, 1.0)).contains("after a look at the answer"));
}

#[test]
fn a_tap_has_no_score_and_another_axis_wipes_a_sketch() {
    assert!(Page::default().sketch((0.5, 0.5), (0.5, 0.5)).contains("so it has no score"));
    let mut page = Page::default();
    page.show("");
    page.attempt.draw((0.0, 0.0), (1.0, 1.0));
    page.show("scale=log");
    assert!(!page.attempt.is_whole());
}

#[test]
fn another_link_starts_hidden_and_other_views_wait() {
    let mut page = Page::default();
    page.sketch((0.0, 0.0), (1.0, 1.0));
    page.opened += 1;
    assert!(page.show("alpha=1").contains("what does it look like?"));

    let mut page = Page::default();
    assert_eq!(page.attempt.cover(&scenario("view=misses&guess=on")), Cover::Off, "no curve was asked for");
    page.show("");
    for view in ["misses", "map", "objects", "warmup", "levels", "why"] {
        assert!(page.show(&format!("view={view}")).starts_with("This view would give away"));
    }
    let mut honest = Page { attempt: page.attempt.clone(), seen: page.seen.clone(), opened: 0 };
    assert!(!honest.sketch((0.0, 0.0), (1.0, 1.0)).contains("after a look"));
    page.attempt.look_anyway();
    assert!(page.show("view=misses").contains('%'));
    assert!(page.sketch((0.0, 0.0), (1.0, 1.0)).contains("after a look"));
}
