//! Asks what each cache will do before the step is made, and keeps the score.

use leptos::prelude::*;

use crate::view::step::{Guess, Walk};

#[derive(Clone, Copy)]
pub struct Quiz {
    walk: Memo<Walk>,
    step: Callback<()>,
    /// For the coming request.
    guesses: RwSignal<[Option<Guess>; 2]>,
    /// For each request that was guessed, its number and whether each guess was right. Only a first try counts.
    marks: RwSignal<Vec<(usize, [bool; 2])>>,
}

impl Quiz {
    pub fn new(walk: Memo<Walk>, step: Callback<()>) -> Self {
        let quiz = Self { walk, step, guesses: RwSignal::default(), marks: RwSignal::default() };
        Effect::watch(move || walk.track(), move |(), _, _| quiz.guesses.set([None; 2]), false);
        let exercise = Memo::new(move |_| {
            walk.with(|walk| (walk.requests.clone(), walk.slots, walk.sides.each_ref().map(|side| side.policy)))
        });
        Effect::watch(move || exercise.track(), move |(), _, _| quiz.marks.set(Vec::new()), false);
        quiz
    }

    fn answer(self, index: usize, guess: Guess) {
        self.guesses.update(|guesses| guesses[index] = Some(guess));
        let [Some(first), Some(second)] = self.guesses.get_untracked() else { return };
        self.step.run(());
        let walk = self.walk.get_untracked();
        self.marks.update(|marks| {
            if marks.iter().all(|mark| mark.0 != walk.made) {
                marks.push((walk.made, [walk.sides[0].bears_out(first), walk.sides[1].bears_out(second)]));
            }
        });
    }
}

#[component]
pub fn Score(quiz: Quiz) -> impl IntoView {
    let words = move || {
        let marks = quiz.marks.read();
        let right = marks.iter().flat_map(|mark| mark.1).filter(|&is_right| is_right).count();
        if marks.is_empty() {
            "Answer for both caches.".into()
        } else {
            format!("{right} of {} right", 2 * marks.len())
        }
    };
    view! {
        <b id="score" role="status">
            {words}
        </b>
    }
}

#[component]
pub fn Question(quiz: Quiz, index: usize) -> impl IntoView {
    let walk = quiz.walk;
    let coming = Memo::new(move |_| walk.with(|walk| walk.requests.get(walk.made).copied()));
    let verdict = move || {
        let is_right = quiz.marks.read().iter().find(|mark| mark.0 == walk.read().made)?.1[index];
        Some(view! { <b class:right=is_right>{if is_right { "✓ Right. " } else { "× Not so. " }}</b> })
    };
    let choices = move || {
        let victims =
            walk.read().sides[index].lives_left.iter().map(|held| Guess::Miss(Some(held.0))).collect::<Vec<Guess>>();
        [vec![Guess::Hit, Guess::Miss(None)], victims].concat()
    };
    // By place, so that the button that has the focus outlives the step.
    let button = move |place: usize| {
        let guess = Memo::new(move |_| choices().get(place).copied().unwrap_or(Guess::Hit));
        let label = move || match guess.get() {
            Guess::Hit => "Hit".into(),
            Guess::Miss(None) => "Miss, none goes".into(),
            Guess::Miss(Some(victim)) => format!("{victim} goes"),
        };
        view! {
            <button
                aria-pressed=move || (quiz.guesses.read()[index] == Some(guess.get())).to_string()
                on:click=move |_| quiz.answer(index, guess.get_untracked())
            >
                {label}
            </button>
        }
    };
    view! {
        <div class="question">
            <p>
                {verdict}
                {move || { coming.get().map(|object| format!("Next comes {object}. Hit or miss, and who goes?")) }}
            </p>
            <div class="actions" hidden=move || coming.get().is_none()>
                <For each=move || 0..choices().len() key=|place| *place children=button />
            </div>
        </div>
    }
}
