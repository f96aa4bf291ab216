//! The scenario as a link, a command or a frame for course notes; a chart as SVG, PNG or CSV.

use std::cell::Cell;

use leptos::prelude::*;
use wasm_bindgen::JsCast;
use web_sys::{Blob, HtmlCanvasElement};

use super::buttons::CopyButton;
use super::figure::Canvas;
use super::state::State;
use super::{address, dom};
use crate::app::buttons::FileWarning;
use crate::app::lean::{self, Show};
use crate::chart::export::{Format, Layout, Sheet};
use crate::chart::frames;
use crate::chart::page::page;
use crate::library::command;
use crate::report::Figure;
use crate::report::csv::Table;
use crate::scenario::{Mode, View};
use crate::view;
use crate::view::step;

thread_local! {
    /// A paper has several figures, so the choice outlasts the dialog.
    static LAYOUT: Cell<Layout> = Cell::default();
}

fn sheet(state: State, figure: &Figure, layout: Layout) -> Sheet {
    Sheet::new(figure, &view::parameters(&state.plan.whole.read_untracked(), figure, layout.has_marker), layout)
}

fn save(state: State, id: &str, ending: &'static str) -> Option<()> {
    let figure: Figure = state.report.whole.read_untracked().figures.iter().find(|figure| figure.id == id)?.clone();
    let (sheet, format) = (sheet(state, &figure, LAYOUT.get()), LAYOUT.get().format);
    let name = format!("hitcurve-{id}.{ending}");
    match ending {
        "svg" => dom::download(&dom::text_blob(&sheet.to_svg(), "image/svg+xml")?, &name),
        "csv" => dom::download(&dom::text_blob(&Table::of_figure(&figure).to_csv(), "text/csv")?, &name),
        _ => {
            let canvas: HtmlCanvasElement = document().create_element("canvas").ok()?.unchecked_into();
            sheet.draw(&mut Canvas::new(&canvas, sheet.size(), format.density())?.cleared(format.theme()));
            canvas
                .to_blob(&dom::callback(move |blob: Option<Blob>| {
                    blob.iter().for_each(|blob| dom::download(blob, &name))
                }))
                .ok()?;
        }
    }
    Some(())
}

/// Lays the page out for a moment as it would be in a column of text. Nothing is painted meanwhile.
fn height_in_a_frame() -> Option<i32> {
    let (root, scrolled) = (document().document_element()?, window().scroll_y().ok()?);
    let own = root.class_name();
    root.set_class_name("embed measured");
    let height = |selector: &str| Some(document().query_selector(selector).ok()??.scroll_height());
    let (all, beside) = (height("body"), height(".top").zip(height(".controls")));
    root.set_class_name(&own);
    window().scroll_to_with_x_and_y(0.0, scrolled);
    // The menu of charts may stand under the controls.
    let tallest = all?.max(beside.map(|(top, controls)| top + controls + 56)?);
    Some((tallest + 19) / 10 * 10)
}

/// How the charts are set, with the first as it would look.
#[component]
fn Setting() -> impl IntoView {
    let state = State::get();
    let layout = RwSignal::new(LAYOUT.get());
    let change = move |changed: Layout| {
        LAYOUT.set(changed);
        layout.set(changed);
    };
    let format = move |(format, name): (Format, &'static str)| {
        view! {
            <button
                data-format=name
                aria-pressed=move || (layout.get().format == format).to_string()
                on:click=move |_| change(Layout { format, ..LAYOUT.get() })
            >
                {name}
            </button>
        }
    };
    let part = move |id: &'static str, name: &'static str, has: fn(&mut Layout) -> &mut bool| {
        let toggle = move |event| {
            let mut changed = LAYOUT.get();
            *has(&mut changed) = event_target_checked(&event);
            change(changed);
        };
        view! {
            <label class="choice">
                <input type="checkbox" id=id prop:checked=*has(&mut LAYOUT.get()) on:change=toggle />
                {name}
            </label>
        }
    };
    let is_done = lean::memo(move |_| state.progress.get() >= 1.0);
    // A sheet escapes the user's text.
    let preview = move || {
        is_done.get();
        let first = state.report.whole.read_untracked().figures.first().cloned();
        first.map(|figure| sheet(state, &figure, layout.get()).to_svg()).unwrap_or_default()
    };
    view! {
        <div class="toolbar">
            <div class="segments" role="group" aria-label="Size">
                <div>{[(Format::Page, "page"), (Format::Column, "column"), (Format::Slide, "slide")].map(format)}</div>
            </div>
            {part("with-title", "Title", |layout| &mut layout.has_title)}
            {part("with-subtitle", "Parameters", |layout| &mut layout.has_subtitle)}
            {part("with-marker", "The sliders' marker", |layout| &mut layout.has_marker)}
        </div>
        <div id="sheet" role="img" aria-label="The first chart, as it will be saved" inner_html=preview></div>
    }
}

