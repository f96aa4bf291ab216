//! The words and tables around the charts.

use leptos::prelude::*;

use super::state::State;
use super::workers;
use crate::scenario::examples::{self, SHELVES};
use crate::scenario::figure::{Facts, Figure, Line};
use crate::scenario::methods::{self, Method};

#[component]
pub fn Notices() -> impl IntoView {
    let state = State::get();
    let example = state.pick(|scenario| scenario.example.clone());
    let notices = move || {
        let lines = state.notices.get().into_iter().map(|notice| view! { <p>{notice}</p> }).collect_view();
        (!state.notices.read().is_empty()).then(|| {
            view! { <div class="banner wide caution" id="notices"><div role="alert">{lines}</div><button on:click=move |_| state.notices.set(Vec::new())>"Dismiss"</button></div> }
        })
    };
    let outage = move || {
        state.outage.get().map(|cause| view! { <div class="banner wide caution" id="outage"><p role="alert">{cause}</p><button on:click=move |_| workers::restart(state)>"Try again"</button></div> })
    };
    let notes = move || {
        let example = examples::find(&example.get()?).ok()?;
        let shelf = SHELVES.iter().find(|shelf| shelf.examples.iter().any(|other| other.id == example.id))?;
        let author = shelf.source.split([',', ' ']).next().filter(|author| !author.is_empty());
        let place = author.map(|author| {
            format!(" ({author} et al., {})", example.place).replace("Vanichpun et al.", "Vanichpun and Makowski")
        });
        Some(view! {
            <div class="banner wide" id="example">
                <p><b>{example.title}</b> {place} ". " {example.notes} {example.chosen.then_some(" These parameters are ours: our copy of the paper does not give them all.")}</p>
                <button on:click=move |_| state.change(|scenario| scenario.example = None)>"Close"</button>
            </div>
        })
    };
    view! { {notices} {outage} {notes} }
}

#[component]
pub fn Answer() -> impl IntoView {
    let state = State::get();
    let report = state.report;
    view! {
        <div class="answer wide">
            // Busy while figures are arriving, so that a screen reader says it once.
            <p id="answer" aria-live="polite" aria-atomic="true" aria-busy=move || (state.progress.get() < 1.0 && report.read().answer.stressed == "…").to_string()>
                {move || report.read().answer.before.clone()}
                <strong>{move || report.read().answer.stressed.clone()}</strong>
                {move || report.read().answer.after.clone()}
            </p>
            <p id="details">{move || report.read().details.join(" ")}</p>
        </div>
    }
}

fn table(header: Vec<String>, rows: Vec<Vec<String>>, label: String) -> impl IntoView {
    let row = |cells: Vec<String>| {
        let mut cells = cells.into_iter();
        view! { <tr><th scope="row">{cells.next()}</th>{cells.map(|cell| view! { <td>{cell}</td> }).collect_view()}</tr> }
    };
    view! {
        <div class="scroller" tabindex="0" role="group" aria-label=label>
            <table class="numbers">
                <thead><tr>{header.into_iter().map(|name| view! { <th scope="col">{name}</th> }).collect_view()}</tr></thead>
                <tbody>{rows.into_iter().map(row).collect_view()}</tbody>
            </table>
        </div>
    }
}

#[component]
pub fn FactCards() -> impl IntoView {
    let state = State::get();
    let facts = Memo::new(move |_| state.report.read().facts.clone());
    let card = |Facts { title, header, rows }: Facts| view! { <div class="card facts"><h2>{title.clone()}</h2>{table(header, rows, title)}</div> };
    move || facts.get().into_iter().map(card).collect_view()
}

fn chart_table(figure: &Figure) -> impl IntoView + use<> {
    let cell = |line: &Line, x: f64| line.at(x).map(|point| figure.reading(point)).unwrap_or_default();
    let row =
        |x: f64| std::iter::once(figure.x.unit.text(x)).chain(figure.visible().map(|line| cell(line, x))).collect();
    let header = std::iter::once(&figure.x.label).chain(figure.visible().map(|line| &line.label)).cloned().collect();
    view! { <h2>{figure.title.clone()}</h2> {table(header, figure.xs().into_iter().map(row).collect(), figure.title.clone())} }
}

fn method(Method { title, formulas, words, source }: Method) -> impl IntoView {
    // The markup is the project's own, with numbers in it and nothing that a user typed.
    let lines = formulas.into_iter().map(|formula| view! { <div inner_html=formula></div> }).collect_view();
    view! {
        <div class="method">
            <h2>{title.clone()}</h2>
            <div class="scroller formulas" tabindex="0" role="group" aria-label=title>{lines}</div>
            <p>{words}</p>
            <p class="hint">{source}</p>
        </div>
    }
}

/// Its content exists only while it is open, so that it costs a moving slider nothing.
#[component]
pub fn Disclosure(title: &'static str, id: &'static str, children: ChildrenFn) -> impl IntoView {
    let open = RwSignal::new(false);
    let toggled = move |event: web_sys::Event| open.set(event_target::<web_sys::Element>(&event).has_attribute("open"));
    view! { <details id=id on:toggle=toggled><summary>{title}</summary>{move || open.get().then(|| children())}</details> }
}

#[component]
pub fn Appendix() -> impl IntoView {
    let state = State::get();
    let methods = Memo::new(move |_| methods::methods(&state.scenario.read(), &state.results.read()));
    view! {
        <div class="appendix wide">
            <Disclosure title="How this is computed" id="methods"><div class="methods">{move || methods.get().into_iter().map(method).collect_view()}</div></Disclosure>
            <Disclosure title="Table" id="tables"><ChartTables /></Disclosure>
        </div>
    }
}

/// Thousands of cells are too many for a frame, so the tables follow four times a second, and are hidden
/// while they are for other parameters.
#[component]
fn ChartTables() -> impl IntoView {
    let state = State::get();
    let figures = RwSignal::new(state.report.read_untracked().figures.clone());
    let is_current = RwSignal::new(true);
    let refresh = move || {
        figures.try_set(state.report.read_untracked().figures.clone());
        is_current.try_set(true);
    };
    let outdate = move |(): &(), _: Option<&()>, _: Option<()>| {
        // Only the first change of a burst sets the timer, so that tables fill while a simulation runs.
        if is_current.get_untracked() {
            is_current.set(false);
            set_timeout(refresh, std::time::Duration::from_millis(250));
        }
    };
    Effect::watch(move || state.report.track(), outdate, false);
    let shown_for = RwSignal::new(state.scenario.get_untracked());
    Effect::watch(move || figures.track(), move |(), _, _| shown_for.set(state.scenario.get_untracked()), false);
    view! { <div class:outdated=move || *shown_for.read() != *state.scenario.read() && !is_current.get()>{move || figures.read().iter().map(chart_table).collect_view()}</div> }
}
