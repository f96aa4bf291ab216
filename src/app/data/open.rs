//! The dialog for choosing files or pasting text.

use std::cell::RefCell;

use leptos::prelude::*;

use crate::app::importing;
use crate::app::state::{Dialog, Import, State};
use crate::import::{sample, sample_cache};

thread_local! {
    static LAST_PASTED: RefCell<String> = const { RefCell::new(String::new()) };
}

#[component]
pub fn OpenFile() -> impl IntoView {
    let state = State::get();
    importing::prepare(state);
    // A text that was refused is there to be mended.
    let was_refused =
        matches!(&*state.import.read_untracked(), Import::Refused { name, .. } if name == importing::PASTED);
    let text = RwSignal::new(if was_refused { LAST_PASTED.with_borrow(Clone::clone) } else { String::new() });
    let input = NodeRef::<leptos::html::Input>::new();
    let close = move || state.dialog.set(None::<Dialog>);
    let picked = move |_| {
        if importing::open(state, input.get().and_then(|input| input.files())) {
            close();
        }
    };
    let sample = move |id: &'static str, name: &'static str, label: &'static str| {
        view! {
            <button id=id on:click=move |_| importing::open_sample(state, name)>
                {label}
            </button>
        }
    };
    let read = move |_| {
        LAST_PASTED.set(text.get_untracked());
        importing::open_text(state, &text.read_untracked());
        close()
    };
    view! {
        <p>
            "Choose an access log, a trace or a popularity table. It may be compressed, in an archive or in a \
             workbook, and several files are read as one. They are read in your browser and never leave this \
             machine. You can also drop them anywhere on the page. To compare two logs of one cache, open the earlier \
             one, and then the later."
        </p>
        <div class="actions">
            <input type="file" id="file" multiple hidden node_ref=input on:change=picked />
            <button class="primary" on:click=move |_| _ = input.get().map(|input| input.click())>
                "Choose files…"
            </button>
            {sample("sample", sample::NAME, "Try a sample")}
            {sample("sample-cache", sample_cache::NAME, "Try an nginx cache's log")}
        </div>
        <label class="stacked">
            "Or paste keys, log lines or spreadsheet cells"
            <textarea
                id="pasted"
                rows="6"
                spellcheck="false"
                prop:value=text.get_untracked()
                on:input=move |event| text.set(event_target_value(&event))
            ></textarea>
        </label>
        <div class="actions">
            <button disabled=move || text.read().trim().is_empty() on:click=read>
                "Read the text"
            </button>
        </div>
    }
}
