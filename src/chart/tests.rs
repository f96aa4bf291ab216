use proptest::prelude::*;

use super::export::{Format, Layout, Sheet};
use super::ticks::ticks;
use super::*;
use crate::report::{Axis, Colour, Figure, Line, Marker, Point, Role, Stroke, Style, Unit};
use crate::tests::cases;

fn labels(axis: &Axis) -> Vec<String> {
    ticks(axis, 6.0).into_iter().map(|(_, label)| label).collect()
}

#[test]
fn ticks_are_round_and_a_short_log_range_has_some() {
    assert_eq!(labels(&Axis::log("c", "", Unit::Count).over(1.0, 1e6)), ["1", "10", "100", "1k", "10k", "100k", "1M"]);
    assert_eq!(
        labels(&Axis::log("c", "", Unit::Count).over(2000.0, 8000.0)),
        ["2k", "3k", "4k", "5k", "6k", "7k", "8k"]
    );
    assert_eq!(labels(&Axis::share("h", "")), ["0%", "20%", "40%", "60%", "80%", "100%"]);
}

#[test]
fn a_line_is_clipped_and_not_clamped() {
    let frame = Frame { left: 0.0, top: 0.0, right: 10.0, bottom: 10.0 };
    let [from, to] = frame.clip((5.0, 5.0), (25.0, 15.0)).unwrap();
    assert_eq!(from, (5.0, 5.0));
    assert!((to.0 - 10.0).abs() < 0.02 && (to.1 - 7.5).abs() < 0.02);
    assert_eq!(frame.clip((-5.0, 5.0), (-1.0, 8.0)), None);
}

#[test]
fn an_exported_sheet_keeps_text_as_text() {
    let line = Line::new("a", "<img src=x>", Colour::Blue.dashed(), [Point::at(1.0, 0.2), Point::at(9.0, 0.7)]);
    let mut figure =
        Figure::new("f", "Title", Axis::log("x", "X", Unit::Count), Axis::linear("y", "Y", Unit::Share), vec![line])
            .in_role(Role::Main);
    figure.fit();
    let svg = Sheet::new(&figure, "a mix of <script>&", Layout::default()).to_svg();
    assert!(svg.starts_with("<svg width=\"960\"") && svg.contains("Title"));
    assert!(svg.contains("&lt;img src=x&gt;") && svg.contains("&lt;script&gt;&amp;") && !svg.contains("<img"));
}

proptest! {
    #![proptest_config(cases(500))]

    #[test]
    fn any_range_has_distinct_ticks(start in -4.0..12.0f64, span in -6.0..12.0f64, log: bool) {
        let min = 10f64.powf(start);
        let axis = Axis { log, ..Axis::linear("x", "", Unit::Plain) }.over(min, min * (1.0 + 10f64.powf(span)));
        let mut labels = labels(&axis);
        let count = labels.len();
        labels.dedup();
        prop_assert!((2..=14).contains(&count) && labels.len() == count, "{:?}", labels);
    }
}

#[test]
fn both_axes_say_what_they_count() {
    let x = Axis::log("c", "Cache size C", Unit::Count).counting("objects").over(1.0, 100.0);
    let y = Axis::log("f", "Freshness F", Unit::Plain).counting("seconds").over(1.0, 100.0);
    let svg = Sheet::new(&Figure::new("map", "Title", x, y, Vec::new()), "", Layout::default()).to_svg();
    assert!(svg.contains("Cache size C, in objects") && svg.contains("Freshness F, in seconds"));
}

#[test]
fn a_time_axis_reads_as_a_clock_does() {
    let labels =
        |axis: Axis, wanted: f64| ticks(&axis, wanted).into_iter().map(|tick| tick.1).collect::<Vec<_>>().join(", ");
    let (log, linear) = (Axis::log("f", "F", Unit::Seconds), Axis::linear("f", "F", Unit::Seconds));
    assert_eq!(labels(log.clone().over(0.01, 1e6), 5.0), "1 s, 1 min, 1 h, 1 day");
    assert_eq!(labels(log.clone().over(1.0, 1e5), 10.0), "1 s, 10 s, 1 min, 10 min, 1 h, 1 day");
    assert_eq!(labels(log.over(200.0, 280.0), 3.0), "3.5 min, 4 min, 4.5 min");
    assert_eq!(labels(linear.over(0.0, 14_400.0), 4.0), "0 h, 1 h, 2 h, 3 h, 4 h");
}

#[test]
fn a_line_is_not_drawn_across_a_missing_value() {
    let strokes = |sought: &[f64]| {
        let points = [1.0, 2.0, 4.0, 5.0].map(|x| Point::at(x, x / 10.0));
        let line = Line::new("a", "", Colour::Blue.trail(Marker::Circle), points).sought_at(sought.iter().copied());
        let x = Axis::linear("x", "", Unit::Count).over(0.0, 6.0);
        let figure = Figure::new("f", "", x, Axis::share("y", ""), vec![line]);
        Sheet::new(&figure, "", Layout::default()).to_svg().matches("<polyline").count()
    };
    assert!(strokes(&[1.0, 2.0, 3.0, 4.0, 5.0]) > strokes(&[]));
    assert_eq!(strokes(&[0.0, 1.0, 2.0, 4.0, 5.0, 6.0]), strokes(&[]));
}

