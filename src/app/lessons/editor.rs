//! The dialog in which a lesson is written, put in order and shared.

use leptos::prelude::*;

use super::draft::{Draft, UNREAD};
use super::player;
use crate::app::buttons::{CopyButton, FileWarning};
use crate::app::lean::Show;
use crate::app::state::State;
use crate::app::{address, dom, lean};
use crate::scenario::lesson::{ENOUGH_TO_READ, Lesson, Packed, Step, decode};
use crate::spelling::format;
use crate::view::lessons;

fn action(id: &str, label: &'static str, run: impl Fn() + 'static) -> AnyView {
    let run: Box<dyn Fn()> = Box::new(run);
    view! {
        <button id=id.to_string() on:click=move |_| run()>
            {label}
        </button>
    }
    .into_any()
}

/// A text of the lesson, which is stored as it is typed. `text` finds it.
fn text_field(
    id: &'static str,
    label: &'static str,
    index: usize,
    text: fn(&mut Lesson, usize) -> Option<&mut String>,
) -> AnyView {
    let draft = Draft::get();
    let value = move || text(&mut draft.lesson.get(), index).cloned().unwrap_or_default();
    let typed = move |event| {
        draft.edit(|lesson| text(lesson, index).into_iter().for_each(|own| *own = event_target_value(&event)))
    };
    let field = match id.ends_with("title") {
        true => view! { <input type="text" id=id autocomplete="off" prop:value=value on:input=typed /> }.into_any(),
        false => view! { <textarea id=id rows="3" prop:value=value on:input=typed></textarea> }.into_any(),
    };
    view! { <label class="stacked">{label} {field}</label> }.into_any()
}

fn packed(draft: Draft) -> Result<Packed, String> {
    Packed::of_text(&draft.lesson.read().to_text())
}

fn play(state: State, draft: Draft, index: usize) {
    match untrack(|| packed(draft)) {
        Ok(packed) => player::play(state, packed, index),
        Err(reason) => draft.refuse(&format!("the lesson cannot be shown, because {reason}")),
    }
}

#[component]
fn StepFields(index: usize) -> impl IntoView {
    let (state, draft) = (State::get(), Draft::get());
    let step = lean::memo(move |_| draft.lesson.read().steps.get(index).cloned().unwrap_or_default());
    let scenario = lean::memo(move |_| step.read().scenario());
    let change =
        move |edit: &dyn Fn(&mut Step)| draft.edit(|lesson| lesson.steps.get_mut(index).into_iter().for_each(edit));
    let charts = move || {
        state.views.track();
        let figures = lessons::figures(&scenario.read());
        let option = |(id, title): (&'static str, String)| {
            view! {
                <option value=id prop:selected=move || step.read().chart == id>
                    {title}
                </option>
            }
        };
        let named = figures.into_iter().map(|figure| (figure.id, figure.title));
        [("", "The view as it opens".to_string())].into_iter().chain(named).map(option).collect_view()
    };
    let retake = move || {
        if let Some(taken) = draft.of_page(step.get_untracked()) {
            draft.take_away(format!("Step {} has the page's scenario now.", index + 1), |lesson| {
                lesson.steps[index] = taken
            });
        }
    };
    view! {
        <div class="step-fields">
            {text_field("step-title", "Title", index, |lesson, index| Some(&mut lesson.steps.get_mut(index)?.title))}
            <Show when=move || {
                scenario.read().page.guess
            }>
                {text_field(
                    "step-question",
                    "Question, shown until all has been guessed",
                    index,
                    |lesson, index| Some(&mut lesson.steps.get_mut(index)?.question),
                )}
            </Show>
            {text_field("step-note", "Note", index, |lesson, index| Some(&mut lesson.steps.get_mut(index)?.note))}
            <label class="stacked">
                "Opens on"
                <select id="step-chart" on:change=move |event| change(&|step| step.chart = event_target_value(&event))>
                    {charts}
                </select>
            </label> <label class="choice">
                <input
                    type="checkbox"
                    prop:checked=move || step.read().shows_tiles
                    on:change=move |_| change(&|step| step.shows_tiles = !step.shows_tiles)
                />
                "Show the small figures under the answer in Present too"
            </label>
            <div class="actions">
                {action("show-step", "Show this step", move || play(state, draft, index))}
                {action("retake-step", "Give it the page's scenario", retake)}
            </div>
        </div>
    }
}

fn step_row(index: usize) -> impl IntoView {
    let draft = Draft::get();
    let title = move || {
        let title = draft.lesson.read().steps.get(index).map(|step| step.title.clone());
        title.filter(|title| !title.trim().is_empty()).unwrap_or("Untitled".into())
    };
    let is_chosen = lean::memo(move |_| draft.chosen.get() == Some(index));
    let tool = move |verb: &'static str, sign: &'static str, by: isize| {
        let id_at = move |index: usize| format!("step-{}-{}", index + 1, verb.to_ascii_lowercase().replace(' ', "-"));
        let target = move || index.checked_add_signed(by).filter(|&target| target < draft.lesson.read().steps.len());
        let run = move |_| {
            let Some(target) = untrack(target) else { return };
            if by == 0 {
                draft.take_away(format!("“{}” is deleted.", untrack(title)), |lesson| {
                    drop(lesson.steps.remove(index))
                });
            } else {
                draft.edit(|lesson| lesson.steps.swap(index, target));
            }
            draft.chosen.set((by != 0 && is_chosen.get_untracked()).then_some(target));
            dom::focus(&id_at(target));
        };
        view! {
            <button
                id=id_at(index)
                title=verb
                aria-label=format!("{verb}: step {}", index + 1)
                aria-disabled=move || target().is_none().to_string()
                on:click=run
            >
                {sign}
            </button>
        }
    };
    view! {
        <li>
            <button
                class="step-name"
                aria-expanded=move || is_chosen.get().to_string()
                on:click=move |_| draft.chosen.set((!is_chosen.get()).then_some(index))
            >
                <small>{index + 1}</small>
                <span>{title}</span>
            </button>
            {tool("Move up", "↑", -1)}
            {tool("Move down", "↓", 1)}
            {tool("Delete", "×", 0)}
            <Show when=move || is_chosen.get()>
                <StepFields index />
            </Show>
        </li>
    }
}

