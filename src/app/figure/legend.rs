//! The legend: each line's name and its value under the crosshair. A click switches the line off or on.

use leptos::html;
use leptos::prelude::*;
use web_sys::Element;

use super::Chart;
use crate::app::buttons::DialogButton;
use crate::app::lean::Show;
use crate::app::state::{Dialog, State};
use crate::app::{dom, lean};
use crate::chart::theme::Theme;
use crate::chart::{names_at_ends, swatch};
use crate::report::{Line, Style};

#[component]
pub fn Swatch(style: Style, theme: Memo<Theme>) -> impl IntoView {
    view! { <span class="swatch" aria-hidden="true" inner_html=move || swatch(style, theme.get().dark)></span> }
}

/// How many entries lie below what the legend has room for.
fn count_hidden(legend: &Element, list: &Element) -> usize {
    let bottom = legend.get_bounding_client_rect().bottom();
    let entries = std::iter::successors(list.last_element_child(), Element::previous_element_sibling);
    entries.take_while(|entry| entry.get_bounding_client_rect().bottom() > bottom + 4.0).count()
}

#[component]
pub(super) fn Legend(chart: Chart, can_add: bool) -> impl IntoView {
    let state = State::get();
    let figure = chart.figure;
    let entries = chart.parts.pick(|figure| {
        figure
            .lines
            .iter()
            .map(|line| (line.id.clone(), line.label.clone(), line.about.clone(), line.style))
            .collect::<Vec<_>>()
    });
    // In Present each name stands beside its line's end. A name's height is an estimate, so the browser stacks them.
    let ends = lean::memo(move |_| {
        let row = 14.0 * state.projection.get()?;
        let figure = figure.get();
        let height = |line: &Line| row * line.label.chars().count().div_ceil(22) as f64;
        let ids = figure.lines.iter().map(|line| line.id.clone());
        Some(ids.zip(names_at_ends(&figure, chart.frame.get(), height)).collect::<Vec<_>>())
    });
    let explained = RwSignal::new(false);
    let question = chart.parts.pick(|figure| {
        if figure.lines.iter().any(|line| line.id == "lru-ct") { "What are Che and CT?" } else { "What are these?" }
    });
    let place = lean::memo(move |_| {
        let figure = figure.read();
        let x = chart.crosshair.get().or(figure.cursor)?;
        Some(format!("{}: {}", figure.x.label, figure.x.unit.text(x)))
    });
    let toggle = Callback::new(move |id: String| {
        state.change(|scenario| {
            let hidden = &mut scenario.plot.hidden;
            if hidden.contains(&id) {
                hidden.retain(|other| *other != id);
            } else {
                hidden.push(id);
            }
        });
    });
    // Lines that lack the same thing share one note.
    let notes = chart.parts.pick(|figure| {
        let mut notes: Vec<(Vec<String>, String)> = Vec::new();
        for (line, note) in figure.visible().filter_map(|line| Some((line, line.note.as_ref()?))) {
            let name = line.series_label.as_ref().unwrap_or(&line.label).clone();
            match notes.iter_mut().find(|known| known.1 == *note) {
                Some((names, _)) => names.extend((!names.contains(&name)).then_some(name)),
                None => notes.push((vec![name], note.clone())),
            }
        }
        notes
    });
    let note = |(names, note): (Vec<String>, String)| {
        view! {
            <p class="note">
                <b>{names.join("; ")}</b>
                ": "
                {note}
                "."
            </p>
        }
    };
    // Many browsers show no scroll bar until it is used.
    let (legend, list, hidden) = (NodeRef::<html::Div>::new(), NodeRef::<html::Ul>::new(), RwSignal::new(0));
    let recount = move || {
        if let Some((legend, list)) = legend.try_get_untracked().flatten().zip(list.try_get_untracked().flatten()) {
            let count = count_hidden(&legend, &list);
            hidden.maybe_update(|hidden| std::mem::replace(hidden, count) != count);
        }
    };
    let observe = dom::resize_observer(recount);
    legend.on_load(move |legend| observe(&legend));
    list.on_load(move |list| observe(&list));
    let scroll_on = move |_| {
        legend
            .get_untracked()
            .iter()
            .for_each(|legend| legend.scroll_by_with_x_and_y(0.0, 0.75 * f64::from(legend.client_height())))
    };
    view! {
        <div class="legend" class:explained=explained node_ref=legend on:scroll=move |_| recount()>
            <p class="place" class:pointed=move || chart.crosshair.get().is_some()>
                {place}
            </p>
            <ul node_ref=list>
                <For
                    each=move || entries.get()
                    key=Clone::clone
                    children=move |(id, label, about, style)| {
                        let own = id.clone();
                        let end = lean::memo(move |_| {
                            ends.read().iter().flatten().find(|end| end.0 == own).map(|end| end.1)
                        });
                        view! { <Entry chart id label about style end theme=state.theme toggle /> }
                    }
                />
                {can_add
                    .then(|| {
                        view! {
                            <li class="further">
                                <DialogButton class="link add" id="add-series" opens=Dialog::Series label="+ Compare" />
                                <button
                                    class="link"
                                    id="explain-series"
                                    aria-pressed=move || explained.get().to_string()
                                    on:click=move |_| explained.set(!explained.get())
                                >
                                    {question}
                                </button>
                            </li>
                        }
                    })}
            </ul>
            <Show when=move || { hidden.get() > 0 }>
                <button class="link hidden-entries" tabindex="-1" on:click=scroll_on>
                    "▾ "
                    {hidden}
                    " more"
                </button>
            </Show>
        </div>
        <div class="remarks">{move || notes.get().into_iter().map(note).collect_view()}</div>
    }
}

#[component]
fn Entry(
    chart: Chart,
    id: String,
    label: String,
    about: String,
    style: Style,
    end: Memo<Option<(usize, f64)>>,
    theme: Memo<Theme>,
    toggle: Callback<String>,
) -> impl IntoView {
    let key = StoredValue::new(id.clone());
    let is_on = chart.parts.pick(move |figure| figure.visible().any(|line| line.id == *key.read_value()));
    let value = lean::memo(move |_| {
        let figure = chart.figure.get();
        let value = |line: &Line| match chart.point_of(line) {
            Some(point) => figure.reading(&point),
            None if line.pending => "…".into(),
            None => if chart.crosshair.get().or(figure.cursor).is_some() { "–" } else { "" }.into(),
        };
        figure.visible().find(|line| line.id == *key.read_value()).map(value).unwrap_or_default()
    });
    view! {
        <li
            style:order=move || end.get().map(|end| end.0.to_string())
            style:margin-top=move || end.get().map(|end| format!("{}px", end.1))
        >
            <button
                data-line=id
                title=about.clone()
                aria-pressed=move || is_on.get().to_string()
                on:click=move |_| toggle.run(key.get_value())
            >
                <Swatch style theme />
                <span class="name">{label}</span>
                <span class="value">{value}</span>
            </button>
            <small class="about">{about.clone()}</small>
        </li>
    }
}
