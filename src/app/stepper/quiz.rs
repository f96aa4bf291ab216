//! Asks what each cache will do before the step is made.

use leptos::prelude::*;

use crate::app::lean;
use crate::app::state::State;
use crate::view::step::Walk;
use crate::view::step::quiz::Guess;

/// The question, and the score.
#[component]
pub fn Asking(walk: Memo<Walk>) -> impl IntoView {
    let quiz = State::get().quiz;
    let question = move || {
        let walk = walk.read();
        let asked =
            walk.coming().map(|object| format!("Next comes {}. Hit or miss, and who goes?", walk.names[object]));
        asked.unwrap_or("That was the last request.".into())
    };
    view! {
        <p class="asking" aria-live="polite">
            <span>{question}</span>
            <b id="score">{move || quiz.read().score(&walk.read())}</b>
        </p>
    }
}

/// One cache's choices, and the verdict on its last.
#[component]
pub fn Question(walk: Memo<Walk>, index: usize, step: Callback<()>) -> impl IntoView {
    let quiz = State::get().quiz;
    let answer = move |guess: Guess| {
        if quiz.write().guess(&walk.read_untracked(), index, guess) {
            step.run(());
            quiz.write().mark(&walk.read_untracked());
        }
    };
    let verdict =
        move || quiz.read().verdict(index).map(|(is_right, words)| view! { <b class:right=is_right>{words}</b> });
    let choices = lean::memo(move |_| {
        let walk = walk.read();
        let label = |guess: Guess| (guess, guess.words(&walk));
        let side = walk.sides.get(index).filter(|_| walk.coming().is_some());
        side.into_iter().flat_map(Guess::choices).map(label).collect::<Vec<(Guess, String)>>()
    });
    // By place, so that the button that has the focus outlives the step.
    let button = move |place: usize| {
        let guess = move || choices.read().get(place).map(|choice| choice.0);
        view! {
            <button
                aria-pressed=move || (quiz.read().guess_for(index) == guess()).to_string()
                on:click=move |_| untrack(guess).into_iter().for_each(answer)
            >
                {move || choices.read().get(place).map(|choice| choice.1.clone())}
            </button>
        }
    };
    view! {
        <div class="question">
            <p aria-live="polite">{verdict}</p>
            <div class="actions">{lean::counted(move || choices.read().len(), button)}</div>
        </div>
    }
}
