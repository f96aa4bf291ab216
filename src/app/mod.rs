//! The page: Leptos components and the workers' client. Knows no mathematics.

mod address;
mod appendix;
mod classes;
mod controls;
mod data_card;
mod dialog;
mod dom;
mod export;
mod figure;
mod gallery;
mod header;
mod importing;
mod picker;
mod report;
mod rest;
mod state;
mod stepper;
mod workers;

use leptos::prelude::*;

use crate::report::Role;
use crate::scenario::{Mode, Popularity, Scenario, View};
use rest::{Part, later};
use state::State;

/// Replaces the loading message with the page.
pub fn start() {
    leptos::mount::mount_to_body(App);
    if let Some(loading) = document().get_element_by_id("loading") {
        loading.remove();
    }
}

fn uses(scenario: &Scenario, law: Popularity) -> bool {
    scenario.popularity == law && scenario.view != View::Step
}

#[component]
fn App() -> impl IntoView {
    let state = State::new();
    provide_context(state);
    address::follow(state);

    let mode = state.pick(|scenario| scenario.mode);
    Effect::new(move || {
        let classes = ["normal", "present", "embed"];
        if let Some(root) = document().document_element() {
            root.set_class_name(classes[mode.get() as usize]);
        }
    });
    let figures = Memo::new(move |_| {
        state.report.with(|report| report.figures.iter().map(|figure| figure.id).collect::<Vec<&str>>())
    });
    let first = Memo::new(move |_| figures.with(|ids| ids.first().copied()));
    let has_odd_panel = move || {
        state.report.with(|report| {
            (report.figures.iter().filter(|figure| figure.role == Role::Panel).count() + report.facts.len()) % 2 == 1
        })
    };
    view! {
        <header::Header />
        <main class="layout" class:odd=has_odd_panel data-view=move || state.text("view") data-busy=move || (state.progress.get() < 1.0).to_string()>
            <div class="stage">
                <controls::Controls />
                <report::Notices />
                <rest::Loader />
                {later(Part::Banners, |_| true)}
                <report::Answer />
                {later(Part::Stepper, |scenario| scenario.view == View::Step)}
                {move || first.get().map(|id| view! { <figure::FigureCard id first=true /> })}
            </div>
            {later(Part::Classes, |scenario| uses(scenario, Popularity::Mix))}
            <For each=move || figures.get().into_iter().skip(1) key=|id| *id let:id><figure::FigureCard id first=false /></For>
            {later(Part::Facts, |_| true)}
            {later(Part::DataCard, |scenario| uses(scenario, Popularity::Data))}
            {later(Part::Appendix, |scenario| scenario.mode != Mode::Embed)}
        </main>
        {later(Part::Dialogs, |_| true)}
    }
}
