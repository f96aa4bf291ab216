//! The editable table of a traffic mix.

use leptos::prelude::*;

use super::controls::{Segments, TextBox};
use super::state::State;
use crate::app::lean;
use crate::scenario::classes::{self, COLUMNS, ClassRow, MOST_CLASSES};
use crate::scenario::typed::Quantity;
use crate::spelling::format::capitalised;

const LAW: usize = 2;

fn edit(state: State, change: impl FnOnce(&mut Vec<ClassRow>) -> Result<(), String>) -> Result<(), String> {
    let mut rows = state.scenario.read_untracked().traffic.classes.clone();
    change(&mut rows)?;
    state.set("classes", &classes::spell(&rows))
}

#[component]
pub fn Classes() -> impl IntoView {
    let state = State::get();
    let count = state.pick(|plan| plan.traffic.classes.len());
    let cell = move |row: usize, column: usize| {
        let text =
            state.pick(move |plan| plan.traffic.classes.get(row).map(|class| class.shown(column)).unwrap_or_default());
        let commit = move |text: String| edit(state, |rows| rows[row].set(column, &text));
        let label = format!("Class {}, {}", row + 1, COLUMNS[column]);
        let editor = if column == LAW {
            view! {
                <select aria-label=label prop:value=text on:change=move |event| _ = commit(event_target_value(&event))>
                    <option value="zipf">"Zipf"</option>
                    <option value="geometric">"Geometric"</option>
                </select>
            }
            .into_any()
        } else {
            let quantity = state.pick(move |plan| match COLUMNS[column] {
                "objects" => plan.quantity("n"),
                "size" => plan.quantity("size"),
                "F" => plan.quantity("f"),
                _ => Quantity::Plain,
            });
            let placeholder = if column + 1 == COLUMNS.len() { "as F" } else { "" };
            let id = format!("class-{row}-{column}");
            view! { <TextBox id label placeholder text quantity commit=Callback::new(commit) /> }.into_any()
        };
        view! { <td data-name=capitalised(COLUMNS[column])>{editor}</td> }
    };
    let row = move |row: usize| {
        let remove = move |_| {
            _ = edit(state, |rows| {
                rows.remove(row);
                Ok(())
            });
        };
        view! {
            <tr>
                {(0..COLUMNS.len()).map(|column| cell(row, column)).collect_view()} <td>
                    <button
                        aria-label=format!("Remove class {}", row + 1)
                        disabled=move || count.get() == 1
                        on:click=remove
                    >
                        "×"
                    </button>
                </td>
            </tr>
        }
    };
    let add = move |_| {
        _ = edit(state, |rows| {
            rows.push(ClassRow::named(format!("Class {}", rows.len() + 1)));
            Ok(())
        });
    };
    let heading = |name: &str| view! { <th scope="col">{capitalised(name)}</th> };
    view! {
        <section class="card wide" id="classes" aria-label="Traffic mix">
            <div class="scroller">
                <table class="editor">
                    <thead>
                        <tr>{COLUMNS.map(heading).into_iter().collect_view()}<td></td></tr>
                    </thead>
                    <tbody>{lean::counted(move || count.get(), row)}</tbody>
                </table>
            </div>
            <div class="toolbar">
                <button id="add-class" disabled=move || count.get() == MOST_CLASSES on:click=add>
                    "+ Add a class"
                </button>
                <Segments label="Shares of" key="shares" options=vec![("requests", "requests"), ("bytes", "bytes")] />
            </div>
        </section>
    }
}
