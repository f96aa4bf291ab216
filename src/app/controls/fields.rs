//! Boxes, menus and switches for a scenario's keys.

use leptos::prelude::*;

use super::label::Label;
use crate::app::state::State;
use crate::engine::Plan;
use crate::scenario::{Capacity, Limit, NEEDS_RATE, NEEDS_SIZE, quantities};
use crate::spelling::format;
use crate::workload::Freshness;

/// A key's value as its box shows it.
pub fn shown(plan: &Plan, key: &str) -> String {
    let capacity = |capacity: Capacity| match capacity {
        Capacity::Objects(objects) => format::short_count(objects),
        Capacity::Now if plan.capacity() == 0 => String::new(),
        Capacity::Now => quantities::spell_capacity(plan.in_unit(plan.capacity())),
        _ => quantities::spell_capacity(capacity),
    };
    let percent = |share: f64| format!("{}%", format::exact(format::round(100.0 * share, 13)));
    let span = |limit: Limit| match limit {
        Limit::InRequests(Freshness::Forever) => "∞".into(),
        Limit::InRequests(Freshness::Uniform(requests)) => format::short_count(requests),
        limit => quantities::spell_limit(limit),
    };
    match key {
        "alpha" => format::exact(plan.traffic.alpha),
        "n" => format::short_count(plan.traffic.n),
        "c" => capacity(plan.cache.c),
        "c2" => capacity(plan.second_capacity()),
        "share" => percent(plan.traffic.hot_share),
        "burst" => percent(plan.traffic.burst),
        "warm-up" => percent(plan.simulation.warm_up),
        "hop" => percent(plan.levels.hop),
        "target" => plan.plot.target.map(percent).unwrap_or_default(),
        _ => plan.span(key).map(span).or_else(|| plan.get(key)).unwrap_or_default(),
    }
}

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

#[component]
pub fn KeyBox(key: &'static str, placeholder: &'static str) -> impl IntoView {
    let state = State::get();
    view! {
        <TextBox
            id=key.into()
            placeholder
            text=state.pick(move |plan| shown(plan, key))
            commit=Callback::new(move |text: String| state.set(key, &text))
        />
    }
}

#[component]
pub fn Field(key: &'static str, name: &'static str, #[prop(optional)] placeholder: &'static str) -> impl IntoView {
    view! {
        <div class="field">
            <Label id=key name />
            <KeyBox key placeholder />
        </div>
    }
}

/// A menu. Without `choose`, it sets the key that `id` names.
#[component]
pub fn Select(
    id: &'static str,
    label: &'static str,
    #[prop(into)] options: Signal<Vec<(&'static str, String)>>,
    #[prop(into)] chosen: Signal<&'static str>,
    #[prop(optional)] choose: Option<Callback<String>>,
) -> impl IntoView {
    let state = State::get();
    let choose = choose.unwrap_or_else(|| Callback::new(move |name: String| _ = state.set(id, &name)));
    let option = move |(value, text): (&'static str, String)| {
        view! {
            <option value=value prop:selected=move || chosen.get() == value>
                {text}
            </option>
        }
    };
    view! {
        <div class="field menu">
            <Label id name=label />
            <select id=id on:change=move |event| choose.run(event_target_value(&event))>
                {move || options.get().into_iter().map(option).collect_view()}
            </select>
        </div>
    }
}

/// A row of buttons, one for each of a key's few values. `current` stands in for a key that may be unset.
#[component]
pub fn Segments(
    label: &'static str,
    key: &'static str,
    options: Vec<(&'static str, &'static str)>,
    #[prop(optional)] current: Option<Memo<String>>,
    #[prop(optional)] bare: bool,
) -> impl IntoView {
    let state = State::get();
    let current = current.unwrap_or_else(|| state.pick(move |plan| plan.get(key).unwrap_or_default()));
    let button = move |(value, text): (&'static str, &'static str)| {
        view! {
            <button
                data-set=format!("{key}={value}")
                aria-pressed=move || (*current.read() == value).to_string()
                on:click=move |_| _ = state.set(key, value)
            >
                {text}
            </button>
        }
    };
    view! {
        <div class="segments" role="group" aria-label=label>
            {(!bare).then(|| view! { <span>{label}</span> })}
            <div>{options.into_iter().map(button).collect_view()}</div>
        </div>
    }
}
