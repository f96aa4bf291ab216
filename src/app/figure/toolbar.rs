//! The axes' switches, the zoom and the pin.

use leptos::prelude::*;

use super::Chart;
use crate::app::controls::{Segments, explanation};
use crate::app::dom;
use crate::app::lean::{self, Show};
use crate::app::state::State;
use crate::engine::{Kind, Plan};
use crate::scenario::keys::Y_AXES;
use crate::scenario::{Against, Costs, Limit, Measure, Mode, Popularity, Scenario, View};
use crate::spelling::{format, parse};
use crate::view::map::Side;
use crate::view::pins;

pub fn zoom_to(state: State, from: f64, to: f64) {
    // As few digits as keep the range, for a short link.
    let digits = (3.0 + (to / (to - from)).log10()).clamp(3.0, 15.0) as usize;
    if to - from > 1e-9 * to {
        _ = state.set("zoom", &format!("{:e},{:e}", format::round(from, digits), format::round(to, digits)));
    }
}

/// About the crosshair, or else the cursor.
pub(super) fn zoom_by(state: State, chart: Chart, factor: f64) {
    let figure = chart.figure.get_untracked();
    let centre = chart.crosshair.get_untracked().or(figure.cursor).map_or(0.5, |x| figure.x.place(x));
    let start = (centre - factor / 2.0).clamp(0.0, 1.0 - factor);
    zoom_to(state, figure.x.value(start), figure.x.value(start + factor));
}

/// What the measure lacks gets an example, so that there is a chart to look at while the real figures are typed.
fn show_measure(state: State, name: &str) {
    let Ok(measure) = parse::choice(name, &Y_AXES) else { return };
    let plan = Plan::of(&state.scenario.read_untracked());
    let needs_bytes = measure == Measure::Cost && plan.has_own_sizes() && plan.cache.now.is_none();
    let mut next = plan.measured_in_bytes(plan.by_bytes() || needs_bytes);
    next.plot.of_bytes &= measure.is_share();
    let notice = match next.show_with_examples(measure) {
        Ok(supplied) => {
            let examples: Vec<String> = supplied
                .iter()
                .map(|key| format!("{} {}", key.replace('-', " "), next.get(key).unwrap_or_default()))
                .collect();
            state.change(|scenario| *scenario = next);
            let Some(&first) = supplied.first() else { return };
            // Its box may be out of sight, and is there only after the next frame.
            request_animation_frame(move || dom::focus(first));
            format!("These are only examples, so put in your own: {}.", examples.join(", "))
        }
        Err(reason) => format!("{}.", format::capitalised(reason)),
    };
    state.notices.set(vec![notice]);
}

/// What the y axis shows. Load, latency and cost are offered once there is a request rate.
#[component]
pub(super) fn Measures() -> impl IntoView {
    let state = State::get();
    let offered = state.pick(|plan| {
        let takes_all = plan.view.takes_any_measure() && (plan.view != View::Map || plan.plot.versus.is_none());
        let has_all = takes_all && (plan.request_rate().is_some() || plan.costs != Costs::default());
        (plan.view != View::Map, has_all)
    });
    let current = state.pick(move |plan| {
        let is_offered = if plan.plot.y.is_share() { plan.view != View::Map } else { plan.view.takes_any_measure() };
        plan.get("y").filter(|_| is_offered).unwrap_or("hit".into())
    });
    move || {
        let (has_misses, has_all) = offered.get();
        let mut options = vec![("hit", "hits")];
        options.extend(has_misses.then_some(("miss", "misses")));
        options.extend([("origin", "load"), ("latency", "latency"), ("cost", "cost")].into_iter().filter(|_| has_all));
        (options.len() > 1)
            .then(|| view! { <Segments label="Measure" key="y" options current bare=true choose=show_measure /> })
    }
}

/// The place of the pin that is this very scenario.
fn place_of_own_pin(scenario: &Scenario) -> Option<usize> {
    let own = scenario.has_pins().then(|| pins::as_pin(scenario))?;
    let is_own = |pin: &Scenario| !pin.is_of_earlier_file() && pin.with(|bare| bare.drawn = None) == own;
    scenario.pinned().find(|(_, pin)| is_own(pin)).map(|(place, _)| place)
}

#[component]
fn PinButton() -> impl IntoView {
    let state = State::get();
    let own = state.pick(|plan| place_of_own_pin(plan));
    let (is_full, is_trace) =
        (state.pick(|plan| plan.pins.iter().all(Option::is_some)), state.pick(|plan| plan.trace().is_some()));
    let hindrance = lean::memo(move |_| match own.get() {
        None if is_full.get() => Some("There are four pins. Take one away first."),
        None if is_trace.get() && state.progress.get() < 1.0 => Some("The trace is still being replayed."),
        _ => None,
    });
    let toggle = move |_| {
        state.change(|scenario| match own.get_untracked() {
            Some(place) => scenario.pins[place] = None,
            None => pins::pin(scenario, &state.results.read_untracked()),
        });
    };
    view! {
        <button id="pin" title=hindrance disabled=move || hindrance.get().is_some() on:click=toggle>
            {move || if own.get().is_some() { "Unpin" } else { "Pin this curve" }}
        </button>
    }
}

