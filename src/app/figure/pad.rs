//! Surfaces over a plot that a pointer or the arrow keys work on: to sketch a guess, and to move the map's point.

use leptos::html;
use leptos::prelude::*;
use web_sys::{Element, KeyboardEvent, PointerEvent};

use crate::Scenario;
use crate::app::state::State;
use crate::chart::Frame;
use crate::engine::Plan;
use crate::view::guess::{Attempt, KNOTS};
use crate::view::map::point;

const LEFT_OBSERVED: &str = "This law no longer goes through the hit rate that you observed. Undo brings that back.";

/// From 0 to 1 across and up.
type Place = (f64, f64);

/// `drag` gets the last place and the new one; `nudge` gets an arrow's direction. With a `grip`, a finger drags only
/// from there. Elsewhere it taps or scrolls.
#[component]
fn Pad(
    frame: RwSignal<Frame>,
    label: &'static str,
    drag: Callback<(Place, Place)>,
    nudge: Callback<Place>,
    #[prop(optional)] release: Option<Callback<()>>,
    #[prop(optional)] grip: Option<Memo<Place>>,
) -> impl IntoView {
    let last = StoredValue::new(None::<Place>);
    let (pad, is_tapping) = (NodeRef::<html::Div>::new(), StoredValue::new(false));
    let place = move |event: &PointerEvent| {
        let Some(area) = pad.get_untracked().map(|pad| pad.get_bounding_client_rect()) else { return (0.0, 0.0) };
        let across = (f64::from(event.client_x()) - area.left()) / area.width();
        (across.clamp(0.0, 1.0), ((area.bottom() - f64::from(event.client_y())) / area.height()).clamp(0.0, 1.0))
    };
    let moved = move |event: PointerEvent| {
        if let Some(from) = last.get_value() {
            last.set_value(Some(place(&event)));
            drag.run((from, place(&event)));
        }
    };
    let pressed = move |event: PointerEvent| {
        let is_beside_grip = grip.is_some() && event.target() == event.current_target();
        is_tapping.set_value(is_beside_grip && event.pointer_type() == "touch");
        if is_tapping.get_value() {
            return;
        }
        _ = event_target::<Element>(&event).set_pointer_capture(event.pointer_id());
        last.set_value(Some(place(&event)));
        moved(event);
    };
    let released = move |event: PointerEvent| {
        if is_tapping.get_value() && event.type_() == "pointerup" {
            drag.run((place(&event), place(&event)));
        }
        is_tapping.set_value(false);
        last.set_value(None);
        release.iter().for_each(|release| release.run(()));
    };
    let keyed = move |event: KeyboardEvent| {
        nudge.run(match event.key().as_str() {
            "ArrowLeft" => (-1.0, 0.0),
            "ArrowRight" => (1.0, 0.0),
            "ArrowUp" => (0.0, 1.0),
            "ArrowDown" => (0.0, -1.0),
            _ => return,
        });
        event.prevent_default();
    };
    let pixels = move |of: fn(Frame) -> f64| move || format!("{:.1}px", of(frame.get()));
    view! {
        <div
            class="pad"
            class:gripped=grip.is_some()
            node_ref=pad
            tabindex="0"
            role="application"
            aria-label=label
            style:left=pixels(|frame| frame.left)
            style:top=pixels(|frame| frame.top)
            style:width=pixels(|frame| frame.right - frame.left)
            style:height=pixels(|frame| frame.bottom - frame.top)
            on:pointerdown=pressed
            on:pointermove=moved
            on:pointerup=released
            on:pointercancel=released
            on:keydown=keyed
        >
            {grip
                .map(|grip| {
                    view! {
                        <span
                            class="grip"
                            style:left=move || format!("{:.2}%", 100.0 * grip.get().0)
                            style:bottom=move || format!("{:.2}%", 100.0 * grip.get().1)
                        ></span>
                    }
                })}
        </div>
    }
}

#[component]
pub fn MapPad(frame: RwSignal<Frame>, grip: Memo<Place>) -> impl IntoView {
    const NUDGE: f64 = 0.025;
    let state = State::get();
    let go_to = move |next: Scenario| {
        let leaves_observed = next.traffic.seen.len() < state.scenario.read_untracked().traffic.seen.len();
        state.change(|scenario| *scenario = next);
        if leaves_observed {
            state.notices.set(vec![LEFT_OBSERVED.into()]);
        }
    };
    let given = move || Plan::of(&state.scenario.read_untracked());
    let drag = move |(_, (across, up)): (Place, Place)| go_to(point::moved(&given(), [Some(across), Some(up)]));
    let nudge = move |(across, up): Place| {
        let given = given();
        let [x, y] = point::places(&given);
        let after = |nudges: u8| {
            let along = |from: f64, way: f64| (way != 0.0).then(|| from + way * NUDGE * f64::from(nudges));
            point::moved(&given, [along(x, across), along(y, up)])
        };
        // Among small whole numbers, one nudge may not reach the next.
        (1..=20).map(after).find(|next| *next != given.scenario).into_iter().for_each(go_to);
    };
    let label = "The map's point. Arrow keys move it.";
    view! { <Pad frame label grip drag=Callback::new(drag) nudge=Callback::new(nudge) /> }
}

#[component]
pub fn SketchPad(frame: RwSignal<Frame>) -> impl IntoView {
    let attempt = State::get().attempt;
    let pen = StoredValue::new((0.0, 0.0));
    let drag = move |(from, to): (Place, Place)| {
        pen.set_value(to);
        attempt.update(|attempt| attempt.draw(from, to));
    };
    let nudge = move |(across, up): Place| {
        let from = pen.get_value();
        drag((from, ((from.0 + across / (KNOTS - 1) as f64).clamp(0.0, 1.0), (from.1 + up / 20.0).clamp(0.0, 1.0))));
    };
    let release = move |()| {
        if attempt.read_untracked().is_whole() {
            attempt.update(Attempt::reveal);
        }
    };
    view! {
        <Pad
            frame
            label="Sketch your guess. Up and Down set its height, and Right draws on."
            drag=Callback::new(drag)
            nudge=Callback::new(nudge)
            release=Callback::new(release)
        />
        <button id="reveal" class="primary" on:click=move |_| attempt.update(Attempt::reveal)>
            "Reveal"
        </button>
    }
}
