//! A box for one value.

use leptos::prelude::*;

use crate::app::state::State;
use crate::scenario::{NEEDS_RATE, NEEDS_SIZE};
use crate::spelling::format;

/// For a value that lacks another: the fault, the key that mends it, the question and an example.
const QUESTIONS: [(&str, &str, &str, &str); 2] = [
    (NEEDS_SIZE, "size", "How large is a typical object?", "e.g. 10kB"),
    (NEEDS_RATE, "rate", "How many requests come each second?", "e.g. 500"),
];

/// The reason why a text was refused, or a question whose answer lets it be tried again.
pub fn explain(reason: String, id: String, retry: Callback<()>) -> AnyView {
    let Some(&(_, key, question, example)) = QUESTIONS.iter().find(|question| question.0 == reason) else {
        return view! {
            <p class="fault" role="alert" id=id>
                {format::capitalised(&reason)}
                "."
            </p>
        }
        .into_any();
    };
    let state = State::get();
    let answer = move |text: String| {
        state.set(key, &text)?;
        // Later, because trying again removes this very box.
        request_animation_frame(move || _ = retry.try_run(()));
        Ok(())
    };
    let box_id = format!("ask-{key}");
    let focused = box_id.clone();
    request_animation_frame(move || crate::app::dom::focus(&focused));
    let label_for = box_id.clone();
    view! {
        <div class="ask field" id=id>
            <label for=label_for>{question}</label>
            <TextBox id=box_id placeholder=example text=Memo::new(|_| String::new()) commit=Callback::new(answer) />
        </div>
    }
    .into_any()
}

/// Commits on Enter or on leaving. Text that is refused stays in the box, with the reason under it.
#[component]
pub fn TextBox(
    id: String,
    #[prop(optional)] label: Option<String>,
    placeholder: &'static str,
    text: Memo<String>,
    commit: Callback<String, Result<(), String>>,
) -> impl IntoView {
    let (fault, input) = (RwSignal::new(None::<String>), NodeRef::<leptos::html::Input>::new());
    let show_value = move || {
        if let Some(input) = input.get() {
            input.set_value(&text.get());
        }
        fault.maybe_update(|fault| fault.take().is_some());
    };
    Effect::new(show_value);
    let try_text = move || match commit.run(input.get_untracked().map(|input| input.value()).unwrap_or_default()) {
        Ok(()) => show_value(),
        Err(reason) => fault.set(Some(reason)),
    };
    let retry = Callback::new(move |()| try_text());
    let fault_id = format!("{id}-fault");
    let described = fault_id.clone();
    view! {
        <input
            type="text"
            id=id
            node_ref=input
            aria-label=label
            placeholder=placeholder
            autocomplete="off"
            autocapitalize="off"
            spellcheck="false"
            aria-invalid=move || fault.read().is_some().then_some("true")
            aria-describedby=move || fault.read().is_some().then(|| described.clone())
            on:change=move |_| try_text()
            on:keydown=move |event| {
                if event.key() == "Escape" {
                    show_value()
                }
            }
        />
        {move || fault.get().map(|reason| explain(reason, fault_id.clone(), retry))}
    }
}
