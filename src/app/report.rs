//! The words and tables around the charts.

use leptos::prelude::*;

use super::buttons::DialogButton;
use super::parts::Parts;
use super::state::Dialog;
use crate::app::lean::{self, Show};
use crate::report::{Facts, Report, Tile};

#[component]
pub fn Notices(notices: RwSignal<Vec<String>>) -> impl IntoView {
    move || {
        let lines = notices.get().into_iter().map(|notice| view! { <p>{notice}</p> }).collect_view();
        (!notices.read().is_empty()).then(|| {
            view! {
                <div class="banner wide caution" id="notices">
                    <div role="alert">{lines}</div>
                    <button on:click=move |_| notices.set(Vec::new())>"Dismiss"</button>
                </div>
            }
        })
    }
}

/// What follows the answer and its conditions.
#[component]
pub fn TilesAndDoubts(report: Parts<Report>) -> impl IntoView {
    view! {
        <Tiles report />
        <Warnings report />
        <SkewDoubt report />
    }
}

pub fn tile(Tile { label, value, note }: Tile) -> impl IntoView {
    view! {
        <div>
            <dt>{label}</dt>
            <dd>
                <b>{value}</b>
                " "
                <small>{note}</small>
            </dd>
        </div>
    }
}

#[component]
fn Tiles(report: Parts<Report>) -> impl IntoView {
    let tiles = report.pick(|report| report.tiles.clone());
    let any = lean::memo(move |_| !tiles.read().is_empty());
    view! {
        <Show when=move || any.get()>
            <dl class="tiles wide" id="tiles">
                {move || tiles.get().into_iter().map(tile).collect_view()}
            </dl>
        </Show>
    }
}

#[component]
fn Warnings(report: Parts<Report>) -> impl IntoView {
    let warnings = report.pick(|report| report.warnings.clone());
    let banner = |text: String| view! { <p class="banner wide caution doubt">{text}</p> };
    move || warnings.get().into_iter().map(banner).collect_view()
}

#[component]
fn SkewDoubt(report: Parts<Report>) -> impl IntoView {
    let doubt = report.pick(|report| report.skew_doubt.clone());
    view! {
        <Show when=move || doubt.read().is_some()>
            <div class="banner wide caution" id="skew-doubt">
                <p>{doubt}</p>
                <div class="actions">
                    <DialogButton id="narrow-by-rate" opens=Dialog::Observed label="I know my hit rate" />
                    <DialogButton id="narrow-by-log" opens=Dialog::OpenFile label="Use my log" />
                </div>
            </div>
        </Show>
    }
}

/// Opens and closes what the view has folded away.
#[component]
pub fn Fold(report: Parts<Report>, is_folded: Memo<bool>, folding: RwSignal<Option<bool>>) -> impl IntoView {
    let title = report.pick(|report| report.fold.map(|fold| fold.title));
    let toggle = move |_| folding.set(Some(!is_folded.get_untracked()));
    view! {
        <Show when=move || title.get().is_some()>
            <button class="fold wide" id="fold" aria-expanded=move || (!is_folded.get()).to_string() on:click=toggle>
                {title}
            </button>
        </Show>
    }
}

pub fn table(header: Vec<String>, rows: Vec<Vec<String>>, label: String) -> impl IntoView {
    let row = |cells: Vec<String>| {
        let mut cells = cells.into_iter();
        view! {
            <tr>
                <th scope="row">{cells.next()}</th>
                {cells.map(|cell| view! { <td>{cell}</td> }).collect_view()}
            </tr>
        }
    };
    framed_table(header, rows.into_iter().map(row).collect_view(), label)
}

pub fn framed_table(header: Vec<String>, body: impl IntoView, label: String) -> impl IntoView {
    view! {
        <div class="scroller" tabindex="0" role="group" aria-label=label>
            <table class="numbers">
                <thead>
                    <tr>{header.into_iter().map(|name| view! { <th scope="col">{name}</th> }).collect_view()}</tr>
                </thead>
                <tbody>{body}</tbody>
            </table>
        </div>
    }
}

#[component]
pub fn FactCards(report: Parts<Report>, is_above_fold: bool) -> impl IntoView {
    let facts = report.pick(move |report| {
        let (above, below) = report.facts.split_at(report.fold.map_or(0, |fold| fold.facts).min(report.facts.len()));
        if is_above_fold { above } else { below }.to_vec()
    });
    let card = |Facts { title, header, rows }: Facts| {
        view! {
            <div class="card facts">
                <h2>{title.clone()}</h2>
                {table(header, rows, title)}
            </div>
        }
    };
    move || facts.get().into_iter().map(card).collect_view()
}

/// Its content exists only while it is open, so that it costs a moving slider nothing.
#[component]
pub fn Disclosure(
    title: &'static str,
    id: &'static str,
    #[prop(optional)] opens_when: Option<Memo<bool>>,
    children: ChildrenFn,
) -> impl IntoView {
    let open = RwSignal::new(opens_when.is_some_and(|wanted| wanted.get_untracked()));
    lean::effect(move || {
        if opens_when.is_some_and(|wanted| wanted.get()) {
            open.set(true);
        }
    });
    let is_shown = lean::memo(move |_| open.get());
    let toggled = move |event: web_sys::Event| open.set(event_target::<web_sys::Element>(&event).has_attribute("open"));
    view! {
        <details id=id open=move || open.get() on:toggle=toggled>
            <summary>{title}</summary>
            {move || is_shown.get().then(|| children())}
        </details>
    }
}

#[component]
pub fn Outage(cause: Memo<Option<String>>, retry: Callback<()>) -> impl IntoView {
    move || {
        let cause = cause.get()?;
        Some(view! {
            <div class="banner wide caution" id="outage">
                <p role="alert">{cause}</p>
                <button on:click=move |_| retry.run(())>"Try again"</button>
            </div>
        })
    }
}

#[component]
pub fn ChartMenu(
    report: Parts<Report>,
    shown: Memo<Option<&'static str>>,
    /// What the view shows where no chart is chosen, if that is not its first chart.
    board: Memo<Option<&'static str>>,
    choose: RwSignal<Option<&'static str>>,
) -> impl IntoView {
    let charts =
        report.pick(|report| report.figures.iter().map(|figure| (figure.id, figure.title.clone())).collect::<Vec<_>>());
    let options = move || board.get().map(|name| ("", name.to_string())).into_iter().chain(charts.get());
    let first = move || options().next().map_or("", |option| option.0);
    let option = move |(id, title): (&'static str, String)| {
        view! {
            <option value=id prop:selected=move || shown.get().unwrap_or(first()) == id>
                {title}
            </option>
        }
    };
    let chosen = move |event| {
        let value = event_target_value(&event);
        choose.set(untrack(options).map(|option| option.0).find(|&id| id == value));
    };
    view! {
        <select id="staged" aria-label="The chart to show" on:change=chosen>
            {move || options().map(option).collect_view()}
        </select>
    }
}
