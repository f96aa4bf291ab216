//! The page's state. The scenario is the only input; the report follows from it and from the jobs' results.

use leptos::prelude::*;

use super::address;
use super::dom::{self, Debounce};
use super::parts::Parts;
use crate::Error;
use crate::chart::theme::Theme;
use crate::engine::work::{self};
use crate::engine::{Plan, Results, Work, learning};
use crate::import::{Reading, Refusal};
use crate::report::Report;
use crate::scenario::{Capacity, Mode, Scenario, View, quantities};
use crate::view::{self, guess::Sketch};

const DARK: &str = "(prefers-color-scheme: dark)";

/// Safari throws after 100 changes of the address in 30 seconds. Two of these, in milliseconds, pass between ours.
const QUIET: u64 = 200;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dialog {
    Series,
    Examples,
    Export,
    OpenFile,
    Columns,
    Observed,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Import {
    Idle,
    Reading { name: String, progress: f64 },
    Refused { name: String, refusal: Refusal },
}

#[derive(Clone, Copy)]
pub struct State {
    pub scenario: RwSignal<Scenario>,
    /// For the controls to show. While a log is learned anew, it keeps what was learned before.
    pub plan: Parts<Plan>,
    pub results: RwSignal<Results>,
    pub report: Parts<Report>,
    /// The jobs that the report wants, and how far they are together.
    pub jobs: Memo<Vec<u64>>,
    pub progress: Memo<f64>,
    /// Moves the progress without computing the report again.
    pub progressed: Trigger,
    pub notices: RwSignal<Vec<String>>,
    /// Why jobs cannot run.
    pub outage: RwSignal<Option<String>>,
    pub import: RwSignal<Import>,
    /// How the file in use was read.
    pub reading: RwSignal<Option<Reading>>,
    pub sketch: RwSignal<Sketch>,
    /// Whether the curve is hidden until it has been guessed.
    pub is_guessing: Memo<bool>,
    pub dialog: RwSignal<Option<Dialog>>,
    /// The x under the pointer, shared by charts on one axis.
    pub pointer: RwSignal<Option<f64>>,
    pub theme: Memo<Theme>,
}

impl State {
    pub fn new() -> Self {
        let (scenario, notices) = address::opened(None);
        let (scenario, results) = (RwSignal::new(scenario), RwSignal::new(Results::new()));
        let progressed = Trigger::new();
        let computed = Memo::new(move |_| {
            let results = results.read();
            let mut work = Work::watched(&results);
            (view::report(&scenario.read(), &mut work), work.keys())
        });
        let jobs = Memo::new(move |_| computed.read().1.clone());
        let guesses = Memo::new(move |_| scenario.read().page.guess && scenario.read().view == View::Curve);
        let sketch = RwSignal::new(Sketch::default());
        let exercise =
            Memo::new(move |_| (guesses.get(), scenario.read().page.example.clone(), scenario.read().plot.against));
        Effect::watch(move || exercise.track(), move |(), _, _| sketch.set(Sketch::default()), false);
        let dark = dom::media(DARK);
        let subject = |scenario: &Scenario| (scenario.view, scenario.own_data().map(|data| data.files.clone()));
        let last_subject = StoredValue::new(subject(&scenario.read_untracked()));
        let scale = move || if scenario.read().page.mode == Mode::Present { 1.45 } else { 1.0 };
        Self {
            scenario,
            results,
            plan: Parts::of(Memo::new(move |last: Option<&Plan>| {
                let provisional = Plan::of(&scenario.read());
                if provisional.learned().is_none() {
                    return provisional;
                }
                let learned = learning::plan(&provisional, &mut Work::new(&results.read()));
                learned.and_then(Result::ok).unwrap_or_else(|| provisional.knowing(last.and_then(Plan::learned)))
            })),
            report: Parts::of(Memo::new(move |last: Option<&Report>| {
                let next = &computed.read().0;
                if guesses.get() {
                    return sketch.read().apply(next.clone());
                }
                // A diagnosis or a map stays in sight until the next is whole, unless it is of another file or view.
                let is_of_same = last_subject
                    .try_update_value(|last| std::mem::replace(last, subject(&scenario.read_untracked())) == *last);
                match last.filter(|last| next.is_incomplete && !last.figures.is_empty() && is_of_same == Some(true)) {
                    Some(last) => Report { is_incomplete: true, ..last.clone() },
                    None => next.clone(),
                }
            })),
            jobs,
            progress: Memo::new(move |_| {
                progressed.track();
                work::progress(&jobs.read(), &results.read())
            }),
            progressed,
            notices: RwSignal::new(notices),
            outage: RwSignal::new(None),
            import: RwSignal::new(Import::Idle),
            reading: RwSignal::new(None),
            sketch,
            is_guessing: Memo::new(move |_| guesses.get() && !sketch.read().is_revealed),
            dialog: RwSignal::new(None),
            pointer: RwSignal::new(None),
            theme: Memo::new(move |_| Theme { dark: dark.get(), scale: scale() }),
        }
    }

    pub fn get() -> Self {
        expect_context()
    }

    /// A part of the plan, which wakes its readers only when it changes.
    pub fn pick<T: PartialEq + Send + Sync + 'static>(
        self,
        part: impl Fn(&Plan) -> T + Send + Sync + 'static,
    ) -> Memo<T> {
        self.plan.pick(part)
    }

    /// Sets a key from the user's text. If the text is at fault nothing changes.
    pub fn set(self, key: &str, text: &str) -> Result<(), String> {
        let mut next = self.scenario.get_untracked();
        next.set(key, text).map_err(|fault| fault.message().to_string())?;
        if key == "now" {
            // Another size for the logged cache is a correction, and no what-if.
            next.cache.c =
                if next.cache.now.is_some() { Capacity::Now } else { return Err("it takes a size, or auto".into()) };
        }
        match next.check() {
            Err(fault) if fault.key() == Some(key) => Err(fault.message().into()),
            _ => {
                let reading = quantities::other_reading(text, next.has_sizes()).filter(|_| key == "c" || key == "c2");
                self.change(|scenario| *scenario = next);
                reading.into_iter().for_each(|reading| self.notices.set(vec![reading]));
                Ok(())
            }
        }
    }

    /// Whatever no longer fits the change is reset, with a notice.
    pub fn change(self, edit: impl FnOnce(&mut Scenario)) {
        let before = self.scenario.get_untracked();
        let mut next = before.clone();
        edit(&mut next);
        // A zoom is in the units of one axis.
        let axis = |scenario: &Scenario| (scenario.view, scenario.plot.against, scenario.by_bytes());
        if axis(&next) != axis(&before) && next.page.example == before.page.example {
            (next.plot.zoom, next.plot.x_log) = (None, None);
        }
        let faults = next.repair();
        let notice = |fault: &Error| format!("“{}” was reset: {}.", fault.key().unwrap_or_default(), fault.message());
        if !faults.is_empty() {
            self.notices.set(faults.iter().map(notice).collect());
        }
        if next != before {
            self.scenario.set(next);
        }
    }

    /// Shows a text that the browser would not copy.
    pub fn offer_to_copy(self, text: String) {
        self.dialog.set(None);
        self.notices.set(vec![format!("The browser did not allow copying. Here it is: {text}")]);
    }

    /// A change that the back button undoes.
    pub fn navigate(self, edit: impl FnOnce(&mut Scenario)) {
        address::replace(&self.scenario.read_untracked());
        self.pointer.set(None);
        self.notices.set(Vec::new());
        self.change(edit);
        address::push(&self.scenario.read_untracked());
    }
}

/// Keeps the scenario and the address bar in step.
pub fn follow_address(state: State) {
    let debounce = Debounce::new(QUIET, move || address::replace(&state.scenario.read_untracked()));
    // A damaged link stays in the bar, to be mended, until the user changes something.
    Effect::watch(move || state.scenario.track(), move |(), _, _| debounce.put_off(), false);
    window_event_listener(leptos::ev::hashchange, move |_| {
        let (scenario, notices) = address::opened(state.scenario.read_untracked().traffic.data.clone());
        state.pointer.set(None);
        state.scenario.set(scenario);
        state.notices.set(notices);
    });
}