#[component]
fn Frames() -> impl IntoView {
    let state = State::get();
    let button = move |name: &'static str, label: &'static str| {
        let save = move |_| {
            let table = step::table(&state.plan.whole.read_untracked());
            let blob = match name {
                "frames.csv" => dom::text_blob(&table.to_csv(), "text/csv"),
                _ => dom::text_blob(&frames::to_svg(&table, name == "worksheet.svg"), "image/svg+xml"),
            };
            blob.iter().for_each(|blob| dom::download(blob, &format!("hitcurve-{name}")));
        };
        view! {
            <button data-export=name on:click=save>
                {label}
            </button>
        }
    };
    let is_guessed = state.scenario.read_untracked().page.guess;
    view! {
        <h3>"The table of frames"</h3>
        <ul class="exports">
            <li>
                <span>{if is_guessed { "As far as it has been guessed" } else { "Filled in" }}</span>
                <div class="actions">{button("frames.svg", "SVG")} {button("frames.csv", "CSV")}</div>
            </li>
            <li>
                <span>"Blank, to print"</span>
                <div class="actions">{button("worksheet.svg", "Worksheet")}</div>
            </li>
        </ul>
    }
}

#[component]
pub fn Export() -> impl IntoView {
    let state = State::get();
    let row = move |figure: &Figure| {
        let (id, title) = (figure.id, figure.title.clone());
        let button = |ending: &'static str| {
            view! {
                <button
                    data-export=format!("{id}.{ending}")
                    aria-label=format!("{title} as {}", ending.to_ascii_uppercase())
                    on:click=move |_| _ = save(state, id, ending)
                >
                    {ending.to_ascii_uppercase()}
                </button>
            }
        };
        let buttons = ["svg", "png", "csv"].map(button).into_iter().collect_view();
        view! {
            <li>
                <span>{title}</span>
                <div class="actions">{buttons}</div>
            </li>
        }
    };
    let snippet = |title: &'static str, id: &'static str, label: &'static str, text: Signal<String>| {
        view! {
            <h3>{title}</h3>
            <div class="snippet">
                <code id=id>{text}</code>
                <CopyButton label text />
            </div>
        }
    };
    let height = height_in_a_frame().unwrap_or(600);
    let frame = move || {
        let url = address::url(&state.scenario.read().with(|embedded| embedded.page.mode = Mode::Embed))
            .replace('&', "&amp;");
        format!("<iframe src=\"{url}\" title=\"hitcurve\" width=\"100%\" height=\"{height}\"></iframe>")
    };
    let with_lines = RwSignal::new(false);
    let save_page = move |_| {
        let report = state.report.whole.read_untracked();
        let plan = state.plan.whole.read_untracked();
        let parameters = report.figures.first().map(|figure| view::parameters(&plan, figure, true)).unwrap_or_default();
        let command = command::line(&state.scenario.read_untracked());
        let comparison = state.comparison.get_untracked();
        let html = report.diagnosis.as_ref().map(|diagnosis| {
            page(&report, diagnosis, comparison.as_ref(), [&parameters, &command], with_lines.get_untracked())
        });
        html.and_then(|html| dom::text_blob(&html, "text/html"))
            .iter()
            .for_each(|blob| dom::download(blob, "hitcurve-misses.html"));
    };
    let whole = state.report.whole.read_untracked().diagnosis.as_ref().map(|diagnosis| {
        let caution = if diagnosis.groups.is_empty() { "" } else { " It names the groups of keys in your log." };
        let choice = diagnosis.causes.iter().any(|cause| !cause.lines.is_empty()).then(|| {
            view! {
                <label class="choice">
                    <input
                        type="checkbox"
                        id="with-lines"
                        on:change=move |event| with_lines.set(event_target_checked(&event))
                    />
                    "Include lines of your log, which have clients' addresses"
                </label>
            }
        });
        view! {
            <h3>"This view"</h3>
            <ul class="exports">
                <li>
                    <span>"One page to send to a colleague." {caution}</span>
                    <div class="actions">
                        <button
                            data-export="misses.html"
                            disabled=move || { state.progress.get() < 1.0 }
                            on:click=save_page
                        >
                            "HTML"
                        </button>
                    </div>
                </li>
            </ul>
            {choice}
        }
    });
    let link = move || address::url(&state.scenario.read().with(|whole| whole.page.mode = Mode::Normal));
    view! {
        {snippet("A link to this page", "link", "Copy link", Signal::derive(link))}
        <FileWarning />
        {whole}
        {(state.scenario.read_untracked().view == View::Step).then(Frames)}
        <h3>"Charts"</h3>
        <Setting />
        <ul class="exports">{state.report.whole.read_untracked().figures.iter().map(row).collect_view()}</ul>
        <Show when=move || { state.progress.get() < 1.0 }>
            <p class="hint">"Some points are still being computed."</p>
        </Show>
        {snippet(
            "On the command line",
            "command",
            "Copy",
            Signal::derive(move || command::line(&state.scenario.read())),
        )}
        <Show when=move || command::leaves_out_pins(&state.scenario.read())>
            <p class="hint">"It leaves out the pinned curves. The chart's CSV has them."</p>
        </Show>
        <Show when=move || state.scenario.read().own_data().is_some()>
            <p class="hint">
                "Run it in your file's folder. Pasted text must be saved first, and a sample is no file."
            </p>
        </Show>
        {snippet("In your course notes", "embed", "Copy", Signal::derive(frame))}
    }
}
