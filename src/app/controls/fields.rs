//! Boxes, menus and switches for a scenario's keys.

use leptos::prelude::*;

use crate::app::state::State;
use crate::scenario::quantities;
use crate::scenario::{Capacity, Limit, Scenario};
use crate::spelling::format;
use crate::workload::Freshness;

/// A key's value as its box shows it.
pub fn shown(scenario: &Scenario, key: &str) -> String {
    let capacity = |capacity: Capacity| {
        if let Capacity::Objects(objects) = capacity {
            format::short_count(objects)
        } else {
            quantities::spell_capacity(capacity)
        }
    };
    let percent = |share: f64| format!("{}%", format::exact(format::round(100.0 * share, 13)));
    match (key, scenario.cache.f) {
        ("alpha", _) => format::exact(scenario.traffic.alpha),
        ("n", _) => format::short_count(scenario.traffic.n),
        ("c", _) => capacity(scenario.cache.c),
        ("c2", _) => capacity(scenario.second_capacity()),
        ("f", Limit::InRequests(Freshness::Forever)) => "∞".into(),
        ("f", Limit::InRequests(Freshness::Uniform(requests))) => format::short_count(requests),
        ("share", _) => percent(scenario.traffic.hot_share),
        ("hop", _) => percent(scenario.levels.hop),
        ("target", _) => scenario.plot.target.map(percent).unwrap_or_default(),
        _ => scenario.get(key).unwrap_or_default(),
    }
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
    let committed = move |event| match commit.run(event_target_value(&event)) {
        Ok(()) => show_value(),
        Err(reason) => fault.set(Some(reason)),
    };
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
            on:change=committed
            on:keydown=move |event| {
                if event.key() == "Escape" {
                    show_value()
                }
            }
        />
        {move || {
            fault
                .get()
                .map(|reason| {
                    view! {
                        <p class="fault" role="alert" id=fault_id.clone()>
                            {crate::spelling::format::capitalised(&reason)}
                            "."
                        </p>
                    }
                })
        }}
    }
}

#[component]
pub fn KeyBox(key: &'static str, placeholder: &'static str) -> impl IntoView {
    let state = State::get();
    view! {
        <TextBox
            id=key.into()
            placeholder
            text=state.pick(move |scenario| shown(scenario, key))
            commit=Callback::new(move |text: String| state.set(key, &text))
        />
    }
}

#[component]
pub fn Field(key: &'static str, name: &'static str, placeholder: &'static str) -> impl IntoView {
    view! {
        <div class="field">
            <label for=key>{name}</label>
            <KeyBox key placeholder />
        </div>
    }
}

#[component]
pub fn Select(
    id: &'static str,
    label: &'static str,
    #[prop(into)] options: Signal<Vec<(&'static str, String)>>,
    #[prop(into)] chosen: Signal<&'static str>,
    choose: Callback<String>,
) -> impl IntoView {
    let option = move |(value, text): (&'static str, String)| {
        view! {
            <option value=value prop:selected=move || chosen.get() == value>
                {text}
            </option>
        }
    };
    view! {
        <div class="field menu">
            <label for=id>{label}</label>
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
    let current = current.unwrap_or_else(|| state.pick(move |scenario| scenario.get(key).unwrap_or_default()));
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
