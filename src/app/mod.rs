//! The page: Leptos components and the workers' client. Knows no mathematics.

mod address;
mod answer;
mod appendix;
mod arrangements;
mod buttons;
mod causes;
mod classes;
mod comparison;
mod conditions;
mod controls;
mod data;
mod diagnosis;
mod dialog;
mod dom;
mod doors;
mod export;
mod family;
mod figure;
mod header;
mod history;
mod importing;
mod kept;
mod later;
mod lean;
mod lessons;
mod levers;
mod parts;
mod picker;
mod report;
mod source;
mod state;
mod statistics;
mod stepper;
mod undo;
mod workers;

use leptos::prelude::*;

use crate::app::lean::Show;
use crate::engine::{Encoded, Kind};
use crate::report::Role;
use crate::scenario::{Mode, Popularity, Scenario, View};
use crate::view::guess::Cover;

use state::State;

/// Replaces the loading message with the page.
pub fn start(has_views: bool) {
    leptos::mount::mount_to_body(move || view! { <App has_views /> });
    if let Some(loading) = document().get_element_by_id("loading") {
        loading.remove();
    }
}

fn uses(scenario: &Scenario, law: Popularity) -> bool {
    scenario.traffic.popularity == law && scenario.view != View::Step
}

/// The count of cards once there are no more to reveal.
const ALL_CARDS: usize = usize::MAX;

/// Counts up from 0, a task at a time, whenever the page changes to another set of cards. Building them all at once
/// would hold up the browser.
fn reveal(page: Memo<(View, bool)>, figures: Memo<Vec<&'static str>>) -> Memo<usize> {
    let counter = RwSignal::new((page.get_untracked(), 0));
    let count = lean::memo(move |_| if counter.read().0 == page.get() { counter.read().1 } else { 0 });
    lean::effect(move || {
        let (now, so_far) = (page.get(), count.get());
        let advance = move || {
            if page.get_untracked() == now {
                counter.set((now, if so_far < figures.read_untracked().len() { so_far + 1 } else { ALL_CARDS }));
            }
        };
        if so_far < ALL_CARDS {
            set_timeout(advance, std::time::Duration::ZERO);
        }
    });
    count
}

/// After an outage. A trace is read again, as its worker may be the one that stopped.
fn restart(state: State) {
    later::fetch(state);
    if state.outage.read_untracked().is_none() {
        return;
    }
    workers::restart(state);
    if state.plan.whole.read_untracked().kind != Kind::Law {
        importing::read_again(state);
    }
}

