//! A control's name, with a button that explains it.

use leptos::prelude::*;

use crate::app::lean::Show;
use crate::app::state::State;
use crate::view::manual::help;

/// The button, and the note that it opens. Both are nothing for a control that has no help.
pub fn explanation(id: &'static str, name: &'static str) -> (AnyView, AnyView) {
    let Some(text) = help::of(id) else { return (().into_any(), ().into_any()) };
    let is_open = RwSignal::new(false);
    let button = view! {
        <button
            class="explain"
            data-help=id
            title=text
            aria-label=format!("What does “{name}” mean?")
            aria-expanded=move || is_open.get().to_string()
            on:click=move |_| is_open.set(!is_open.get())
        >
            "?"
        </button>
    };
    let note = view! {
        <Show when=move || is_open.get()>
            <p class="help" role="note">
                {text}
            </p>
        </Show>
    };
    (button.into_any(), note.into_any())
}

/// Its parts join the grid of the field that it is in.
#[component]
pub fn Label(id: &'static str, name: &'static str, #[prop(optional)] symbol: &'static str) -> impl IntoView {
    let named = State::get().named;
    let (button, note) = explanation(id, name);
    view! {
        <span class="label" class:named=move || named.read().contains(&id)>
            <label for=id>
                {name}
                {(!symbol.is_empty())
                    .then(|| {
                        view! {
                            " "
                            <var>{symbol}</var>
                        }
                    })}
            </label>
            {button}
        </span>
        {note}
    }
}
