//! "I know my hit rate": the dialog that takes observed points or a server's statistics, and their summary.

use leptos::prelude::*;

use super::text_box::{Readings, explain};
use crate::app::buttons::DialogButton;
use crate::app::lean;
use crate::app::state::{Dialog, State};
use crate::app::statistics::open_statistics;
use crate::engine::{Plan, observed};
use crate::scenario::quantities::{self, MOST_OBSERVATIONS};
use crate::scenario::typed::{self, Quantity, Reading, Sureness, Typed, Usual};
use crate::scenario::{Assumed, Capacity, Limit, Observation, Popularity, Scenario, View};
use crate::spelling::format;

/// A size, a hit rate and a TTL, as typed.
type Row = [String; 3];

fn spelled(&Observation { size, hit, ttl }: &Observation) -> Row {
    let size = if let Capacity::Objects(objects) = size {
        format::counted(objects as f64, "object")
    } else {
        quantities::spell_capacity(size)
    };
    [
        size,
        format!("{}%", format::number(100.0 * hit, 6)),
        match ttl.unwrap_or(Limit::NONE) {
            Limit::NONE => String::new(),
            time @ Limit::Seconds(_) => quantities::spell_limit(time),
            requests => format!("{} requests", quantities::spell_limit(requests)),
        },
    ]
}

/// Each column's id, name and example, and what it is for.
const COLUMNS: [(&str, &str, &str, Quantity); 3] = [
    ("seen-size", "Cache size", "e.g. 2GB", Quantity::CacheSize(Usual::Unknown)),
    ("seen-rate", "Hit rate", "e.g. 85%", Quantity::Share),
    ("seen-ttl", "TTL", "none", Quantity::Span { may_be_time: true }),
];

/// Why a cell cannot be taken as it stands.
enum Hitch {
    Fault(String),
    Question(Vec<Reading>),
}

/// The dialog closes once it has its points, so whatever is not sure is asked.
fn understood(text: &str, column: usize) -> Result<Reading, Hitch> {
    let Typed { mut readings, sureness } = typed::read(text, COLUMNS[column].3);
    if sureness < Sureness::Sure {
        return Err(Hitch::Question(readings));
    }
    let mut row = ["1", "0.5", ""];
    row[column] = &readings[0].text;
    quantities::observation(row[0], row[1], row[2]).map_err(Hitch::Fault)?;
    Ok(readings.swap_remove(0))
}

fn is_blank(row: &Row) -> bool {
    row.iter().all(|text| text.trim().is_empty())
}

/// `None` while a cell has a hitch.
fn understood_rows(rows: &[Row]) -> Option<Vec<Row>> {
    let whole = |row: &Row| {
        let [size, hit, ttl] =
            [0, 1, 2].map(|column| understood(&row[column], column).ok().map(|reading| reading.text));
        Some([size?, hit?, ttl?])
    };
    rows.iter().filter(|row| !is_blank(row)).map(whole).collect()
}

/// The scenario with these points, and with the cache at the first of them.
fn with_points(scenario: &Scenario, rows: &[Row]) -> Result<Scenario, String> {
    let seen = rows.iter().map(|[size, hit, ttl]| quantities::observation(size, hit, ttl));
    let mut seen = seen.collect::<Result<Vec<_>, String>>()?;
    // With its TTL named, even as none, F becomes a what-if.
    seen.iter_mut().for_each(|seen| _ = seen.ttl.get_or_insert(Limit::NONE));
    let first = *seen.first().ok_or("give a size and its hit rate")?;
    let mut next = scenario.clone();
    if scenario.own_data().is_some() {
        // Its rules are of the file's cache.
        next.cache = Default::default();
    }
    (next.cache.c, next.cache.f) = (first.size, first.ttl.unwrap_or(Limit::NONE));
    (next.view, next.traffic.popularity, next.traffic.seen) = (View::Curve, Popularity::Zipf, seen);
    (next.plot, next.levels.c2, next.page.example) = (Default::default(), None, None);
    next.simulation.warm_up = 0.0;
    next.check().map_err(|fault| fault.message().to_string())?;
    next.keep_aim_of(scenario);
    let has_own_n = match scenario.traffic.seen.is_empty() {
        true => scenario.guesses_skew() && scenario.traffic.n != Scenario::default().traffic.n,
        false => !scenario.traffic.assumed.n,
    };
    if !has_own_n {
        next.traffic.n = observed::plausible_catalogue(&Plan::of(&next));
    }
    let keeps_ttl = scenario.traffic.seen.first().is_some_and(|before| before.ttl == first.ttl);
    next.traffic.assumed = Assumed { n: !has_own_n, ttl: scenario.traffic.assumed.ttl && keeps_ttl, alpha: false };
    next.traffic.n = observed::roomier_catalogue(&Plan::of(&next)).unwrap_or(next.traffic.n);
    observed::resolved(&Plan::of(&next)).map_err(|reason| format!("no Zipf law fits this: {reason}"))?;
    Ok(next)
}

