//! The examples, by paper.

use leptos::prelude::*;

use super::state::State;

use crate::view::examples::{Example, SHELVES, Shelf};

#[component]
pub fn Gallery() -> impl IntoView {
    let state = State::get();
    let example = move |example: &'static Example| {
        let open = move |_| {
            state.dialog.set(None);
            // Through the default, so that opening the same example again restores its zoom.
            state.scenario.update_untracked(|scenario| scenario.page.example = None);
            state.navigate(|scenario| {
                let mut opened = example.scenario();
                opened.page.mode = scenario.page.mode;
                opened.traffic.data = scenario.traffic.data.take();
                *scenario = opened;
            });
            window().scroll_to_with_x_and_y(0.0, 0.0);
        };
        view! {
            <li>
                <button data-example=example.id on:click=open>
                    <small>{example.place}</small>
                    {example.title}
                </button>
            </li>
        }
    };
    let shelf = move |shelf: &'static Shelf| {
        view! {
            <section class="shelf">
                <h3>{shelf.title}</h3>
                <p class="hint">{shelf.source}</p>
                <ul>{shelf.examples.iter().map(example).collect_view()}</ul>
            </section>
        }
    };
    SHELVES.iter().map(shelf).collect_view()
}

/// What to notice in the example that is open.
#[component]
pub fn Notes(example: Memo<Option<String>>, close: Callback<()>) -> impl IntoView {
    move || {
        let id = example.get()?;
        let (shelf, example) =
            SHELVES.iter().find_map(|shelf| Some((shelf, shelf.examples.iter().find(|example| example.id == id)?)))?;
        let place = shelf.authors.map(|authors| format!(" ({authors}, {})", example.place));
        Some(view! {
            <div class="banner wide" id="example">
                <p>
                    <b>{example.title}</b>
                    {place}
                    ". "
                    {example.notes}
                    {example
                        .chosen
                        .then_some(
                            " These parameters are ours: our copy of the paper does not give them all.",
                        )}
                </p>
                <button on:click=move |_| { close.run(()) }>"Close"</button>
            </div>
        })
    }
}
