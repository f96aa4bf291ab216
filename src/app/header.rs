//! The name, the views and the page's actions.

use leptos::prelude::*;

use super::address;
use super::buttons::{CopyButton, DialogButton, ON_DISK};
use super::lean::{self, Show};
use super::state::{Dialog, State};
use super::undo::UndoButtons;
use crate::scenario::keys::VIEWS;
use crate::scenario::{Capacity, Mode, Now, View};

fn title(view: View, shows_its_cache: bool) -> &'static str {
    match view {
        View::Curve => "Curve",
        View::Misses if shows_its_cache => "Your cache",
        View::Misses => "Misses",
        View::Map => "Map",
        View::Objects => "Objects",
        View::WarmUp => "Warm-up",
        View::Levels => "Fleet",
        View::Why => "Why it works",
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
    let tab = move |(name, view): (&'static str, View)| {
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
    let warn_of_disk = move |_| {
        if address::is_on_disk() {
            state.notices.set(vec![ON_DISK.into()]);
        }
    };
    let full = move || {
        view! {
            <nav aria-label="Views" node_ref=nav>
                {VIEWS.into_iter().map(tab).collect_view()}
            </nav>
            <div class="actions">
                <UndoButtons />
                <DialogButton id="open-examples" opens=Dialog::Examples label="Examples" />
                <CopyButton label="Copy link" text=Signal::derive(whole_page) on:click=warn_of_disk />
                <DialogButton id="open-export" opens=Dialog::Export label="Export" />
                <button id="present" aria-pressed=move || (mode.get() == Mode::Present).to_string() on:click=present>
                    "Present"
                </button>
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
