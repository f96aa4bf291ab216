//! What the page shows of the user's file: progress, questions, and how it was read.

mod open;
mod preview;

use leptos::prelude::*;

pub use open::OpenFile;

use super::importing;
use super::importing::File;
use super::state::{Dialog, Import, State};
use crate::app::lean::{self, Show};
use crate::app::report::Disclosure;
use crate::engine::Kind;
use crate::import::{Preview, Reading, Refusal, Remedy, Skipped, Warning};
use preview::{Change, PreviewTable, ReadingOptions};

fn change(state: State, file: File) -> Change {
    Callback::new(move |(name, value): (String, String)| importing::set_option(state, file, &name, &value))
}

fn remedy_button(Remedy { option, value, label }: Remedy, change: Change, class: &'static str) -> impl IntoView {
    view! {
        <button class=class on:click=move |_| change.run((option.clone(), value.clone()))>
            {label}
        </button>
    }
}

fn remedy(option: &str, value: &str, label: &str) -> Remedy {
    Remedy { option: option.into(), value: value.into(), label: label.into() }
}

fn columns_and_options(state: State, file: File, preview: Option<Preview>, sheets: Vec<String>) -> impl IntoView {
    let (change, given) = (change(state, file), importing::options(file));
    let format = preview.as_ref().map(|preview| preview.format.clone());
    // Without rows to show, options are of use only if one of them may be the cause.
    let options = (format.is_some() || !given.is_empty())
        .then(|| view! { <ReadingOptions format sheets given change refused=state.refused_option /> });
    view! {
        {preview.map(|preview| view! { <PreviewTable preview change /> })}
        {options}
    }
}

#[component]
pub fn ImportStatus() -> impl IntoView {
    let state = State::get();
    let progress = move || if let Import::Reading { progress, .. } = *state.import.read() { progress } else { 1.0 };
    // Without the progress, so that the Cancel button is not replaced under the pointer.
    let stage = lean::memo(move |_| match state.import.get() {
        Import::Reading { name, .. } => Import::Reading { name, progress: 0.0 },
        other => other,
    });
    move || match stage.get() {
        Import::Idle => ().into_any(),
        Import::Reading { name, .. } => view! {
            <div class="banner wide" id="import-progress">
                <span role="status">"Reading " <b>{name}</b> ", on this machine only…"</span>
                <progress aria-label="Read so far" prop:value=progress></progress>
                <button on:click=move |_| importing::cancel(state)>"Cancel"</button>
            </div>
        }
        .into_any(),
        Import::Refused { name, refusal } => view! { <Question name refusal /> }.into_any(),
    }
}

#[component]
fn Question(name: String, refusal: Refusal) -> impl IntoView {
    let state = State::get();
    let change = change(state, File::Refused);
    let answers = match refusal.answer {
        Some((option, _)) if option == "decimal" => vec![
            remedy("decimal", "point", "The decimal mark is a point: 1,234.5"),
            remedy("decimal", "comma", "It is a comma: 1.234,5"),
        ],
        Some((option, _)) if option == "date-order" => vec![
            remedy("date-order", "day-first", "The day comes first"),
            remedy("date-order", "month-first", "The month comes first"),
            remedy("date-order", "year-first", "The year comes first"),
        ],
        Some((option, likely)) if !likely.is_empty() => vec![remedy(&option, &likely, "Read it with these roles")],
        _ => Vec::new(),
    };
    let answer = move |answer: Remedy| remedy_button(answer, change, "primary");
    view! {
        <section class="card wide refusal" id="import-refusal" aria-label="A file that was not read">
            <p role="alert">"Could not read " <b>{name}</b> ": " {refusal.message} "."</p>
            {columns_and_options(state, File::Refused, refusal.preview.map(|preview| *preview), Vec::new())}
            <div class="actions">
                {answers.into_iter().map(answer).collect_view()}
                <button on:click=move |_| importing::cancel(state)>"Dismiss"</button>
            </div>
        </section>
    }
}

#[component]
pub fn DataCard() -> impl IntoView {
    let state = State::get();
    let learns = state.pick(|plan| matches!(plan.kind, Kind::Learned(_)));
    // A refusal has options of its own, for another file or another reading.
    let is_shown =
        lean::memo(move |_| state.reading.read().is_some() && !matches!(*state.import.read(), Import::Refused { .. }));
    let has_skipped =
        lean::memo(move |_| state.reading.read().as_ref().is_some_and(|reading| !reading.skipped.is_empty()));
    let content = move || {
        let reading = state.reading.get()?;
        let notes = reading
            .skipped
            .iter()
            .map(Skipped::describe)
            // They are about the plain trace, which a learned cache does not replay.
            .chain(reading.notes.into_iter().filter(|_| !learns.get()))
            .map(|note| view! { <li>{note}</li> })
            .collect_view();
        Some(view! {
            <div class="card reading">
                {columns_and_options(state, File::InUse, Some(reading.preview), reading.sheets)}
                <ul class="notes">{notes}</ul>
            </div>
        })
    };
    view! {
        <Show when=move || is_shown.get()>
            <Disclosure title="How the file was read" id="data" opens_when=has_skipped>
                {content}
            </Disclosure>
        </Show>
    }
}

/// Under the answer: what the key is, and any reason to doubt the figures.
#[component]
pub fn KeyAndWarnings() -> impl IntoView {
    let state = State::get();
    let change = change(state, File::InUse);
    let choose_key = move |_| state.dialog.set(Some(Dialog::Columns));
    let warning = move |Warning { text, remedy }: Warning| {
        view! {
            <div class="banner wide caution warning-of-file">
                <p>{text}</p>
                {remedy.map(|remedy| remedy_button(remedy, change, ""))}
            </div>
        }
    };
    move || {
        let Reading { key, roles, doubt, warnings, .. } = state.reading.get()?;
        let question = doubt.map(|doubt| {
            view! {
                <div class="banner wide caution" id="key-doubt">
                    <p role="alert">{doubt} " Is this what your cache looks up?"</p>
                    <div class="actions">
                        <button class="primary" on:click=choose_key>
                            "Choose another key"
                        </button>
                        {remedy_button(remedy("key-checked", "yes", "The key is right"), change, "")}
                    </div>
                </div>
            }
        });
        Some(view! {
            <p class="wide key" id="key">
                "The key is "
                <b>{key.name}</b>
                ", such as "
                <code>{key.example}</code>
                ". "
                {roles}
                " "
                <button class="link" on:click=choose_key>
                    "Change"
                </button>
            </p>
            {question}
            {warnings.into_iter().map(warning).collect_view()}
        })
    }
}

/// For the dialog. It closes if the file has to be asked about, as that happens on the page.
#[component]
pub fn Columns() -> impl IntoView {
    let state = State::get();
    lean::effect(move || {
        if matches!(*state.import.read(), Import::Refused { .. })
            && state.dialog.get_untracked() == Some(Dialog::Columns)
        {
            state.dialog.set(None);
        }
    });
    move || {
        state
            .reading
            .get()
            .map(|reading| columns_and_options(state, File::InUse, Some(reading.preview), reading.sheets))
    }
}
