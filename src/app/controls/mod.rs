//! The side panel.

mod fields;
mod file;
mod label;
mod ladder;
mod learned;
mod observed;
mod occasional;
mod slider;
mod text_box;
mod touch;

use leptos::prelude::*;

pub use fields::{Field, Segments};
pub use observed::Observed;
use occasional::{Levels, Locality, More, ServerFields, Unit, Walk};
pub use text_box::TextBox;

use super::report::Disclosure;
use super::state::{Dialog, State};
use crate::app::buttons::DialogButton;
use crate::app::lean::{self, Show};
use crate::engine::{Kind, Plan};
use crate::scenario::{Aside, Capacity, Limit, Popularity, Scenario, View, classes};
use crate::series::{Family, Policy};
use crate::view::manual::help;
use file::DataSummary;

use fields::Select;
use slider::Slider;

const LAWS: [(&str, &str, Popularity); 4] = [
    ("zipf", "Zipf", Popularity::Zipf),
    ("geometric", "Geometric", Popularity::Geometric),
    ("hot", "A hot set among rare objects", Popularity::HotSet),
    ("mix", "A traffic mix", Popularity::Mix),
];
const FIRST_MIX: &str = "Pages:70:zipf:0.9:1M:20kB;Video:30:zipf:1.1:10k:5MB";

fn choose_law(scenario: &mut Scenario, name: &str, aside: &Aside) {
    let left = scenario.traffic.popularity;
    scenario.traffic.popularity = LAWS.iter().find(|law| law.0 == name).map_or(Popularity::Data, |law| law.2);
    if [left, scenario.traffic.popularity].iter().any(|law| matches!(law, Popularity::Mix | Popularity::Data)) {
        scenario.cache.c = aside.size_for(scenario.traffic.popularity).unwrap_or(scenario.cache.c);
    }
    if scenario.traffic.popularity == Popularity::Mix && scenario.traffic.classes.is_empty() {
        (scenario.traffic.classes, scenario.cache.c) =
            (classes::parse(FIRST_MIX).unwrap_or_default(), Capacity::Bytes(1_000_000_000));
    }

    scenario.plot.zoom = None;
}

#[component]
pub fn Controls() -> impl IntoView {
    let state = State::get();
    let view = state.pick(|plan| plan.view);
    let is_walk = lean::memo(move |_| view.get() == View::Step);
    let learns = state.pick(|plan| matches!(plan.kind, Kind::Learned(_)));
    view! {
        <section class="controls" aria-label="Parameters">
            <Show when=move || !is_walk.get() fallback=Walk>
                <Show when=move || !learns.get() fallback=move || view! { <learned::Learned view /> }>
                    <Workload />
                    <Cache view />
                </Show>
            </Show>
        </section>
    }
}

#[component]
fn Workload() -> impl IntoView {
    let state = State::get();
    let law = state.pick(|plan| plan.traffic.popularity);
    let options = state.pick(|plan| {
        let own = plan.traffic.data.as_ref().map(|data| ("data", data.name()));
        LAWS.iter().map(|law| (law.0, law.1.to_string())).chain(own).collect::<Vec<_>>()
    });
    let chosen = Signal::derive(move || LAWS.iter().find(|known| known.2 == law.get()).map_or("data", |known| known.0));
    let objects = || view! { <Slider key="n" name="Objects" symbol="N" /> };
    let observations = state.pick(|plan| plan.traffic.seen.len());
    let meaning =
        state.pick(|plan| if plan.traffic.popularity == Popularity::Zipf { help::skew(plan) } else { String::new() });
    let takes_locality = state.pick(|plan| {
        matches!(plan.view, View::Curve | View::Misses | View::Map | View::Objects) && plan.trace().is_none()
    });
    let sliders = move || match law.get() {
        Popularity::Zipf if observations.get() > 0 => view! {
            <observed::Summary />
            {(observations.get() == 1).then(objects)}
        }
        .into_any(),
        Popularity::Zipf => view! {
            <Slider key="alpha" name="Skew" symbol="α" />
            <p class="hint meaning" id="skew-meaning">
                {meaning}
            </p>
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
        Popularity::Mix => view! { <p class="hint">"Edit the classes in the table further down."</p> }.into_any(),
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
                    state.change(|scenario| choose_law(scenario, &name, &state.aside.get_value()))
                })
            />
            {sliders}
            <Show when=move || takes_locality.get()>
                <Locality />
            </Show>
            <p class="links">
                <Show when=move || { observations.get() == 0 }>
                    <DialogButton class="link" id="open-observed" opens=Dialog::Observed label="I know my hit rate" />
                </Show>
                <DialogButton class="link" id="open-file" opens=Dialog::OpenFile label="Use your own log" />

            </p>
        </div>
    }
}

