//! The form that draws a family of curves.

use leptos::prelude::*;

use super::state::State;
use crate::scenario::Scenario;
use crate::view::pins::chosen_series;

/// The keys on offer, each with its name and some values to begin with. A link may have others.
const OFFERS: [(&str, &str, &str); 11] = [
    ("alpha", "skew α", "0.6, 0.8, 1, 1.2"),
    ("rho", "ratio ρ", "0.9, 0.99, 0.999"),
    ("share", "share of the hot objects", "50%, 80%, 95%"),
    ("n", "number of objects N", "1e4, 1e6, 1e8"),
    ("c", "size C", "100, 1000, 10000"),
    ("c", "size C", "10MB, 100MB, 1GB"),
    ("ttl-scale", "multiple of the TTLs", "0.25, 1, 4"),
    ("f", "freshness F", "10s, 1min, 10min, inf"),
    ("f", "freshness F", "1000, 1e4, 1e5, inf"),
    ("life", "time that objects stay popular", "1e4, 1e6, inf"),
    ("burst", "chance of a repeat", "0, 30%, 60%"),
];

fn offers(scenario: &Scenario) -> Vec<(&'static str, &'static str, &'static str)> {
    let fits = |&(key, _, values): &(&str, &str, &str)| {
        let mut tried = scenario.clone();
        let is_in_its_unit = key != "c" || values.ends_with('B') == scenario.by_bytes();
        let has_effect = key != "ttl-scale" || scenario.cache.now.is_some();
        is_in_its_unit && has_effect && tried.set("each", &format!("{key}:{values}")).and(tried.check()).is_ok()
    };
    let mut offers: Vec<_> = OFFERS.into_iter().filter(fits).collect();
    offers.dedup_by_key(|offer| offer.0);
    offers
}

#[component]
pub fn Family() -> impl IntoView {
    let state = State::get();
    let scenario = state.scenario.get_untracked();
    let offers = StoredValue::new(offers(&scenario));
    let first = offers.read_value().first().map(|&(key, _, values)| (key.to_string(), values.to_string()));
    let own = scenario.plot.each.as_ref().map(|each| (each.key.clone(), each.values.join(", ")));
    let (key, values) = own.filter(|own| offers.read_value().iter().any(|offer| offer.0 == own.0)).or(first)?;
    let (key, values, fault) = (RwSignal::new(key), RwSignal::new(values), RwSignal::new(None::<String>));
    let choose = move |event| {
        key.set(event_target_value(&event));
        let offer = offers.get_value().into_iter().find(|offer| offer.0 == *key.read_untracked());
        values.set(offer.map_or("", |offer| offer.2).into());
    };
    let draw = move |event: web_sys::SubmitEvent| {
        event.prevent_default();
        let chosen = chosen_series(&state.scenario.read_untracked());
        let outcome = state.set("each", &format!("{}:{}", key.get_untracked(), values.get_untracked()));
        if outcome.is_ok() {
            // Series that merely came along would crowd the family.
            state.change(|scenario| scenario.plot.series = scenario.plot.series.as_ref().and(Some(chosen)));
            state.dialog.set(None);
        }
        fault.set(outcome.err().map(|reason| format!("Nothing was drawn, because {reason}.")));
    };
    let option = move |(value, name, _): (&'static str, &'static str, &str)| {
        view! {
            <option value=value prop:selected=move || *key.read() == value>
                {name}
            </option>
        }
    };
    Some(view! {
        <form class="banner family" on:submit=draw>
            <label for="each-key">"One curve for each"</label>
            <select id="each-key" on:change=choose>
                {offers.get_value().into_iter().map(option).collect_view()}
            </select>
            <input
                type="text"
                id="each"
                aria-label="Its values, with commas between them"
                prop:value=values
                on:input=move |event| values.set(event_target_value(&event))
            />
            <button class="primary" id="draw-each">
                "Draw"
            </button>
            <p class="warning" role="alert">
                {fault}
            </p>
        </form>
    })
}
