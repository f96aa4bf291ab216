//! All that the first chart does not need. The build moves whatever only `rest` reaches into a file of its
//! own, which is fetched once that chart is drawn.

use std::time::Duration;

use leptos::prelude::*;
use leptos::wasm_split::{SplitLoaderError, wasm_split};

use super::state::State;
use super::{appendix, classes, controls, data_card, dialog, gallery, importing, report, stepper, workers};
use crate::engine::work::Work;
use crate::report::Report;
use crate::scenario::Scenario;
use crate::view;

#[derive(Clone, Copy)]
pub enum Part {
    Appendix,
    Banners,
    Classes,
    DataCard,
    DataSummary,
    Dialogs,
    Facts,
    Levels,
    More,
    Stepper,
    Unit,
    Walk,
}

#[derive(Clone, Copy)]
pub struct Rest {
    pub report: fn(&Scenario, &mut Work) -> Report,
    pub open_sample: fn(State),
    start: fn(State),
    part: fn(Part) -> AnyView,
}

#[wasm_split(rest, wasm_split_path = leptos::wasm_split, fallible)]
fn rest() -> Result<Rest, SplitLoaderError> {
    let start = |state: State| {
        workers::dispatch(state);
        importing::listen(state);
    };
    let part = |part: Part| match part {
        Part::Appendix => appendix::Appendix().into_any(),
        Part::Banners => (workers::Outage(), gallery::Notes(), data_card::ImportStatus()).into_any(),
        Part::Classes => classes::Classes().into_any(),
        Part::DataCard => data_card::DataCard().into_any(),
        Part::DataSummary => data_card::DataSummary().into_any(),
        Part::Dialogs => dialog::Dialogs().into_any(),
        Part::Facts => report::FactCards().into_any(),
        Part::Levels => controls::Levels().into_any(),
        Part::More => controls::More().into_any(),
        Part::Stepper => stepper::Stepper().into_any(),
        Part::Unit => controls::Unit().into_any(),
        Part::Walk => controls::Walk().into_any(),
    };
    Ok(Rest { report: view::report, open_sample: importing::open_sample, start, part })
}

/// A part of the page, once it has arrived and for as long as the scenario calls for it.
pub fn later(part: Part, is_wanted: fn(&Scenario) -> bool) -> impl IntoView {
    let state = State::get();
    let is_wanted = state.pick(is_wanted);
    move || state.rest.get().filter(|_| is_wanted.get()).map(|rest| (rest.part)(part))
}

/// Fetches the rest if it is not here yet.
pub fn with_rest(state: State, then: fn(Rest, State)) {
    leptos::task::spawn_local(async move {
        let rest = rest().await;
        state.rest_failed.set(rest.is_err());
        if let Ok(rest) = rest {
            if state.rest.get_untracked().is_none() {
                state.rest.set(Some(rest));
            }
            then(rest, state);
        }
    });
}

/// Starts the fetch after the first frame, and offers it again if it fails.
#[component]
pub fn Loader() -> impl IntoView {
    let state = State::get();
    let load = move || with_rest(state, |_, _| {});
    request_animation_frame(move || set_timeout(load, Duration::ZERO));
    let failure = move || {
        state.rest_failed.get().then(|| view! {
            <div class="banner wide caution" id="incomplete">
                <p role="alert">"Part of the page could not be fetched, so only the formulas' curves work. Check the connection."</p>
                <button on:click=move |_| load()>"Try again"</button>
            </div>
        })
    };
    let start = move || state.rest.get().map(|rest| untrack(|| (rest.start)(state)));
    (failure, start)
}