#[test]
fn names_stand_at_their_lines_ends_and_make_room_for_each_other() {
    use crate::report::{Axis, Colour, Figure, Line, Point};
    let line =
        |first: f64, last: f64| Line::new("", "", Colour::Blue.solid(), [Point::at(0.0, first), Point::at(1.0, last)]);
    let lines = vec![line(0.0, 0.0), line(0.1, 1.0), line(0.5, 0.5), line(0.9, 1.0)];
    let figure = Figure::new("", "", Axis::share("", ""), Axis::share("", ""), lines);
    let frame = super::Frame { left: 0.0, top: 0.0, right: 100.0, bottom: 200.0 };
    assert_eq!(super::names_at_ends(&figure, frame, |_| 20.0), [(3, 70.0), (1, 0.0), (2, 50.0), (0, 0.0)]);
}

fn three_colours() -> Figure {
    let line = |(colour, y): (Colour, f64)| {
        Line::new(format!("{y}"), format!("At {y}"), colour.solid(), [Point::at(0.0, y), Point::at(1.0, y)])
    };
    let lines = [(Colour::Blue, 0.2), (Colour::Red, 0.5), (Colour::Green, 0.8)].map(line);
    Figure::new("f", "Its title", Axis::share("x", "Across"), Axis::share("y", "Up"), lines.into())
        .with_cursor(0.5, "HERE")
}

#[test]
fn a_sheet_has_its_formats_size_and_only_the_parts_that_are_wanted() {
    let svg = |layout: Layout| Sheet::new(&three_colours(), "Its parameters", layout).to_svg();
    let has = |layout: Layout| {
        ["Its title", "Its parameters", "HERE", "Up", "At 0.8"].map(|words| svg(layout).contains(words))
    };
    let all = Layout::default();
    assert_eq!(has(all), [true; 5]);
    assert_eq!(has(Layout { has_title: false, ..all }), [false, true, true, true, true]);
    let bare = Layout { format: Format::Column, has_subtitle: false, has_marker: false, ..all };
    assert_eq!(has(bare), [true, false, false, true, true]);
    assert!(svg(bare).starts_with("<svg width=\"336\""));
    assert!(svg(Layout { format: Format::Slide, ..all }).starts_with("<svg width=\"1280\" height=\"720\""));
}

#[test]
fn exported_lines_differ_in_more_than_colour() {
    let svg = Sheet::new(&three_colours(), "", Layout::default()).to_svg();
    // A dash is a stroke of its own.
    let strokes = [Colour::Blue, Colour::Red, Colour::Green]
        .map(|colour| svg.to_lowercase().matches(&format!("stroke=\"{}\"", export::THEME.css(colour))).count());
    assert!(10 * strokes[0] < strokes[1] && strokes[1] < strokes[2], "{strokes:?}");
}

#[test]
fn a_tag_stands_at_its_lines_end_or_where_that_has_parted_from_the_others() {
    let places = |ends: [f64; 2]| {
        let line = |(tag, start, end): (&str, f64, f64)| Line {
            tag: Some(tag.into()),
            ..Line::new(tag, "", Colour::Blue.solid(), [Point::at(0.0, start), Point::at(1.0, end)])
        };
        let lines = [("LOW", 0.1, ends[0]), ("HIGH", 0.9, ends[1])].map(line);
        let figure = Figure::new("", "", Axis::share("", ""), Axis::share("", ""), lines.into());
        let svg = Sheet::new(&figure, "", Layout::default()).to_svg();
        ["LOW", "HIGH"].map(|tag| {
            let element = svg[..svg.find(tag).unwrap()].rsplit("<text").next().unwrap();
            let number = |place: usize| element.split('"').nth(place).unwrap().parse::<f64>().unwrap();
            (number(1) / surface::OVERSAMPLING / 960.0, number(3))
        })
    };
    for (ends, least_x) in [([0.1, 0.9], 0.9), ([0.5, 0.5], 0.7)] {
        let [low, high] = places(ends);
        assert!(low.0 > least_x && high.0 > least_x && high.1 < low.1, "{low:?} {high:?}");
    }
}

#[test]
fn a_tag_that_could_be_taken_for_another_line_s_is_left_to_the_legend() {
    let mut figure = three_colours();
    figure.lines[1].points = figure.lines[0].points.clone();
    figure.lines.iter_mut().zip(["ONE", "TWO", "APART"]).for_each(|(line, tag)| line.tag = Some(tag.into()));
    let svg = Sheet::new(&figure, "", Layout::default()).to_svg();
    assert_eq!(["ONE", "TWO", "APART", "At 0.2"].map(|words| svg.contains(words)), [false, false, true, true]);
}

#[test]
fn a_tag_hides_no_other_line_of_its_own_scenario() {
    let line = |shift: f64| Line {
        tag: Some("TAG".into()),
        ..Line::new("", "", Colour::Blue.solid(), [Point::at(0.0, 0.3 + shift), Point::at(1.0, 0.3 + shift)])
    };
    // The first has no room between its neighbours, so the tag goes above the highest.
    let figure = Figure::new("", "", Axis::share("", ""), Axis::share("", ""), [0.0, 0.012, -0.012].map(line).into());
    let alone = Figure { lines: vec![line(0.012)], ..figure.clone() };
    let [among_others, alone] = [figure, alone].map(|figure| {
        let svg = Sheet::new(&figure, "", Layout::default()).to_svg();
        let element = svg[..svg.find("TAG").unwrap()].rsplit("<text").next().unwrap();
        element.split('"').nth(3).unwrap().to_string()
    });
    assert_eq!(among_others, alone);
}
