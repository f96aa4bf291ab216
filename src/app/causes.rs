//! What is wrong with the cache: each cause with its share and its evidence.

use leptos::prelude::*;

use super::buttons::DialogButton;
use super::state::Dialog;
use crate::app::lean::{self, Show};
use crate::report::diagnosis::{Cause, Diagnosis};

fn row(cause: Cause) -> impl IntoView {
    let share = cause.share_text();
    let Cause { kind, what, evidence, lines, .. } = cause;
    let quoted = (!lines.is_empty()).then(|| {
        view! {
            <details>
                <summary>"Lines of your log that show it"</summary>
                <div class="lines">{lines.into_iter().map(|line| view! { <samp>{line}</samp> }).collect_view()}</div>
            </details>
        }
    });
    view! {
        <li data-cause=kind>
            <h3>{what}</h3>
            <b>{share}</b>
            <p>{evidence}</p>
            {quoted}
        </li>
    }
}

#[component]
pub fn Causes(diagnosis: Memo<Diagnosis>) -> impl IntoView {
    let findings = lean::memo(move |_| diagnosis.read().findings());
    view! {
        <Show when=move || !findings.read().is_empty()>
            <div class="card wide causes" id="causes">
                <header>
                    <h2>"What is wrong"</h2>
                    <span>{move || format!("{} missed", diagnosis.read().counted)}</span>
                </header>
                <ul>{move || findings.get().into_iter().map(row).collect_view()}</ul>
            </div>
        </Show>
    }
}

/// Under the warning that a capture leaves the hit rate open.
#[component]
pub fn AskForStatistics(diagnosis: Memo<Diagnosis>) -> impl IntoView {
    view! {
        <Show when=move || diagnosis.read().wants_statistics>
            <div class="actions wide ask-statistics">
                <DialogButton class="primary" id="ask-statistics" opens=Dialog::Statistics label="Paste its INFO" />
            </div>
        </Show>
    }
}
