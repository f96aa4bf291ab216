use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use miniz_oxide::deflate::compress_to_vec;
use proptest::prelude::*;

use super::*;
use crate::tests::{cases, scenario};

/// It has every field of version 1. Neither it nor its code may change.
const VERSION_1: &str = include_str!("../../../tests/released/lesson-1.txt");
const CODE_1: &str = include_str!("../../../tests/released/lesson-1.code");

fn of_version_1() -> Lesson {
    let first = Step {
        title: "Frames <b>& faults</b>".into(),
        id: "frames".into(),
        source: "Chapter 10".into(),
        link: "view=step&slots=3&pair=fifo,lru,opt&sequence=7 0 1 2 0 3&guess=on".into(),
        chart: "faults".into(),
        shows_tiles: true,
        question: "Who goes?".into(),
        note: "A long line that an editor has wrapped. Hint: α ≥ 1.\nAnother paragraph.\nStep: is no field here."
            .into(),
    };
    let second = Step { link: "v=1&alpha=0.8&loop=inf".into(), ..Step::default() };
    Lesson { title: "Week 3: paging".into(), about: "For Monday.".into(), steps: vec![first, second] }
}

fn fault(text: &str) -> String {
    Packed::of_text(text).unwrap_err()
}

#[test]
fn version_1_opens_whole_from_its_file_and_from_its_link() {
    assert_eq!(Lesson::open(VERSION_1), Ok(of_version_1()));
    assert_eq!(Packed::of_code(CODE_1).unwrap().lesson, of_version_1());
    let at = |rest: &str| scenario(&format!("https://example.org/#v=1&lesson={}{rest}", CODE_1.trim()));
    assert_eq!((at("").walk.slots, at("&example=2").traffic.alpha), (3, 0.8));
    // With keys of its own, a link is where the sliders were left.
    assert_eq!(at("&example=2&alpha=2").without_page(), scenario("alpha=2"));
    assert_eq!(scenario(&at("&example=2").to_link()), at("&example=2"));
}

#[test]
fn it_opens_as_editors_save_it() {
    let wide =
        |order: fn(u16) -> [u8; 2]| format!("\u{feff}{VERSION_1}").encode_utf16().flat_map(order).collect::<Vec<u8>>();
    let indented: String = VERSION_1.lines().map(|line| format!("\t{line}  \r\n")).collect();
    let narrow = [
        format!("\u{feff}\n{indented}"),
        VERSION_1.replace('\n', "\r"),
        VERSION_1.replace("Link:", "LINK :").replace("\nStep:", "\nStep 2:"),
    ];
    for bytes in narrow.map(String::into_bytes).into_iter().chain([wide(u16::to_le_bytes), wide(u16::to_be_bytes)]) {
        assert!(resembles(&bytes));
        assert_eq!(Lesson::open(&decode(&bytes).unwrap()), Ok(of_version_1()));
    }
    assert!(decode(b"hitcurve lesson 1\nTitle: caf\xe9").unwrap_err().contains("UTF-8") && !resembles(b"key,size"));
}

#[test]
fn a_step_has_the_scenario_of_its_address_however_often_it_is_saved() {
    for fragment in ["n=5&hide=a#b", "n=5&hide=http://a", "n=5 &mode=present", " mode=present&n=5"] {
        let address = format!("https://example.org/#{fragment}");
        let lesson = Lesson::open(&format!("hitcurve lesson 1\nStep:\nLink: {address}\n")).unwrap();
        assert_eq!(lesson.steps[0].scenario(), link::read(&address).0.without_page(), "{fragment}");
        assert_eq!(Lesson::open(&lesson.to_text()), Ok(lesson));
    }
}

#[test]
fn damage_is_named() {
    for (from, to, cause) in [
        ("lesson 1", "lesson 2", "version 1, not “2”"),
        ("hitcurve lesson 1", "", "first line"),
        ("Chart:", "Chrat:", "line 9, “Chrat: faults”"),
        ("Hint:", "Questoin:", "misspelt Question"),
        ("Chart:", "Figure:", "must begin with one of"),
        ("slots=3", "slots=99", "step 1 is damaged (slots"),
        ("Step:\n", "", "second Link"),
        ("Link: view", "Note: view", "step 1 has no Link"),
        ("alpha=0.8", "data=file", "step 2 is damaged"),
        ("alpha=0.8", "pin=lesson%3Dx", "cannot have a lesson"),
    ] {
        assert!(fault(&VERSION_1.replace(from, to)).contains(cause), "{}", fault(&VERSION_1.replace(from, to)));
    }
    let cut = format!("lesson={}&example=2&n=5", &CODE_1[..100]);
    let (opened, faults) = crate::library::open_link(Scenario::default(), &cut);
    assert!(opened == scenario("n=5") && faults.len() == 1 && faults[0].message().contains("cut short"));
}

#[test]
fn the_limits_are_100_steps_and_200_kb_unpacked() {
    let of_steps = |steps: usize| "hitcurve lesson 1\n".to_string() + &"Step:\nLink: n=5\n".repeat(steps);
    let of_bytes =
        |bytes: usize| (of_steps(1) + "Note: ").chars().chain(std::iter::repeat('x')).take(bytes).collect::<String>();
    let by_code = |text: &str| Packed::of_code(&URL_SAFE_NO_PAD.encode(compress_to_vec(text.as_bytes(), 6)));
    for open in [Packed::of_text, by_code] {
        for text in [of_steps(100), of_bytes(200_000)] {
            assert!(Packed::of_code(&open(&text).unwrap().code).is_ok());
        }
        for (text, cause) in [(of_steps(0), "no step"), (of_steps(101), "101 steps"), (of_bytes(200_001), "200 kB")] {
            assert!(open(&text).unwrap_err().contains(cause));
        }
    }
    assert!(by_code(&"\n".repeat(20_000_000)).unwrap_err().contains("200 kB"));
}

proptest! {
    #![proptest_config(cases(400))]

    #[test]
    fn any_words_come_back_as_they_were(title in "([a-z:<é] ?){0,5}[a-z]", lines in prop::collection::vec("(Step: |Link:|#|hitcurve lesson 2)?[a-z猫]{1,4}", 1..5)) {
        let step = Step { title: title.clone(), link: "n=5".into(), note: lines.join("\n\n"), question: lines.join("\n"), ..Step::default() };
        let lesson = Lesson { title, about: lines.join("\n"), steps: vec![step; 2] };
        prop_assert_eq!(Packed::of_code(&Packed::of_text(&lesson.to_text()).unwrap().code).unwrap().lesson, lesson);
    }

    #[test]
    fn a_changed_letter_of_a_link_is_never_misread(at in 0..CODE_1.trim().len(), letter in "[A-Za-z0-9_!-]?") {
        let mut code = CODE_1.trim().to_string();
        code.replace_range(at..=at, &letter);
        prop_assert!(Packed::of_code(&code).ok().is_none_or(|packed| packed.lesson == of_version_1()));
    }
}
