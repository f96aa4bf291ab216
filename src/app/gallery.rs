//! The examples, and the notes of the one that is open.

use leptos::prelude::*;

use super::state::State;
use crate::chart;
use crate::scenario::Mode;
use crate::view::examples::{self, Example, LECTURE, SHELVES, Shelf};
use crate::view::guess::{Attempt, Cover};

fn open(state: State, example: &Example) {
    state.dialog.set(None);
    let mode = state.scenario.read_untracked().page.mode;
    state.open(example.scenario().with(|opened| opened.page.mode = mode), Vec::new());
    window().scroll_to_with_x_and_y(0.0, 0.0);
}

/// Draws the small charts one to a task, so that the dialog opens at once.
fn sketch_from(index: usize, sketches: Vec<RwSignal<String>>, dark: bool) {
    let Some((example, sketch)) = examples::all().nth(index).zip(sketches.get(index).copied()) else { return };
    let draw = move || {
        if !sketch.is_disposed() {
            sketch.set(example.sketch().map(|figure| chart::thumbnail(&figure, dark)).unwrap_or_default());
            sketch_from(index + 1, sketches, dark);
        }
    };
    set_timeout(draw, std::time::Duration::ZERO);
}

#[component]
pub fn Gallery() -> impl IntoView {
    let state = State::get();
    let sketches: Vec<RwSignal<String>> = examples::all().map(|_| RwSignal::default()).collect();
    let all = sketches.clone();
    Effect::new(move || sketch_from(0, all.clone(), state.theme.get().dark));
    let mut sketches = sketches.into_iter();
    let mut tile = move |example: &'static Example| {
        // The markup is the project's own, and has no text in it.
        let sketch = sketches.next().unwrap_or_default();
        view! {
            <li>
                <button data-example=example.id on:click=move |_| open(state, example)>
                    <span class="sketch" aria-hidden="true" inner_html=sketch></span>
                    <small>{example.place}</small>
                    {example.title}
                </button>
            </li>
        }
    };
    let shelf = move |shelf: &'static Shelf| {
        let tiles = shelf.examples.iter().map(&mut tile).collect_view();
        view! {
            <section class="shelf">
                <h3>{shelf.title}</h3>
                <p class="hint">{shelf.source}</p>
                <ul>{tiles}</ul>
            </section>
        }
    };
    SHELVES.iter().map(shelf).collect_view()
}

/// A clicker sends Page Down and Page Up, or the arrow keys. They go along a shelf of examples, and reveal a hidden
/// curve on the way.
pub fn follow_clicker(state: State) {
    window_event_listener(leptos::ev::keydown, move |event| {
        let scenario = state.scenario.get_untracked();
        let is_busy = event.default_prevented()
            || event.alt_key()
            || event.ctrl_key()
            || event.meta_key()
            || state.dialog.get_untracked().is_some();
        let is_in_control =
            event_target::<web_sys::Element>(&event).matches("input, select, textarea").unwrap_or(false);
        let offset: isize = match event.key().as_str() {
            _ if is_busy || scenario.page.mode != Mode::Present => return,
            "PageDown" => 1,
            "PageUp" => -1,
            "ArrowRight" if !is_in_control => 1,
            "ArrowLeft" if !is_in_control => -1,
            _ => return,
        };
        event.prevent_default();
        if offset > 0 && state.cover.get_untracked() == Cover::Curve {
            return state.attempt.update(Attempt::reveal);
        }
        let next = SHELVES.iter().find_map(|shelf| {
            let place =
                shelf.examples.iter().position(|example| Some(example.id) == scenario.page.example.as_deref())?;
            shelf.examples.get(place.checked_add_signed(offset)?)
        });
        next.into_iter().for_each(|example| open(state, example));
    });
}

/// Back and Next along the first lecture.
#[component]
fn Steps(place: Memo<Option<usize>>) -> impl IntoView {
    let state = State::get();
    let button = move |id: &'static str, name: &'static str, offset: isize| {
        let target = move || LECTURE.examples.get(place.get()?.checked_add_signed(offset)?);
        view! {
            <button
                id=id
                class:primary=offset.is_positive()
                aria-disabled=move || target().is_none().to_string()
                on:click=move |_| target().into_iter().for_each(|example| open(state, example))
            >
                {name}
            </button>
        }
    };
    view! {
        <Show when=move || {
            place.get().is_some()
        }>{button("lecture-back", "Back", -1)} {button("lecture-next", "Next", 1)}</Show>
    }
}

/// What to notice in the example that is open.
#[component]
pub fn Notes(example: Memo<Option<String>>, is_hidden: Memo<bool>, close: Callback<()>) -> impl IntoView {
    let place = Memo::new(move |_| LECTURE.examples.iter().position(|step| Some(step.id) == example.read().as_deref()));
    let words = move || {
        let id = example.get()?;
        let (shelf, example) =
            SHELVES.iter().find_map(|shelf| Some((shelf, shelf.examples.iter().find(|example| example.id == id)?)))?;
        let step = place.get().map(|place| format!(" ({} of {})", place + 1, LECTURE.examples.len()));
        let source = shelf.authors.map(|authors| format!(" ({authors}, {})", example.place)).or(step);
        let chosen = example.chosen.then_some(" We chose these parameters, because the paper does not give them all.");
        let stop = if example.title.ends_with('?') && source.is_none() { " " } else { ". " };
        Some(view! {
            <b>{example.title}</b>
            {source}
            {stop}
            {if is_hidden.get() { "Guess first." } else { example.notes }}
            {chosen}
        })
    };
    view! {
        <Show when=move || example.read().is_some()>
            <div class="banner wide" id="example">
                <p aria-live="polite">{words}</p>
                <div class="actions">
                    <Steps place />
                    <button on:click=move |_| close.run(())>"Close"</button>
                </div>
            </div>
        </Show>
    }
}
