//! What the page shows of the user's file: progress, questions, and how it was read.

use leptos::prelude::*;

use super::dialog::Dialog;
use super::importing::{self, Import};
use super::state::State;
use crate::import::{OPTIONS, Preview, Refusal, Role, Skipped};
use crate::scenario::Popularity;
use crate::spelling::format;

#[component]
pub fn ImportStatus() -> impl IntoView {
    let state = State::get();
    let progress = move || if let Import::Reading { progress, .. } = *state.import.read() { progress } else { 1.0 };
    // Without the progress, so that the Cancel button is not replaced under the pointer.
    let stage = Memo::new(move |_| match state.import.get() {
        Import::Reading { name, .. } => Import::Reading { name, progress: 0.0 },
        other => other,
    });
    move || match stage.get() {
        Import::Idle => ().into_any(),
        Import::Reading { name, .. } => view! {
            <div class="banner wide" id="import-progress">
                <span role="status">"Reading " <b>{name}</b> ", on this machine only…"</span>
                <progress aria-label="Read so far" prop:value=progress></progress>
                <button on:click=move |_| importing::cancel(state)>"Cancel"</button>
            </div>
        }
        .into_any(),
        Import::Refused { name, refusal } => view! { <Question name refusal /> }.into_any(),
    }
}

#[component]
fn Question(name: String, refusal: Refusal) -> impl IntoView {
    let state = State::get();
    let answers: Vec<(String, String, &str)> = match refusal.answer {
        Some((option, _)) if option == "decimal" => {
            [("point", "The decimal mark is a point: 1,234.5"), ("comma", "It is a comma: 1.234,5")]
                .map(|(value, label)| (option.clone(), value.into(), label))
                .into()
        }
        Some((option, likely)) => vec![(option, likely, "Read it with these roles")],
        None => Vec::new(),
    };
    let answer = move |(option, value, label): (String, String, &'static str)| {
        view! {
            <button
                class="primary"
                on:click=move |_| importing::read_again(state, Some((&option, &value)))
            >
                {label}
            </button>
        }
    };
    view! {
        <section
            class="card wide refusal"
            id="import-refusal"
            aria-label="A file that was not read"
        >
            <p role="alert">
                <b>{name}</b>
                " was not read: "
                {refusal.message}
                "."
            </p>
            {refusal.preview.map(|preview| view! { <PreviewTable preview=*preview /> })}
            <div class="actions">
                {answers.into_iter().map(answer).collect_view()}
                <button on:click=move |_| importing::cancel(state)>"Dismiss"</button>
            </div>
        </section>
    }
}

#[component]
fn PreviewTable(preview: Preview) -> impl IntoView {
    let state = State::get();
    let Preview { format, names, roles, rows, .. } = preview;
    let heading = |(column, name): (usize, String)| {
        let (all, own) = (roles.clone(), roles[column]);
        let choose = move |event| {
            let mut spelled: Vec<String> = all.iter().map(|role| role.name().into()).collect();
            spelled[column] = event_target_value(&event);
            // Only keys and sizes can be in several columns, so any other role moves.
            let moves = |other: &usize| {
                *other != column
                    && spelled[*other] == spelled[column]
                    && !["key", "size", "ignore"].contains(&spelled[column].as_str())
            };
            if let Some(other) = (0..spelled.len()).find(moves) {
                spelled[other] = Role::Ignore.name().into();
            }
            importing::read_again(state, Some(("columns", &spelled.join(","))));
        };
        let options = Role::ALL.map(|(name, role)| view! { <option selected=role == own>{name}</option> });
        view! {
            <th scope="col">
                <label>
                    {name} <select on:change=choose>{options.into_iter().collect_view()}</select>
                </label>
            </th>
        }
    };
    let row = |cells: Vec<String>| {
        let cell = |(text, role): (String, &Role)| view! { <td class:ignored=*role == Role::Ignore>{text}</td> };
        view! { <tr>{cells.into_iter().zip(&roles).map(cell).collect_view()}</tr> }
    };
    let given = importing::options();
    let option = |(name, help, values): (&'static str, &'static str, &'static [&'static str])| {
        let chosen = given.iter().find(|option| option.0 == name).map(|option| option.1.clone());
        let automatic = match name {
            "format" => format!("detect: {format}"),
            "ops" => "all".into(),
            _ => "detect".into(),
        };
        let values = values
            .iter()
            .filter(|&&value| value != "all")
            .map(|&value| view! { <option selected=chosen.as_deref() == Some(value)>{value}</option> });
        view! {
            <label title=help>
                {format::capitalised(&name.replace("ops", "operations").replace('-', " "))}
                <select
                    name=name
                    on:change=move |event| importing::read_again(
                        state,
                        Some((name, &event_target_value(&event))),
                    )
                >
                    <option value="">{automatic}</option>
                    {values.collect_view()}
                </select>
            </label>
        }
    };
    view! {
        <div
            class="scroller"
            tabindex="0"
            role="group"
            aria-label="The first rows, as they were understood"
        >
            <table class="preview">
                <thead>
                    <tr>{names.into_iter().enumerate().map(heading).collect_view()}</tr>
                </thead>
                <tbody>{rows.into_iter().map(row).collect_view()}</tbody>
            </table>
        </div>
        <div class="options">
            {OPTIONS.into_iter().filter(|option| !option.2.is_empty()).map(option).collect_view()}
        </div>
    }
}

