//! Keeps the scenario and the address bar in step.

use leptos::prelude::*;
use wasm_bindgen::JsValue;

use super::dom::Debounce;
use super::state::State;
use crate::scenario::{Scenario, link};

/// Safari throws after 100 changes of the address in 30 seconds.
const QUIET: u64 = 400;

/// The scenario in the address bar, and what was wrong with it.
pub fn opened(start: Scenario) -> (Scenario, Vec<String>) {
    let (scenario, faults) = link::read_onto(start, &window().location().hash().unwrap_or_default());
    (scenario, faults.iter().map(|fault| format!("Part of this link was left out. {fault}.")).collect())
}

/// Built from the state, because the address bar lags behind it.
pub fn url(scenario: &Scenario) -> String {
    let address = window().location().href().unwrap_or_default();
    format!("{}#{}", address.split('#').next().unwrap_or_default(), scenario.to_link())
}

pub fn replace(state: State) {
    _ = window().history().and_then(|history| {
        history.replace_state_with_url(&JsValue::NULL, "", Some(&url(&state.scenario.read_untracked())))
    });
}

pub fn push(state: State) {
    let url = url(&state.scenario.read_untracked());
    if window().location().href().is_ok_and(|present| present != url) {
        _ = window().history().and_then(|history| history.push_state_with_url(&JsValue::NULL, "", Some(&url)));
    }
}

pub fn follow(state: State) {
    let debounce = Debounce::default();
    // A damaged link stays in the bar, to be mended, until the user changes something.
    Effect::watch(move || state.scenario.track(), move |(), _, _| debounce.run(QUIET, move || replace(state)), false);
    window_event_listener(leptos::ev::hashchange, move |_| {
        let (scenario, notices) =
            opened(Scenario { data: state.scenario.read_untracked().data.clone(), ..Scenario::default() });
        state.pointer.set(None);
        state.scenario.set(scenario);
        state.notices.set(notices);
    });
}
