//! Keeps the scenario and the address bar in step.

use std::cell::RefCell;
use std::sync::Arc;

use leptos::prelude::*;
use wasm_bindgen::JsValue;

use super::dom::Debounce;
use super::state::State;
use crate::import::Data;
use crate::library::open_link;
use crate::scenario::Scenario;

/// Safari throws after 100 changes of the address in 30 seconds.
const QUIET: u64 = 400;

thread_local! {
    /// A link that lacks its file, and what it gave without it.
    static LACKING: RefCell<Option<(String, Scenario)>> = const { RefCell::new(None) };
}

/// A scenario, and what was wrong with its link.
type Opened = (Scenario, Vec<String>);

fn open(link: String, data: Option<Arc<Data>>) -> Opened {
    let (scenario, faults) = open_link(Scenario::default().with(|start| start.traffic.data = data), &link);
    LACKING.set(faults.iter().any(|fault| fault.key() == Some("data")).then(|| (link, scenario.clone())));
    (scenario, faults.iter().map(|fault| format!("Part of this link was left out. {fault}.")).collect())
}

/// What is in the address bar.
pub fn opened(data: Option<Arc<Data>>) -> Opened {
    open(window().location().hash().unwrap_or_default(), data)
}

/// The link that lacked its file, now with it, unless the user has moved on from there.
pub fn completed(state: State, data: &Data) -> Option<Opened> {
    let (link, _) = LACKING.take().filter(|(_, scenario)| *scenario == *state.scenario.read_untracked())?;
    Some(open(link, Some(Arc::new(data.clone()))))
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
        let (scenario, notices) = opened(state.scenario.read_untracked().traffic.data.clone());
        state.pointer.set(None);
        state.scenario.set(scenario);
        state.notices.set(notices);
    });
}
