//! For the side panel: the file in use, and the way from it to the sliders.

use leptos::prelude::*;

use super::Field;
use crate::app::lean;
use crate::app::state::State;
use crate::engine::Plan;
use crate::scenario::{View, sequence};
use crate::spelling::format;
use crate::view;

#[component]
pub fn DataSummary() -> impl IntoView {
    let state = State::get();
    let data = state.pick(|plan| plan.traffic.data.clone());
    let fitted = move || view::fit_on_sliders(&Plan::of(&state.scenario.read()), &state.results.read());
    let has_fit = lean::memo(move |_| fitted().is_some());
    let to_sliders = move |_| {
        if let Some((next, notice)) = untrack(fitted) {
            state.navigate(|scenario| *scenario = next);
            state.notices.update(|notices| notices.push(notice));
        }
    };
    move || {
        let data = data.get()?;
        let objects = format::counted(data.table.objects() as f64, "object");
        let what = data.trace.as_ref().map_or(format!("A table of {objects}."), |trace| {
            format!("{} for {objects}.", format::counted(trace.requests as f64, "request"))
        });
        let skipped: u64 =
            state.reading.read().iter().flat_map(|reading| &reading.skipped).map(|skipped| skipped.count).sum();
        let references =
            state.reading.read().as_ref().and_then(|reading| sequence::parse(reading.references.as_ref()?).ok());
        let step_through = references.map(|string| {
            let open = move |_| {
                state.navigate(|scenario| (scenario.view, scenario.walk.sequence) = (View::Step, string.clone()))
            };
            view! {
                <button id="step-through-file" class="primary" title="The string then enters the link" on:click=open>
                    "Step through it"
                </button>
            }
        });
        Some(view! {
            <p class="hint">
                {what}
                {(skipped > 0)
                    .then(|| {
                        format!(" {} skipped; see below the charts.", format::counted(skipped as f64, "line"))
                    })}
            </p>
            {data
                .trace
                .is_some()
                .then(|| {
                    view! { <Field key="warm-up" name="Leave out the first" placeholder="0%" /> }
                })}
            {step_through}
            <button id="use-fit" disabled=move || !has_fit.get() on:click=to_sliders>
                "Move the fit to the sliders"
            </button>
        })
    }
}
