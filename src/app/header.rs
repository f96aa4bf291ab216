//! The name, the views and the page's actions.

use leptos::prelude::*;

use super::address;
use super::buttons::DialogButton;
use super::lean::{self, Show};
use super::state::{Dialog, State};
use super::undo::UndoButtons;
use crate::scenario::keys::VIEWS;
use crate::scenario::{Capacity, Mode, Now, View};

/// The hit rate; a cache in use; and how it works.
const GROUPS: [(&str, &[View]); 3] = [
    ("Explore", &[View::Curve, View::Map, View::Objects]),
    ("Operate", &[View::Misses, View::Levels, View::WarmUp]),
    ("Learn", &[View::Step, View::Why]),
];

fn title(view: View, shows_its_cache: bool) -> &'static str {
    match view {
        View::Curve => "Curve",
        View::Misses if shows_its_cache => "Your cache",
        View::Misses => "Misses",
        View::Map => "Map",
        View::Objects => "Objects",
        View::WarmUp => "Warm-up",
        View::Levels => "Fleet",
        View::Why => "Why Che works",
        View::Step => "Step through",
    }
}

#[component]
pub fn Header() -> impl IntoView {
    let state = State::get();
    let (current, mode) = (state.pick(|plan| plan.view), state.pick(|plan| plan.page.mode));
    let shows_its_cache = state.pick(|plan| plan.shows_its_cache());
    lean::effect(move || document().set_title(&format!("hitcurve · {}", title(current.get(), shows_its_cache.get()))));
    // On a phone the views scroll.
    let nav = NodeRef::<leptos::html::Nav>::new();
    let show_tab = move || {
        let nav = nav.try_get_untracked()??;
        let tab = nav.query_selector("[aria-current]").ok()??.get_bounding_client_rect();
        nav.scroll_by_with_x_and_y(tab.left() + (tab.width() - f64::from(nav.client_width())) / 2.0, 0.0);
        Some(())
    };
    lean::effect(move || {
        current.track();
        request_animation_frame(move || _ = show_tab());
    });
    let capacity = state.pick(|plan| plan.capacity());
    // The other views do not learn, so they are lent the logged cache's size. Back here it is no what-if.
    let lent = StoredValue::new(None::<Capacity>);
    let tab = move |&view: &View| {
        let name = VIEWS.iter().find(|known| known.1 == view).map(|known| known.0);
        let open = move |_| {
            let size = capacity.get_untracked();
            state.navigate(|scenario| {
                scenario.view = view;

                if scenario.cache.c == Capacity::Now && !view.replays_traces() && size > 0 {
                    scenario.cache.c = scenario.in_unit(size);
                    lent.set_value(Some(scenario.cache.c));
                } else if view.replays_traces()
                    && scenario.cache.now.is_some()
                    && lent.get_value() == Some(scenario.cache.c)
                {
                    scenario.cache.c = Capacity::Now;
                }
                if view == View::Misses && shows_its_cache.get_untracked() && scenario.cache.now.is_none() {
                    scenario.set_now(Some(Now::Auto));
                }
            });
        };
        view! {
            <button data-view=name aria-current=move || (current.get() == view).then_some("page") on:click=open>
                {move || title(view, shows_its_cache.get())}
            </button>
        }
    };
    let present = move |_| {
        state.change(|scenario| {
            scenario.page.mode = if scenario.page.mode == Mode::Present { Mode::Normal } else { Mode::Present }
        })
    };
    let whole_page = move || address::url(&state.scenario.read().with(|whole| whole.page.mode = Mode::Normal));
    let group = move |(name, views): (&'static str, &[View])| {
        view! {
            <div role="group" aria-label=name>
                {views.iter().map(tab).collect_view()}
            </div>
        }
    };
    let full = move || {
        view! {
            <nav aria-label="Views" node_ref=nav>
                {GROUPS.map(group)}
            </nav>
            <div class="actions">
                <UndoButtons />
                <DialogButton id="open-examples" opens=Dialog::Examples label="Examples" />
                <DialogButton id="open-export" opens=Dialog::Export label="Share" />
                <button id="present" aria-pressed=move || (mode.get() == Mode::Present).to_string() on:click=present>
                    "Present"
                </button>
                <a id="manual" href="?manual" target="_blank" rel="noopener">
                    "Manual"
                </a>
            </div>
        }
    };
    view! {
        <header class="top">
            <h1>
                <svg viewBox="0 0 32 32" aria-hidden="true">
                    <rect width="32" height="32" rx="8" />
                    <path d="M6 24C17 24 14 9 26 8" />
                </svg>
                "hitcurve"
            </h1>
            <Show
                when=move || mode.get() != Mode::Embed
                fallback=move || {
                    view! {
                        <a href=whole_page target="_blank" rel="noopener">
                            "Open the whole page"
                        </a>
                    }
                }
            >
                {full}
            </Show>
            <ProgressBar progress=state.progress />
        </header>
    }
}

#[component]
fn ProgressBar(progress: Memo<f64>) -> impl IntoView {
    view! {
        <div
            class="progress"
            role="progressbar"
            aria-label="Simulations and exact values"
            class:done=move || { progress.get() >= 1.0 }
            aria-valuenow=move || (100.0 * progress.get()) as u32
        >
            <div style:transform=move || format!("scaleX({})", progress.get())></div>
        </div>
    }
}