#[component]
pub(super) fn Toolbar(chart: Chart) -> impl IntoView {
    let state = State::get();
    let is_curve = state.scenario.read_untracked().view == View::Curve;
    let law = state.pick(|plan| plan.traffic.popularity);
    let has_locality =
        state.pick(|plan| plan.locality().is_some() || matches!(plan.plot.against, Against::Life | Against::Burst));
    let has_grace =
        state.pick(|plan| plan.has_grace() || matches!(plan.kind, Kind::Learned(_)) || plan.cache.f != Limit::NONE);
    let against = move || {
        let mut options = parameters(law.get());
        options.extend(has_grace.get().then_some(("grace", "grace")));
        options.extend(has_locality.get().then_some([("life", "life"), ("burst", "repeats")]).into_iter().flatten());
        view! { <Segments label="Plot against" key="x" options /> }
    };
    let scale = chart.parts.pick(|figure| if figure.x.log { "log" } else { "linear" }.to_string());
    let scales = || vec![("linear", "linear"), ("log", "log")];
    let is_zoomed = state.pick(|plan| plan.plot.zoom.is_some());
    let has_sizes = state.pick(|plan| plan.has_sizes() && plan.view != View::Objects && plan.plot.y.is_share());
    let guesses = state.pick(|plan| plan.page.guess);
    let toggle_guessing = move |_| state.change(|scenario| scenario.page.guess = !scenario.page.guess);
    // A projector chooses among the tools itself, and Guess first must be easy to end.
    let (is_open, is_needed) =
        (RwSignal::new(false), state.pick(|plan| plan.page.mode != Mode::Normal || plan.page.guess));
    let shows_all = move || is_open.get() || is_needed.get();
    let [(explain_axis, on_axis), (explain_pin, on_pin)] =
        [("x", "Plot against"), ("pin", "Pin")].map(|(id, name)| explanation(id, name));
    view! {
        <div class="toolbar">
            {is_curve.then(|| view! { <div class="axis">{against} {explain_axis}</div> })} <Measures />
            <Show when=move || has_sizes.get()>
                <Segments label="of" key="metric" options=vec![("requests", "requests"), ("bytes", "bytes")] />
            </Show> <div class="actions">
                <Show when=move || is_zoomed.get()>
                    <button id="unzoom" on:click=move |_| state.change(|scenario| scenario.plot.zoom = None)>
                        "Zoom out"
                    </button>
                </Show>
                {is_curve
                    .then(|| {
                        view! {
                            <PinButton />
                            {explain_pin}
                        }
                    })}
                <Show when=move || !is_needed.get()>
                    <button
                        class="fold"
                        id="chart-options"
                        aria-expanded=move || is_open.get().to_string()
                        on:click=move |_| is_open.set(!is_open.get())
                    >
                        "Options"
                    </button>
                </Show>
            </div> <Show when=shows_all>
                <div class="further">
                    <Segments label="x axis" key="scale" options=scales() current=scale />
                    <Segments label="y axis" key="yscale" options=scales() />
                    <button id="zoom-in" title="Or drag across the chart" on:click=move |_| zoom_by(state, chart, 0.5)>
                        "Zoom in"
                    </button>
                    <Show when=move || is_curve>
                        <button
                            id="guess"
                            title="Hide the curves until they have been sketched"
                            aria-pressed=move || guesses.get().to_string()
                            on:click=toggle_guessing
                        >
                            "Guess first"
                        </button>
                    </Show>
                </div>
            </Show> {on_axis} {on_pin}
        </div>
    }
}

#[component]
pub(super) fn MapToolbar() -> impl IntoView {
    let state = State::get();
    let law = state.pick(|plan| plan.traffic.popularity);
    let axis = move |index: usize, label: &'static str, key: &'static str| {
        let current =
            state.pick(move |plan| ["c", "alpha", "n", "f"][Side::both(plan)[index].against as usize].to_string());
        move || view! { <Segments label key options=parameters(law.get()) current /> }
    };
    view! { <div class="toolbar">{axis(0, "Across", "x")} {axis(1, "Up", "x2")} <Measures /></div> }
}

/// The parameters that a curve can be drawn against.
fn parameters(law: Popularity) -> Vec<(&'static str, &'static str)> {
    match law {
        Popularity::Mix | Popularity::Data => vec![("c", "size"), ("f", "TTL")],
        law => vec![("c", "size"), ("alpha", ["skew", "ratio", "share"][law as usize]), ("n", "objects"), ("f", "TTL")],
    }
}
