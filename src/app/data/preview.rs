//! The first rows as they were understood, with a menu for each column's role, and the options for reading.

use leptos::prelude::*;

use crate::app::lean;
use crate::app::state::RefusedOption;
use crate::data::Role;
use crate::import::{OPTIONS, Preview, Setting};
use crate::spelling::format::capitalised;

/// Reads the file again with an option's new value.
pub type Change = Callback<(String, String)>;

/// Only keys, sizes and the two halves of a time can be in several columns, so any other role moves.
fn with_role(roles: &[Role], column: usize, role: Role) -> Vec<Role> {
    let can_be_shared = matches!(role, Role::Key | Role::Size | Role::Ignore);
    let mut roles: Vec<Role> =
        roles.iter().map(|&own| if own == role && !can_be_shared { Role::Ignore } else { own }).collect();
    roles[column] = role;
    roles
}

#[component]
pub fn PreviewTable(preview: Preview, change: Change) -> impl IntoView {
    let Preview { names, roles, rows, distinct, sampled, .. } = preview;
    let heading = |(column, name): (usize, String)| {
        let (all, own) = (roles.clone(), roles[column]);
        let choose = move |event| {
            let role = Role::named(&event_target_value(&event)).unwrap_or(Role::Ignore);
            change.run(("columns".into(), Role::spell(&with_role(&all, column, role))));
        };
        let options = Role::ALL.map(|(name, role)| view! { <option selected=role == own>{name}</option> });
        view! {
            <th scope="col">
                <label>{name} <select on:change=choose>{options.into_iter().collect_view()}</select></label>
                <small>{format!("{} distinct", distinct[column])}</small>
            </th>
        }
    };
    let row = |cells: Vec<String>| {
        let cell = |(text, role): (String, &Role)| view! { <td class:ignored=*role == Role::Ignore>{text}</td> };
        view! { <tr>{cells.into_iter().zip(&roles).map(cell).collect_view()}</tr> }
    };
    view! {
        <div class="scroller" tabindex="0" role="group" aria-label="The first rows, as they were understood">
            <table class="preview">
                <thead>
                    <tr>{names.into_iter().enumerate().map(heading).collect_view()}</tr>
                </thead>
                <tbody>{rows.into_iter().map(row).collect_view()}</tbody>
            </table>
        </div>
        <p class="hint">
            {format!("Distinct values are counted in the first {sampled} rows. Several key columns make one key.")}
        </p>
    }
}

/// `given` is the options that are set, and `sheets` a workbook's.
#[component]
pub fn ReadingOptions(
    format: Option<String>,
    sheets: Vec<String>,
    given: Vec<(&'static str, String)>,
    change: Change,
    refused: RwSignal<Option<RefusedOption>>,
) -> impl IntoView {
    let option = |setting: &'static Setting| {
        let chosen = given.iter().find(|option| option.0 == setting.name).map(|option| option.1.clone());
        let own = lean::memo(move |_| refused.get().filter(|refused| refused.name == setting.name));
        let text = {
            let chosen = chosen.clone();
            move || own.get().map(|own| own.text).or(chosen.clone()).unwrap_or_default()
        };
        let is_invalid = move || own.read().is_some().then_some("true");
        let changed = move |event| change.run((setting.name.into(), event_target_value(&event)));
        let values: Vec<String> = match setting.name {
            "sheet" => sheets.clone(),
            _ => setting.values.iter().filter(|&&value| value != setting.default).map(|&value| value.into()).collect(),
        };
        let editor = match setting.name {
            "columns" | "key-checked" => return None,
            "sheet" if format.as_deref() != Some("xlsx") => return None,
            "log-format" => view! {
                <textarea
                    name=setting.name
                    rows="2"
                    spellcheck="false"
                    placeholder="nginx's log_format, Apache's LogFormat or varnishncsa's -F"
                    aria-invalid=is_invalid
                    prop:value=text
                    on:change=changed
                ></textarea>
            }
            .into_any(),
            name if values.is_empty() => view! {
                <input
                    type="text"
                    name=name
                    placeholder=setting.default
                    value=chosen
                    prop:value=text
                    aria-invalid=is_invalid
                    on:change=changed
                />
            }
            .into_any(),
            _ => {
                let automatic = match format.as_ref().filter(|_| setting.name == "format") {
                    Some(format) => format!("detected: {format}"),
                    None => setting.default.into(),
                };
                let choice =
                    |value: String| view! { <option selected=chosen.as_ref() == Some(&value)>{value.clone()}</option> };
                view! {
                    <select name=setting.name on:change=changed>
                        <option value="">{automatic}</option>
                        {values.into_iter().map(choice).collect_view()}
                    </select>
                }
                .into_any()
            }
        };
        let fault = move || {
            own.get().map(|own| {
                view! {
                    <span class="fault" role="alert">
                        {capitalised(&own.reason)}
                        "."
                    </span>
                }
            })
        };
        Some(view! { <label title=setting.help>{setting.label} {editor} {fault}</label> })
    };
    view! { <div class="options">{OPTIONS.iter().map(option).collect_view()}</div> }
}
