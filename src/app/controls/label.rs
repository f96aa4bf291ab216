//! A control's name, with a button that explains it.

use leptos::prelude::*;

use crate::app::state::State;
use crate::view::manual::help;

/// Its parts join the grid of the field that it is in.
#[component]
pub fn Label(id: &'static str, name: &'static str, #[prop(optional)] symbol: &'static str) -> impl IntoView {
    let named = State::get().named;
    let is_open = RwSignal::new(false);
    let button = help::of(id).map(|text| {
        view! {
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
        }
    });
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
        {move || {
            is_open
                .get()
                .then(|| {
                    view! {
                        <p class="help" role="note">
                            {help::of(id)}
                        </p>
                    }
                })
        }}
    }
}