/// A text that is still being typed is not faulted.
#[component]
fn Cell(
    rows: RwSignal<Vec<Row>>,
    row: usize,
    column: usize,
    was_submitted: RwSignal<bool>,
    submit: Callback<()>,
) -> impl IntoView {
    let (id, name, example, _) = COLUMNS[column];
    let id = StoredValue::new(format!("{id}-{}", row + 1));
    let text = lean::memo(move |_| rows.read()[row][column].clone());
    let is_typing = RwSignal::new(false);
    let write = Callback::new(move |text: String| rows.update(|rows| rows[row][column] = text));
    let is_judged = lean::memo(move |_| {
        let is_due = !text.read().trim().is_empty() || (was_submitted.get() && !is_blank(&rows.read()[row]));
        is_due && !is_typing.get()
    });
    let remark = move || {
        let id = id.get_value() + "-fault";
        match (understood(&text.get(), column), is_judged.get()) {
            (Ok(reading), _) => view! {
                <p class="hint" id=id>
                    {reading.words}
                </p>
            }
            .into_any(),
            (Err(Hitch::Question(readings)), true) => {
                view! { <Readings id lead="Which do you mean?".into() readings choose=write /> }.into_any()
            }
            (Err(Hitch::Fault(reason)), true) => explain(reason, id, submit),
            (Err(_), false) => view! { <p class="hint" id=id></p> }.into_any(),
        }
    };
    let submit_on_enter = move |event: web_sys::KeyboardEvent| {
        if event.key() == "Enter" {
            // Or the key would also press the button that gets the focus back.
            event.prevent_default();
            is_typing.set(false);
            submit.run(());
        }
    };
    view! {
        <div>
            <label class="stacked">
                {name}
                <input
                    type="text"
                    id=id.get_value()
                    placeholder=example
                    autocomplete="off"
                    autocapitalize="off"
                    prop:value=text
                    aria-describedby=id.get_value() + "-fault"
                    aria-invalid=move || (understood(&text.get(), column).is_err() && is_judged.get()).then_some("true")
                    on:input=move |event| {
                        is_typing.set(true);
                        write.run(event_target_value(&event));
                    }
                    on:blur=move |_| _ = is_typing.try_set(false)
                    on:keydown=submit_on_enter
                />
            </label>
            {remark}
        </div>
    }
}

#[component]
pub fn Observed() -> impl IntoView {
    let state = State::get();
    let mut known: Vec<Row> = state.scenario.read_untracked().traffic.seen.iter().map(spelled).collect();
    known.resize(known.len().max(1), Row::default());
    let rows = RwSignal::new(known);
    let count = lean::memo(move |_| rows.read().len());
    let (fault, was_submitted) = (RwSignal::new(None::<String>), RwSignal::new(false));
    let submit = Callback::new(move |()| {
        was_submitted.set(true);
        let Some(points) = understood_rows(&rows.read_untracked()) else { return fault.set(None) };
        match with_points(&state.scenario.get_untracked(), &points) {
            Ok(next) => {
                state.dialog.set(None);
                state.navigate(|scenario| *scenario = next);
                // Later, because the dialog gives the focus back to its button, which on a phone is far down.
                request_animation_frame(|| window().scroll_to_with_x_and_y(0.0, 0.0));
            }
            Err(reason) => fault.set(Some(reason)),
        }
    });
    let cell = move |row: usize, column: usize| view! { <Cell rows row column was_submitted submit /> };
    let add_row = move |_| rows.update(|rows| rows.push(Row::default()));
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
        <Statistics label="Or paste its statistics: Redis's INFO, memcached's stats, varnishstat -1, arcstats or \
        ccache -s" />
    }
}

/// Beside a log.
#[component]
pub fn OwnStatistics() -> impl IntoView {
    view! {
        <p>"They give the cache's size, whether it evicts, and its own count of hits. They stay on your machine."</p>
        <Statistics label="Paste the output of redis-cli INFO, memcached's stats or varnishstat -1" />
    }
}

#[component]
fn Statistics(label: &'static str) -> impl IntoView {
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
            {label}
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
