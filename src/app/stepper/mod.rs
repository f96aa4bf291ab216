//! Two small caches side by side, a request at a time.

mod board;
mod quiz;

use std::time::Duration;

use leptos::prelude::*;

use super::state::State;
use crate::scenario::WALK_OBJECTS;
use crate::sim::Outcome;
use crate::view::step::{self, Walk};

const BEAT: Duration = Duration::from_millis(700);
/// Requests shown before the latest one, and in all.
const BEHIND: usize = 10;
const SHOWN: usize = 17;

fn tint(object: char) -> String {
    format!("object tint-{}", WALK_OBJECTS.find(object).unwrap_or(0))
}

#[component]
pub fn Stepper() -> impl IntoView {
    let state = State::get();
    // No part, because the quiz and the player read it straight after their own step.
    let walk = Memo::new(move |_| step::walk(&state.plan.whole.read()));
    let (made, total) = (move || walk.read().made, move || walk.read().requests.len());
    let go = move |steps: isize| {
        let target = walk.with_untracked(|walk| walk.made.saturating_add_signed(steps).min(walk.requests.len()));
        state.change(|scenario| scenario.walk.step = target as u64);
    };
    let playing = RwSignal::new(false);
    let guesses = state.pick(|plan| plan.page.guess);
    let quiz = quiz::Quiz::new(walk, Callback::new(move |()| go(1)));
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
        <section class="card wide stepper" class:guessing=guesses aria-label="The two caches">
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
                <button id="skip" title="Make 100 more requests" aria-disabled=at_end on:click=move |_| go(100)>
                    "+100"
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
                <Show when=move || guesses.get()>
                    <quiz::Score quiz />
                </Show>
            </div>
            {move || tape(&walk.read())}
            <div class="sides">
                {[0, 1]
                    .map(|index| {
                        view! {
                            <board::Board walk index>
                                <Show when=move || guesses.get()>
                                    <quiz::Question quiz index />
                                </Show>
                            </board::Board>
                        }
                    })}
            </div>
        </section>
    }
}

/// The requests around the latest, with each cache's hits under them.
fn tape(walk: &Walk) -> impl IntoView + use<> {
    let first = walk.made.saturating_sub(BEHIND);
    let places = || first..walk.requests.len().min(first + SHOWN);
    // A phone has room for the middle only.
    let is_far = |place: usize| place + 5 < walk.made || place >= walk.made.max(5) + 3;
    let request = |place: usize| {
        let object = walk.requests[place];
        let is_coming = place >= walk.made;
        view! {
            <td class:far=is_far(place) class:coming=is_coming class:latest=place + 1 == walk.made>
                <span class=tint(object)>{object}</span>
            </td>
        }
    };
    let row = |side: &step::Side| {
        let mark = |place: usize| {
            let (class, sign, word) = match side.outcomes.get(place) {
                Some(Outcome::Hit) => ("hit", "✓", "hit"),
                Some(Outcome::Stale) => ("stale", "↻", "stale"),
                Some(_) => ("miss", "×", "miss"),
                None => ("", "", ""),
            };
            view! {
                <td class=class class:far=is_far(place)>
                    <span aria-hidden="true">{sign}</span>
                    <span class="unseen">{word}</span>
                </td>
            }
        };
        view! {
            <tr>
                <th scope="row">{side.policy.label()}</th>
                {places().map(mark).collect_view()}
            </tr>
        }
    };
    view! {
        <table class="tape">
            <tbody>
                <tr>
                    <th scope="row">"Requests"</th>
                    {places().map(request).collect_view()}
                </tr>
                {walk.sides.iter().map(row).collect_view()}
            </tbody>
        </table>
    }
}
