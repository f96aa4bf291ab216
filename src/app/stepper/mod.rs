//! Small caches side by side, a request at a time.

mod board;
mod quiz;
mod table;

use std::time::Duration;

use leptos::prelude::*;

use super::state::State;
use crate::app::lean::{self, Show};
use crate::view::step;

const BEAT: Duration = Duration::from_millis(700);

fn tint(object: usize) -> String {
    format!("object tint-{}", object % 12)
}

#[component]
pub fn Stepper() -> impl IntoView {
    let state = State::get();
    // No part, because the quiz and the player read it straight after their own step.
    let walk = lean::memo(move |_| step::walk(&state.plan.whole.read()));
    let (made, total) = (move || walk.read().made, move || walk.read().requests.len());
    let go = move |steps: isize| {
        let target = walk.with_untracked(|walk| walk.made.saturating_add_signed(steps).min(walk.requests.len()));
        state.change(|scenario| scenario.walk.step = target as u64);
    };
    let playing = RwSignal::new(false);
    let guesses = state.pick(|plan| plan.page.guess);
    let is_typed = state.pick(|plan| !plan.walk.sequence.is_empty());
    lean::effect(move || state.quiz.write().follow(&walk.read()));
    let side = move |index: usize| {
        view! {
            <board::Board walk index is_asked=guesses>
                <Show when=move || guesses.get()>
                    <quiz::Question walk index step=Callback::new(move |()| go(1)) />
                </Show>
            </board::Board>
        }
    };
    let beat = move || {
        if playing.get_untracked() {
            go(1);
            playing.set(walk.with_untracked(|walk| walk.made < walk.requests.len()));
        }
    };
    let timer = set_interval_with_handle(beat, BEAT).ok();
    on_cleanup(move || timer.iter().for_each(IntervalHandle::clear));
    // aria-disabled, because a disabled button would drop the keyboard's focus at the end of the walk.
    let (at_start, at_end) = (move || (made() == 0).to_string(), move || (made() == total()).to_string());
    view! {
        <section class="card wide stepper" class:guessing=guesses class:typed=is_typed aria-label="The caches">
            <div class="actions">
                <button id="restart" aria-disabled=at_start on:click=move |_| go(isize::MIN)>
                    "Restart"
                </button>
                <button id="back" aria-disabled=at_start on:click=move |_| go(-1)>
                    "Back"
                </button>
                <button id="forward" class="primary" aria-disabled=at_end on:click=move |_| go(1)>
                    "Step"
                </button>
                <button id="play" aria-disabled=at_end on:click=move |_| playing.update(|playing| *playing = !*playing)>
                    {move || if playing.get() { "Pause" } else { "Play" }}
                </button>
                <button
                    id="skip"
                    aria-disabled=at_end
                    on:click=move |_| go(if is_typed.get() { isize::MAX } else { 100 })
                >
                    {move || if is_typed.get() { "To the end" } else { "+100" }}
                </button>
                <button
                    id="guess"
                    aria-pressed=move || guesses.get().to_string()
                    on:click=move |_| {
                        playing.set(false);
                        state.change(|scenario| scenario.page.guess = !scenario.page.guess)
                    }
                >
                    "Guess first"
                </button>
            </div>
            <table::Table walk />
            <Show when=move || guesses.get()>
                <quiz::Asking walk />
            </Show>
            <div class="sides">{lean::counted(move || walk.read().sides.len(), side)}</div>
        </section>
    }
}
