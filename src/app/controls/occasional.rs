//! The controls that only some views and workloads show.

use leptos::prelude::*;

use super::fields::{Field, REST, Select};
use super::slider::Slider;
use super::{Outside, latched, takes_size};
use crate::app::lean::{self, Show};
use crate::app::report::Disclosure;
use crate::app::state::State;
use crate::engine::Plan;
use crate::scenario::keys::FIRST_LEVEL_POLICIES;
use crate::series::{Policy, Series};
use crate::server::Server;
use crate::view::{map, step};

pub fn policies(all: impl Iterator<Item = Policy>) -> Vec<(&'static str, String)> {
    let all: Vec<Policy> = all.collect();
    let option = |policy: &Policy| (policy.name(), policy.label().to_string());
    let best_known = Policy::BEST_KNOWN.iter().filter(|policy| all.contains(policy)).map(option);
    let others = all.iter().filter(|policy| !Policy::BEST_KNOWN.contains(policy)).map(option);
    best_known.chain([(REST, "More policies".into())]).chain(others).collect()
}

pub fn servers(none: &str, is_of_log: bool) -> Vec<(&'static str, String)> {
    let possible = Server::ALL.into_iter().filter(|server| is_of_log || server.can_be_sized());
    let named = possible.map(|server| (server.model().name, server.label().to_string()));
    [("", none.to_string())].into_iter().chain(named).collect()
}

#[component]
pub fn Levels() -> impl IntoView {
    let state = State::get();
    view! {
        <h2>"Second level"</h2>
        <Slider key="c2" name="Size" symbol="C₂" />
        <Field key="hop" name="Delay of a hit here" />
        <Show when=move || !state.is_folded.get()>
            <h2>"What one cache misses"</h2>
            <Select
                id="policy"
                label="Policy"
                options=policies(FIRST_LEVEL_POLICIES.into_iter())
                chosen=state.pick(|plan| plan.levels.policy.name())
            />
        </Show>
    }
}

#[component]
pub fn MapFormulas() -> impl IntoView {
    let state = State::get();
    let formulas = || {
        Series::all()
            .filter(|series| !series.is_simulated() && !series.entry().corrects_for_sizes)
            .map(|series| (series.name(), series.entry().label.to_string()))
    };
    let others: Vec<_> = [("", "nothing".to_string())].into_iter().chain(formulas()).collect();
    view! {
        <Select
            id="map-formula"
            label="Formula"
            options=Signal::stored(formulas().collect())
            chosen=state.pick(|plan| map::formula(plan).name())
            choose=Callback::new(move |name: String| _ = state.set("formula", &name))
        />
        <Select
            id="versus"
            label="Versus"
            options=others
            chosen=state.pick(|plan| plan.plot.versus.map_or("", Series::name))
        />
    }
}

#[component]
pub fn Locality() -> impl IntoView {
    let state = State::get();
    let is_used = state.pick(|plan| plan.locality().is_some() || plan.traffic.circuit.is_some());
    let has_loop = state.pick(|plan| plan.traffic.circuit.is_some());
    let takes_loop = state.pick(|plan| !plan.has_own_sizes() && plan.traffic.seen.is_empty());
    let has_bursts = state.pick(|plan| plan.traffic.burst > 0.0);
    let has_turnover = state.pick(|plan| plan.locality().has_turnover());
    // Present has room only for those that the step uses or names. One that is there stays, under the hand.
    let is_wanted = move |key: &'static str, is_used: Memo<bool>| {
        let kept = latched(move || is_used.get() || state.named.read().contains(&key));
        move || state.projection.get().is_none() || kept.get()
    };
    let (shows_life, shows_burst, shows_loop) =
        (is_wanted("life", has_turnover), is_wanted("burst", has_bursts), is_wanted("loop", has_loop));
    let sliders = move || {
        view! {
            <Show when=shows_life>
                <Slider key="life" name="Popular for" />
            </Show>
            <Show when=shows_burst>
                <Slider key="burst" name="Repeated soon" />
            </Show>
            <Show when=move || has_bursts.get()>
                <Slider key="gap" name="Repeated after" />
            </Show>
            <Show when=move || takes_loop.get() && shows_loop()>
                <Slider key="loop" name="Loop or scan" />
            </Show>
            <Show when=move || has_loop.get()>
                <Slider key="loop-share" name="Loop's share" />
            </Show>
        }
    };
    view! {
        <Show when=move || state.projection.get().is_none() fallback=sliders>
            <Disclosure title="Locality: trends, repeats, loops" id="locality" opens_when=is_used>
                <p class="hint">"Real requests also follow fashions, repeat soon, and go round in loops."</p>
                {sliders}
            </Disclosure>
        </Show>
    }
}

