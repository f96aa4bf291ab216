//! The bar of the reasons, and the table of groups.

use leptos::prelude::*;

use super::controls::TextBox;
use super::report::framed_table;
use super::state::State;
use crate::app::lean::{self, Show};
use crate::report::Colour;
use crate::report::diagnosis::{Diagnosis, KeyGroup, Part, tenths};
use crate::scenario::rules;
use crate::scenario::typed::Quantity;
use crate::spelling::parse;
use crate::view::conditions::Removal;
use crate::workload::TtlRule;

/// The table shows so many groups until it is asked for all.
const FIRST_GROUPS: usize = 12;

/// A text from the table of groups.
pub struct TypedTtl {
    group: String,
    text: String,
    /// Whether it is the TTL that the cache really has.
    is_correction: bool,
}

/// An empty text takes the group's rule away, or else its correction.
pub fn set_ttl(state: State, TypedTtl { group, text, is_correction }: TypedTtl) -> Result<(), String> {
    let mut next = state.scenario.get_untracked();
    let had_rule = next.cache.rules.iter().any(|rule| rule.pattern == group);
    Removal::Rule(group.clone()).apply(&mut next);
    match parse::optional(&text, rules::keep_for)? {
        Some(seconds) if is_correction => next.add_correction(TtlRule { pattern: group, seconds }),
        Some(seconds) => next.add_rule(TtlRule { pattern: group, seconds: seconds / next.cache.ttl_scale }),
        None if had_rule => {}
        None => Removal::Correction(group).apply(&mut next),
    }
    next.check().map_err(|fault| fault.message().to_string())?;
    state.change(|scenario| *scenario = next);
    Ok(())
}

fn ink(colour: Colour) -> impl Fn() -> String {
    let theme = State::get().theme;
    move || theme.get().css(colour)
}

#[component]
pub fn Split(diagnosis: Memo<Diagnosis>) -> impl IntoView {
    let present = lean::memo(move |_| {
        let is_present = |(_, part): &(usize, &Part)| part.share >= 0.0005;
        diagnosis
            .read()
            .parts
            .iter()
            .enumerate()
            .filter(is_present)
            .map(|(place, part)| (place, Part { share: 0.0, evicted_anyway: 0.0, ..part.clone() }))
            .collect::<Vec<_>>()
    });
    let share = move |place: usize| diagnosis.read().parts.get(place).map_or(0.0, |part| part.share);
    let remark = move |place: usize| diagnosis.read().parts.get(place).map(Part::remark).unwrap_or_default();
    let hatched = move |place: usize| {
        diagnosis.read().parts.get(place).map_or(0.0, |part| part.evicted_anyway / part.share.max(1e-9))
    };
    let segment = move |(place, part): (usize, Part)| {
        view! {
            <i
                style=("--mark", ink(part.colour))
                style:flex-grow=move || (1000.0 * share(place)).to_string()
                style:background-size=move || format!("{:.1}% 100%", 100.0 * hatched(place))
            ></i>
        }
    };
    let entry = move |(place, part): (usize, Part)| {
        view! {
            <li data-part=part.id title=part.about style=("--mark", ink(part.colour))>
                <b>{move || tenths(share(place))}</b>
                " "
                {part.label}
                " "
                <small>{move || remark(place)}</small>
            </li>
        }
    };
    view! {
        <div class="split wide" id="split">
            <div class="bar" aria-hidden="true">
                {move || present.get().into_iter().map(segment).collect_view()}
            </div>
            <ul aria-label=move || {
                format!("Shares of the {}", diagnosis.read().counted)
            }>{move || present.get().into_iter().map(entry).collect_view()}</ul>
        </div>
    }
}

#[component]
pub fn Groups(
    diagnosis: Memo<Diagnosis>,
    is_learned: Memo<bool>,
    ttl_scale: Memo<f64>,
    set_ttl: Callback<TypedTtl, Result<(), String>>,
) -> impl IntoView {
    let corrects = RwSignal::new(true);
    let shows_all = RwSignal::new(false);
    let names = lean::memo(move |_| {
        let most = if shows_all.get() { usize::MAX } else { FIRST_GROUPS };
        diagnosis.read().groups.iter().take(most).map(|group| group.name.clone()).collect::<Vec<String>>()
    });
    let count = lean::memo(move |_| diagnosis.read().groups.len());
    let boxes = StoredValue::new(0);
    let row = move |name: String| {
        let own = name.clone();
        let group = lean::memo(move |_| diagnosis.read().groups.iter().find(|group| group.name == own).cloned());
        let text =
            move |of: fn(&KeyGroup) -> String| lean::memo(move |_| group.read().as_ref().map(of).unwrap_or_default());
        let (label, pattern) = (format!("How long {name} is kept"), name.clone());
        boxes.update_value(|made| *made += 1);
        view! {
            <tr class:overruled=move || { group.read().as_ref().is_some_and(|group| group.is_overruled) }>
                <th scope="row">{name}</th>
                <td>{text(|group| tenths(group.share))}</td>
                <td>{text(KeyGroup::hit_text)}</td>
                <td class="kept">
                    <TextBox
                        id=format!("kept-{}", boxes.get_value())
                        label
                        placeholder=""
                        quantity=Quantity::KeptFor
                        text=text(|group| group.kept_for.clone())
                        commit=Callback::new(move |text: String| {
                            let is_correction = is_learned.get_untracked() && corrects.get_untracked();
                            set_ttl
                                .run(TypedTtl {
                                    group: pattern.clone(),
                                    text,
                                    is_correction,
                                })
                        })
                    />
                </td>
                <td class="reason">{text(|group| group.reason_text().into())}</td>
            </tr>
        }
    };
    let meaning = move |value: bool, id: &'static str, label: &'static str| {
        view! {
            <button
                id=id
                aria-pressed=move || (corrects.get() == value).to_string()
                on:click=move |_| corrects.set(value)
            >
                {label}
            </button>
        }
    };
    let header = ["Group", "share", "hits", "kept for", "main reason to miss"].map(String::from);
    let rows = view! { <For each=move || names.get() key=String::clone children=row /> };
    view! {
        <div class="card wide groups" id="groups">
            {framed_table(header.into(), rows, "Groups of keys".into())}
            <Show when=move || is_learned.get()>
                <div class="segments" role="group" aria-label="A TTL that you type is">
                    <span>"A TTL that you type is"</span>
                    <div>
                        {meaning(true, "ttl-corrects", "the real one")} {meaning(false, "ttl-what-if", "a what-if")}
                    </div>
                </div>
            </Show>
            <p class="caption">
                "Those that cause the most misses come first. Type a time such as 5min, or never; an empty box \
                restores it. "
                {move || (ttl_scale.get() != 1.0).then(|| format!("The boxes show each TTL × {}. ", ttl_scale.get()))}
                <Show when=move || { count.get() > names.read().len() }>
                    <button class="link" on:click=move |_| shows_all.set(true)>
                        "Show all "
                        {count}
                    </button>
                </Show>
            </p>
        </div>
    }
}
