//! The side panel.

mod fields;
mod ladder;
mod slider;

use leptos::prelude::*;

pub use fields::{Segments, TextBox};

use super::data_card::DataSummary;
use super::dialog::Dialog;
use super::importing;
use super::report::Disclosure;
use super::state::State;
use crate::scenario::keys::FIRST_LEVEL_POLICIES;
use crate::scenario::series::Policy;
use crate::scenario::{Against, Capacity, Popularity, Scenario, View, classes, format, view};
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
    scenario.popularity = LAWS.iter().find(|law| law.0 == name).map_or(Popularity::Data, |law| law.2);
    if scenario.popularity == Popularity::Mix && scenario.classes.is_empty() {
        (scenario.classes, scenario.c) =
            (classes::parse(FIRST_MIX).unwrap_or_default(), Capacity::Bytes(1_000_000_000));
    }
    // These follow from the choice, so they need no notice.
    if scenario.by_bytes() && !scenario.has_sizes() {
        (scenario.c, scenario.c2) = (Scenario::default().c, None);
    }
    if !view::against_applies(scenario, scenario.against) {
        scenario.against = Against::C;
    }
    (scenario.zoom, scenario.example) = (None, None);
}

#[component]
pub fn Controls() -> impl IntoView {
    let state = State::get();
    let view = state.pick(|scenario| scenario.view);
    let is_walk = Memo::new(move |_| view.get() == View::Step);
    view! { <section class="controls" aria-label="Parameters"><Show when=move || is_walk.get() fallback=move || view! { <Workload /><Cache view /> }><Walk /></Show></section> }
}

#[component]
fn Workload() -> impl IntoView {
    let state = State::get();
    let law = state.pick(|scenario| scenario.popularity);
    let options = state.pick(|scenario| {
        let own = scenario.data.as_ref().map(|data| ("data", data.name.clone()));
        LAWS.iter().map(|law| (law.0, law.1.to_string())).chain(own).collect::<Vec<_>>()
    });
    let chosen = Signal::derive(move || LAWS.iter().find(|known| known.2 == law.get()).map_or("data", |known| known.0));
    let objects = || view! { <Slider key="n" name="Objects" symbol="N" /> };
    let sliders = move || {
        match law.get() {
        Popularity::Zipf => view! { <Slider key="alpha" name="Skew" symbol="α" />{objects()} }.into_any(),
        Popularity::Geometric => view! { <Slider key="rho" name="Ratio" symbol="ρ" />{objects()} }.into_any(),
        Popularity::HotSet => view! { <Slider key="hot" name="Hot objects" symbol="n" /><Slider key="share" name="Their share" symbol="p" />{objects()} }.into_any(),
        Popularity::Mix => view! { <p class="hint">"Edit the classes in the table under the chart."</p> }.into_any(),
        Popularity::Data => DataSummary().into_any(),
    }
    };
    view! {
        <div class="card group">
            <h2>"Workload"</h2>
            <Select id="law" label="Popularity" options chosen choose=Callback::new(move |name: String| state.change(|scenario| choose_law(scenario, &name))) />
            {sliders}
            <p class="links">
                <button class="link" id="open-file" on:click=move |_| state.dialog.set(Some(Dialog::OpenFile))>"Use your own log"</button>
                <button class="link" id="sample" on:click=move |_| importing::open_sample(state)>"Try a sample"</button>
            </p>
        </div>
    }
}

fn policies(all: impl Iterator<Item = Policy>) -> Vec<(&'static str, String)> {
    all.map(|policy| (policy.name(), policy.label().into())).collect()
}

