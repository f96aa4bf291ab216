use proptest::prelude::*;

use super::quiz::{Guess, Quiz};
use super::*;
use crate::engine::Results;
use crate::scenario::typed::{self, Quantity};
use crate::scenario::{Scenario, sequence};
use crate::tests::{self, cases, figure, plan, scenario};

const SILBERSCHATZ: &str = "view=step&slots=3&sequence=7 0 1 2 0 3 0 4 2 3 0 3 2 1 2 0 1 7 0 1";

fn faults(link: &str) -> Vec<usize> {
    walk(&plan(&format!("{link}&step=2000"))).sides.iter().map(Side::faults).collect()
}

fn on_the_page(link: &str) -> Report {
    crate::view::report(&scenario(link), &mut Work::watched(&Results::new()))
}

#[test]
fn the_textbooks_strings_have_the_textbooks_faults() {
    assert_eq!(faults(&format!("{SILBERSCHATZ}&pair=fifo,lru,OPT")), [15, 12, 9]);
    // Stallings, who leaves out the three faults that fill the frames, has 3, 4, 6 and 5.
    assert_eq!(faults("slots=3&sequence=2 3 2 1 5 2 4 5 3 2 5 2&pair=opt,lru,fifo,clock-set"), [6, 7, 9, 8]);
    // Arpaci-Dusseau and Arpaci-Dusseau have 6, 4 and 6 hits.
    assert_eq!(faults("slots=3&sequence=0,1,2,0,1,3,0,3,1,2,1&pair=opt,fifo,lru"), [5, 7, 5]);
    let answer = tests::report(&format!("{SILBERSCHATZ}&pair=fifo,lru,opt&step=20")).answer.text();
    assert_eq!(answer, "After 20 requests, FIFO has 15 faults, LRU has 12 and OPT (Belady) has 9.");
}

#[test]
fn the_table_is_the_one_in_the_book() {
    let csv = table(&plan(&format!("{SILBERSCHATZ}&pair=fifo,opt"))).to_csv();
    let expected = "policy,frame,7,0,1,2,0,3,0,4,2,3,0,3,2,1,2,0,1,7,0,1,faults\n\
        FIFO,1,7,7,7,2,2,2,2,4,4,4,0,0,0,0,0,0,0,7,7,7,\n\
        FIFO,2,,0,0,0,0,3,3,3,2,2,2,2,2,1,1,1,1,1,0,0,\n\
        FIFO,3,,,1,1,1,1,0,0,0,3,3,3,3,3,2,2,2,2,2,1,\n\
        FIFO,fault,F,F,F,F,,F,F,F,F,F,F,,,F,F,,,F,F,F,15\n\
        OPT (Belady),1,7,7,7,2,2,2,2,2,2,2,2,2,2,2,2,2,2,7,7,7,\n";
    assert!(csv.starts_with(expected), "{csv}");
}

#[test]
fn names_stay_text_and_a_worksheet_has_no_answers() {
    let table = table(&plan("slots=2&sequence=%3D1+1 a<b%26c a<b%26c x"));
    assert!(table.to_csv().starts_with("policy,frame,'=1+1,a<b&c,"));
    let [filled, blank] = [false, true].map(|is_blank| crate::chart::frames::to_svg(&table, is_blank));
    assert!(!filled.contains("a<b") && filled.contains("LRU: 3 faults"));
    assert_eq!((filled.matches("a&lt;b&amp;c").count(), blank.matches("a&lt;b&amp;c").count()), (10, 4));
    assert!(!blank.contains("3 faults") && !blank.contains("\nF\n") && filled.contains("\nF\n"));
}

#[test]
fn a_string_is_read_as_it_is_printed_and_letters_as_they_always_were() {
    for (text, names) in [
        ("7, 0, 1, 7.", "7 0 1 7"),
        ("[10, 007; 7]", "10 007 7"),
        ("['cat', 'dog']", "cat dog"),
        ("home /cart Home", "home /cart Home"),
        ("xyzx", "x y z x"),
        ("ab, c D", "A B C D"),
        ("\"bad\" \"cab\"", "bad cab"),
        ("猫 犬 猫", "猫 犬 猫"),
    ] {
        assert_eq!(sequence::names(&sequence::parse(text).unwrap()).join(" "), names);
    }
    for (text, cause) in [("1 ".repeat(2001), "2001"), ("1".repeat(41), "spaces"), ("1 \u{7}".into(), "request 2")] {
        assert!(sequence::parse(&text).unwrap_err().contains(cause));
    }
    let first_reading = |text: &str| typed::read(text, Quantity::Requests).readings.remove(0).words;
    assert_eq!(first_reading("70120"), "5 requests (7, 0, 1, 2…)");
    for printed in ["7-0-1", "7->0->1", "7 -> 0 -> 1", "7, 0, and 1."] {
        assert_eq!(first_reading(printed), "3 requests (7, 0, 1)");
    }
    assert_eq!(first_reading("bad cab bad"), "3 requests (bad, cab, bad)");
    assert!(Scenario::from_link("pair=lru").is_err() && Scenario::from_link("slots=17").is_err());
}

