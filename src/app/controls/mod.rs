//! The side panel.

mod fields;
mod ladder;
mod occasional;
mod slider;

use leptos::prelude::*;

pub use fields::{Segments, TextBox};
use occasional::{Levels, More, Unit, Walk};

use super::data::DataSummary;
use super::dialog::Dialog;
use super::importing;
use super::report::Disclosure;
use super::state::State;
use crate::scenario::{Against, Capacity, Popularity, Scenario, View, classes};
use fields::{Field, Select};
use slider::Slider;

const LAWS: [(&str, &str, Popularity); 4] = [
    ("zipf", "Zipf", Popularity::Zipf),
    ("geometric", "Geometric", Popularity::Geometric),
    ("hot", "A hot set among rare objects", Popularity::HotSet),
    ("mix", "A traffic mix", Popularity::Mix),
];
const FIRST_MIX: &str = "Pages:70:zipf:0.9:1M:20kB;Video:30:zipf:1.1:10k:5MB";

fn choose_law(scenario: &mut Scenario, name: &str) {
    scenario.traffic.popularity = LAWS.iter().find(|law| law.0 == name).map_or(Popularity::Data, |law| law.2);
    if scenario.traffic.popularity == Popularity::Mix && scenario.traffic.classes.is_empty() {
        (scenario.traffic.classes, scenario.cache.c) =
            (classes::parse(FIRST_MIX).unwrap_or_default(), Capacity::Bytes(1_000_000_000));
    }
    // These follow from the choice, so they need no notice.
    if scenario.by_bytes() && !scenario.has_sizes() {
        (scenario.cache.c, scenario.levels.c2) = (Scenario::default().cache.c, None);
    }
    if !crate::scenario::against_applies(scenario, scenario.plot.against) {
        scenario.plot.against = Against::C;
    }
    (scenario.plot.zoom, scenario.page.example) = (None, None);
}

#[component]
pub fn Controls() -> impl IntoView {
    let state = State::get();
    let view = state.pick(|scenario| scenario.view);
    let is_walk = Memo::new(move |_| view.get() == View::Step);
    view! {
        <section class="controls" aria-label="Parameters">
            <Show when=move || !is_walk.get() fallback=Walk>
                <Workload />
                <Cache view />
            </Show>
        </section>
    }
}

#[component]
fn Workload() -> impl IntoView {
    let state = State::get();
    let law = state.pick(|scenario| scenario.traffic.popularity);
    let options = state.pick(|scenario| {
        let own = scenario.traffic.data.as_ref().map(|data| ("data", data.name()));
        LAWS.iter().map(|law| (law.0, law.1.to_string())).chain(own).collect::<Vec<_>>()
    });
    let chosen = Signal::derive(move || LAWS.iter().find(|known| known.2 == law.get()).map_or("data", |known| known.0));
    let objects = || view! { <Slider key="n" name="Objects" symbol="N" /> };
    let sliders = move || match law.get() {
        Popularity::Zipf => view! {
            <Slider key="alpha" name="Skew" symbol="α" />
            {objects()}
        }
        .into_any(),
        Popularity::Geometric => view! {
            <Slider key="rho" name="Ratio" symbol="ρ" />
            {objects()}
        }
        .into_any(),
        Popularity::HotSet => view! {
            <Slider key="hot" name="Hot objects" symbol="n" />
            <Slider key="share" name="Their share" symbol="p" />
            {objects()}
        }
        .into_any(),
        Popularity::Mix => view! { <p class="hint">"Edit the classes in the table under the chart."</p> }.into_any(),
        Popularity::Data => DataSummary().into_any(),
    };
    view! {
        <div class="card group">
            <h2>"Workload"</h2>
            <Select
                id="law"
                label="Popularity"
                options
                chosen
                choose=Callback::new(move |name: String| {
                    state.change(|scenario| choose_law(scenario, &name))
                })
            />
            {sliders}
            <p class="links">
                <button
                    class="link"
                    id="open-file"
                    on:click=move |_| state.dialog.set(Some(Dialog::OpenFile))
                >
                    "Use your own log"
                </button>
                <button class="link" id="sample" on:click=move |_| importing::open_sample(state)>
                    "Try a sample"
                </button>
            </p>
        </div>
    }
}

#[component]
fn Cache(view: Memo<View>) -> impl IntoView {
    let has_sizes = State::get().pick(Scenario::has_sizes);
    let freshness = move || {
        matches!(view.get(), View::Curve | View::Objects | View::WarmUp)
            .then(|| view! { <Slider key="f" name="Freshness" symbol="F" /> })
    };
    let target = move || {
        (view.get() == View::Curve)
            .then(|| view! { <Field key="target" name="Target hit rate" placeholder="e.g. 90%" /> })
    };
    view! {
        <div class="card group">
            <h2>{move || if view.get() == View::Levels { "First level" } else { "Cache" }}</h2>
            <Slider key="c" name="Size" symbol="C" />
            <Show when=move || has_sizes.get()>
                <Unit />
            </Show>
            {freshness}
            {target}
            <Show when=move || view.get() == View::Levels>
                <Levels />
            </Show>
        </div>
        <div class="card group more">
            <Disclosure title="More" id="more">
                <More />
            </Disclosure>
        </div>
    }
}
