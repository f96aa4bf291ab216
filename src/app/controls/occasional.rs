//! The controls that only some views and workloads show.

use leptos::prelude::*;

use super::fields::{Field, Select};
use super::slider::Slider;
use crate::app::state::State;
use crate::scenario::keys::FIRST_LEVEL_POLICIES;
use crate::scenario::{Capacity, Popularity, Scenario};
use crate::series::Policy;
use crate::spelling::format;

fn policies(all: impl Iterator<Item = Policy>) -> Vec<(&'static str, String)> {
    all.map(|policy| (policy.name(), policy.label().into())).collect()
}

#[component]
pub fn Levels() -> impl IntoView {
    let state = State::get();
    view! {
        <Slider key="edges" name="Caches" symbol="k" />
        <h2>"Second level"</h2>
        <Slider key="c2" name="Size" symbol="C₂" />
        <Field key="hop" name="Delay, of a full miss's" placeholder="" />
        <h2>"Miss stream"</h2>
        <Select
            id="policy"
            label="Of the policy"
            options=policies(FIRST_LEVEL_POLICIES.into_iter())
            chosen=state.pick(|scenario| scenario.levels.policy.name())
            choose=Callback::new(move |name: String| _ = state.set("policy", &name))
        />
    }
}

#[component]
pub fn More() -> impl IntoView {
    let state = State::get();
    let takes_size = state.pick(|scenario| {
        scenario.traffic.popularity != Popularity::Mix
            && !scenario.own_data().is_some_and(|data| data.table.has_sizes())
    });
    let reseed = move |_| {
        state.change(|scenario| {
            scenario.simulation.seed =
                getrandom::u32().map_or(scenario.simulation.seed.wrapping_add(1), |seed| u64::from(seed % 1_000_000))
        })
    };
    view! {
        <Field key="rate" name="Requests a second" placeholder="e.g. 500" />
        <p class="hint">
            "With a rate, F can be a time such as 5min. It can also grow with rank: 1+rank."
        </p>
        <Show when=move || takes_size.get()>
            <Field key="size" name="Object size" placeholder="e.g. 10kB" />
        </Show>
        <Field key="rank" name="Only these ranks" placeholder="e.g. 1,10" />
        <Field key="q" name="q of q-LRU" placeholder="" />
        <Field key="requests" name="Simulated requests" placeholder="automatic" />
        <Field key="seed" name="Seed" placeholder="" />
        <p class="links">
            <button class="link" on:click=reseed>
                "Pick a new seed"
            </button>
        </p>
    }
}

/// Switches C between objects and bytes, at about the same share of the catalogue.
#[component]
pub fn Unit() -> impl IntoView {
    let state = State::get();
    let by_bytes = state.pick(Scenario::by_bytes);
    let button = move |bytes: bool, name: &'static str| {
        let switch = move |_| {
            state.change(|scenario| {
                if scenario.by_bytes() != bytes {
                    let share = scenario.capacity() as f64 / scenario.workload().space();
                    (scenario.cache.c, scenario.levels.c2) =
                        (if bytes { Capacity::Bytes(0) } else { Capacity::Objects(0) }, None);
                    scenario.cache.c =
                        scenario.in_unit(format::round((share * scenario.workload().space()).min(1e18), 2) as u64);
                }
            });
        };
        view! {
            <button
                data-unit=name
                aria-pressed=move || (by_bytes.get() == bytes).to_string()
                on:click=switch
            >
                {name}
            </button>
        }
    };
    view! {
        <div class="segments" role="group" aria-label="Size in">
            <span>"Size in"</span>
            <div>{button(false, "objects")}{button(true, "bytes")}</div>
        </div>
    }
}

#[component]
pub fn Walk() -> impl IntoView {
    let state = State::get();
    let side = move |index: usize, id: &'static str, label: &'static str| {
        let choose = move |name: String| {
            state.change(|scenario| {
                scenario.walk.pair[index] =
                    Policy::simulated().find(|policy| policy.name() == name).unwrap_or(Policy::Lru)
            })
        };
        view! {
            <Select
                id
                label
                options=policies(Policy::simulated())
                chosen=state.pick(move |scenario| scenario.walk.pair[index].name())
                choose=Callback::new(choose)
            />
        }
    };
    view! {
        <div class="card group">
            <h2>"Requests"</h2>
            <Slider key="alpha" name="Skew" symbol="α" />
            <div class="roomy">
                <Field key="sequence" name="Or your own, from A to L" placeholder="e.g. ABCABD" />
            </div>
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