#[test]
fn the_anomaly_is_seen_and_named_and_no_zipf_line_is_drawn() {
    for string in ["1 2 3 4 1 2 5 1 2 3 4 5", "ABCDABEABCDE"] {
        let report = on_the_page(&format!("view=step&slots=3&pair=fifo,lru&sequence={string}"));
        let chart = figure(&report, "faults");
        let ys = |line: &Line| line.points.iter().map(|point| point.y as u32).collect::<Vec<_>>();
        assert_eq!(chart.lines.iter().map(ys).collect::<Vec<_>>(), [[12, 12, 9, 10, 5, 5], [12, 12, 10, 8, 5, 5]]);
        assert!(chart.caption.ends_with("anomaly: FIFO has 9 faults with 3 frames, and 10 with 4."));
        assert!(report.figures[0].lines.len() == 2 && !report.sentences().concat().contains("Zipf"));
    }
}

#[test]
fn a_walk_shows_evictions_and_stale_copies_and_leaves_out_what_it_cannot_show() {
    let walked = |rest: &str| walk(&plan(&format!("slots=2&pair=lru,fifo&{rest}")));
    let both = walked("sequence=ABAC&step=4");
    assert_eq!(both.event(&both.sides[0]).unwrap(), "C misses. B goes: it was requested longest ago.");
    assert_eq!(both.sides[1].evicted, [0]);
    let outcomes = [Outcome::Miss, Outcome::Hit, Outcome::Hit, Outcome::Stale];
    assert_eq!(walked("sequence=AAAA&step=4&f=3").sides[0].outcomes, outcomes);
    assert_eq!(walked("step=50&life=9&burst=0.5&loop=30&idle=2"), walked("step=50"));
    let [plain, asked] = ["step=50", "step=50&guess=on"].map(|rest| walked(rest).sides.remove(0));
    assert_eq!((plain.outcomes, plain.evicted, plain.insides), (asked.outcomes, asked.evicted, asked.insides));
}

#[test]
fn a_quiz_scores_first_tries_and_says_who_has_looked() {
    let at = |step: usize| walk(&plan(&format!("slots=2&sequence=ABACB&step={step}&guess=on")));
    let mut quiz = Quiz::default();
    let answer = |quiz: &mut Quiz, step: usize, guesses: [Guess; 2]| {
        assert!(!quiz.guess(&at(step), 0, guesses[0]) && quiz.guess(&at(step), 1, guesses[1]));
        quiz.mark(&at(step + 1));
        [0, 1].map(|index| quiz.verdict(index).unwrap().0)
    };
    let [a_goes, b_goes] = [0, 1].map(|object| Guess::Miss(Some(object)));
    assert_eq!(answer(&mut quiz, 3, [b_goes, b_goes]), [true, false]);
    assert_eq!(answer(&mut quiz, 3, [a_goes, a_goes]), [false, true]);
    assert_eq!(quiz.score(&at(4)), "1 of 2 right");
    quiz.follow(&at(5));
    assert_eq!(quiz.verdict(0), None);
    assert!(!quiz.guess(&at(5), 0, Guess::Hit) && !quiz.guess(&at(5), 1, Guess::Hit));
    answer(&mut quiz, 4, [a_goes, Guess::Hit]);
    assert_eq!(quiz.score(&at(5)), "3 of 4 right, after a look at 2 answers");

    let hidden = "view=step&slots=2&sequence=ABACB&step=3&guess=on";
    assert_eq!((on_the_page(hidden).figures.len(), table(&plan(hidden)).blocks[0].columns.len()), (1, 3));
}

#[test]
fn a_quiz_takes_any_victim_that_is_as_good_and_counts_a_sorted_board_as_a_look() {
    let at = |rest: &str| walk(&plan(&format!("slots=3&pair=opt,random&sequence=1,2,3,4,1,2,5,1,2,3,4,5&{rest}")));
    let (before, after) = (at("step=9&guess=on"), at("step=10&guess=on"));
    assert_eq!(after.event(&after.sides[0]).unwrap(), "Page 3 misses. Page 1 goes: it is never needed again.");
    let has_random_hit = after.sides[1].outcomes[9] == Outcome::Hit;
    for (victim, is_right) in [(0, true), (1, true), (4, false)] {
        let mut quiz = Quiz::default();
        quiz.follow(&at("step=9"));
        (0..2).for_each(|index| _ = quiz.guess(&before, index, Guess::Miss(Some(victim))));
        quiz.mark(&after);
        assert_eq!([0, 1].map(|index| quiz.verdict(index).unwrap().0), [is_right, !has_random_hit]);
        assert!(quiz.score(&after).ends_with("after a look at 2 answers"));
    }
}