#[component]
pub fn ServerFields() -> impl IntoView {
    let state = State::get();
    let options = servers("None", false);
    let chosen = state.pick(|plan| plan.cache.server.map_or("", |server| server.model().name));

    view! {
        <Select id="server" label="Server" options chosen />
        <Show when=move || !chosen.get().is_empty()>
            <Field key="size" name="Value size" placeholder="e.g. 100B" />
            <Field key="key-size" name="Key size" />
        </Show>
    }
}

#[component]
pub(super) fn More(outside: Outside) -> impl IntoView {
    let state = State::get();
    let has_one_size = state.pick(|plan| !plan.has_own_sizes());
    let takes_size = state.pick(takes_size);
    let reseed = move |_| {
        state.change(|scenario| {
            scenario.simulation.seed =
                getrandom::u32().map_or(scenario.simulation.seed.wrapping_add(1), |seed| u64::from(seed % 1_000_000))
        })
    };
    view! {
        <Show when=move || !outside.rate.get()>
            <Field key="rate" name="Requests a second" placeholder="e.g. 500" />
        </Show>
        <Show when=move || takes_size.get() && !outside.size.get()>
            <Field key="size" name="Object size" placeholder="e.g. 10kB" />
        </Show>
        <Show when=move || has_one_size.get() && !outside.server.get()>
            <ServerFields />
        </Show>
        <Show when=move || !outside.idle.get()>
            <Field key="idle" name="Idle timeout" />
        </Show>
        <Field key="rank" name="Only these ranks" placeholder="e.g. 1,10" />
        <Field key="q" name="q-LRU's chance q" />
        <Field key="requests" name="Simulated requests" placeholder="automatic" />
        <Field key="seed" name="Seed" />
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
    let by_bytes = state.pick(|plan| plan.by_bytes());
    let button = move |bytes: bool, name: &'static str| {
        let switch = move |_| state.change(|scenario| *scenario = Plan::of(scenario).measured_in_bytes(bytes));
        view! {
            <button data-unit=name aria-pressed=move || (by_bytes.get() == bytes).to_string() on:click=switch>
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
    let (count, uses_skew) = (state.pick(|plan| plan.walk.policies.len()), state.pick(step::uses_skew));
    let side = move |index: usize| {
        let (id, label) = [
            ("first-policy", "First"),
            ("second-policy", "Second"),
            ("third-policy", "Third"),
            ("fourth-policy", "Fourth"),
        ][index];
        let none = (index >= 2).then(|| ("", "None".to_string()));
        let options: Vec<_> = none.into_iter().chain(policies(Policy::simulated())).collect();
        let choose = move |name: String| {
            state.change(|scenario| {
                let all = &mut scenario.walk.policies;
                all.splice(index..all.len().min(index + 1), Policy::named(&name));
            })
        };
        view! {
            <Select
                id
                label
                options
                chosen=state.pick(move |plan| plan.walk.policies.get(index).map_or("", |policy| policy.name()))
                choose=Callback::new(choose)
            />
        }
    };
    view! {
        <div class="card group">
            <h2>"Requests"</h2>
            <div class="roomy">
                <Field key="sequence" name="Your reference string" placeholder="e.g. 7 0 1 2 0 3 0 4" />
            </div>
            <Show when=move || uses_skew.get()>
                <Slider key="alpha" name="Skew" symbol="α" />
            </Show>
        </div>
        <div class="card group">
            <h2>"Caches"</h2>
            {lean::counted(move || (count.get() + 1).min(4), side)}
            <Slider key="slots" name="Frames (slots)" symbol="C" />
            <Slider key="f" name="Freshness (TTL)" symbol="F" />
        </div>
    }
}
