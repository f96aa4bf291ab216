//! What would help: the levers with their recipes, and the changes that are not ranked.

use leptos::prelude::*;

use super::buttons::{CopyButton, DialogButton};
use super::importing;
use super::state::{Dialog, State};
use crate::app::lean::{self, Show};
use crate::engine::Plan;
use crate::import::sample_cache;
use crate::recipe::{Recipe, Step};
use crate::report::diagnosis::{Diagnosis, Lever, Unranked};
use crate::series::Series;

fn try_lever(state: State, (name, text): &(&'static str, String)) {
    state.navigate(|scenario| match Series::named(text).filter(|_| *name == "series") {
        // The other series stay, for comparison.
        Some(series) => *scenario = Plan::of(scenario).led_by(&[series]),
        None => _ = scenario.set_flag(name, text),
    });
}

fn step(Step { instruction, lines }: Step) -> impl IntoView {
    let mark = if lines.is_empty() { "." } else { ":" };
    let code = (!lines.is_empty()).then(|| {
        let text = Signal::stored(lines);
        view! {
            <div class="snippet">
                <code tabindex="0">{text}</code>
                <CopyButton label="Copy" text />
            </div>
        }
    });
    view! {
        <p>{instruction} {mark}</p>
        {code}
    }
}

fn how_to(Recipe { steps, caution, .. }: Recipe) -> impl IntoView {
    view! {
        <tr class="recipe">
            <td colspan="4">
                <p class="unless">{caution}</p>
                {steps.into_iter().map(step).collect_view()}
            </td>
        </tr>
    }
}

/// `opened` is the kind of the one lever whose recipe is shown.
fn rows(state: State, lever: Lever, opened: RwSignal<&'static str>) -> impl IntoView {
    let (gain, origin, shifts, range) =
        (lever.gain_text(), lever.origin_text(), lever.shifts_text(), lever.range_text());
    let Lever { kind, what, price, flag, recipe, .. } = lever;
    let (name, try_label, how_label) = (flag.0, format!("Try: {what}"), format!("How to: {what}"));
    let is_open = move || opened.get() == kind;
    let how = recipe.is_some().then(|| {
        view! {
            <button
                class="link how"
                aria-label=how_label
                aria-expanded=move || is_open().to_string()
                on:click=move |_| opened.set(if is_open() { "" } else { kind })
            >
                "How to do it"
            </button>
        }
    });
    view! {
        <tr data-lever=name data-kind=kind>
            <th scope="row">{what} <small class="shifts">{shifts}</small> <small>{price} " " {how}</small></th>
            <td class="gain">{gain} <small>{range}</small></td>
            <td>{origin}</td>
            <td>
                <button class="try" aria-label=try_label on:click=move |_| try_lever(state, &flag)>
                    "Try"
                </button>
            </td>
        </tr>
        {move || recipe.clone().filter(|_| is_open()).map(how_to)}
    }
}

#[component]
fn NotRanked(diagnosis: Memo<Diagnosis>) -> impl IntoView {
    let unranked = lean::memo(move |_| diagnosis.read().unranked.clone());
    let is_all = lean::memo(move |_| diagnosis.read().levers.is_empty());
    let item = |Unranked { what, why }: Unranked| {
        view! {
            <dt>{what}</dt>
            <dd>{why}</dd>
        }
    };
    view! {
        <Show when=move || !unranked.read().is_empty()>
            <details id="unranked" open=move || is_all.get()>
                <summary>"Not ranked, and why (" {move || unranked.read().len()} ")"</summary>
                <dl>{move || unranked.get().into_iter().map(item).collect_view()}</dl>
            </details>
        </Show>
    }
}

/// The way to Before and after.
#[component]
fn Afterwards() -> impl IntoView {
    let state = State::get();
    let is_sample = state.pick(|plan| plan.own_data().is_some_and(|data| data.name() == sample_cache::NAME));
    view! {
        <p class="caption">
            "Made a change? " <Show when=move || !is_sample.get()>
                <DialogButton class="link" id="compare" opens=Dialog::OpenFile label="Open the new log" />
                " to see what it gained."
            </Show> <Show when=move || is_sample.get()>
                <button
                    class="link"
                    id="compare"
                    on:click=move |_| importing::open_sample(state, sample_cache::LATER_NAME)
                >
                    "Open this sample's later log"
                </button>
            </Show>
        </p>
    }
}

#[component]
pub fn Levers(diagnosis: Memo<Diagnosis>) -> impl IntoView {
    let state = State::get();
    let levers = lean::memo(move |_| diagnosis.read().levers.clone());
    let advice = lean::memo(move |_| diagnosis.read().advice.join(" "));
    let can_compare = lean::memo(move |_| diagnosis.read().as_logged.is_some() && !levers.read().is_empty());
    let opened = RwSignal::new("");
    let heading = move |name: &'static str, title: &'static str| {
        view! {
            <th scope="col" title=title hidden=move || levers.read().is_empty()>
                {name}
            </th>
        }
    };
    view! {
        <div class="card levers" id="levers">
            <table class="numbers">
                <thead>
                    <tr>
                        <th scope="col">
                            <h2>"What would help"</h2>
                        </th>
                        {heading("hits", "The gain in hit rate, in percentage points")}
                        {heading("origin", "The change in the origin's load")}
                        <td></td>
                    </tr>
                </thead>
                <tbody>{move || levers.get().into_iter().map(|lever| rows(state, lever, opened)).collect_view()}</tbody>
            </table>
            <p class="caption">{advice}</p>
            <NotRanked diagnosis />
            <Show when=move || can_compare.get()>
                <Afterwards />
            </Show>
        </div>
    }
}
