//! Boxes, menus and switches for a scenario's keys.

use leptos::prelude::*;

use super::label::Label;
use super::text_box::TextBox;
use crate::app::state::State;
use crate::engine::Plan;
use crate::scenario::{Capacity, Limit, Target, quantities, sequence};
use crate::spelling::format;
use crate::workload::{Circuit, Freshness};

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
        "sequence" => sequence::spell(&sequence::names(&plan.walk.sequence), " "),
        "loop-share" => percent(plan.traffic.loop_share),
        "loop" => match plan.traffic.circuit {
            None => "none".into(),
            Some(Circuit::Loop { objects }) => format::short_count(objects),
            Some(Circuit::Scan) => "scan".into(),
        },
        "warm-up" => percent(plan.simulation.warm_up),
        "hop" => percent(plan.levels.hop),
        "lost" => percent(plan.lost.share),
        "target" => match plan.plot.target {
            Some(Target::HitRate(hit)) => percent(hit),
            _ => plan.get(key).unwrap_or_default(),
        },
        _ => plan.span(key).map(span).or_else(|| plan.get(key)).unwrap_or_default(),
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
            quantity=state.pick(move |plan| plan.quantity(key))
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

/// In place of an option's value: the options after it stand in a group, under its text.
pub const REST: &str = "…";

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
    let choose = choose
        .unwrap_or_else(|| Callback::new(move |name: String| state.change(|scenario| _ = scenario.set(id, &name))));
    let option = move |(value, text): (&'static str, String)| {
        view! {
            <option value=value prop:selected=move || chosen.get() == value>
                {text}
            </option>
        }
    };
    let all = move || {
        let mut first = options.get();
        let mut rest =
            first.split_off(first.iter().position(|option| option.0 == REST).unwrap_or(first.len())).into_iter();
        let group =
            rest.next().map(|(_, label)| view! { <optgroup label=label>{rest.map(option).collect_view()}</optgroup> });
        (first.into_iter().map(option).collect_view(), group)
    };
    view! {
        <div class="field menu">
            <Label id name=label />
            <select id=id on:change=move |event| choose.run(event_target_value(&event))>
                {all}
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
    /// In place of setting the key.
    #[prop(optional)]
    choose: Option<fn(State, &str)>,
) -> impl IntoView {
    let state = State::get();
    let current = current.unwrap_or_else(|| state.pick(move |plan| plan.get(key).unwrap_or_default()));
    let button = move |(value, text): (&'static str, &'static str)| {
        view! {
            <button
                data-set=format!("{key}={value}")
                aria-pressed=move || (*current.read() == value).to_string()
                on:click=move |_| choose.map_or_else(|| _ = state.set(key, value), |choose| choose(state, value))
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
