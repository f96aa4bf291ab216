mod claims;

use super::*;
use crate::tests::*;

#[test]
fn our_shelves_are_lessons_whose_steps_open_on_charts_that_exist() {
    for (text, shelf) in TEXTS.iter().zip(&*SHELVES) {
        assert_eq!(Lesson::open(text).as_ref(), Ok(shelf));
        assert_eq!(missing_chart(shelf), None);
        assert_eq!(Packed::of_text(&shelf.to_text()).unwrap().lesson, *shelf);
    }
    let mistyped = Lesson::open(&TEXTS[1].replace("Chart: faults", "Chart: fault")).unwrap();
    assert!(missing_chart(&mistyped).unwrap().ends_with("“fault”, and its view has only: running, faults."));
    for place in examples() {
        let step = place.step();
        assert_eq!(Place::of(&scenario(&place.scenario().to_link())).as_ref(), Some(&place), "{}", step.id);

        let is_guessed = step.scenario().page.guess;
        assert_eq!((sketch(step).is_none(), !step.question.is_empty()), (is_guessed, is_guessed), "{}", step.id);
        assert!(!step.note.contains("Drag") || !controls_named(&step.note).is_empty(), "{}", step.id);
    }
}

#[test]
fn a_note_knows_when_it_is_no_longer_about_the_page() {
    let written = "alpha=0.8&c=10&zoom=1,50";
    for (changes, expected) in [
        ("zoom=&scale=linear&guess=on&mode=present&step=9&example=ttl", Standing::AsWritten),
        ("view=misses&zoom=", Standing::OtherView),
        ("c=11", Standing::Moved),
        ("view=map&loop=5", Standing::Moved),
    ] {
        assert_eq!(standing(&scenario(written), &scenario(&format!("{written}&{changes}"))), expected, "{changes}");
    }
    assert_eq!(controls_named("A cache: drag C₂, or “Popular for”. Skew (α) can wait."), ["alpha", "life", "c2"]);
}

#[test]
fn a_clicker_goes_through_a_string_and_a_little_way_through_drawn_requests() {
    let clicked = |link: &str, is_forward| clicked_walk(&scenario(link), Some(2), is_forward);
    let typed = [2, 3, 4, 99]
        .map(|step| [true, false].map(|way| clicked(&format!("view=step&sequence=ABAC&step={step}"), way)));
    assert_eq!(typed, [[Some(3), None], [Some(4), Some(2)], [None, Some(3)], [None, Some(3)]]);
    assert_eq!(
        ["view=step&step=11", "view=step&step=12", "step=5"].map(|link| clicked(link, true)),
        [Some(12), None, None]
    );
}

#[test]
fn a_note_waits_for_the_last_request_that_is_guessed() {
    for (link, last) in [("view=step&sequence=ABACB", 5), ("view=step", 12)] {
        let written = scenario(&format!("{link}&step=2"));
        let asks = |rest: String| is_quizzing(&written, &scenario(&format!("{link}&{rest}")));
        assert!((0..last).all(|step| asks(format!("guess=on&step={step}"))) && asks("guess=on&view=why".into()));
        assert!(!asks(format!("guess=on&step={last}")) && !asks("step=3".into()));
    }
}

#[test]
fn a_step_is_found_as_it_was_left_and_after_an_edit() {
    let packed = |links: &[&str]| {
        let steps: String = links.iter().map(|link| format!("Step:\nLink: {link}\n")).collect();
        Packed::of_text(&format!("hitcurve lesson 1\n{steps}")).unwrap()
    };
    let [string, curve] = ["view=step&sequence=ABACB&guess=on", "n=50&guess=on"];
    let places: Vec<Place> = Course::Own(Arc::new(packed(&[string, curve]))).places().collect();
    assert_eq!((places[0].finished().walk.step, places[1].finished().page.guess), (5, false));
    let index_in = |links: &[&str]| places[1].within(packed(links)).map(|place| place.index);
    assert_eq!([index_in(&[curve, string]), index_in(&[curve, curve]), index_in(&[string])], [Some(0), Some(1), None]);
}
