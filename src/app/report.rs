//! The words and tables around the charts.

use leptos::prelude::*;

use crate::report::{Facts, Report};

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

#[component]
pub fn Answer(report: Memo<Report>, progress: Memo<f64>) -> impl IntoView {
    view! {
        <div class="answer wide">
            // Busy while figures are arriving, so that a screen reader says it once.
            <p
                id="answer"
                aria-live="polite"
                aria-atomic="true"
                aria-busy=move || {
                    (progress.get() < 1.0 && report.read().answer.stressed == "…").to_string()
                }
            >
                {move || report.read().answer.before.clone()}
                <strong>{move || report.read().answer.stressed.clone()}</strong>
                {move || report.read().answer.after.clone()}
            </p>
            <p id="details">{move || report.read().details.join(" ")}</p>
        </div>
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
    view! {
        <div class="scroller" tabindex="0" role="group" aria-label=label>
            <table class="numbers">
                <thead>
                    <tr>
                        {header
                            .into_iter()
                            .map(|name| view! { <th scope="col">{name}</th> })
                            .collect_view()}
                    </tr>
                </thead>
                <tbody>{rows.into_iter().map(row).collect_view()}</tbody>
            </table>
        </div>
    }
}

#[component]
pub fn FactCards(report: Memo<Report>) -> impl IntoView {
    let facts = Memo::new(move |_| report.read().facts.clone());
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
pub fn Disclosure(title: &'static str, id: &'static str, children: ChildrenFn) -> impl IntoView {
    let open = RwSignal::new(false);
    let toggled = move |event: web_sys::Event| open.set(event_target::<web_sys::Element>(&event).has_attribute("open"));
    view! {
        <details id=id on:toggle=toggled>
            <summary>{title}</summary>
            {move || open.get().then(|| children())}
        </details>
    }
}

#[component]
pub fn Outage(cause: RwSignal<Option<String>>, retry: Callback<()>) -> impl IntoView {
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
