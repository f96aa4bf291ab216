//! The page: Leptos components and the workers' client. Knows no mathematics.

mod address;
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
mod state;
mod stepper;
mod workers;

use leptos::prelude::*;

use crate::scenario::figure::Role;
use crate::scenario::{Mode, Popularity, View};
use state::State;

/// Replaces the loading message with the page.
pub fn start() {
    leptos::mount::mount_to_body(App);
    if let Some(loading) = document().get_element_by_id("loading") {
        loading.remove();
    }
}

#[component]
fn App() -> impl IntoView {
    let state = State::new();
    provide_context(state);
    address::follow(state);
    workers::dispatch(state);
    importing::listen(state);

    let mode = state.pick(|scenario| scenario.mode);
    let view = state.pick(|scenario| scenario.view);
    let law = state.pick(|scenario| scenario.popularity);
    let uses = move |wanted: Popularity| law.get() == wanted && view.get() != View::Step;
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
                <data_card::ImportStatus />
                <report::Answer />
                <Show when=move || view.get() == View::Step><stepper::Stepper /></Show>
                {move || first.get().map(|id| view! { <figure::FigureCard id first=true /> })}
            </div>
            <Show when=move || uses(Popularity::Mix)><classes::Classes /></Show>
            <For each=move || figures.get().into_iter().skip(1) key=|id| *id let:id><figure::FigureCard id first=false /></For>
            <report::FactCards />
            <Show when=move || uses(Popularity::Data)><data_card::DataCard /></Show>
            <Show when=move || mode.get() != Mode::Embed><report::Appendix /></Show>
        </main>
        <dialog::Dialogs />
    }
}
