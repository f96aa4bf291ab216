//! Under the charts: how they are computed, and their numbers.

use leptos::prelude::*;

use super::report::{Disclosure, table};
use super::state::State;
use crate::app::lean;
use crate::engine::Plan;
use crate::report::{Figure, Line, Report};
use crate::scenario::Scenario;
use crate::view::manual::methods::{self, Method};

fn chart_table(figure: &Figure) -> impl IntoView + use<> {
    let cell = |line: &Line, x: f64| line.at(x).map(|point| figure.reading(point)).unwrap_or_default();
    let row =
        |x: f64| std::iter::once(figure.x.unit.text(x)).chain(figure.visible().map(|line| cell(line, x))).collect();
    let header = std::iter::once(figure.x.title()).chain(figure.visible().map(|line| line.label.clone())).collect();
    view! {
        <h2>{figure.title.clone()}</h2>
        {table(header, figure.xs().into_iter().map(row).collect(), figure.title.clone())}
    }
}

fn method(Method { title, formulas, words, source }: Method) -> impl IntoView {
    // The markup is the project's own, with numbers in it and nothing that a user typed.
    let lines = formulas.into_iter().map(|formula| view! { <div inner_html=formula></div> }).collect_view();
    view! {
        <div class="method">
            <h2>{title.clone()}</h2>
            <div class="scroller formulas" tabindex="0" role="group" aria-label=title>
                {lines}
            </div>
            <p>{words}</p>
            <p class="hint">{source}</p>
        </div>
    }
}

#[component]
pub fn Appendix() -> impl IntoView {
    let state = State::get();
    let methods = lean::memo(move |_| methods::methods(&Plan::of(&state.scenario.read()), &state.results.read()));
    view! {
        <div class="appendix wide">
            <Disclosure title="How this is computed" id="methods">
                <div class="methods">{move || methods.get().into_iter().map(method).collect_view()}</div>
            </Disclosure>
            <Disclosure title="Table" id="tables">
                <ChartTables report=state.report.whole scenario=state.scenario />
            </Disclosure>
        </div>
    }
}

/// Thousands of cells are too many for a frame, so the tables follow four times a second, and are hidden
/// while they are for other parameters.
#[component]
fn ChartTables(report: Memo<Report>, scenario: RwSignal<Scenario>) -> impl IntoView {
    let figures = RwSignal::new(report.read_untracked().figures.clone());
    let is_current = RwSignal::new(true);
    let refresh = move || {
        figures.try_set(report.read_untracked().figures.clone());
        is_current.try_set(true);
    };
    let outdate = move || {
        // Only the first change of a burst sets the timer, so that tables fill while a simulation runs.
        if is_current.get_untracked() {
            is_current.set(false);
            set_timeout(refresh, std::time::Duration::from_millis(250));
        }
    };
    lean::watch(move || report.track(), outdate);
    let shown_for = RwSignal::new(scenario.get_untracked());
    lean::watch(move || figures.track(), move || shown_for.set(scenario.get_untracked()));
    view! {
        <div class:outdated=move || {
            *shown_for.read() != *scenario.read() && !is_current.get()
        }>{move || figures.read().iter().map(chart_table).collect_view()}</div>
    }
}
