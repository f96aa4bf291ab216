//! The name, the views and the page's actions.

use std::time::Duration;

use leptos::prelude::*;

use super::dialog::Dialog;
use super::state::State;
use super::{address, dom};
use crate::scenario::keys::VIEWS;
use crate::scenario::{Mode, View};

const TITLES: [&str; 6] = ["Curve", "Objects", "Warm-up", "Two levels", "Why it works", "Step through"];

#[component]
pub fn Header() -> impl IntoView {
    let state = State::get();
    let (current, mode) = (state.pick(|scenario| scenario.view), state.pick(|scenario| scenario.page.mode));
    Effect::new(move || document().set_title(&format!("hitcurve · {}", TITLES[current.get() as usize])));
    let tab = move |((name, view), title): ((&'static str, View), &'static str)| {
        let open = move |_| state.navigate(|scenario| (scenario.view, scenario.page.example) = (view, None));
        view! {
            <button
                data-view=name
                aria-current=move || (current.get() == view).then_some("page")
                on:click=open
            >
                {title}
            </button>
        }
    };
    let present = move |_| {
        state.change(|scenario| {
            scenario.page.mode = if scenario.page.mode == Mode::Present { Mode::Normal } else { Mode::Present }
        })
    };
    let whole_page = move || address::url(&state.scenario.read().with(|whole| whole.page.mode = Mode::Normal));
    let full = move || {
        view! {
            <nav aria-label="Views">{VIEWS.into_iter().zip(TITLES).map(tab).collect_view()}</nav>
            <div class="actions">
                <button
                    id="open-examples"
                    on:click=move |_| state.dialog.set(Some(Dialog::Examples))
                >
                    "Examples"
                </button>
                <CopyButton
                    label="Copy link"
                    text=Signal::derive(move || address::url(&state.scenario.read()))
                />
                <button id="open-export" on:click=move |_| state.dialog.set(Some(Dialog::Export))>
                    "Export"
                </button>
                <button
                    id="present"
                    aria-pressed=move || (mode.get() == Mode::Present).to_string()
                    on:click=present
                >
                    "Present"
                </button>
            </div>
        }
    };
    view! {
        <header class="top">
            <h1>
                <svg viewBox="0 0 32 32" aria-hidden="true">
                    <rect width="32" height="32" rx="8" />
                    <path d="M6 24C17 24 14 9 26 8" />
                </svg>
                "hitcurve"
            </h1>
            <Show
                when=move || mode.get() != Mode::Embed
                fallback=move || {
                    view! {
                        <a href=whole_page target="_blank" rel="noopener">
                            "Open the whole page"
                        </a>
                    }
                }
            >
                {full}
            </Show>
            <div
                class="progress"
                role="progressbar"
                aria-label="Simulations and exact values"
                class:done=move || { state.progress.get() >= 1.0 }
                aria-valuenow=move || (100.0 * state.progress.get()) as u32
            >
                <div style:transform=move || format!("scaleX({})", state.progress.get())></div>
            </div>
        </header>
    }
}

#[component]
pub fn CopyButton(label: &'static str, text: Signal<String>) -> impl IntoView {
    let state = State::get();
    let copied = RwSignal::new(false);
    let done = move |worked: bool| {
        copied.try_set(worked);
        set_timeout(move || _ = copied.try_set(false), Duration::from_millis(1500));
        if let Some(text) = text.try_get_untracked().filter(|_| !worked) {
            state.dialog.set(None);
            state.notices.set(vec![format!("The browser did not allow copying. Here it is: {text}")]);
        }
    };
    view! {
        <button
            class="copy"
            class:copied=move || copied.get()
            on:click=move |_| dom::copy(&text.get_untracked(), done)
        >
            <span>{label}</span>
            <span role="status">{move || copied.get().then_some("Copied")}</span>
        </button>
    }
}
