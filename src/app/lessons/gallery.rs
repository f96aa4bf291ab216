//! The shelves: ours, and the lesson that a link or a file has brought.

use leptos::prelude::*;

use super::draft::Draft;
use super::player;
use crate::app::lean;
use crate::app::report::Disclosure;
use crate::app::state::State;
use crate::chart;
use crate::view::lessons::{self, Course, FIRST_PAPER, Place, SHELVES};

/// Draws the small charts one to a task, so that the dialog opens at once.
fn sketch_next(mut waiting: Vec<(Place, RwSignal<String>)>, dark: bool) {
    let draw = move || {
        if let Some((place, sketch)) = waiting.pop().filter(|(_, sketch)| !sketch.is_disposed()) {
            sketch
                .set(lessons::sketch(place.step()).map(|figure| chart::thumbnail(&figure, dark)).unwrap_or("?".into()));
            sketch_next(waiting, dark);
        }
    };
    set_timeout(draw, std::time::Duration::ZERO);
}

fn shelves(courses: Vec<Course>) -> impl IntoView {
    let (state, draft) = (State::get(), Draft::get());
    let mut sketches = Vec::new();
    let mut tile = |place: Place| {
        // The markup is the project's own, and has no text in it.
        let (sketch, step) = (RwSignal::default(), place.step().clone());
        sketches.insert(0, (place.clone(), sketch));
        let figure = step.source.rsplit(", ").next().filter(|figure| !figure.is_empty()).map(String::from);
        let label = figure.unwrap_or(format!("Step {}", place.index + 1));
        view! {
            <li>
                <button data-example=step.id on:click=move |_| player::open(state, &place)>
                    <span class="sketch" aria-hidden="true" inner_html=sketch></span>
                    <small>{label}</small>
                    {step.title}
                </button>
            </li>
        }
    };
    let shelf = |course: Course| {
        let (title, about) = (course.lesson().title.clone(), course.lesson().about.clone());
        let tiles = course.clone().places().map(&mut tile).collect_view();
        let copy = move |_| {
            draft.append(course.lesson());
            draft.open();
        };
        view! {
            <section class="shelf">
                <h3>{title.clone()}</h3>
                <button class="link" aria-label=format!("Copy to your lesson: {title}") on:click=copy>
                    "Copy to your lesson"
                </button>
                <p class="hint">{about}</p>
                <ul>{tiles}</ul>
            </section>
        }
    };
    let shelves = courses.into_iter().map(shelf).collect_view();
    lean::effect(move || {
        state.views.track();
        sketch_next(sketches.clone(), state.theme.get().dark);
    });
    shelves
}

#[component]
pub fn Gallery() -> impl IntoView {
    let (state, draft) = (State::get(), Draft::get());
    let own = state.scenario.read_untracked().page.lesson.clone().map(Course::Own);
    let is_in_paper = lean::memo(move |_| {
        state.place.read().as_ref().is_some_and(|place| matches!(place.course, Course::Shelf(FIRST_PAPER..)))
    });
    let has_draft = !draft.lesson.read_untracked().steps.is_empty();
    let write = move |_| {
        draft.show_bar(true);
        draft.open();
    };
    let invitation = move || {
        view! {
            <div class="banner">
                <p>
                    {if has_draft {
                        format!("Your lesson has {}.", untrack(|| draft.summary()))
                    } else {
                        "Put your own scenarios in order, and share them as one link.".into()
                    }}
                </p>
                <button id="write-lesson" on:click=write>
                    {if has_draft { "Edit your lesson" } else { "Write a lesson" }}
                </button>
            </div>
        }
    };
    view! {
        {has_draft.then(invitation)}
        {shelves(own.into_iter().chain((0..FIRST_PAPER).map(Course::Shelf)).collect())}
        {(!has_draft).then(invitation)}
        <Disclosure title="The figures of five papers" id="papers" opens_when=is_in_paper>
            {shelves((FIRST_PAPER..SHELVES.len()).map(Course::Shelf).collect())}
        </Disclosure>
    }
}
