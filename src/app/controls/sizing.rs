//! The dialog "Size my cache".

use std::cell::RefCell;

use leptos::prelude::*;

use super::fields::{Select, shown};
use super::occasional::servers;
use super::text_box::{TextBox, explain};
use crate::app::lean;
use crate::app::state::State;
use crate::engine::Plan;
use crate::engine::proposal::UTILISATION;
use crate::scenario::Limit;
use crate::scenario::typed::Quantity;
use crate::spelling::format;
use crate::view::sizing::{Answers, QUESTIONS, notices};

thread_local! {
    /// The answers that were given last, and the link that the page had when they were left.
    static LAST: RefCell<Option<(Answers, String)>> = const { RefCell::new(None) };
}

fn text(answers: &Answers, key: &str) -> String {
    match key {
        "alpha" => answers.skew.clone(),
        "f" if answers.scenario.cache.f == Limit::NONE => String::new(),
        _ => shown(&Plan::of(&answers.scenario), key),
    }
}

#[component]
pub fn Sizing() -> impl IntoView {
    let state = State::get();
    let link = move || state.scenario.read_untracked().to_link();
    let kept = LAST.take().filter(|(_, left_at)| *left_at == link()).map(|(answers, _)| answers);
    let answers = RwSignal::new(kept.unwrap_or_else(|| Answers::from_page(&state.scenario.read_untracked())));
    let keep = move || LAST.set(Some((answers.get_untracked(), link())));
    keep();
    let fault = RwSignal::new(None::<String>);
    let answer = move |key: &str, text: &str| {
        fault.set(None);
        answers.write().set(key, text)?;
        keep();
        Ok(())
    };
    let submit = Callback::new(move |()| {
        if document().query_selector("dialog [aria-invalid]").is_ok_and(|refused| refused.is_some()) {
            return fault.set(Some("one of the answers above has not been taken yet".into()));
        }
        match answers.get_untracked().proposal() {
            Ok(mut proposal) => {
                let page = state.scenario.get_untracked();
                let notices = notices(&page, &proposal);
                (proposal.scenario.traffic.data, proposal.scenario.page.mode) = (page.traffic.data, page.page.mode);
                state.open(proposal.scenario, notices);
                keep();
                state.dialog.set(None);
                // Later, because the dialog gives the focus back to its button, which on a phone is far down.
                request_animation_frame(|| window().scroll_to_with_x_and_y(0.0, 0.0));
            }
            Err(reason) => fault.set(Some(reason)),
        }
    });
    let has_seen = !answers.read_untracked().scenario.traffic.seen.is_empty();
    let question = move |(key, words, placeholder): (&'static str, &'static str, &'static str)| {
        let id = format!("my-{key}");
        let quantity =
            lean::memo(
                move |_| if key == "f" { Quantity::Time } else { Plan::of(&answers.read().scenario).quantity(key) },
            );
        view! {
            <div class="field">
                <label for=id.clone()>{words}</label>
                <TextBox
                    id
                    placeholder=if key == "alpha" && has_seen { "as you observed" } else { placeholder }
                    text=lean::memo(move |_| text(&answers.read(), key))
                    quantity
                    is_passing=true
                    commit=Callback::new(move |text: String| answer(key, &text))
                />
            </div>
        }
    };
    view! {
        <p>
            "Change what you know. You get a size that keeps the origin at " {format::share(UTILISATION)}
            " of its limit, as its queue soars beyond that. If any age will do, you also get the shortest TTL that \
              adds at most a quarter to that size."
        </p>
        <div class="questions">
            {QUESTIONS.map(question)}
            <Select
                id="my-server"
                label="Which server is the cache?"
                options=servers("Other", false)
                chosen=lean::memo(move |_| {
                    answers.read().scenario.cache.server.map_or("", |server| server.model().name)
                })
                choose=Callback::new(move |name: String| _ = answer("server", &name))
            />
        </div>
        {move || fault.get().map(|reason| explain(reason, "sizing-fault".into(), submit))}
        <div class="actions">
            <button class="primary" id="size-it" on:click=move |_| submit.run(())>
                "Size it"
            </button>
        </div>
    }
}
