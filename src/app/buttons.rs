//! Buttons that several parts of the page have.

use crate::app::address;
use crate::scenario::View;
use crate::view::guess::Attempt;
use std::time::Duration;

use leptos::prelude::*;

use super::dom;
use super::state::{Dialog, State};

#[component]
pub fn DialogButton(
    #[prop(optional)] class: Option<&'static str>,
    id: &'static str,
    opens: Dialog,
    label: &'static str,
) -> impl IntoView {
    let dialog = State::get().dialog;
    view! {
        <button class=class id=id on:click=move |_| dialog.set(Some(opens))>
            {label}
        </button>
    }
}

const ON_DISK: &str = "Nobody else can open this address, because it points to a file on this computer. Put \
    hitcurve.html on a web server, or send it along with a lesson's file or with the part of the address from # on.";

/// Beside an address that is meant for others.
#[component]
pub fn FileWarning() -> impl IntoView {
    address::is_on_disk().then(|| view! { <p class="banner caution on-disk">{ON_DISK}</p> })
}

/// Copies a text, and says so.
#[component]
pub fn CopyButton(label: &'static str, text: Signal<String>) -> impl IntoView {
    let (state, copied) = (State::get(), RwSignal::new(false));
    let done = move |worked: bool| {
        copied.try_set(worked);
        set_timeout(move || _ = copied.try_set(false), Duration::from_millis(1500));
        if let Some(text) = text.try_get_untracked().filter(|_| !worked) {
            state.offer_to_copy(text);
        }
    };
    view! {
        <button class="copy" class:copied=move || copied.get() on:click=move |_| dom::copy(&text.get_untracked(), done)>
            <span>{label}</span>
            <span role="status">{move || copied.get().then_some("Copied")}</span>
        </button>
    }
}

/// For a view that would give away what is to be guessed.
#[component]
pub fn LookAnyway() -> impl IntoView {
    let state = State::get();
    view! {
        <div class="actions wide">
            <button
                id="back-to-guess"
                class="primary"
                on:click=move |_| state.navigate(|scenario| scenario.view = View::Curve)
            >
                "Back to the guess"
            </button>
            <button id="look-anyway" on:click=move |_| state.attempt.update(Attempt::look_anyway)>
                "Look anyway"
            </button>
            <span class="hint">"The score will then say so."</span>
        </div>
    }
}