#[component]
fn Cache(view: Memo<View>) -> impl IntoView {
    let state = State::get();
    let has_sizes = state.pick(Scenario::has_sizes);
    let takes_size = state.pick(|scenario| {
        scenario.popularity != Popularity::Mix && !scenario.own_data().is_some_and(|data| data.table.has_sizes())
    });
    let is = move |wanted: &'static [View]| move || wanted.contains(&view.get());
    let reseed = move |_| {
        state.change(|scenario| {
            scenario.seed = getrandom::u32().map_or(scenario.seed.wrapping_add(1), |seed| u64::from(seed % 1_000_000))
        })
    };
    view! {
        <div class="card group">
            <h2>{move || if view.get() == View::Levels { "First level" } else { "Cache" }}</h2>
            <Slider key="c" name="Size" symbol="C" />
            <Show when=move || has_sizes.get()><Unit /></Show>
            <Show when=is(&[View::Curve, View::Objects, View::WarmUp])><Slider key="f" name="Freshness" symbol="F" /></Show>
            <Show when=is(&[View::Curve])><Field key="target" name="Target hit rate" placeholder="e.g. 90%" /></Show>
            <Show when=is(&[View::Levels])>
                <Slider key="edges" name="Caches" symbol="k" />
                <h2>"Second level"</h2>
                <Slider key="c2" name="Size" symbol="C₂" />
                <Field key="hop" name="Delay, of a full miss's" placeholder="" />
                <h2>"Miss stream"</h2>
                <Select id="policy" label="Of the policy" options=policies(FIRST_LEVEL_POLICIES.into_iter()) chosen=state.pick(|scenario| scenario.policy.name()) choose=Callback::new(move |name: String| _ = state.set("policy", &name)) />
            </Show>
        </div>
        <div class="card group more">
            <Disclosure title="More" id="more">
                <Field key="rate" name="Requests a second" placeholder="e.g. 500" />
                <p class="hint">"With a rate, F can be a time such as 5min. It can also grow with rank: 1+rank."</p>
                <Show when=move || takes_size.get()><Field key="size" name="Object size" placeholder="e.g. 10kB" /></Show>
                <Field key="rank" name="Only these ranks" placeholder="e.g. 1,10" />
                <Field key="q" name="q of q-LRU" placeholder="" />
                <Field key="requests" name="Simulated requests" placeholder="automatic" />
                <Field key="seed" name="Seed" placeholder="" />
                <p class="links"><button class="link" on:click=reseed>"Pick a new seed"</button></p>
            </Disclosure>
        </div>
    }
}

/// Switches C between objects and bytes, at about the same share of the catalogue.
#[component]
fn Unit() -> impl IntoView {
    let state = State::get();
    let by_bytes = state.pick(Scenario::by_bytes);
    let button = move |bytes: bool, name: &'static str| {
        let switch = move |_| {
            state.change(|scenario| {
                if scenario.by_bytes() != bytes {
                    let share = scenario.capacity() as f64 / scenario.workload().space();
                    (scenario.c, scenario.c2) = (if bytes { Capacity::Bytes(0) } else { Capacity::Objects(0) }, None);
                    scenario.c =
                        scenario.in_unit(format::round((share * scenario.workload().space()).min(1e18), 2) as u64);
                }
            });
        };
        view! { <button data-unit=name aria-pressed=move || (by_bytes.get() == bytes).to_string() on:click=switch>{name}</button> }
    };
    view! { <div class="segments" role="group" aria-label="Size in"><span>"Size in"</span><div>{button(false, "objects")}{button(true, "bytes")}</div></div> }
}

#[component]
fn Walk() -> impl IntoView {
    let state = State::get();
    let side = move |index: usize, id: &'static str, label: &'static str| {
        let choose = move |name: String| {
            state.change(|scenario| {
                scenario.pair[index] = Policy::simulated().find(|policy| policy.name() == name).unwrap_or(Policy::Lru)
            })
        };
        view! { <Select id label options=policies(Policy::simulated()) chosen=state.pick(move |scenario| scenario.pair[index].name()) choose=Callback::new(choose) /> }
    };
    view! {
        <div class="card group">
            <h2>"Requests"</h2>
            <Slider key="alpha" name="Skew" symbol="α" />
            <div class="roomy"><Field key="sequence" name="Or your own, from A to L" placeholder="e.g. ABCABD" /></div>
        </div>
        <div class="card group">
            <h2>"Caches"</h2>
            {side(0, "first-policy", "First")}
            {side(1, "second-policy", "Second")}
            <Slider key="slots" name="Slots" symbol="C" />
            <Slider key="f" name="Freshness" symbol="F" />
        </div>
    }
}
