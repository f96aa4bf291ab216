//! Three ways to begin, under the chart of a bare address.

use leptos::prelude::*;

use super::lean::{self, Show};
use super::state::{Dialog, State};
use super::{address, dom, lessons};
use crate::scenario::{Mode, View};
use crate::view::lessons::examples;

/// Set once a door has led somewhere. From then on they are three small links.
const USED: &str = "hitcurve-doors-used";

/// Each one's id, name and promise, and its dialog. The tour has none.
const DOORS: [(&str, &str, &str, Option<Dialog>); 3] = [
    ("door-tour", "New to caches?", "A five-minute tour, in seven steps", None),
    ("door-size", "Size my cache", "From your request rate and your database", Some(Dialog::Sizing)),
    ("door-diagnose", "Diagnose my cache", "Drop its log, and see why it misses", Some(Dialog::OpenFile)),
];

#[component]
pub fn Doors() -> impl IntoView {
    let state = State::get();
    let (first, is_bare) = (state.opened.get_untracked(), address::is_bare(&address::link()));
    let is_at_start = state.pick(|plan| plan.view == View::Curve && plan.page.mode == Mode::Normal);
    let (was_entered, is_used) = (StoredValue::new(false), RwSignal::new(dom::stored(USED).is_some()));
    lean::effect(move || {
        if state.opened.get() != first && was_entered.get_value() {
            dom::store(USED, "yes");
            is_used.set(true);
        }
    });
    let door = move |(id, name, promise, dialog): (&'static str, &'static str, &'static str, Option<Dialog>)| {
        let enter = move |_| {
            was_entered.set_value(true);
            match dialog {
                Some(_) => state.dialog.set(dialog),
                None => examples().take(1).for_each(|place| lessons::open(state, &place)),
            }
        };
        view! {
            <button id=id on:click=enter>
                <b>{name}</b>
                " "
                <small>{promise}</small>
            </button>
        }
    };
    view! {
        <Show when=move || is_bare && state.opened.get() == first && is_at_start.get()>
            <nav class="doors wide" class:used=is_used aria-label="Ways to begin">
                {DOORS.map(door)}
            </nav>
        </Show>
    }
}
