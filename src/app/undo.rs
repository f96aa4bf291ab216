//! Back, Forward, Ctrl+Z and the two buttons, and the events that end a step.

use crate::app::lean;
use std::cell::Cell;
use std::time::Duration;

use leptos::ev;
use leptos::prelude::*;
use wasm_bindgen::JsCast;
use web_sys::KeyboardEvent;

use super::dom::{self, Debounce};
use super::history::{self, Step};
use super::state::State;
use super::{address, importing};

/// Safari throws after 100 changes of the address in 30 seconds. Two of these, in milliseconds, pass between ours.
const QUIET: u64 = 200;
const LONGEST_TRIP: Duration = Duration::from_secs(2);

thread_local! {
    /// While the browser is on its way, the further steps that were asked for: back, or if negative forward.
    static QUEUED: Cell<Option<i32>> = const { Cell::new(None) };
    static TRIPS: Cell<u32> = const { Cell::new(0) };
    static IS_KEY_DOWN: Cell<bool> = const { Cell::new(false) };
}

/// A step of another file, or of other options, waits until that is read.
fn restore(state: State, step: Step) {
    match step.source.clone().filter(|source| step.scenario.own_data().is_some() && !source.is_in_use()) {
        Some(source) => importing::read_for_step(state, source, step),
        None => {
            importing::forget_step(state);
            state.show(step);
        }
    }
    state.stepped.notify();
}

/// One entry at a time, so that a key that is held down cannot leave the page.
fn go(state: State, is_back: bool) {
    if let Some(queued) = QUEUED.get() {
        return QUEUED.set(Some(queued + if is_back { 1 } else { -1 }));
    }
    if !history::can_go(is_back) {
        return;
    }
    history::close();
    match history::go_in_place(is_back) {
        Some(step) => restore(state, step),
        None => {
            QUEUED.set(Some(0));
            TRIPS.set(TRIPS.get() + 1);
            let trip = TRIPS.get();
            // A browser may have dropped the entry, and then never arrives.
            set_timeout(move || _ = (TRIPS.get() == trip).then(|| QUEUED.take()), LONGEST_TRIP);

            _ = window().history().and_then(|entries| if is_back { entries.back() } else { entries.forward() });
        }
    }
}

fn arrive(state: State) {
    match history::arrive() {
        Some(step) => restore(state, step),
        None => {
            importing::forget_step(state);
            let data = state.scenario.read_untracked().traffic.data.clone();
            state.enter(address::opened(data));
        }
    }
    let queued = QUEUED.take().unwrap_or(0);
    (0..queued.abs()).for_each(|_| go(state, queued > 0));
}

/// Text that is not yet entered has the browser's own undo.
fn has_own_undo(state: State, event: &KeyboardEvent) -> bool {
    let input = event.target().and_then(|target| target.dyn_into::<web_sys::HtmlInputElement>().ok());
    let is_entered = input.is_some_and(|input| input.value() == input.default_value());
    dom::is_typing(event) && (!is_entered || state.dialog.get_untracked().is_some())
}

fn follow_keys(state: State) {
    window_event_listener(ev::keydown, move |event| {
        let is_back = match event.key().to_ascii_lowercase().as_str() {
            "z" => !event.shift_key(),
            "y" if event.ctrl_key() => false,
            _ => return,
        };
        if (event.ctrl_key() || event.meta_key()) && !event.alt_key() && !has_own_undo(state, &event) {
            event.prevent_default();
            go(state, is_back);
        }
    });
}

/// A step ends when the hand starts anything new, or when a control says that its change is whole. A key that is held
/// down makes one step, although a slider says so at every repeat.
fn follow_gestures() {
    let listen = |name: &str, is_before_handlers: bool, handle: fn(web_sys::Event)| {
        _ = window().add_event_listener_with_callback_and_bool(name, &dom::callback(handle), is_before_handlers);
    };
    for name in ["pointerdown", "keyup", "paste", "drop"] {
        listen(name, true, |_| {
            IS_KEY_DOWN.set(false);
            history::close();
        });
    }
    listen("keydown", true, |event| {
        IS_KEY_DOWN.set(true);
        if !event.dyn_ref::<KeyboardEvent>().is_some_and(KeyboardEvent::repeat) {
            history::close();
        }
    });
    // A screen reader sends these with no pointer and no key.
    for (name, is_before_handlers) in [("click", true), ("click", false), ("change", true), ("change", false)] {
        listen(name, is_before_handlers, |_| {
            if !IS_KEY_DOWN.get() {
                history::close();
            }
        });
    }
}

pub fn listen(state: State) {
    let debounce = Debounce::new(QUIET, history::write);
    lean::watch(move || state.scenario.track(), move || debounce.put_off());
    lean::effect(move || history::keep_notices(state.notices.get()));
    window_event_listener(ev::popstate, move |_| arrive(state));
    follow_keys(state);
    follow_gestures();
}

#[component]
pub fn UndoButtons() -> impl IntoView {
    let state = State::get();
    let button = move |is_back: bool, id: &'static str, label: &'static str, title: &'static str| {
        let can_go = lean::memo(move |_| {
            state.stepped.track();
            history::can_go(is_back)
        });
        // aria-disabled, because a disabled button would drop the keyboard's focus at the last step.
        view! {
            <button
                id=id
                aria-label=label
                title=title
                aria-disabled=move || (!can_go.get()).to_string()
                on:click=move |_| go(state, is_back)
            >
                <svg viewBox="0 0 20 20" aria-hidden="true">
                    <path d="M7.5 4 3.5 8l4 4M4 8h8a4.25 4.25 0 0 1 0 8.5H9" />
                </svg>
            </button>
        }
    };
    view! {
        <div class="undo" role="group" aria-label="Steps">
            {button(true, "undo", "Undo", "Undo (Ctrl+Z)")}
            {button(false, "redo", "Redo", "Redo (Ctrl+Shift+Z)")}
        </div>
    }
}
