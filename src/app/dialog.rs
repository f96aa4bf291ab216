//! The one modal dialog, and what can be in it.

use crate::app::lean;
use leptos::html;
use leptos::prelude::*;

use super::state::{Dialog, State};
use super::{controls, data, export, lessons, picker};

#[component]
pub fn Dialogs() -> impl IntoView {
    let state = State::get();
    let element = NodeRef::<html::Dialog>::new();
    lean::effect(move || match (element.get(), state.dialog.get()) {
        (Some(dialog), Some(_)) if !dialog.open() => _ = dialog.show_modal(),
        (Some(dialog), None) => dialog.close(),
        _ => {}
    });
    let title = move || {
        state.dialog.get().map(|dialog| {
            [
                "Compare",
                "Examples",
                "Share and export",
                "Use your own data",
                "What is the key?",
                "I know my hit rate",
                "Your lesson",
                "Size my cache",
                "Your cache's statistics",
            ][dialog as usize]
        })
    };
    let content = move || match state.dialog.get() {
        Some(Dialog::Series) => picker::Picker().into_any(),
        Some(Dialog::Examples) => lessons::Gallery().into_any(),
        Some(Dialog::Lesson) => lessons::Editor().into_any(),
        Some(Dialog::Export) => export::Export().into_any(),
        Some(Dialog::OpenFile) => data::OpenFile().into_any(),
        Some(Dialog::Columns) => data::Columns().into_any(),
        Some(Dialog::Observed) => controls::Observed().into_any(),
        Some(Dialog::Sizing) => controls::Sizing().into_any(),
        Some(Dialog::Statistics) => controls::OwnStatistics().into_any(),
        None => ().into_any(),
    };
    // The dialog itself has no padding, so a click that lands on it is on the backdrop.
    let on_backdrop = move |event: web_sys::MouseEvent| {
        if event.target() == element.get().map(Into::into) {
            state.dialog.set(None);
        }
    };
    let is_broad = move || matches!(state.dialog.get(), Some(Dialog::Series | Dialog::Examples | Dialog::Columns));
    view! {
        <dialog
            node_ref=element
            class:broad=is_broad
            aria-labelledby="dialog-title"
            on:close=move |_| state.dialog.set(None)
            on:click=on_backdrop
        >
            <div class="dialog-head">
                <h2 id="dialog-title">{title}</h2>
                <button on:click=move |_| state.dialog.set(None)>"Close"</button>
            </div>
            <div class="dialog-body">{content}</div>
        </dialog>
    }
}
