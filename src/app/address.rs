//! The scenario in the address bar.

use std::cell::RefCell;
use std::sync::Arc;

use leptos::prelude::*;
use wasm_bindgen::JsValue;

use crate::data::Data;
use crate::library::open_link;
use crate::scenario::Scenario;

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
pub fn completed(present: &Scenario, data: &Data) -> Option<Opened> {
    let (link, _) = LACKING.take().filter(|(_, scenario)| scenario == present)?;
    Some(open(link, Some(Arc::new(data.clone()))))
}

/// Built from the state, because the address bar lags behind it.
pub fn url(scenario: &Scenario) -> String {
    let address = window().location().href().unwrap_or_default();
    format!("{}#{}", address.split('#').next().unwrap_or_default(), scenario.to_link())
}

pub fn replace(scenario: &Scenario) {
    _ = window().history().and_then(|history| history.replace_state_with_url(&JsValue::NULL, "", Some(&url(scenario))));
}

pub fn push(scenario: &Scenario) {
    let url = url(scenario);
    if window().location().href().is_ok_and(|present| present != url) {
        _ = window().history().and_then(|history| history.push_state_with_url(&JsValue::NULL, "", Some(&url)));
    }
}
