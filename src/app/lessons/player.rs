//! Plays any lesson: opens a step, shows its note, and follows a clicker.

use std::sync::Arc;

use leptos::prelude::*;

use crate::app::lean::{self, Show};
use crate::app::state::State;
use crate::scenario::lesson::{Packed, decode};
use crate::scenario::{Mode, Scenario};
use crate::view::guess::{Attempt, Cover};
use crate::view::lessons::{self, Course, Place, Standing};

pub fn open(state: State, place: &Place) {
    show(state, place.scenario());
}

fn show(state: State, scenario: Scenario) {
    state.dialog.set(None);
    let mode = state.scenario.read_untracked().page.mode;
    state.open(scenario.with(|opened| opened.page.mode = mode), Vec::new());
    window().scroll_to_with_x_and_y(0.0, 0.0);
}

pub fn play(state: State, packed: Packed, index: usize) {
    Course::Own(Arc::new(packed)).at(index).iter().for_each(|place| open(state, place));
}

pub fn open_file(state: State, name: &str, bytes: &[u8]) {
    match decode(bytes).and_then(|text| Packed::of_text(&text)) {
        Ok(packed) => {
            let warning = lessons::missing_chart(&packed.lesson);
            play(state, packed, 0);
            state.notices.set(warning.into_iter().collect());
        }
        Err(reason) => state.notices.set(vec![format!("The lesson in {name} cannot be opened: {reason}.")]),
    }
}

/// A step forwards reveals a hidden curve and makes a cache's next request, before it moves on. One backwards finds
/// the step before as it was left.
fn click(state: State, is_forward: bool) {
    let (scenario, place) = (state.scenario.get_untracked(), state.place.get_untracked());
    let start = place.as_ref().map(|place| place.step().scenario().walk.step);
    let chart = state.named_chart.get_untracked();
    let made = lessons::clicked_walk(&scenario, start, is_forward).filter(|_| !lessons::is_of_whole_string(chart));
    if is_forward && state.cover.get_untracked() == Cover::Curve {
        state.attempt.update(Attempt::reveal);
    } else if let Some(made) = made {
        state.change(|scenario| scenario.walk.step = made);
    } else if let Some(next) = place.and_then(|place| place.after(if is_forward { 1 } else { -1 })) {
        show(state, if is_forward { next.scenario() } else { next.finished() });
    }
}

/// A clicker sends Page Down and Page Up, or the arrow keys.
pub fn follow_clicker(state: State) {
    window_event_listener(leptos::ev::keydown, move |event| {
        let is_busy = event.default_prevented()
            || event.alt_key()
            || event.ctrl_key()
            || event.meta_key()
            || state.dialog.get_untracked().is_some();
        let is_in_control =
            event_target::<web_sys::Element>(&event).matches("input, select, textarea").unwrap_or(false);
        let is_forward = match event.key().as_str() {
            _ if is_busy || state.scenario.read_untracked().page.mode != Mode::Present => return,
            "PageDown" => true,
            "PageUp" => false,
            "ArrowRight" if !is_in_control => true,
            "ArrowLeft" if !is_in_control => false,
            _ => return,
        };
        event.prevent_default();
        click(state, is_forward);
    });
}

/// The step's scenario again. What has been guessed and stepped stays so.
fn go_back(state: State, place: &Place) {
    let mut written = place.scenario();
    state.navigate(|scenario| {
        (written.page.mode, written.page.guess) = (scenario.page.mode, scenario.page.guess);
        written.traffic.data.clone_from(&scenario.traffic.data);
        if written.walk.sequence == scenario.walk.sequence {
            written.walk.step = scenario.walk.step;
        }
        *scenario = written;
    });
    state.chart.set(None);
}

/// On a phone, the question or the slider that a note speaks of is out of sight.
fn scroll_to_task() -> Option<()> {
    let find = |selector: &str| document().query_selector(selector).ok()?;
    find(".asking").or_else(|| find(".controls .named"))?.scroll_into_view();
    Some(())
}

/// What to notice in the step that is open.
#[component]
pub fn Note() -> impl IntoView {
    let state = State::get();
    let place = state.place;
    let written = lean::memo(move |_| place.read().as_ref().map(|place| place.step().scenario()));
    let standing = lean::memo(move |_| Some(lessons::standing(written.read().as_ref()?, &state.scenario.read())));
    let is_asked = lean::memo(move |_| {
        let is_quizzing = |written: &Scenario| lessons::is_quizzing(written, &state.scenario.read());
        state.cover.get() != Cover::Off || written.read().as_ref().is_some_and(is_quizzing)
    });
    let words = move || {
        let place = place.get()?;
        let step = place.step();
        let source = (!step.source.is_empty()).then(|| format!(" ({})", step.source));
        let has_stop = step.title.is_empty() || step.title.ends_with(['?', '!', '.', ':']);
        let stop = if has_stop && source.is_none() { " " } else { ". " };
        let text = match step.question.as_str() {
            _ if !is_asked.get() => &step.note,
            "" => "Guess first.",
            question => question,
        };
        Some(view! {
            <b>{step.title.clone()}</b>
            {source}
            {stop}
            {text.to_string()}
        })
    };
    let chart = state.named_chart;
    let whereabouts = move || {
        let place = place.get()?;
        let (lesson, wanted) = (place.course.lesson(), &place.step().chart);
        let lacks_chart = !wanted.is_empty() && chart.get().is_none() && state.chart.get().is_none() && !is_asked.get();
        Some(match standing.get()? {
            Standing::Moved => "The sliders have moved.".into(),
            Standing::OtherView => "This is another view.".into(),
            Standing::AsWritten if lacks_chart => format!("This view has no chart “{wanted}”."),
            Standing::AsWritten => format!("{} ({} of {})", lesson.title, place.index + 1, lesson.steps.len()),
        })
    };
    let has_strayed = move || standing.get() != Some(Standing::AsWritten);
    let button = move |id: &'static str, name: &'static str, steps: isize| {
        let target = move || place.read().as_ref()?.after(steps);
        view! {
            <button
                id=id
                class:primary=steps.is_positive()
                aria-disabled=move || target().is_none().to_string()
                on:click=move |_| untrack(target).iter().for_each(|place| open(state, place))
            >
                {name}
            </button>
        }
    };
    let close = move |_| state.change(|scenario| (scenario.page.example, scenario.page.lesson) = (None, None));
    view! {
        <Show when=move || place.read().is_some()>
            <div class="banner wide" id="example">
                <p aria-live="polite" tabindex="0">
                    {words}
                </p>
                <div class="whereabouts" class:strayed=has_strayed>
                    <span id="standing" role="status">
                        {whereabouts}
                    </span>
                    <button class="link" id="try-it" on:click=move |_| _ = scroll_to_task()>
                        "Try it ↓"
                    </button>
                    <button
                        class="link"
                        id="back-to-step"
                        on:click=move |_| place.get_untracked().iter().for_each(|place| go_back(state, place))
                    >
                        "Return to the step"
                    </button>
                    <div class="actions">
                        {button("lecture-back", "Back", -1)} {button("lecture-next", "Next", 1)}
                        <button on:click=close>"Close"</button>
                    </div>
                </div>
            </div>
        </Show>
    }
}
