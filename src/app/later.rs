//! Fetches the views that the first load leaves out.

use std::rc::Rc;
use std::time::Duration;

use leptos::prelude::*;
use wasm_bindgen::prelude::*;

use super::state::{State, Views};
use super::{dom, lean};
use crate::view::later;

/// Long enough for the first chart to be drawn, which need not share the connection.
const PAUSE: Duration = Duration::from_millis(40);

#[wasm_bindgen]
extern "C" {
    /// Set by `boot.js`. Gives a promise, and fetches only if no earlier call has succeeded or still may.
    #[wasm_bindgen(js_name = hitcurveViews)]
    fn add_views() -> JsValue;
}

pub fn fetch(state: State) {
    if state.views.get_untracked() == Views::Here {
        return;
    }
    let settled = move |outcome: Option<JsValue>| {
        if outcome.is_some() {
            later::note_arrival();
        }
        state.views.set(if outcome.is_some() { Views::Here } else { Views::Failed });
    };
    state.views.set(Views::Awaited);
    dom::when_settled(&add_views(), Rc::new(settled));
}

/// Unasked, so that they are there before a click or a lost connection. After a failure a change of view tries again.
pub fn fetch_soon(state: State) {
    request_animation_frame(move || set_timeout(move || fetch(state), PAUSE));
    let view = state.pick(|plan| plan.view);
    lean::watch(move || view.track(), move || fetch(state));
}

/// Why the present view cannot be shown.
pub fn failure(state: State) -> Option<String> {
    (state.views.get() == Views::Failed && state.lacks_view.get())
        .then(|| "This view could not be loaded. Check the connection, and reload the page if that is fine.".into())
}
