//! The lesson that the user is writing. The browser stores it after every change, as the text of its file.

use leptos::prelude::*;

use crate::app::dom::{store, stored};
use crate::app::lean::Show;
use crate::app::state::{Dialog, State};
use crate::scenario::Mode;
use crate::scenario::lesson::{Lesson, MOST_STEPS, Packed, Step};
use crate::spelling::format;

const TEXT: &str = "hitcurve-lesson";
/// A text that could not be read, such as a later release's, waits here until the user has saved it.
pub const UNREAD: &str = "hitcurve-lesson-unread";
/// So many of the drafts that a file or a fresh start has replaced are kept.
const MOST_FORMER: usize = 20;
const BAR: &str = "hitcurve-lesson-bar";

const NOT_STORED: &str = "This browser does not store the draft. Save it as a file before you leave.";

fn load() -> Lesson {
    let Some(text) = stored(TEXT) else { return Lesson::default() };
    Lesson::read(&text).unwrap_or_else(|_| {
        store(UNREAD, &text);
        store(TEXT, "");
        Lesson::default()
    })
}

fn former_key(age: usize) -> String {
    format!("hitcurve-lesson-former-{age}")
}

/// The texts of the replaced drafts, the latest first.
fn former_texts() -> Vec<String> {
    (0..MOST_FORMER).filter_map(|age| stored(&former_key(age))).collect()
}

#[derive(Clone, Copy)]
pub struct Draft {
    state: State,
    pub lesson: RwSignal<Lesson>,
    /// The step whose fields are shown.
    pub chosen: RwSignal<Option<usize>>,
    /// Why the latest wish was not met.
    pub fault: RwSignal<String>,
    /// Each change that took something away, in words, with the lesson before it.
    pub losses: RwSignal<Vec<(String, Lesson)>>,
    pub former: RwSignal<Vec<String>>,
    has_bar: RwSignal<bool>,
}

impl Draft {
    pub fn new(state: State) -> Self {
        let (lesson, has_bar) = (RwSignal::new(load()), RwSignal::new(stored(BAR).is_some()));
        let former = RwSignal::new(former_texts());
        // Another tab may write in it too.
        window_event_listener_untyped("storage", move |_| {
            lesson.set(load());
            former.set(former_texts());
        });
        let (chosen, fault, losses) = Default::default();
        Self { state, lesson, chosen, fault, losses, former, has_bar }
    }

    pub fn get() -> Self {
        expect_context()
    }

    pub fn show_bar(self, is_shown: bool) {
        self.has_bar.set(is_shown);
        store(BAR, if is_shown { "on" } else { "" });
    }

    pub fn edit(self, change: impl FnOnce(&mut Lesson)) {
        let text = || self.lesson.read_untracked().to_text();
        let played = self.state.place.get_untracked().filter(|place| place.course.lesson().to_text() == text());
        // Taking an older loss back would undo this edit too.
        self.losses.maybe_update(|losses| !std::mem::take(losses).is_empty());
        change(&mut self.lesson.write());
        if let Some(played) = played {
            // The page would go on showing and sharing the former words.
            let place = Packed::of_text(&text()).ok().and_then(|edited| played.within(edited));
            let page = place.map(|place| place.scenario().page).unwrap_or_default();
            self.state.change(|scenario| (scenario.page.example, scenario.page.lesson) = (page.example, page.lesson));
        }
        let is_stored = store(TEXT, &text());
        self.fault.set(if is_stored { "" } else { NOT_STORED }.into());
        self.show_bar(true);
    }

    /// An edit that can be taken back.
    pub fn take_away(self, words: String, change: impl FnOnce(&mut Lesson)) {
        let mut losses = self.losses.get_untracked();
        losses.push((words, self.lesson.get_untracked()));
        self.edit(change);
        self.losses.set(losses);
    }

    pub fn take_back(self) {
        let mut losses = self.losses.get_untracked();
        losses.pop().into_iter().for_each(|(_, before)| self.edit(|lesson| *lesson = before));
        self.losses.set(losses);
        self.chosen.set(None);
    }

    /// The present draft joins the former ones.
    pub fn replace(self, other: Lesson) {
        let (present, mut former) = (self.lesson.get_untracked(), self.former.get_untracked());
        let (leaving, coming) = (present.to_text(), other.to_text());
        former.retain(|text| *text != leaving && *text != coming);
        if !present.steps.is_empty() && leaving != coming {
            former.insert(0, leaving);
        }
        former.truncate(MOST_FORMER);
        for age in 0..MOST_FORMER {
            store(&former_key(age), former.get(age).map_or("", String::as_str));
        }
        self.former.set(former);
        self.chosen.set(None);
        self.edit(|lesson| *lesson = other);
    }

    pub fn refuse(self, reason: &str) {
        self.fault.set(format!("{}.", format::capitalised(reason)));
    }

    /// `step` with what is on the page.
    pub fn of_page(self, mut step: Step) -> Option<Step> {
        let scenario = self.state.scenario.get_untracked();
        step.take(&scenario).inspect_err(|reason| self.refuse(reason)).ok()?;
        step.chart = self.state.named_chart.get_untracked().unwrap_or_default().into();
        step.shows_tiles |= scenario.plot.target.is_some() || scenario.has_pins();
        Some(step)
    }

    /// Adds another lesson's steps, and its title if the draft has none.
    pub fn append(self, other: &Lesson) {
        let count = self.lesson.read_untracked().steps.len();
        if count + other.steps.len() > MOST_STEPS {
            return self.refuse(&format!("a lesson has up to {MOST_STEPS} steps, and this one has {count} already"));
        }
        self.edit(|lesson| {
            if lesson.title.is_empty() && lesson.steps.is_empty() {
                (lesson.title, lesson.about) = (other.title.clone(), other.about.clone());
            }
            lesson.steps.extend(other.steps.iter().map(|step| Step { id: String::new(), ..step.clone() }));
        });
        self.chosen.set((other.steps.len() == 1).then_some(count));
    }

    pub fn add_page(self) {
        if let Some(step) = self.of_page(Step::default()) {
            self.append(&Lesson { steps: vec![step], ..Lesson::default() });
        }
        self.open();
        request_animation_frame(|| crate::app::dom::focus("step-title"));
    }

    pub fn open(self) {
        self.state.dialog.set(Some(Dialog::Lesson));
    }

    pub fn summary(self) -> String {
        format::counted(self.lesson.read().steps.len() as f64, "step")
    }
}

/// While a lesson is being written, the next step is one press away.
#[component]
pub fn DraftBar() -> impl IntoView {
    let draft = Draft::get();
    let is_normal = draft.state.pick(|plan| plan.page.mode == Mode::Normal);
    view! {
        <Show when=move || draft.has_bar.get() && is_normal.get()>
            <div class="banner wide" id="draft">
                <p>
                    <b>"Your lesson"</b>
                    " has "
                    {move || draft.summary()}
                    "."
                </p>
                <div class="actions">
                    <button id="add-step" class="primary" on:click=move |_| draft.add_page()>
                        "Add this as a step"
                    </button>
                    <button id="edit-lesson" on:click=move |_| draft.open()>
                        "Edit and share"
                    </button>
                    <button title="It stays under Examples" on:click=move |_| draft.show_bar(false)>
                        "Hide"
                    </button>
                </div>
            </div>
        </Show>
    }
}