#[component]
pub fn DataCard() -> impl IntoView {
    let state = State::get();
    let is_idle = Memo::new(move |_| *state.import.read() == Import::Idle);
    let card = move || {
        let reading = state.reading.get().filter(|_| is_idle.get())?;
        let notes = reading
            .skipped
            .iter()
            .map(Skipped::describe)
            .chain(reading.notes)
            .map(|note| view! { <li>{note}</li> })
            .collect_view();
        Some(view! {
            <section class="card wide" id="data" aria-labelledby="data-title">
                <h2 id="data-title">"How the file was read"</h2>
                <PreviewTable preview=reading.preview />
                <ul class="notes">{notes}</ul>
            </section>
        })
    };
    view! { {card} }
}

/// For the side panel: the file in use, and the way from it to the sliders.
#[component]
pub fn DataSummary() -> impl IntoView {
    let state = State::get();
    let data = state.pick(|scenario| scenario.traffic.data.clone());
    move || {
        let data = data.get()?;
        let (fit, objects) = (data.fit, format::counted(data.table.objects() as f64, "object"));
        let what = data.trace.as_ref().map_or(format!("A table of {objects}."), |trace| {
            format!("{} for {objects}.", format::counted(trace.requests as f64, "request"))
        });
        let skipped: u64 =
            state.reading.read().iter().flat_map(|reading| &reading.skipped).map(|skipped| skipped.count).sum();
        let to_sliders = move |_| {
            state.navigate(|scenario| {
                let workload = scenario.workload();
                let mean_size =
                    workload.segments().iter().map(|segment| segment.size as f64 * segment.count as f64).sum::<f64>()
                        / workload.objects() as f64;
                (scenario.traffic.size, scenario.traffic.rate) = (
                    scenario.has_sizes().then_some((format::round(mean_size, 3) as u64).clamp(1, 1_000_000_000_000)),
                    scenario.request_rate(),
                );
                (scenario.traffic.popularity, scenario.traffic.alpha, scenario.traffic.n) =
                    (Popularity::Zipf, fit.alpha, fit.n);
            });
        };
        Some(view! {
            <p class="hint">
                {what}
                {(skipped > 0)
                    .then(|| {
                        format!(
                            " {} skipped; see below the charts.",
                            format::counted(skipped as f64, "line"),
                        )
                    })}
            </p>
            <p class="hint">
                {format!("Zipf fit: α = {}, N = {}.", fit.alpha, format::compact(fit.n as f64, 3))}
                {fit.is_poor().then(|| view! { <b class="warning">" It fits badly."</b> })}
            </p>
            <button id="use-fit" on:click=to_sliders>
                "Move the fit to the sliders"
            </button>
        })
    }
}

#[component]
pub fn OpenFile() -> impl IntoView {
    let state = State::get();
    importing::prepare(state);
    let (input, text) = (NodeRef::<leptos::html::Input>::new(), RwSignal::new(String::new()));
    let close = move || state.dialog.set(None::<Dialog>);
    let picked = move |_| {
        if let Some(file) = input.get().and_then(|input| input.files()?.get(0)) {
            close();
            importing::open(state, file);
        }
    };
    view! {
        <p>
            "A trace, an access log or a popularity table: plain, gzip, zstd, xz or xlsx. It is read in your \
             browser and never leaves this machine. You can also drop a file anywhere on the page."
        </p>
        <div class="actions">
            <input type="file" id="file" hidden node_ref=input on:change=picked />
            <button class="primary" on:click=move |_| _ = input.get().map(|input| input.click())>
                "Choose a file…"
            </button>
            <button on:click=move |_| {
                close();
                importing::open_sample(state)
            }>"Try a sample"</button>
        </div>
        <label class="stacked">
            "Or paste keys, log lines or spreadsheet cells"
            <textarea
                id="pasted"
                rows="6"
                spellcheck="false"
                on:input=move |event| text.set(event_target_value(&event))
            ></textarea>
        </label>
        <div class="actions">
            <button
                disabled=move || text.read().trim().is_empty()
                on:click=move |_| {
                    importing::open_text(state, &text.read_untracked());
                    close()
                }
            >
                "Read the text"
            </button>
        </div>
    }
}
