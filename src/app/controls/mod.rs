//! The side panel.

mod fields;
mod file;
mod label;
mod ladder;
mod learned;
mod observed;
mod occasional;
mod origin;
mod sizing;
mod slider;
mod text_box;
mod touch;

use leptos::prelude::*;

pub use fields::{Field, Segments};
pub use label::explanation;
pub use observed::{Observed, OwnStatistics};
use occasional::{Levels, Locality, More, ServerFields, Unit, Walk};
use origin::{Origin, Target};
pub use sizing::Sizing;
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

/// Once true, it stays so until another question is opened, so that no control can vanish under the hand.
fn latched(is_wanted: impl Fn() -> bool + Send + Sync + 'static) -> Memo<bool> {
    let opened = State::get().opened;
    let kept = lean::memo(move |last: Option<&(u32, bool)>| {
        let opened = opened.get();
        (opened, is_wanted() || last == Some(&(opened, true)))
    });
    lean::memo(move |_| kept.get().1)
}

/// A setting comes out from under More once it is in use.
fn once(is_used: fn(&Plan) -> bool) -> Memo<bool> {
    let plan = State::get().plan.whole;
    latched(move || plan.with(is_used))
}

/// Which of the settings under More have come out.
#[derive(Clone, Copy)]
struct Outside {
    rate: Memo<bool>,
    size: Memo<bool>,
    idle: Memo<bool>,
    server: Memo<bool>,
}

impl Outside {
    fn new(view: Memo<View>) -> Self {
        let has_rate = once(|plan| plan.traffic.rate.is_some());
        let is_untimed = State::get().pick(|plan| plan.request_rate().is_none());
        Self {
            rate: lean::memo(move |_| {
                has_rate.get() || (is_untimed.get() && matches!(view.get(), View::WarmUp | View::Levels))
            }),
            size: once(|plan| plan.traffic.size.is_some()),
            idle: once(|plan| plan.cache.idle != Limit::NONE),
            server: once(|plan| {
                plan.cache.server.is_some() || plan.first_series().policy().row().family == Family::Server
            }),
        }
    }
}

/// With a server it is the size of a value, and stands beside that server.
fn takes_size(plan: &Plan) -> bool {
    !plan.has_own_sizes() && plan.cache.server.is_none()
}

#[component]
pub fn Controls() -> impl IntoView {
    let state = State::get();
    let view = state.pick(|plan| plan.view);
    let is_walk = lean::memo(move |_| view.get() == View::Step);
    let learns = state.pick(|plan| matches!(plan.kind, Kind::Learned(_)));
    let outside = Outside::new(view);
    view! {
        <section class="controls" aria-label="Parameters">
            <Show when=move || !is_walk.get() fallback=Walk>
                <Show when=move || !learns.get() fallback=move || view! { <learned::Learned view /> }>
                    <Workload outside />
                    <Cache view outside />
                </Show>
            </Show>
        </section>
    }
}

#[component]
fn Workload(outside: Outside) -> impl IntoView {
    let state = State::get();
    let law = state.pick(|plan| plan.traffic.popularity);
    let options = state.pick(|plan| {
        let own = plan.traffic.data.as_ref().map(|data| ("data", data.name()));
        LAWS.iter().map(|law| (law.0, law.1.to_string())).chain(own).collect::<Vec<_>>()
    });
    let chosen = Signal::derive(move || LAWS.iter().find(|known| known.2 == law.get()).map_or("data", |known| known.0));
    let objects = || view! { <Slider key="n" name="Objects" symbol="N" /> };
    let takes_size = state.pick(takes_size);
    let observations = state.pick(|plan| plan.traffic.seen.len());
    let meaning =
        state.pick(|plan| if plan.traffic.popularity == Popularity::Zipf { help::skew(plan) } else { String::new() });
    let takes_locality = state.pick(|plan| plan.view.knows_timing() && plan.trace().is_none());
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
            <h2>"Requests"</h2>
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
            <Show when=move || outside.rate.get()>
                <Field key="rate" name="Requests a second" placeholder="e.g. 500" />
            </Show>
            <Show when=move || outside.size.get() && takes_size.get()>
                <Field key="size" name="Object size" placeholder="e.g. 10kB" />
            </Show>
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
fn Cache(view: Memo<View>, outside: Outside) -> impl IntoView {
    let state = State::get();
    let has_sizes = state.pick(|plan| plan.has_sizes());
    let is_curve = move || view.get() == View::Curve;
    let takes_freshness = move || view.get() != View::Why;
    let restarts = state.pick(|plan| plan.view == View::WarmUp && plan.request_rate().is_some());
    let takes_grace = state.pick(|plan| {
        let expires = plan.cache.f != Limit::NONE || plan.traffic.classes.iter().any(|class| class.f.is_some());
        plan.view.knows_timing() && (expires || plan.has_grace())
    });
    let scales_ttls = state.pick(|plan| plan.cache.ttl_scale != 1.0);
    view! {
        <div class="card group">
            <h2>{move || if view.get() == View::Levels { "Fleet" } else { "Cache" }}</h2>
            <Show when=move || matches!(view.get(), View::Curve | View::Misses)>
                <PolicyMenu />
            </Show>
            <Show when=move || view.get() == View::Map>
                <occasional::MapFormulas />
            </Show>
            <Show when=move || view.get() == View::Levels>
                <Slider key="edges" name="Caches" symbol="k" />
            </Show>
            <Slider key="c" name="Size" symbol="C" />
            <Show when=move || has_sizes.get()>
                <Unit />
            </Show>
            <Show when=move || outside.server.get()>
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
            <Show when=move || outside.idle.get()>
                <Slider key="idle" name="Idle timeout" />
            </Show>
            <Show when=is_curve>
                <Target />
                <p class="links">
                    <DialogButton class="link" id="open-sizing" opens=Dialog::Sizing label="Size my cache" />
                </p>
            </Show>
            <Show when=move || restarts.get()>
                <Slider key="lost" name="Share emptied" />
            </Show>
            <Show when=move || view.get() == View::Levels>
                <Levels />
            </Show>
        </div>
        <Origin />
        <div class="card group more">
            <Disclosure title="Request rate, sizes and more" id="more">
                <More outside />
            </Disclosure>
        </div>
    }
}
