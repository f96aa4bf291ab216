//! The page's state. The scenario is the only input; the report follows from it and from the jobs' results.

use leptos::prelude::*;

use super::address::{self, Opened};
use super::dom;
use super::history::{self, Step};
use super::parts::Parts;
use super::source::Source;

use crate::app::lean;
use crate::chart::theme::Theme;
use crate::engine::work::{self};
use crate::engine::{Plan, Results, Work, learning};
use crate::import::{Reading, Refusal};
use crate::report::Report;
use crate::report::comparison::Comparison;
use crate::scenario::{Aside, Capacity, Mode, Scenario, View};
use crate::series::Policy;
use crate::view::lessons::{Place, Standing, controls_named, standing};
use crate::view::step::quiz::Quiz;
use crate::view::{
    self,
    guess::{Attempt, Cover},
};

const DARK: &str = "(prefers-color-scheme: dark)";

/// As in `styles/present.css`, where the type is 30, 25 and 20 pixels. A chart's is 12 times the scale.
const SCREENS: [(&str, f64); 3] = [
    ("(width >= 118rem) and (height >= 65rem)", 2.5),
    ("(width >= 98rem) and (height >= 55rem)", 2.09),
    ("(width >= 56rem) and (height >= 32rem)", 1.67),
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dialog {
    Series,
    Examples,
    Export,
    OpenFile,
    Columns,
    Observed,
    Lesson,
    Sizing,
    Statistics,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Import {
    Idle,
    Reading { name: String, progress: f64 },
    Refused { name: String, refusal: Refusal },
}

/// How the fetch of `view::later` stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Views {
    Awaited,
    Failed,
    Here,
}

/// A text for an option of reading that was not taken. It stays in its box.
#[derive(Clone, Debug, PartialEq)]
pub struct RefusedOption {
    pub name: String,
    pub text: String,
    pub reason: String,
}

#[derive(Clone, Copy)]
pub struct State {
    pub scenario: RwSignal<Scenario>,
    /// What the scenario has no room for at present.
    pub aside: StoredValue<Aside>,
    /// Says that the history has moved.
    pub stepped: Trigger,
    /// Tells apart the links, the examples and the files that have been opened.
    pub opened: RwSignal<u32>,
    /// For the controls to show. While a log is learned anew, it keeps what was learned before.
    pub plan: Parts<Plan>,
    pub results: RwSignal<Results>,
    pub report: Parts<Report>,
    /// The ids of the report's charts.
    pub figures: Memo<Vec<&'static str>>,
    /// The jobs that the report wants, and how far they are together.
    pub jobs: Memo<Vec<u64>>,
    pub progress: Memo<f64>,
    /// Moves the progress without computing the report again.
    pub progressed: Trigger,
    pub notices: RwSignal<Vec<String>>,
    /// Why jobs cannot run.
    pub outage: RwSignal<Option<String>>,
    pub views: RwSignal<Views>,
    /// Whether the present view is one that has not arrived.
    pub lacks_view: Memo<bool>,
    pub import: RwSignal<Import>,
    pub refused_option: RwSignal<Option<RefusedOption>>,
    /// How the file in use was read.
    pub reading: RwSignal<Option<Reading>>,
    /// That file beside the one before it, if both are logs of one cache.
    pub comparison: RwSignal<Option<Comparison>>,
    /// The step whose note is shown.
    pub place: Memo<Option<Place>>,
    /// The controls that this note names.
    pub named: Memo<Vec<&'static str>>,
    /// The chart that was chosen from the menu, where there is room for one only.
    pub chart: RwSignal<Option<&'static str>>,
    /// That chart, or else the one that the step names, if the view has it.
    pub named_chart: Memo<Option<&'static str>>,
    /// Whether what the view folds away is out of sight, and the user's own choice in that.
    pub is_folded: Memo<bool>,
    pub folding: RwSignal<Option<bool>>,
    /// The count of `opened` at which α is just the default, which nobody has given.
    bare: StoredValue<Option<u32>>,
    pub quiz: RwSignal<Quiz>,
    pub attempt: RwSignal<Attempt>,
    /// What is hidden until the curve has been guessed.
    pub cover: Memo<Cover>,
    pub dialog: RwSignal<Option<Dialog>>,
    /// The x under the pointer, shared by charts on one axis.
    pub pointer: RwSignal<Option<f64>>,
    /// How many times as large a chart's type is, while Present fills a screen.
    pub projection: Memo<Option<f64>>,
    pub theme: Memo<Theme>,
}

fn follow_guess(
    scenario: RwSignal<Scenario>,
    opened: RwSignal<u32>,
    computed: Memo<(Report, Vec<u64>)>,
) -> RwSignal<Attempt> {
    let (attempt, seen) = (RwSignal::new(Attempt::default()), StoredValue::new(Vec::new()));
    lean::effect(move || {
        let (scenario, mut next) = (scenario.read(), attempt.get());
        let report = scenario.page.guess.then(|| computed.read());
        let main = report.as_ref().and_then(|report| report.0.figures.first());
        next.follow(&scenario, opened.get(), main, &mut seen.write_value());
        attempt.maybe_update(|attempt| std::mem::replace(attempt, next) != *attempt);
    });
    attempt
}

impl State {
    pub fn new(has_views: bool) -> Self {
        if has_views {
            view::later::note_arrival();
        }
        let Opened { scenario, notices, lacks_file } = address::opened(None);
        let first = Step::opening(scenario.clone(), notices.clone());
        let opened = RwSignal::new(first.opened);
        let bare = StoredValue::new((!address::link().contains("alpha=")).then_some(first.opened));
        history::enter((!lacks_file).then_some(first));
        let (scenario, results) = (RwSignal::new(scenario), RwSignal::new(Results::new()));
        let progressed = Trigger::new();
        let place = lean::memo(move |_| Place::of(&scenario.read()));
        let folding = RwSignal::new(None);
        let is_folded = lean::memo(move |_| {
            // A paper's figure may be any of the view's.
            let wants_all = |place: &Place| !place.step().chart.is_empty() || !place.step().source.is_empty();
            let scenario = scenario.read();
            let is_of_misses = scenario.view == View::Levels && scenario.levels.policy != Policy::Lru;
            let is_needed = is_of_misses || place.read().as_ref().is_some_and(wants_all);
            scenario.page.mode == Mode::Normal && folding.get().unwrap_or(!is_needed)
        });
        let views = RwSignal::new(if has_views { Views::Here } else { Views::Awaited });
        let lacks_view = lean::memo(move |_| {
            views.track();
            view::later::is_lacking(scenario.read().view)
        });
        let computed = lean::memo(move |_| {
            lacks_view.get();
            let results = results.read();
            let mut work = Work::watched(&results);
            work.is_folded = is_folded.get();
            (view::report(&scenario.read(), &mut work), work.keys())
        });
        let jobs = lean::memo(move |_| computed.read().1.clone());
        let guesses = lean::memo(move |_| scenario.read().page.guess);
        let attempt = follow_guess(scenario, opened, computed);
        let (chart, stage) =
            (RwSignal::new(None), lean::memo(move |_| (opened.get(), scenario.read().view, scenario.read().page.mode)));
        lean::watch(
            move || _ = stage.get(),
            move || {
                chart.set(None);
                folding.set(None);
            },
        );
        let dark = dom::media(DARK);
        let subject = |scenario: &Scenario| (scenario.view, scenario.own_data().map(|data| data.files.clone()));
        let last_subject = StoredValue::new(subject(&scenario.read_untracked()));
        let screens = SCREENS.map(|(query, scale)| (dom::media(query), scale));
        let projection = lean::memo(move |_| {
            let screen = screens.iter().find(|screen| screen.0.get());
            screen.filter(|_| scenario.read().page.mode == Mode::Present).map(|screen| screen.1)
        });
        let plan = Parts::of(lean::memo(move |last: Option<&Plan>| {
            let provisional = Plan::of(&scenario.read());
            if provisional.learned().is_none() {
                return provisional;
            }
            let learned = learning::plan(&provisional, &mut Work::new(&results.read()));
            learned.and_then(Result::ok).unwrap_or_else(|| provisional.knowing(last.and_then(Plan::learned)))
        }));
        let report = Parts::of(lean::memo(move |last: Option<&Report>| {
            let next = &computed.read().0;
            if guesses.get() {
                let scenario = scenario.read();
                if scenario.view == View::Curve || attempt.read().cover(&scenario) != Cover::Off {
                    return attempt.read().apply(&scenario, next.clone());
                }
            }
            // A diagnosis or a map stays in sight until the next is whole, unless it is of another file or view.
            let is_of_same = last_subject
                .try_update_value(|last| std::mem::replace(last, subject(&scenario.read_untracked())) == *last);
            match last.filter(|last| next.is_incomplete && !last.figures.is_empty() && is_of_same == Some(true)) {
                Some(last) => Report { is_incomplete: true, ..last.clone() },
                None => next.clone(),
            }
        }));
        let figures = report.pick(|report| report.figures.iter().map(|figure| figure.id).collect::<Vec<&str>>());
        let named_chart = lean::memo(move |_| {
            let (ids, place) = (figures.get(), place.get());
            let wanted = chart.get().or(place.as_ref().map(|place| place.step().chart.as_str()));
            ids.into_iter().find(|&id| Some(id) == wanted)
        });
        Self {
            scenario,
            aside: StoredValue::default(),
            stepped: Trigger::new(),
            opened,
            results,
            plan,
            report,
            figures,
            jobs,
            progress: lean::memo(move |_| {
                progressed.track();
                work::progress(&jobs.read(), &results.read())
            }),
            progressed,
            notices: RwSignal::new(notices),
            outage: RwSignal::new(None),
            views,
            lacks_view,
            import: RwSignal::new(Import::Idle),
            refused_option: RwSignal::new(None),
            reading: RwSignal::new(None),
            comparison: RwSignal::new(None),
            place,
            named: lean::memo(move |_| {
                place.read().iter().flat_map(|place| controls_named(&place.step().note)).collect()
            }),
            chart,
            named_chart,
            is_folded,
            folding,
            bare,
            quiz: RwSignal::default(),
            attempt,
            cover: lean::memo(move |_| attempt.read().cover(&scenario.read())),
            dialog: RwSignal::new(None),
            pointer: RwSignal::new(None),
            projection,
            theme: lean::memo(move |_| Theme { dark: dark.get(), scale: projection.get().unwrap_or(1.0) }),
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
            let now = next.cache.now.ok_or("it takes a size, or auto")?;
            let plan = self.plan.whole.read_untracked();
            next = plan.scenario.with(|corrected| {
                // Another size for the logged cache is a correction. C follows it, unless C is a what-if.
                if plan.capacity() == plan.size_now() {
                    corrected.cache.c = Capacity::Now;
                }
                corrected.set_now(Some(now));
            });
        }
        if key == "alpha" {
            next.traffic.assumed.alpha = false;
            self.bare.set_value(None);
        }
        // A size that someone will act on must not rest on an α that they never chose.
        if key == "target" && self.bare.get_value() == Some(self.opened.get_untracked()) {
            next.traffic.assumed.alpha =
                next.plot.target.is_some() && next.traffic.alpha == Scenario::default().traffic.alpha;
        }
        if key == "f" {
            next.traffic.seen = self.scenario.read_untracked().seen_at_their_ttls();
        }
        if let Some(fault) = next.check().err().filter(|fault| fault.key() == Some(key)) {
            return Err(fault.message().into());
        }
        self.change(|scenario| *scenario = next);
        Ok(())
    }

    /// Whatever no longer fits the change is set aside, with a notice.
    pub fn change(self, edit: impl FnOnce(&mut Scenario)) {
        let before = self.scenario.get_untracked();
        let edited = before.with(edit);
        if edited == before {
            return;
        }
        let had_aside = !self.aside.read_value().is_empty();
        let (mut next, notices) = self.aside.write_value().fit(&before, edited, || Plan::of(&before).in_plain_units());
        if !notices.is_empty() || (had_aside && self.aside.read_value().is_empty()) {
            self.notices.set(notices);
        }
        // A zoom is in the units of one axis. A lesson's step has its own.
        let axis = |scenario: &Scenario| (scenario.view, scenario.plot.against, scenario.by_bytes());
        if axis(&next) != axis(&before) {
            let written = Place::of(&next).map(|place| place.step().scenario());
            let own = written.filter(|written| standing(written, &next) == Standing::AsWritten);
            (next.plot.zoom, next.plot.x_log) = own.map_or((None, None), |own| (own.plot.zoom, own.plot.x_log));
        }
        self.scenario.set(next);
        self.record();
    }

    pub fn step(self) -> Step {
        let (scenario, notices) = (self.scenario.get_untracked(), self.notices.get_untracked());
        Step {
            scenario,
            aside: self.aside.get_value(),
            notices,
            source: Source::in_use(),
            opened: self.opened.get_untracked(),
        }
    }

    pub fn record(self) {
        history::record(self.step());
        self.stepped.notify();
    }

    /// Makes a step the present, with the file that is in use.
    pub fn show(self, Step { mut scenario, aside, notices, opened, .. }: Step) {
        self.opened.maybe_update(|present| std::mem::replace(present, opened) != opened);
        scenario.traffic.data = self.scenario.read_untracked().traffic.data.clone();
        self.aside.set_value(aside);
        self.pointer.set(None);
        self.scenario.set(scenario);
        self.notices.set(notices);
    }

    /// Shows what the address bar has.
    pub fn enter(self, Opened { scenario, notices, lacks_file }: Opened) {
        self.show(Step::opening(scenario, notices));
        history::enter((!lacks_file).then(|| self.step()));
        self.stepped.notify();
    }

    /// Another question altogether, as a step of its own.
    pub fn open(self, scenario: Scenario, notices: Vec<String>) {
        self.show(Step::opening(scenario, notices));
        history::close();
        self.record();
        history::close();
    }

    /// Shows a text that the browser would not copy.
    pub fn offer_to_copy(self, text: String) {
        self.dialog.set(None);
        self.notices.set(vec![format!("The browser did not allow copying. Here it is: {text}")]);
    }

    /// A change after which the notices no longer hold.
    pub fn navigate(self, edit: impl FnOnce(&mut Scenario)) {
        self.pointer.set(None);
        self.notices.set(Vec::new());
        self.change(edit);
    }
}