#[component]
fn App(has_views: bool) -> impl IntoView {
    let state = State::new(has_views);
    provide_context(state);
    undo::listen(state);
    workers::dispatch(state);
    later::fetch_soon(state);
    importing::listen(state);
    comparison::follow(state);
    lessons::follow_clicker(state);
    provide_context(lessons::Draft::new(state));

    let mode = state.pick(|plan| plan.page.mode);
    lean::effect(move || {
        let classes = ["normal", "present", "embed"];
        if let Some(root) = document().document_element() {
            root.set_class_name(classes[mode.get() as usize]);
        }
    });

    let is_walk = state.pick(|plan| plan.view == View::Step);
    let board = state.pick(|plan| match plan.view {
        View::Step => Some("The caches"),
        View::Levels => Some("The layouts"),
        _ => None,
    });
    let is_mix = state.pick(|plan| uses(plan, Popularity::Mix));
    let is_file = state.pick(|plan| uses(plan, Popularity::Data));
    let figures = state.figures;
    let revealed = reveal(state.pick(|plan| (plan.view, uses(plan, Popularity::Data))), figures);
    let is_revealed = lean::memo(move |_| revealed.get() == ALL_CARDS);
    let shows_facts = lean::memo(move |_| revealed.get() >= figures.read().len());
    // A projector and a frame have room for one chart, and a menu chooses which.
    let shows_one = lean::memo(move |_| mode.get() != Mode::Normal);
    let named = state.named_chart;
    let first = lean::memo(move |_| named.get().or(figures.read().first().copied()));
    let fold = state.report.pick(|report| report.fold.unwrap_or_default());
    let cards = move |is_above_fold: bool| {
        let others = move || {
            let others = figures.get().into_iter().zip(0..).filter(|&(id, _)| Some(id) != first.get());
            let shown = others.take(if shows_one.get() { 0 } else { revealed.get() });
            shown
                .filter(|&(_, place)| (place < fold.get().figures) == is_above_fold)
                .map(|(id, _)| id)
                .collect::<Vec<_>>()
        };
        view! {
            <For each=others key=|id| *id let:id>
                <figure::FigureCard id first=false is_named=false />
            </For>
            <Show when=move || shows_facts.get()>
                <report::FactCards report=state.report is_above_fold />
            </Show>
        }
    };
    let first_card =
        move || first.get().map(|id| view! { <figure::FigureCard id first=true is_named=named.get().is_some() /> });
    // A chart that a step names comes before the caches.
    let leads = lean::memo(move |_| is_walk.get() && named.get().is_some());
    let has_tiles = move || state.place.read().as_ref().is_none_or(|place| place.step().shows_tiles);
    let diagnosis = state.report.pick(|report| report.diagnosis.clone().unwrap_or_default());
    let has_diagnosis = lean::memo(move |_| !diagnosis.read().parts.is_empty());
    let is_outdated = state.report.pick(|report| report.is_incomplete && !report.figures.is_empty());
    // For the benchmark: whether every job has a first value to draw.
    let is_whole = lean::memo(move |_| {
        let results = state.results.read();
        state.jobs.read().iter().all(|key| results.get(key).is_some_and(Encoded::is_drawable))
    });
    let panels = state.report.pick(|report| {
        let panels = report.figures.iter().zip(0..).filter(|(figure, _)| figure.role == Role::Panel);
        (panels.map(|(figure, place)| (figure.id, place)).collect::<Vec<(&str, usize)>>(), report.facts.len())
    });
    let outage = lean::memo(move |_| later::failure(state).or(state.outage.get()));
    // Panels stand in pairs, and an odd one takes the whole row.
    let has_odd_panel = move |is_above_fold: bool| {
        let ((charts, facts), fold) = (panels.get(), fold.get());
        let is_there =
            |&&(id, place): &&(&str, usize)| Some(id) != named.get() && (place < fold.figures) == is_above_fold;
        let facts = if is_above_fold { fold.facts } else { facts.saturating_sub(fold.facts) };
        (charts.iter().filter(is_there).count() + facts) % 2 == 1
    };
    view! {
        <header::Header />
        <main
            class="layout"
            class:odd=move || has_odd_panel(false)
            class:odd-above=move || has_odd_panel(true)
            class:superseded=is_outdated
            class:untiled=move || !has_tiles()
            class:charted=move || named.get().is_some()
            data-view=state.pick(|plan| plan.get("view").unwrap_or_default())
            data-busy=move || (state.progress.get() < 1.0 || !is_revealed.get() || state.lacks_view.get()).to_string()
            data-whole=move || is_whole.get().to_string()
        >
            <div class="stage">
                <controls::Controls />
                <report::Notices notices=state.notices />
                <report::Outage cause=outage retry=Callback::new(move |()| restart(state)) />
                <lessons::DraftBar />
                <lessons::Note />
                <data::ImportStatus />
                <answer::Answer />
                <conditions::Conditions />
                <report::TilesAndDoubts report=state.report />
                <Show when=move || state.cover.get() == Cover::OtherView>
                    <buttons::LookAnyway />
                </Show>
                <Show when=move || is_file.get()>
                    <data::KeyAndWarnings />
                </Show>
                {move || leads.get().then(first_card)}
                <Show when=move || is_walk.get()>
                    <stepper::Stepper />
                </Show>
                <Show when=move || has_diagnosis.get()>
                    <causes::AskForStatistics diagnosis />
                    <diagnosis::Split diagnosis />
                    <Show when=move || is_file.get()>
                        <comparison::BeforeAndAfter comparison=state.comparison />
                    </Show>
                    <causes::Causes diagnosis />
                </Show>
                <arrangements::Arrangements report=state.report />
                {move || (!leads.get()).then(first_card)}
                <doors::Doors />
                <Show when=move || { shows_one.get() && figures.read().len() + usize::from(board.get().is_some()) > 1 }>
                    <report::ChartMenu report=state.report shown=named board choose=state.chart />
                </Show>
                <Show when=move || has_diagnosis.get()>
                    <levers::Levers diagnosis />
                </Show>
            </div>
            <Show when=move || !diagnosis.read().groups.is_empty()>
                <diagnosis::Groups
                    diagnosis
                    is_learned=state.pick(|plan| matches!(plan.kind, Kind::Learned(_)))
                    ttl_scale=state.pick(|plan| plan.cache.ttl_scale)
                    set_ttl=Callback::new(move |typed| diagnosis::set_ttl(state, typed))
                />
            </Show>
            <Show when=move || is_mix.get()>
                <classes::Classes />
            </Show>
            {cards(true)}
            <Show when=move || !shows_one.get()>
                <report::Fold report=state.report is_folded=state.is_folded folding=state.folding />
            </Show>
            {cards(false)}
            <Show when=move || is_file.get() && is_revealed.get()>
                <data::DataCard />
            </Show>
            <Show when=move || mode.get() == Mode::Normal && state.cover.get() == Cover::Off>
                <appendix::Appendix />
            </Show>
        </main>
        <dialog::Dialogs />
    }
}
