//! "I know my hit rate": the dialog that takes observed points or a server's statistics, and their summary.

use leptos::prelude::*;

use super::text_box::explain;
use crate::app::buttons::DialogButton;
use crate::app::state::{Dialog, State};
use crate::app::statistics::open_statistics;
use crate::engine::{Plan, observed};
use crate::scenario::quantities::{self, MOST_OBSERVATIONS};
use crate::scenario::{Assumed, Capacity, Limit, Observation, Popularity, Scenario, View};
use crate::spelling::format;

/// A size, a hit rate and a TTL, as typed.
type Row = [String; 3];

fn spelled(&Observation { size, hit, ttl }: &Observation) -> Row {
    let size = if let Capacity::Objects(objects) = size {
        format::short_count(objects)
    } else {
        quantities::spell_capacity(size)
    };
    [
        size,
        format!("{}%", format::number(100.0 * hit, 6)),
        ttl.filter(|&ttl| ttl != Limit::NONE).map(quantities::spell_limit).unwrap_or_default(),
    ]
}

/// The scenario with these points, and with the cache at the first of them.
fn with_points(scenario: &Scenario, rows: &[Row]) -> Result<Scenario, String> {
    let filled = rows.iter().filter(|row| row.iter().any(|text| !text.trim().is_empty()));
    let seen = filled.map(|[size, hit, ttl]| quantities::observation(size, hit, ttl));
    let mut seen = seen.collect::<Result<Vec<_>, String>>()?;
    // With its TTL named, even as none, F becomes a what-if.
    seen.iter_mut().for_each(|seen| _ = seen.ttl.get_or_insert(Limit::NONE));
    let first = *seen.first().ok_or("give a size and its hit rate")?;
    let mut next = scenario.clone();
    (next.cache.c, next.cache.f) = (first.size, first.ttl.unwrap_or(Limit::NONE));
    (next.view, next.traffic.popularity, next.traffic.seen) = (View::Curve, Popularity::Zipf, seen);
    (next.plot, next.levels.c2, next.page.example) = (Default::default(), None, None);
    (next.plot.target, next.simulation.warm_up) = (scenario.plot.target, 0.0);
    next.check().map_err(|fault| fault.message().to_string())?;
    let has_own_n = !scenario.traffic.seen.is_empty() && !scenario.traffic.assumed.n;
    if !has_own_n {
        next.traffic.n = observed::plausible_catalogue(&Plan::of(&next));
    }
    let keeps_ttl = scenario.traffic.seen.first().is_some_and(|before| before.ttl == first.ttl);
    next.traffic.assumed = Assumed { n: !has_own_n, ttl: scenario.traffic.assumed.ttl && keeps_ttl };
    next.traffic.n = observed::roomier_catalogue(&Plan::of(&next)).unwrap_or(next.traffic.n);
    observed::resolved(&Plan::of(&next)).map_err(|reason| format!("no Zipf law fits this: {reason}"))?;
    Ok(next)
}

#[component]
pub fn Observed() -> impl IntoView {
    let state = State::get();
    let mut known: Vec<Row> = state.scenario.read_untracked().traffic.seen.iter().map(spelled).collect();
    known.resize(known.len().max(1), Row::default());
    let (count, rows) = (RwSignal::new(known.len()), StoredValue::new(known));
    let fault = RwSignal::new(None::<String>);
    let submit = Callback::new(move |()| match with_points(&state.scenario.get_untracked(), &rows.read_value()) {
        Ok(next) => {
            state.dialog.set(None);
            state.navigate(|scenario| *scenario = next);
        }
        Err(reason) => fault.set(Some(reason)),
    });
    let cell = move |row: usize, column: usize| {
        let (id, name, example) = [
            ("seen-size", "Cache size", "e.g. 2GB"),
            ("seen-rate", "Hit rate", "e.g. 85%"),
            ("seen-ttl", "TTL", "none"),
        ][column];
        let submit_on_enter = move |event: web_sys::KeyboardEvent| {
            if event.key() == "Enter" {
                // Or the key would also press the button that gets the focus back.
                event.prevent_default();
                submit.run(());
            }
        };
        view! {
            <label class="stacked">
                {name}
                <input
                    type="text"
                    id=format!("{id}-{}", row + 1)
                    placeholder=example
                    autocomplete="off"
                    value=rows.read_value()[row][column].clone()
                    on:input=move |event| {
                        rows.write_value()[row][column] = event_target_value(&event);
                    }
                    on:keydown=submit_on_enter
                />
            </label>
        }
    };
    let add_row = move |_| {
        rows.write_value().push(Row::default());
        count.update(|count| *count += 1);
    };
    let is_full = move || count.get() >= MOST_OBSERVATIONS;
    view! {
        <p>
            "Give your cache's size, in bytes or objects, the hit rate that it gets, and any TTL. If you have seen it \
             at a second size, the estimate gets better."
        </p>
        <For each=move || 0..count.get() key=|row| *row let:row>
            <div class="pair">{cell(row, 0)} {cell(row, 1)} {cell(row, 2)}</div>
        </For>
        {move || fault.get().map(|reason| explain(reason, "seen-fault".into(), submit))}
        <div class="actions">
            <button class="primary" id="use-observed" on:click=move |_| submit.run(())>
                "Draw the curve"
            </button>
            <button id="add-observed" disabled=is_full on:click=add_row>
                "Add another size"
            </button>
        </div>
        <Statistics />
    }
}

#[component]
fn Statistics() -> impl IntoView {
    let state = State::get();
    let (text, fault) = (RwSignal::new(String::new()), RwSignal::new(None::<String>));
    let read = move |_| {
        let unknown = || Err(crate::import::statistics::UNKNOWN.to_string());
        if let Err(reason) = open_statistics(state, &text.get_untracked()).unwrap_or_else(unknown) {
            fault.set(Some(reason));
        }
    };
    view! {
        <label class="stacked divided">
            "Or paste its statistics: Redis's INFO, memcached's stats, varnishstat -1, arcstats or ccache -s"
            <textarea
                id="statistics"
                rows="4"
                spellcheck="false"
                on:input=move |event| text.set(event_target_value(&event))
            ></textarea>
        </label>
        {move || fault.get().map(|reason| explain(reason, "statistics-fault".into(), Callback::new(|()| ())))}
        <div class="actions">
            <button id="read-statistics" disabled=move || text.read().trim().is_empty() on:click=read>
                "Read the statistics"
            </button>
        </div>
    }
}

/// Stands in for the sliders that the observations decide.
#[component]
pub fn Summary() -> impl IntoView {
    let state = State::get();
    let points = state.pick(|plan| {
        let points = plan.traffic.seen.iter().map(spelled).map(|[size, hit, ttl]| {
            format!("{hit} at {size}{}{ttl}", if ttl.is_empty() { "" } else { " with a TTL of " })
        });
        points.collect::<Vec<String>>().join(" and ")
    });
    let to_sliders = move |_| state.navigate(|scenario| *scenario = observed::adopted(&Plan::of(scenario)));
    view! {
        <div class="observed" id="observed">
            <p>"You observed " <b>{points}</b> ", which decides the skew."</p>
            <p class="links">
                <DialogButton class="link" id="open-observed" opens=Dialog::Observed label="Change" />
                <button class="link" id="drop-observed" on:click=to_sliders>
                    "Back to the sliders"
                </button>
            </p>
        </div>
    }
}