fn save(text: &str, title: &str) {
    let words: Vec<&str> =
        title.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).take(6).collect();
    let name = [&words[..], &["lesson.txt"]].concat().join("-").to_ascii_lowercase();
    dom::text_blob(text, "text/plain").iter().for_each(|blob| dom::download(blob, &name));
}

#[component]
fn Sharing() -> impl IntoView {
    let (state, draft) = (State::get(), Draft::get());
    let link = lean::memo(move |_| packed(draft).map(|packed| address::url_of(&packed.link())));
    let size = move || match link.get() {
        Ok(link) if link.len() > 2000 => {
            "This link is long, and some mail and chat programs would cut it. The file is safer.".into()
        }
        Ok(_) => {
            "The link holds the whole lesson. The file is plain text, and opens when it is dropped on the page.".into()
        }
        Err(reason) => format!("Nobody could open it as it is, because {reason}."),
    };
    view! {
        <div class="actions divided">
            {action("play-lesson", "Play", move || play(state, draft, 0))} <Show when=move || link.read().is_ok()>
                <CopyButton
                    label="Copy the lesson's link"
                    text=Signal::derive(move || link.get().unwrap_or_default())
                />
            </Show>
            {action(
                "save-lesson",
                "Save as a file",
                move || draft.lesson.with_untracked(|lesson| save(&lesson.to_text(), &lesson.title)),
            )}
        </div>
        <p class="hint" class:warning=move || link.read().is_err()>
            {size}
        </p>
        <FileWarning />
    }
}

fn former_drafts(draft: Draft) -> Option<AnyView> {
    let row = |text: &String| {
        let former = Lesson::read(text).ok()?;
        let title = if former.title.is_empty() { "Untitled" } else { &former.title };
        let words = format!("{title}, {}", format::counted(former.steps.len() as f64, "step"));
        Some(view! {
            <button class="link" on:click=move |_| draft.replace(former.clone())>
                {words}
            </button>
        })
    };
    let rows: Vec<_> = draft.former.read().iter().filter_map(row).collect();
    let list = |rows| view! { <p id="former-drafts">"Go back to an earlier draft:" {rows}</p> }.into_any();
    (!rows.is_empty()).then(|| list(rows))
}

#[component]
pub fn Editor() -> impl IntoView {
    let draft = Draft::get();
    let count = lean::memo(move |_| draft.lesson.read().steps.len());
    let input = NodeRef::<leptos::html::Input>::new();
    let picked = move |_| {
        let Some(input) = input.get() else { return };
        if let Some(file) = input.files().and_then(|files| files.get(0)) {
            dom::read_start(&file, ENOUGH_TO_READ, move |bytes| {
                match decode(&bytes).and_then(|text| Lesson::open(&text)) {
                    Ok(lesson) => {
                        let warning = lessons::missing_chart(&lesson);
                        draft.replace(lesson);
                        warning.into_iter().for_each(|warning| draft.fault.set(warning));
                    }
                    Err(reason) => draft.refuse(&format!("that file cannot be opened as a lesson: {reason}")),
                }
            });
        }
        input.set_value("");
    };
    let loss = move || {
        let words = draft.losses.read().last()?.0.clone();
        Some(view! {
            <div class="banner">
                <p role="status">{words}</p>
                {action("take-back", "Undo", move || draft.take_back())}
            </div>
        })
    };
    let unread = dom::stored(UNREAD).map(|text| {
        let rescue = move || {
            save(&text, "earlier");
            dom::store(UNREAD, "");
        };
        view! {
            <div class="banner caution">
                <p>"An earlier draft cannot be read by this release."</p>
                {action("rescue", "Save its text", rescue)}
            </div>
        }
    });
    view! {
        {unread}
        {text_field("lesson-title", "The lesson's title", 0, |lesson, _| Some(&mut lesson.title))}
        <Show when=move || count.get() == 0>
            <p class="hint">
                "Set up the page as you want it shown, add that as a step, and write a note for it. \
                Your draft stays in this browser."
            </p>
        </Show>
        <ul class="steps">{lean::counted(move || count.get(), step_row)}</ul>
        {loss}
        {move || former_drafts(draft)}
        <p class="fault" id="lesson-fault" role="alert">
            {draft.fault}
        </p>
        <div class="actions">
            <button id="add-page" class="primary" on:click=move |_| draft.add_page()>
                "Add the page as a step"
            </button>
            <input type="file" id="lesson-file" hidden node_ref=input on:change=picked />
            {action("open-lesson", "Open a file…", move || _ = input.get().map(|input| input.click()))}
            {action("clear-lesson", "Start anew", move || draft.replace(Lesson::default()))}
        </div>
        <Show when=move || count.get() != 0>
            <Sharing />
        </Show>
    }
}