#[test]
fn clock_s_bits_and_hand_are_those_in_stallings_figure() {
    let worksheet = crate::chart::frames::to_svg(&table(&plan("sequence=1 2&pair=clock,clock-set")), true);
    assert!(["0", "1"].iter().all(|bit| worksheet.contains(&format!("which is {bit} for a new object"))));
    let block = table(&plan("slots=3&sequence=2 3 2 1 5 2 4 5 3 2 5 2&pair=clock-set,lru")).blocks.remove(0);
    let column = |place: usize| {
        let column = &block.columns[place];
        (column.frames.iter().flatten().map(|held| held.mark).collect::<Vec<_>>(), column.hand.unwrap())
    };
    assert_eq!([0, 3, 4, 8].map(column), [(vec![1], 1), (vec![1, 1, 1], 0), (vec![1, 0, 0], 1), (vec![1, 0, 0], 1)]);
}

#[test]
fn what_no_textbook_assumes_is_said_on_the_page_and_on_the_sheets() {
    let link = |rest: &str| format!("view=step&slots=3&sequence=1,2,3,4,2,1,5,6,2,1,2,3,7,6,3,2,1,2,3,6&{rest}");
    assert_eq!(faults(&link("pair=lfu,opt")), [9, 11]);
    for (rest, warning, rule) in [
        ("pair=lfu,opt", "LFU may leave a page out", "only in place of a lower count"),
        ("pair=lru,opt&f=3", "goes stale", "stale 3 requests after"),
        ("pair=lru,opt&rate=2&f=2s", "goes stale", "stale 4 requests after"),
        ("pair=lru,opt&f=1%2B2*rank", "goes stale", "1 + 2 × its rank"),
    ] {
        assert!(on_the_page(&link(rest)).warnings.concat().contains(warning), "{rest}");
        let sheets = [false, true].map(|is_blank| crate::chart::frames::to_svg(&table(&plan(&link(rest))), is_blank));
        assert!(sheets.iter().all(|sheet| sheet.contains(rule)), "{rest}");
    }
    let plain = link("pair=fifo,clock-set,opt");
    assert!(on_the_page(&plain).warnings.is_empty() && table(&plan(&plain)).rules.is_empty());
}

proptest! {
    #![proptest_config(cases(150))]

    #[test]
    fn an_object_keeps_its_frame_under_every_policy(pages in prop::collection::vec(0..20u8, 1..60), slots in 1..=16u32, f in prop::sample::select(&["inf", "4", "1+rank"][..])) {
        let string: Vec<String> = pages.iter().map(u8::to_string).collect();
        for policy in Policy::simulated() {
            let link = format!("slots={slots}&f={f}&sequence={}&pair={},opt&step=99", string.join(","), policy.name());
            let walk = walk(&plan(&link));
            let (side, optimum) = (&walk.sides[0], &walk.sides[1]);
            let frame_of = |place: usize, object: usize| side.columns[place].frames.iter().position(|held| held.is_some_and(|held| held.object == object));
            for place in 1..pages.len() {
                for object in 0..walk.names.len() {
                    let (before, after) = (frame_of(place - 1, object), frame_of(place, object));
                    prop_assert!(after.is_none() || after == before || (before.is_none() && object == walk.requests[place]));
                }
                prop_assert!(side.columns[place].is_fault || frame_of(place - 1, walk.requests[place]).is_some());
            }
            prop_assert_eq!(side.columns[pages.len() - 1].frames.iter().flatten().count(), side.lives_left.len());
            // Only a policy that may refuse an object can do better.
            let admits_all = side.columns.iter().enumerate().all(|(place, _)| frame_of(place, walk.requests[place]).is_some());
            prop_assert!(admits_all || policy.may_refuse(), "{policy:?}");
            prop_assert!(optimum.faults() <= side.faults() || rules::beaten_optimum(&plan(&link)).is_some());
            prop_assert!(f != "inf" || !admits_all || optimum.faults() <= side.faults());
        }
    }

    #[test]
    fn any_string_is_spelled_so_that_it_reads_the_same(text in "[a-cm-nA1 ,.'\"(é]{0,12}") {
        if let Ok(spelled) = sequence::parse(&text) {
            prop_assert_eq!(sequence::names(&spelled), sequence::names(&text));
        }
    }
}
