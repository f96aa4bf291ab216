//! The series, by policy.

use leptos::prelude::*;

use super::family::Family;
use super::figure::Swatch;
use super::state::State;
use crate::engine::{Kind, Plan};
use crate::scenario::View;
use crate::series::{Family, POLICIES, Policy, Series};

const SHELVES: [(&str, &[Family]); 4] = [
    ("The classics", &[Family::Classic]),
    ("In production", &[Family::Production, Family::Server]),
    ("By popularity", &[Family::Popularity]),
    ("Freshness, and the limits", &[Family::Freshness, Family::Limit]),
];

fn offered(plan: &Plan, series: Series) -> bool {
    let entry = series.entry();
    let suits = match plan.kind {
        Kind::Learned(_) => series.is_simulated(),
        _ if entry.is_learned => false,
        Kind::Law | Kind::Trace if plan.view != View::WarmUp => plan.by_bytes() || !entry.corrects_for_sizes,
        _ => series.is_simulated(),
    };
    suits || plan.shown_series().contains(&series)
}

#[component]
pub fn Picker() -> impl IntoView {
    let state = State::get();
    let (shown, opened) = (state.pick(|plan| plan.shown_series()), state.plan.whole.get_untracked());
    let choice = move |series: Series| {
        let row = series.entry();
        let is_on = move || shown.read().contains(&series);
        let toggle = move |_| {
            state.change(|scenario| {
                // All views share one list, so it starts from the curve's, which may have more than this view shows.
                let mut all = Plan::of(&scenario.with(|curve| curve.view = View::Curve)).shown_series();
                let further: Vec<Series> = shown.get_untracked().into_iter().filter(|own| !all.contains(own)).collect();
                all.extend(further);
                all.retain(|&other| other != series);
                all.extend((!is_on()).then_some(series));
                scenario.plot.series = Some(all);
                scenario.plot.hidden.retain(|id| id != row.name);
            });
        };
        view! {
            <label class="choice">
                <input
                    type="checkbox"
                    name=row.name
                    prop:checked=is_on
                    disabled=move || is_on() && shown.read().len() == 1
                    on:change=toggle
                />
                <Swatch style=series.style() theme=state.theme />
                <span>{row.short} {(!series.is_simulated()).then(|| view! { <small>{row.about}</small> })}</span>
            </label>
        }
    };
    let policy = |&policy: &Policy| {
        let choices: Vec<Series> = policy.series().filter(|&series| offered(&opened, series)).collect();
        (!choices.is_empty()).then(|| {
            view! {
                <fieldset>
                    <legend>{policy.label()} <small>{policy.row().about}</small></legend>
                    {choices.into_iter().map(choice).collect_view()}
                </fieldset>
            }
        })
    };
    let shelf = |(title, families): (&'static str, &[Family])| {
        view! {
            <section>
                <h3>{title}</h3>
                {POLICIES.iter().filter(|policy| families.contains(&policy.row().family)).map(policy).collect_view()}
            </section>
        }
    };
    view! {
        {(opened.view == View::Curve).then(Family)}
        <div class="picker">{SHELVES.into_iter().map(shelf).collect_view()}</div>
    }
}
