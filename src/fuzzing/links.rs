//! A link or a lesson that has been read is valid, can be written and read again, and has a report.

use crate::engine::{Results, Work};
use crate::scenario::lesson::{self, Lesson, Packed};
use crate::scenario::{Scenario, link};
use crate::{library, view};

/// The bytes are taken for a lesson's file if they begin as one, and otherwise for a link.
pub fn check(bytes: &[u8]) {
    if !lesson::resembles(bytes) {
        check_link(&String::from_utf8_lossy(bytes));
    } else if let Ok(text) = lesson::decode(bytes) {
        check_lesson(&text);
    }
}

fn check_link(text: &str) {
    let (scenario, faults) = library::open_link(Scenario::default(), text);
    assert!(faults.iter().all(|fault| !fault.message().is_empty()));
    assert_eq!(scenario.check(), Ok(()));

    let written = link::write(&scenario);
    let (again, faults) = link::read(&written);
    assert_eq!(faults, [], "{written}");
    assert_eq!(link::write(&again), written);

    check_report(&scenario, &written);
}

fn check_report(scenario: &Scenario, link: &str) {
    let report = view::report(scenario, &mut Work::watched(&Results::new()));
    let mut words = report.sentences();
    words.extend(report.facts.iter().flat_map(|facts| facts.rows.concat()));
    for figure in &report.figures {
        for axis in [&figure.x, &figure.y] {
            assert!(axis.min.is_finite() && axis.max.is_finite() && axis.min < axis.max, "{link}: {axis:?}");
        }
        words.extend([figure.title.clone(), figure.caption.clone()]);
        words.extend(figure.rules.iter().map(|rule| rule.label.clone()));
        words.extend(figure.lines.iter().filter_map(|line| line.note.clone()));
    }
    // A class or a page may have that name.
    if !link.contains("NaN") {
        assert_eq!(words.iter().find(|text| text.contains("NaN")), None, "{link}");
    }
}

fn check_lesson(text: &str) {
    let Ok(lesson) = Lesson::read(text) else { return };
    assert_eq!(Lesson::read(&lesson.to_text()).as_ref(), Ok(&lesson));

    let Ok(packed) = Packed::of_text(text) else { return };
    assert_eq!(packed.lesson, lesson);
    assert_eq!(Packed::of_code(&packed.code).as_ref(), Ok(&packed));
    check_link(&packed.link());
}
