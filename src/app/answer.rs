//! The sentence that answers, with its terms, and the lines under it.

use leptos::prelude::*;

use super::lean::{self, Show};
use super::state::State;
use crate::report::Report;
use crate::view::manual::terms;

fn earlier_details(report: &Report) -> String {
    report.details.iter().rev().skip(1).rev().map(|sentence| format!("{sentence} ")).collect()
}

/// A part of the sentence, in which a click on a term opens its meaning.
#[component]
fn Explained(text: Memo<String>, terms: Memo<Vec<(&'static str, String)>>, open: RwSignal<String>) -> impl IntoView {
    let pieces = lean::memo(move |_| {
        let words: Vec<&str> = terms.read().iter().map(|term| term.0).collect();
        terms::split(&text.read(), &words).into_iter().map(String::from).collect::<Vec<_>>()
    });
    let piece = move |index: usize| {
        let text = lean::memo(move |_| pieces.read().get(index).cloned().unwrap_or_default());
        if index.is_multiple_of(2) {
            return text.into_any();
        }
        let is_open = move || *open.read() == *text.read();
        view! {
            <button
                class="term"
                aria-expanded=move || is_open().to_string()
                on:click=move |_| open.set(if is_open() { String::new() } else { text.get() })
            >
                {text}
            </button>
        }
        .into_any()
    };
    lean::counted(move || pieces.read().len(), piece)
}

/// The last line says how far to trust the answer, and opens the pane of errors.
#[component]
fn Trust() -> impl IntoView {
    let state = State::get();
    let text = state.report.pick(|report| report.details.last().cloned());
    let (has_errors, shows_errors) =
        (state.report.pick(|report| report.has_errors), state.pick(|plan| plan.plot.show_errors));
    let toggle = move |_| {
        state.change(|scenario| scenario.plot.show_errors = !scenario.plot.show_errors);
        let reveal = || {
            document().query_selector("[data-figure=errors]").ok()?.map(|pane| pane.scroll_into_view_with_bool(false))
        };
        // The pane is there only after the next frame.
        request_animation_frame(move || request_animation_frame(move || _ = reveal()));
    };
    view! {
        <span>
            {text} <Show when=move || has_errors.get()>
                <button
                    class="link"
                    id="show-errors"
                    data-words=move || if shows_errors.get() { "Hide the errors" } else { "Show the errors" }
                    aria-label="Each formula's error"
                    aria-expanded=move || shows_errors.get().to_string()
                    on:click=toggle
                ></button>
            </Show>
        </span>
    }
}

#[component]
pub fn Answer() -> impl IntoView {
    let state = State::get();
    let (report, terms, open) = (state.report, state.pick(terms::of), RwSignal::new(String::new()));
    lean::watch(move || state.opened.track(), move || open.set(String::new()));
    let is_awaited = report.pick(|report| report.answer.stressed == "…");
    let meaning = move || {
        let meaning = terms.read().iter().find(|term| term.0 == *open.read())?.1.clone();
        Some(view! {
            <p class="help" id="meaning" role="note">
                {meaning}
            </p>
        })
    };
    view! {
        <div class="answer wide">
            // Busy while figures are arriving, so that a screen reader says it once.
            <p
                id="answer"
                aria-live="polite"
                aria-atomic="true"
                aria-busy=move || (is_awaited.get() && state.progress.get() < 1.0).to_string()
            >
                <Explained text=report.pick(|report| report.answer.before.clone()) terms open />
                <strong>{report.pick(|report| report.answer.stressed.clone())}</strong>
                <Explained text=report.pick(|report| report.answer.after.clone()) terms open />
            </p>
            {meaning}
            <p id="details">
                <span>{report.pick(earlier_details)}</span>
                <Trust />
            </p>
        </div>
    }
}
