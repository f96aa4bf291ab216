//! A chip for whatever changes the answer, which takes it away.

use leptos::prelude::*;

use super::importing::{self, File};
use super::state::State;
use crate::app::lean::{self, Show};
use crate::view::conditions::{self, Removal, Standing};

fn take_away(state: State, removals: &[Removal]) {
    state.navigate(|scenario| removals.iter().for_each(|removal| removal.apply(scenario)));
    for removal in removals {
        if let Removal::Option(name, rest) = removal {
            importing::set_option(state, File::InUse, name, rest);
        }
    }
}

#[component]
pub fn Conditions() -> impl IntoView {
    let state = State::get();
    let all = state.pick(conditions::all);
    // Its element stays while its text follows a slider.
    let chip = move |removal: Removal| {
        let own = removal.clone();
        let text = lean::memo(move |_| {
            all.read().iter().find(|one| one.removal == own).map(|one| one.text.clone()).unwrap_or_default()
        });
        view! {
            <button
                class="chip"
                aria-label=move || format!("Remove: {}", text.get())
                on:click=move |_| take_away(state, std::slice::from_ref(&removal))
            >
                <span>{text}</span>
                <svg viewBox="0 0 10 10" aria-hidden="true">
                    <path d="m2 2 6 6m0-6-6 6" />
                </svg>
            </button>
        }
    };
    let group = move |standing: Standing| {
        let own = lean::memo(move |_| {
            all.get().into_iter().filter(|one| one.standing == standing).map(|one| one.removal).collect::<Vec<_>>()
        });
        view! {
            <Show when=move || !own.read().is_empty()>
                <div role="group" aria-label=standing.heading() class:what-if=standing == Standing::WhatIf>
                    <span aria-hidden="true">{standing.heading()}</span>
                    {move || own.get().into_iter().map(chip).collect_view()}
                </div>
            </Show>
        }
    };
    view! {
        <Show when=move || !all.read().is_empty()>
            <div class="conditions wide" id="conditions">
                {Standing::ALL.map(group)}
            </div>
        </Show>
    }
}

/// Takes the logged cache back to how it was. What the user has corrected stays.
#[component]
pub fn UndoWhatIfs() -> impl IntoView {
    let state = State::get();
    let what_ifs = state.pick(|plan| {
        let what_ifs = conditions::all(plan).into_iter().filter(|condition| condition.standing == Standing::WhatIf);
        what_ifs.map(|condition| condition.removal).collect::<Vec<_>>()
    });
    view! {
        <Show when=move || !what_ifs.read().is_empty()>
            <p class="links">
                <button class="link" id="as-it-was" on:click=move |_| take_away(state, &what_ifs.get_untracked())>
                    "Undo all changes"
                </button>
            </p>
        </Show>
    }
}