#[component]
fn PolicyMenu() -> impl IntoView {
    let state = State::get();
    let options = state.pick(|plan| {
        let bound = Some(plan.first_series().policy()).filter(|&policy| policy == Policy::Any);
        let own = matches!(plan.kind, Kind::Learned(_)).then(|| ("", "As it is".to_string()));
        own.into_iter().chain(occasional::policies(Policy::simulated().chain(bound))).collect::<Vec<_>>()
    });
    let choose = move |name: String| {
        if let Some(policy) = Policy::simulated().find(|policy| policy.name() == name) {
            state.change(|scenario| *scenario = Plan::of(scenario).choosing(policy));
        } else {
            state.change(|scenario| scenario.plot.series = None);
        }
    };
    view! {
        <Select
            id="answer-policy"
            label="Policy"
            options
            chosen=state
                .pick(|plan| {
                    Some(plan.first_series())
                        .filter(|series| !series.entry().is_learned)
                        .map_or("", |series| series.policy().name())
                })
            choose=Callback::new(choose)
        />
    }
}

#[component]
fn Cache(view: Memo<View>) -> impl IntoView {
    let state = State::get();
    let has_sizes = state.pick(|plan| plan.has_sizes());
    let is_curve = move || view.get() == View::Curve;
    let takes_freshness =
        move || matches!(view.get(), View::Curve | View::Misses | View::Map | View::Objects | View::WarmUp);
    let takes_grace = state.pick(|plan| {
        let expires = plan.cache.f != Limit::NONE || plan.traffic.classes.iter().any(|class| class.f.is_some());
        matches!(plan.view, View::Curve | View::Misses | View::Map | View::Objects) && (expires || plan.has_grace())
    });
    let scales_ttls = state.pick(|plan| plan.cache.ttl_scale != 1.0);
    // A setting comes out from under More once it is in use, and then stays, so that it cannot vanish under the hand.
    let once = move |is_used: fn(&Plan) -> bool| {
        let is_used = state.pick(is_used);
        lean::memo(move |was: Option<&bool>| was == Some(&true) || is_used.get())
    };
    let shows_idle = once(|plan| plan.cache.idle != Limit::NONE);
    let shows_server =
        once(|plan| plan.cache.server.is_some() || plan.first_series().policy().row().family == Family::Server);
    view! {
        <div class="card group">
            <h2>{move || if view.get() == View::Levels { "First level" } else { "Cache" }}</h2>
            <Show when=move || matches!(view.get(), View::Curve | View::Misses)>
                <PolicyMenu />
            </Show>
            <Show when=move || view.get() == View::Map>
                <occasional::MapFormulas />
            </Show>
            <Slider key="c" name="Size" symbol="C" />
            <Show when=move || has_sizes.get()>
                <Unit />
            </Show>
            <Show when=move || shows_server.get()>
                <ServerFields />
            </Show>
            <Show when=takes_freshness>
                <Slider key="f" name="Freshness (TTL)" symbol="F" />
            </Show>
            <Show when=move || scales_ttls.get()>
                <Field key="ttl-scale" name="TTLs ×" />
            </Show>
            <Show when=move || takes_grace.get()>
                <Slider key="grace" name="Grace" />
            </Show>
            <Show when=move || shows_idle.get()>
                <Slider key="idle" name="Idle timeout" />
            </Show>
            <Show when=is_curve>
                <Field key="target" name="Target hit rate" placeholder="e.g. 90%" />
            </Show>
            <Show when=move || view.get() == View::Levels>
                <Levels />
            </Show>
        </div>
        <div class="card group more">
            <Disclosure title="More" id="more">
                <More shows_idle shows_server />
            </Disclosure>
        </div>
    }
}
